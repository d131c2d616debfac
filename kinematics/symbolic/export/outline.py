"""A sheet as a document has it: headings and blocks, one after another."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from kinematics.symbolic.blocks import Block
from kinematics.symbolic.sheet import Sheet


@dataclass(frozen=True)
class Heading:
    text: str
    level: int  # 0 for the sheet, 1 for a part, 2 for a section.


def outline(sheet: Sheet) -> Iterator[Heading | Block]:
    yield Heading(sheet.title, 0)
    for part, sections in groupby(sheet.sections, lambda section: section.part):
        yield Heading(part.value.capitalize(), 1)
        for section in sections:
            number = "" if section.step is None else f"Step {section.step + 1}. "
            yield Heading(number + section.title, 2)
            yield from section.blocks
