"""Everything that the 3D view can show. A layer is a function from the state to a drawing."""

from collections.abc import Callable
from dataclasses import dataclass

from app.state.store import Store
from app.viewport.drawing import Drawing
from app.viewport.layers import (
    arm,
    basins,
    dh,
    five_bar,
    floor,
    frames,
    geometry,
    joint_image,
    methods,
    motion,
    screws,
    sheets,
    workspace,
)


@dataclass(frozen=True)
class Layer:
    draw: Callable[[Drawing, Store], None]
    overlay: str = ""  # The name that switches it on, if it is optional.
    modes: tuple[str, ...] = ()  # The modes that show it, if not all.


LAYERS = (
    Layer(floor.draw_floor),
    Layer(workspace.draw_section, modes=("workspace", "build")),
    Layer(arm.draw_arm),
    Layer(arm.draw_ghosts, "ghosts", ("solve", "workspace", "build", "lessons")),
    Layer(arm.draw_shortfall),
    Layer(motion.draw_obstacles),
    Layer(dh.draw_selected, modes=("build",)),
    Layer(motion.draw_program, modes=("jog",)),
    Layer(motion.draw_jog_frame, modes=("jog",)),
    Layer(motion.draw_traces, modes=("jog",)),
    Layer(methods.draw_lost_direction, modes=("jog", "solve")),
    Layer(methods.draw_method, modes=("solve",)),
    Layer(methods.draw_velocity_ellipsoid, "velocity"),
    Layer(methods.draw_force_ellipsoid, "force"),
    Layer(workspace.draw_envelope, modes=("workspace",)),
    Layer(workspace.draw_orientations, "orientations", ("workspace",)),
    Layer(joint_image.draw_joint_image, modes=("workspace",)),
    Layer(sheets.draw_sheets, modes=("workspace",)),
    Layer(frames.draw_link_frames, "frames"),
    Layer(frames.draw_joint_axes, "axes"),
    Layer(dh.draw_construction, "construction"),
    Layer(dh.draw_journey, "travel"),
    Layer(dh.draw_journey, "moves"),
    Layer(dh.draw_two_lines, "lines"),
    Layer(screws.draw_exponentials, "exponentials"),
    Layer(screws.draw_chasles, "chasles"),
    Layer(geometry.draw_triangle, "triangle"),
    Layer(geometry.draw_wrist_centre, "wrist"),
    Layer(geometry.draw_probe, "probe"),
    Layer(geometry.draw_mark),
    Layer(basins.draw_basins, "basins"),
    Layer(five_bar.draw_five_bar, "five-bar"),
)


def is_drawn_in(overlay: str, mode: str) -> bool:
    return all(mode in layer.modes for layer in LAYERS if layer.overlay == overlay and layer.modes)


def draw_layers(drawing: Drawing, store: Store) -> None:
    options = store.options
    for layer in LAYERS:
        wanted = not layer.overlay or layer.overlay in options.overlays
        if wanted and (not layer.modes or options.mode in layer.modes):
            layer.draw(drawing, store)
