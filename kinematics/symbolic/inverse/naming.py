"""Names each sign after the part of the arm whose side it is, if there is one."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

import numpy as np

from kinematics.geometry.arrays import Array
from kinematics.ik.branches.anatomy import ArmPart, Feature, anatomy_of
from kinematics.model.robot import Robot
from kinematics.symbolic.inverse.program import Root
from kinematics.symbolic.inverse.tracking import Tracker, count_of
from kinematics.symbolic.inverse.worked import BranchChoice
from kinematics.symbolic.inverse.writer import Draft, Writer

SAMPLES = 16
CROSSINGS = 3  # Pairs of further samples, just either side of each singularity.
# From a singularity, without units. On an ideal arm, so many deviations: it is then on the real side.
BESIDE, DEVIATIONS_BESIDE = 1e-5, 8.0
_MEASURED_FROM = {
    ArmPart.SHOULDER: "Front is the side of axis 1 that the shoulder is offset to, or else that the arm reaches to "
    "at home.",
    ArmPart.PRISMATIC: "Forward is the way that the joint reaches out at home.",
}


def named_choices(writer: Writer, tracker: Tracker) -> tuple[BranchChoice, ...]:
    """Each sign's step is made to say what it is called."""
    robot, choices = writer.arm.robot, list[BranchChoice]()
    features = anatomy_of(robot).features
    q = _telling_samples(
        robot, features, BESIDE + DEVIATIONS_BESIDE * writer.arm.deviation + writer.void_within
    )
    sides = np.sign(_clearances(robot, features, q))
    for side, part in zip(sides, features, strict=True):
        side *= sides[0] if part.mirrored else 1
    signs = 1 - 2 * tracker.picks_at(q).T
    for step, draft in enumerate(writer.drafts):
        if any(isinstance(instruction, Root) for instruction in draft.instructions):
            roots = tuple(f"root {i + 1}" for i in range(count_of(draft)))
            choices.append(BranchChoice(step, draft.choice, roots))
        elif draft.finds is not None:
            plain = BranchChoice(step, draft.choice, draft.words)
            feature, choice = _matched(
                plain, choices, signs, list(zip(features, sides, strict=True))
            )
            _explain(writer, draft, feature, choice, choices)
            choices.append(choice)
    return tuple(choices)


def _clearances(robot: Robot, features: tuple[Feature, ...], q: Array) -> Array:
    frames = robot.chain.frames(q)
    return np.reshape([f.clearance(frames, robot.size) for f in features], (len(features), len(q)))


def _telling_samples(robot: Robot, features: tuple[Feature, ...], beside: float) -> Array:
    """A sign that changes near a singularity, but not at it, is found out only beside it."""
    q = robot.chain.generic(16 * SAMPLES)
    samples = [q[:SAMPLES]]
    for feature, values in zip(features, _clearances(robot, features, q), strict=True):
        for sign in (1, -1):
            inside, outside = q[sign * values > 2 * beside], q[sign * values < 0]
            count = min(CROSSINGS, len(inside), len(outside))
            inside, outside = inside[:count], outside[:count]
            for _ in range(20 * bool(count)):
                middle = (inside + outside) / 2
                clear = (sign * _clearances(robot, (feature,), middle) > 2 * beside).T
                inside, outside = np.where(clear, middle, inside), np.where(clear, outside, middle)
            samples.append(inside)
    every = np.concatenate(samples)
    return np.asarray(every[(np.abs(_clearances(robot, features, every)) > beside).all(axis=0)])


def _matched(
    plain: BranchChoice,
    earlier: list[BranchChoice],
    signs: Array,
    sides: list[tuple[Feature, Array]],
) -> tuple[Feature | None, BranchChoice]:
    own, binary = signs[len(earlier)], [i for i, choice in enumerate(earlier) if choice.count == 2]
    groups = [group for size in range(3) for group in combinations(binary, size)]
    # Last, for an arm with no sign for its shoulder: the goal then says which side is up.
    for swapped_by, mirrored in [*((group, False) for group in groups), ((), True)]:
        for feature, side in sides:
            agreeing = own * signs[list(swapped_by)].prod(axis=0) * side
            if mirrored:
                agreeing = agreeing * sides[0][1] * feature.mirrored
            if len(agreeing) > SAMPLES / 2 and abs(agreeing.mean()) == 1:
                sense = int(agreeing[0])
                named = replace(plain, words=feature.words[:: 2 * sense], swapped_by=swapped_by)
                return feature, replace(named, mirrored=mirrored, part=feature.kind, sense=sense)
    return None, plain


def _explain(
    writer: Writer,
    draft: Draft,
    feature: Feature | None,
    choice: BranchChoice,
    earlier: list[BranchChoice],
) -> None:
    sign, (plus, minus) = choice.symbol, choice.words
    product = " ".join([*(earlier[i].symbol for i in choice.swapped_by), sign])
    where = f": the {feature.kind.noun} singularity" if feature else ""
    writer.say(
        rf"Here ${sign} = \pm 1$.",
        f"The branch is “{plus}” if ${product} = +1$, and “{minus}” if ${product} = -1$.",
        "That is with the wrist in front of axis 1; behind it they change places."
        * choice.mirrored,
        _MEASURED_FROM.get(feature.kind, "") if feature else "",
        f"Degenerate case: where the square root is zero, the two are the same{where}."
        * draft.roots_meet,
    )
    draft.blocks.insert(draft.names_at, writer.draft.blocks.pop())
