"""The outline of each symbol, from ziamath. Slow, and so for the background. No Qt."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

from app.look.typeset.pieces import symbols_in
from kinematics.symbolic import Block

INK = "#010203"  # Stands for the colour, which is chosen when the stamp is painted.
MARGIN = 0.2  # Ems round the outline, since an italic letter leans out of its box.
_UNITS_PER_EM = 100


@dataclass(frozen=True)
class Stamp:
    """Sizes are in ems, from the start of the baseline."""

    svg: bytes
    left: float
    width: float
    ascent: float
    descent: float


Stamps: TypeAlias = Mapping[str, Stamp | None]  # By LaTeX; None if it cannot be typeset.


def stamps_for(blocks: Iterable[Block]) -> dict[str, Stamp | None]:
    return {latex: stamp_of(latex) for latex in symbols_in(blocks)}


@lru_cache(maxsize=8192)
def stamp_of(latex: str) -> Stamp | None:
    import ziamath

    ziamath.config.svg2 = False  # Qt reads only the older SVG.
    try:
        svg = ziamath.Latex(latex, _UNITS_PER_EM, color=INK, margin=MARGIN * _UNITS_PER_EM).svg()
        box = re.findall('viewBox="([^"]*)"', svg)[0]
        x, y, width, height = (float(number) / _UNITS_PER_EM for number in box.split())
    except Exception:  # The typesetter has no error class of its own.
        return None
    return Stamp(svg.encode(), x + MARGIN, x + width - MARGIN, -y - MARGIN, y + height - MARGIN)
