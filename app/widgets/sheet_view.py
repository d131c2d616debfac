"""A scrolling sheet of typeset entries, whose sections can be clicked and whose formulas copied."""

import time
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QGuiApplication,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QMenu, QToolTip

from app.look.painting import faded, painting, pen
from app.look.theme import THEMES, Theme
from app.look.typeset.copies import formula_latex, formula_picture
from app.look.typeset.entries import Entry, Heading
from app.look.typeset.painter import Typist
from app.look.typeset.stamps import Stamps
from app.widgets.controls import plain_tip
from app.widgets.sheet_layout import ABOVE_HEADING, SheetLayout, Typeset
from kinematics.symbolic import Formula

LEFT, RIGHT, BELOW = 0.65, 1.25, 1.0  # Margins, in ems. The right one holds the copy buttons.
SLICE_S = 0.012  # What is out of sight is typeset this much at a time.
COPY_TIP = "Copy this formula, as LaTeX or as a picture"


class SheetView(QAbstractScrollArea):
    pointed = Signal(object)  # An entry's ``about``, one of its ``columns``, or None.
    chosen = Signal(object)  # A section.
    stepped = Signal(int)  # By the left or the right key: -1 or 1.
    copied = Signal(str)  # In words.

    def __init__(self) -> None:
        super().__init__()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.viewport().setMouseTracking(True)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.sheet, self.em = SheetLayout(), 20
        self.values: Mapping[str, float] = {}
        self._theme = THEMES["light"]
        self._marked: frozenset[Hashable] = frozenset()
        self._lit: int | None = None
        self._page: Hashable = None
        self._places: dict[Hashable, tuple[int, float]] = {}  # The top entry, and ems into it.
        self._pointer: QPointF | None = None
        self._reported: int | None = None
        self._later = QTimer(self, singleShot=True, interval=0)
        self._later.timeout.connect(self._typeset_more)
        self.verticalScrollBar().valueChanged.connect(self._scrolled)

    # What it shows

    def show_entries(
        self, page: Hashable, entries: Sequence[Entry], stamps: Stamps, em: int
    ) -> None:
        """Each ``page`` keeps its own place."""
        if (page, entries, em) != (self._page, self.sheet.entries, self.em):
            if page == self._page:
                self._keep_place(entries)
            self._page, self.em = page, em
            self.sheet.show(entries, stamps, self._width)
            self._settle()

    def _keep_place(self, entries: Sequence[Entry]) -> None:
        """As far into the same section, if the new entries have it."""
        first, into = self._places.get(self._page, (0, 0.0))
        before = [entry.section for entry in self.sheet.entries[: first + 1]]
        if same := [i for i, entry in enumerate(entries) if before and entry.section == before[-1]]:
            self._places[self._page] = same[min(before.count(before[-1]), len(same)) - 1], into

    def show_state(
        self,
        theme: Theme,
        values: Mapping[str, float],
        marked: frozenset[Hashable],
        lit: int | None,
    ) -> None:
        """``marked`` holds sections, and ``lit`` what is pointed at."""
        live = any(self.sheet.entries[index].numbers for index, _, _ in self.in_view())
        if (theme, marked, lit) != (self._theme, self._marked, self._lit) or (
            live and values is not self.values
        ):
            self.viewport().update()
        self._theme, self.values, self._marked, self._lit = theme, values, marked, lit

    def scroll_to(self, section: Hashable) -> None:
        sections = [entry.section for entry in self.sheet.entries]
        if section in sections:
            self._places[self._page] = sections.index(section), 0.0
            self._settle()

    def reveal(self, section: Hashable) -> None:
        """Unless it begins in the upper half of the view already."""
        entries, half = self.sheet.entries, self.viewport().height() / 2
        if not any(
            entries[i].section == section
            and isinstance(entries[i].block, Heading)
            and 0 <= top < half
            for i, top, _ in self.in_view()
        ):
            self.scroll_to(section)

    @property
    def _width(self) -> float:
        return max(self.viewport().width() / self.em - LEFT - RIGHT, 6.0)

    def in_view(self) -> Iterator[tuple[int, float, Typeset]]:
        """Each entry's index, and its top in pixels."""
        first, into = self._places.get(self._page, (0, 0.0))
        y = -into * self.em
        for index in range(first, len(self.sheet.entries)):
            if y >= self.viewport().height():
                return
            typeset = self.sheet.typeset(index)
            yield index, y, typeset
            y += typeset.height * self.em

    def _settle(self) -> None:
        """What is in view stays still while the heights of the rest become known."""
        sheet, bar = self.sheet, self.verticalScrollBar()
        first, into = self._places.get(self._page, (0, 0.0))
        if first < len(sheet.entries):
            self._places[self._page] = first, into = first, min(into, sheet.typeset(first).height)
        list(self.in_view())
        wanted = round((sheet.tops[min(first, len(sheet.entries))] + into) * self.em)
        bar.blockSignals(True)
        bar.setRange(
            0, max(round((sheet.tops[-1] + BELOW) * self.em) - self.viewport().height(), 0)
        )
        bar.setPageStep(self.viewport().height() - self.em)
        bar.setSingleStep(round(1.3 * self.em))
        bar.setValue(wanted)
        bar.blockSignals(False)
        if sheet.waiting():
            self._later.start()
        if sheet.entries and bar.value() != wanted:
            self._scrolled(bar.value())
        self.viewport().update()

    def _typeset_more(self) -> None:
        until = time.perf_counter() + SLICE_S
        for index in self.sheet.waiting():
            self.sheet.typeset(index)
            if time.perf_counter() > until:
                break
        self._settle()

    def _scrolled(self, pixels: int) -> None:
        index = min(self.sheet.index_at(pixels / self.em), len(self.sheet.entries))
        self._places[self._page] = index, pixels / self.em - self.sheet.tops[index]
        self._point(self._pointer)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.sheet.show(self.sheet.entries, self.sheet.stamps, self._width)
        self._settle()

    # Painting

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, em, view = self._theme, self.em, self.viewport()
        under = self._entry_at(self._pointer)
        hovered = under[0].section if under and under[0].hint else None
        with painting(view) as painter:
            painter.fillRect(
                view.rect(), QColor(theme.sky if theme.window == theme.sky else theme.field)
            )
            typist = Typist(painter, em, theme.text, theme.faint, self.values)
            for index, top, typeset in self.in_view():
                entry = self.sheet.entries[index]
                self._paint_ground(painter, entry, top, typeset, hovered)
                for y, line in typeset.lines:
                    if -line.height * em <= top + y * em <= view.height():
                        typist.line(line, LEFT * em, top + y * em)
                if isinstance(entry.block, Formula):
                    self._paint_copy_button(painter, self.copy_button(top))

    def _paint_ground(
        self, painter: QPainter, entry: Entry, top: float, typeset: Typeset, hovered: Hashable
    ) -> None:
        theme, em = self._theme, self.em
        start = round(top + 0.5 * ABOVE_HEADING * em * isinstance(entry.block, Heading))
        band = QRectF(0, start, self.viewport().width(), round(top + typeset.height * em) - start)
        if (marked := entry.section in self._marked) or entry.hint:
            near = entry.section == hovered
            painter.fillRect(band, faded(theme.accent, 0.1 if marked else 0.05 * near))
            bar = QRectF(0, start, round(0.22 * em), band.height())
            painter.fillRect(bar, QColor(theme.accent if marked or near else theme.border))
        if self._lit is not None:
            lit = [box for about, box in self.columns(entry, top, typeset) if about == self._lit]
            for box in [band] if entry.about == self._lit else lit:
                painter.fillRect(box, faded(theme.highlight, 0.28))

    def _paint_copy_button(self, painter: QPainter, box: QRectF) -> None:
        near = self._pointer is not None and box.contains(self._pointer)
        painter.setPen(pen(self._theme.accent if near else self._theme.grid, 1.2 + 0.6 * near))
        painter.setBrush(QColor(self._theme.field))
        step = box.width() / 11
        for shift in (1, -1):
            page = QRectF(0, 0, 4.6 * step, 5.8 * step)
            page.moveCenter(box.center() + QPointF(shift * step, -shift * step))
            painter.drawRoundedRect(page, 1.5, 1.5)
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def copy_button(self, top: float) -> QRectF:
        side = 1.15 * self.em
        return QRectF(self.viewport().width() - side - 1, top + 0.2 * self.em, side, side)

    def columns(self, entry: Entry, top: float, typeset: Typeset) -> list[tuple[int, QRectF]]:
        """What each column is about, and its place in pixels."""
        em = self.em
        return [
            (
                entry.columns[j],
                QRectF(box.topLeft() * em + QPointF(LEFT * em, top), box.size() * em),
            )
            for j, box in (typeset.columns if entry.columns else ())
            if j < len(entry.columns)
        ]

    # The pointer

    def _entry_at(self, at: QPointF | None) -> tuple[Entry, float, Typeset] | None:
        for index, top, typeset in self.in_view() if at is not None else ():
            if at is not None and top <= at.y() < top + typeset.height * self.em:
                return self.sheet.entries[index], top, typeset
        return None

    def _on_copy_button(self, at: QPointF) -> bool:
        under = self._entry_at(at)
        is_formula = under is not None and isinstance(under[0].block, Formula)
        return bool(under and is_formula and self.copy_button(under[1]).contains(at))

    def _point(self, at: QPointF | None) -> None:
        def looks(at: QPointF | None) -> object:
            under = self._entry_at(at)
            return at and under and (under[0].hint and under[0].section, self._on_copy_button(at))

        if looks(at) != looks(self._pointer):
            self.viewport().update()
        self._pointer, about, clickable = at, None, False
        if at is not None and (under := self._entry_at(at)):
            inside = (about for about, box in self.columns(*under) if box.contains(at))
            about = next(inside, under[0].about)
            clickable = bool(under[0].hint) or self._on_copy_button(at)
        shapes = Qt.CursorShape
        self.viewport().setCursor(shapes.PointingHandCursor if clickable else shapes.ArrowCursor)
        if about != self._reported or (at is not None and about != self._lit):
            self._reported = about
            self.pointed.emit(about)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        under = self._entry_at(event.position())
        if under and event.button() == Qt.MouseButton.LeftButton:
            if self._on_copy_button(event.position()):
                self._offer_copies(under[0], event.globalPosition().toPoint())
            elif under[0].hint:
                self.chosen.emit(under[0].section)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if way := {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key())):
            self.stepped.emit(way)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """From the keyboard, for the first formula in view."""
        under = self._entry_at(QPointF(event.pos()))
        entries = [under[0]] if under else []
        if event.reason() != QContextMenuEvent.Reason.Mouse:
            entries = [self.sheet.entries[index] for index, _, _ in self.in_view()]
        for entry in [entry for entry in entries if isinstance(entry.block, Formula)][:1]:
            self._offer_copies(entry, event.globalPos())

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Leave, QEvent.Type.Hide):
            self._point(None)
        elif isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            under = self._entry_at(at := QPointF(event.pos()))
            tip = COPY_TIP if self._on_copy_button(at) else under[0].hint if under else ""
            QToolTip.showText(event.globalPos(), tip and plain_tip(tip), self)
            return True
        return super().viewportEvent(event)

    def _offer_copies(self, entry: Entry, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy as &LaTeX", partial(self._copy, entry, self.sheet.stamps, False))
        menu.addAction("Copy as a &picture", partial(self._copy, entry, self.sheet.stamps, True))
        menu.popup(at)

    def _copy(self, entry: Entry, stamps: Stamps, as_picture: bool) -> None:
        values, clipboard = self.values if entry.numbers else None, QGuiApplication.clipboard()
        if isinstance(formula := entry.block, Formula):
            if as_picture:
                clipboard.setImage(formula_picture(formula, stamps, values))
            else:
                clipboard.setText(formula_latex(formula, values))
            self.copied.emit(f"Copied the formula as {'a picture' if as_picture else 'LaTeX'}.")
