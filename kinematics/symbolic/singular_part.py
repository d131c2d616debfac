"""The sheet's third part: det J in factors, each with its name and what its vanishing means."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import sympy
from sympy import Expr

from kinematics.geometry.arrays import Array, cross, norm
from kinematics.ik.analytic.axes import RECOGNISED_WITHIN
from kinematics.ik.branches.anatomy import ArmPart, anatomy_of
from kinematics.model.expressions import Quantity
from kinematics.model.robot import Robot
from kinematics.model.task import task_space
from kinematics.symbolic.blocks import Block, Formula, Paragraph, Term
from kinematics.symbolic.determinants import (
    Product,
    RankLoss,
    det_on_a_rail,
    rank_loss,
    wrist_point_det,
)
from kinematics.symbolic.factor import Factor
from kinematics.symbolic.forward_part import dh_grid
from kinematics.symbolic.names import EXACT_WITHIN
from kinematics.symbolic.notation import Notation
from kinematics.symbolic.page import Page
from kinematics.symbolic.sheet import Section, SheetPart
from kinematics.symbolic.zeros import ZeroSet

SAMPLES = 24
# Of a measure's usual size: room for angles written 1.57, and far below what chance gives.
VANISHES_WITHIN = 0.03
MAX_TRIES = 3  # Without offsets so small that the solvers overlook them too.
_ROWS = (r"\omega_{x}", r"\omega_{y}", r"\omega_{z}", "v_{x}", "v_{y}", "v_{z}")


def singular_sections(page: Page) -> tuple[list[Section], tuple[Factor, ...]]:
    known = set(page.names.values)
    loss = rank_loss(page.chain)
    near = _nearly(page, loss)
    page.notation = Notation(page.names)  # With any names that those have made.
    blocks = tuple(_overview(page, loss, near, [s for s in page.names.values if s not in known]))
    title = (
        "The determinant" if len(loss.rows) == page.robot.dof or loss.det else "Where J loses rank"
    )
    sections = [Section(SheetPart.SINGULARITIES, title, blocks)]
    factors = _factors(page, (near or loss).factors)
    for index, factor in enumerate(factors):
        blocks = (Formula((factor.term,)), Paragraph((factor.meaning,)))
        sections.append(
            Section(SheetPart.SINGULARITIES, factor.name.capitalize(), blocks, factor=index)
        )
    for title, part in (("The first three joints", _wrist_point), ("The arm alone", _arm_alone)):
        if loss.det is None and (blocks := tuple(part(page))):
            sections.append(Section(SheetPart.SINGULARITIES, title, blocks))
    return sections, factors


def _nearly(page: Page, loss: RankLoss) -> RankLoss | None:
    """The same without the least offsets that keep factors from separating, if any do."""

    def count(found: RankLoss) -> int:
        return len({factor for factor in found.factors if _varies(page, factor)})

    names = page.names
    shares = {
        round(abs(value) / page.robot.size, 9)
        for symbol, value in names.values.items()
        if names.quantities[symbol] is Quantity.LENGTH
    }
    for share in sorted(share for share in shares if share < RECOGNISED_WITHIN)[-MAX_TRIES:]:
        near = rank_loss(page.chain, share + 2 * EXACT_WITHIN)
        if count(near) > max(count(loss), bool(near.det)):
            return near
    return None


def _term(page: Page, product: Product) -> Term:
    """With no bracket multiplied out, not even by a minus sign."""
    factors = [sympy.Pow(factor, power) for factor, power in Counter(product.factors).items()]
    number = [product.number] * (product.number != 1 or not factors)
    return page.notation.term(sympy.Mul(*number, *factors, evaluate=False))


def _overview(
    page: Page, loss: RankLoss, near: RankLoss | None, new_names: list[Expr]
) -> Iterator[Block]:
    robot = page.robot
    yield Paragraph.of(
        "At a singularity the Jacobian loses rank: there is a motion that the tool has elsewhere, "
        "and that no joint rates can give it."
    )
    if len(loss.rows) < 6 and (not loss.tilted or loss.det):
        why = "The tool cannot make the other motions"
        if task_space(robot.chain).position_only:
            why = "Placing the tool point takes every degree of freedom that this arm has"
        axes = ", along axes that are tilted with the arm" * loss.tilted
        rows = ", ".join(_ROWS[row] for row in loss.rows)
        yield Paragraph.of(
            f"{why}, so here $J$ is only the rows $({rows})$ of the world form{axes}."
        )
    if loss.deficient:
        yield Paragraph.of(
            "This arm's joints are not independent: $J$ has less than full rank in every configuration."
        )
        return
    loss = near or loss
    if loss.det is None and loss.common is None:
        square = len(loss.rows) == robot.dof
        what = r"$\det J$ is" if square else "$J$ is not square, and its largest minors are"
        yield Paragraph.of(
            f"{what} too long to multiply out for this arm, so no factors are given. The least singular "
            "value of $J$ still tells how near a singularity is."
        )
        return
    if loss.table:
        yield Paragraph.of(
            "The algebra is shortest in this standard Denavit-Hartenberg table of the same axes. It "
            "has zeros for what does not matter here, at the base and at the tool."
        )
        yield dh_grid(page, loss.table, False)
        if new_names:
            yield page.values_of(new_names)
    for total in loss.cancelled:
        latex, length = page.notation.latex(total), abs(float(total.xreplace(page.names.values)))
        if length < EXACT_WITHIN * robot.size:
            yield Paragraph.of(f"This uses ${latex} = 0$, which holds for this arm.")
        else:
            yield Paragraph.of(f"${latex}$ is only {1000 * length:.2g} mm, and is taken as zero.")
    if near:
        yield Paragraph.of(
            "What follows is of that simpler arm, and holds only nearly for this one."
        )
    sign = r"\approx" if near else "="
    if loss.det is None:
        yield from _minors(page, loss, sign)
        return
    yield Formula((rf"\det J {sign}", _term(page, loss.det)))
    if len(loss.rows) == 6:
        yield Paragraph.of(
            "It is the same for all three forms of $J$, and changes sign if $v$ is put first."
        )
    if not any(_varies(page, factor) for factor in loss.det.factors):
        yield Paragraph.of("No joint is in it, so this arm has no singular configurations.")


def _minors(page: Page, loss: RankLoss, sign: str) -> Iterator[Block]:
    yield Paragraph.of(
        "$J$ is not square, so it has no determinant. It loses rank where all of its largest minors "
        "are zero at once."
    )
    if loss.minors:
        yield Paragraph.of("With $D_{i}$ for the determinant of $J$ without column $i$, they are:")
        for joint, minor in enumerate(loss.minors):
            yield Formula((f"D_{{{joint + 1}}} {sign}", _term(page, minor)))
    if any(_varies(page, factor) for factor in loss.common or ()):
        yield Paragraph.of(
            "Each factor below is common to them all. Any other singularity needs two conditions to "
            "hold together, or special lengths."
        )
    else:
        yield Paragraph.of(
            "No factor with a joint in it is common to them all. So a singularity, if there is one, "
            "needs two conditions to hold together, or special lengths."
        )


def _wrist_point(page: Page) -> Iterator[Block]:
    parts = [feature.kind for feature in anatomy_of(page.robot).features]
    if page.robot.dof not in (4, 5) or ArmPart.SHOULDER not in parts:
        return
    if (det := wrist_point_det(page.chain)) is None:
        return
    yield Paragraph.of(
        "The first three joints place the wrist point. Their Jacobian $J_{w}$, for the velocity of "
        "that point, is square. Where it is singular and $J$ is not, the joints can still move the "
        "tool in as many ways, but not the wrist point."
    )
    yield from _with_its_factors(page, "J_{w}", det)


def _arm_alone(page: Page) -> Iterator[Block]:
    if (det := det_on_a_rail(page.chain)) is not None:
        yield Paragraph.of(
            "With the prismatic joints that carry it held still, the arm has the square Jacobian "
            "$J_{a}$: the last six columns of $J$. Here its axes are counted from its own first."
        )
        yield from _with_its_factors(page, "J_{a}", det)


def _with_its_factors(page: Page, name: str, det: Product) -> Iterator[Block]:
    """Of a part of J. J itself need not lose rank with it, so these are not among the sheet's."""
    yield Formula((rf"\det {name} =", _term(page, det)))
    for factor in _factors(page, det.factors):
        yield Paragraph.of(f"{factor.name.capitalize()}: ${factor.term.latex}$. {factor.meaning}")


