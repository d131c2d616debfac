"""What a page or a scrolling sheet lists. No Qt."""

from collections.abc import Hashable
from dataclasses import dataclass

from kinematics.symbolic import Block, Section


@dataclass(frozen=True)
class Heading:
    """Plain text, whoever wrote it."""

    text: str
    size: float = 0.9


def heading_of(section: Section, size: float = Heading.size) -> Heading:
    """A step has its number, by which the tree of choices names it."""
    number = "" if section.step is None else f"Step {section.step + 1}. "
    return Heading(number + section.title, size)


@dataclass(frozen=True, eq=False)
class Entry:
    block: Block | Heading
    section: Hashable
    numbers: bool = False  # Its terms are shown as their values.
    hint: str = ""  # What a click on its section does, if anything.
    about: int | None = None  # What pointing at it reports,
    columns: tuple[int, ...] = ()  # or at each column of its matrix.
