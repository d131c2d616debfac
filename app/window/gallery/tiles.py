"""The gallery's list: a heading for each group, and a tile for each robot."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from app.look.painting import faded, font, pen
from app.look.style import zoom_of
from app.state.store import Store
from app.widgets.controls import described, plain_tip
from app.window.gallery.cards import PICTURE_PX, Card
from app.window.gallery.entries import MAKERS, Entry
from kinematics.formats import MODELS_ADVICE

TILE_PX, HEADING_PX, LINE_PX = QSize(200, 214), 32, 15
_Index = QModelIndex | QPersistentModelIndex


class Tiles(QListWidget):
    def __init__(self, store: Store) -> None:
        super().__init__()
        described(self, "gallery-robots", "The robots. Click one to open it.").setToolTip("")
        self.store = store
        self.rows: list[Entry | str] = []  # A heading is its text.
        self.cards: Mapping[str, Card] = {}
        self.setFlow(QListWidget.Flow.LeftToRight)
        self.setWrapping(True)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.verticalScrollBar().setSingleStep(HEADING_PX)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setItemDelegate(_Painter(self))

    @property
    def current(self) -> Entry | None:
        row = self.rows[self.currentRow()] if self.currentRow() >= 0 else None
        return row if isinstance(row, Entry) else None

    def offer(self, entries: Sequence[Entry], cards: Mapping[str, Card]) -> None:
        """The current robot stays so, if it is still offered; otherwise the first becomes so."""
        rows: list[Entry | str] = []
        for group in dict.fromkeys(entry.group for entry in entries):
            members = [entry for entry in entries if entry.group == group]
            absent = group == MAKERS and not any(entry.installed for entry in members)
            rows += [f"{group} are not installed. {MODELS_ADVICE}"] if absent else [group, *members]
        self.cards = cards
        if rows != self.rows:
            before = self.current
            self.clear()
            self.rows = rows
            for row in rows:
                self.addItem(item := QListWidgetItem(row if isinstance(row, str) else row.title))
                if isinstance(row, str):
                    item.setFlags(Qt.ItemFlag.NoItemFlags)
            self.choose(before.source if before else "")
        for index, row in enumerate(rows):
            if isinstance(row, Entry):
                card = cards.get(row.source, Card(()))
                lines = (row.title, *card.facts, *card.notes, row.source)
                self.item(index).setToolTip(plain_tip("\n".join(lines)))
        self.viewport().update()

    def in_view(self) -> list[Entry]:
        return [
            row
            for index, row in enumerate(self.rows)
            if isinstance(row, Entry)
            and self.visualItemRect(self.item(index)).intersects(self.viewport().rect())
        ]

    def choose(self, source: str) -> None:
        """Makes that robot current, or else the first."""
        places = {row.source: i for i, row in enumerate(self.rows) if isinstance(row, Entry)}
        self.setCurrentRow(places.get(source, next(iter(places.values()), -1)))


class _Painter(QStyledItemDelegate):
    def __init__(self, tiles: Tiles) -> None:
        super().__init__(tiles)
        self._tiles = tiles

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        zoom, width = zoom_of(self._tiles), self._tiles.viewport().width() - 2
        if isinstance(self._tiles.rows[index.row()], str):
            return QSize(width, round(HEADING_PX * zoom))
        columns = max(int(width / (TILE_PX.width() * zoom)), 1)
        return QSize(width // columns, round(TILE_PX.height() * zoom))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        tiles, box = self._tiles, QRectF(option.rect).adjusted(4, 4, -4, -4)
        theme, zoom, row = tiles.store.theme, zoom_of(tiles), tiles.rows[index.row()]

        def write(text: str, pixels: int, bold: bool, top: float, lines: int = 1) -> None:
            room = QRectF(box.left() + 7, top, box.width() - 12, (lines * LINE_PX + 3) * zoom)
            painter.setFont(font(round(pixels * zoom), bold))
            if lines == 1 and painter.fontMetrics().horizontalAdvance(text) > room.width():
                painter.setFont(font(round((pixels - 1) * zoom), bold))
            painter.setPen(QColor(theme.text if bold else theme.faint))
            longest = int(room.width() * (1 + 0.85 * (lines - 1)))
            text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, longest)
            painter.drawText(room, Qt.TextFlag.TextWordWrap if lines > 1 else 0, text)

        painter.save()
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
        )
        if isinstance(row, str):
            write(row, 14, True, box.top() + 6 * zoom)
        else:
            current = index.row() == tiles.currentRow()
            marked = current or bool(option.state & QStyle.StateFlag.State_MouseOver)
            painter.setPen(pen(theme.accent if marked else theme.border, 2 if current else 1))
            painter.setBrush(faded(theme.accent, 0.14) if current else QColor(theme.sky))
            painter.drawRoundedRect(box, 6, 6)
            card = tiles.cards.get(
                row.source, Card(("Drawing…" if row.installed else "Not installed",))
            )
            width, height = (side * zoom / 2 for side in PICTURE_PX)
            if card.png:
                place = QRectF(box.center().x() - width / 2, box.top() + 3, width, height)
                painter.drawImage(place, _image(card.png))
            top = box.top() + height + 5
            write(row.title, 12, True, top)
            for line, fact in enumerate(card.facts, 1):
                write(fact, 11, False, top + (line * LINE_PX + 2) * zoom, 2 if line == 3 else 1)
        painter.restore()


@lru_cache(maxsize=64)
def _image(png: bytes) -> QImage:
    return QImage.fromData(png)
