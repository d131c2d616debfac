"""The figure of the chosen step: its triangle, plane or point, on the arm."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import cycle

import numpy as np

from app.look.keys import Key, Mark, subscript
from app.look.theme import FIRST, SECOND
from app.modes.formulas.state.options import FormulaOptions
from app.modes.formulas.state.tree import Tree, tree_of
from app.state.camera import Camera
from app.state.scene import Scene
from app.state.store import Store
from app.state.units import DEGREES, METRES
from app.viewport.drawing import IDENTITY, Drawing, Solid, Stage
from app.viewport.marks import label_beyond
from app.viewport.shapes import Mesh
from kinematics.geometry import Array, across, norm, unit
from kinematics.symbolic import Arc, Arrow, Face, Segment, Shape, Shortfall, Spot

ASKEW_DEG = 14, 10  # From square on to a figure's plane, so that what stands out of it still shows.
STEEPEST_DEG = 62
FLAT_ABOVE = 1e-3  # Arm sizes: a narrower shape has no plane to speak of.
_LOWEST_FIRST = Face, Segment, Arrow, Shortfall, Arc, Spot


def figure_of(store: Store) -> Sequence[Shape]:
    tree, step = tree_of(store), store.options[FormulaOptions].step
    if not (tree and step and step <= len(tree.worked.steps)):
        return ()
    return _figure(tree, step - 1, store.scene)


@lru_cache(maxsize=2)
def _figure(tree: Tree, step: int, scene: Scene) -> Sequence[Shape]:
    return tree.worked.figure(step, scene.q, tree.shown)


def points_of(shape: Shape) -> Array:
    match shape:
        case Spot(at):
            return at[None]
        case Segment(start, end) | Arrow(start, end) | Shortfall(start, end):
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
    if not ((shapes := figure_of(store)) and (tree := tree_of(store))):
        return
    theme, sight = drawing.theme, drawing.projection.camera.axes[2]
    middle = np.mean([points_of(shape).mean(axis=0) for shape in shapes], axis=0)
    labels, guide_colours = [], cycle((theme.accent, theme.text))
    for shape in sorted(shapes, key=lambda shape: _LOWEST_FIRST.index(type(shape))):
        points, text = points_of(shape), shape.label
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
                drawing.keep_clear(points)
                if guide:
                    at, away = end, end - start
            case Shortfall(start, end):
                colour, away = theme.warning, unit(np.cross(end - start, sight))
                at = start + unit(end - start) * min(norm(at - start), drawing.pixels(120, start))
                drawing.path(points, colour, 4.0, dashed=True)
                drawing.dot(start, colour, 5.0)
                drawing.keep_clear(points)
            case Arrow(start, end):
                at, away, colour = end, end - start, theme.accent
                drawing.arrow(start, end, colour, 4.0)
                drawing.keep_clear(points)
                if text in tree.worked.unknown_names and text in tree.values:
                    text += f" = {METRES.brief(tree.values[text])}"
            case Arc(_, _, centre, angle, guide):
                at, colour = points[len(points) // 2], next(guide_colours) if guide else SECOND
                away = at - (points.mean(axis=0) if centre is None else centre)
                _draw_arc(drawing, points, colour, 2.4 if guide else 4.0)
                text += "" if angle is None else f" = {DEGREES.brief(angle)}"
            case Spot():
                drawing.dot(at, theme.sky, 8.5)
                drawing.dot(at, colour, 6.5)
                drawing.keep_clear(points)
        if text:
            beside = at + drawing.pixels(6, at) * unit(across(away, sight))
            large = not getattr(shape, "guide", False)
            labels.append((_lowered(text), beside, away, colour, large))
    for label in reversed(labels):  # The first have the first choice of place.
        label_beyond(drawing, *label)
    if tree.shown and (failed := tree.shown.failed_step) is not None:
        drawing.legend.append(Key(f"This branch fails at step {failed + 1}.", mark=Mark.TEXT))


def _draw_arc(drawing: Drawing, points: Array, colour: str, width: float) -> None:
    """One too short to see is a dot on its line."""
    drawing.path(points, colour, width)
    drawing.keep_clear(points)
    end = points[-1]
    if norm(points[0] - end) > drawing.pixels(28, end):
        along = drawing.pixels(6.5 * width, end) * unit(end - points[-4])
        drawing.arrow(end - along, end, colour, 0.85 * width)
    elif norm(points - end).max() < drawing.pixels(5, end):
        drawing.dot(end, colour, width + 1)


def _lowered(label: str) -> str:
    """``a2`` and ``L_upper`` with subscripts, as the sheet has them."""
    name = r"\b(?!atan2)([^\W\d_]+['′]*)(?:_([^\W²]+)|([0-9]+)(?![^\W²]))"
    return re.sub(name, lambda m: m[1] + subscript(m[2] or m[3]), label)
