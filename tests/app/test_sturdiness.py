import gc
import os
import sys
import weakref
from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QTimer

import kinematics as kin
from app.state import history
from app.window.error_reporting import report_errors
from tests.app.walk import Walk
from tests.effort import usually


def test_a_random_walk_breaks_nothing_and_is_undone(drive, tmp_path):
    user = drive("puma560")
    start, walk = user.scene, Walk(user, int(os.environ.get("WALK_SEED", 1)), tmp_path)
    for _ in range(int(os.environ.get("WALK_STEPS", usually(120, 300)))):
        walk.step()
    user.store.end_visit()
    while user.store.can_undo:
        user.store.undo()
    assert user.scene is start
    user.store.configure(mode="workspace")
    assert user.store.jobs.busy  # The window is closed while it is.


def test_robots_that_are_gone_are_let_go(drive, monkeypatch):
    monkeypatch.setattr(history, "UNDO_STEPS", 2)
    user, seen = drive("planar-2r"), {"scenes": [], "robots": [], "chains": []}
    for name in ("construction", "travel", "velocity", "triangle"):
        user.store.show(name, True)
    for turn in range(usually(24, 84)):  # Twelve turns pair each mode with each robot.
        user.store.configure(mode=("solve", "workspace", "build", "jog")[turn % 4])
        user.window.files.open(("planar-2r", "planar-3r", "cobra600")[turn % 3])
        user.pixels()
        robot = user.scene.robot
        for kind, thing in zip(seen, (user.scene, robot, robot.chain), strict=True):
            seen[kind].append(weakref.ref(thing))
        if turn == 11:
            children = len(user.window.findChildren(QObject))
    gc.collect()
    # Every opening made a robot of its own. The history holds two, and the window one.
    alive = {kind: sum(ref() is not None for ref in refs) for kind, refs in seen.items()}
    assert all(3 <= count <= 6 for count in alive.values()), alive
    assert len(user.window.findChildren(QObject)) < children + 24


def test_an_idle_window_paints_nothing(drive, qapp):
    class Counter(QObject):
        events = 0

        def eventFilter(self, watched, event):
            self.events += event.type() in (QEvent.Type.Paint, QEvent.Type.Timer)
            return False

    user, counter = drive("planar-2r"), Counter()
    user.store.configure(mode="workspace")
    user.settle()
    user.qtbot.wait(1500)
    for watched in (user.window, *user.window.findChildren(QObject)):
        watched.installEventFilter(counter)
    user.qtbot.wait(500)
    assert counter.events == 0
    user.command("dark")
    user.qtbot.waitUntil(lambda: counter.events > 0)


def test_an_unexpected_error_gives_one_message_and_keeps_the_work(drive, monkeypatch):
    user = drive("planar-2r")
    user.store.edit(work := replace(user.scene, obstacles=(kin.Floor(-1),)))
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    report_errors(user.window, user.store)
    for _ in range(3):
        QTimer.singleShot(0, lambda: 1 / 0)
    user.qtbot.wait(50)
    assert "ZeroDivisionError" in user.box().text()
    assert user.scene is work


def test_a_slider_that_goes_in_mid_drag_moves_nothing(drive):
    user = drive("planar-2r")
    user.command("show-travel")
    slider = user["study-slider-1"]
    user.command("show-travel")
    before = user.store.options
    slider.setValue(1)
    assert user.store.options is before
