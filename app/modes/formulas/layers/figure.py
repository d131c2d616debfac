"""The figure of the chosen step: its triangle, plane or point, on the arm."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from app.look.theme import FIRST, SECOND
from app.modes.formulas.state.options import FormulaOptions, Part
from app.modes.formulas.state.sheets import prepared
from app.state.camera import Camera
from app.state.scene import Scene
from app.state.store import Store
from app.state.units import unit_of
from app.viewport.drawing import IDENTITY, Drawing, Solid, Stage
from app.viewport.marks import SUBSCRIPTS, label_beyond
from app.viewport.shapes import Mesh
from kinematics.geometry import Array, across, norm, unit
from kinematics.symbolic import Arc, Arrow, Face, Segment, Shape, Spot, WorkedIk

ASKEW_DEG = 14, 10  # From square on to a figure's plane, so that what stands out of it still shows.
STEEPEST_DEG = 62
FLAT_ABOVE = 1e-3  # Arm sizes: a narrower shape has no plane to speak of.
_RAISED = {lowered: digit for digit, lowered in SUBSCRIPTS.items()}


def figure_of(store: Store) -> Sequence[Shape]:
    made, step = prepared(store, Part.INVERSE), store.options[FormulaOptions].step
    worked = made.sheet.worked if made else None
    if not (worked and worked.closed_form and step and step <= len(worked.steps)):
        return ()
    return _figure(worked, step - 1, store.scene)


@lru_cache(maxsize=2)
def _figure(worked: WorkedIk, step: int, scene: Scene) -> Sequence[Shape]:
    return worked.figure(step, scene.q)


def points_of(shape: Shape) -> Array:
    match shape:
        case Spot(at):
            return at[None]
        case Segment(start, end) | Arrow(start, end):
            return np.array([start, end])
        case Face(points) | Arc(points):
            return points


def view_of_figure(store: Store) -> Camera | None:
    """Nearly square on to its plane and its angle, or between them, from the usual side."""
    usual, sight = Camera(), np.zeros(3)
    for points in (points_of(s) for s in figure_of(store) if isinstance(s, Face | Arc)):
        _, spread, axes = np.linalg.svd(points - points.mean(axis=0))
        if len(points) > 2 and spread[1] > FLAT_ABOVE * store.scene.robot.size:
            sight += axes[2] * (1 if axes[2] @ usual.axes[2] >= 0 else -1)
    if store.scene.task.planar or not sight.any():
        return None
    facing = usual.facing(unit(sight))
    if facing.elevation_deg > STEEPEST_DEG:
        return Camera(elevation_deg=STEEPEST_DEG)
    higher = ASKEW_DEG[1] * (abs(facing.elevation_deg) < 2 * ASKEW_DEG[1])
    return Camera(
        azimuth_deg=facing.azimuth_deg + ASKEW_DEG[0], elevation_deg=facing.elevation_deg + higher
    )


def draw_figure(drawing: Drawing, store: Store) -> None:
    if not (shapes := figure_of(store)):
        return
    joints = enumerate(zip(store.scene.robot.joints, store.scene.q.tolist(), strict=True), 1)
    values = {f"q{i}": f" = {unit_of(joint, 'm').brief(value)}" for i, (joint, value) in joints}
    theme = drawing.theme
    middle = np.mean([points_of(shape).mean(axis=0) for shape in shapes], axis=0)
    sight = drawing.projection.camera.axes[2]
    for shape in sorted(shapes, key=lambda s: (Face, Segment, Arrow, Arc, Spot).index(type(s))):
        points = points_of(shape)
        at, away, colour = points.mean(axis=0), points.mean(axis=0) - middle, theme.text
        match shape:
            case Face():
                fan = np.array([(0, i, i + 1) for i in range(1, len(points) - 1)])
                mesh = Mesh.of(points, 0 * points + sight, np.vstack([fan, fan[:, ::-1]]))
                drawing.add(Solid(mesh, IDENTITY, (FIRST,), 0.12, lit=False), Stage.GLASS)
                drawing.path(np.vstack([points, points[:1]]), FIRST, 1.2, alpha=0.6)
                at, colour = 0.85 * points[0] + 0.15 * at, theme.accent
            case Segment(start, end, _, guide):
                colour = theme.faint if guide else theme.text
                drawing.path(points, colour, 2.0 if guide else 4.0, dashed=guide)
                side = unit(np.cross(end - start, sight))
                away = side if side @ away >= 0 else -side
                if guide:
                    at, away = end, end - start
            case Arrow(start, end):
                at, away, colour = end, end - start, theme.accent
                drawing.arrow(start, end, colour, 4.0)
            case Arc():
                at, colour = points[len(points) // 2], SECOND
                away = at - (points[0] + points[-1]) / 2
                drawing.path(points, colour, 4.0)
                if len(points) > 3 and norm(points[0] - points[-1]) > drawing.pixels(28, at):
                    along = drawing.pixels(26, at) * unit(points[-1] - points[-4])
                    drawing.arrow(points[-1] - along, points[-1], colour, 3.4)
            case Spot():
                drawing.dot(at, theme.sky, 8.5)
                drawing.dot(at, colour, 6.5)
        if shape.label:
            beside = at + drawing.pixels(4, at) * unit(across(away, sight))
            text = _lowered(shape.label) + values.get(shape.label.translate(_RAISED), "")
            label_beyond(drawing, text, beside, away, colour, large=colour != theme.faint)


def _lowered(label: str) -> str:
    """``a2`` as ``a₂``."""
    name = r"\b([^\W\d_]['′]*)_?([0-9]+)(?![0-9A-Za-z_])"
    return re.sub(name, lambda m: m[1] + m[2].translate(SUBSCRIPTS), label)
