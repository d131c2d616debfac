"""An arm of fewer than six joints, solved as one of six whose virtual joints must come out as zero.

A virtual joint is put where it makes three axes intersect or be parallel, if it can be, so that
the longer arm has a closed form. Otherwise Raghavan-Roth elimination solves it.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kinematics.geometry.arrays import Array, cross, frozen, norm, unit, wrapped
from kinematics.geometry.lines import meeting_point
from kinematics.geometry.rigid import inverse, pose
from kinematics.geometry.rotations import Z, basis_along
from kinematics.ik.analytic.axes import RECOGNISED_WITHIN
from kinematics.ik.proposal import Proposal, Solver
from kinematics.model.chain import Chain
from kinematics.model.task import task_space

AT_ZERO_WITHIN_RAD = 0.1  # Generous: an arm that is only nearly ideal moves the virtual joints too.


def with_virtual_joints(chain: Chain) -> tuple[Chain, list[int]] | None:
    """A chain with six degrees of freedom, and the indices of the real joints in it."""
    real = list(range(chain.dof))
    while chain.dof < 6:
        for index, T_joint_virtual in _virtual_axes(chain):
            fixed = list(chain.fixed)
            fixed[index : index + 1] = [fixed[index] @ T_joint_virtual, inverse(T_joint_virtual)]
            prismatic = np.insert(chain.prismatic, index, False)
            longer = Chain(frozen(fixed), frozen(prismatic, bool), chain.size)
            if task_space(longer).pose_rank == longer.dof:
                chain, real = longer, [i + (i >= index) for i in real]
                break
        else:
            return None
    return chain, real


def _virtual_axes(chain: Chain) -> Iterator[tuple[int, Array]]:
    """Where a revolute joint could be inserted, and its frame: the best choices first."""
    random = np.random.default_rng(chain.dof)
    for index in reversed(range(1, chain.dof)):
        if chain.prismatic[index - 1 : index + 1].any():
            continue
        previous = inverse(chain.fixed[index])[:3]
        normal = cross(previous[:, 2], Z)
        point, distance = meeting_point(
            np.array([np.zeros(3), previous[:, 3]]), np.array([Z, previous[:, 2]])
        )
        if norm(normal) < RECOGNISED_WITHIN:  # A third parallel axis.
            yield index, pose(position=random.normal(size=3) * chain.size / 3)
        elif distance < RECOGNISED_WITHIN * chain.size:  # A third axis through their intersection.
            yield index, pose(basis_along(unit(normal) + random.normal(size=3) / 5), point)
    for _ in range(3):
        yield (
            chain.dof,
            pose(basis_along(random.normal(size=3)), random.normal(size=3) * chain.size / 3),
        )


@dataclass(frozen=True, eq=False)
class WithoutVirtualJoints:
    """The real arm's solver, from that of the longer one."""

    longer: Solver
    real: list[int]

    def __call__(self, targets: Array) -> Proposal:
        found, virtual = self.longer(targets), [i for i in range(6) if i not in self.real]
        at_zero = np.abs(wrapped(found.q[..., virtual])).max(axis=-1) < AT_ZERO_WITHIN_RAD
        keep = found.keep & (at_zero | found.near_degenerate[:, None])
        return Proposal(found.q[..., self.real], keep, found.near_degenerate)
