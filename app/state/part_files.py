"""The gripper and the parts in a scene file."""

from dataclasses import replace
from typing import Any

from app.state.scene import Scene
from kinematics import Box
from kinematics.formats import Table, frame_of, frame_values
from kinematics.motion import held_part, parts_of

KEYS = ("closure", "pen")
BOX_KEYS = ("part", "start")


def gripper_values(scene: Scene) -> dict[str, Any]:
    return {"closure": scene.closure or None, "pen": scene.pen or None}


def part_values(scene: Scene, index: int) -> dict[str, Any]:
    """What an obstacle's table gains if it is a part."""
    now, first = scene.obstacles[index], scene.first_obstacles[index]
    if not (isinstance(first, Box) and first.part):
        return {}
    start = {**frame_values(first.pose), "carried": first.carried}
    return {"part": True} if now is first else {"part": True, "start": start}


def with_parts(scene: Scene, top: Table, tables: list[Table]) -> Scene:
    """``tables`` are those of its obstacles."""
    layout = list(scene.obstacles)
    for index, (box, table) in enumerate(zip(scene.obstacles, tables, strict=True)):
        if "start" in table.values:
            if not (isinstance(box, Box) and box.part):
                raise table.error("start", "Only a part has a start. Add part = true.")
            start = table.table("start")
            start.allow(("xyz", "rpy", "carried"))
            layout[index] = replace(box, pose=frame_of(start), carried=start.flag("carried", False))
    for obstacles in (scene.obstacles, layout):
        if len(held := [index for index, box in parts_of(obstacles) if box.carried]) > 1:
            raise tables[held[1]].error("carried", "The gripper can hold only one part.")
    holds = held_part(scene.obstacles) is not None
    closure = top.number("closure") if "closure" in top.values else float(holds)
    if not 0 <= closure <= 1:
        raise top.error("closure", "It must be from 0, open, to 1, closed.")
    moved = tuple(layout) != scene.obstacles
    return replace(
        scene, closure=closure, layout=tuple(layout) if moved else None, pen=top.flag("pen", False)
    )
