"""User frames, and the points of one that is being taught."""

import numpy as np

from app.modes.jog.state.user_frames import Teaching
from app.state.store import Store
from app.viewport.drawing import Drawing

TRIAD_PX = 52


def draw_user_frames(drawing: Drawing, store: Store) -> None:
    for frame in store.scene.user_frames:
        drawing.frame(frame.pose, TRIAD_PX, frame.name[:24])
    if points := store.options[Teaching].points:
        accent = drawing.theme.accent
        for point, name in zip(np.array(points), ("origin", "+x"), strict=False):
            drawing.dot(point, accent, 6)
            drawing.label(name, point, accent)
        for end in (*points[1:], store.scene.tool[:3, 3]):
            drawing.path(np.array([points[0], end]), accent, 1.8, dashed=True)