def _varies(page: Page, factor: Expr) -> bool:
    return bool(factor.free_symbols - page.names.values.keys())


def _factors(page: Page, expressions: Sequence[Expr]) -> tuple[Factor, ...]:
    robot, found = page.robot, []
    for factor in dict.fromkeys(f for f in expressions if _varies(page, f)):
        in_joints = factor.xreplace(page.names.definitions)
        zeros = ZeroSet(robot, page.notation.tree(in_joints), page.parameters)
        if not zeros.joints:
            continue
        on_it = zeros.projected(robot.chain.generic(SAMPLES))
        part = _part(zeros, on_it)
        name = part.noun if part else _joints_in_words(zeros.joints)
        meaning = _meaning(robot, part, on_it)
        lengths = {x for x in in_joints.free_symbols if page.names.quantities[x] is Quantity.LENGTH}
        term = replace(page.notation.term(factor), power=zeros.degree_in({x.name for x in lengths}))
        found.append(Factor(name, part, term, meaning, zeros))
    order = [*ArmPart, None]
    return tuple(sorted(found, key=lambda factor: (order.index(factor.part), factor.zeros.joints)))


def _part(zeros: ZeroSet, on_it: Array) -> ArmPart | None:
    """The part whose measure vanishes with the factor; or, if that never does, is a multiple of it."""
    chain = zeros.robot.chain
    q = chain.generic(SAMPLES)
    # The shoulder comes last: its measure can have another part's as a factor.
    for feature in reversed(anatomy_of(zeros.robot).features):
        usual = feature.clearance(chain.frames(q), chain.size)
        if len(on_it):
            left = feature.clearance(chain.frames(on_it), chain.size)
        else:
            values = zeros.values(q)
            left = usual - values * (usual @ values) / (values @ values)
        if np.abs(left).max() < VANISHES_WITHIN * np.abs(usual).max():
            return feature.kind
    return None


