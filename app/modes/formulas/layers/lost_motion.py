"""The motion that the tool has lost, where factors are zero."""

import numpy as np

from app.look.keys import Key, Mark
from app.modes.formulas.state.factors import lost_motions
from app.modes.formulas.state.options import Part
from app.modes.formulas.state.sheets import prepared
from app.state.store import Store
from app.viewport.drawing import Drawing
from app.viewport.marks import label_beyond, mark_turning
from app.viewport.singularity import draw_lost_direction

REACH_PX = 105


def draw_lost_motions(drawing: Drawing, store: Store) -> None:
    made, colour = prepared(store, Part.SINGULARITIES), drawing.theme.singular
    if not (made and made.sheet.factors):
        draw_lost_direction(drawing, store)
    named = set()
    for lost in lost_motions(store):
        point, reach = lost.point, lost.direction * drawing.pixels(REACH_PX, lost.point)
        reach *= 1 if reach @ drawing.projection.camera.axes[1] >= 0 else -1
        drawing.dot(point, colour, 6)
        if lost.rotation:
            drawing.path(np.array([point - reach, point + reach]), colour, 3.5, dashed=True)
            for sense in (1, -1):
                mark_turning(drawing, point + 0.7 * sense * reach, sense * reach, colour, 24, 3.5)
            drawing.legend.append(
                Key("The tool cannot rotate about this axis", colour, Mark.DASHED)
            )
        else:
            for end in (point + reach, point - reach):
                drawing.arrow(point, end, colour, 5.0)
            words = "This point cannot move" if lost.pinned else "The tool cannot translate"
            drawing.legend.append(Key(f"{words} along this", colour, Mark.LINE))
        if lost.name not in named:
            named.add(lost.name)
            label_beyond(drawing, lost.name, point + reach, reach, colour, large=True)
