"""Makes sure that Qt can start, because it aborts the process when it cannot."""

import ctypes
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from app.errors import GraphicsError


def has_display() -> bool:
    return sys.platform != "linux" or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY")
    )


def start_virtual_display() -> None:
    """Start Xvfb for as long as this process lives."""
    if shutil.which("Xvfb") is None:
        raise GraphicsError(
            "There is no display, and no Xvfb to stand in for one. Install it (on Debian or "
            "Ubuntu: sudo apt-get install xvfb libgl1-mesa-dri)."
        )
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1920x1080x24",
        "-nolisten",
        "tcp",
        "-terminate",
    ]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    number = server.stdout.readline().strip() if server.stdout else ""
    if not number:
        raise GraphicsError("There is no display, and Xvfb did not start.")
    os.environ["DISPLAY"] = f":{number}"
    os.environ["QT_QPA_PLATFORM"] = "xcb"
    _connect()  # Never closed, so the server ends exactly when this process does.


def check_display() -> None:
    """On Linux, choose X11 where there is one, and see that Qt will be able to use it."""
    if sys.platform != "linux" or not os.environ.get("QT_QPA_PLATFORM", "xcb").startswith("xcb"):
        return
    if not os.environ.get("DISPLAY"):
        if os.environ.get("WAYLAND_DISPLAY") and "QT_QPA_PLATFORM" not in os.environ:
            return
        raise GraphicsError(
            "There is no display to open a window on. Run this from a desktop, or make a picture "
            "with: elbowroom render ROBOT -o picture.png"
        )
    os.environ["QT_QPA_PLATFORM"] = "xcb"
    spec = importlib.util.find_spec("PySide6")
    plugin = (
        Path(spec.origin).parent / "Qt/plugins/platforms/libqxcb.so"
        if spec and spec.origin
        else None
    )
    try:
        if plugin and plugin.exists():
            ctypes.CDLL(str(plugin))
        connected = _connect()
    except OSError as error:
        raise GraphicsError(
            f"A system library is missing ({error}). In a checkout, python3 run.py names every "
            "package to install."
        ) from error
    if not connected:
        raise GraphicsError(
            f"The display {os.environ['DISPLAY']!r} does not answer. Check DISPLAY."
        )


def _connect() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
