"""Things that an arm can hit."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, finite_array, frozen
from kinematics.geometry.rigid import one_rigid
from kinematics.geometry.rotations import to_rpy
from kinematics.printing import Printable, Table, cell_text

# A part may sink this far, in metres or as a share of its edge if that is less, into what it rests
# on or is gripped by. It covers poses typed to a tenth of a millimetre.
TOUCHING_M, TOUCHING_SHARE = 2e-4, 0.02


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Box(Printable):
    """A rectangular obstacle, or a load that the tool carries.

    Attributes:
        size: Its three edge lengths, in metres.
        pose: The 4x4 pose of its centre, in metres. The default is the identity.
        name: For messages.
        carried: Whether it moves with the tool. If so, its pose is in the tool frame and not the
            world's, and it is tested against the obstacles that are not carried.
        part: Whether the gripper can pick it up. A part is ``carried`` while it is held.

    Raises:
        KinematicsError: The size is not 3 positive lengths, or the pose is not a rigid motion.

    Example:
        >>> print(kin.Box([0.4, 0.6, 0.1], kin.geometry.pose(position=[0.5, 0, 0]), "table"))
        Box 'table', in the world
        size (m)    (0.400, 0.600, 0.100)
        centre (m)  (0.500, 0.000, 0.000)
        rpy (rad)   (0.000, 0.000, 0.000)
    """

    size: Array
    pose: Array
    name: str
    carried: bool
    part: bool

    def __init__(
        self,
        size: ArrayLike,
        pose: ArrayLike | None = None,
        name: str = "box",
        carried: bool = False,
        part: bool = False,
    ) -> None:
        lengths = finite_array(size, "A box's size")
        if lengths.shape != (3,) or (lengths <= 0).any():
            raise KinematicsError("A box's size must be 3 lengths, each greater than zero.")
        vars(self).update(
            size=frozen(lengths),
            pose=one_rigid(pose, "A box's pose"),
            name=name,
            carried=carried,
            part=part,
        )

    @property
    def solid_size(self) -> Array:
        """The size that collides, in metres: a part's is a little less, as touching is no collision."""
        return frozen(
            self.size - 2 * self.part * np.minimum(TOUCHING_M, TOUCHING_SHARE * self.size)
        )

    def __repr__(self) -> str:
        """On one line, as obstacles come in lists."""
        where = f"{cell_text(self.pose[:3, 3])} m{', carried' if self.carried else ''}"
        return f"<Box {self.name!r} of {cell_text(self.size)} m at {where}>"

    def _table(self) -> Table:
        fields: dict[str, object] = {
            "size (m)": self.size,
            "centre (m)": self.pose[:3, 3],
            "rpy (rad)": to_rpy(self.pose[:3, :3]),
        }
        frame = "carried, in the tool frame" if self.carried else "in the world"
        return Table.of_fields(f"Box {self.name!r}, {frame}", fields)


@dataclass(frozen=True, eq=False, init=False)
class Sphere(Printable):
    """A solid ball, as an obstacle.

    Attributes:
        centre: (3,), in the world, in metres.
        radius: In metres.
        name: For messages.

    Raises:
        KinematicsError: The centre is not 3 finite numbers, or the radius is not positive and finite.

    Example:
        >>> print(kin.Sphere([0, 1, 0.5], 0.1, "lamp"))
        Sphere 'lamp'
        centre (m)  (0.000, 1.000, 0.500)
        radius (m)  0.100
    """

    centre: Array
    radius: float
    name: str

    def __init__(self, centre: ArrayLike, radius: float, name: str = "sphere") -> None:
        point = finite_array(centre, "A sphere's centre")
        if point.shape != (3,) or not 0 < radius < np.inf:
            raise KinematicsError(
                "A sphere needs a centre of 3 numbers, and a radius greater than zero."
            )
        vars(self).update(centre=frozen(point), radius=float(radius), name=name)

    def _table(self) -> Table:
        fields = {"centre (m)": self.centre, "radius (m)": self.radius}
        return Table.of_fields(f"Sphere {self.name!r}", fields)


@dataclass(frozen=True, eq=False)
class Floor(Printable):
    """Everything below a height, as an obstacle. The base and the first link stand on it, so never hit it.

    Attributes:
        height: The world's z at its surface, in metres.
        name: For messages.

    Raises:
        KinematicsError: The height is not a finite number.

    Example:
        >>> print(kin.Floor(-0.2))
        Floor 'floor'
        height (m)  -0.200
    """

    height: float = 0.0
    name: str = "floor"

    def __post_init__(self) -> None:
        finite_array(self.height, "The floor's height")

    def _table(self) -> Table:
        return Table.of_fields(f"Floor {self.name!r}", {"height (m)": float(self.height)})


Obstacle: TypeAlias = Box | Sphere | Floor


def is_carried(obstacle: Obstacle) -> bool:
    return isinstance(obstacle, Box) and obstacle.carried


def has_parts(obstacles: Iterable[Obstacle]) -> bool:
    return any(isinstance(obstacle, Box) and obstacle.part for obstacle in obstacles)
