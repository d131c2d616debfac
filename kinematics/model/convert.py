"""The same arm in another description. DH tables are derived from the axes' common normals."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from kinematics.choices import chosen
from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, cross, dot, norm, unit
from kinematics.geometry.lines import common_normal, foot
from kinematics.geometry.rigid import adjoint, inverse, pose
from kinematics.geometry.rotations import basis_along
from kinematics.model.build import across_link, along_axis, robot_from_dh, robot_from_screws
from kinematics.model.carry_names import with_names_carried
from kinematics.model.descriptions import Convention, DhRow, UrdfChain
from kinematics.model.parameters import with_values
from kinematics.model.reshape import without_offsets
from kinematics.model.robot import Robot
from kinematics.model.skeleton import skeleton_of

# Nearly parallel axes have their common normal far away, and rounding grows with that distance.
# Beyond this many arm sizes, Hayati's extra tilt beta takes its place.
FURTHEST_NORMAL = 2e3
NEARLY_PARALLEL_BELOW = 0.01  # A sine. Above it, a normal is far only because the axis is.
NOTHING_WITHIN = 1e-13  # Radians or arm sizes.


def convention_of(robot: Robot) -> Convention | None:
    """None for a URDF."""
    table = robot.description
    return None if isinstance(table, UrdfChain) else table.convention


def convert(robot: Robot, convention: Convention | str) -> Robot:
    """The same arm in another convention: ``forward`` gives the same pose for the same q.

    DH rows are derived from the common normals of consecutive axes, and what the table cannot hold
    goes into the base and tool frames. Nearly parallel axes may get Hayati's beta. The masses and
    visuals of a URDF are left behind. Named lengths and angles are kept; if the new table cannot be
    written in terms of one, a note says so.

    Args:
        robot: The arm.
        convention: "dh", "modified-dh", "poe-space" or "poe-body".

    Returns:
        A robot with that kind of table; ``robot`` itself if it already has one.

    Raises:
        KinematicsError: The convention is unknown; or it is DH, and a passive prismatic axis
            follows a revolute joint, or the reverse.

    Example:
        >>> robot = kin.robot_from_dh([kin.DhRow(a=2.0), kin.DhRow(a=1.0)])
        >>> kin.convert(robot, "poe-body")
        Robot: 2 joints, body screws
        joint  type  omega      v (m)      lower (deg)  upper (deg)
        q1     R     (0, 0, 1)  (0, 3, 0)         -inf          inf
        q2     R     (0, 0, 1)  (0, 1, 0)         -inf          inf
        M: xyz (3, 0, 0) m, rpy (0, 0, 0) deg.

    Reference:
        Lynch and Park, Modern Robotics, section 4.1 and appendix C.
    """
    convention = chosen(Convention, convention, "convention")
    if convention == convention_of(robot):
        return robot
    return with_names_carried(
        lambda values: _converted(with_values(robot, values), convention),
        robot.description.symbols.parameters,
    )


def _converted(robot: Robot, convention: Convention) -> Robot:
    robot = without_offsets(robot)
    tool = robot.description.T_flange_tool
    T_world_flange = robot.M @ inverse(tool)
    if convention.is_dh:
        made = _derived(robot, T_world_flange, convention is Convention.MODIFIED_DH)
    else:
        body, T_base_world = convention is Convention.POE_BODY, inverse(robot.T_world_base)
        screws = robot.screws @ adjoint(inverse(T_world_flange) if body else T_base_world).T
        made = robot_from_screws(
            screws,
            T_base_world @ T_world_flange,
            robot.joints,
            body=body,
            base=robot.T_world_base,
            tool=tool,
            coupling=robot.coupling,
        )
    return replace(
        made,
        name=robot.name,
        given_home=robot.home,
        sources=robot.sources,
        notes=robot.written_notes,
        written_notes=robot.written_notes,
    )


def derived_rows(
    robot: Robot, T_world_flange: Array, modified: bool, furthest_normal: float = FURTHEST_NORMAL
) -> tuple[Array, list[DhRow], Array]:
    """The first frame, standard rows, and the last frame. If ``modified``, the last has no a or alpha.

    Each step starts from the frame that the rounded rows really give, so errors do not add up.
    """
    axes = robot.chain.frames_at_zero[:-1, :3, 2]
    points, base = skeleton_of(robot).mounts, robot.T_world_base
    start = pose(basis_along(axes[0], base[:3, 0]), foot(base[:3, 3], points[0], axes[0]))
    T, rows = start, []
    for i in range(len(axes)):
        if i + 1 == len(axes):
            row = _last_row(T, T_world_flange, robot.size, modified)
        else:
            row = row_to(T, points[i + 1], axes[i + 1], robot.size, furthest_normal)
        rows.append(row)
        T = T @ along_axis(row) @ across_link(row)
    return start, rows, T


def _derived(robot: Robot, T_world_flange: Array, modified: bool) -> Robot:
    start, rows, T = derived_rows(robot, T_world_flange, modified)
    if modified:
        rows = [
            replace(before, d=row.d, theta=row.theta)
            for before, row in zip([DhRow(), *rows], rows, strict=False)
        ]
    made = robot_from_dh(
        rows,
        robot.joints,
        modified=modified,
        base=_tidied(start),
        tool=_tidied(inverse(T) @ robot.M),
        coupling=robot.coupling,
    )
    if (differ := made.chain.prismatic != robot.chain.prismatic).any():
        raise KinematicsError(
            f"A DH table cannot hold {robot.name}: axis {differ.argmax() + 1} follows a joint of the "
            "other type. A product of exponentials can."
        )
    return made


def row_to(T: Array, point: Array, axis: Array, size: float, furthest: float) -> DhRow:
    """From a frame on one axis to the next axis, in that frame's own coordinates."""
    point, axis = (point - T[:3, 3]) @ T[:3, :3], axis @ T[:3, :3]
    z, tiny = np.array([0, 0, 1.0]), NOTHING_WITHIN * size
    sine = float(norm(axis[:2]))
    here, there = common_normal(np.zeros(3), z, point, axis, NOTHING_WITHIN)
    tilted = (
        NOTHING_WITHIN < sine < NEARLY_PARALLEL_BELOW
        and max(abs(here[2]), float(norm(there - point))) > furthest * size
    )
    if sine <= NOTHING_WITHIN or tilted:  # Any normal will do: take the one from this frame.
        here, there = np.zeros(3), (point - axis * point[2] / axis[2]) * (1, 1, 0)
        x = unit(there) if norm(there) > tiny else np.array([1.0, 0, 0])
    else:
        x = unit(cross(z, axis))
        length = dot(point, x)
        # Along the normal; where the axes meet, whichever way makes theta smaller.
        x = x * (np.sign(length) if abs(length) > 1e3 * tiny else -1 if x[0] < -1e-9 else 1)
        there = here + dot(point, x) * x
    ahead, aside = dot(axis, x), dot(axis, cross(z, x))
    numbers = (
        dot(there - here, x),
        np.arctan2(-aside, axis[2]),
        here[2],
        np.arctan2(x[1], x[0]),
        np.arcsin(ahead) * tilted,
    )
    return DhRow(
        *(_tidy(value, scale) for value, scale in zip(numbers, (size, 1, size, 1, 1), strict=True))
    )


