"""What each part asks of the 3D view, and draws there."""

from collections.abc import Iterator

import numpy as np

from app.modes.formulas.layers.figure import draw_figure, figure_of, points_of
from app.modes.formulas.layers.jacobian import draw_column, draw_force, force_tip
from app.modes.formulas.layers.lost_motion import draw_lost_motions
from app.modes.formulas.state.factors import lost_motions
from app.modes.formulas.state.options import FormulaOptions, Part, Pointed
from app.modes.formulas.state.tree import tree_of
from app.state.records import Ghosts, Staging
from app.state.store import Store
from app.viewport.drawing import Drawing
from kinematics.geometry import Array, norm
from kinematics.symbolic import Shortfall

FURTHEST = 4.0  # Arm sizes from the tool: with a goal beyond it in view, the arm would be a speck.
LOST_ROOM = 0.3  # Arm sizes each way, for a lost motion's arrows.


def staging_of(store: Store) -> Staging:
    options, pointed = store.options[FormulaOptions], store.options[Pointed]
    if options.part is not Part.INVERSE:
        pushing = options.part is Part.JACOBIAN and options.pushing
        drawn_on = pushing or (options.part is Part.JACOBIAN and pointed.joint is not None)
        return Staging(
            Ghosts.NONE,
            floor_numbers=False,
            subject=(Part, pushing),
            quiet_gizmo=drawn_on or bool(lost_motions(store)),
            faded_arm=drawn_on,
            close_up=True,
        )
    tree, has_figure = tree_of(store), bool(figure_of(store))
    only = frozenset[int]() if has_figure else None
    if tree and pointed.picks is not None:
        only = frozenset(leaf.row.number for leaf in tree.under(pointed.picks) if leaf.row)
    return Staging(
        Ghosts.ALL,
        floor_numbers=False,
        subject=(Part.INVERSE, has_figure and options.step),
        only_ghosts=only,
        quiet_gizmo=has_figure,
        faded_arm=has_figure and pointed.picks is None,
        close_up=True,
        focused=has_figure,
    )


def points_in_view(store: Store) -> Iterator[Array]:
    options = store.options[FormulaOptions]
    scene = store.scene
    shapes = figure_of(store)
    goal = [scene.goal[None, :3, 3]] * any(isinstance(shape, Shortfall) for shape in shapes)
    for points in (*map(points_of, shapes), *goal):
        if len(near := points[norm(points - scene.tool[:3, 3]) < FURTHEST * scene.robot.size]):
            yield near
    for lost in lost_motions(store):
        yield lost.point + np.outer((-1, 1), LOST_ROOM * scene.robot.size * lost.direction)
    if options.part is Part.JACOBIAN and options.pushing:
        yield force_tip(store)


def draw_part(drawing: Drawing, store: Store) -> None:
    options, pointed = store.options[FormulaOptions], store.options[Pointed]
    if options.part is Part.JACOBIAN:
        if pointed.joint is not None and pointed.joint < store.scene.robot.dof:
            draw_column(drawing, store, pointed.joint)
        elif options.pushing:
            draw_force(drawing, store)
    elif options.part is Part.SINGULARITIES:
        draw_lost_motions(drawing, store)
    elif options.part is Part.INVERSE and pointed.picks is None:
        draw_figure(drawing, store)
