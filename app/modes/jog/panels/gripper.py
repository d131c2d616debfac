"""The pendant's row for the gripper. The keys for picking show only when there are parts."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from app.modes.jog.state import gripper
from app.state.changes import Topic, only
from app.state.scene import Scene
from app.state.status import Status
from app.state.store import Store
from app.widgets.controls import button
from app.widgets.panel import Panel
from kinematics.motion import parts_of


class GripperPanel(Panel):
    shows = only(Topic.ROBOT, Topic.CELL)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._menu = QMenu(self)
        self._menu.setObjectName("gripper-parts")
        self._above = button(
            "Above…", "gripper-above", "Go above a part; or click it in the view", self._offer
        )
        lower = button(
            "Lower",
            "gripper-lower",
            "Straight down: round the part below, or until the held part rests",
            partial(self._do, gripper.lowered),
        )
        self._grip = button(
            "",
            "gripper",
            "Close the gripper on a part, or open it",
            partial(self._do, gripper.toggled),
        )
        lift = button(
            "Raise",
            "gripper-raise",
            "Straight up, clear of every part",
            partial(self._do, gripper.raised),
        )
        self._picking = (self._above, lower, lift)
        row = self.add_row(self._above, lower, self._grip, lift)
        for index in range(4):
            row.setStretch(index, 1)

    def _do(self, move: Callable[[Scene], tuple[Scene, Status]]) -> None:
        gripper.apply(self.store, move)

    def _offer(self) -> None:
        self._menu.clear()
        for index, part in parts_of(self.store.scene.obstacles):
            if not part.carried:
                go = partial(self._do, partial(gripper.above, index=index))
                self._menu.addAction(part.name.replace("&", "&&"), go)
        self._menu.popup(self._above.mapToGlobal(self._above.rect().bottomLeft()))

    def refresh(self) -> None:
        parts = parts_of(self.store.scene.obstacles)
        verb = "Open" if gripper.is_closed(self.store.scene) else "Close"
        self._grip.setText(verb if parts else f"{verb} the gripper")
        for key in self._picking:
            key.setVisible(bool(parts))
        self._above.setEnabled(any(not part.carried for _, part in parts))
