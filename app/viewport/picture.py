"""Composes the state into a drawing, and renders one off the screen."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace

from PySide6.QtCore import QSize
from PySide6.QtGui import QImage, QOffscreenSurface, QOpenGLContext, QSurfaceFormat
from PySide6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLFramebufferObjectFormat

from app.errors import GraphicsError
from app.look.painting import faded
from app.look.theme import Theme, theme_of
from app.state.camera import Camera
from app.state.store import Store
from app.viewport.backdrop import copy_pixels
from app.viewport.drawing import Drawing
from app.viewport.framing import lens_for
from app.viewport.gl import GL
from app.viewport.hud import sprites_of
from app.viewport.layers import draw_layers
from app.viewport.renderer import Renderer

OPENGL = (3, 3)
SAMPLES = 4
WAIT_NS = 2_000_000  # For the driver, before the caller gets a turn.
GROUNDS = {"white": "White", "transparent": "Transparent", "theme": "As on the screen"}
REMEDY = (
    "Elbowroom draws with OpenGL 3.3, which is not available here. Update the graphics driver, or "
    "use software rendering: on Linux install Mesa (libgl1-mesa-dri) and set "
    "LIBGL_ALWAYS_SOFTWARE=1; on Windows install Mesa's opengl32.dll. "
    "QT_QPA_PLATFORM=offscreen has no OpenGL: unset it, and use xvfb-run where there is no display."
)


def surface_format() -> QSurfaceFormat:
    wanted = QSurfaceFormat()
    wanted.setVersion(*OPENGL)
    wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    wanted.setDepthBufferSize(24)
    wanted.setStencilBufferSize(8)
    return wanted


def new_context() -> QOpenGLContext:
    context = QOpenGLContext()
    context.setFormat(surface_format())
    found = context.format() if context.create() else None
    if (
        found is None
        or context.isOpenGLES()
        or (found.majorVersion(), found.minorVersion()) < OPENGL
    ):
        raise GraphicsError(REMEDY)
    return context


def smooth_buffer(size: QSize, samples: int = SAMPLES) -> QOpenGLFramebufferObject:
    layout = QOpenGLFramebufferObjectFormat()
    layout.setAttachment(QOpenGLFramebufferObject.Attachment.CombinedDepthStencil)
    layout.setSamples(samples)
    return QOpenGLFramebufferObject(size, layout)


def drawing_of(
    store: Store, camera: Camera, width: float, height: float, theme: Theme | None = None
) -> Drawing:
    theme = theme or theme_of(store.options.theme, store.presenting)
    drawing = Drawing(lens_for(camera, store.scene, width, height), theme)
    draw_layers(drawing, store)
    return drawing


@dataclass(frozen=True)
class _Tools:
    renderer: Renderer
    smooth: QOpenGLFramebufferObject
    plain: QOpenGLFramebufferObject


class Studio:
    """Takes pictures of one size. Text and lines scale with it, so that they read on a slide."""

    def __init__(self, size: QSize, samples: int = SAMPLES) -> None:
        self._size, self._context, self._surface = size, new_context(), QOffscreenSurface()
        self._surface.setFormat(self._context.format())
        self._surface.create()
        if not self._context.makeCurrent(self._surface):
            raise GraphicsError(REMEDY)
        self._tools: _Tools | None = _Tools(
            Renderer(), smooth_buffer(size, samples), QOpenGLFramebufferObject(size)
        )

    def _current(self) -> _Tools:
        if not (
            self._tools and self._context.makeCurrent(self._surface) and self._tools.smooth.bind()
        ):
            width, height = self._size.width(), self._size.height()
            raise GraphicsError(f"The graphics card cannot draw {width}x{height} pixels.")
        return self._tools

    def shoot(
        self, store: Store, camera: Camera, ground: str = "theme"
    ) -> Generator[None, None, QImage]:
        """Yields for as long as the driver is at work, and then returns the picture."""
        tools, width, height = self._current(), self._size.width(), self._size.height()
        ratio = min(width / 800, height / 640)
        theme = replace(theme_of("light"), sky="#FFFFFF") if ground == "white" else None
        drawing = drawing_of(store, camera, width / ratio, height / ratio, theme)
        sky = faded(drawing.theme.sky, ground != "transparent")
        tools.renderer.paint(drawing, sprites_of(drawing, ratio, []), ratio, sky)
        yield from self._finished()
        copy_pixels(tools.smooth, tools.plain, self._size)
        yield from self._finished()
        return tools.plain.toImage()

    def _finished(self) -> Iterator[None]:
        fence = GL.glFenceSync(GL.GL_SYNC_GPU_COMMANDS_COMPLETE, 0)
        while (
            GL.glClientWaitSync(fence, GL.GL_SYNC_FLUSH_COMMANDS_BIT, WAIT_NS)
            == GL.GL_TIMEOUT_EXPIRED
        ):
            yield
            self._current()
        GL.glDeleteSync(fence)

    def close(self) -> None:
        self._context.makeCurrent(self._surface)
        self._tools = None
        self._context.doneCurrent()


def render_picture(store: Store, camera: Camera, size: QSize, ground: str = "theme") -> QImage:
    with closing(Studio(size)) as studio:
        steps = studio.shoot(store, camera, ground)
        while True:
            try:
                next(steps)
            except StopIteration as end:
                image: QImage = end.value
                return image
