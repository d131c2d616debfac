"""Cartesian arms and gantries: prismatic joints, and up to three revolute ones, in any order.

A prismatic joint does not rotate the tool. This decouples the other way from a spherical wrist:

1. The orientation alone gives the revolute joints, as if they were a wrist.
2. The direction u_i of each prismatic axis is then known, and the position is linear in their
   values. With p0 where the arm ends when they are all zero, and p the target::

       q_1 u_1 + q_2 u_2 + ... = p - p0

Two solutions with three revolute joints, and otherwise one. With fewer than six joints not every
equation is used, and the pipeline checks the result.

Degenerate cases: three revolute joints whose first and last axes are parallel, as in a wrist; and
prismatic axes that are linearly dependent, when the arm cannot move in some direction. An arm with
two successive revolute axes that are always parallel, such as a SCARA, is not of this family,
because the orientation gives only the sum of those angles.

Reference: step 1 is Paden-Kahan subproblems 2 and 1, as in Murray, Li and Sastry, *A Mathematical
Introduction to Robotic Manipulation* (1994), section 3.3.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from kinematics.geometry.rigid import inverse
from kinematics.ik.analytic.algebra import (
    ORIGIN,
    PRISMATIC,
    REVOLUTE,
    Z_AXIS,
    Displacement,
    JointType,
    JointValue,
    Link,
    Transform,
    Vector,
    Z,
    forward,
    stacked,
)
from kinematics.ik.analytic.discriminants import Discriminants, by_matrices
from kinematics.ik.analytic.family import Family
from kinematics.ik.analytic.normalised_chain import NormalisedChain
from kinematics.ik.analytic.spherical_wrist import wrist_angles
from kinematics.ik.analytic.subproblems import angle_about_z, subproblem_1

PARALLEL_ABOVE = 0.9999  # The cosine between two axes: 0.8 degrees.
DAMPING = 1e-15  # Keeps the linear system solvable when the prismatic axes are dependent.


@dataclass(frozen=True)
class Cartesian(Family):
    # The links before, between and after the revolute joints, with the prismatic ones at zero.
    wrist: Sequence[Link]

    @classmethod
    def recognise(cls, arm: NormalisedChain) -> Self | None:
        revolute = arm.joints.count(REVOLUTE)
        if revolute > 3 or (revolute > 1 and PRISMATIC not in arm.joints):
            return None
        frames = np.array([np.eye(4), *arm.frames[~arm.prismatic], arm.frames[-1]])
        wrist = inverse(frames[:-1]) @ frames[1:]
        if (np.abs(wrist[1:-1, 2, 2]) > PARALLEL_ABOVE).any():
            return None
        return cls([Link.of(T) for T in wrist])

    def solve(
        self,
        joints: Sequence[JointType],
        links: Sequence[Link],
        T: Transform,
        discriminants: Discriminants,
    ) -> Sequence[JointValue]:
        # 1. The revolute joints, with the prismatic ones at zero.
        angles = iter(self._angles(T, discriminants))
        q = [next(angles) if joint is REVOLUTE else Displacement(0.0) for joint in joints]
        if PRISMATIC not in joints:
            return q

        # 2. The prismatic joints.
        p, p0 = T @ ORIGIN, forward(q, links) @ ORIGIN
        u = [forward(q[:i], links) @ Z_AXIS for i, joint in enumerate(joints) if joint is PRISMATIC]
        lengths = iter(displacements(u, p, p0, discriminants))
        return [next(lengths) if isinstance(value, Displacement) else value for value in q]

    def _angles(self, T: Transform, discriminants: Discriminants) -> Sequence[JointValue]:
        match self.wrist:
            case before, L1, L2, after:
                return wrist_angles(L1, L2, before.inv @ T @ after.inv, discriminants)
            case before, L1, after:
                R = before.inv @ T @ after.inv
                q1 = subproblem_1(REVOLUTE, L1 @ Z_AXIS, R @ Z_AXIS, discriminants)
                return q1, angle_about_z((Z(q1) @ L1).inv @ R)
            case before, after:
                return (angle_about_z(before.inv @ T @ after.inv),)
        return ()


@by_matrices
def displacements(
    u: Sequence[Vector], p: Vector, p0: Vector, discriminants: Discriminants
) -> list[Displacement]:
    """Solve ``U^T q = p - p0`` by least squares, where the rows of U are the directions u."""
    rows = stacked([p, p0, *u])
    difference, U = rows[..., 0, :] - rows[..., 1, :], rows[..., 2:, :]
    gram = U @ U.mT
    discriminants.add(np.linalg.det(gram))
    q = np.linalg.solve(gram + DAMPING * np.eye(len(u)), U @ difference[..., None])
    return [Displacement.finite(value) for value in np.moveaxis(q[..., 0], -1, 0)]
