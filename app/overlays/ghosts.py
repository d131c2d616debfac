"""The other solutions, as ghosts with numbers. A click on one switches to it."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from app.look.keys import Key, LabelStyle, Mark
from app.look.theme import ELBOW_DOWN, ELBOW_UP, Theme, branch_colour
from app.state.branches import Branch
from app.state.moves import with_q
from app.state.records import Ghosts, Overlay
from app.state.store import Store
from app.viewport.arm.badges import badge_spots
from app.viewport.arm.layer import draw_ghost
from app.viewport.drawing import Drawing, Label
from kinematics.geometry import Array, transform
from kinematics.model import link_motions, skeleton_of


def draw_ghosts(drawing: Drawing, store: Store) -> None:
    scene, rows, every = store.scene, store.branches.rows, store.staging.ghosts is Ghosts.ALL
    only = store.staging.only_ghosts
    ghosts = [row for row in rows if not row.current and (only is None or row.number in only)]
    if not ghosts:
        return
    if every:
        drawing.legend += _keys(rows, drawing.theme, any(row.solution.collides for row in rows))
    ghosts = [row for row in ghosts if every or row.usable]
    ghosts.sort(key=lambda row: not row.usable)
    robot = scene.robot
    motions = link_motions(robot, np.array([scene.q, *(row.solution.q for row in ghosts)]))
    skeleton = skeleton_of(robot)
    points = transform(motions[:, skeleton.carriers], skeleton.points)
    spots = badge_spots(robot, points, drawing.projection)
    for row, moved, shared, path, places in zip(
        ghosts, motions[1:], _shared_links(motions), points[1:], spots[1:], strict=True
    ):
        colour = branch_colour(row.solution.posture, row.number)
        alpha = (0.55 if row.usable else 0.24) + 0.25 * (only is not None)
        draw_ghost(drawing, robot, moved, colour, alpha, shared)
        switch = partial(_switch, store, row.solution.q)
        drawing.targets.append((path, switch))
        style = LabelStyle.BADGE if row.usable else LabelStyle.HOLLOW
        drawing.labels.append(
            Label(str(row.number), path[len(path) // 2], colour, style, switch, places)
        )


def _keys(rows: Sequence[Branch], theme: Theme, obstacles: bool) -> Iterator[Key]:
    sides = {row.solution.posture.elbow for row in rows}
    for side, key in ((1, Key("Elbow-up", ELBOW_UP)), (-1, Key("Elbow-down", ELBOW_DOWN))):
        if side in sides:
            yield key
    yield Key("Another solution", theme.faint, Mark.DOT)
    if not all(row.usable for row in rows):
        yield Key("Beyond a limit" + ", or colliding" * obstacles, theme.faint, Mark.RING)


def _switch(store: Store, q: Array) -> None:
    store.edit(with_q(store.scene, q))


def _shared_links(motions: Array) -> list[list[bool]]:
    """For each arm after the first, and each link: whether an earlier arm has it in that place."""
    same = np.abs(motions[:, None] - motions).max(axis=(3, 4)) < 1e-6
    earlier = np.tri(len(motions), k=-1, dtype=bool)[..., None]
    shared: list[list[bool]] = (same & earlier).any(axis=1)[1:].tolist()
    return shared


RECORD = Overlay(
    name="ghosts",
    title="&Ghosts",
    tip="Show the other solutions",
    order=10,
    menu="&View:overlays",
    keys="Ctrl+G",
    button="Ghosts",
    on_at_first=True,
    offered=lambda store: store.staging.ghosts is not Ghosts.NONE,
    layers=(draw_ghosts,),
    shows_solutions=True,
    behind_mode=True,
)
