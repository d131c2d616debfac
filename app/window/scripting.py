"""What a script or a notebook does with a window."""

from dataclasses import replace

from numpy.typing import ArrayLike
from PySide6.QtCore import QThread
from PySide6.QtWidgets import QApplication

from app.state.moves import with_exact_q
from app.state.store import Store
from kinematics.motion import samples_of


def show_configuration(store: Store, q: ArrayLike) -> None:
    q = store.scene.robot.one_configuration(q)
    beyond = [f"q{i}" for i, inside in enumerate(store.scene.arm.inside(q), 1) if not inside]
    notice = f"Beyond the limits: {', '.join(beyond)}." if beyond else None
    store.end_drag()
    store.edit(with_exact_q(store.scene, q), notice, warning=True)
    _let_it_draw()


def play(store: Store, q: ArrayLike, time: ArrayLike | None) -> None:
    samples = samples_of(store.own_scene.robot, q, time, "Your trajectory")
    store.end_visit()
    store.edit(replace(store.scene, trajectory=samples))
    for mode in store.catalogue.modes.values():
        if mode.plays:
            mode.plays(store)


def _let_it_draw() -> None:
    """A plain script runs no event loop between its calls."""
    if QThread.currentThread().loopLevel() == 0:
        QApplication.processEvents()
