"""The arm, its shadow, and its other solutions as ghosts."""

from functools import partial

import numpy as np

from app.look.keys import Key
from app.look.theme import ELBOW_DOWN, ELBOW_UP, branch_colour
from app.state.moves import with_q
from app.state.store import Store
from app.viewport.arm_body import body_of
from app.viewport.drawing import Drawing, Label, Solid, Stage
from app.viewport.dressing import dressing_of
from app.viewport.layers.floor import floor_of
from kinematics import Robot
from kinematics.geometry.arrays import Array, norm
from kinematics.geometry.rigid import inverse, transform
from kinematics.model.forward import link_motions
from kinematics.model.skeleton import skeleton_of

# Flattens onto z = 0 along a light that is nearly overhead.
_SHADOW = np.array([[1, 0, 0.12, 0], [0, 1, 0.18, 0], [0, 0, 0, 0], [0, 0, 0, 1]])
# These are drawn inside the arm, which fades for them.
_SEEN_THROUGH = frozenset({"construction", "travel", "moves", "lines", "triangle"})


def arm_points(robot: Robot, motions: Array) -> Array:
    """The polyline through the whole arm."""
    paths = skeleton_of(robot).paths
    return np.concatenate([transform(T, path) for T, path in zip(motions, paths, strict=True)])


def draw_arm(drawing: Drawing, store: Store) -> None:
    scene, theme = store.scene, drawing.theme
    floor = floor_of(scene.robot).T
    flatten = floor @ _SHADOW @ inverse(floor)
    cap = branch_colour(scene.branch, 1) if scene.branch.elbow else theme.steel
    colours = (theme.body, theme.housing, theme.steel, cap)
    motions = link_motions(scene.robot, scene.q)
    hit, robot = {contact.link for contact in scene.contacts}, scene.robot
    if store.options.overlays & _SEEN_THROUGH and not hit:
        for mesh, T in zip(body_of(robot).meshes, motions, strict=True):
            drawing.add(Solid(mesh, T, (theme.steel,), 0.3), Stage.GLASS)
        return
    dressed = dressing_of(store)
    for link, (mesh, T) in enumerate(zip(body_of(robot).meshes, motions, strict=True)):
        parts = dressed.parts[link] if dressed else []
        for part, painted in [
            *parts,
            *([] if dressed and dressed.whole[link] else [(mesh, colours)]),
        ]:
            drawing.add(
                Solid(part, T, (theme.collision,) if link in hit else painted or (theme.body,))
            )
        if scene.task.planar or not store.options.shows_map:
            shadow = Solid(
                body_of(robot, rough=not scene.task.planar).meshes[link],
                flatten @ T,
                ("#000814",),
                0.45 if theme.dark else 0.13,
                lit=False,
                shadow=True,
            )
            drawing.add(shadow, Stage.GROUND)
    drawing.frame(scene.tool, 34, width=2.0)


def draw_ghost(
    drawing: Drawing, robot: Robot, motions: Array, colour: str, alpha: float, first: int = 1
) -> None:
    for mesh, T in zip(body_of(robot, True).meshes[first:], motions[first:], strict=True):
        drawing.add(Solid(mesh, T, (colour,), alpha), Stage.GLASS)


def draw_ghosts(drawing: Drawing, store: Store) -> None:
    scene, rows = store.scene, store.branches.rows
    other_ghosts = store.options.mode == "solve" and store.options.solve.tab in ("newton", "table")
    if other_ghosts or all(row.current for row in rows):
        return
    keyed = store.options.mode == "solve"  # A map's own legend is long enough.
    robot = scene.robot
    drawn = [link_motions(robot, scene.q)]
    here = arm_points(robot, drawn[0])
    everyone = link_motions(robot, np.array([row.solution.q for row in rows]))
    for row, motions in sorted(
        zip(rows, everyone, strict=True), key=lambda pair: not pair[0].solution.within_limits
    ):
        colour, usable = (
            branch_colour(row.solution.posture, row.number),
            row.solution.within_limits and not row.solution.collides,
        )
        if keyed and row.solution.posture.elbow:
            up = row.solution.posture.elbow > 0
            drawing.legend.append(
                Key("Elbow-up", ELBOW_UP) if up else Key("Elbow-down", ELBOW_DOWN)
            )
        if row.current or not (keyed or usable):
            continue
        # Links that it shares with the arm or with an earlier ghost are drawn once.
        shared = (
            (np.abs(np.array(drawn) - motions).max(axis=(2, 3)) < 1e-6)
            .cumprod(axis=1)
            .sum(axis=1)
            .max()
        )
        draw_ghost(drawing, robot, motions, colour, 0.55 if usable else 0.24, int(shared))
        drawn.append(motions)
        points, switch = arm_points(robot, motions), partial(_switch, store, row.solution.q)
        drawing.targets.append((points, switch))
        style = "badge" if usable else "hollow"
        drawing.labels.append(
            Label(str(row.number), _apart(points, here, robot.size), colour, style, switch)
        )
    if keyed:
        drawing.legend.append(Key("Another solution", drawing.theme.faint, "dot"))
    if keyed and not all(row.solution.within_limits and not row.solution.collides for row in rows):
        drawing.legend.append(
            Key(
                "Beyond a limit" + ", or colliding" * bool(scene.obstacles),
                drawing.theme.faint,
                "ring",
            )
        )


def _switch(store: Store, q: Array) -> None:
    store.edit(with_q(store.scene, q))


def _apart(ghost: Array, arm: Array, size: float) -> Array:
    """Where a ghost is furthest from the arm; on its forearm if the two coincide."""
    gaps = norm(ghost - arm)
    if gaps.max() > 0.08 * size:
        return np.asarray(ghost[gaps.argmax()])
    clear = np.minimum(norm(ghost - ghost[0]), 2.5 * norm(ghost - ghost[-1]))
    return np.asarray(0.6 * ghost[clear.argmax()] + 0.4 * ghost[-1])


def draw_shortfall(drawing: Drawing, store: Store) -> None:
    scene = store.scene
    if scene.target is not None:
        ends = np.array([scene.tool[:3, 3], scene.target[:3, 3]])
        drawing.path(ends, drawing.theme.warning, dashed=True)
        if not scene.task.position_only:
            drawing.frame(scene.target, 34, width=2.0)
