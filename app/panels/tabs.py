"""Tabs whose pages are built when they are first shown."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from PySide6.QtWidgets import QTabBar, QVBoxLayout, QWidget

from app.panels.base import described
from app.state.store import Store


@dataclass(frozen=True)
class Page:
    title: str
    tip: str
    panel: Callable[[Store], QWidget]


class Pages(QWidget):
    def __init__(self, store: Store, pages: Mapping[str, Page]) -> None:
        super().__init__()
        self._store, self._pages = store, pages
        self._built: dict[str, QWidget] = {}
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)

    def show_page(self, key: str) -> None:
        if key not in self._built:
            self._built[key] = self._pages[key].panel(self._store)
            self.column.addWidget(self._built[key], 1)
        for name, panel in sorted(self._built.items(), key=lambda item: item[0] == key):
            panel.setVisible(name == key)


class Tabs(Pages):
    def __init__(
        self, store: Store, name: str, pages: Mapping[str, Page], chosen: Callable[[str], object]
    ) -> None:
        super().__init__(store, pages)
        self._bar = described(
            QTabBar(drawBase=False, usesScrollButtons=False), name, "What to show"
        )
        for page in pages.values():
            self._bar.setTabToolTip(self._bar.addTab(page.title), page.tip)
        self._bar.currentChanged.connect(lambda index: chosen(list(pages)[index]))
        self.column.addWidget(self._bar)

    def show_tab(self, key: str, hidden: Collection[str] = ()) -> None:
        self._bar.blockSignals(True)
        for index, name in enumerate(self._pages):
            if self._bar.isTabVisible(index) == (name in hidden):
                self._bar.setTabVisible(index, name not in hidden)
        self._bar.setCurrentIndex(list(self._pages).index(key))
        self._bar.blockSignals(False)
        self.show_page(key)
