"""Line plots, by pyqtgraph, which is imported only when one is first shown."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from app.look.painting import font
from app.look.style import zoom_of
from app.look.theme import Theme
from kinematics.geometry import Array

# How each looks in a line of text, and its dashes and gaps in line widths.
DASHES: tuple[tuple[str, list[float] | None], ...] = (
    ("━━", None),
    ("╸╸╸", [3.5, 2.5]),
    ("····", [0.5, 2]),
    ("━·━", [7, 2.5, 0.5, 2.5]),
    ("━ ━", [9, 4]),
    ("━··", [7, 2, 0.5, 2, 0.5, 2]),
    ("·· ··", [0.5, 2, 0.5, 6]),
)


class Plot(QWidget):
    def __init__(
        self, name: str, logarithmic: bool = False, title: str = "", ticks_below: bool = True
    ) -> None:
        super().__init__()
        import pyqtgraph as pg

        self.setObjectName(name)
        self._pg = pg
        self.widget = pg.PlotWidget(enableMenu=False)
        self.widget.setMouseEnabled(False, False)
        self.widget.hideButtons()
        self.widget.setLogMode(y=logarithmic)
        self.widget.setAntialiasing(True)
        self.widget.getAxis("left").enableAutoSIPrefix(False)
        if title:
            self.widget.setLabel("left", title)
        self.widget.getAxis("bottom").setStyle(showValues=ticks_below)
        self.widget.setMinimumHeight(56)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(56)
        self.cursor_line = pg.InfiniteLine()
        self.widget.addItem(self.cursor_line, ignoreBounds=True)
        self.curves: list[Any] = []
        self._look: object = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.widget)

    def show_curves(
        self,
        x: Array,
        ys: Sequence[Array],
        colours: Sequence[str],
        theme: Theme,
        symbols: str = "",
        dashes: Sequence[int] = (),
    ) -> None:
        if self._look != (theme, zoom := zoom_of(self)):
            self._look = (theme, zoom)
            left = self.widget.getAxis("left")
            face = font(round(11 * zoom))
            left.label.setFont(face)
            left.setWidth((58 if left.labelText else 44) * zoom)
            self.widget.setBackground(theme.field)
            self.cursor_line.setPen(self._pg.mkPen(theme.text, width=1))
            for side in ("left", "bottom"):
                self.widget.getAxis(side).setTickFont(face)
                self.widget.getAxis(side).setPen(theme.border)
                self.widget.getAxis(side).setTextPen(theme.faint)
        while len(self.curves) > len(ys):
            self.widget.removeItem(self.curves.pop())
        while len(self.curves) < len(ys):
            self.curves.append(self.widget.plot())
        for i, (curve, y, colour) in enumerate(zip(self.curves, ys, colours, strict=False)):
            marks = (
                {"symbol": symbols[i], "symbolSize": 7, "symbolBrush": colour, "symbolPen": None}
                if symbols
                else {}
            )
            pen = self._pg.mkPen(colour, width=2, dash=DASHES[dashes[i] if dashes else 0][1])
            curve.setData(x, y, pen=pen, antialias=True, **marks)
