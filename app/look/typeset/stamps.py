"""The glyphs of each symbol and their places, from ziamath. Slow, and so for the background. No Qt."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from app.look.typeset.pieces import symbols_in
from kinematics.symbolic import Block

_UNITS_PER_EM = 100
_FUNCTION = re.compile(r"^\\((?:arc)?(?:sin|cos|tan))(?![a-z])")


class Glyph(NamedTuple):
    number: int  # In the typesetter's font.
    x: float
    y: float
    size: float


class Bar(NamedTuple):
    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Stamp:
    """Sizes are in ems, from the start of the baseline."""

    marks: tuple[Glyph | Bar, ...]
    width: float
    ascent: float
    descent: float


Stamps: TypeAlias = Mapping[str, Stamp | None]  # By LaTeX; None if it cannot be typeset.


def stamps_for(blocks: Iterable[Block]) -> dict[str, Stamp | None]:
    return {latex: stamp_of(latex) for latex in symbols_in(blocks)}


@lru_cache(maxsize=8192)
def stamp_of(latex: str) -> Stamp | None:
    import ziamath

    # It would set an operator's name in italics, and put a space of its own before a function's.
    upright = _FUNCTION.sub(r"\\mathrm{\1}", latex.replace(r"\operatorname", r"\mathrm"))
    try:
        node = ziamath.Latex(upright, _UNITS_PER_EM).node
    except Exception:  # The typesetter has no error class of its own.
        return None
    marks = tuple(_marks(node, 0.0, 0.0))
    if any(isinstance(mark, Glyph) and mark.number == 0 for mark in marks):
        return None  # The font lacks a letter.
    box = node.bbox
    return Stamp(marks, *(size / _UNITS_PER_EM for size in (box.xmax, box.ymax, -box.ymin)))


def _marks(node: Any, x: float, y: float) -> Iterator[Glyph | Bar]:
    if getattr(node, "phantom", False):
        return
    if glyph := getattr(node, "glyph", None):
        size, up = node.size / _UNITS_PER_EM, getattr(glyph, "vert", False)
        tall = hasattr(glyph, "offsets")  # A bracket that is made of several.
        for part, offset in zip(glyph.glyphs, glyph.offsets, strict=True) if tall else [(glyph, 0)]:
            shift = offset * size / glyph.font.info.layout.unitsperem
            yield Glyph(part.index, x + shift * (not up), y - shift * up, size)
    elif hasattr(node, "length"):
        yield Bar(x, y, node.length / _UNITS_PER_EM, node.lw / _UNITS_PER_EM)
    for (dx, dy), inner in zip(getattr(node, "nodexy", ()), node.nodes, strict=False):
        yield from _marks(inner, x + dx / _UNITS_PER_EM, y + dy / _UNITS_PER_EM)
