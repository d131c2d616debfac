"""The rows of a legend, and the kinds of label."""

from dataclasses import dataclass
from enum import Enum, auto

LOWERED = "\x0e"  # In a label, before and after a subscript. No name can have it.


def subscript(text: str) -> str:
    return LOWERED + text + LOWERED


class Mark(Enum):
    FILL = auto()
    LINE = auto()
    THIN = auto()
    DASHED = auto()
    ARROW = auto()
    DOT = auto()
    RING = auto()
    TITLE = auto()
    TEXT = auto()
    NOTE = auto()


class LabelStyle(Enum):
    PLAIN = auto()  # Beside its point.
    CENTRED = auto()
    LARGE = auto()  # Centred, for a figure that is read from afar.
    FAINT = auto()
    BADGE = auto()
    HOLLOW = auto()  # An unfilled badge.


@dataclass(frozen=True)
class Key:
    text: str
    colour: str = ""
    mark: Mark = Mark.FILL
    hatch: tuple[tuple[str, str], ...] = ()  # Over a fill: which way it slants, and its colour.

    @property
    def has_swatch(self) -> bool:
        return self.mark not in (Mark.TITLE, Mark.TEXT, Mark.NOTE)
