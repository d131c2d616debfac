"""The planned motion's joint values, rates, accelerations and distance to singularity, against time."""

import numpy as np
from PySide6.QtCore import Qt

from app.look.style import zoom_of
from app.look.theme import joint_colours
from app.modes.jog.state.options import JogOptions
from app.modes.jog.state.own_trajectory import REVIEW
from app.modes.jog.state.programs import PLAN, shown_plan
from app.state.changes import Topic, only
from app.state.store import Store
from app.widgets.controls import label
from app.widgets.panel import Panel
from app.widgets.plots import DASHES, Plot
from kinematics import Trajectory
from kinematics.geometry import Array

POINTS_PLOTTED = 400
JOINTS_NAMED = 12
_TITLES = {
    "position": "q",
    "velocity": "q per s",
    "acceleration": "q per s²",
    "singularity": "singular",
}


def _thinned(time: Array, values: Array) -> tuple[Array, Array]:
    """To about as many points as can be seen. Each stretch keeps its extremes, so a spike shows."""
    if len(time) <= POINTS_PLOTTED:
        return time, values
    firsts = np.linspace(0, len(time), POINTS_PLOTTED // 2, endpoint=False).astype(int)
    lasts = np.append(firsts[1:], len(time)) - 1
    low, high = np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)
    pairs = np.where(
        (values[lasts] >= values[firsts])[:, None],
        np.stack([low, high], 1),
        np.stack([high, low], 1),
    )
    return time[np.column_stack([firsts, lasts]).ravel()], pairs.reshape(-1, values.shape[1])


class MotionPlots(Panel):
    shows = only(Topic.CELL, Topic.LOOK, JogOptions, PLAN, REVIEW)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._legend = self.add(label(role="faint", wrap=True))
        self._legend.setTextFormat(Qt.TextFormat.RichText)
        self._plots: dict[str, Plot] = {}
        self._plotted: object = None

    def refresh(self) -> None:
        own, review = self.store.scene.own_trajectory, self.store.jobs.result(REVIEW)
        plan = (review.motion if review else None) if own else shown_plan(self.store)
        if plan is not None and len(plan.time) > 1:
            if self._plotted != (subject := (plan, self.theme, zoom_of(self))):
                self._plotted = subject
                self._plot(plan)
            for plot in self._plots.values():
                plot.cursor_line.setValue(
                    min(self.store.options[JogOptions].time, float(plan.time[-1]))
                )
        # While a new plan is being made, the old curves stay.
        shown = len(plan.time) > 1 if plan else len(own.q if own else self.store.scene.program) > 1
        for widget in (self._legend, *self._plots.values()):
            widget.setVisible(shown)

    def _plot(self, plan: Trajectory) -> None:
        self._plots = self._plots or {
            key: self.add(Plot(f"plot-{key}", title=title, ticks_below=key == "singularity"), 1)
            for key, title in _TITLES.items()
        }
        joints, theme = plan.robot.joints, self.theme
        scale = np.array([100 if joint.prismatic else 180 / np.pi for joint in joints])
        colours = joint_colours(theme, len(joints))
        dashes = [i % len(DASHES) for i in range(len(joints))]
        for key, values in zip(_TITLES, (plan.q, plan.velocity, plan.acceleration), strict=False):
            time, curves = _thinned(plan.time, values)
            self._plots[key].show_curves(
                time, list((curves * scale).T), colours, theme, dashes=dashes
            )
        nearness = self._plots["singularity"]
        time, curves = _thinned(plan.time, plan.min_singular_value[:, None])
        nearness.show_curves(time, list(curves.T), [theme.singular], theme)
        nearness.widget.setYRange(0, max(float(plan.min_singular_value.max()), 1e-3))
        names = (
            f'<b style="color: {colour}">{DASHES[dashes[i]][0]}&nbsp;q{i + 1}</b>&nbsp;'
            for i, colour in enumerate(colours[:JOINTS_NAMED])
        )
        units = "°" + " or cm" * any(joint.prismatic for joint in joints)
        self._legend.setText(f"{' '.join(names)} {units},&nbsp;s")
