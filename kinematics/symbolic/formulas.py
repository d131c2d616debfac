"""An arm's forward kinematics, Jacobians and determinant, as SymPy objects."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from sympy import Expr, ImmutableMatrix, Symbol

from kinematics.choices import chosen
from kinematics.model.forward import JacobianFrame
from kinematics.model.robot import Robot
from kinematics.model.task import SAMPLES
from kinematics.printing import Printable, Table
from kinematics.symbolic.chains import SymbolicChain, chain_of
from kinematics.symbolic.deep_products import deep_jacobian, deep_pose
from kinematics.symbolic.determinants import rank_loss
from kinematics.symbolic.lengths import is_too_deep
from kinematics.symbolic.moves import ZERO, matrix_of
from kinematics.symbolic.names import EXACT_WITHIN, Names
from kinematics.symbolic.twists import jacobian_of

LONGEST_NOTE = 120  # Characters.


@dataclass(frozen=True, eq=False, repr=False)
class Formulas(Printable):
    """An arm's algebra, in q1 to qn and its parameters. The symbols have no assumptions.

    Attributes:
        q: The symbols q1 to qn.
        values: From each parameter's symbol to its value, in metres and radians. The names are the
            table's own, or else made up: a2, d4 and alpha3 for a DH table, L1, L2 and so on for
            screws and URDF. Zeros and right angles have none.
        det: det J in factors. For six joints J is ``jacobian("world")``. For fewer it is the square
            part that the task has, linear rows first: (x, y), (x, y, z), (x, y, omega z) or
            (x, y, z, omega z). None if there is no such part, or if it would be pages long.

    Example:
        >>> f = kin.formulas(kin.load_robot("planar-2r"))
        >>> f.q, f.values
        ((q1, q2), {a1: 1.0, a2: 1.0})
    """

    q: tuple[Symbol, ...]
    values: dict[Symbol, float]
    det: Expr | None
    _chain: SymbolicChain = field(repr=False)

    @cached_property
    def links(self) -> tuple[ImmutableMatrix, ...]:
        """The 4x4 matrix of each row of a DH table, exponential of a screw, or joint of a URDF.

        They leave out the base, the tool and M. Lengths are in metres, and angles in radians.
        """
        return tuple(matrix_of(link.moves) for link in self._chain.links)

    @cached_property
    def T(self) -> ImmutableMatrix:
        """The tool's 4x4 pose in the world, as ``forward`` gives it, in metres and radians."""
        return deep_pose(self._chain) if self._deep else matrix_of(self._chain.moves)

    @property
    def _deep(self) -> bool:
        return is_too_deep(self._chain.moves)

    def jacobian(self, frame: JacobianFrame | str = JacobianFrame.SPACE) -> ImmutableMatrix:
        """6 x n, as ``jacobian`` gives it: omega in rad/s, then v in m/s.

        Args:
            frame: "space", "body" or "world".

        Raises:
            KinematicsError: The frame is unknown.

        Example:
            >>> kin.formulas(kin.load_robot("planar-2r")).jacobian("body")[3:5, :].tolist()
            [[a1*sin(q2), 0], [a1*cos(q2) + a2, a2]]
        """
        frame = chosen(JacobianFrame, frame, "Jacobian frame")
        return (deep_jacobian if self._deep else jacobian_of)(self._chain, frame)

    def _table(self) -> Table:
        names = self._chain.names
        rows = [
            (symbol.name, value, "m" if names.quantities[symbol] == "length" else "rad")
            for symbol, value in self.values.items()
        ]
        note = f"det J = {self.det}"
        notes = [note] if self.det is not None and len(note) <= LONGEST_NOTE else []
        return Table(f"Formulas of {names.robot.name}", ("name", "value", "unit"), rows, notes)


def formulas(robot: Robot) -> Formulas:
    """The formulas of an arm, exactly as it was loaded, nested as a textbook prints them.

    Angles about parallel axes are added, and nothing is expanded. For a long arm the expressions
    share their parts, so they are quick to make but may be far too long to print.

    Args:
        robot: The arm.

    Returns:
        SymPy objects, in metres and radians. ``f.T.subs(f.values)`` leaves only the joints.

    Example:
        >>> f = kin.formulas(kin.load_robot("planar-2r"))
        >>> f.T[0, 3]
        a1*cos(q1) + a2*cos(q1 + q2)
        >>> f.det
        a1*a2*sin(q2)

    Reference:
        Craig, Introduction to Robotics, chapters 3 and 5.
    """
    names = Names(robot)
    chain = chain_of(names)
    values, loss = dict(names.values), rank_loss(chain)
    det = None if loss.det is None else loss.det.whole.xreplace(names.definitions)
    if robot.dof == 6 and (len(loss.rows) < 6 or loss.deficient):
        det = ZERO if _never_regular(robot) else None
    if det is not None:
        values |= {s: value for s, value in names.values.items() if s in det.free_symbols}
    return Formulas(names.q, values, det, chain.in_joints)


def _never_regular(robot: Robot) -> bool:
    arm = robot.chain
    J = arm.scaled_jacobian(arm.frames(arm.generic(SAMPLES)))
    return bool(np.linalg.svd(J, compute_uv=False)[:, -1].max() < EXACT_WITHIN)