def _last_row(T: Array, T_world_flange: Array, size: float, modified: bool) -> DhRow:
    """As much of the way to the flange as one row can go; the tool takes the rest."""
    local = inverse(T) @ T_world_flange
    off_axis = norm(local[:2, 3]) > NOTHING_WITHIN * size and not modified
    x = (
        local[:2, 3]
        if off_axis
        else local[:2, 0]
        if norm(local[:2, 0]) > 1e-6
        else np.array([1.0, 0])
    )
    theta = _tidy(np.arctan2(x[1], x[0]), 1)
    rest = (inverse(along_axis(DhRow(theta=theta))) @ local)[:3, :3]
    alpha = (
        np.arctan2(rest[2, 1], rest[1, 1])
        if rest[0, 0] > 1 - NOTHING_WITHIN and not modified
        else 0.0
    )
    return DhRow(_tidy(norm(x) * off_axis, size), _tidy(alpha, 1), _tidy(local[2, 3], size), theta)


def _tidy(value: float | Array, scale: float) -> float:
    """Without the noise on a zero, and with -pi as pi."""
    value = float(value)
    if scale == 1 and abs(value + np.pi) < 1e-15:
        return np.pi
    return 0.0 if abs(value) < 1e-15 * scale else value


def _tidied(T: Array) -> Array:
    return np.where(np.abs(T - np.rint(T)) < 1e-15, np.rint(T) + 0.0, T)
