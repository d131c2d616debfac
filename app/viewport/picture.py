"""Composes the state into a drawing, and renders one off the screen."""

from contextlib import closing
from dataclasses import replace

from PySide6.QtCore import QSize
from PySide6.QtGui import QImage, QOffscreenSurface, QOpenGLContext, QSurfaceFormat
from PySide6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLFramebufferObjectFormat

from app.errors import GraphicsError
from app.look.painting import faded
from app.look.theme import Theme, theme_of
from app.state.camera import Camera
from app.state.store import Store
from app.viewport.drawing import Drawing
from app.viewport.framing import lens_for
from app.viewport.hud import sprites_of
from app.viewport.layers import draw_layers
from app.viewport.renderer import Renderer

OPENGL = (3, 3)
SAMPLES = 4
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


def smooth_buffer(size: QSize) -> QOpenGLFramebufferObject:
    layout = QOpenGLFramebufferObjectFormat()
    layout.setAttachment(QOpenGLFramebufferObject.Attachment.CombinedDepthStencil)
    layout.setSamples(SAMPLES)
    return QOpenGLFramebufferObject(size, layout)


def drawing_of(
    store: Store, camera: Camera, width: float, height: float, theme: Theme | None = None
) -> Drawing:
    theme = theme or theme_of(store.options.theme, store.presenting)
    drawing = Drawing(lens_for(camera, store.scene, width, height), theme)
    draw_layers(drawing, store)
    return drawing


class Studio:
    """Takes pictures of one size. Text and lines scale with it, so that they read on a slide."""

    def __init__(self, size: QSize) -> None:
        self._size, self._context, self._surface = size, new_context(), QOffscreenSurface()
        self._surface.setFormat(self._context.format())
        self._surface.create()
        if not self._context.makeCurrent(self._surface):
            raise GraphicsError(REMEDY)
        self._tools = [(Renderer(), smooth_buffer(size))]

    def picture(self, store: Store, camera: Camera, ground: str = "theme") -> QImage:
        (renderer, buffer), (width, height) = (
            self._tools[0],
            (self._size.width(), self._size.height()),
        )
        if not (self._context.makeCurrent(self._surface) and buffer.bind()):
            raise GraphicsError(f"The graphics card cannot draw {width}x{height} pixels.")
        ratio = min(width / 800, height / 640)
        theme = replace(theme_of("light"), sky="#FFFFFF") if ground == "white" else None
        drawing = drawing_of(store, camera, width / ratio, height / ratio, theme)
        sky = faded(drawing.theme.sky, ground != "transparent")
        renderer.paint(drawing, sprites_of(drawing, ratio, []), ratio, sky)
        return buffer.toImage()

    def close(self) -> None:
        self._context.makeCurrent(self._surface)
        self._tools.clear()
        self._context.doneCurrent()


def render_picture(store: Store, camera: Camera, size: QSize, ground: str = "theme") -> QImage:
    with closing(Studio(size)) as studio:
        return studio.picture(store, camera, ground)
