"""The one table of commands that feeds the menus, the toolbar, the shortcuts and the help."""

import sys
from collections.abc import Iterator
from functools import partial

from PySide6.QtWidgets import QWidget

from app.state.command import Command
from app.state.moves import with_limits, with_q, with_self_collision
from app.state.store import Animation, Store
from app.viewport.widget import Viewport
from app.window.files import Files
from app.window.help import show_about, show_controls
from app.window.pictures import ask_for_picture, ask_to_record
from app.window.robot_choice import show_gallery
from app.window.view_commands import camera_commands, view_commands
from app.window.welcome import welcome
from kinematics.model import UrdfChain

# On macOS, Qt's Ctrl is Command, and Command+H hides the program.
HOME_KEYS = "Ctrl+Shift+H" if sys.platform == "darwin" else "Ctrl+H; Ctrl+Shift+H"


def commands(
    window: QWidget, store: Store, files: Files, viewport: Viewport | None
) -> list[Command]:
    table = [
        Command(
            "open",
            "&File",
            "&Open…",
            "Open a robot, a scene or a lesson",
            files.ask_to_open,
            "Ctrl+O",
        ),
        Command(
            "gallery",
            "&File",
            "Robot &gallery…",
            "Choose a robot by its picture",
            partial(show_gallery, files),
            "Ctrl+Shift+O",
        ),
        Command(
            "open-model",
            "&File",
            "Open a maker's &model…",
            "Open a KUKA, ABB, Franka or Interbotix arm, with its meshes",
            partial(show_gallery, files, "makers"),
        ),
        Command("save", "&File:save", "&Save scene", "Save the scene", files.save, "Ctrl+S"),
        Command(
            "save-as",
            "&File:save",
            "Save scene &as…",
            "Save the scene under another name",
            files.save_as,
            "Ctrl+Shift+S",
        ),
        Command(
            "picture",
            "&File:pictures",
            "&Picture…",
            "Copy or save the view as a picture",
            partial(ask_for_picture, window, store),
            "Ctrl+P",
            enabled=lambda: viewport is not None,
        ),
        Command(
            "record",
            "&File:pictures",
            "Re&cord…",
            "Record the program, the lesson's step or an orbit of the view",
            partial(ask_to_record, window, store),
            "Ctrl+R",
            enabled=lambda: viewport is not None,
        ),
        Command("quit", "&File:end", "&Quit", "Close the window", window.close, "Ctrl+Q"),
        Command(
            "undo",
            "&Edit",
            "&Undo",
            "Undo",
            store.undo,
            "Ctrl+Z",
            enabled=lambda: store.can_undo,
            button="Undo",
        ),
        Command(
            "redo",
            "&Edit",
            "&Redo",
            "Redo",
            store.redo,
            "Ctrl+Shift+Z; Ctrl+Y",
            enabled=lambda: store.can_redo,
            button="Redo",
        ),
        *view_commands(store),
        *(camera_commands(viewport.camera_control) if viewport else ()),
        Command(
            "go-home",
            "&Robot",
            "&Home pose",
            "Go to the home pose",
            lambda: store.edit(with_q(store.scene, store.scene.robot.home)),
            HOME_KEYS,
        ),
        Command(
            "limits",
            "&Robot",
            "Joint &limits",
            "Keep every joint within its limits",
            lambda: store.edit(with_limits(store.scene, not store.scene.limits)),
            checked=lambda: store.scene.limits,
        ),
        Command(
            "self-collision",
            "&Robot",
            "Self-&collision",
            "Stop motions, and mark solutions, in which the arm hits itself",
            lambda: store.edit(with_self_collision(store.scene, not store.scene.self_collision)),
            checked=lambda: store.scene.self_collision,
        ),
        Command(
            "arguments",
            "&Robot",
            "&Arguments and packages…",
            "Change a xacro file's arguments, or say where its packages are",
            files.change_inputs,
            enabled=lambda: isinstance(store.scene.robot.description, UrdfChain),
        ),
        *_presenting(store),
        Command(
            "welcome",
            "&Help",
            "&Ways to begin",
            "Show the welcome again",
            partial(welcome, window),
        ),
        Command(
            "controls",
            "&Help",
            "&Mouse and keys",
            "List the controls",
            lambda: show_controls(window, table),
            "F1",
        ),
        Command(
            "about",
            "&Help",
            "&About",
            "The version, and this robot's sources",
            lambda: show_about(window, store.scene.robot),
        ),
    ]
    for feature in store.catalogue.features:
        for command in feature.commands(files) if feature.commands else ():
            names = [other.name for other in table]
            table.insert(names.index(command.before) if command.before else len(table), command)
    return table


def _presenting(store: Store) -> Iterator[Command]:
    yield Command(
        "present",
        "&Lesson",
        "&Present",
        "Full screen, with large text and no panels",
        lambda: store.present(not store.presenting),
        "F5; F11",
        lambda: store.presenting,
        button="Present",
    )
    yield Command(
        "stop-presenting",
        "&Lesson",
        "&Stop presenting",
        "Stop presenting",
        partial(store.present, False),
        "Esc",
        enabled=lambda: (
            store.presenting and (isinstance(store.drag, Animation) or not store.dragging)
        ),
    )
