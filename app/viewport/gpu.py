"""Shader programs, and the buffers and textures of whatever is being drawn."""

import ctypes
import struct
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QImage
from PySide6.QtOpenGL import QOpenGLShader, QOpenGLShaderProgram

from app.errors import GraphicsError
from app.resources import RESOURCES
from app.viewport.drawing import Item, Lines, Picture
from app.viewport.gl import GL
from app.viewport.shapes import Mesh, Strokes

KEPT_FOR_FRAMES = 3
_UNIFORMS = ("view", "model", "eye", "colours", "cut", "look", "screen")


class Program:
    def __init__(self, name: str) -> None:
        self._program = QOpenGLShaderProgram()
        kinds = QOpenGLShader.ShaderTypeBit
        for kind, suffix in ((kinds.Vertex, "vert"), (kinds.Fragment, "frag")):
            source = (RESOURCES / "shaders" / f"{name}.{suffix}").read_text(encoding="utf-8")
            self._program.addShaderFromSourceCode(kind, source)
        if not self._program.link():
            raise GraphicsError(f"The driver rejected the {name} shader: {self._program.log()}")
        self.id = self._program.programId()
        self.at = {name: self._program.uniformLocation(name) for name in _UNIFORMS}
        self._values: dict[str, tuple[float, ...]] = {}

    def set(self, name: str, values: tuple[float, ...]) -> None:
        """A vec4 or some vec3s. Software rendering pays for each change, so none is made twice."""
        if self._values.get(name) != values:
            self._values[name] = values
            send = GL.glUniform4fv if len(values) == 4 else GL.glUniform3fv
            send(self.at[name], len(values) // 3, struct.pack(f"{len(values)}f", *values))


@dataclass
class _Held:
    names: list[int]
    frame: int


class Uploads:
    """Geometry and images go to the card once, and are freed when no recent frame has used them."""

    def __init__(self) -> None:
        self._frame = 0
        self._shapes: dict[Mesh | Strokes, _Held] = {}
        self._images: dict[int, _Held] = {}

    def draw(self, shape: Mesh | Strokes) -> None:
        if not len(shape.triangles):
            return
        if shape not in self._shapes:
            self._shapes[shape] = _Held(_upload_shape(shape), 0)
        held = self._shapes[shape]
        held.frame = self._frame
        GL.glBindVertexArray(held.names[0])
        GL.glDrawElements(GL.GL_TRIANGLES, shape.triangles.size, GL.GL_UNSIGNED_INT, None)

    def bind(self, image: QImage) -> None:
        key = image.cacheKey()
        if key not in self._images:
            self._images[key] = _Held([_upload_image(image)], 0)
        self._images[key].frame = self._frame
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._images[key].names[0])

    def keep(self, item: Item) -> None:
        """As if it had been drawn in this frame."""
        if isinstance(item, Picture):
            held = self._images.get(item.image.cacheKey())
        else:
            held = self._shapes.get(item.strokes if isinstance(item, Lines) else item.mesh)
        if held:
            held.frame = self._frame

    def end_frame(self) -> None:
        GL.glBindVertexArray(0)
        self._frame += 1
        oldest = self._frame - KEPT_FOR_FRAMES
        for shape in [shape for shape, held in self._shapes.items() if held.frame < oldest]:
            array, *buffers = self._shapes.pop(shape).names
            GL.glDeleteVertexArrays(1, struct.pack("I", array))
            GL.glDeleteBuffers(2, struct.pack("2I", *buffers))
        for key in [key for key, held in self._images.items() if held.frame < oldest]:
            GL.glDeleteTextures(1, struct.pack("I", *self._images.pop(key).names))


def _new(generate: Callable[[int, object], None]) -> int:
    names = (ctypes.c_uint * 1)()
    generate(1, names)
    return int(names[0])


def _upload_shape(shape: Mesh | Strokes) -> list[int]:
    array, buffers = _new(GL.glGenVertexArrays), [_new(GL.glGenBuffers) for _ in range(2)]
    GL.glBindVertexArray(array)
    targets = (GL.GL_ARRAY_BUFFER, GL.GL_ELEMENT_ARRAY_BUFFER)
    for target, name, data in zip(targets, buffers, (shape.vertices, shape.triangles), strict=True):
        GL.glBindBuffer(target, name)
        GL.glBufferData(target, data.nbytes, data.tobytes(), GL.GL_STATIC_DRAW)
    width = shape.vertices.shape[1]
    for location, size in enumerate((3, 3, width - 6)):
        GL.glEnableVertexAttribArray(location)
        start = ctypes.c_void_p(12 * location)
        GL.glVertexAttribPointer(location, size, GL.GL_FLOAT, False, 4 * width, start)
    return [array, *buffers]


def _upload_image(image: QImage) -> int:
    name = _new(GL.glGenTextures)
    image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
    GL.glBindTexture(GL.GL_TEXTURE_2D, name)
    size, layout = (image.width(), image.height()), (GL.GL_BGRA, GL.GL_UNSIGNED_INT_8_8_8_8_REV)
    pixels = np.frombuffer(image.constBits(), np.uint8).ctypes.data_as(ctypes.c_void_p)
    GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, GL.GL_RGBA8, *size, 0, *layout, pixels)
    for setting, value in (
        (GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR),
        (GL.GL_TEXTURE_MAG_FILTER, GL.GL_LINEAR),
        (GL.GL_TEXTURE_WRAP_S, GL.GL_CLAMP_TO_EDGE),
        (GL.GL_TEXTURE_WRAP_T, GL.GL_CLAMP_TO_EDGE),
    ):
        GL.glTexParameteri(GL.GL_TEXTURE_2D, setting, value)
    return name
