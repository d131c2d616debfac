"""The View menu: modes, overlays, looks and the camera."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from app.state.store import Store
from app.viewport.layers import is_drawn_in
from app.viewport.tripod import Tripod
from app.window.command import Command
from app.window.modes import MODES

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


def _overlay(
    store: Store, menu: str, name: str, text: str, tip: str, keys: str = "", button: str = ""
) -> Command:
    def shown() -> bool:
        return name in store.options.overlays

    return Command(
        f"show-{name}",
        menu,
        text,
        tip,
        lambda: store.show(name, not shown()),
        keys,
        shown,
        lambda: is_drawn_in(name, store.options.mode),
        button,
    )


def view_commands(store: Store) -> Iterator[Command]:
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
    for row in _OVERLAYS:
        yield _overlay(store, "&View:overlays", *row)
    for study in _STUDIES:
        yield _overlay(store, "&View/T&eaching overlays", *study)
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
        button="Along tool",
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


def camera_commands(tripod: Tripod) -> Iterator[Command]:
    menu = "&View/&Camera"
    yield Command("fit", menu, "F&it", "Fit the robot in the view", tripod.fit, "V", button="Fit")
    for name, text, keys in _VIEWS:
        look = partial(lambda name: tripod.fit(tripod.camera.standard(name)), name)
        yield Command(f"view-{name}", menu, text, f"{text.replace('&', '')} view", look, keys)
    yield Command(
        "orthographic",
        menu,
        "&Orthographic",
        "Switch between perspective and orthographic",
        lambda: tripod.look(replace(tripod.camera, orthographic=not tripod.camera.orthographic)),
        "5",
        lambda: tripod.camera.orthographic,
    )
