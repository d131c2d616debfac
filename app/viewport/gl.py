"""PyOpenGL, set up to match Qt."""

import os
import sys
from importlib import import_module
from types import SimpleNamespace
from typing import Any

import OpenGL

# With Qt on X11 under Wayland, PyOpenGL would otherwise look for an EGL context.
if os.environ.get("QT_QPA_PLATFORM", "").startswith("xcb"):
    os.environ.setdefault("PYOPENGL_PLATFORM", "glx")
if "OpenGL._configflags" not in sys.modules:  # Or the host program has set PyOpenGL up already.
    OpenGL.ERROR_CHECKING = False  # The renderer checks once a frame instead of once a call.
    OpenGL.ERROR_LOGGING = False

# The bare functions: PyOpenGL's friendlier layer is slow to import, and costs more than each call.
_VERSIONS = ("1_0", "1_1", "1_2", "1_5", "2_0", "3_0", "3_2")
GL: Any = SimpleNamespace(
    **{
        name: value
        for version in _VERSIONS
        for name, value in vars(import_module(f"OpenGL.raw.GL.VERSION.GL_{version}")).items()
        if name.startswith(("gl", "GL_"))
    }
)
