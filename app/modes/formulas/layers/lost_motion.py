"""The motion that the tool has lost, for each factor that is zero."""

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
    factors = made.sheet.factors if made else ()
    if not factors:
        draw_lost_direction(drawing, store)
    for index, lost in lost_motions(store).items():
        point, reach = lost.point, lost.direction * drawing.pixels(REACH_PX, lost.point)
        reach *= 1 if reach @ drawing.projection.camera.axes[1] >= 0 else -1
        drawing.dot(point, colour, 6)
        if lost.rotation:
            drawing.path(np.array([point - reach, point + reach]), colour, 3.5, dashed=True)
            for sense in (1, -1):
                mark_turning(drawing, point + 0.7 * sense * reach, sense * reach, colour, 24, 3.5)
            drawing.legend.append(Key("It cannot rotate about this axis", colour, Mark.DASHED))
        else:
            for end in (point + reach, point - reach):
                drawing.arrow(point, end, colour, 5.0)
            drawing.legend.append(Key("This point cannot move along this", colour, Mark.LINE))
        label_beyond(drawing, factors[index].name, point + reach, reach, colour, large=True)
