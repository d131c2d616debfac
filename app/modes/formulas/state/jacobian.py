"""The Jacobian's rank, singular values and null space, and the torques for a force, as they are now."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import kinematics as kin
from app.modes.formulas.state.options import MOST_FORCE_N, FormulaOptions
from app.state.scene import Scene
from kinematics import JacobianFrame
from kinematics.geometry import Array
from kinematics.model import Name
from kinematics.symbolic import Block, Formula, Matrix, Paragraph, Section, Term

RANK_LOST_BELOW = 1e-6  # A singular value with lengths in arm sizes, as in ``kin.singularity``.
USUAL_FORCE_N = 10.0
FORCE_ARROW = 0.3  # Arm sizes, for the usual force.
_LABELS = {JacobianFrame.WORLD: "J", JacobianFrame.SPACE: "J_{s}", JacobianFrame.BODY: "J_{b}"}


@dataclass(frozen=True, eq=False)
class Spectrum:
    rank: int
    singular_values: Array  # In metres and radians.
    null_space: Array  # (n, n - rank), orthonormal.


def spectrum_of(scene: Scene, frame: JacobianFrame, linear_only: bool = False) -> Spectrum:
    """The rank is the same in every frame, and is judged free of units."""
    chain, rows = scene.robot.chain, slice(3 * linear_only, 6)
    _, scaled, right = np.linalg.svd(chain.scaled_jacobian(scene.frames)[rows])
    rank = int((scaled >= RANK_LOST_BELOW).sum())
    null = np.linalg.qr((right[rank:] * chain.joint_scale).T)[0]
    # Each vector's sign is that of its first clear entry, so that it does not flicker.
    null = null * np.sign(null[(np.abs(null) > 0.2).argmax(axis=0), range(null.shape[1])])
    J = kin.jacobian(scene.robot, scene.q, frame)[rows]
    return Spectrum(rank, np.linalg.svd(J, compute_uv=False), null)


def force_of(scene: Scene, options: FormulaOptions) -> Array:
    """What the tool point applies, in the world."""
    if options.force is not None:
        return np.array(options.force)
    plane = scene.task.plane if scene.task.planar else np.eye(3)[:, [1, 2, 0]]
    return (USUAL_FORCE_N * plane @ (-0.6, -0.8, 0.0)).round(1)


def metres_per_newton(scene: Scene) -> float:
    return FORCE_ARROW * scene.robot.size / USUAL_FORCE_N


def force_to(scene: Scene, tip: Array) -> tuple[float, ...]:
    """The force whose arrow ends there."""
    force = (tip - scene.tool[:3, 3]) / metres_per_newton(scene)
    return tuple((force.clip(-MOST_FORCE_N, MOST_FORCE_N).round(1) + 0.0).tolist())


def torques_of(scene: Scene, options: FormulaOptions) -> Array:
    wrench = np.append(np.zeros(3), force_of(scene, options))
    return kin.joint_torques(scene.robot, scene.q, wrench, frame="world")


def torque_unit(joint: kin.Joint) -> str:
    return "N" if joint.prismatic else "N·m"


def _live(*name: object) -> Term:
    """Its name has spaces, so it is no parameter's."""
    return Term("", Name(" ".join(map(str, name))))


def live_values(scene: Scene, options: FormulaOptions) -> dict[str, float]:
    arrays = {"force": force_of(scene, options), "torque": torques_of(scene, options)}
    for linear, spectrum in enumerate(spectra_of(scene, options.frame)):
        arrays[f"sigma {linear}"] = spectrum.singular_values
        arrays[f"null {linear}"] = spectrum.null_space
    return {
        " ".join(map(str, (name, *index))): float(value)
        for name, array in arrays.items()
        for index, value in np.ndenumerate(array)
    }


