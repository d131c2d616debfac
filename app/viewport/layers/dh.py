"""The cell that is selected in Build mode, shown on the arm."""

import math

from app.state.draft import draft_of
from app.state.store import Store
from app.state.units import DEGREES, LENGTHS
from app.viewport.drawing import Drawing
from app.viewport.layers.marks import indexed, mark_angle, mark_axis, mark_length
from kinematics import KinematicsError
from kinematics.model.dh_steps import Step, dh_steps


def draw_step(drawing: Drawing, store: Store, step: Step, frames: bool = True) -> None:
    colour, start, end = drawing.theme.accent, step.start, step.at()
    unit = DEGREES if step.turns else LENGTHS[store.options.length_unit]
    text, axis = (
        f"{indexed(step.symbol, step.subscript)} = {unit.brief(step.value)}",
        start[:3, step.axis],
    )
    if frames:
        mark_axis(
            drawing,
            start[None, :3, 3],
            axis,
            "",
            drawing.theme.faint,
            0.22 * store.scene.robot.size,
        )
        drawing.frame(end, 44)
    if step.turns:
        mark_angle(
            drawing,
            start[:3, 3],
            axis,
            start[:3, 0 if step.axis == 2 else 2],
            math.remainder(step.value, math.tau),
            text,
            colour,
            66,
        )
    else:
        mark_length(drawing, start[:3, 3], end[:3, 3], text, colour)


def draw_selected(drawing: Drawing, store: Store) -> None:
    scene, options = store.scene, store.options.build
    try:
        draft = draft_of(scene.robot, options)
    except KinematicsError:  # The panel says why.
        return
    if options.row >= scene.robot.dof or not 0 <= options.column < len(draft.columns):
        return
    for step in dh_steps(draft.shown, scene.q):
        if (step.joint, step.symbol) == (options.row, draft.columns[options.column]):
            draw_step(drawing, store, step)
    if not draft.is_dh:
        T, name = (
            scene.frames[options.row],
            indexed("B" if options.convention == "poe-body" else "S", options.row + 1),
        )
        mark_axis(
            drawing, T[None, :3, 3], T[:3, 2], name, drawing.theme.accent, 0.3 * scene.robot.size
        )
        drawing.dot(T[:3, 3], drawing.theme.accent)
