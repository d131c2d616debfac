"""A seeded random walk over what a user can do: ``python -m tests.app.walk STEPS [SEED]``."""

import faulthandler
import os
import random
import re
import sys
from itertools import product

import numpy as np
from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QProgressBar,
    QTabBar,
    QWidget,
)

import kinematics as kin
from app.features import catalogue
from app.modes.lessons.player import go_to
from app.modes.lessons.state.files import open_lesson
from app.state.changes import Topic
from app.state.scene_file import save_scene
from tests.app.driver import LEFT, NONE, point

HANG_S = 120
TYPED = ("0", "1", "-1", "0,5", "90", "180", "1e6", "pi/2", "x", "", "0.001", "P", "R")
KEYS = (
    "Q",
    "A",
    "W",
    "S",
    "E",
    "Y",
    "P",
    "Escape",
    "Left",
    "Plus",
    "PageDown",
    "PageUp",
    "Backspace",
    "Delete",
)


class Walk:
    def __init__(self, user, seed, folder):
        self.user, self.window, self.store = user, user.window, user.store
        self.random, self.folder = random.Random(seed), folder
        self.moves = [self.command] * 4 + [self.control] * 9 + [self.drag] * 4
        self.moves += [
            self.robot,
            self.lesson,
            self.key,
            self.resize,
            self.reopen,
            self.mode,
            self.mode,
            self.wait,
            self.sheet,
            self.script,
        ]

    def step(self):
        faulthandler.dump_traceback_later(HANG_S, exit=True, file=sys.__stderr__)
        self.random.choice(self.moves)()
        QApplication.processEvents()
        self.answer()
        scene = self.store.scene
        assert np.isfinite(scene.q).all() and np.isfinite(scene.goal).all()
        assert np.isfinite(self.user.view.projection.matrix).all()
        for widget in self.visible((QLabel, QLineEdit)):
            assert not re.search(r"\bnan\b", widget.text(), re.I), (
                widget.objectName(),
                widget.text(),
            )
        self.check_that_nothing_is_stale()
        faulthandler.cancel_dump_traceback_later()

    def check_that_nothing_is_stale(self):
        """A view that was not told of a change would show something else when it is told of all."""
        self.store.publish()
        before = self.shown()
        self.store.publish(*Topic)
        for interest, listener in self.store._listeners:
            if not interest.touched_by(frozenset(Topic)):
                listener()
        after = self.shown()
        stale = [(row, before.get(key)) for key, row in after.items() if before.get(key) != row]
        assert not stale, stale

    def shown(self):
        readers = (
            "text",
            "isChecked",
            "isEnabled",
            "value",
            "currentText",
            "accessibleName",
            "toolTip",
        )
        things = [w for w in self.window.findChildren(QWidget) if w.isVisible()]
        rows = {
            thing: [
                thing.objectName(),
                *(getattr(thing, r)() for r in readers if hasattr(thing, r)),
            ]
            for thing in (*things, *self.window.actions())
            if not isinstance(thing, QProgressBar)
        }
        for view in self.visible(QAbstractItemView):
            model = view.model()
            cells = product(range(model.rowCount(QModelIndex())), range(7))
            rows[view] += [view.currentIndex().row(), *(model.index(*at).data() for at in cells)]
        return {**rows, self.window: self.window.windowTitle()}

    def visible(self, kinds):
        return [
            w
            for w in self.window.findChildren(QWidget)
            if isinstance(w, kinds) and w.isVisible() and w.isEnabled()
        ]

    def answer(self):
        while dialogs := self.visible(QDialog):
            dialog = dialogs[-1]
            if isinstance(dialog, QMessageBox):
                self.random.choice(dialog.buttons()).click()
            elif (
                isinstance(dialog, QFileDialog)
                and dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave
            ):
                name = f"{self.random.getrandbits(48)}.{dialog.defaultSuffix()}"
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(self.folder / name))
                dialog.accept()
            else:
                self.wait()
                dialog.close()
            self.user.qtbot.wait(1)
        if popup := QApplication.activePopupWidget():
            popup.close()
        if not self.window.isActiveWindow():
            self.window.activateWindow()

    def wait(self):
        self.user.qtbot.wait(self.random.choice((1, 1, 20, 20, 200)))

    def command(self):
        actions = [a for a in self.window.findChildren(QAction) if a.objectName() and a.isEnabled()]
        action = self.random.choice(
            [a for a in actions if not a.objectName().startswith(("quit", "qt_", "_q"))]
        )
        (
            self.window.findChild(QAction, "stop-presenting") if self.store.presenting else action
        ).trigger()

    def mode(self):
        self.store.configure(
            mode=self.random.choice(("jog", "solve", "workspace", "build", "formulas"))
        )

    def script(self):
        """Shows or plays joint values, some of them beyond the limits."""
        robot = self.store.own_scene.robot
        steps = [
            [self.random.gauss(0, 0.5) for _ in robot.joints]
            for _ in range(self.random.choice((1, 5)))
        ]
        q = robot.home + np.cumsum(steps, axis=0)
        self.window.play(q, self.random.choice((None, 0.1 * np.arange(len(q)))))
        if self.random.random() < 0.5:
            self.window.show_configuration(q[-1])

    def sheet(self):
        """Points and clicks in Formulas mode, on whatever it has so far."""
        if self.store.options.mode != "formulas":
            return
        self.user["formula-parts"].setCurrentIndex(self.random.randrange(4))
        for widget in (self.user["formula-sheet"], self.user["formula-tree"]):
            if not widget.visibleRegion().isEmpty():
                seen = widget.visibleRegion().boundingRect()
                at = np.multiply(seen.size().toTuple(), [self.random.random() for _ in "xy"]) * 0.98
                at += seen.topLeft().toTuple()
                self.random.choice((self.user.hover, self.user.click))(widget, at)

    def robot(self):
        self.window.files.open(self.random.choice(kin.bundled_robots()))

    def lesson(self):
        lesson = open_lesson(str(self.random.randint(1, 20)), catalogue())
        go_to(self.store, lesson, self.random.randrange(len(lesson.steps)))

    def key(self):
        self.user.key(getattr(Qt.Key, f"Key_{self.random.choice(KEYS)}"))

    def resize(self):
        usual = self.random.randint(700, 1100), self.random.randint(400, 650)
        self.window.resize(*((1700, 960) if self.random.random() < 0.1 else usual))

    def reopen(self):
        save_scene(self.store.scene, self.store.with_view(), path := self.folder / "walk.scene")
        self.window.files.open(str(path))

    def control(self):
        kinds = (QAbstractButton, QAbstractSpinBox, QComboBox, QTabBar, QAbstractItemView)
        kind = self.random.choice(kinds)
        if not (
            found := [
                w
                for w in self.visible(kind)
                if w.objectName() and not w.objectName().startswith("qt_")
            ]
        ):
            return
        widget, pick = self.random.choice(found), self.random.randrange
        if kind is QAbstractButton:
            QTest.mouseClick(widget, LEFT)
        elif kind in (QComboBox, QTabBar):
            widget.setCurrentIndex(pick(max(widget.count(), 1)))
        elif kind is QAbstractSpinBox:
            self.enter(widget)
        else:
            QTest.mouseClick(
                widget.viewport(),
                LEFT,
                NONE,
                point((pick(widget.width()), pick(min(widget.height(), 150)))),
            )
            QTest.keyClick(widget, Qt.Key.Key_F2)
            if editor := widget.findChild(QLineEdit):
                self.enter(editor)

    def enter(self, field):
        field.selectAll()
        QTest.keyClicks(field, self.random.choice(TYPED))
        QTest.keyClick(field, Qt.Key.Key_Return)

    def drag(self):
        """With, now and then, something else in the middle of it."""
        view, handle = self.user.view, self.window.windowHandle()
        flat = [
            w
            for w in self.visible(QWidget)
            if type(w).__name__.endswith("View") and not w.inherits("QAbstractItemView")
        ]
        widget = self.random.choice(
            self.random.choice(
                [[view], [view], self.visible(QAbstractSlider) or [view], flat or [view]]
            )
        )
        at = np.array([self.random.random(), self.random.random()]) * widget.size().toTuple()
        if widget is view and self.random.random() < 0.7:
            at = self.user.on_screen(self.store.scene.goal[:3, 3]).clip(
                5, np.subtract(view.size().toTuple(), 5)
            )
        at = np.array(widget.mapTo(self.window, point(at)).toTuple(), float)
        QTest.mousePress(
            handle, LEFT, NONE, point(at.clip(1, np.subtract(self.window.size().toTuple(), 2)))
        )
        for _ in range(3):
            at = (at + [self.random.gauss(0, 60) for _ in "xy"]).clip(
                1, np.subtract(self.window.size().toTuple(), 2)
            )
            QTest.mouseMove(handle, point(at))
            if self.random.random() < 0.12:
                self.random.choice((self.robot, self.mode, self.store.undo, self.lesson))()
        QTest.mouseRelease(handle, LEFT, NONE, point(at))


if __name__ == "__main__":
    import pytest

    os.environ.update(zip(("WALK_STEPS", "WALK_SEED"), sys.argv[1:], strict=False))
    sys.exit(pytest.main(["tests/app/test_sturdiness.py", "-k", "walk", "-q", "--tb=short"]))
