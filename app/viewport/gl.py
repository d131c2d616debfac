"""PyOpenGL, set up to match Qt."""

import os

import OpenGL

# With Qt on X11 under Wayland, PyOpenGL would otherwise look for an EGL context.
if os.environ.get("QT_QPA_PLATFORM", "").startswith("xcb"):
    os.environ.setdefault("PYOPENGL_PLATFORM", "glx")
OpenGL.ERROR_CHECKING = False  # The renderer checks once a frame instead of once a call.
OpenGL.ERROR_LOGGING = False

from OpenGL import GL  # noqa: E402

__all__ = ["GL"]
