"""Playing the planned motion, or the user's own trajectory."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QGridLayout

from app.modes.jog.panels.findings import FindingsPanel, Marks
from app.modes.jog.panels.importing import ask_to_import
from app.modes.jog.panels.motion_plots import MotionPlots
from app.modes.jog.panels.program import ProgramPanel
from app.modes.jog.panels.user_frames import WaypointFrame
from app.modes.jog.state.options import JogOptions, MotionOptions
from app.modes.jog.state.own_trajectory import REVIEW, findings_of
from app.modes.jog.state.playback import can_play, is_playing, play_or_pause, seek, shown_motion
from app.modes.jog.state.programs import PLAN
from app.state.changes import Topic, only
from app.state.store import Store
from app.widgets.controls import DropDown, button, check_box, described, label
from app.widgets.dialogs import ask_where_to_save
from app.widgets.fields import Slider
from app.widgets.panel import Panel
from kinematics import Timing, Trajectory, save_trajectory
from kinematics.motion import Samples

_TIMING_TIP = (
    "How each move goes from rest to rest. Smooth keeps the speed limits; cubic, quintic and "
    "trapezoid keep the acceleration limits too"
)


class MotionPage(Panel):
    """The waypoints, or what is wrong with the user's own trajectory; and under either, the timeline."""

    shows = only(Topic.CELL, REVIEW)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._program = self.add(ProgramPanel(store))
        self._frame = self.add(WaypointFrame(store))
        self._findings = self.add(FindingsPanel(store))
        self.add(TimelinePanel(store), 1)

    def refresh(self) -> None:
        scene = self.store.scene
        self._program.setVisible(scene.own_trajectory is None)
        self._frame.setVisible(bool(scene.user_frames and not scene.own_trajectory))
        self._findings.setVisible(bool(findings_of(self.store)))


class TimelinePanel(Panel):
    shows = only(Topic.CELL, Topic.DRAG, Topic.LOOK, JogOptions, MotionOptions, PLAN, REVIEW)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._strategy = DropDown(
            "plan-strategy",
            "How solutions are chosen",
            lambda key: store.set(JogOptions, look_ahead=key == "ahead"),
            {"ahead": "Look ahead", "nearest": "Always nearest"},
        )
        self._export = button(
            "Export…", "plan-export", "Save the trajectory as CSV", self._ask_to_export
        )
        self._timing = DropDown(
            "plan-timing",
            _TIMING_TIP,
            lambda key: store.set(MotionOptions, timing=key),
            {key: key.capitalize() for key in Timing},
        )
        self._close = button(
            "Back to the program",
            "trajectory-close",
            "Close your trajectory",
            self._close_trajectory,
        )
        opener = button(
            "Import…",
            "trajectory-import",
            "Play a CSV file of joint values",
            lambda: ask_to_import(self.window(), store),
        )
        row = self.add_row(self._strategy, self._timing, self._close, self._export, stretch=2)
        row.setStretch(0, 1)
        row.setStretch(1, 1)
        self._verdict = label(wrap=True, name="plan-verdict")
        self.add_row(self._verdict, opener, stretch=0)
        self._play = button(
            "Play", "play", "Play or pause the motion (P)", lambda: play_or_pause(store)
        )
        self._slider = described(Slider(), "timeline", "Scrub through the motion")
        self._slider.setPageStep(250)
        self._slider.setSingleStep(20)
        self._slider.valueChanged.connect(lambda ms: seek(store, ms / 1000))
        self._slider.sliderPressed.connect(store.begin_drag)
        self._slider.sliderReleased.connect(store.end_drag)
        self._loop = check_box(
            "Loop", "loop", "Start again at the end", lambda on: store.set(JogOptions, loop=on)
        )
        self._marks = Marks(store)
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        for column, widget in enumerate((self._play, self._slider, self._loop)):
            grid.addWidget(widget, 0, column)
        grid.addWidget(self._marks, 1, 1)
        grid.setColumnStretch(1, 1)
        self.column.addLayout(grid)
        self._marked: object = None
        self.add(MotionPlots(store), 1)

    @property
    def _plan(self) -> Trajectory | None:
        return shown_motion(self.store)

    def refresh(self) -> None:
        options, plan = self.store.options[JogOptions], self._plan
        self._strategy.show_key("ahead" if options.look_ahead else "nearest")
        self._loop.setChecked(options.loop)
        self._timing.show_key(self.store.options[MotionOptions].timing)
        own = self.store.scene.own_trajectory
        for control in (self._strategy, self._timing):
            control.setVisible(own is None)
        self._close.setVisible(own is not None)
        self._marks.setVisible(bool(findings := findings_of(self.store)))
        if self._marked != (marked := (findings, self.theme)):
            self._marked = marked
            self._marks.update()
        self._verdict.setText(self._review_text(own) if own else self._verdict_text())
        self._play.setText("Pause" if is_playing(self.store) else "Play")
        playable = can_play(self.store)
        for widget in (self._play, self._slider, self._export):
            widget.setEnabled(playable)
        if plan is not None and playable:
            self._slider.blockSignals(True)
            self._slider.setRange(0, int(np.ceil(1000 * plan.time[-1])))
            self._slider.setValue(round(1000 * options.time))
            self._slider.blockSignals(False)

    def _close_trajectory(self) -> None:
        self.store.end_drag()
        self.store.edit(replace(self.store.scene, trajectory=None))

    def _review_text(self, own: Samples) -> str:
        job, count = self.store.jobs.get(REVIEW), len(findings_of(self.store))
        length = (
            f"over {own.time[-1]:.1f} s" if own.timed else "with no times, so speeds are not judged"
        )
        if job is None or job.running or job.error:
            outcome = (job and job.error) or "Checking…"
        else:
            outcome = f"{count} problem{'s' * (count > 1)}." if count else "No problem was found."
        rows = f"{len(own.q):,} row{'s' * (len(own.q) > 1)}"
        return " ".join([f"{own.name[:40]}: {rows} {length}.", *own.notes[:3], outcome])

    def _verdict_text(self) -> str:
        job = self.store.jobs.get(PLAN)
        if len(self.store.scene.program) < 2 or job is None:
            return "Move the arm and teach two or more waypoints."
        plans = job.result
        if plans is None:
            return job.error or "Planning…"
        plan, other = (
            (plans.ahead, plans.nearest)
            if self.store.options[JogOptions].look_ahead
            else (plans.nearest, plans.ahead)
        )
        if plan.stopped:
            return plan.stopped + ("" if other.stopped else " Looking ahead gets through.")
        text = f"The whole motion takes {plan.time[-1]:.1f} s."
        return f"{text} The nearest solutions would not get through." if other.stopped else text

    def _ask_to_export(self) -> None:
        def save(path: Path) -> None:
            if plan := self._plan:
                save_trajectory(plan, path)
                self.store.tell(f"Saved {path}")

        ask_where_to_save(self, "Export the trajectory", "trajectory", {".csv": "Table"}, save)
