"""A sheet of formulas as A4 pages: all in text and lines."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QGuiApplication, QPageSize, QPdfWriter

from app.look.painting import painting
from app.look.typeset.blocks import BLOCK_GAP, LINE_GAP, lines_of
from app.look.typeset.boxes import Box, shrunk, text_box
from app.look.typeset.entries import Heading, heading_of
from app.look.typeset.face import forget_faces
from app.look.typeset.painter import Typist
from app.look.typeset.stamps import stamps_for
from kinematics.formats import write_file
from kinematics.symbolic import Block, Paragraph

if TYPE_CHECKING:
    from kinematics.symbolic import Sheet

DOTS_PER_INCH, EM_DOTS = 720, 105  # Text of 10.5 points.
PAGE_WIDTH, PAGE_HEIGHT, MARGIN = 56.6, 80.1, 5.4  # Ems.
WIDTH, HEIGHT = PAGE_WIDTH - 2 * MARGIN, PAGE_HEIGHT - 2 * MARGIN
TITLE_SIZE, PART_SIZE, SECTION_SIZE = 1.8, 1.4, 1.0
SHORT_SECTION = 0.3  # Of a page.
INK, FAINT = "#000000", "#555555"

Page = list[tuple[float, Box]]  # Each line with its distance from the top.
Run = list[tuple[float, Box]]  # Or with the gap above it.


def write_pdf(sheet: Sheet, path: str | os.PathLike[str]) -> None:
    """Needs no display. Raises ``KinematicsError`` if the file cannot be written."""
    with _application():
        write_file(Path(path), pdf_of(sheet.title, list(_entries(sheet))))


def _entries(sheet: Sheet) -> Iterator[Block | Heading]:
    yield Heading(sheet.title, TITLE_SIZE)
    part = None
    for section in sheet.sections:
        if section.part is not part:
            part = section.part
            yield Heading(part.value.capitalize(), PART_SIZE)
        yield heading_of(section, SECTION_SIZE)
        yield from section.blocks


@contextmanager
def _application() -> Iterator[None]:
    """Qt's fonts need one. One that is made here goes again, so that a window can still open."""
    if QGuiApplication.instance():
        yield
        return
    made = QGuiApplication(["elbowroom", "-platform", "offscreen"])
    try:
        yield
    finally:
        forget_faces()
        made.shutdown()


def pdf_of(title: str, entries: Sequence[Block | Heading]) -> bytes:
    pages, buffer = pages_of(entries), QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator("Elbowroom")
    writer.setResolution(DOTS_PER_INCH)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(0, 0, 0, 0))
    with painting(writer) as painter:
        typist = Typist(painter, EM_DOTS, INK, FAINT)
        for number, page in enumerate(pages, 1):
            if number > 1:
                writer.newPage()
            for top, line in page:
                typist.line(line, MARGIN * EM_DOTS, (MARGIN + top) * EM_DOTS)
            foot = text_box(f"{number} of {len(pages)}", 0.85, faint=True)
            left, top = (PAGE_WIDTH - foot.width) / 2, PAGE_HEIGHT - 0.65 * MARGIN
            typist.line(foot, left * EM_DOTS, top * EM_DOTS)
    return bytes(buffer.data().data())


def pages_of(entries: Sequence[Block | Heading]) -> list[Page]:
    """A page ends between blocks, and after neither a heading nor the words that lead to a formula.

    Only what is taller than a page is broken between its lines.
    """
    pages: list[Page] = [[]]
    y = 0.0
    for run in _kept_together(entries):
        height = sum(gap + line.height for gap, line in run)
        if pages[-1] and y + height > HEIGHT and (height <= HEIGHT or y > HEIGHT / 2):
            pages.append([])
        for gap, line in run:
            if pages[-1] and y + gap + line.height > HEIGHT:
                pages.append([])
            y = y + gap if pages[-1] else 0.0
            pages[-1].append(
                (y, shrunk(line, HEIGHT / line.height) if line.height > HEIGHT else line)
            )
            y += line.height
    return pages


def _kept_together(entries: Sequence[Block | Heading]) -> Iterator[Run]:
    """Lines, each with the gap above it. A short section is one run."""
    section: list[Run] = []
    for run, ends_section in _runs(entries):
        section.append(run)
        if ends_section:
            whole = [line for each in section for line in each]
            short = sum(gap + line.height for gap, line in whole) < SHORT_SECTION * HEIGHT
            yield from [whole] if short else section
            section = []


def _runs(entries: Sequence[Block | Heading]) -> Iterator[tuple[Run, bool]]:
    stamps = stamps_for(entry for entry in entries if not isinstance(entry, Heading))
    run: Run = []
    for entry, following in zip(entries, [*entries[1:], None], strict=True):
        above = BLOCK_GAP + (0.8 * entry.size if isinstance(entry, Heading) else 0.0)
        lines = lines_of(entry, stamps, WIDTH)
        run += ((LINE_GAP if index else above, line) for index, line in enumerate(lines))
        leads_on = isinstance(entry, Paragraph) and not isinstance(following, Paragraph | Heading)
        if following is None or not (leads_on or isinstance(entry, Heading)):
            yield run, following is None or isinstance(following, Heading)
            run = []
