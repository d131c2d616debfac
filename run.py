#!/usr/bin/env python3
"""Set Elbowroom up and run it, with nothing but Python 3.11 or newer.

python3 run.py              open the window; with no display, render it to elbowroom.png
python3 run.py test [ARGS]  lint, types, import rules and tests; ARGS run pytest alone
                            --thorough takes every arm, sample and drawing path
python3 run.py bench [ARGS] the benchmarks, beside their peers
python3 run.py audit [ARGS] the maps, against brute force
python3 run.py ARGS         the same as: elbowroom ARGS
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("ELBOWROOM_VENV") or ROOT / ".venv").resolve()
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

LINT_IMPORTS = "from importlinter.cli import lint_imports_command as run; run()"
LOW_PRIORITY = 10  # That of the window's background process, for which tests wait.

MANAGERS = {
    "apt-get": ["apt-get", "install", "-y", "--no-install-recommends"],
    "dnf": ["dnf", "install", "-y"],
    "pacman": ["pacman", "-S", "--needed", "--noconfirm"],
}
# What Qt needs from a Linux system, and its package for each of those managers.
NEEDS = {
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libOpenGL.so.0": ("libopengl0", "libglvnd-opengl", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-glx.so.0": ("libxcb-glx0", "libxcb", "libxcb"),
    "fonts": ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu"),
}
NEEDS_ON_WAYLAND = {
    "libwayland-client.so.0": ("libwayland-client0", "libwayland-client", "wayland"),
    "libwayland-cursor.so.0": ("libwayland-cursor0", "libwayland-cursor", "wayland"),
    "libwayland-egl.so.1": ("libwayland-egl1", "libwayland-egl", "wayland"),
}
NEEDS_WITHOUT_A_DISPLAY = {
    "Xvfb": ("xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb"),
    "libGLX_mesa.so.0": ("libglx-mesa0 libgl1-mesa-dri", "mesa-libGL mesa-dri-drivers", "mesa"),
}
OTHER_SYSTEMS = {  # For the tests of Wayland, and of other keyboards.
    "weston": ("weston", "weston", "weston"),
    "libEGL_mesa.so.0": ("libegl-mesa0", "mesa-libEGL", "mesa"),
    "setxkbmap": ("x11-xkb-utils", "setxkbmap", "xorg-setxkbmap"),
    "xdotool": ("xdotool", "xdotool", "xdotool"),
}


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY")
    return sys.platform != "linux" or any(os.environ.get(name) for name in names)


def is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def is_present(need: str) -> bool:
    if need == "fonts":
        folders = (Path("/usr/share/fonts"), Path.home() / ".local/share/fonts")
        return any(True for folder in folders for _ in folder.rglob("*.[ot]t[fc]"))
    if ".so" not in need:
        return shutil.which(need) is not None
    try:
        ctypes.CDLL(need)
    except OSError:
        return False
    return True


def provide(missing: dict[str, tuple[str, str, str]]) -> None:
    """Install system packages as root; otherwise stop, and print the command that would."""
    if not missing:
        return
    print(f"This system lacks: {', '.join(missing)}", flush=True)
    for column, (manager, start) in enumerate(MANAGERS.items()):
        if shutil.which(manager):
            packages = sorted({name for row in missing.values() for name in row[column].split()})
            commands = [["apt-get", "update"]] * (manager == "apt-get") + [start + packages]
            if not is_root():
                line = " && ".join("sudo " + " ".join(command) for command in commands)
                sys.exit(f"Install them, and run this again:\n\n    {line}\n")
            os.environ["DEBIAN_FRONTEND"] = "noninteractive"
            for command in commands[:-1]:  # One stale source need not stop the rest.
                subprocess.call(command)
            must(commands[-1], "Installing the system packages")
            return
    sys.exit("Install them with this system's package manager, and run this again.")


def must(command: list[str], what: str) -> None:
    if subprocess.call(command, cwd=ROOT):
        sys.exit(f"{what} failed. The command was: {' '.join(command)}")


def prepare(extras: list[str], graphics: bool, bytecode: bool = True) -> None:
    missing: dict[str, tuple[str, str, str]] = {}
    if sys.platform == "linux":
        needs = {**NEEDS, **({} if has_display() else NEEDS_WITHOUT_A_DISPLAY)} if graphics else {}
        if graphics and os.environ.get("WAYLAND_DISPLAY") and not os.environ.get("DISPLAY"):
            needs |= NEEDS_ON_WAYLAND
        if "test" in extras and is_root():  # Or those few tests are skipped, and say so.
            needs |= NEEDS_ON_WAYLAND | OTHER_SYSTEMS
        missing = {need: names for need, names in needs.items() if not is_present(need)}
        if not PYTHON.exists() and not _can_make_environments():
            missing["venv"] = (f"python3.{sys.version_info[1]}-venv", "python3-pip", "python-pip")
    if missing and is_root() and "venv" not in missing:  # Then neither needs the other.
        with ThreadPoolExecutor() as pool:
            installing = pool.submit(install, extras, bytecode)
            provide(missing)
            installing.result()
    else:
        provide(missing)
        install(extras, bytecode)


def install(extras: list[str], bytecode: bool) -> None:
    """Without ``bytecode``, each module is compiled when it is first imported; most never are."""
    version = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [ENVIRONMENT / f"installed-{name}" for name in ("base", *extras)]
    if PYTHON.exists() and all(s.exists() and s.read_text() == version for s in stamps):
        return
    print(f"Installing into {ENVIRONMENT}", flush=True)
    must([sys.executable, "-m", "venv", str(ENVIRONMENT)], "Making the environment")
    project = f".[{','.join(extras)}]" if extras else "."
    flags = ["--quiet", "--compile" if bytecode else "--no-compile", "--editable"]
    must([str(PYTHON), "-m", "pip", "install", *flags, project], "Installing")
    for stamp in stamps:
        stamp.write_text(version)


def _can_make_environments() -> bool:
    probe = [sys.executable, "-m", "ensurepip", "--version"]
    return subprocess.run(probe, capture_output=True, check=False).returncode == 0


def test(arguments: list[str]) -> int:
    prepare(["test", "models"], graphics=True, bytecode=False)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if arguments not in ([], ["--thorough"]):
        return subprocess.call([str(PYTHON), "-m", "pytest", *arguments], cwd=ROOT)
    # Each worker needs a display of its own, or their windows would take each other's focus.
    # The slow tests lie together, so a worker that runs out takes from the other.
    workers = ["-n", "2", "--dist", "worksteal"] if shutil.which("Xvfb") else []
    checks = {
        "lint": ["-m", "ruff", "check", "."],
        "format": ["-m", "ruff", "format", "--check", "."],
        "imports": ["-c", LINT_IMPORTS, "--no-cache"],
        "tests": ["-m", "pytest", *workers, *arguments],
    }
    statuses = {}
    with subprocess.Popen(  # It is slow, so it runs while the tests wait.
        [str(PYTHON), "-m", "mypy"], cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as types:
        if sys.platform != "win32":
            os.setpriority(os.PRIO_PROCESS, types.pid, max(os.nice(0), LOW_PRIORITY))
        for name, command in checks.items():
            print(f"== {name}", flush=True)
            statuses[name] = subprocess.call([str(PYTHON), *command], cwd=ROOT)
        print("== types", flush=True)
        sys.stdout.buffer.write(types.communicate()[0])
        statuses["types"] = types.returncode
    if failed := [name for name, status in statuses.items() if status]:
        print(f"Failed: {', '.join(failed)}")
    return 1 if failed else 0


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit(f"Elbowroom needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    command, rest = "".join(arguments[:1]), arguments[1:]
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    if command == "test":
        return test(rest)
    if command == "bench":
        prepare(["test", "bench"], graphics=True)
        return subprocess.call([str(PYTHON), "-m", "tests.benchmarks", *rest], cwd=ROOT)
    if command == "audit":
        prepare([], graphics=False)  # From the caller's folder, since an argument can be a file.
        variables = {**os.environ, "PYTHONPATH": str(ROOT)}
        return subprocess.call([str(PYTHON), "-P", "-m", "tests.audit", *rest], env=variables)
    text_only = command in (
        "list",
        "info",
        "fk",
        "ik",
        "workspace",
        "convert",
        "lessons",
        "--version",
    )
    prepare(["models"], graphics=not text_only)
    if not (text_only or command == "render" or has_display()):
        print("There is no display, so the window is drawn on a virtual screen.", flush=True)
        picture = str(Path("elbowroom.png").resolve())
        arguments = ["render", *arguments, "--view", "window", "-o", picture]
    launch = "import sys; from app.cli import main; sys.exit(main())"
    return subprocess.call([str(PYTHON), "-P", "-c", launch, *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
