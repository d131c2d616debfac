"""What the pointer is doing on the maps, which several views show at once."""

from dataclasses import dataclass

from kinematics.geometry.arrays import Array


@dataclass(frozen=True, eq=False)
class Sketch:
    """A stroke and its counterpart. Each path is pairs of joint values."""

    paths: tuple[Array, ...]
    drawn: Array | None = None  # The stroke itself, if it was drawn on the section.


@dataclass(frozen=True, eq=False)
class Pointer:
    flat: Array | None = None  # On the section.
    pairs: Array | None = None  # (K, 2): in joint space, what goes with it.
    sketches: tuple[Sketch, ...] = ()