def _joints_in_words(joints: list[int]) -> str:
    *others, last = (str(joint + 1) for joint in joints)
    return f"joints {', '.join(others)} and {last}" if others else f"joint {last}"


def _meaning(robot: Robot, part: ArmPart | None, on_it: Array) -> str:
    if not len(on_it):
        return "No configuration was found at which this is zero, with this arm's lengths."
    end = "tool point" if anatomy_of(robot).wrist_centre is None else "wrist point"
    match part:
        case ArmPart.SHOULDER:
            return (
                f"Zero where the {end} is neither in front of the first axis nor behind it, but in "
                "the plane through that axis which is parallel to the second."
            )
        case ArmPart.ELBOW:
            return (
                "Zero where the forearm is in line with the upper arm, seen along the elbow's axis: "
                "stretched out, or folded back."
            )
        case ArmPart.PRISMATIC:
            return (
                f"Zero where the prismatic joint has brought the {end} as near as it can to the axis "
                "that swings it."
            )
        case ArmPart.WRIST:
            axes = robot.chain.frames(on_it)[:, :-1, :3, 2]
            if norm(cross(axes[:, -3], axes[:, -1])).max() < VANISHES_WITHIN:
                return "Zero where the first and the last of the wrist's three axes are parallel."
            return "Zero where the wrist's three axes are all parallel to one plane."
    return "The Jacobian loses rank wherever this is zero."
