"""The window's contents, and how they change for a lesson and for presenting."""

import os

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt
from PySide6.QtGui import QRegion
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from app.look.style import USUAL_SIZE
from app.state.changes import Topic, only
from app.state.records import MainView
from app.state.store import Store
from app.state.visit import Visit
from app.widgets.tabs import Page, Pages
from app.window.appearance import Look
from app.window.panels.joints import JointsPanel
from app.window.panels.overlay_controls import OverlayControls
from app.window.panels.pose import PosePanel
from app.window.panels.status_line import StatusLine

LEFT_PX, RIGHT_PX, DIVIDER_PX = 278, 368, 7
NARROWEST_RIGHT_PX = 356
# Of what the mode's panel and the view have between them.
USUAL_SHARE, WIDE_SHARE = RIGHT_PX / (USUAL_SIZE.width() - LEFT_PX - 2 * DIVIDER_PX), 0.57
CARD_LINES = 10.6  # Its height, in sizes of its text.


class Frame(QWidget):
    def __init__(self, window: QMainWindow, store: Store, view: QWidget) -> None:
        super().__init__()
        self._window, self._store = window, store
        pages = {m.name: Page(m.title, m.tip, m.panel) for m in store.catalogue.modes.values()}
        self._modes = Pages(store, pages)
        self._left = _side(JointsPanel(store), PosePanel(store), OverlayControls(store))
        self._right = _side(self._modes)
        self._holder = holder = _Holder(view)
        self._main = main = _MainArea(store, holder)
        self.splitter = splitter = QSplitter(handleWidth=DIVIDER_PX, childrenCollapsible=False)
        for index, (widget, share) in enumerate(((self._left, 0), (main, 5), (self._right, 3))):
            splitter.addWidget(widget)
            splitter.setStretchFactor(index, share)
        splitter.setSizes(
            [LEFT_PX, USUAL_SIZE.width() - LEFT_PX - RIGHT_PX - 2 * DIVIDER_PX, RIGHT_PX]
        )
        self._column = column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(splitter, 1)
        column.addWidget(StatusLine(store))
        self._cards: dict[object, QWidget] = {}
        self._look: Look | None = None
        self._wide_share = WIDE_SHARE
        self._usual_share: float | None = None  # The panel's, while a wide one has its place.
        splitter.splitterMoved.connect(self._divider_moved)
        window.setCentralWidget(self)
        holder.detach()
        store.subscribe(self.refresh, only(Topic.MODE, Topic.LOOK, Topic.VISIT))
        self.refresh()

    def refresh(self) -> None:
        store = self._store
        look, visit = Look.of(self._window, store), store.visit
        if look != self._look:
            before, self._look = self._look, look
            look.apply(self._window, before)
            self._fit_sides(look.zoom, before.zoom if before else 1.0)
        self._modes.show_page(store.options.mode)
        self._main.show_view(store.main_view)
        self._show_card(visit, look.lesson_px)
        self._left.setHidden(look.presenting)
        self._right.setHidden(look.presenting and not (visit.panel if visit else store.mode.wide))
        self._share_width(store.mode.wide)

    def _share_width(self, wide: bool) -> None:
        if not wide and self._usual_share is None:
            return
        self.splitter.refresh()
        left, view, right = self.splitter.sizes()
        if not (room := view + right):
            return
        usual = self._usual_share or (right / room if right and self.isVisible() else USUAL_SHARE)
        wanted = round(room * (self._wide_share if wide else usual))
        self._usual_share = usual if wide else None
        self.splitter.setSizes([left, room - wanted, wanted])

    def _divider_moved(self) -> None:
        _, view, right = self.splitter.sizes()
        if self._store.mode.wide and right:
            self._wide_share = right / (view + right)

    def _fit_sides(self, zoom: float, before: float) -> None:
        left, view, right = self.splitter.sizes()
        self._left.setMinimumWidth(round(LEFT_PX * zoom))
        self._right.setMinimumWidth(round(NARROWEST_RIGHT_PX * zoom))
        if zoom < before and left:
            narrower = round(left * zoom / before)
            self.splitter.setSizes([narrower, view + left - narrower, right])

    def _show_card(self, visit: Visit | None, text_px: int) -> None:
        if visit and visit.card not in self._cards:
            self._cards[visit.card] = visit.card(self._store)
            self._column.insertWidget(1, self._cards[visit.card])
        for make, card in self._cards.items():
            card.setFixedHeight(round(CARD_LINES * text_px))
            card.setVisible(visit is not None and make is visit.card)

    def showEvent(self, event: object) -> None:
        self._holder.watch_window()

    def resizeEvent(self, event: object) -> None:
        self.refresh()


class _MainArea(QWidget):
    """The 3D view, or what a mode shows in its place."""

    def __init__(self, store: Store, usual: QWidget) -> None:
        super().__init__()
        self._store = store
        self._views: dict[MainView | None, QWidget] = {None: usual}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.addWidget(usual)

    def show_view(self, view: MainView | None) -> None:
        if view is not None and view not in self._views:
            self._views[view] = view.widget(self._store)
            self._column.addWidget(self._views[view])
        for key, widget in sorted(self._views.items(), key=lambda item: item[0] is view):
            widget.setVisible(key is view)


class _Holder(QWidget):
    """On X11, gives the 3D view a window of its own.

    Otherwise Qt composes all the panels through OpenGL too, for every frame. The view itself stays
    an ordinary child, so that events sent to the main window still reach it. Other systems
    always compose, and ``ELBOWROOM_COMPOSED=1`` makes X11 do so too.
    """

    def __init__(self, view: QWidget) -> None:
        super().__init__()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(view)
        self._has_opengl = isinstance(view, QOpenGLWidget)

    def detach(self) -> None:
        """Once it is in its window, and before that is shown."""
        native = QApplication.platformName() == "xcb" and not os.environ.get("ELBOWROOM_COMPOSED")
        if self._has_opengl and native:
            self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
            self.setAttribute(Qt.WidgetAttribute.WA_DontCreateNativeAncestors)
            self.setAttribute(Qt.WidgetAttribute.WA_NativeWindow)

    def watch_window(self) -> None:
        """Once that is shown."""
        if self.testAttribute(Qt.WidgetAttribute.WA_NativeWindow):
            self.window().windowHandle().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Repaints the panels when a dialog, a menu or a tooltip has uncovered them.

        Qt does not, in a window that has OpenGL somewhere inside it but is not itself composed.
        With no compositor to remember the pixels, what covered them would stay.
        """
        if event.type() == QEvent.Type.Expose:
            window = self.window()
            own = self.rect().translated(self.mapTo(window, QPoint()))
            window.update(QRegion(window.rect()) - QRegion(own if self.isVisible() else QRect()))
        return False


def _side(*panels: QWidget) -> QScrollArea:
    """Panels one above the other; the last takes the rest of the height."""
    content = QWidget()
    column = QVBoxLayout(content)
    column.setContentsMargins(7, 8, 7, 6)
    column.setSpacing(10)
    for panel in panels:
        column.addWidget(panel, panel is panels[-1])
    area = QScrollArea(widgetResizable=True)
    area.setWidget(content)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area
