"""Jog mode: the teach pendant, programs and obstacles."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from app.modes.jog.frame_layers import draw_user_frames
from app.modes.jog.layers import draw_jog_frame, draw_obstacles, draw_program, draw_traces
from app.modes.jog.part_layers import draw_ink, draw_part_names, parts_in_view
from app.modes.jog.ready_commands import ready_commands
from app.modes.jog.state.obstacles import draggable_obstacle
from app.modes.jog.state.options import JOG, JogOptions, JogTab, MotionOptions, Traces
from app.modes.jog.state.own_trajectory import keep_review
from app.modes.jog.state.pendant import with_first_traces
from app.modes.jog.state.playback import (
    can_play,
    is_playing,
    play_from_the_start,
    play_or_pause,
    shown_motion,
    time_slider,
)
from app.modes.jog.state.programs import keep_plan, shown_plan
from app.modes.jog.state.user_frames import Teaching, draggable_frame
from app.state.command import Command, Host
from app.state.named_sliders import NamedSlider, switch
from app.state.records import Ghosts, Mode, Staging, Timeline
from app.state.store import Store
from app.viewport.singularity import draw_lost_direction
from kinematics.collision import has_parts
from kinematics.geometry import Array

if TYPE_CHECKING:
    from PySide6.QtWidgets import QWidget


def _panel(store: Store) -> "QWidget":
    from app.modes.jog.panels.main import JogPanel

    return JogPanel(store)


def _staging(store: Store) -> Staging:
    """The pendant draws its own frame at the tool."""
    among_parts = has_parts(store.scene.obstacles)  # Which a whole gizmo would hide.
    return Staging(
        Ghosts.NONE,
        quiet_gizmo=among_parts,
        tool_gizmo=store.options[JogOptions].tab is not JogTab.PENDANT,
    )


def _in_view(store: Store) -> list[Array]:
    traces = [trace.points for trace in store.options[Traces].traces if store.visit]
    scene = store.scene
    if samples := scene.own_trajectory:
        traces.append(scene.robot.chain.pose(samples.q[:: len(samples.q) // 100 + 1])[:, :3, 3])
    return [*traces, *parts_in_view(store), *(f.pose[None, :3, 3] for f in scene.user_frames)]


def _timeline(store: Store) -> Timeline | None:
    plan = shown_motion(store)
    return Timeline("time", float(plan.time[-1])) if plan else None


def _commands(host: Host) -> Iterator[Command]:
    yield from ready_commands(host)
    yield Command(
        "play-program",
        "&Robot",
        "&Play the program",
        "Play or pause the program",
        partial(play_or_pause, host.store),
        "P",
        partial(is_playing, host.store),
        partial(can_play, host.store),
    )
    yield Command(
        "play-trajectory",
        "&Robot",
        "Play a tra&jectory…",
        "Play a CSV file of joint values",
        partial(_import, host),
    )


def _import(host: Host) -> None:
    from app.modes.jog.panels.importing import ask_to_import

    ask_to_import(host.window, host.store)


def _jobs(store: Store) -> None:
    keep_plan(store)
    keep_review(store)


def _look_ahead(store: Store) -> NamedSlider:
    on = store.options[JogOptions].look_ahead
    return switch("look ahead", on, lambda on: store.set(JogOptions, look_ahead=on))


def _through(store: Store) -> float | None:
    plan = shown_plan(store)
    return float(plan.stopped is None) if plan else None


RECORD = Mode(
    name=JOG,
    title="Jog",
    tip="The teach pendant, programs and obstacles",
    order=10,
    panel=_panel,
    options=(JogOptions, MotionOptions, Teaching, Traces),
    staging=_staging,
    everywhere=(draw_obstacles,),
    layers=(
        draw_program,
        draw_ink,
        draw_part_names,
        draw_user_frames,
        draw_jog_frame,
        draw_traces,
        draw_lost_direction,
    ),
    gizmo=lambda store: draggable_obstacle(store) or draggable_frame(store),
    in_view=_in_view,
    jobs=_jobs,
    plays=play_from_the_start,
    timeline=_timeline,
    marks=with_first_traces,
    commands=_commands,
    sliders={"time": time_slider, "look_ahead": _look_ahead},
    quantities={
        "through": _through,
        "outcome": lambda s: {None: None, 0.0: "stops short", 1.0: "gets through"}[_through(s)],
    },
)
