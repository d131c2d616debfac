"""Deriving the sheet and laying out its symbols, which the background process does."""

from collections.abc import Iterator
from dataclasses import dataclass

from app.look.typeset.pieces import symbols_in
from app.look.typeset.stamps import Stamp, Stamps, stamp_of
from app.modes.formulas.state.jacobian import SYMBOLS, torque_blocks, torque_unit
from app.modes.formulas.state.options import SHEET, FormulaOptions, Part
from app.state.store import Store
from kinematics import Robot, symbolic
from kinematics.symbolic import Sheet


@dataclass(frozen=True, eq=False)
class Prepared:
    sheet: Sheet
    stamps: Stamps
    parts: frozenset[Part]  # Those that are ready to be shown.


def want_sheet(store: Store) -> None:
    robot = store.scene.robot
    store.jobs.want(SHEET, None, prepare, robot, store.options[FormulaOptions].part, robot=robot)


def prepared(store: Store, part: Part | None = None) -> Prepared | None:
    """Only ever the present robot's; and with ``part``, only while that is chosen and ready."""
    job = store.jobs.get(SHEET)
    made = job.result if job and job.robot is store.scene.robot else None
    if made is None or part is None:
        return made
    return made if part is store.options[FormulaOptions].part and part in made.parts else None


def prepare(robot: Robot, first: Part) -> Iterator[Prepared | float]:
    """The ``first`` part as soon as it can be, and then the whole. Other jobs run between the steps."""
    stamps: dict[str, Stamp | None] = {}

    def stamped(sheet: Sheet, parts: set[Part]) -> Iterator[Prepared | float]:
        blocks = [b for s in sheet.sections if Part(s.part) in parts for b in s.blocks]
        if parts & {Part.JACOBIAN, Part.SINGULARITIES}:
            blocks += (*SYMBOLS, *torque_blocks(tuple(map(torque_unit, robot.joints))))
        for latex in symbols_in(blocks):
            if latex not in stamps:
                stamps[latex] = stamp_of(latex)
                yield len(parts) / len(Part)
        yield Prepared(sheet, dict(stamps), frozenset(parts))

    shown = False
    for sheet in symbolic.growing_sheet(robot):
        if not shown and first in map(Part, sheet.parts):
            shown = True
            yield from stamped(sheet, {first})
        yield len(sheet.parts) / len(Part)
    yield from stamped(sheet, set(Part))
