"""The line that a held pen leaves on the boxes that it touches."""

from functools import lru_cache

import numpy as np

from kinematics import Box, Trajectory
from kinematics.formats import gripper_of
from kinematics.geometry import Array, inverse, norm, transform
from kinematics.motion import held_part

WRITES_WITHIN_M = 1e-3


@lru_cache(maxsize=2)
def _touches(motion: Trajectory) -> tuple[Array, Array]:
    """At each time: the pen's tip, and whether it writes. The pen is the part held at the start."""
    obstacles, writes = motion.handling.obstacles, np.zeros(len(motion.time), bool)
    if (held := held_part(obstacles)) is None:
        return np.zeros((len(writes), 3)), writes
    pen, approach = held[1], gripper_of(motion.robot).T_tool_grip[:3, 2]
    along = approach @ pen.pose[:3, :3]
    axis = int(np.abs(along).argmax())
    tip = pen.pose[:3, 3] + pen.pose[:3, axis] * np.copysign(pen.size[axis] / 2, along[axis])
    tips = transform(motion.robot.chain.pose(motion.q), tip)
    for box in obstacles:
        if isinstance(box, Box) and not (box.carried or box.part):
            outside = np.abs(transform(inverse(box.pose), tips)) - box.size / 2
            writes |= norm(outside.clip(0)) < WRITES_WITHIN_M
    return tips, writes & (motion.time <= min(motion.handling.times, default=np.inf))


def ink_of(motion: Trajectory, time: float) -> list[Array]:
    """The strokes drawn by ``time`` seconds."""
    tips, writes = _touches(motion)
    edges = np.flatnonzero(np.diff(writes & (motion.time <= time), prepend=False, append=False))
    return [tips[start:end] for start, end in edges.reshape(-1, 2) if end > start + 1]
