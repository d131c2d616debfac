"""The joints and links that a robot is made of."""

from __future__ import annotations

import math
from dataclasses import dataclass

from kinematics.choices import Choice, chosen
from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, frozen
from kinematics.printing import Printable, Table


class JointType(Choice):
    """How a joint moves: REVOLUTE about its axis (radians), or PRISMATIC along it (metres).

    Example:
        >>> kin.Joint("lift", "prismatic").type == kin.JointType.PRISMATIC
        True
        >>> list(kin.JointType)
        ['revolute', 'prismatic']
    """

    REVOLUTE = "revolute"
    PRISMATIC = "prismatic"


_PRISMATIC = JointType.PRISMATIC.value  # Looking a member up on its enum is slow in Python 3.11.


@dataclass(frozen=True)
class Joint(Printable):
    """One degree of freedom of an arm: a value that the user can set.

    Attributes:
        name: For tables and messages.
        type: "revolute" or "prismatic"; it is kept as a ``JointType``.
        lower: The lowest value, in radians if revolute and metres if prismatic.
        upper: The highest value, likewise. By default there are no limits.
        speed: The highest rate, in radians or metres per second; None if it is not known.
        acceleration: The highest, in radians or metres per second squared; None if it is not known.

    Raises:
        KinematicsError: The type is unknown, the limits are reversed, or a rate is not positive.

    Example:
        >>> print(kin.Joint("lift", "prismatic", 0, 0.5, speed=0.2))
        Prismatic joint lift
        lower (m)    0.000
        upper (m)    0.500
        speed (m/s)  0.200
    """

    name: str
    type: JointType | str = JointType.REVOLUTE
    lower: float = -math.inf
    upper: float = math.inf
    speed: float | None = None
    acceleration: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "type", chosen(JointType, self.type, "joint type").value)
        if not self.lower <= self.upper:
            raise KinematicsError("The lower limit is above the upper one. Give the lower first.")
        if self.speed is not None and not self.speed > 0:
            raise KinematicsError("The speed must be greater than zero.")
        if self.acceleration is not None and not 0 < self.acceleration < math.inf:
            raise KinematicsError("The acceleration must be finite, and greater than zero.")

    @property
    def prismatic(self) -> bool:
        """Whether the joint is prismatic; if not, it is revolute."""
        return self.type == _PRISMATIC

    @property
    def slides(self) -> bool:
        """Another name for ``prismatic``."""
        return self.prismatic

    def _table(self) -> Table:
        unit = "m" if self.prismatic else "rad"
        fields: dict[str, object] = {
            f"lower ({unit})": float(self.lower),
            f"upper ({unit})": float(self.upper),
            f"speed ({unit}/s)": self.speed and float(self.speed),
        }
        if self.acceleration:
            fields[f"acceleration ({unit}/s^2)"] = float(self.acceleration)
        return Table.of_fields(f"{self.type.capitalize()} joint {self.name}", fields)


@dataclass(frozen=True, eq=False)
class Mass:
    """A rigid body, in world coordinates with every joint at zero."""

    kilograms: float
    centre: Array
    inertia: Array  # 3x3, about the centre

    def __post_init__(self) -> None:
        object.__setattr__(self, "centre", frozen(self.centre))
        object.__setattr__(self, "inertia", frozen(self.inertia))


@dataclass(frozen=True, eq=False)
class Link:
    """A moving link and the axis that carries it, in the world with every axis at zero.

    The axis moves by ``multiplier * q[joint] + offset``, and by ``ratio * q[other]`` for each
    ``(other, ratio)`` in ``others``. Only a reversed, coupled or mimic joint changes the defaults.
    """

    name: str
    screw: Array
    mount: Array  # Where on its axis the joint is built.
    T_world_link: Array
    joint: int
    multiplier: float = 1.0
    offset: float = 0.0
    masses: tuple[Mass, ...] = ()
    others: tuple[tuple[int, float], ...] = ()

    def __post_init__(self) -> None:
        for name in ("screw", "mount", "T_world_link"):
            object.__setattr__(self, name, frozen(getattr(self, name)))
