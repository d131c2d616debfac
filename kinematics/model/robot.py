"""The one immutable robot that every description becomes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import TURN, Array, finite_array, frozen, norm
from kinematics.model.chain import Chain
from kinematics.model.coupling import Coupling
from kinematics.model.descriptions import Description
from kinematics.model.home import choose_home
from kinematics.model.parts import Joint, Link
from kinematics.model.robot_table import robot_table
from kinematics.model.scale import limits_in_sight
from kinematics.printing import Printable, Table

LIMIT_SLACK = 1e-9  # Radians or metres: a solution that lands on a limit is within it.
MAX_JOINTS = 64


def check_count(moving: int) -> None:
    if not 1 <= moving <= MAX_JOINTS:
        raise KinematicsError(f"An arm needs 1 to {MAX_JOINTS} moving joints, but has {moving}.")


@dataclass(frozen=True, eq=False, repr=False)
class Robot(Printable):
    """A serial arm. Make one with ``load_robot``, ``robot_from_dh`` or ``robot_from_screws``.

    It is immutable. It prints as the kind of table that described it, with angles in degrees; its
    attributes are in metres and radians.

    Attributes:
        name: For tables and messages.
        joints: The n joints whose values make a configuration q.
        links: The m moving links, each with its axis. m is n plus the number of passive axes.
        T_world_base: The base's 4x4 pose in the world.
        M: The tool's 4x4 pose in the world with every axis at zero.
        description: The DH table, screws or URDF chain that it was made from.
        given_home: The home configuration of that description, or None; see ``home``.
        sources: Where its numbers came from.
        notes: What its file has to say to the user, and what was assumed while reading it.
        written_notes: Those of the notes that its file states; they are saved with it.

    Example:
        >>> robot = kin.load_robot("planar-2r")
        >>> robot.dof, robot.joint_letters, robot.joint_names
        (2, 'RR', ('q1', 'q2'))
        >>> robot
        Planar 2R: 2 joints, standard DH
        joint  type  theta (deg)   d (m)   a (m)  alpha (deg)  lower (deg)  upper (deg)
        q1     R     q1           0.0000  1.0000         0.00         -inf          inf
        q2     R     q2           0.0000  1.0000         0.00         -inf          inf
    """

    name: str
    joints: tuple[Joint, ...]
    links: tuple[Link, ...]
    T_world_base: Array
    M: Array
    description: Description
    given_home: Array | None = None
    sources: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    written_notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_count(len(self.links))
        object.__setattr__(self, "T_world_base", frozen(self.T_world_base))
        object.__setattr__(self, "M", frozen(self.M))
        if self.given_home is not None:
            home = self.one_configuration(self.given_home, "The home pose")
            for joint, inside in zip(self.joints, self.inside(home), strict=True):
                if not inside:
                    raise KinematicsError(f"The home pose is outside the limits of {joint.name}.")
            object.__setattr__(self, "given_home", frozen(home))

    def _table(self) -> Table:
        return robot_table(self)

    @property
    def dof(self) -> int:
        """The degrees of freedom n: the number of joints, without mimic joints."""
        return len(self.joints)

    @property
    def joint_names(self) -> tuple[str, ...]:
        """The name of each joint, in the order of q."""
        return tuple(joint.name for joint in self.joints)

    @property
    def parameters(self) -> dict[str, float]:
        """Its table's named lengths and angles, in metres and radians; see ``with_parameters``."""
        return self.description.symbols.values

    @property
    def joint_letters(self) -> str:
        """The usual shorthand, such as "RRPR": R for revolute and P for prismatic."""
        return "".join("P" if joint.prismatic else "R" for joint in self.joints)

    @cached_property
    def lower(self) -> Array:
        """(n,): the lower limits, in radians and metres; -inf where there is none."""
        return frozen([joint.lower for joint in self.joints])

    @cached_property
    def upper(self) -> Array:
        """(n,): the upper limits, in radians and metres; inf where there is none."""
        return frozen([joint.upper for joint in self.joints])

    @cached_property
    def screws(self) -> Array:
        """(m, 6): the screw (omega, v) of each axis in the world, with every axis at zero."""
        return frozen([link.screw for link in self.links])

    @cached_property
    def coupling(self) -> Array:
        """C, (m, n): axis i moves by ``(C q)[i]``, and a mimic joint by its offset as well.

        It is the identity unless joints are reversed, geared or coupled.
        """
        C = np.zeros((len(self.links), self.dof))
        for row, link in zip(C, self.links, strict=True):
            for joint, ratio in ((link.joint, link.multiplier), *link.others):
                row[joint] = ratio
        return frozen(C)

    @cached_property
    def home(self) -> Array:
        """(n,), in radians and metres: ``given_home``, or else one chosen within the limits."""
        if self.given_home is not None:
            return self.given_home
        return frozen(choose_home(self.chain, *self.working_range))

    @property
    def size(self) -> float:
        """The arm's length scale, in metres. Tolerances are relative to it.

        It is about the arm's reach, but leaves out travel that dwarfs the links; see ``max_reach``.
        """
        return self.chain.size

    @cached_property
    def max_reach(self) -> float:
        """In metres: within the limits, the tool point is never further from the chain's first frame.

        It is infinite if a prismatic joint lacks a limit.
        """
        ends = np.maximum(np.abs(self.lower), np.abs(self.upper))
        chain, coupling = self.chain, self.chain.coupling
        if coupling is not None:
            shares = np.abs(coupling.matrix) * np.where(coupling.matrix == 0, 0.0, ends)
            ends = shares.sum(axis=1) + np.abs(coupling.offset)
        return chain.link_length + float(ends[chain.prismatic].sum())

    @cached_property
    def span(self) -> tuple[Array, Array]:
        """``(lower, upper)``, made finite: a missing range is 2 pi, or twice ``size`` if prismatic."""
        return self._made_finite(self.lower, self.upper)

    @cached_property
    def working_range(self) -> tuple[Array, Array]:
        """The part of ``span`` to draw and sample: a travel of, say, 999999 m is cut to ``size``."""
        lower, upper = self._made_finite(*self._limits_in_sight)
        return frozen(np.maximum(lower, self.lower)), frozen(np.minimum(upper, self.upper))

    @cached_property
    def axis_range(self) -> tuple[Array, Array]:
        """Each (m,): the lowest and the highest value that an axis has over ``working_range``."""
        ends = np.sort(np.array(self.working_range)[:, None] * self.coupling, axis=0).sum(axis=-1)
        lower, upper = ends + [link.offset for link in self.links]
        return frozen(lower), frozen(upper)

    @cached_property
    def travels_further(self) -> Array:
        """(n,) booleans: the prismatic joints that go on beyond ``working_range``."""
        lower, upper = self.working_range
        prismatic = np.array([joint.prismatic for joint in self.joints])
        return frozen(prismatic & ((self.lower < lower) | (self.upper > upper)), bool)

    def _made_finite(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        prismatic, turns = [joint.prismatic for joint in self.joints], self.chain.turns
        # A joint that is geared down needs more than a turn; a slight coupling adds none.
        count = 1.0 if turns is None else np.maximum(np.ceil(turns.extent / TURN - 0.25), 1.0)
        half = np.where(prismatic, self.chain.joint_scale, count * TURN / 2)
        lower = np.where(np.isfinite(lower), lower, np.minimum(upper - half, 0) - half)
        upper = np.where(np.isfinite(upper), upper, np.maximum(lower + half, 0) + half)
        return frozen(lower), frozen(upper)

    @cached_property
    def _limits_in_sight(self) -> tuple[Array, Array]:
        prismatic = [joint.prismatic for joint in self.joints]
        if not any(prismatic):
            return self.lower, self.upper
        links = Chain.from_screws(self.screws, self.M).link_length
        lower, upper = limits_in_sight(self.lower, self.upper, links)
        return np.where(prismatic, lower, self.lower), np.where(prismatic, upper, self.upper)

    @cached_property
    def chain(self) -> Chain:
        """The geometry alone, in the form that the solvers use. Its own attributes may change."""
        coupling = None
        offsets = frozen([link.offset for link in self.links])
        if offsets.any() or not np.array_equal(self.coupling, np.eye(self.dof)):
            prismatic = frozen([joint.prismatic for joint in self.joints], bool)
            coupling = Coupling(self.coupling, offsets, prismatic)
        ends = np.abs(self._limits_in_sight).max(axis=0)
        ratios = np.abs(self.coupling[norm(self.screws[:, :3]) < 0.5]).sum(axis=0)
        travel = float(ratios @ np.where(np.isfinite(ends), ends, 0.0))
        return Chain.from_screws(self.screws, self.M, travel, coupling)

    @cached_property
    def without_limits(self) -> Robot:
        """The same arm with every limit removed."""
        joints = tuple(replace(joint, lower=-np.inf, upper=np.inf) for joint in self.joints)
        free = replace(self, joints=joints, given_home=self.home)
        vars(free)["chain"] = (
            self.chain
        )  # Keeps the size, which prismatic joints' travel is part of.
        vars(free)["_limited"] = self.with_limits
        return free

    @property
    def with_limits(self) -> Robot:
        """The arm that ``without_limits`` made this one from; or else itself."""
        limited: Robot = vars(self).get("_limited", self)
        return limited

    def inside(self, q: Array) -> Array:
        """For each joint, whether its value is within its limits, to 1e-9.

        Args:
            q: A (..., n) array, in radians and metres. Angles are not wrapped.

        Returns:
            (..., n) booleans.

        Example:
            >>> robot = kin.robot_from_dh([kin.DhRow(a=1.0)], [kin.Joint("q1", "revolute", -1, 1)])
            >>> robot.inside(np.array([[0.5], [1.5]])).tolist()
            [[True], [False]]
        """
        return (q >= self.lower - LIMIT_SLACK) & (q <= self.upper + LIMIT_SLACK)

    def configurations(self, q: ArrayLike, what: str = "q") -> Array:
        """Check joint values, and return them as a (..., n) array of floats.

        Args:
            q: In radians and metres. The limits are not applied.
            what: What the error calls them.

        Raises:
            KinematicsError: q is not one finite number for each joint.

        Example:
            >>> kin.load_robot("planar-2r").configurations([[0, 1], [2, 3]]).shape
            (2, 2)
        """
        array = finite_array(q, what)
        given = array.shape[-1] if array.ndim else 1
        if given != self.dof:
            raise KinematicsError(
                f"{what} needs {self.dof} values, one for each joint of {self.name}, "
                f"but has {given}."
            )
        return array if array.ndim else array[None]

    def one_configuration(self, q: ArrayLike, what: str = "q") -> Array:
        """Check one configuration, and return it as an (n,) array of floats.

        Args:
            q: In radians and metres. The limits are not applied.
            what: What the error calls it.

        Raises:
            KinematicsError: q is not one finite number for each joint.

        Example:
            >>> kin.load_robot("planar-2r").one_configuration([0, 1])
            array([0., 1.])
        """
        array = self.configurations(q, what)
        if array.ndim > 1:
            raise KinematicsError(f"{what} must be one configuration, but has shape {array.shape}.")
        return array
