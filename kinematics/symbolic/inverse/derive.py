"""From an arm's geometry to its worked inverse solution."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

import numpy as np

from kinematics.model.caching import cached_on_first
from kinematics.model.coupling import own_rows
from kinematics.model.robot import Robot
from kinematics.model.task import task_space
from kinematics.symbolic.inverse.across import write_across
from kinematics.symbolic.inverse.arm import TableArm, moving_chain, tables_for
from kinematics.symbolic.inverse.closing import write_check, write_joints
from kinematics.symbolic.inverse.naming import named_choices
from kinematics.symbolic.inverse.opening import write_goal, write_table
from kinematics.symbolic.inverse.pair import write_pair
from kinematics.symbolic.inverse.plan import Across, Pair, Single, Stage, Turn, plan
from kinematics.symbolic.inverse.refusal import without_closed_form
from kinematics.symbolic.inverse.single import write_single
from kinematics.symbolic.inverse.survey import Survey
from kinematics.symbolic.inverse.tracking import Tracker
from kinematics.symbolic.inverse.turn import write_turn
from kinematics.symbolic.inverse.vectors import Vectors
from kinematics.symbolic.inverse.worked import WorkedIk
from kinematics.symbolic.inverse.writer import Writer


@cached_on_first
def derive_ik(robot: Robot) -> WorkedIk:
    """Work out the arm's inverse kinematics in symbols, step by step, from its geometry.

    Each step writes one point or direction in two ways, along the arm and from the goal, and takes
    the component or the length that only one unknown joint changes. The steps can be run: their
    ``solve`` evaluates the formulas that they show.

    Args:
        robot: The arm, from any description.

    Returns:
        The steps, each with a ``title`` and its ``latex``. For an arm with no closed form they say
        why, and ``closed_form`` is false.

    Example:
        >>> robot = kin.load_robot("puma560")
        >>> worked = kin.derive_ik(robot)
        >>> worked.steps[1].title
        'Joint 1, from a plane'
        >>> worked.solve(kin.forward(robot, robot.home)).shape
        (8, 6)

    Reference:
        Craig, Introduction to Robotics, chapter 4; Lynch and Park, Modern Robotics, section 6.1.
    """
    task = task_space(robot.chain)
    position_only = task.position_only
    if task.pose_rank == robot.dof and _axes_can_be_freed(robot, position_only):
        for arm, survey, stages in _plans(robot, position_only):
            if worked := _worked(arm, survey, stages):
                return worked
    return without_closed_form(robot, position_only)


def _axes_can_be_freed(robot: Robot, position_only: bool) -> bool:
    """Whether a goal determines every axis, and whole turns of one are whole turns of the passive ones."""
    chain = moving_chain(robot, position_only)
    C = chain.ratios
    if len(C) > (3 if position_only else 6):
        return False
    following = (C @ np.linalg.inv(C[own_rows(C)]))[:, ~chain.prismatic[own_rows(C)]]
    return bool(np.allclose(following, np.rint(following)))


def _plans(robot: Robot, position_only: bool) -> Iterator[tuple[TableArm, Survey, list[Stage]]]:
    """The truest table first; but one with a quartic waits, if that may come from a rounded offset."""
    waiting = []
    for arm in tables_for(robot, position_only):
        survey = Survey(arm.loop)
        if (stages := plan(survey)) is None:
            continue
        if arm.has_slight_offset and any(isinstance(stage, Pair) for stage in stages):
            waiting.append((arm, survey, stages))
        else:
            yield arm, survey, stages
    yield from waiting


def _worked(arm: TableArm, survey: Survey, stages: list[Stage]) -> WorkedIk | None:
    writer = Writer(arm)
    write_table(writer)
    goal_names, goal = write_goal(writer)
    vectors = Vectors(writer, survey, goal)
    for stage in stages:
        match stage:
            case Single():
                write_single(vectors, stage)
            case Turn():
                write_turn(vectors, stage)
            case Across():
                write_across(vectors, stage)
            case Pair():
                write_pair(vectors, stage)
    write_joints(writer)
    tracker = Tracker(writer, goal_names)
    if not tracker.is_sound():
        return None
    choices = named_choices(writer, tracker)
    write_check(vectors, tracker, prod(choice.count for choice in choices))
    return WorkedIk(
        arm.robot,
        tuple(draft.finished() for draft in writer.drafts),
        arm.position_only,
        {symbol.name: value for symbol, value in arm.names.values.items()},
        choices,
        arm.deviation * writer.corrected,
        goal_names,
        tuple(x.name for x in arm.unknowns),
        arm.loop,
    )
