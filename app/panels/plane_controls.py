"""Chooses the plane of a section."""

import numpy as np

from app.panels.base import Choice, Panel, label
from app.panels.fields import SliderRow
from app.state.maps import plane_choice
from app.state.store import Store
from app.state.units import DEGREES, LENGTHS

_PLANES = {
    "axial": "Through the first axis",
    "xy": "Level (xy)",
    "xz": "Upright (xz)",
    "yz": "Upright (yz)",
}


class PlaneControls(Panel):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._kind = Choice(
            "map-plane",
            "Which plane to cut along",
            lambda key: store.configure_map(plane=key, position=None),
            _PLANES,
        )
        self._position = SliderRow(
            store, "plane", "", lambda value: store.configure_map(position=value)
        )
        self._title = label("Plane")
        self.add_row(self._title, self._kind)
        self.add(self._position)

    def refresh(self) -> None:
        scene = self.store.scene
        for widget in (self._title, self._kind, self._position):
            widget.setVisible(not scene.task.planar)
        kind, position = plane_choice(scene.robot, self.store.options.map)
        self._kind.show_key(kind)
        if kind == "axial":
            self._position.show_range(
                "turned by", (-np.pi, np.pi), DEGREES, "Turn the plane about the first axis"
            )
        else:
            third = next(i for i, name in enumerate("xyz") if name not in kind)
            middle = round(float(scene.robot.chain.fixed[0, third, 3]), 2)
            size = round(scene.robot.size, 2) + 0.01
            unit = LENGTHS[self.store.options.length_unit]
            self._position.show_range(
                "xyz"[third], (middle - size, middle + size), unit, "Move the plane"
            )
        self._position.show_value(position)
