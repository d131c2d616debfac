"""det J in factors; and where J is not square, what its largest minors have in common.

A determinant is the same in every frame and at every point, so it is taken where J is shortest.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations

import numpy as np
import sympy
from sympy import Expr

from kinematics.ik.branches.anatomy import anatomy_of, point_of
from kinematics.model.caching import cached_on_first
from kinematics.model.convert import derived_rows
from kinematics.model.expressions import Quantity
from kinematics.model.reshape import without_offsets
from kinematics.model.task import RANK_TOLERANCE, SAMPLES, task_space
from kinematics.symbolic.chains import SymbolicChain, dh_link
from kinematics.symbolic.dh import Row
from kinematics.symbolic.factoring import Poly, TooLongError
from kinematics.symbolic.lengths import size_of
from kinematics.symbolic.moves import ZERO
from kinematics.symbolic.names import EXACT_WITHIN, exact
from kinematics.symbolic.polynomials import TrigRing
from kinematics.symbolic.reduction import Columns, reduced

MAX_AXES = 12
MAX_MINORS = 36  # As many as eight joints have, or nine in a plane of two dimensions.
LONGEST_DETERMINANT = 200  # In names, cosines and sines: ten lines or so.
MAX_LISTED_TERMS = 30  # Of each minor, expanded, for all to be worth printing.
LINEAR_FIRST = (3, 4, 5, 0, 1, 2)


@dataclass(frozen=True)
class Product:
    number: Expr
    factors: tuple[Expr, ...] = ()

    @property
    def whole(self) -> Expr:
        return sympy.Mul(self.number, *self.factors)


@dataclass(frozen=True)
class RankLoss:
    """What the algebra says of where J loses rank.

    Attributes:
        rows: Those of J that the task has, in the order in which they are taken.
        tilted: They are along axes that are not the world's.
        det: If J is then square.
        common: If it is not, the factors of all its largest minors. None if that takes too long.
        minors: For one joint too many, the determinant without each column, if all are short.
        deficient: All those minors are zero.
        table: A DH table of the same axes, if the results are in its names.
        cancelled: The lengths, or sums of them, that were taken as zero.
    """

    rows: tuple[int, ...]
    tilted: bool = False
    det: Product | None = None
    common: tuple[Expr, ...] | None = None
    minors: tuple[Product, ...] = ()
    deficient: bool = False
    table: tuple[Row, ...] = ()
    cancelled: tuple[Expr, ...] = ()

    @property
    def factors(self) -> tuple[Expr, ...]:
        return self.det.factors if self.det else self.common or ()


def rank_loss(chain: SymbolicChain, zero_within: float = EXACT_WITHIN) -> RankLoss:
    """With made-up lengths of less than ``zero_within`` arm sizes taken as zero."""
    robot = chain.names.robot
    arm, task = robot.chain, task_space(robot.chain)
    J = np.abs(arm.scaled_jacobian(arm.frames(arm.generic(SAMPLES)))).max(axis=(0, 2))
    wanted = LINEAR_FIRST[: 3 if task.position_only else 6]
    rows = tuple(row for row in wanted if J[row] > RANK_TOLERANCE)
    spanned = len(task.translations) + (0 if task.position_only else len(task.rotations))
    found = RankLoss(tuple(sorted(rows)) if len(rows) == 6 else rows, tilted=spanned < len(rows))
    if len(robot.links) > MAX_AXES or math.comb(*sorted((spanned, robot.dof))[::-1]) > MAX_MINORS:
        return found

    # Only some rows of J: the frame and the point matter.
    partial = spanned < (3 if task.position_only else 6)
    in_world = partial and not found.tilted and spanned <= robot.dof
    by_axis = len(robot.links) == robot.dof == spanned or arm.coupling is None
    chain = chain if by_axis else chain.in_joints
    to_the_tool = task.position_only or partial
    short = reduced(chain, in_world, to_the_tool, zero_within=zero_within)
    if short.skew and not (in_world or chain.rows or robot.parameters):
        chain = _as_dh(chain, to_the_tool)
        found = replace(found, table=chain.rows)
        short = reduced(chain, False, to_the_tool, zero_within=zero_within)
    found = replace(found, cancelled=short.cancelled)

    with suppress(TooLongError):
        columns = Columns(chain.names, short.steps, by_axis)
        frame = 0 if partial else columns.best_frame()
        matrix = list(zip(*columns.in_frame(frame, to_the_tool), strict=True))
        order = wanted if partial or task.position_only else range(6)
        kept = rows if in_world else tuple(i for i in order if not partial or any(matrix[i]))
        found = replace(found, rows=kept) if found.tilted else found
        square = spanned == len(kept) == robot.dof
        found = _from_minors(found, columns.ring, [matrix[i] for i in kept], square)
        if found.det and by_axis and arm.coupling is not None:
            gearing = (
                sympy.Matrix(robot.coupling.tolist()).applyfunc(lambda x: exact(float(x))).det()
            )
            found = replace(found, det=replace(found.det, number=found.det.number * gearing))
    return found


def wrist_point_det(chain: SymbolicChain) -> Product | None:
    """Of the velocity of an arm's wrist point by its first three joints, if it has such a point."""
    names, arm = chain.names, chain.names.robot.chain
    wrist = anatomy_of(names.robot).wrist_centre
    if wrist is None or len(chain.links) != arm.dof or (arm.ratios != np.eye(arm.dof)).any():
        return None
    q = arm.generic(3)
    frames = arm.frames(q)
    wanted = np.linalg.det(arm.jacobian(frames, point_of(frames, wrist))[:, 3:, :3])
    values = [names.values | dict(zip(names.q, row, strict=True)) for row in q.tolist()]
    for stop in chain.places[3:5]:  # It is where the fourth axis starts, or else the fifth.
        with suppress(TooLongError):
            columns = Columns(names, reduced(chain, False, True, stop).steps, True)
            linear = [column[3:] for column in columns.in_frame(columns.best_frame(), True)[:3]]
            det = _factored(columns.ring, _largest_minors(columns.ring, linear)[0])
            found = [float(det.whole.xreplace(names.definitions).xreplace(v)) for v in values]
            if np.allclose(found, wanted, 0, RANK_TOLERANCE * np.abs(wanted).max()):
                return det
    return None


