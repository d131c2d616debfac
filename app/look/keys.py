"""The rows of a legend."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Key:
    """The mark is "fill", "line", "thin", "dashed", "dot", "ring", "title" or "note"."""

    text: str
    colour: str = ""
    mark: str = "fill"
    hatch: tuple[tuple[str, str], ...] = ()  # Over a fill: which way it slants, and its colour.
