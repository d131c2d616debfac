"""Errors about the machine, not about the user's input."""


class GraphicsError(RuntimeError):
    """There is no display, or no usable OpenGL. The message gives the remedy."""