def det_on_a_rail(chain: SymbolicChain) -> Product | None:
    """Of the last six columns of J, for an arm that has only prismatic joints before those."""
    arm = chain.names.robot.chain
    if arm.dof <= 6 or arm.coupling is not None or not arm.prismatic[:-6].all():
        return None
    with suppress(TooLongError):
        steps = reduced(replace(chain, links=chain.links[-6:]), False, False).steps
        columns = Columns(chain.names, steps, True)
        matrix = list(zip(*columns.in_frame(columns.best_frame(), False), strict=True))
        return _factored(columns.ring, _largest_minors(columns.ring, matrix)[0])
    return None


def _from_minors(
    found: RankLoss, ring: TrigRing, matrix: Sequence[Sequence[Poly]], square: bool
) -> RankLoss:
    wide = len(matrix) <= len(matrix[0])
    minors = _largest_minors(ring, matrix if wide else list(zip(*matrix, strict=True)))
    if not any(minors):
        return replace(found, det=Product(ZERO) if square else None, deficient=True)
    if square:
        return replace(found, det=_factored(ring, minors[0]))
    common = ring.common_factors([minor for minor in minors if minor])
    if sum(map(size_of, common)) > LONGEST_DETERMINANT:
        raise TooLongError
    found = replace(found, common=tuple(common))
    listed = len(matrix[0]) == len(matrix) + 1 and max(map(len, minors)) <= MAX_LISTED_TERMS
    if listed and not found.tilted:
        with suppress(TooLongError):
            return replace(found, minors=tuple(_factored(ring, minor) for minor in minors[::-1]))
    return found


def _factored(ring: TrigRing, poly: Poly) -> Product:
    if not poly:
        return Product(ZERO)
    number, factors = ring.factored(poly)
    if sum(map(size_of, factors)) > LONGEST_DETERMINANT:
        raise TooLongError
    return Product(number, tuple(factors))


def _largest_minors(ring: TrigRing, matrix: Sequence[Sequence[Poly]]) -> list[Poly]:
    """Of a matrix with no more rows than columns, by cofactors along its emptiest rows first."""
    order = sorted(
        range(len(matrix)), key=lambda i: (sum(map(bool, matrix[i])), sum(map(len, matrix[i])))
    )
    sign = (-1) ** sum(a > b for a, b in combinations(order, 2))

    @cache
    def minor(columns: tuple[int, ...]) -> Poly:
        if not columns:
            return ring.ring.one * sign
        row, total = matrix[order[-len(columns)]], ring.ring.zero
        for k, j in enumerate(columns):
            if row[j]:
                total += ring.times(
                    -row[j] if k % 2 else row[j], minor(columns[:k] + columns[k + 1 :])
                )
        return ring.reduced(total)

    return [minor(columns) for columns in combinations(range(len(matrix[0])), len(matrix))]


@cached_on_first
def _as_dh(chain: SymbolicChain, to_the_tool: bool) -> SymbolicChain:
    """The same axes by their common normals, which need the fewest lengths and angles."""
    names, robot = chain.names, without_offsets(chain.names.robot)
    _, numbers, _ = derived_rows(robot, robot.M, modified=False)
    rows, links = [], []
    for i, (row, prismatic) in enumerate(zip(numbers, robot.chain.prismatic, strict=True)):
        last = i == len(numbers) - 1

        def named(value: float, quantity: Quantity, stem: str, needed: bool = True) -> Expr:
            return names.number(value, quantity, f"{stem}{i + 1}") if needed else ZERO  # noqa: B023

        variable = sympy.Add(
            *(exact(c) * q for c, q in zip(robot.coupling[i], names.q, strict=True))
        )
        theta = named(row.theta, Quantity.ANGLE, "kappa", i > 0 and (to_the_tool or not last))
        d = named(row.d, Quantity.LENGTH, "h", i > 0 and (to_the_tool or not last))
        rows.append(
            Row(
                theta + (ZERO if prismatic else variable),
                d + (variable if prismatic else ZERO),
                named(row.a, Quantity.LENGTH, "g", to_the_tool or not last),
                named(row.alpha, Quantity.ANGLE, "nu", not last),
                named(row.beta, Quantity.ANGLE, "mu", not last),
            )
        )
        links.append(dh_link(rows[-1], False, prismatic))
    return SymbolicChain(names, (), tuple(links), (), tuple(rows))
