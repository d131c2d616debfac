"""The last steps: the joints' values, the conditions that an arm with few joints sets, and the check."""

from __future__ import annotations

import numpy as np
import sympy

from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import twist_exp
from kinematics.model.coupling import own_rows
from kinematics.symbolic.inverse import words
from kinematics.symbolic.inverse.loop import Equation, Measure
from kinematics.symbolic.inverse.program import Angle
from kinematics.symbolic.inverse.survey import USABLE_ABOVE
from kinematics.symbolic.inverse.tracking import Tracker
from kinematics.symbolic.inverse.vectors import Vectors, is_long
from kinematics.symbolic.inverse.writer import Writer
from kinematics.symbolic.moves import ZERO

NUDGE = 1e-6  # Radians and arm sizes: a change of the goal, for slopes.


def write_joints(writer: Writer) -> None:
    """Where an axis's variable is more than its joint's."""
    arm, names = writer.arm, writer.names
    if all(q in arm.unknowns for q in names.q):
        return
    own = own_rows(arm.loop.unknowns)
    wholes = sympy.Matrix([names.definitions.get(arm.unknowns[i], arm.unknowns[i]) for i in own])
    offsets = wholes.xreplace(dict.fromkeys(names.q, ZERO))
    solved = wholes.jacobian(names.q).inv() @ (
        sympy.Matrix([arm.unknowns[i] for i in own]) - offsets
    )
    writer.begin("The joints' values")
    writer.say("Undo the table's offsets and couplings:")
    for q, value in zip(names.q, solved, strict=True):
        if q not in arm.unknowns:
            writer.assign(q, sympy.expand(value))


def write_check(vectors: Vectors, tracker: Tracker, leaves: int) -> None:
    writer, arm = vectors.writer, vectors.arm
    writer.begin("The solutions")
    writer.say(
        f"The choices give up to {leaves} candidates." if leaves > 1 else "There is one candidate.",
        "Newton's method moves each from the ideal arm to the real one. Very near a singularity "
        "the real arm can have solutions that this misses." * writer.corrected,
        f"{'Each' if leaves > 1 else 'It'} is a solution if the forward kinematics gives the goal "
        "back:",
    )
    writer.show("p(q) = p" if arm.position_only else "T(q) = T")
    needed = (3 if arm.position_only else 6) - len(arm.rows)
    conditions = [
        (view, *(vectors.measure(side, view, measure) for side in vectors.bare(view)))
        for view, measure in (_conditions(vectors, tracker, needed) if needed else ())
    ]
    if any(is_long(side) for _, *sides in conditions for side in sides):
        writer.say(f"With {len(arm.rows)} axes the arm cannot meet every goal, so that can fail.")
    elif conditions:
        writer.say(
            f"With {len(arm.rows)} {'axis' if len(arm.rows) == 1 else 'axes'} the arm cannot meet "
            "every goal. Of the equations that the steps have left out, "
            f"{'this' if len(conditions) == 1 else 'these'} must hold too:"
        )
        for view, left, right in conditions:
            sign = r"\approx" if writer.corrected else "="
            writer.show(writer.term(right, view.point), sign, writer.term(left, view.point))
    instructions = [i for draft in writer.drafts for i in draft.instructions]
    if arm.robot.dof < 6 and any(isinstance(i, Angle) and i.free_if for i in instructions):
        writer.say(
            "Where a step leaves an angle free, this may decide it, and it is found by a search."
        )
    if needed and writer.corrected:
        writer.say(
            "A branch that meets the goal on the ideal arm may just miss it on the real one, and is",
            "then not a solution. To have them all, give the right angles exactly: in degrees, "
            "or with pi.",
        )
    if len(arm.rows) > arm.robot.dof:
        passive = set(range(len(arm.rows))) - set(own_rows(arm.loop.unknowns))
        writer.say(
            f"The arm does not drive {words.numbered('axis', 'axes', passive)} separately, so "
            "that must agree with the joints too."
        )
    if arm.position_only:
        writer.say(
            "If the goal is a whole pose, only the branches that also have its orientation remain."
        )
    whose = (
        "An angle"
        if arm.robot.chain.turns is None
        else "The angle of an axis, though not of a geared joint,"
    )
    writer.say(f"{whose} may be changed by whole turns. The joint limits are not applied here.")


def _conditions(vectors: Vectors, tracker: Tracker, needed: int) -> list[Equation]:
    """The plainest equations that fail, independently, when the goal is moved off the arm's poses."""
    survey, loop = vectors.survey, vectors.survey.loop
    unknowns = loop.unknowns_at(tracker.samples[0])
    goal = loop.frames(unknowns)[-1]
    twists = NUDGE * np.eye(6)[3 * loop.position_only :] * loop.chain.twist_scale
    goals = twist_exp(twists) @ goal
    solved = [tracker.follow(loop.T_world_first @ T @ loop.T_last_tool, unknowns)[0] for T in goals]
    direct, through_goal = loop.measures(np.array(solved), goals)
    slopes: Array = np.moveaxis(direct - through_goal, 0, -1) / NUDGE
    linear = [e for e in survey.equations if e.measure <= Measure.Z]
    linear.sort(
        key=lambda e: (
            e.view.backwards,
            len(survey.axes_in(*e)),
            sorted(survey.axes_in(*e))[::-1],
            e.view.frame,
            -e.view.link,
            -e.view.column,
        )
    )
    chosen: list[Equation] = []
    for equation in linear:
        rows = np.array([slopes[*e.view, e.measure] for e in (*chosen, equation)])
        if len(chosen) < needed and np.linalg.matrix_rank(rows, USABLE_ABOVE * 10) > len(chosen):
            chosen.append(equation)
    return chosen
