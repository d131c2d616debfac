"""The 3D view, with the mouse and the keys."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QWheelEvent

from app.state.store import Store
from app.viewport.canvas import Canvas
from app.viewport.projection import distance_to_path
from kinematics.geometry import Array, norm

CLICK_WITHIN_PX = 4
GHOST_WITHIN_PX = 11
KNOB_WITHIN_PX = 13
ORBIT_DEG_PER_PX = 0.4
ZOOM_PER_NOTCH = 0.87

_Button, _Modifier, _Key = Qt.MouseButton, Qt.KeyboardModifier, Qt.Key
_TURNS_DEG: dict[int, tuple[int, int]] = {
    _Key.Key_Left: (6, 0),
    _Key.Key_Right: (-6, 0),
    _Key.Key_Up: (0, -6),
    _Key.Key_Down: (0, 6),
}
_ZOOMS: dict[int, float] = {_Key.Key_Plus: ZOOM_PER_NOTCH, _Key.Key_Minus: 1 / ZOOM_PER_NOTCH}


class Viewport(Canvas):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.setObjectName("viewport")
        self.setAccessibleName("3D view")
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._pressed: Array | None = None
        self._pointer = np.zeros(2)
        self._knob_from: Array | None = None  # Where it was, while it is dragged.

    def _pixel(self, event: QMouseEvent | QWheelEvent) -> Array:
        return np.array((event.position() / self.magnified).toTuple())

    def _clickable(self, pixel: Array, sprites_only: bool = False) -> Callable[[], None] | None:
        for sprite in reversed(self.sprites):
            if sprite.click_at and sprite.box.contains(*pixel.tolist()):
                return partial(sprite.click_at, pixel - (sprite.box.x(), sprite.box.y()))
            if sprite.click and sprite.box.contains(*pixel.tolist()):
                return sprite.click
        projection = self.projection
        distances = [
            float(distance_to_path(pixel, projection.project(path))) for path, _ in self.targets
        ]
        near = not sprites_only and distances and min(distances) < GHOST_WITHIN_PX
        return self.targets[int(np.argmin(distances))][1] if near else None

    def _on_knob(self, pixel: Array) -> bool:
        knob = self.knob
        return bool(knob and norm(self.projection.project(knob.point) - pixel) < KNOB_WITHIN_PX)

    def _move_knob(self, pixel: Array, start: Array) -> None:
        point = self.projection.on_plane(pixel, start, self.camera_control.camera.axes[2])
        if self.knob and point is not None:
            self.knob.moved(point)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pointer = self._pixel(event)
        free = self._clickable(self._pointer, sprites_only=True) is None
        if event.button() == _Button.LeftButton and self.knob and self._on_knob(self._pointer):
            self._knob_from = self.knob.point
        elif (
            event.button() == _Button.LeftButton
            and free
            and self.gizmo.press(self._pointer, self.projection)
        ):
            self.redraw()
        elif not self.gizmo.dragging:
            self._pressed = self._pointer

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel, camera = self._pixel(event), self.camera_control.camera
        (right, down), self._pointer = (pixel - self._pointer).tolist(), pixel
        modified = bool(event.modifiers() & (_Modifier.ControlModifier | _Modifier.ShiftModifier))
        if self._knob_from is not None:
            self._move_knob(pixel, self._knob_from)
        elif self.gizmo.dragging:
            self.gizmo.move(pixel, snap=modified)
        elif self._pressed is None:
            self._hover(pixel)
        elif event.buttons() & _Button.LeftButton and not modified:
            self.camera_control.look(
                camera.orbited(-right * ORBIT_DEG_PER_PX, down * ORBIT_DEG_PER_PX)
            )
        else:
            step = np.array([-right, down]) * self.projection.metres_per_pixel()
            self.camera_control.look(camera.moved(step @ camera.axes[:2]))

    def _hover(self, pixel: Array) -> None:
        on_knob = self._on_knob(pixel)
        on_sprite = on_knob or self._clickable(pixel, sprites_only=True) is not None
        if self.gizmo.hover(None if on_sprite else pixel, self.projection):
            self.redraw()
        if self.pickable:
            busy = self.gizmo.lit or self._clickable(pixel)
            self.pickable.hover(None if busy else self.pickable.under(pixel, self.projection))
        shapes = Qt.CursorShape
        clickable = shapes.PointingHandCursor if self._clickable(pixel) else shapes.ArrowCursor
        self.setCursor(shapes.OpenHandCursor if self.gizmo.lit or on_knob else clickable)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed, pixel = self._pressed, None, self._pixel(event)
        if event.button() != _Button.LeftButton:
            return
        self._knob_from = None
        if self.gizmo.release():
            self.redraw()
        elif pressed is not None and norm(pixel - pressed) <= CLICK_WITHIN_PX:
            if click := self._clickable(pixel):
                click()
            elif (
                self.pickable and (flat := self.pickable.under(pixel, self.projection)) is not None
            ):
                self.pickable.click(flat)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not self.gizmo.dragging:
            under, _ = self.projection.ray(self._pixel(event))
            self.camera_control.zoom(ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120), under)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, camera = event.key(), self.camera_control.camera
        if key == _Key.Key_Escape and self.gizmo.dragging:
            self.gizmo.cancel()
        elif key == _Key.Key_Escape and self.knob and self._knob_from is not None:
            self.knob.moved(self._knob_from)
            self._knob_from = None
        elif key in _TURNS_DEG:
            self.camera_control.look(camera.orbited(*_TURNS_DEG[key]))
        elif key in _ZOOMS:
            self.camera_control.zoom(_ZOOMS[key], np.array(camera.centre))
        else:
            super().keyPressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        if self.pickable:
            self.pickable.hover(None)
        if self.gizmo.hover(None, self.projection):
            self.redraw()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.gizmo.release()
        self._pressed = self._knob_from = None
