"""One formula for the clipboard, in symbols or with the present numbers."""

import math
from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from app.look.painting import blank_image, painting
from app.look.typeset.blocks import LINE_GAP, lines_of
from app.look.typeset.boxes import stacked
from app.look.typeset.painter import Typist
from app.look.typeset.stamps import Stamps
from kinematics.model import Quantity
from kinematics.symbolic import Formula, Matrix, Term

PICTURE_EM_PX, PICTURE_WIDTH, PICTURE_MARGIN = 48, 46.0, 0.5  # Sharp on a slide; widths in ems.
DECIMALS = 6
_UNITS = {Quantity.LENGTH: r"\,\mathrm{m}", Quantity.ANGLE: r"^{\circ}", None: ""}


def formula_latex(formula: Formula, values: Mapping[str, float] | None) -> str:
    """With ``values``, each term is its number."""
    if values is None:
        return formula.latex

    def valued(term: Term) -> Term:
        if (number := term.value(values)) is None or not math.isfinite(number):
            return replace(term, latex=r"\text{--}")
        number = math.degrees(number) if term.quantity is Quantity.ANGLE else number
        digits = f"{number:z.{DECIMALS}f}".rstrip("0").rstrip(".")
        metres = _UNITS[Quantity.LENGTH] + f"^{{{term.power}}}" * (term.power != 1)
        return replace(term, latex=digits + (metres if term.power else _UNITS[term.quantity]))

    def filled(part: str | Term | Matrix) -> str | Term | Matrix:
        if isinstance(part, Matrix):
            return replace(part, rows=tuple(tuple(map(valued, row)) for row in part.rows))
        return valued(part) if isinstance(part, Term) else part

    return replace(formula, parts=tuple(map(filled, formula.parts))).latex


def formula_picture(formula: Formula, stamps: Stamps, values: Mapping[str, float] | None) -> QImage:
    """Black on white, whatever the theme."""
    whole = stacked(lines_of(formula, stamps, PICTURE_WIDTH, values is not None), LINE_GAP)
    em, margin = PICTURE_EM_PX, PICTURE_MARGIN * PICTURE_EM_PX
    image = blank_image(whole.width * em + margin, whole.height * em + 2 * margin)
    image.fill(Qt.GlobalColor.white)
    with painting(image) as painter:
        Typist(painter, em, "#000000", "#555555", values or {}).line(whole, 0, margin)
    return image
