"""The names of the parts, and what a pen has drawn."""

from functools import partial
from itertools import product

import numpy as np

from app.look.keys import Key, Mark
from app.modes.jog.state import gripper
from app.modes.jog.state.ink import ink_of
from app.modes.jog.state.options import JogOptions, JogTab
from app.modes.jog.state.programs import shown_plan
from app.state.store import Store
from app.viewport.drawing import IDENTITY, Drawing, Label, Lines, Stage
from app.viewport.shapes import Strokes
from kinematics import Box
from kinematics.geometry import Array, Z, transform
from kinematics.motion import parts_of


def draw_part_names(drawing: Drawing, store: Store) -> None:
    """On the pendant, a click on a part or its name takes the gripper above it."""
    if store.options[JogOptions].tab is not JogTab.PENDANT:
        return
    for index, part in parts_of(store.scene.obstacles):
        if not part.carried:
            go = partial(gripper.apply, store, partial(gripper.above, index=index))
            centre, rise = part.pose[:3, 3], part.size.min() / 4 * Z
            drawing.labels.append(Label(part.name[:24], centre, drawing.theme.text, click=go))
            drawing.targets.append((np.array([centre - rise, centre + rise]), go))


def draw_ink(drawing: Drawing, store: Store) -> None:
    plan = shown_plan(store) if store.scene.pen else None
    if plan and (strokes := ink_of(plan, store.options[JogOptions].time)):
        drawing.add(Lines(Strokes.of(strokes), IDENTITY, drawing.theme.text, 3.5), Stage.TOP)
        drawing.legend.append(Key("Drawn line", drawing.theme.text, Mark.LINE))


def parts_in_view(store: Store) -> list[Array]:
    """The corners of the boxes of a scene that has parts, as they began."""
    first, corners = store.scene.first_obstacles, np.array(list(product((-0.5, 0.5), repeat=3)))
    boxes = [box for box in first if isinstance(box, Box) and not box.carried]
    return [transform(box.pose, corners * box.size) for box in boxes] if parts_of(first) else []
