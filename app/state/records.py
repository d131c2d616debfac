"""The record of a mode or an overlay: all that the rest of the program knows about it.

The window, the menus, scene files and lessons read these records, and name no feature themselves.
Importing a record must not import Qt, because the command line and the background process read
them too: a function that needs Qt imports it when it is called.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from PySide6.QtCore import QSize
    from PySide6.QtGui import QImage
    from PySide6.QtWidgets import QWidget

    from app.look.ground import Ground
    from app.state.camera import Camera
    from app.state.command import Command, Host
    from app.state.gizmo_axes import Draggable
    from app.state.named_sliders import NamedSlider
    from app.state.options import OptionGroup, Options
    from app.state.store import Store
    from app.state.visit import Visit
    from app.viewport.drawing import Drawing
    from kinematics.geometry import Array

# Called for every frame, so it cannot go stale. Cache what is costly on the value it comes from.
Layer: TypeAlias = "Callable[[Drawing, Store], None]"
Quantity: TypeAlias = "Callable[[Store], Any]"  # A number, an array, words, or None.
# A name that ends in "#" is numbered by joint, and its function also takes the joint's index.
Sliders: TypeAlias = "Mapping[str, Callable[..., NamedSlider | None]]"


@dataclass(frozen=True, kw_only=True, eq=False)
class Feature:
    """What modes and overlays have in common. One is active while it is chosen, or switched on."""

    name: str  # In files, and in the names of its widgets.
    title: str  # An "&" comes before its letter in the menu.
    tip: str
    order: int = 1000  # In menus, and of drawing.
    options: tuple[type[OptionGroup], ...] = ()
    layers: tuple[Layer, ...] = ()  # Drawn while it is active.
    # Called after every change, active or not, to start and drop its background work.
    jobs: Callable[[Store], None] | None = None
    commands: Callable[[Host], Iterable[Command]] | None = None
    sliders: Sliders = field(default_factory=dict)  # That a lesson can offer.
    quantities: Mapping[str, Quantity] = field(default_factory=dict)  # That it can print or check.
    gizmo: Callable[[Store], Draggable | None] | None = (
        None  # While active; the mode's comes first.
    )
    in_view: Callable[[Store], Iterable[Array]] | None = None  # Points that the camera must hold.
    notice: Callable[[Store], str] | None = None  # While active: added to the status line.


class Ghosts(Enum):
    NONE = auto()
    USABLE = auto()  # Those within the limits and clear of obstacles.
    ALL = auto()  # With a legend.


@dataclass(frozen=True)
class Staging:
    """What a mode asks of the parts of the 3D view that every mode shares."""

    ghosts: Ghosts = Ghosts.USABLE
    tool_gizmo: bool = True
    workspace: bool = False  # A section is drawn, and the camera holds all that the arm can reach.
    floor_numbers: bool = True
    tall_legend: bool = False
    subject: Hashable = None  # When it changes, the camera starts afresh.
    only_ghosts: frozenset[int] | None = None  # The numbers of those to show, if not all.
    quiet_gizmo: bool = False  # Only its centre shows, until the pointer comes near.
    faded_arm: bool = False
    close_up: bool = False  # The camera holds the arm and its ghosts, with little room to spare.
    focused: bool = False  # And closer still: only what the features have ``in_view``.


@dataclass(frozen=True)
class Timeline:
    """A motion that can be recorded: the slider that scrubs it, and how long it takes."""

    slider: str
    seconds: float


@dataclass(frozen=True)
class MainView:
    """What a mode can put in the main area in place of the 3D view, also for pictures of the view."""

    shown: Callable[[Store], bool]
    widget: Callable[[Store], QWidget]  # Built when it is first shown.
    picture: Callable[[Store, QSize, Ground], QImage]


@dataclass(frozen=True, kw_only=True, eq=False)
class Mode(Feature):
    panel: Callable[[Store], QWidget]  # Built when it is first shown.
    first: bool = False  # The window opens in it.
    # Modules to import one by one soon after start-up, so that choosing the mode does not stall.
    preload: tuple[str, ...] = ()
    wide: bool = False  # Its panel is as large as the 3D view, and stays for presenting.
    page: Callable[[Store], object] | None = None  # When this changes, a notice is out of date.
    staging: Callable[[Store], Staging] | None = None
    main_view: MainView | None = None
    everywhere: tuple[Layer, ...] = ()  # Drawn in every mode, before its own layers.
    opening_view: Callable[[Store], Camera | None] | None = None  # The direction to look from.
    timeline: Callable[[Store], Timeline | None] | None = None
    plays: Callable[[Store], None] | None = None  # Shows and starts the scene's own trajectory.
    opens: Mapping[str, Callable[[Store, str], None]] = field(default_factory=dict)  # By suffix.
    marks: Callable[[Visit, Options], Options] | None = None  # Adds those that a visit begins with.


@dataclass(frozen=True)
class Control:
    """An overlay's button, or with ``checked`` its check box."""

    name: str
    text: str
    tip: str
    press: Callable[[Store], object]
    checked: Callable[[Store], bool] | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Overlay(Feature):
    menu: str | None = "&View/T&eaching overlays"  # As in ``Command``; None leaves it to a panel.
    keys: str = ""
    button: str = ""  # Its text on the toolbar, if it is there.
    on_at_first: bool = False
    offered: Callable[[Store], bool] | None = None  # Or else it is greyed out, and not drawn.
    refusal: Callable[[Store], str] | None = (
        None  # Why it does not suit this robot, if it does not.
    )
    own_sliders: tuple[str, ...] = ()  # The names of those that appear under the tool's pose.
    controls: tuple[Control, ...] = ()  # And what else does.
    stages: Callable[[Store], int] | None = None  # How far its stage slider goes.
    whole_stages: bool = False
    inside_arm: bool = False  # The arm fades, so that it shows.
    shows_solutions: bool = False  # The camera must hold every solution.
    behind_mode: bool = False  # Drawn before the mode's layers.
    beside_arm: bool = False  # The camera starts afresh when it is switched.
