"""Playing the planned motion. It is a drag, so it is one undo step and any other drag ends it."""

from dataclasses import replace

import numpy as np

from app.state.moves import with_q
from app.state.programs import shown_plan
from app.state.store import Store

_PLAYING = object()


def can_play(store: Store) -> bool:
    plan = shown_plan(store.options, store.jobs)
    return plan is not None and len(plan.time) > 1


def is_playing(store: Store) -> bool:
    return store.drag is _PLAYING


def heading_for(store: Store) -> int | None:
    """While it plays: the index of the next waypoint."""
    plan = shown_plan(store.options, store.jobs)
    if plan is None or not is_playing(store):
        return None
    return int(plan.heading_for[np.searchsorted(plan.time[:-1], store.options.jog.time)])


def seek(store: Store, time: float) -> None:
    """Put the arm where the motion has it."""
    if plan := shown_plan(store.options, store.jobs):
        options = replace(store.options, jog=replace(store.options.jog, time=time))
        stopped = plan.stopped if time >= plan.time[-1] else None
        store.edit(with_q(store.scene, plan.at(time)), stopped, warning=True, options=options)


def play_or_pause(store: Store) -> None:
    if is_playing(store):
        store.end_drag()
    elif plan := shown_plan(store.options, store.jobs):
        store.begin_drag(_PLAYING)
        seek(store, store.options.jog.time if store.options.jog.time < plan.time[-1] else 0.0)


def advance(store: Store, seconds: float) -> None:
    plan, options = shown_plan(store.options, store.jobs), store.options.jog
    if plan is not None:
        end, time = float(plan.time[-1]), options.time + seconds
        seek(store, 0.0 if options.time >= end else min(time, end))
        if time < end or (options.loop and plan.stopped is None):
            return
    store.end_drag()
