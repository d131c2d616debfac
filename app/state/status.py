"""The status line: what is happening, and why."""

from dataclasses import dataclass

import numpy as np

from app.state.branches import Branches
from app.state.scene import Scene
from app.state.units import DEGREES, LENGTHS
from kinematics.ik import Nearness, elbow_remark

NEAR_ANGLE_RAD = np.radians(12)
NEAR_LENGTH = 0.04  # Arm sizes.
NEAR_SINGULAR_VALUE = 0.01
TYPED_IN_MILLIMETRES = 10  # Arm sizes out of reach: no drag gets so far.


@dataclass(frozen=True)
class Status:
    text: str
    warning: bool = False
    links: tuple[int, ...] = ()  # Those that it says would collide. They are red while it shows.


def status_of(branches: Branches, length_unit: str) -> Status:
    scene, rows = branches.scene, branches.rows
    usable = [row for row in rows if row.usable and not row.current]
    if scene.compromise is not None and branches.current is None:
        if not rows:
            far = scene.compromise.distance > TYPED_IN_MILLIMETRES * scene.robot.size
            hint = " For millimetres, type the unit: 350mm." * (far and length_unit == "m")
            return Status(f"{scene.compromise.reason} The arm goes as near as it can.{hint}", True)
        names = " and ".join(scene.robot.joints[i].name for i in scene.compromise.at_limits)
        stop = f"This branch stops at the limit of {names}." if names else "This branch ends here."
        if usable:
            return Status(
                f"{stop} Solution {usable[0].number} reaches the goal: click its ghost.", True
            )
        hitting = any(row.solution.collides for row in rows)
        none = f"No solution is within the limits{' and clear' * hitting}."
        return Status(f"{stop} {branches.result.limit_note or none}", True)

    hits = [contact.words for contact in scene.contacts[:1] + scene.self_contacts[:1]]
    sentences = [*hits, _count(branches)]
    if scene.compromise is not None:
        sentences[-1:] = [scene.compromise.reason, f"At the pose reached: {sentences[-1].lower()}"]
    if current := branches.current:
        sentences.append(f"Now: {current.name}.")
    beyond = [
        j.name
        for j, ok in zip(scene.robot.joints, scene.arm.inside(scene.q), strict=True)
        if not ok
    ]
    if beyond:
        sentences.append(f"Beyond its limit: {', '.join(beyond)}.")
    singular = current.solution.continuum if current else ""
    singular = singular or singularity_text(scene, length_unit)
    remark = elbow_remark(scene.robot, scene.q, current.solution.posture) if current else ""
    return Status(
        " ".join(filter(None, [*sentences, singular, remark])),
        bool(beyond or singular or hits or scene.compromise),
    )


def _count(branches: Branches) -> str:
    rows, scene = branches.rows, branches.scene
    if len(rows) == 1 and rows[0].solution.continuum:
        return "One family of solutions."
    rough = sum(row.solution.approximate for row in rows)
    kind = "approximate " * (0 < rough == len(rows))
    text = f"{len(rows)} {kind}solution{'' if len(rows) == 1 else 's'}"
    if not branches.result.complete:
        text = f"At least {text}"
    if branches.result.redundancy:
        text += " at this redundancy"
    if 0 < rough < len(rows):
        text += f", {rough} of them approximate"
    if np.isfinite(scene.arm.upper).any():
        text += f", {sum(row.solution.within_limits for row in rows)} within limits"
    if hitting := sum(row.solution.collides for row in rows):
        text += f", {hitting} in collision"
    return text + "."


def is_near(nearness: Nearness, size: float) -> bool:
    return bool(nearness.distance <= (NEAR_ANGLE_RAD if nearness.angular else NEAR_LENGTH * size))


def singularity_text(scene: Scene, length_unit: str) -> str:
    """Empty when no singularity is near."""
    found = scene.singularity
    nearest = found.named[0] if found.named else None
    if found.singular:
        return f"At the {nearest.part.noun} singularity." if nearest else "At a singularity."
    if nearest is None or scene.robot.dof > 6:
        return "Near a singularity." if found.min_singular_value < NEAR_SINGULAR_VALUE else ""
    if not is_near(nearest, scene.robot.size):
        return ""
    unit = DEGREES if nearest.angular else LENGTHS[length_unit]
    return f"The {nearest.part.noun} is {unit.brief(nearest.distance)} from a singularity."
