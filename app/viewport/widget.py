"""The OpenGL widget: draws the state, and hands the mouse to its controls."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QRect, Qt, QTimer
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtOpenGL import QOpenGLFramebufferObject
from PySide6.QtOpenGLWidgets import QOpenGLWidget

from app.state.camera import Camera
from app.state.maps import SECTION
from app.state.probing import hover_section, send_arm
from app.state.store import Store
from app.viewport.compass import compass
from app.viewport.framing import framed_for, is_fixed, lens_for, opening_view, subject_of
from app.viewport.gizmo import distance_to_path, draw_gizmo
from app.viewport.hud import Sprite, sprites_of
from app.viewport.lens import Lens
from app.viewport.picture import drawing_of, smooth_buffer, surface_format
from app.viewport.renderer import Renderer
from app.viewport.target_control import TargetControl
from kinematics.geometry.arrays import Array, norm
from kinematics.workspace.section import Section

STILL_AFTER_MS = 180  # In software, only a still picture is worth multisampling.
EDGE_PX = 12  # An arm that ends a move nearer to the edge than this is framed again.
CLICK_WITHIN_PX = 4
GHOST_WITHIN_PX = 11
ORBIT_DEG_PER_PX = 0.4
ZOOM_PER_NOTCH = 0.87

_Button, _Modifier = Qt.MouseButton, Qt.KeyboardModifier


class Viewport(QOpenGLWidget):
    def __init__(self, store: Store) -> None:
        super().__init__()
        self.setObjectName("viewport")
        self.setAccessibleName("3D view")
        self.setFormat(surface_format())
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(320, 240)
        self._store, self.target = store, TargetControl(store)
        self.camera = Camera()
        self.sprites: list[Sprite] = []
        self._targets: list[tuple[Array, Callable[[], None]]] = []
        self._renderer: Renderer | None = None
        self._buffer: QOpenGLFramebufferObject | None = None
        self._subject: object = None
        self._robot: object = None
        self.fitted = True  # The user has not moved the camera since it was framed.
        self._pressed: Array | None = None
        self._pointer = np.zeros(2)
        self._still = False
        self._settle = QTimer(self, singleShot=True, interval=STILL_AFTER_MS)
        self._settle.timeout.connect(self._draw_still)
        store.subscribe(self._state_changed)
        self._state_changed()

    @property
    def lens(self) -> Lens:
        return lens_for(
            self.camera,
            self._store.scene,
            self.width() / self.magnified,
            self.height() / self.magnified,
        )

    @property
    def magnified(self) -> float:
        """Screen pixels for each of the lens's: text and lines grow for a hall."""
        return max(round(self.window().height() / 600, 1), 1.2) if self._store.presenting else 1.0

    def _pixel(self, event: QMouseEvent | QWheelEvent) -> Array:
        return np.array((event.position() / self.magnified).toTuple())

    def look(self, camera: Camera, fitted: bool = False) -> None:
        self.camera, self.fitted = camera, fitted
        self.redraw()

    def fit(self, camera: Camera | None = None) -> None:
        aspect = self.width() / max(self.height(), 1)
        self.look(framed_for(self._store, camera or self.camera, aspect), fitted=True)

    def redraw(self) -> None:
        self._still = False
        self.update()

    def _state_changed(self) -> None:
        store = self._store
        subject, robot = subject_of(store), store.scene.robot
        if subject != self._subject:
            self.look(
                opening_view(store, self.width() / max(self.height(), 1)),
                not is_fixed(store.options.camera),
            )
        elif (
            self.fitted and not store.dragging and (robot is not self._robot or self._out_of_view())
        ):
            self.fit()
        if subject != self._subject or not store.dragging:
            self._subject, self._robot = subject, robot
        self.redraw()

    def _out_of_view(self) -> bool:
        scene = self._store.scene
        pixels = self.magnified * self.lens.project(
            np.vstack([scene.frames[-min(scene.robot.dof, 6) :, :3, 3], scene.goal[:3, 3]])
        )
        return bool(
            (pixels < EDGE_PX).any()
            or (pixels > (self.width() - EDGE_PX, self.height() - EDGE_PX)).any()
        )

    def _draw_still(self) -> None:
        if self._pressed is None and not (self._store.dragging or self._store.jobs.busy):
            self._still = True
            self.update()
        else:
            self._settle.start()

    def initializeGL(self) -> None:
        self._renderer, self._buffer = Renderer(), None

    def resizeGL(self, width: int, height: int) -> None:
        if self.fitted:
            self.fit()

    def paintGL(self) -> None:
        if self._renderer is None:
            return
        zoom = self.magnified
        ratio = self.devicePixelRatioF() * zoom
        drawing = drawing_of(self._store, self.camera, self.width() / zoom, self.height() / zoom)
        lens, target = drawing.lens, self.target
        draw_gizmo(drawing, target.pose, target.handles(lens), target.lit, target.dragging)
        self.sprites = sprites_of(
            drawing, ratio, compass(lens, drawing.theme, ratio, self._look_from)
        )
        self._targets = drawing.targets
        visible = [sprite for sprite in self.sprites if not sprite.image.isNull()]
        smooth = self._still or not self._renderer.in_software
        size = self.size() * self.devicePixelRatioF()
        if smooth:
            if self._buffer is None or self._buffer.size() != size:
                self._buffer = smooth_buffer(size)
            self._buffer.bind()
        self._renderer.paint(drawing, visible, ratio, QColor(drawing.theme.sky))
        if smooth and self._buffer is not None:
            whole = QRect(0, 0, size.width(), size.height())
            QOpenGLFramebufferObject.blitFramebuffer(None, whole, self._buffer, whole)  # type: ignore[call-overload]
            self._buffer.release()
        else:
            self._settle.start()

    def release(self) -> None:
        """Free what belongs to the context while it still exists."""
        self._settle.stop()
        self.makeCurrent()
        self._renderer = self._buffer = None
        self.doneCurrent()

    def _look_from(self, direction: Array) -> None:
        already = self.camera.axes[2] @ direction > 0.999
        self.look(self.camera.facing(-direction if already else direction))

    def _clickable(self, pixel: Array, sprites_only: bool = False) -> Callable[[], None] | None:
        for sprite in reversed(self.sprites):
            if sprite.click_at and sprite.box.contains(*pixel.tolist()):
                return partial(sprite.click_at, pixel - (sprite.box.x(), sprite.box.y()))
            if sprite.click and sprite.box.contains(*pixel.tolist()):
                return sprite.click
        lens = self.lens
        gaps = [distance_to_path(pixel, lens.project(path)) for path, _ in self._targets]
        near = not sprites_only and gaps and min(gaps) < GHOST_WITHIN_PX
        return self._targets[int(np.argmin(gaps))][1] if near else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pointer = self._pixel(event)
        free = self._clickable(self._pointer, sprites_only=True) is None
        if (
            event.button() == _Button.LeftButton
            and free
            and self.target.press(self._pointer, self.lens)
        ):
            self.redraw()
        elif not self.target.dragging:
            self._pressed = self._pointer

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = self._pixel(event)
        (right, down), self._pointer = (pixel - self._pointer).tolist(), pixel
        modified = bool(event.modifiers() & (_Modifier.ControlModifier | _Modifier.ShiftModifier))
        if self.target.dragging:
            self.target.move(pixel, snap=modified)
        elif self._pressed is None:
            self._hover(pixel)
        elif event.buttons() & _Button.LeftButton and not modified:
            self.look(self.camera.orbited(-right * ORBIT_DEG_PER_PX, down * ORBIT_DEG_PER_PX))
        else:
            step = np.array([-right, down]) * self.lens.metres_per_pixel()
            self.look(self.camera.moved(step @ self.camera.axes[:2]))

    def _hover(self, pixel: Array) -> None:
        on_sprite = self._clickable(pixel, sprites_only=True) is not None
        if self.target.hover(None if on_sprite else pixel, self.lens):
            self.redraw()
        if self._store.options.mode == "workspace":
            busy = self.target.lit or self._clickable(pixel)
            hover_section(self._store, None if busy else self._on_section(pixel))
        shapes = Qt.CursorShape
        clickable = shapes.PointingHandCursor if self._clickable(pixel) else shapes.ArrowCursor
        self.setCursor(shapes.OpenHandCursor if self.target.lit else clickable)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed, pixel = self._pressed, None, self._pixel(event)
        if event.button() != _Button.LeftButton:
            return
        if self.target.release():
            self.redraw()
        elif pressed is not None and norm(pixel - pressed) <= CLICK_WITHIN_PX:
            if click := self._clickable(pixel):
                click()
            elif (
                self._store.options.mode == "workspace"
                and (flat := self._on_section(pixel)) is not None
            ):
                send_arm(self._store, flat)

    def _on_section(self, pixel: Array) -> Array | None:
        section: Section | None = self._store.jobs.result(SECTION)
        if section is None:
            return None
        point = self.lens.on_plane(pixel, section.plane.T[:3, 3], section.plane.T[:3, 2])
        if point is None:
            return None
        flat = section.plane.to_flat(point)
        return flat if ((flat >= section.bounds[0]) & (flat <= section.bounds[1])).all() else None

    def wheelEvent(self, event: QWheelEvent) -> None:
        size = self._store.scene.robot.size
        radius = self.camera.radius * ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120)
        factor = min(max(radius, size / 200), size * 20) / self.camera.radius
        if not self.target.dragging:
            self.look(self.camera.zoomed(factor, self.lens.ray(self._pixel(event))[0]))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = Qt.Key
        turns = {
            keys.Key_Left: (6, 0),
            keys.Key_Right: (-6, 0),
            keys.Key_Up: (0, -6),
            keys.Key_Down: (0, 6),
        }
        zooms = {keys.Key_Plus: ZOOM_PER_NOTCH, keys.Key_Minus: 1 / ZOOM_PER_NOTCH}
        key = keys(event.key()) if event.key() in (*turns, *zooms, keys.Key_Escape) else None
        if key == keys.Key_Escape and self.target.dragging:
            self.target.cancel()
        elif key in turns:
            self.look(self.camera.orbited(*turns[key]))
        elif key in zooms:
            self.look(self.camera.zoomed(zooms[key], np.array(self.camera.centre)))
        else:
            super().keyPressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        hover_section(self._store, None)
        if self.target.hover(None, self.lens):
            self.redraw()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.target.release()
        self._pressed = None
