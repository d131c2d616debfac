"""Composes the state into a drawing, and renders one off the screen."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QImage, QOffscreenSurface, QOpenGLContext, QSurfaceFormat
from PySide6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLFramebufferObjectFormat

from app.errors import GraphicsError
from app.look.theme import THEMES
from app.state.camera import Camera
from app.state.store import Store
from app.viewport.drawing import Drawing
from app.viewport.framing import lens_for
from app.viewport.hud import sprites_of
from app.viewport.layers import draw_layers
from app.viewport.renderer import Renderer

OPENGL = (3, 3)
SAMPLES = 4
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


def drawing_of(store: Store, camera: Camera, width: float, height: float) -> Drawing:
    drawing = Drawing(lens_for(camera, store.scene, width, height), THEMES[store.options.theme])
    draw_layers(drawing, store)
    return drawing


def render_picture(store: Store, camera: Camera, size: QSize) -> QImage:
    """Text and lines scale with the picture, so that it reads on a slide."""
    context, surface = new_context(), QOffscreenSurface()
    surface.setFormat(context.format())
    surface.create()
    if not context.makeCurrent(surface):
        raise GraphicsError(REMEDY)
    try:
        ratio = min(size.width() / 800, size.height() / 640)
        drawing = drawing_of(store, camera, size.width() / ratio, size.height() / ratio)
        buffer = smooth_buffer(size)
        if not buffer.bind():
            raise GraphicsError(
                f"The graphics card cannot draw {size.width()}x{size.height()} pixels."
            )
        Renderer().paint(drawing, sprites_of(drawing, ratio, []), ratio, QColor(drawing.theme.sky))
        image = buffer.toImage()
        del buffer
        return image
    finally:
        context.doneCurrent()
