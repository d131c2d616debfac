"""The typeface of the mathematics, which the words and the numbers beside it share."""

from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF, QRawFont

from app.look.painting import font

_MEASURED_AT_PX = 200


@cache
def _family() -> str | None:
    """From the typesetter's own files, which also serves a platform that lists no fonts."""
    spec = find_spec("ziamath")
    for path in (
        sorted(Path(spec.origin).parent.glob("fonts/*.ttf")) if spec and spec.origin else ()
    ):
        loaded = QFontDatabase.addApplicationFont(str(path))
        for family in QFontDatabase.applicationFontFamilies(loaded):
            return family
    return None


@lru_cache(maxsize=64)
def face(pixels: int, bold: bool = False) -> QFont:
    """Unhinted, so that widths are in proportion to the size. Headings keep the window's face."""
    chosen = font(max(pixels, 1), bold)
    if (family := _family()) and not bold:
        chosen.setFamily(family)
    chosen.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    chosen.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return chosen


@lru_cache(maxsize=64)
def glyph_face(pixels: float) -> QRawFont:
    """For glyphs by their numbers."""
    raw = QRawFont.fromFont(face(_MEASURED_AT_PX))
    raw.setPixelSize(pixels)
    return raw


@cache
def _metrics(bold: bool) -> QFontMetricsF:
    return QFontMetricsF(face(_MEASURED_AT_PX, bold))


@lru_cache(maxsize=16384)
def text_width(text: str, bold: bool = False) -> float:
    """In ems."""
    return _metrics(bold).horizontalAdvance(text) / _MEASURED_AT_PX


def forget_faces() -> None:
    """Before the application ends, since its fonts end with it."""
    for cached in (_family, face, glyph_face, _metrics):
        cached.cache_clear()