@lru_cache(maxsize=2)
def spectra_of(scene: Scene, frame: JacobianFrame) -> tuple[Spectrum, ...]:
    """Of J; and for an arm that only places its tool point, of that point's rows too."""
    whole = spectrum_of(scene, frame)
    if scene.task.position_only:
        return whole, spectrum_of(scene, JacobianFrame.WORLD, linear_only=True)
    return (whole,)


@lru_cache(maxsize=64)
def spectrum_blocks(
    joints: int, rank: int, most: int, frame: JacobianFrame, linear_only: bool
) -> tuple[Block, ...]:
    """``most`` is the arm's rank away from singularities."""
    J, key = "J_{v}" if linear_only else _LABELS[frame], int(linear_only)
    state = (
        rf"\text{{(singular: it is usually {most})}}"
        if rank < most
        else r"\text{(full)}"
        if rank == min(joints, 3 if linear_only else 6)
        else r"\text{(as usual)}"
    )
    sigmas = tuple(_live("sigma", key, i) for i in range(min(joints, 3 if linear_only else 6)))
    null = tuple(
        tuple(_live("null", key, i, k) for i in range(joints)) for k in range(joints - rank)
    )
    if linear_only:
        units = "$J_{v}$ has only the rows of the tool point's velocity, in metres and radians."
    else:
        units = (
            f"The singular values are of ${J}$ in metres and radians. Its rows mix the two, so they "
            "would change with the unit of length; the rank would not."
        )
    moving = "the tool point" if linear_only else "the tool"
    still = f"These joint rates, in radians and metres a second, leave {moving} still:"
    return (
        Formula((rf"\operatorname{{rank}} {J} = {rank} \quad {state}",)),
        Formula((r"\sigma =", Matrix((sigmas,)))),
        Paragraph.of(units),
        Paragraph.of(
            f"The null space has {len(null)} dimension{'s' * (len(null) > 1)}. {still}"
            if null
            else f"The null space holds only zero: no motion of the joints leaves {moving} still."
        ),
        *(Formula((r"\dot{q}^{T} =", Matrix((row,)))) for row in null),
    )


@lru_cache(maxsize=16)
def torque_blocks(units: tuple[str, ...]) -> tuple[Block, ...]:
    force = Matrix((tuple(_live("force", i) for i in range(3)),))
    torques = tuple(_live("torque", i) for i in range(len(units)))
    lines = [Formula((rf"\tau^{{T}} \text{{ in {units[0]}}} =", Matrix((torques,))))]
    if len(set(units)) > 1:
        lines = [
            Formula((rf"\tau_{{{i + 1}}} =", torques[i], rf"\;\text{{{unit}}}"))
            for i, unit in enumerate(units)
        ]
    return (
        Paragraph.of("Switch on Force, and drag its arrow in the 3D view."),
        Formula(("(F_{x}, F_{y}, F_{z}) =", force, r"\,\text{N}")),
        *lines,
    )


def whole_jacobian(section: Section) -> Formula:
    """In numbers it fits on one line, however its symbols had to be split."""
    columns: dict[int, list[Term]] = {}
    for joints, block in zip(section.columns, section.blocks, strict=True):
        for part in block.parts if joints and isinstance(block, Formula) else ():
            rows = (
                part.rows
                if isinstance(part, Matrix)
                else [[part]]
                if isinstance(part, Term)
                else []
            )
            for row in rows:
                for joint, term in zip(joints, row, strict=True):
                    columns.setdefault(joint, []).append(term)
    whole = Matrix(tuple(zip(*(columns[joint] for joint in sorted(columns)), strict=True)))
    return Formula((f"{_LABELS[section.frame or JacobianFrame.WORLD]} =", whole))


# Every symbol that those blocks can have.
SYMBOLS = (
    *spectrum_blocks(1, 0, 1, JacobianFrame.WORLD, False),
    *spectrum_blocks(1, 0, 1, JacobianFrame.WORLD, True),
    *torque_blocks(("",)),
    Formula((" ".join(map(str, range(7))), "=", *_LABELS.values())),
)
