"""The gallery of robots. Only ``dialog`` and ``tiles`` import Qt: the rest runs in the background."""
