"""Builds the menus and the toolbar from the table of commands, and keeps them up to date."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QWidget

from app.state.changes import Topic, all_but, only
from app.state.command import Command
from app.state.store import Store
from app.window.files import Files
from app.window.help import key_names
from app.window.robot_choice import RobotChoice

_ROLES = {"quit": QAction.MenuRole.QuitRole, "about": QAction.MenuRole.AboutRole}


class Bars:
    def __init__(
        self, window: QMainWindow, store: Store, files: Files, commands: list[Command]
    ) -> None:
        self._window, self._store = window, store
        self._menus: dict[str, QMenu] = {}
        self._groups: dict[str, str] = {}
        self._actions = [(command, self._action(command)) for command in commands]
        self._recent = QMenu("Open &recent", self._menus["&File"])
        self._menus["&File"].insertMenu(self._menus["&File"].actions()[3], self._recent)
        self._recent.aboutToShow.connect(partial(self._list_recent, files))
        self._robots = RobotChoice(files)
        self.toolbar = QToolBar("Toolbar", movable=False)
        self.toolbar.setObjectName("toolbar")
        window.addToolBar(self.toolbar)
        window.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.toolbar.addWidget(self._robots)
        self._add_buttons(self.toolbar, "mode-")
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.toolbar.addWidget(spacer)
        # What does not fit in an inner bar goes to a menu; the outer would unfold behind the view.
        tools = QToolBar()
        tools.setObjectName("tools")
        self.toolbar.addWidget(tools)
        self._add_buttons(tools, "show-", "gizmo-", "fit")
        tools.addSeparator()
        self._add_buttons(tools, "undo", "redo", "present")
        store.subscribe(self._enable, only(Topic.POSE))
        store.subscribe(self.refresh, all_but(Topic.POSE, Topic.NOTICE))
        self.refresh()

    def _action(self, command: Command) -> QAction:
        action = QAction(command.text, self._window, checkable=command.checked is not None)
        action.setObjectName(command.name)
        action.setIconText(command.button)
        action.setShortcuts([QKeySequence(keys) for keys in command.keys.split("; ") if keys])
        action.setToolTip(
            command.tip + (f" ({key_names(command.keys)[0]})" if command.keys else "")
        )
        # On macOS, Qt would otherwise guess from its text which entries move to the program's menu.
        action.setMenuRole(_ROLES.get(command.name, QAction.MenuRole.NoRole))
        action.triggered.connect(lambda: command.run())
        action.triggered.connect(self.refresh)
        path, _, group = command.menu.partition(":")
        menu = self._menu(path)
        if self._groups.setdefault(path, group) != group:
            self._groups[path] = group
            menu.addSeparator()
        menu.addAction(action)
        self._window.addAction(action)  # So that its keys work while the bars are hidden.
        return action

    def _list_recent(self, files: Files) -> None:
        self._recent.clear()
        for path in files.recent:
            self._recent.addAction(path.replace("&", "&&"), partial(files.open, path))
        if not files.recent:
            self._recent.addAction("Nothing yet").setEnabled(False)

    def _menu(self, path: str) -> QMenu:
        if path not in self._menus:
            above, _, title = path.rpartition("/")
            self._menus[path] = (self._menu(above) if above else self._window.menuBar()).addMenu(
                title
            )
            self._menus[path].aboutToShow.connect(self.refresh)
        return self._menus[path]

    def _add_buttons(self, bar: QToolBar, *prefixes: str) -> None:
        for command, action in self._actions:
            if command.button and command.name.startswith(prefixes):
                bar.addAction(action)
                button = bar.widgetForAction(action)
                button.setObjectName(f"{command.name}-button")
                button.setProperty("role", "mode" if command.name.startswith("mode-") else "")
                button.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def _enable(self) -> None:
        for command, action in self._actions:
            if command.enabled:
                action.setEnabled(bool(command.enabled()))

    def refresh(self) -> None:
        self._enable()
        for command, action in self._actions:
            if command.checked:
                action.setChecked(bool(command.checked()))
        self._robots.refresh()
