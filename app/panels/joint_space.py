"""Joint space above its image."""

from dataclasses import replace
from functools import partial

from app.panels.base import Choice, Panel, button, label
from app.panels.section_view import JointSpaceView, SectionView
from app.state.maps import joint_pair
from app.state.store import Store


class JointSpacePanel(Panel):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._choices = [
            Choice(f"joint-space-{name}", f"The joint that runs {name}", partial(self._choose, i))
            for i, name in enumerate(("across", "up"))
        ]
        clear = button("Clear", "clear-strokes", "Remove the strokes", self._clear)
        self.add_row(label("Across"), self._choices[0], label("Up"), self._choices[1], clear)
        self._joints = self.add(JointSpaceView(store), 1)
        self._image = self.add(SectionView(store, "joint-image", joints=True), 1)
        self.add(
            label(
                "Draw in either picture; Shift draws straight. Click to move the arm.",
                "faint",
                wrap=True,
            )
        )

    def refresh(self) -> None:
        robot = self.store.scene.robot
        if robot.dof < 2:
            return
        for choice, joint in zip(
            self._choices, joint_pair(robot, self.store.options.map), strict=True
        ):
            choice.offer({str(i): f"q{i + 1}" for i in range(robot.dof)})
            choice.show_key(str(joint))
        self._joints.refresh()
        self._image.refresh()

    def _choose(self, which: int, key: str) -> None:
        pair = list(joint_pair(self.store.scene.robot, self.store.options.map))
        if pair[1 - which] == int(key):
            pair.reverse()
        pair[which] = int(key)
        self._clear()
        self.store.configure_map(joints=tuple(pair))

    def _clear(self) -> None:
        self.store.point(replace(self.store.pointer, sketches=(), pairs=None))
