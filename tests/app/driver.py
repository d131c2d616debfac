"""Uses the window as a person would: by mouse and keyboard, and by looking at pixels."""

import os
import subprocess
import sys
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QColor, QDragEnterEvent, QDropEvent, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox, QWidget

from tests.effort import usually
from tests.support import ROOT

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def pixels_of(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return (
        np.frombuffer(image.constBits(), np.uint8)
        .reshape(image.height(), image.width(), 4)
        .astype(int)
    )


def count_hue(pixels, colour, within_deg=12):
    """How many pixels are some tint or shade of a colour."""

    def chroma(rgb):
        return rgb[..., :3] @ np.exp(2j * np.pi * np.arange(3) / 3)

    found, wanted = chroma(pixels), chroma(np.array(QColor(colour).getRgb()))
    return int(
        ((np.abs(np.angle(found / wanted, deg=True)) < within_deg) & (np.abs(found) > 35)).sum()
    )


def point(pixel):
    return QPoint(round(float(pixel[0])), round(float(pixel[1])))


class Driver:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.store, self.view = (
            qtbot,
            window,
            window.store,
            window.viewport,
        )
        self.pixels()

    @property
    def scene(self):
        return self.store.scene

    @property
    def status(self):
        return self["status"].text()

    def __getitem__(self, name):
        found = self.window.findChild(QWidget, name)
        assert found is not None, f"no widget is called {name}"
        return found

    def pixels(self):
        self.qtbot.wait(1)
        return pixels_of(self.view.grabFramebuffer())

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.store.jobs.busy, timeout=120_000)

    def command(self, name):
        self.window.findChild(QAction, name).trigger()

    def key(self, key, modifier=NONE):
        QTest.keyClick(self.window.windowHandle(), key, modifier)

    def _at(self, widget, pixel):
        return widget.mapTo(self.window, widget.rect().center() if pixel is None else point(pixel))

    def hover(self, widget, pixel):
        QTest.mouseMove(self.window.windowHandle(), self._at(widget, pixel))

    def press(self, widget, pixel=None, button=LEFT, modifier=NONE):
        self.qtbot.wait(1)
        assert widget.isVisible()
        self.hover(widget, pixel)
        QTest.mousePress(self.window.windowHandle(), button, modifier, self._at(widget, pixel))

    def release(self, widget, pixel=None, button=LEFT):
        QTest.mouseRelease(self.window.windowHandle(), button, NONE, self._at(widget, pixel))

    def click(self, widget, pixel=None):
        widget = self[widget] if isinstance(widget, str) else widget
        pixel = (8, widget.height() / 2) if widget.inherits("QCheckBox") else pixel
        self.press(widget, pixel)
        self.release(widget, pixel)

    def drag(self, widget, start, end, steps=None, button=LEFT):
        """Returns the configuration after each step."""
        self.press(widget, start, button)
        seen = []
        for pixel in np.linspace(start, end, (steps or usually(4, 12)) + 1)[1:]:
            self.hover(widget, pixel)
            seen.append(self.scene.q)
        self.release(widget, end, button)
        return np.array(seen)

    def type(self, name, text):
        self.click(name)
        self[name].selectAll()
        QTest.keyClicks(self[name], text)
        self.key(Qt.Key.Key_Return)

    def choose(self, name, key):
        """With the keyboard."""
        box = self[name]
        steps = box.findData(key) - box.currentIndex()
        assert box.findData(key) >= 0
        for _ in range(abs(steps)):
            QTest.keyClick(box, Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)

    def tab(self, name, title):
        bar = self[name]
        self.qtbot.wait(1)
        index = [bar.tabText(i) for i in range(bar.count())].index(title)
        self.click(bar, bar.tabRect(index).center().toTuple())
        self.qtbot.wait(1)

    def pick_file(self, path):
        (dialog,) = [d for d in self.window.findChildren(QFileDialog) if d.isVisible()]
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.window.activateWindow()
        self.qtbot.waitUntil(lambda: QApplication.activeWindow() is not None)

    def drop(self, path):
        data, action = QMimeData(), Qt.DropAction.CopyAction
        data.setUrls([QUrl.fromLocalFile(path)])
        for kind in (QDragEnterEvent, QDropEvent):
            try:
                event = kind(QPointF(500, 300), action, data, LEFT, NONE)
            except TypeError:  # Qt 6.8 takes only whole pixels, which later ones deprecate.
                event = kind(QPoint(500, 300), action, data, LEFT, NONE)
            QApplication.sendEvent(self.window, event)

    def box(self):
        """The message or question that is showing."""
        self.qtbot.wait(5)
        (box,) = [b for b in self.window.findChildren(QMessageBox) if b.isVisible()]
        return box

    def answer(self, text):
        QTest.mouseClick(
            next(b for b in self.box().buttons() if b.text().replace("&", "") == text), LEFT
        )
        self.qtbot.wait(5)
        self.window.activateWindow()

    def on_screen(self, world):
        return self.view.projection.project(np.asarray(world, float)) * self.view.magnified

    def handles(self):
        return {handle.name: handle for handle in self.view.gizmo.handles(self.view.projection)}

    def grip(self, name):
        """A pixel at which that handle, and no other, is grabbed."""
        path = self.on_screen(self.handles()[name].outline)
        for pixel in np.concatenate(
            [np.linspace(b, a, 8, endpoint=False) for a, b in pairwise(path)]
        )[1:]:
            self.hover(self.view, pixel)
            if self.view.gizmo.lit == name:
                return pixel
        raise AssertionError(f"{name} cannot be grabbed")

    def drag_tool_to(self, world, handle="centre", steps=None):
        start = self.grip(handle)
        step = self.on_screen(world) - self.on_screen(self.scene.goal[:3, 3])
        return self.drag(self.view, start, start + step, steps)


def python(*arguments, **changes):
    environment = {key: value for key, value in {**os.environ, **changes}.items() if value}
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=ROOT,
        env=environment,
        capture_output=True,
        text=True,
        timeout=120,
    )
