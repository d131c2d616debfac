"""The OpenGL widget that draws the state through a camera."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtOpenGL import QOpenGLFramebufferObject
from PySide6.QtOpenGLWidgets import QOpenGLWidget

from app.errors import GraphicsError
from app.look.keys import Key, Mark
from app.look.style import magnification
from app.state.changes import Topic, all_but
from app.state.store import Store
from app.viewport.backdrop import Backdrop, copy_pixels
from app.viewport.camera_control import CameraControl
from app.viewport.compass import compass
from app.viewport.compose import drawing_of
from app.viewport.context import smooth_buffer, surface_format
from app.viewport.drawing import Knob, Pickable, Target
from app.viewport.framing import projection_for
from app.viewport.gizmo_control import GizmoControl
from app.viewport.hud import Sprite, sprites_of
from app.viewport.projection import Projection
from app.viewport.renderer import Renderer

STILL_AFTER_MS = 180  # In software, only a still picture is worth multisampling.


class Canvas(QOpenGLWidget):
    failed = Signal(str)  # With the remedy.

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.setFormat(surface_format())
        self.setMinimumSize(320, 240)
        self._store, self.gizmo = store, GizmoControl(store)
        self.sprites: list[Sprite] = []
        self.targets: list[Target] = []
        self.pickable: Pickable | None = None
        self.knob: Knob | None = None
        self._renderer: Renderer | None = None
        self._buffer: QOpenGLFramebufferObject | None = None
        self._backdrop = Backdrop()
        self._still = self._legend_folded = False
        self._settle = QTimer(self, singleShot=True, interval=STILL_AFTER_MS)
        self._settle.timeout.connect(self._draw_still)
        self.camera_control = CameraControl(store, self._room, self.redraw)
        store.subscribe(self.redraw, all_but(Topic.NOTICE, Topic.DOCUMENT))

    @property
    def magnified(self) -> float:
        """Screen pixels for each of the projection's."""
        return magnification(self.window().size(), self._store.presenting)

    def _room(self) -> tuple[float, float]:
        zoom = self.magnified
        return self.width() / zoom, max(self.height(), 1) / zoom

    @property
    def projection(self) -> Projection:
        return projection_for(self.camera_control.camera, self._store.scene, *self._room())

    def redraw(self) -> None:
        self._still = False
        self.update()

    def _fold_legend(self) -> None:
        self._legend_folded = not self._legend_folded
        self.redraw()

    def rehearse(self) -> None:
        """Prepare the textures and meshes of what is new in the state, without a frame."""
        drawing_of(self._store, self.camera_control.camera, *self._room())

    def _draw_still(self) -> None:
        held = QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton
        if held or self._store.dragging or self._store.jobs.busy:
            self._settle.start()
        else:
            self._still = True
            self.update()

    def initializeGL(self) -> None:
        self._renderer, self._buffer, self._backdrop = None, None, Backdrop()
        try:
            self._renderer = Renderer()
        except GraphicsError as error:
            self.failed.emit(str(error))

    def resizeGL(self, width: int, height: int) -> None:
        self.camera_control.resized()

    def paintGL(self) -> None:
        if self._renderer is None:
            return
        ratio = self.devicePixelRatioF() * self.magnified
        drawing = drawing_of(self._store, self.camera_control.camera, *self._room())
        projection, gizmo, sky = drawing.projection, self.gizmo, QColor(drawing.theme.sky)
        gizmo.draw(drawing)
        corner = compass(projection, drawing.theme, ratio, self.camera_control.look_from)
        if self._legend_folded and drawing.legend:
            drawing.legend = [Key("Legend…", mark=Mark.TITLE)]
        self.sprites = sprites_of(drawing, ratio, corner, self._fold_legend)
        self.targets, self.pickable, self.knob = drawing.targets, drawing.pickable, drawing.knob
        visible = [sprite for sprite in self.sprites if not sprite.image.isNull()]
        if self._renderer.in_software and not self._still:
            self._renderer.paint(drawing, visible, ratio, sky, self._backdrop)
            self._settle.start()
            return
        size = self.size() * self.devicePixelRatioF()
        if self._buffer is None or self._buffer.size() != size:
            self._buffer = smooth_buffer(size)
        self._buffer.bind()
        self._renderer.paint(drawing, visible, ratio, sky)
        copy_pixels(self._buffer, None, size)

    def release(self) -> None:
        """Free what belongs to the context while it still exists."""
        self._settle.stop()
        self.makeCurrent()
        self._renderer, self._buffer, self._backdrop = None, None, Backdrop()
        self.doneCurrent()
