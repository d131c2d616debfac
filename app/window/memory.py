"""What is kept between runs: preferences, layout, recent files, and work that was never saved."""

import json
import os
import uuid
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, QLockFile, QStandardPaths, QTimer

from app.look.theme import THEMES
from app.state.changes import SCENE, Topic, only
from app.state.options import Options
from app.state.scene_file import SUFFIX, open_file, save_scene
from app.state.units import LENGTHS
from app.widgets.dialogs import Answers, ask, show_message
from kinematics import KinematicsError
from kinematics.formats import write_file
from kinematics.model import RosInputs

if TYPE_CHECKING:
    from app.window.main_window import MainWindow

RESCUE_AFTER_MS = 1500
_PREFERENCES = {"theme": (*THEMES,), "length_unit": (*LENGTHS,)}


def home_folder() -> Path:
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    return Path(os.environ.get("ELBOWROOM_HOME") or usual)


def read_settings() -> dict[str, Any]:
    """Whatever is damaged is as good as absent."""
    try:
        settings = json.loads((home_folder() / "settings.json").read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return settings if isinstance(settings, dict) else {}


def with_preferences(options: Options, settings: dict[str, Any]) -> Options:
    return replace(
        options,
        **{key: settings[key] for key, known in _PREFERENCES.items() if settings.get(key) in known},
    )


def _recent_inputs(settings: dict[str, Any]) -> dict[str, RosInputs]:
    def texts(pairs: Any) -> tuple[tuple[str, str], ...]:
        return tuple((name, text) for name, text in pairs.items() if isinstance(text, str))

    try:
        return {
            path: RosInputs("", texts(kept["arguments"]), texts(kept["packages"]))
            for path, kept in settings["recent_inputs"].items()
        }
    except (AttributeError, KeyError, TypeError):
        return {}


class Memory:
    def __init__(self, window: "MainWindow", settings: dict[str, Any]) -> None:
        self._window, self._store, self._folder = window, window.store, home_folder()
        recent = settings.get("recent")
        window.files.recent += (
            [p for p in recent if isinstance(p, str) and p not in window.files.recent]
            if isinstance(recent, list)
            else []
        )
        window.files.recent_inputs = _recent_inputs(settings) | window.files.recent_inputs
        for key, restore in (
            ("geometry", window.restoreGeometry),
            ("panels", window.splitter.restoreState),
        ):
            if isinstance(settings.get(key), str):
                restore(QByteArray.fromHex(settings[key].encode(errors="replace")))
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
        # The lock tells a later start whether this program is still running.
        self._rescue = self._folder / f"unsaved-{uuid.uuid4().hex}{SUFFIX}"
        self._lock = _lock_of(self._rescue)
        self._lock.tryLock(0)
        self._kept: object = None
        self._warned = False
        self._timer = QTimer(window, singleShot=True, interval=RESCUE_AFTER_MS)
        self._timer.timeout.connect(self._keep)
        self._store.subscribe(self._state_changed, only(*SCENE, Topic.DOCUMENT))
        window.closed.connect(self._closed)

    def _state_changed(self) -> None:
        unsaved = self._store.own_scene if self._store.own_scene.unsaved else None
        if unsaved is not self._kept and not self._timer.isActive():
            self._timer.start()

    def _keep(self) -> None:
        scene = self._store.own_scene
        self._kept = scene if scene.unsaved else None
        try:
            if scene.unsaved:
                # A long trajectory would stall the window, and its file or script still has it.
                save_scene(replace(scene, trajectory=None), self._store.own_options, self._rescue)
            else:
                self._rescue.unlink(missing_ok=True)
        except (KinematicsError, OSError) as error:
            if not self._warned:
                self._warned = True
                self._store.tell(f"No rescue copy can be kept, so save often. {error}")

    def offer_rescue(self) -> bool:
        """Ask about the newest work that a killed program left; false if there is none."""
        left: list[Path] = []
        with suppress(OSError):
            left = sorted(
                self._folder.glob(f"unsaved-*{SUFFIX}"), key=lambda path: -path.stat().st_mtime
            )
        for path in left:
            if (lock := _lock_of(path)).tryLock(0):
                lock.unlock()
                answers: Answers = {
                    "Restore": partial(self._restore, path),
                    "Discard": partial(_remove, path),
                    "Ask next time": lambda: None,
                }
                ask(
                    self._window,
                    "Unsaved work",
                    "Elbowroom ended last time without saving. Restore that work?",
                    answers,
                )
                return True
        return False

    def _restore(self, path: Path) -> None:
        try:
            opened = open_file(path, self._store.options)
        except KinematicsError as error:
            show_message(self._window, "The work cannot be restored", str(error))
            return
        opened.scene.opened.path, opened.scene.opened.saved = "", None
        self._window.files.show(opened)
        self._keep()
        if self._rescue.exists():
            _remove(path)

    def _closed(self) -> None:
        window = self._window
        self._timer.stop()
        settings = {key: getattr(self._store.options, key) for key in _PREFERENCES} | {
            "format": 1,
            "recent": window.files.recent,
            "recent_inputs": {
                path: {"arguments": dict(inputs.arguments), "packages": dict(inputs.packages)}
                for path, inputs in window.files.recent_inputs.items()
                if path in window.files.recent
            },
        }
        for key, state in (
            ("geometry", window.saveGeometry()),
            ("panels", window.splitter.saveState()),
        ):
            settings[key] = bytes(state.toHex().data()).decode()
        with suppress(KinematicsError):  # Nothing of the user's is lost with the settings.
            write_file(self._folder / "settings.json", json.dumps(settings, indent=1).encode())
        _remove(self._rescue)
        self._lock.unlock()


def _lock_of(path: Path) -> QLockFile:
    lock = QLockFile(f"{path}.lock")
    lock.setStaleLockTime(0)  # Stale only when its process is gone, however old it is.
    return lock


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
