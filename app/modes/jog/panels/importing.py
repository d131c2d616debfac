"""Opening a CSV file of joint values. It is read in the background."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from app.modes.jog.state.own_trajectory import READING, read_file
from app.modes.jog.state.playback import play_from_the_start
from app.state.changes import only
from app.state.store import Store
from app.widgets.dialogs import ask, ask_to_pick, show_message
from kinematics import KinematicsError

if TYPE_CHECKING:
    from kinematics.motion import SampleTable

_KINDS = "Joint values (*.csv *.tsv *.txt *.dat);;All files (*)"
_REFUSED = "This trajectory cannot be played"


def ask_to_import(window: QWidget, store: Store) -> None:
    importer = window.findChild(_Importer) or _Importer(window, store)
    ask_to_pick(window, "Play a trajectory", "", _KINDS, importer.start)


class _Importer(QObject):
    def __init__(self, window: QWidget, store: Store) -> None:
        super().__init__(window)
        self._window, self._store, self._robot = window, store, store.scene.robot
        store.subscribe(self._collect, only(READING))

    def start(self, path: str) -> None:
        self._robot = self._store.scene.robot
        self._store.jobs.want(READING, object(), read_file, path, self._robot)
        self._store.tell(f"Reading {path}…")

    def _collect(self) -> None:
        from kinematics.motion import DEGREE, RADIAN

        job = self._store.jobs.get(READING)
        if not job or job.running:
            return
        self._store.jobs.drop(READING)
        self._store.tell("")
        table = job.result or job.error
        if isinstance(table, str):
            show_message(self._window, _REFUSED, table)
        elif (largest := table.largest_bare_angle) is None:
            self._play(table, RADIAN)
        else:
            names = {DEGREE: "Degrees", RADIAN: "Radians"}
            units = sorted(names, key=lambda unit: unit != table.likely_unit)
            answers = {names[unit]: partial(self._play, table, unit) for unit in units}
            text = (
                f"The file does not give the unit of its angles. The largest is {largest:.4g}.\n\n"
                "A header such as q1 [deg] or q1 [rad] saves this question."
            )
            ask(self._window, "Degrees or radians?", text, {**answers, "Cancel": lambda: None})

    def _play(self, table: "SampleTable", unit: float) -> None:
        store = self._store
        if store.scene.robot is not self._robot:
            return
        try:
            samples = table.samples(self._robot, unit)
        except KinematicsError as error:
            show_message(self._window, _REFUSED, str(error))
            return
        store.end_drag()
        store.edit(replace(store.scene, trajectory=replace(samples, notes=table.notes)))
        play_from_the_start(store)
