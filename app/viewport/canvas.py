"""The OpenGL widget that draws the state through a camera."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtOpenGL import QOpenGLFramebufferObject
from PySide6.QtOpenGLWidgets import QOpenGLWidget

from app.look.keys import Key
from app.look.style import zoom_for
from app.state.store import Store
from app.viewport.backdrop import Backdrop, copy_pixels
from app.viewport.compass import compass
from app.viewport.drawing import Target
from app.viewport.framing import lens_for
from app.viewport.gizmo import draw_gizmo
from app.viewport.hud import Sprite, sprites_of
from app.viewport.lens import Lens
from app.viewport.picture import drawing_of, smooth_buffer, surface_format
from app.viewport.renderer import Renderer
from app.viewport.target_control import TargetControl
from app.viewport.tripod import Tripod

STILL_AFTER_MS = 180  # In software, only a still picture is worth multisampling.


class Canvas(QOpenGLWidget):
    def __init__(self, store: Store) -> None:
        super().__init__()
        self.setFormat(surface_format())
        self.setMinimumSize(320, 240)
        self._store, self.target = store, TargetControl(store)
        self.sprites: list[Sprite] = []
        self.targets: list[Target] = []
        self._renderer: Renderer | None = None
        self._buffer: QOpenGLFramebufferObject | None = None
        self._backdrop = Backdrop()
        self._still = self._legend_folded = False
        self._settle = QTimer(self, singleShot=True, interval=STILL_AFTER_MS)
        self._settle.timeout.connect(self._draw_still)
        self.tripod = Tripod(store, self._room, self.redraw)

    @property
    def magnified(self) -> float:
        """Screen pixels for each of the lens's: text and lines grow with the window, and for a hall."""
        size = self.window().size()
        return max(round(size.height() / 600, 1), 1.2) if self._store.presenting else zoom_for(size)

    def _room(self) -> tuple[float, float]:
        zoom = self.magnified
        return self.width() / zoom, max(self.height(), 1) / zoom

    @property
    def lens(self) -> Lens:
        return lens_for(self.tripod.camera, self._store.scene, *self._room())

    def redraw(self) -> None:
        self._still = False
        self.update()

    def _fold_legend(self) -> None:
        self._legend_folded = not self._legend_folded
        self.redraw()

    def rehearse(self) -> None:
        """Prepare the textures and meshes of what is new in the state, without a frame."""
        drawing_of(self._store, self.tripod.camera, *self._room())

    def _draw_still(self) -> None:
        held = QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton
        if held or self._store.dragging or self._store.jobs.busy:
            self._settle.start()
        else:
            self._still = True
            self.update()

    def initializeGL(self) -> None:
        self._renderer, self._buffer, self._backdrop = Renderer(), None, Backdrop()

    def resizeGL(self, width: int, height: int) -> None:
        self.tripod.resized()

    def paintGL(self) -> None:
        if self._renderer is None:
            return
        ratio = self.devicePixelRatioF() * self.magnified
        drawing = drawing_of(self._store, self.tripod.camera, *self._room())
        lens, target, sky = drawing.lens, self.target, QColor(drawing.theme.sky)
        draw_gizmo(drawing, target.pose, target.handles(lens), target.lit, target.dragging)
        corner = compass(lens, drawing.theme, ratio, self.tripod.look_from)
        if self._legend_folded and drawing.legend:
            drawing.legend = [Key("Legend…", mark="title")]
        self.sprites = sprites_of(drawing, ratio, corner, self._fold_legend)
        self.targets = drawing.targets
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
