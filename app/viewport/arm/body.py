"""The generated shapes of an arm, as meshes in the world with all axes at zero."""

from dataclasses import dataclass

from app.viewport.shapes import Mesh, bar, capsule, drum, joined
from kinematics import Robot
from kinematics.formats import gripper_of
from kinematics.model import BodyPart, Drum, Limb, body_parts, cached_on_first


@dataclass(frozen=True, eq=False)
class Body:
    meshes: tuple[Mesh, ...]  # The base, and then each link.


@cached_on_first(maxsize=12)
def body_of(robot: Robot, slim: bool = False, rough: bool = False, fingers: bool = True) -> Body:
    """``slim`` is for ghosts: thinner, so that the arm shows through, and cheaper to draw.

    ``rough`` is for the shadow, of which only the outline shows. The ``fingers`` are open.
    """
    sides = 8 if slim or rough else 20
    links = body_parts(robot, slim, gripper_of(robot), fingers)
    return Body(tuple(joined([mesh_of(part, sides) for part in parts]) for parts in links))


def mesh_of(part: BodyPart, sides: int) -> Mesh:
    if isinstance(part, Drum):
        return drum(part.start, part.end, part.radius, part.shade, sides)
    if isinstance(part, Limb):
        return capsule(part.start, part.end, part.radii, part.shade, sides)
    return bar(part.start, part.end, part.widths, part.shade, part.side)
