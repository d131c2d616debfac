"""The gallery: a search field above the robots."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QDialog, QHBoxLayout, QLineEdit, QVBoxLayout

from app.state.changes import only
from app.widgets.controls import button, described, label
from app.window.files import Files
from app.window.gallery.cards import CARDS, Card, make_cards
from app.window.gallery.entries import MAKERS, Entry, gallery_entries, matches
from app.window.gallery.tiles import Tiles
from app.window.memory import home_folder
from kinematics.formats import MODELS_CREDIT, bundled_groups

SHARE_OF_WINDOW = 0.93
SETTLED_MS = 150  # After a scroll or a search, the pictures in view are asked for first.
_Key = Qt.Key
_UP_AND_DOWN = (_Key.Key_Up, _Key.Key_Down, _Key.Key_PageUp, _Key.Key_PageDown)


class Gallery(QDialog):
    """One for each window, made when it is first wanted."""

    def __init__(self, files: Files) -> None:
        super().__init__(files.window)
        self.setObjectName("gallery")
        self.setWindowTitle("Choose a robot")
        self._files, self._store = files, files.store
        self._entries: list[Entry] = []
        self._cards: dict[str, Card] = {}
        self._fresh: set[str] = set()  # The sources whose cards need not be made again.
        self._first: set[Entry] = set()
        self._settled = QTimer(self, singleShot=True, interval=SETTLED_MS)
        self._settled.timeout.connect(self._want_cards)
        self._search = described(QLineEdit(), "gallery-search", "Search the robots")
        self._search.setPlaceholderText("Search: kuka, lab, scara, 7 joints, spherical wrist…")
        self._search.setClearButtonEnabled(True)
        self._search.setTextMargins(4, 4, 4, 4)
        self._tiles = Tiles(self._store)
        self._about = label("", "faint", wrap=True, name="gallery-about")
        self._about.setMinimumHeight(2 * self._about.fontMetrics().height())
        column, row = QVBoxLayout(self), QHBoxLayout()
        column.addLayout(top := QHBoxLayout())
        top.addWidget(self._search, 1)
        for number, group in enumerate((*bundled_groups(), MAKERS), 1):
            top.addWidget(
                made := button(
                    group,
                    f"gallery-group-{number}",
                    "Go to this group",
                    partial(self._go_to, group),
                )
            )
            made.setAutoDefault(False)
        column.addWidget(self._tiles, 1)
        column.addLayout(row)
        row.addWidget(self._about, 1)
        for text, name, tip, then in (
            ("More models…", "models", "Browse all the files of rtb-data", files.ask_for_model),
            ("Open a file…", "file", "Open a robot, a scene or a lesson", files.ask_to_open),
            ("Cancel", "cancel", "Keep the present robot", lambda: None),
        ):
            row.addWidget(made := button(text, f"gallery-{name}", tip, self._closing(then)))
            made.setAutoDefault(False)
        self._tiles.verticalScrollBar().valueChanged.connect(lambda: self._settled.start())
        self._search.textChanged.connect(self._searched)
        self._tiles.itemClicked.connect(self._open_current)
        self._tiles.currentRowChanged.connect(self._describe)
        self._search.installEventFilter(self)
        self._tiles.installEventFilter(self)
        self._store.subscribe(self._collect, only(CARDS))

    def show_robots(self, search: str = "") -> None:
        self._entries = gallery_entries(self._files.recent, self._files.recent_inputs)
        self._fresh -= set(self._files.recent)  # A file may have been edited.
        size = self._files.window.size().toSizeF() * SHARE_OF_WINDOW
        self.resize(size.toSize().expandedTo(QSize(480, 360)))
        self._search.setText(search)
        self._searched()
        self._search.setFocus()
        self.open()
        self._want_cards()

    def _want_cards(self) -> None:
        """Those in view come first. Work that has them in hand already goes on."""
        lacking = [e for e in self._entries if e.installed and e.source not in self._fresh]
        in_view = self._tiles.in_view()
        first = {entry for entry in lacking if entry in in_view}
        if not self.isVisible() or (self._store.jobs.get(CARDS) and first <= self._first):
            return
        self._first = first
        lacking.sort(key=lambda entry: entry not in first)
        self._store.jobs.want(CARDS, object(), make_cards, lacking, home_folder() / "gallery")
        self._collect()

    def _collect(self) -> None:
        if cards := self._store.jobs.result(CARDS):
            self._cards |= cards
            self._fresh |= set(cards)
            self._refresh()

    def _searched(self) -> None:
        self._refresh()
        self._settled.start()
        self._tiles.choose("")
        self._tiles.scrollToTop()

    def _go_to(self, group: str) -> None:
        self._search.clear()
        tiles = self._tiles
        heading = next(
            i for i, row in enumerate(tiles.rows) if isinstance(row, str) and row.startswith(group)
        )
        tiles.choose(next(entry.source for entry in self._entries if entry.group == group))
        tiles.scrollToItem(tiles.item(heading), Tiles.ScrollHint.PositionAtTop)
        tiles.setFocus()

    def _refresh(self) -> None:
        search, none = self._search.text(), Card(())
        found = [
            entry
            for entry in self._entries
            if matches(search, entry, self._cards.get(entry.source, none).facts)
        ]
        self._tiles.offer(found, self._cards)
        self._describe()

    def _describe(self) -> None:
        if entry := self._tiles.current:
            credit = Card((), (MODELS_CREDIT,) * (entry.group == MAKERS))
            notes = " ".join(self._cards.get(entry.source, credit).notes)
            self._about.setText(f"{entry.source}{': ' * bool(notes)}{notes}"[:300])
        else:
            self._about.setText("" if self._tiles.rows else "No robot matches this search.")

    def _closing(self, then: Callable[[], object]) -> Callable[[], object]:
        def run() -> None:
            self.accept()
            then()

        return run

    def _open_current(self) -> None:
        if entry := self._tiles.current:
            self.accept()
            self._files.open(entry.source)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Typing always searches, and the arrows always choose, unless there is text to edit."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        key, text = event.key(), event.text()
        if key in (_Key.Key_Return, _Key.Key_Enter):
            self._open_current()
        elif watched is self._search and (
            key in _UP_AND_DOWN
            or (key in (_Key.Key_Left, _Key.Key_Right) and not self._search.text())
        ):
            self._tiles.setFocus()
            QApplication.sendEvent(self._tiles, event)
        elif watched is self._tiles and (
            key == _Key.Key_Backspace or (text and text.isprintable())
        ):
            self._search.setFocus()
            QApplication.sendEvent(self._search, event)
        else:
            return False
        return True

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._store.jobs.drop(CARDS)
        super().hideEvent(event)
