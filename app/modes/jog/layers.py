"""Obstacles, the pendant's frame and traces, and the program's path."""

from functools import lru_cache, partial

import numpy as np

from app.look.keys import Key, LabelStyle, Mark
from app.look.theme import NUMBERED, blend
from app.modes.jog.state.obstacles import are_edited, pose_of
from app.modes.jog.state.options import JogOptions, JogTab, Trace, Traces
from app.modes.jog.state.pendant import axes_of, user_pose
from app.modes.jog.state.playback import shown_motion
from app.state.store import Store
from app.viewport.arm.joint_axes import draw_joint_axes
from app.viewport.drawing import IDENTITY, Drawing, Label, Lines, Solid, Stage
from app.viewport.shapes import Strokes, arc_points, unit_ball, unit_cube, unit_square
from kinematics import Box, JogFrame, KinematicsError, Sphere, Trajectory, Waypoint
from kinematics.geometry import Array, Z, norm, pose, unit
from kinematics.motion import legs_of, parts_of

OBSTACLE, LOAD = "#C9AE82", "#8FB4DC"
PARTS = ("#8E7CC3", "#3D85C6", "#E8C547", "#45B5C4")  # None is an elbow's, or a warning's.
TRACE_COLOURS = dict(zip(JogFrame, NUMBERED, strict=False))
FRAME_PX = 105


def draw_obstacles(drawing: Drawing, store: Store) -> None:
    scene, theme = store.scene, drawing.theme
    for index, obstacle in enumerate(scene.obstacles):
        T = pose_of(scene, obstacle)
        if isinstance(obstacle, Box):
            hit = obstacle.carried and len(scene.robot.links) + 1 in store.hit_links
            colour = theme.collision if hit else LOAD if obstacle.carried else OBSTACLE
            shape = T * (*obstacle.size, 1)
            if obstacle.part:
                colour = theme.collision if hit else PARTS[index % len(PARTS)]
                drawing.add(Solid(unit_cube(), shape, (colour,)))
            else:
                drawing.add(Solid(unit_cube(), shape, (colour,), 0.82), Stage.GLASS)
        elif isinstance(obstacle, Sphere):
            drawing.add(
                Solid(unit_ball(), T * (*[obstacle.radius] * 3, 1), (OBSTACLE,), 0.82), Stage.GLASS
            )
        else:
            half, centre = 1.1 * scene.robot.size, scene.robot.chain.fixed[0, :2, 3]
            slab = pose(2 * half * np.eye(3), (*centre - half, obstacle.height))
            drawing.add(Solid(unit_square(), slab, (OBSTACLE,), 0.25, lit=False), Stage.GROUND)
        if are_edited(store.options) and index != store.options[JogOptions].obstacle:
            choose = partial(store.set, JogOptions, obstacle=index)
            drawing.labels.append(
                Label(obstacle.name[:24], T[:3, 3], theme.faint, LabelStyle.HOLLOW, choose)
            )


def draw_jog_frame(drawing: Drawing, store: Store) -> None:
    scene, options, theme = store.scene, store.options[JogOptions], drawing.theme
    if options.tab is not JogTab.PENDANT:
        return
    if options.frame == JogFrame.JOINT:
        if "axes" not in store.options.overlays:
            draw_joint_axes(drawing, store)
        return
    tip, axes = (
        scene.tool[:3, 3],
        scene.tool[:3, :3].T if options.frame == JogFrame.TOOL else np.eye(3),
    )
    if options.frame == JogFrame.USER and (user := user_pose(scene, store.options)) is not None:
        axes = user[:3, :3].T
    if options.frame == JogFrame.CYLINDRICAL:
        out = unit(tip * (1, 1, 0))
        axes = np.array([out, np.cross(Z, out), Z])
        drawing.path(
            arc_points() * norm(tip[:2]) + tip * Z, theme.faint, 1.4, dashed=True, stage=Stage.GLASS
        )
        drawing.path(np.array([tip, tip * Z, 0 * Z]), theme.faint, 1.4, dashed=True)
    for axis, direction, colour in zip(
        axes_of(scene, store.options), axes, theme.axes, strict=False
    ):
        if axis.refusal is None:
            end = tip + direction * drawing.pixels(FRAME_PX, tip)
            drawing.arrow(tip, end, colour, 4.2)
            drawing.label(axis.title, end, colour)
    drawing.legend.append(Key(f"Jogging in the {options.frame} frame", mark=Mark.TITLE))


@lru_cache(maxsize=32)
def _trace_strokes(trace: Trace) -> Strokes:
    return Strokes.of([trace.points])


def draw_traces(drawing: Drawing, store: Store) -> None:
    for trace in store.options[Traces].traces:
        drawing.add(
            Lines(_trace_strokes(trace), IDENTITY, TRACE_COLOURS[trace.frame], 3.0), Stage.TOP
        )
        drawing.legend.append(Key(f"Trace, {trace.frame}", TRACE_COLOURS[trace.frame], Mark.LINE))


@lru_cache(maxsize=2)
def _planned(plan: Trajectory) -> tuple[Strokes, Array]:
    points = plan.robot.chain.pose(plan.q[np.r_[0 : len(plan.q) : len(plan.q) // 1500 + 1, -1]])[
        :, :3, 3
    ]
    return Strokes.of([points]), points[-1]


@lru_cache(maxsize=2)
def _programmed(program: tuple[Waypoint, ...]) -> Strokes:
    try:
        curves = [leg.curve for leg in legs_of(program) if leg.curve]
    except KinematicsError:  # The panel says what is wrong.
        curves = []
    return Strokes.of(curve.at(np.linspace(0, 1, 48))[:, :3, 3] for curve in curves)


def draw_program(drawing: Drawing, store: Store) -> None:
    program, theme, plan = store.scene.program, drawing.theme, shown_motion(store)
    if plan and store.scene.own_trajectory:
        drawing.add(Lines(_planned(plan)[0], IDENTITY, theme.accent, 3.0), Stage.TOP)
        drawing.legend.append(Key("Your trajectory", theme.accent, Mark.LINE))
        return
    if not program:
        return
    dash = drawing.pixels(10, program[0].pose[:3, 3])
    drawing.add(Lines(_programmed(program), IDENTITY, theme.faint, 1.8, dash=dash), Stage.TOP)
    if plan:
        strokes, end = _planned(plan)
        band = blend(theme.sky, theme.accent, 0.6)  # Wide and pale, so that a trace shows on it.
        drawing.add(
            Lines(strokes, IDENTITY, band, 2.5 if parts_of(store.scene.obstacles) else 7.0),
            Stage.TOP,
        )
        drawing.legend.append(Key("Planned path", band))
        if plan.stopped:
            drawing.dot(end, theme.collision, 8)
            drawing.label("stops here", end, theme.collision)
    among_parts = bool(parts_of(store.scene.obstacles))  # Which all the names would hide.
    chosen = min(store.options[JogOptions].waypoint, len(program) - 1)
    for index, waypoint in enumerate(program):
        drawing.dot(waypoint.pose[:3, 3], theme.text, 4.5)
        if not among_parts or (index == chosen and not store.dragging):
            drawing.label(waypoint.name[:24], waypoint.pose[:3, 3])
