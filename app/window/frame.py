"""The window's contents, and how they change for a lesson and for presenting."""

from PySide6.QtCore import Qt
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QScrollArea,
    QSplitter,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from app.look.style import apply_theme
from app.look.theme import theme_of
from app.panels.joints import JointsPanel
from app.panels.pose import PosePanel
from app.panels.status_line import StatusLine
from app.panels.study import StudyPanel
from app.panels.tabs import Pages
from app.state.store import Store
from app.window.modes import MODES

LEFT_PX, RIGHT_PX = 282, 372
CARD_LINES = 10.6  # Its height, in sizes of its text.


class Frame(QWidget):
    def __init__(self, window: QMainWindow, store: Store, view: QWidget) -> None:
        super().__init__()
        self._window, self._store, self._modes = window, store, Pages(store, MODES)
        self._left, self._right = (
            _side(JointsPanel(store), PosePanel(store), StudyPanel(store)),
            _side(self._modes),
        )
        self._holder = holder = _Holder(view)
        self.splitter = splitter = QSplitter(handleWidth=1, childrenCollapsible=False)
        for index, (widget, share) in enumerate(((self._left, 0), (holder, 5), (self._right, 3))):
            splitter.addWidget(widget)
            splitter.setStretchFactor(index, share)
        splitter.setSizes([LEFT_PX, 1364 - LEFT_PX - RIGHT_PX, RIGHT_PX])
        self._column = column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(splitter, 1)
        column.addWidget(StatusLine(store))
        self._card: QWidget | None = None
        self._look: object = None
        self._presenting = False
        window.setCentralWidget(self)
        holder.detach()
        store.subscribe(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        store, window = self._store, self._window
        presenting, step = store.presenting, store.lesson.step if store.lesson else None
        self._modes.show_page(store.options.mode)
        if step and self._card is None:
            from app.panels.lesson_card import LessonCard

            self._card = LessonCard(store)
            self._column.insertWidget(1, self._card)
        text_px = (
            round(min(window.height() / 768, window.width() / 1366) * (19 if presenting else 16))
            if step or presenting
            else 15
        )
        text_px = min(max(text_px, 13), 30) if presenting else min(max(text_px, 13), 18)
        if self._card:
            self._card.setFixedHeight(round(CARD_LINES * text_px))
            self._card.setVisible(step is not None)
        if self._look != (look := (theme_of(store.options.theme, presenting), text_px, presenting)):
            self._look = look
            apply_theme(window, *look)
        self._left.setHidden(presenting)
        self._right.setHidden(presenting and not (step and step.panel))
        if self._presenting != presenting:
            self._presenting = presenting
            for bar in (window.menuBar(), *window.findChildren(QToolBar)):
                bar.setHidden(presenting)
            if window.isVisible():
                full, state = Qt.WindowState.WindowFullScreen, window.windowState()
                window.setWindowState(state | full if presenting else state & ~full)

    def resizeEvent(self, event: object) -> None:
        self.refresh()


class _Holder(QWidget):
    """On X11, gives the 3D view a window of its own.

    Otherwise Qt composes all the panels through OpenGL too, for every frame. The view itself stays
    an ordinary child, so that events sent to the main window still reach it.
    """

    def __init__(self, view: QWidget) -> None:
        super().__init__()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(view)
        self._has_opengl = isinstance(view, QOpenGLWidget)

    def detach(self) -> None:
        """Once it is in its window, and before that is shown."""
        if self._has_opengl and QApplication.platformName() == "xcb":
            self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
            self.setAttribute(Qt.WidgetAttribute.WA_DontCreateNativeAncestors)
            self.setAttribute(Qt.WidgetAttribute.WA_NativeWindow)


def _side(*panels: QWidget) -> QScrollArea:
    """Panels one above the other; the last takes the spare height."""
    content = QWidget()
    column = QVBoxLayout(content)
    column.setContentsMargins(10, 8, 10, 6)
    column.setSpacing(10)
    for panel in panels:
        column.addWidget(panel, panel is panels[-1])
    area = QScrollArea(widgetResizable=True)
    area.setWidget(content)
    area.setMinimumWidth(LEFT_PX - 20)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area
