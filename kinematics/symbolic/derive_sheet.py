"""Derives an arm's sheet, one part after another."""

from __future__ import annotations

from collections.abc import Iterator

from kinematics.model.robot import Robot
from kinematics.symbolic.forward_part import forward_sections
from kinematics.symbolic.inverse.derive import derive_ik
from kinematics.symbolic.jacobian_part import jacobian_sections
from kinematics.symbolic.page import Page
from kinematics.symbolic.sheet import Section, Sheet, SheetPart
from kinematics.symbolic.singular_part import singular_sections


def growing_sheet(robot: Robot) -> Iterator[Sheet]:
    """The sheet with its first part, then with two, and so on."""
    page = Page(robot)
    sections = tuple(forward_sections(page))
    yield Sheet(robot.name, sections, page.scope)
    sections += tuple(jacobian_sections(page))
    yield Sheet(robot.name, sections, page.scope)
    singular, factors = singular_sections(page)
    sections += tuple(singular)
    yield Sheet(robot.name, sections, page.scope, factors)
    worked = derive_ik(robot)
    sections += tuple(
        Section(SheetPart.INVERSE, step.title, step.blocks, step=i)
        for i, step in enumerate(worked.steps)
    )
    yield Sheet(robot.name, sections, page.scope, factors, worked)


def sheet_of(robot: Robot) -> Sheet:
    *_, whole = growing_sheet(robot)
    return whole
