"""A copy of the painted backdrop. In software, copying pixels is far cheaper than shading them."""

from collections.abc import Hashable, Sequence
from dataclasses import fields

import numpy as np
from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QImage
from PySide6.QtOpenGL import QOpenGLFramebufferObject

from app.viewport.drawing import Item


def likeness(items: Sequence[Item]) -> Hashable:
    """Equal for items that paint the same pixels."""
    values = (getattr(item, field.name) for item in items for field in fields(item))
    return tuple(
        v.tobytes() if isinstance(v, np.ndarray) else v.cacheKey() if isinstance(v, QImage) else v
        for v in values
    )


class Backdrop:
    """For the context's default framebuffer, without multisampling."""

    def __init__(self) -> None:
        self._copy: QOpenGLFramebufferObject | None = None
        self._copied: Hashable = None
        self._painted: Hashable = None

    def restore(self, key: Hashable) -> bool:
        """False if the backdrop has to be painted."""
        if self._copy is None or key != self._copied:
            return False
        copy_pixels(self._copy, None, self._copy.size())
        return True

    def painted(self, key: Hashable, size: QSize) -> None:
        """It is copied once it has come twice, so an orbiting camera pays nothing."""
        if key == self._painted:
            if self._copy is None or self._copy.size() != size:
                self._copy = QOpenGLFramebufferObject(size)
            copy_pixels(None, self._copy, size)
            self._copied = key
        self._painted = key


def copy_pixels(
    source: QOpenGLFramebufferObject | None, target: QOpenGLFramebufferObject | None, size: QSize
) -> None:
    """None is the default framebuffer, which is bound afterwards."""
    whole = QRect(0, 0, size.width(), size.height())
    QOpenGLFramebufferObject.blitFramebuffer(target, whole, source, whole)  # type: ignore[arg-type]
    QOpenGLFramebufferObject.bindDefault()
