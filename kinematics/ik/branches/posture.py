"""Which branch a configuration is on, and how near it is to each kind of singularity."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kinematics.choices import chosen
from kinematics.geometry.arrays import Array, frozen, unit, wrapped
from kinematics.ik.branches.anatomy import Anatomy, ArmPart, Feature, anatomy_of
from kinematics.model.caching import cached_on_first
from kinematics.model.chain import Chain
from kinematics.model.robot import Robot
from kinematics.model.task import task_space
from kinematics.printing import Printable, Table

SINGULAR_BELOW = 1e-6  # A double root is only found to about 1e-8, the root of rounding.
NUMBERING_DECIMALS = (
    6  # Of a radian: solutions that share a joint's value are numbered by the next.
)
_PARTS = tuple(ArmPart)  # In the order of a posture's fields.


@dataclass(frozen=True)
class Posture(Printable):
    """The branch that a configuration is on, as the side of each part of the arm.

    A side is 0 at that part's singularity, and where the arm has no such part.

    Attributes:
        shoulder: +1 with the wrist in front of the first axis, and -1 behind it.
        elbow: +1 for elbow-up, and -1 for elbow-down.
        slide: Another name for ``prismatic``.
        wrist: +1 for no-flip, and -1 for flip.
        label: The same in words; empty for an arm whose branches have no names.

    Example:
        >>> robot = kin.load_robot("planar-2r")  # Two links of 1 m.
        >>> print(kin.posture(robot, [0, 1]))
        Posture: elbow-down
        part   side
        elbow    -1
    """

    shoulder: int = 0
    elbow: int = 0
    slide: int = 0
    wrist: int = 0
    label: str = ""

    @property
    def prismatic(self) -> int:
        """+1 for "slide-forward": the prismatic joint reaches out as it does at home. -1 if reversed."""
        return self.slide

    @property
    def _sides(self) -> tuple[int, ...]:
        return self.shoulder, self.elbow, self.prismatic, self.wrist

    def side(self, part: ArmPart | str) -> int:
        """+1, 0 or -1 for one ``part``."""
        return self._sides[_PARTS.index(chosen(ArmPart, part, "part of an arm"))]

    def agrees_with(self, other: Posture) -> bool:
        """Whether no part is on the opposite side in ``other``."""
        return all(a * b >= 0 for a, b in zip(self._sides, other._sides, strict=True))

    def _table(self) -> Table:
        rows = [
            (part.noun, f"{side:+d}")
            for part, side in zip(_PARTS, self._sides, strict=True)
            if side
        ]
        note = "" if rows else "This arm's branches have no names, or every named part is singular."
        return Table(f"Posture: {self.label or 'unnamed'}", ("part", "side"), rows, [note])


@dataclass(frozen=True)
class Nearness:
    """The distance to one named singularity.

    Attributes:
        kind: "shoulder", "elbow", "wrist", or "slide" for a prismatic joint.
        distance: In radians if ``angular``, or else in metres.
        angular: Which of the two.

    Example:
        >>> robot = kin.load_robot("planar-2r")  # Two links of 1 m.
        >>> (near,) = kin.singularity(robot, [0, 0.25]).named
        >>> near.kind, round(near.distance, 6), near.angular
        ('elbow', 0.25, True)
    """

    kind: str
    distance: float  # Radians if ``angular``, or else metres.
    angular: bool

    @property
    def part(self) -> ArmPart:
        """``kind`` as an enum."""
        return ArmPart(self.kind)


@dataclass(frozen=True, eq=False, repr=False)
class Singularity(Printable):
    """How near a configuration is to losing a degree of freedom.

    The Jacobian is taken without units: lengths, and prismatic joints, in units of ``robot.size``.

    Attributes:
        conditioning: Another name for ``min_singular_value``.
        lost: The hardest way to move, and at a singularity the one that is lost: (omega, v) of the
            tool point along the world's axes, without units, of length 1 and either sign.
        named: The distance to the shoulder, elbow and wrist singularities, nearest first. Each has a
            ``kind`` and a ``distance``, in radians if ``angular`` or else in metres. Empty for an
            arm with no such parts.

    Example:
        >>> robot = kin.load_robot("planar-2r")  # Two links of 1 m.
        >>> stretched = kin.singularity(robot, [0, 0])  # It cannot move along x.
        >>> stretched.singular, abs(stretched.lost[3:]).round(3)
        (True, array([1., 0., 0.]))
    """

    conditioning: float
    lost: Array
    named: tuple[Nearness, ...]

    @property
    def min_singular_value(self) -> float:
        """The minimum singular value of the Jacobian without units."""
        return self.conditioning

    @property
    def singular(self) -> bool:
        """Whether the minimum singular value is below 1e-6."""
        return self.min_singular_value < SINGULAR_BELOW

    def _table(self) -> Table:
        fields: dict[str, object] = {
            "minimum singular value": f"{self.min_singular_value:.3g}",
            "weakest direction (omega, v)": self.lost,
        }
        for near in self.named:
            units = "rad" if near.angular else "m"
            fields[f"to the {near.part.noun} singularity ({units})"] = near.distance
        note = "The first two have no units: lengths are in units of the arm's size."
        return Table.of_fields("Singular" if self.singular else "Not singular", fields, [note])


def branch_signs(robot: Robot, frames: Array) -> Array:
    """(features, ...): the sign of each of the arm's features, 0 where it is singular."""
    return feature_signs(anatomy_of(robot).features, frames, robot.size)


