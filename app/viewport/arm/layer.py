"""The arm with its shadow, a ghost of it, and the way to a goal that it falls short of."""

from collections.abc import Sequence

import numpy as np

from app.look.keys import Key
from app.look.theme import branch_colour
from app.state.store import Store
from app.viewport.arm.body import body_of
from app.viewport.arm.hand import boom_of, hand_shapes
from app.viewport.arm.meshes import Painted, file_meshes
from app.viewport.drawing import Drawing, Solid, Stage
from app.viewport.floor import floor_of
from kinematics import Robot
from kinematics.geometry import Array


def draw_arm(drawing: Drawing, store: Store) -> None:
    scene, theme = store.scene, drawing.theme
    flatten = floor_of(scene.robot).shadow
    cap = branch_colour(scene.branch, 1) if scene.branch.elbow else theme.steel
    colours = (theme.body, theme.housing, theme.steel, cap)
    robot, motions, hit = scene.robot, scene.motions, store.hit_links
    if hit:
        touching = scene.contacts or scene.self_contacts
        drawing.legend.append(Key("In collision" if touching else "Would collide", theme.collision))
    faded = store.staging.faded_arm or any(overlay.inside_arm for overlay in store.overlays)
    if faded and not hit:
        for mesh, T in zip(body_of(robot).meshes, motions, strict=True):
            drawing.add(Solid(mesh, T, (theme.steel,), 0.3), Stage.GLASS)
        return
    from_file = file_meshes(store)

    def draw(link: int, shape: Painted, T: Array) -> None:
        mesh, painted, opacity = shape
        shown = (theme.collision,) if link in hit else painted or (theme.body,)
        drawing.add(Solid(mesh, T, shown, opacity), Stage.GLASS if opacity < 1 else Stage.SOLID)

    for shape, T in hand_shapes(scene, from_file, colours):
        draw(len(robot.links), shape, T)
    for link in range(1, len(motions)):
        if boom := boom_of(robot, link, motions):
            draw(link, (boom, colours, 1.0), motions[link - 1])
    bodies = body_of(robot, fingers=False).meshes
    for link, (mesh, T) in enumerate(zip(bodies, motions, strict=True)):
        parts = from_file.parts[link] if from_file else []
        for shape in [
            *parts,
            *([] if from_file and from_file.whole[link] else [(mesh, colours, 1.0)]),
        ]:
            draw(link, shape, T)
        if scene.task.planar or not store.staging.workspace:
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
    drawing: Drawing,
    robot: Robot,
    motions: Array,
    colour: str,
    alpha: float,
    left_out: Sequence[bool] = (),
) -> None:
    meshes = body_of(robot, True).meshes
    for link in range(1, len(meshes)):
        if not (left_out and left_out[link]):
            drawing.add(Solid(meshes[link], motions[link], (colour,), alpha), Stage.GLASS)
            if bar := boom_of(robot, link, motions):
                drawing.add(Solid(bar, motions[link - 1], (colour,), alpha), Stage.GLASS)


def draw_shortfall(drawing: Drawing, store: Store) -> None:
    scene = store.scene
    if scene.target is not None:
        ends = np.array([scene.tool[:3, 3], scene.target[:3, 3]])
        drawing.path(ends, drawing.theme.warning, dashed=True)
        if not scene.task.position_only:
            drawing.frame(scene.target, 34, width=2.0)
