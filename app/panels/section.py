"""The map's controls."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QSizePolicy

from app.panels.base import Choice, Panel, button, check_box, label
from app.panels.exports import ask_to_export
from app.panels.fields import SliderList, SliderRow
from app.panels.section_view import SectionView
from app.state.maps import SECTION, plane_choice, request_of
from app.state.moves import with_robot
from app.state.probing import reading
from app.state.store import Store
from app.state.units import DEGREES, LENGTHS, round_step
from kinematics.model.reshape import link_lengths, with_link_length
from kinematics.workspace.colourings import (
    TITLES,
    colourings_for,
    holds_orientation,
    needs_orientation,
)
from kinematics.workspace.request import up_to_wrist

_PLANES = {
    "axial": "Through the first axis",
    "xy": "Level (xy)",
    "xz": "Upright (xz)",
    "yz": "Upright (yz)",
}


class LinkLengths(Panel):
    """Sliders for the links of a planar arm."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._list = self.add(SliderList(store, "link", self._move))
        self._links: list[int] = []
        self._longest = 1.0

    def refresh(self) -> None:
        scene = self.store.scene
        lengths = link_lengths(scene.robot)
        # A lesson's step has its own sliders.
        editable = (
            scene.task.planar and scene.robot.chain.coupling is None and not self.store.lesson
        )
        self._links = [i for i, length in enumerate(lengths) if editable and length > 1e-6][:4]
        if not self.store.dragging:
            self._longest = round_step(2.5 * max(lengths.max(), 1e-3)) * 1.25
        unit = LENGTHS[self.store.options.length_unit]
        for row, link in zip(self._list.rows(len(self._links)), self._links, strict=True):
            row.show_range(
                f"link {link + 1}",
                (self._longest / 50, self._longest),
                unit,
                f"The length of link {link + 1}",
            )
            row.show_value(float(lengths[link]))

    def _move(self, row: int, length: float) -> None:
        scene = self.store.scene
        if row < len(self._links):
            self.store.edit(
                with_robot(
                    scene, with_link_length(scene.robot, self._links[row], max(length, 1e-4))
                )
            )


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
            middle, size = (
                round(float(scene.robot.chain.fixed[0, third, 3]), 2),
                round(scene.robot.size, 2) + 0.01,
            )
            unit = LENGTHS[self.store.options.length_unit]
            self._position.show_range(
                "xyz"[third], (middle - size, middle + size), unit, "Move the plane"
            )
        self._position.show_value(position)


class SectionPanel(Panel):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._colouring = Choice(
            "map-colouring", "What the colours show", lambda key: store.configure_map(colouring=key)
        )
        export = button(
            "Export…",
            "map-export",
            "Save the section or the envelope",
            lambda: ask_to_export(self, store),
        )
        self._export = export
        self.add_row(label("Colour"), self._colouring, export, stretch=1)
        tips = {
            "hold_orientation": (
                "This orientation",
                "Only the orientation that the tool has now, instead of any",
            ),
            "wrist": ("Wrist centre", "Map the wrist centre instead of the tool point"),
            "envelope": ("Envelope", "Show the whole workspace as a surface"),
            "cut_away": (
                "Cut away",
                "Remove the half of the envelope that is in front of the plane",
            ),
        }
        self._boxes = {
            key: check_box(text, f"map-{key.replace('_', '-')}", tip, partial(self._set, key))
            for key, (text, tip) in tips.items()
        }
        self._dial = check_box(
            "Orientations",
            "map-orientations",
            "Show the sides from which the tool can reach its point",
            partial(store.show, "orientations"),
        )
        self.add_row(self._boxes["hold_orientation"], self._boxes["wrist"])
        self.add_row(self._dial, self._boxes["envelope"], self._boxes["cut_away"])
        self.add(PlaneControls(store))
        self._view = self.add(SectionView(store, "section"), 1)
        self._reading = self.add(label(name="map-reading"))
        self._reading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.add(LinkLengths(store))

    def _set(self, key: str, on: bool) -> None:
        self.store.configure_map(**{key: on})

    def refresh(self) -> None:
        scene, options = self.store.scene, self.store.options.map
        request = request_of(scene, options)
        self._colouring.offer(
            {key: TITLES[key] for key in colourings_for(request.arm) if key != "error"}
        )
        self._colouring.show_key(request.colouring)
        either = holds_orientation(
            replace(request, hold_orientation=True)
        ) and not needs_orientation(request.arm, request.colouring)
        for key, checked, enabled in (
            ("hold_orientation", holds_orientation(request), either),
            ("wrist", request.wrist, up_to_wrist(scene.robot) is not None),
            ("envelope", options.envelope, True),
            ("cut_away", options.cut_away, options.envelope),
        ):
            self._boxes[key].setChecked(checked)
            self._boxes[key].setEnabled(enabled)
        for key in ("envelope", "cut_away"):
            self._boxes[key].setVisible(not scene.task.planar)
        self._dial.setChecked("orientations" in self.store.options.overlays)
        self._export.setEnabled(self.store.jobs.result(SECTION) is not None)
        self._view.refresh()
        self._reading.setText(
            reading(self.store) or "Hover to read the map; click to send the arm."
        )
