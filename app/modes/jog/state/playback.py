"""Playing the planned motion. It is a drag, so it is one undo step and any other drag ends it."""

from functools import partial

import numpy as np

from app.modes.jog.state.gripper import as_played
from app.modes.jog.state.options import JOG, JogOptions, JogTab
from app.modes.jog.state.own_trajectory import findings_of, motion_of
from app.modes.jog.state.programs import shown_plan
from app.state.moves import with_exact_q
from app.state.named_sliders import NamedSlider
from app.state.store import Animation, Store
from app.state.units import SECONDS
from kinematics import Trajectory

LONGEST_TICK_S = 0.2  # A script may keep the window waiting; its trajectory is not skipped.


def shown_motion(store: Store) -> Trajectory | None:
    """The user's own trajectory if there is one, or else the program's plan."""
    samples = store.scene.own_trajectory
    return motion_of(store.scene.robot, samples) if samples else shown_plan(store)


def can_play(store: Store) -> bool:
    plan = shown_motion(store)
    return plan is not None and len(plan.time) > 1


def is_playing(store: Store) -> bool:
    return store.drag is _PLAYING


def heading_for(store: Store) -> int | None:
    """While it plays: the index of the next waypoint."""
    plan = shown_motion(store)
    if plan is None or not is_playing(store) or store.scene.own_trajectory:
        return None
    return int(plan.heading_for[np.searchsorted(plan.time[:-1], store.options[JogOptions].time)])


def seek(store: Store, time: float) -> None:
    """Put the arm where the motion has it."""
    if plan := shown_motion(store):
        options = store.options.with_values(JogOptions, time=time)
        stopped = plan.stopped if time >= plan.time[-1] else None
        faults = [f.words for f in findings_of(store) if f.start <= time <= f.end]
        notice = stopped or " ".join(faults[:2])
        scene = as_played(with_exact_q(store.scene, plan.at(time)), plan, time)
        store.edit(scene, notice, warning=True, options=options)


def play_or_pause(store: Store) -> None:
    if is_playing(store):
        store.end_drag()
    elif plan := shown_motion(store):
        store.begin_drag(_PLAYING)
        seek(
            store,
            store.options[JogOptions].time
            if store.options[JogOptions].time < plan.time[-1]
            else 0.0,
        )


def play_from_the_start(store: Store) -> None:
    store.end_drag()
    store.set(JogOptions, tab=JogTab.PROGRAM, time=0.0)
    store.configure(mode=JOG)
    play_or_pause(store)


def advance(store: Store, seconds: float) -> None:
    plan, options = shown_motion(store), store.options[JogOptions]
    if plan is not None:
        seconds = min(seconds, LONGEST_TICK_S) if store.scene.own_trajectory else seconds
        end, time = float(plan.time[-1]), options.time + seconds
        seek(store, 0.0 if options.time >= end else min(time, end))
        if time < end or (options.loop and plan.stopped is None):
            return
    store.end_drag()


_PLAYING = Animation(advance)


def time_slider(store: Store) -> NamedSlider:
    plan = shown_motion(store)

    return NamedSlider(
        "time",
        (0, max(float(plan.time[-1]), 0.01) if plan else 1),
        SECONDS,
        store.options[JogOptions].time,
        partial(seek, store),
    )
