"""How the scene is shown. None of this is undone."""

from dataclasses import dataclass

from kinematics.workspace.model_error import ModelError

MODES = ("jog", "solve", "workspace")


@dataclass(frozen=True)
class MapOptions:
    """What is empty or None is chosen to suit the robot."""

    tab: str = "section"  # Or "joints", "sheets" or "error".
    colouring: str = ""
    plane: str = ""
    position: float | None = None
    wrist: bool = False
    hold_orientation: bool = False
    envelope: bool = True
    cut_away: bool = True
    joints: tuple[int, int] | None = None
    error: ModelError | None = None


@dataclass(frozen=True)
class SolveOptions:
    tab: str = "exact"  # Or "newton", "table" or "velocity".
    start: tuple[float, ...] | None = None
    update: str = "pseudo-inverse"
    step: int | None = None  # None for the last.
    cells: int | None = None
    polish: bool = False
    direction: str = "x"
    weight: str = "none"
    objective: str = "none"


@dataclass(frozen=True)
class JogOptions:
    tab: str = "pendant"  # Or "program", "obstacles" or "frames".
    frame: str = "joint"
    increment: str = "hold"
    speed: float = 0.4
    position_only: bool = False
    trace: bool = True
    look_ahead: bool = True
    loop: bool = False
    time: float = 0.0
    waypoint: int = 10**6  # Beyond the end means the last.
    obstacle: int = -1


@dataclass(frozen=True)
class Options:
    mode: str = "solve"
    theme: str = "light"
    length_unit: str = "m"
    angles: str = "rpy"
    gizmo_on_tool: bool = False
    overlays: frozenset[str] = frozenset({"ghosts", "gizmo"})
    jog: JogOptions = JogOptions()
    solve: SolveOptions = SolveOptions()
    map: MapOptions = MapOptions()
