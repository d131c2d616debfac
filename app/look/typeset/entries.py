"""What a page or a scrolling sheet lists. No Qt."""

from collections.abc import Hashable
from dataclasses import dataclass

from kinematics.symbolic import Block


@dataclass(frozen=True)
class Heading:
    """Plain text, whoever wrote it."""

    text: str
    size: float = 0.9


@dataclass(frozen=True, eq=False)
class Entry:
    block: Block | Heading
    section: Hashable
    numbers: bool = False  # Its terms are shown as their values.
    hint: str = ""  # What a click on its section does, if anything.
    about: int | None = None  # What pointing at it reports,
    columns: tuple[int, ...] = ()  # or at each column of its matrix.
