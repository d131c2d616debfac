"""What the scrolling sheet lists for the chosen part, and the numbers that it shows."""

from collections.abc import Hashable, Iterator, Mapping
from functools import lru_cache

from app.look.typeset.entries import Entry, Heading, heading_of
from app.modes.formulas.state.factors import zero_factors
from app.modes.formulas.state.jacobian import (
    force_of,
    live_values,
    spectra_of,
    spectrum_blocks,
    torque_blocks,
    torque_unit,
    whole_jacobian,
)
from app.modes.formulas.state.options import SHEET, FormulaOptions, Part
from app.modes.formulas.state.sheets import Prepared, prepared
from app.modes.formulas.state.tree import tree_of
from app.state.store import Store
from kinematics import JacobianFrame
from kinematics.symbolic import Block, Formula, Paragraph, Section, Sheet

TORQUES = "torques"  # The key of that section; one of the sheet's own has its index.


def entries_of(store: Store) -> tuple[Entry, ...]:
    """The same value for as long as only the numbers change."""
    options, scene = store.options[FormulaOptions], store.scene
    if (made := prepared(store, options.part)) is None:
        job = store.jobs.get(SHEET)
        return _message(job.error if job and job.error else "Deriving the formulas…")
    entries = _of_sheet(made, options.part, options.frame, options.numbers)
    if not _shows_rank(made, options):
        return entries
    ranks: tuple[Entry, ...] = ()
    for linear, spectrum in enumerate(spectra_of(scene, options.frame)):
        most = scene.task.rank(bool(linear))
        blocks = spectrum_blocks(scene.robot.dof, spectrum.rank, most, options.frame, bool(linear))
        title = "The same for the tool point alone" if linear else "Rank and null space, now"
        ranks += _live(f"rank {linear}", title, blocks)
    if options.part is not Part.JACOBIAN:
        return entries + ranks
    own = sum(entry.section == entries[0].section for entry in entries)  # Then comes statics.
    torques = torque_blocks(tuple(map(torque_unit, scene.robot.joints)))
    return entries[:own] + ranks + entries[own:] + _live(TORQUES, "The torques, now", torques)


def _shows_rank(made: Prepared, options: FormulaOptions) -> bool:
    """With no factors, only the singular values tell how near a singularity is."""
    unfactored = options.part is Part.SINGULARITIES and not made.sheet.factors
    return unfactored or options.part is Part.JACOBIAN


@lru_cache(maxsize=2)
def _message(text: str) -> tuple[Entry, ...]:
    return (Entry(Paragraph((text,)), None),)


@lru_cache(maxsize=16)
def _live(key: str, title: str, blocks: tuple[Block, ...]) -> tuple[Entry, ...]:
    return Entry(Heading(title), key), *(Entry(block, key, numbers=True) for block in blocks)


@lru_cache(maxsize=8)
def _of_sheet(made: Prepared, part: Part, frame: JacobianFrame, numbers: bool) -> tuple[Entry, ...]:
    return tuple(
        entry
        for index, section in enumerate(made.sheet.sections)
        if Part(section.part) is part and section.frame in (None, frame)
        for entry in _of_section(made.sheet, index, section, numbers)
    )


def _of_section(sheet: Sheet, key: int, section: Section, numbers: bool) -> Iterator[Entry]:
    hint, factor = "", None if section.factor is None else sheet.factors[section.factor]
    if factor:
        hint = "Click to move the arm to where this factor is zero"
    elif section.step is not None and sheet.worked:
        has_figure = bool(sheet.worked.figure(section.step, sheet.worked.robot.home))
        hint = "Click to draw this step on the arm" * has_figure
    yield Entry(heading_of(section), key, hint=hint)
    if numbers and section.frame:
        joints = tuple(range(sheet.scope.robot.dof))
        yield Entry(section.blocks[0], key)
        yield Entry(whole_jacobian(section), key, True, columns=joints)
        return
    for index, block in enumerate(section.blocks):
        joints = section.columns[index] if section.columns else ()
        about, columns = (joints[0], ()) if len(joints) == 1 else (None, joints)
        if factor and block == Formula((factor.term,)):  # Its symbols and its number, both.
            yield Entry(Formula((factor.term.latex, "=", factor.term)), key, True, hint)
        else:
            yield Entry(block, key, numbers, hint, about, columns)


def values_of(store: Store) -> Mapping[str, float]:
    options, scene = store.options[FormulaOptions], store.scene
    if (made := prepared(store, options.part)) is None:
        return {}
    if options.part is Part.INVERSE:
        return tree.values if (tree := tree_of(store)) else {}
    if options.part is Part.FORWARD and not options.numbers:
        return {}
    values = made.sheet.values_at(scene.q, force_of(scene, options))
    return values | live_values(scene, options) if _shows_rank(made, options) else values


def marked_sections(store: Store) -> frozenset[Hashable]:
    """The chosen step, or the factors that are zero."""
    options = store.options[FormulaOptions]
    if (made := prepared(store, options.part)) is None:
        return frozenset()
    sheet, zero = made.sheet, zero_factors(store)
    return frozenset(
        index
        for index, section in enumerate(sheet.sections)
        if section.factor in zero or (section.step is not None and section.step + 1 == options.step)
    )
