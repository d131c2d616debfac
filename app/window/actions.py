"""The one table of commands that feeds the menus, the toolbar, the shortcuts and the help."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtWidgets import QWidget

from app.lessons.player import turn_page
from app.state.moves import with_limits, with_q
from app.state.store import Store
from app.viewport.widget import Viewport
from app.window.files import Files
from app.window.help import show_about, show_controls
from app.window.modes import MODES
from app.window.slides import ask_for_picture, ask_to_record
from app.window.teaching import capture_step, welcome
from kinematics.model.descriptions import UrdfChain


@dataclass(frozen=True)
class Command:
    name: str
    menu: str  # With "/" before a submenu, and ":" before a group between separators.
    text: str
    tip: str
    run: Callable[[], object]
    keys: str = ""
    checked: Callable[[], bool] | None = None
    enabled: Callable[[], bool] | None = None
    button: str = ""  # Its text on the toolbar, if it is there.


_OVERLAYS = (
    ("ghosts", "&Ghosts", "Show the other solutions", "Ctrl+G", "Ghosts"),
    ("frames", "Link &frames", "Show each link's frame", "Ctrl+L", "Frames"),
    ("axes", "Joint &axes", "Show each joint's axis and positive sense", "Ctrl+J", "Axes"),
    ("velocity", "&Velocity ellipsoid", "Show how fast the tool point can move each way", "", ""),
    ("force", "F&orce ellipsoid", "Show how hard the tool point can push each way", "", ""),
    ("meshes", "&Shapes from the file", "Draw a URDF with its own shapes", "", ""),
    ("gizmo", "Gi&zmo", "Show the handles that drag the tool", "Ctrl+K", ""),
)
_STUDIES = (
    ("moves", "Turns and &runs", "A planar arm as elementary moves of one frame"),
    ("lines", "Two &lines", "Two axes and their common normal"),
    ("construction", "&DH construction", "Axes, normals, points, frames and parameters"),
    ("travel", "Travelling &frame", "One frame that makes each DH move in turn"),
    ("exponentials", "&Exponentials", "The screw axes, applied one at a time"),
    ("chasles", "One &screw motion", "From the zero pose to the present one"),
    ("triangle", "Elbow &triangle", "The triangle of the law of cosines"),
    ("wrist", "&Wrist centre", "Where the last three axes meet"),
    ("basins", "Newton's &basins", "Which solution each start leads to"),
    ("probe", "Measuring &probe", "The distance from a touched point"),
    ("five-bar", "F&ive-bar", "A parallel robot beside a planar arm"),
)
_VIEWS = (
    ("3d", "&3D", "0"),
    ("front", "&Front", "1"),
    ("side", "&Side", "3"),
    ("top", "&Top", "7"),
)


def commands(
    window: QWidget, store: Store, files: Files, viewport: Viewport | None
) -> list[Command]:
    table = [
        Command("new", "&File", "&New robot", "Start a robot of your own", files.new, "Ctrl+N"),
        Command(
            "open",
            "&File",
            "&Open…",
            "Open a robot, a scene or a lesson",
            files.ask_to_open,
            "Ctrl+O",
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
            "export-robot",
            "&File:save",
            "&Export robot…",
            "Save the robot as TOML, URDF or CSV",
            files.export_robot,
        ),
        Command(
            "picture",
            "&File:slides",
            "&Picture…",
            "Copy or save the view as a picture",
            partial(ask_for_picture, window, store),
            "Ctrl+P",
            enabled=lambda: viewport is not None,
        ),
        Command(
            "record",
            "&File:slides",
            "Re&cord…",
            "Record the program, the lesson's step or a turn of the view",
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
        *_view_commands(store),
        *(_camera_commands(viewport) if viewport else ()),
        Command(
            "go-home",
            "&Robot",
            "&Home pose",
            "Go to the home pose",
            lambda: store.edit(with_q(store.scene, store.scene.robot.home)),
            "Ctrl+H",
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
            "find-meshes",
            "&Robot",
            "Find &meshes…",
            "Say where a URDF's mesh files are",
            files.ask_for_meshes,
            enabled=lambda: isinstance(store.scene.robot.description, UrdfChain),
        ),
        *_lesson_commands(window, store, files),
        Command(
            "welcome",
            "&Help",
            "&Ways to begin",
            "Show the welcome again",
            partial(welcome, window, store, files),
        ),
        Command(
            "controls",
            "&Help",
            "&Mouse and keys",
            "List the controls",
            lambda: show_controls(window, [(c.keys, c.tip) for c in table if c.keys]),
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
    return table


def _lesson_commands(window: QWidget, store: Store, files: Files) -> Iterator[Command]:
    def in_lesson() -> bool:
        return store.lesson is not None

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
        enabled=lambda: store.presenting and not store.dragging,
    )
    for name, text, tip, by, keys in (
        ("next", "&Next step", "The lesson's next step", 1, "PgDown"),
        ("back", "Step &back", "The step before", -1, "PgUp"),
        ("reset", "&Reset the step", "Begin the step again", 0, "Backspace"),
    ):
        yield Command(
            f"lesson-{name}",
            "&Lesson:steps",
            text,
            tip,
            partial(turn_page, store, by),
            keys,
            enabled=in_lesson,
        )
    yield Command(
        "lesson-leave",
        "&Lesson:steps",
        "&Leave the lesson",
        "Return to your own work",
        store.leave_lesson,
        enabled=in_lesson,
    )
    yield Command(
        "capture",
        "&Lesson:own",
        "&Capture a step…",
        "Add this scene to a lesson of your own",
        partial(capture_step, window, store, files),
    )


def _view_commands(store: Store) -> Iterator[Command]:
    def option(
        name: str, menu: str, text: str, tip: str, keys: str, field: str, on: object, off: object
    ) -> Command:
        def chosen() -> bool:
            return bool(getattr(store.options, field) == on)

        return Command(
            name,
            menu,
            text,
            tip,
            lambda: store.configure(**{field: off if chosen() else on}),
            keys,
            chosen,
        )

    for number, (key, mode) in enumerate(MODES.items(), 1):
        command = option(
            f"mode-{key}", "&View:modes", mode.title, mode.tip, f"Ctrl+{number}", "mode", key, key
        )
        yield replace(command, button=mode.title)
    studies = [(*row, "", "") for row in _STUDIES]
    for name, text, tip, keys, button in (*_OVERLAYS, *studies):
        menu = "&View/T&eaching overlays" if (name, text, tip) in _STUDIES else "&View:overlays"
        shown = partial(lambda name: name in store.options.overlays, name)
        toggle = partial(lambda name, shown: store.show(name, not shown()), name, shown)
        yield Command(f"show-{name}", menu, text, tip, toggle, keys, shown, button=button)
    tip = "Align the gizmo with the tool instead of the world"
    yield replace(
        option(
            "gizmo-on-tool",
            "&View:overlays",
            "Gizmo along the &tool",
            tip,
            "Ctrl+T",
            "gizmo_on_tool",
            True,
            False,
        ),
        button="Tool gizmo",
    )
    yield option(
        "dark",
        "&View:look",
        "&Dark theme",
        "Switch between the light and dark themes",
        "Ctrl+D",
        "theme",
        "dark",
        "light",
    )
    yield option(
        "millimetres",
        "&View:look",
        "&Millimetres",
        "Show lengths in millimetres",
        "",
        "length_unit",
        "mm",
        "m",
    )


def _camera_commands(viewport: Viewport) -> Iterator[Command]:
    menu = "&View/&Camera"
    yield Command("fit", menu, "F&it", "Fit the robot in the view", viewport.fit, "V", button="Fit")
    for name, text, keys in _VIEWS:
        look = partial(lambda name: viewport.fit(viewport.camera.standard(name)), name)
        yield Command(f"view-{name}", menu, text, f"{text.replace('&', '')} view", look, keys)
    yield Command(
        "orthographic",
        menu,
        "&Orthographic",
        "Switch between perspective and orthographic",
        lambda: viewport.look(
            replace(viewport.camera, orthographic=not viewport.camera.orthographic)
        ),
        "5",
        lambda: viewport.camera.orthographic,
    )