def feature_signs(features: tuple[Feature, ...], frames: Array, size: float) -> Array:
    values = np.empty((len(features), *frames.shape[:-3]))
    for i, feature in enumerate(features):
        values[i] = feature.clearance(frames, size)
        if feature.mirrored:
            values[i] *= np.copysign(1.0, values[0] + SINGULAR_BELOW)
    return np.subtract(values > SINGULAR_BELOW, values < -SINGULAR_BELOW, dtype=np.int8)


def postures(robot: Robot, frames: Array) -> list[Posture]:
    """For (K, m + 1, 4, 4) frames."""
    anatomy = anatomy_of(robot)
    return [
        posture_of_signs(anatomy, tuple(signs)) for signs in branch_signs(robot, frames).T.tolist()
    ]


@cached_on_first
def posture_of_signs(anatomy: Anatomy, signs: tuple[int, ...]) -> Posture:
    pairs = list(zip(anatomy.features, signs, strict=True))
    label = ", ".join(f.words[1 - sign] for f, sign in pairs) if anatomy.names_branches else ""
    sides = {feature.kind: sign for feature, sign in pairs}
    shoulder, elbow, prismatic, wrist = (sides.get(part, 0) for part in _PARTS)
    return Posture(shoulder, elbow, prismatic, wrist, label)


def numbered_labels(q: Array) -> list[str]:
    """For (K, n) solutions whose branches have no names: numbers, in the order of their values."""
    order = np.lexsort(wrapped(q).round(NUMBERING_DECIMALS).T[::-1])
    return [numbered_label(place) for place in order.argsort().tolist()]


def numbered_label(place: int) -> str:
    """Places count from 0."""
    return f"solution {place + 1}"


def posture(robot: Robot, q: ArrayLike) -> Posture:
    """The branch that a configuration is on. It changes only at a singularity.

    On a planar arm, elbow-down bends anticlockwise from link to link: ``sin(theta2) > 0``.
    On a spatial arm, elbow-up puts the elbow above
    the line from the shoulder to the wrist, when the arm reaches outwards.

    Args:
        robot: The arm.
        q: Joint values, (n,), in radians and metres.

    Returns:
        The side of the shoulder, the elbow and the wrist, and their label.

    Raises:
        KinematicsError: q is not one finite number for each joint.

    Example:
        >>> robot = kin.load_robot("puma560")
        >>> q = np.radians([10, 30, -100, 20, 40, 0])
        >>> kin.posture(robot, q).label
        'front, elbow-up, no-flip'
    """
    return postures(robot, robot.chain.frames(robot.one_configuration(q)[None]))[0]


def are_singular(chain: Chain, frames: Array, position_only: bool) -> list[bool]:
    """For (K, m + 1, 4, 4) frames: whether the task loses a degree of freedom."""
    J = chain.scaled_jacobian(frames)[:, 3 * position_only :]
    # The determinant is much cheaper, and bounds the minimum singular value from below.
    if J.shape[1] == J.shape[2] and np.abs(
        np.linalg.det(J)
    ).min() > SINGULAR_BELOW * _bound_on_the_rest(J):
        return [False] * len(J)
    rank = max(task_space(chain).rank(position_only), 1)
    return [bool(v < SINGULAR_BELOW) for v in np.linalg.svd(J, compute_uv=False)[:, rank - 1]]


def _bound_on_the_rest(J: Array) -> float:
    """An upper bound on the product of all singular values but the minimum."""
    others = J.shape[1] - 1
    return float(((J * J).sum(axis=(1, 2)).max() / others) ** (others / 2))


def singularity(robot: Robot, q: ArrayLike, *, position_only: bool | None = None) -> Singularity:
    """How near a configuration is to a singularity, where the Jacobian loses rank.

    Args:
        robot: The arm.
        q: Joint values, (n,), in radians and metres.
        position_only: Whether only the tool point's motion counts. By default it does only if
            placing the tool point takes every degree of freedom.

    Returns:
        The minimum singular value, its direction, and the distance to each named singularity.

    Raises:
        KinematicsError: q is not one finite number for each joint.

    Example:
        >>> robot = kin.load_robot("puma560")
        >>> found = kin.singularity(robot, np.radians([10, 30, -100, 20, 0, 0]))
        >>> found.singular, found.named[0].kind
        (True, 'wrist')

    Reference:
        Lynch and Park, Modern Robotics, section 5.3.
    """
    chain, task = robot.chain, task_space(robot.chain)
    position_only = task.position_only if position_only is None else position_only
    frames = chain.frames(robot.one_configuration(q))
    J = chain.scaled_jacobian(frames)
    J[:3] *= not position_only
    rank = max(task.rank(position_only), 1)
    U, values, _ = np.linalg.svd(J)
    lost = U[:, rank - 1]
    if values[rank - 1] < SINGULAR_BELOW:
        # The null space also holds directions that the arm never has; take the one it has nearby.
        nearby = chain.scaled_jacobian(chain.frames(q + 1e-5 * chain.generic(1)[0]))
        nearby[:3] *= not position_only
        null = U[:, rank - 1 :]
        lost = unit(null @ (null.T @ np.linalg.svd(nearby)[0][:, rank - 1]))
    named = []
    for feature in anatomy_of(robot).features:
        value = abs(float(feature.measure(frames)))
        distance = min(value, np.pi - value) if feature.angular else value
        if not (position_only and feature.kind is ArmPart.WRIST):
            named.append(Nearness(feature.kind.value, distance, feature.angular))
    named.sort(key=lambda near: near.distance / (1 if near.angular else robot.size / 2))
    return Singularity(float(values[rank - 1]), frozen(lost), tuple(named))
