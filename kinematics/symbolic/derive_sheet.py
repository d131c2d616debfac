"""Derives an arm's sheet, one part after another."""

from __future__ import annotations

from collections.abc import Iterator

from kinematics.model.robot import Robot
from kinematics.symbolic.blocks import Formula
from kinematics.symbolic.chains import chain_of
from kinematics.symbolic.moves import matrix_of
from kinematics.symbolic.names import ROUNDED_WITHIN_RAD, Names
from kinematics.symbolic.notation import Notation
from kinematics.symbolic.scope import Scope
from kinematics.symbolic.sheet import Section, Sheet, SheetPart


def growing_sheet(robot: Robot) -> Iterator[Sheet]:
    """The sheet with its first part, then with two, and so on."""
    names = Names(robot, ROUNDED_WITHIN_RAD)
    chain = chain_of(names)
    notation = Notation(names)
    links = tuple(
        Formula((f"A_{{{i + 1}}} =", notation.matrix(matrix_of(link.moves).tolist())))
        for i, link in enumerate(chain.links)
    )
    definitions = tuple((s.name, notation.tree(value)) for s, value in names.definitions.items())
    scope = Scope(robot, {s.name: value for s, value in names.values.items()}, definitions)
    yield Sheet(robot.name, (Section(SheetPart.FORWARD, "Link matrices", links),), scope)


def sheet_of(robot: Robot) -> Sheet:
    *_, whole = growing_sheet(robot)
    return whole
