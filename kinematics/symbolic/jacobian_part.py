"""The sheet's second part: the Jacobian in its three frames, and the torques that hold a force."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr

from kinematics.model.forward import JacobianFrame
from kinematics.symbolic.blocks import Block, Formula, Matrix, Paragraph
from kinematics.symbolic.lengths import is_too_deep
from kinematics.symbolic.moves import dot
from kinematics.symbolic.page import WIDEST_MATRIX, Page, width_of
from kinematics.symbolic.sheet import Section, SheetPart
from kinematics.symbolic.twists import column_of, moves_in_column

MAX_AXES = 12  # With more, no column is multiplied out.
MAX_BRACKETS = 8  # That are named, to print one column.

Column = list[Expr]
_WORDS = {
    JacobianFrame.WORLD: (
        r"$(\omega, v) = J \dot{q}$ is the tool's angular velocity and the velocity of the tool point "
        "$p$, both along the world's axes. A revolute axis along $z$ through a point $o$ gives the "
        r"column $(z, z \times (p - o))$, and a prismatic one $(0, z)$. Books that put $v$ first "
        "have the two halves exchanged."
    ),
    JacobianFrame.SPACE: (
        r"$(\omega, v) = J_{s} \dot{q}$ is the tool's twist in the world frame: $v$ is the velocity of "
        "the point of the tool's body that is passing through the world's origin. A revolute axis "
        r"gives the column $(z, o \times z)$, and a prismatic one $(0, z)$."
    ),
    JacobianFrame.BODY: (
        r"$(\omega, v) = J_{b} \dot{q}$ is the tool's twist in its own frame: the velocities of the "
        "world form, but along the tool's axes. Each half of a column of $J$ is multiplied by "
        "$R^{T}$, where $R$ is the tool's rotation."
    ),
}
_MARKS = {JacobianFrame.WORLD: "", JacobianFrame.SPACE: "s", JacobianFrame.BODY: "b"}


def jacobian_sections(page: Page) -> Iterator[Section]:
    columns = {frame: _columns(page, frame) for frame in _WORDS}
    for frame, found in columns.items():
        joints, blocks = zip(*_jacobian(page, frame, found), strict=True)
        yield Section(SheetPart.JACOBIAN, f"The {frame} Jacobian", blocks, frame, columns=joints)
    joints, blocks = zip(*_statics(page, columns), strict=True)
    yield Section(SheetPart.JACOBIAN, "Statics", blocks, columns=joints)


def _columns(page: Page, frame: JacobianFrame) -> list[Column | None]:
    return [
        None
        if len(page.chain.links) > MAX_AXES or is_too_deep(moves_in_column(page.chain, frame, j)[0])
        else list(column_of(page.chain, frame, j))
        for j in range(page.robot.dof)
    ]


def _label(frame: JacobianFrame, which: str = "") -> str:
    below = _MARKS[frame] + which
    return f"J_{{{below}}}" if below else "J"


def _entry_name(frame: JacobianFrame, row: int, joint: int) -> str:
    return f"{'omega' if row < 3 else 'v'}_{_MARKS[frame]}{joint + 1}{'xyz'[row % 3]}"


def _named(page: Page, frame: JacobianFrame, joint: int) -> Column:
    return [page.entry(frame, row, joint, _entry_name(frame, row, joint)) for row in range(6)]


def _jacobian(
    page: Page, frame: JacobianFrame, columns: list[Column | None]
) -> Iterator[tuple[tuple[int, ...], Block]]:
    """Each block, after the joints whose columns it shows."""
    yield (), Paragraph.of(_WORDS[frame])
    if frame is JacobianFrame.WORLD and page.robot.chain.coupling is not None:
        yield (
            (),
            Paragraph.of(
                "A joint's column is the sum of those of the axes that it drives, each times its ratio."
            ),
        )
    found = [column and page.shortened(column, MAX_BRACKETS) for column in columns]
    if brackets := [block for pair in found if pair for block in pair[0]]:
        yield (), Paragraph.of("Its long brackets have names:")
        yield from (((), block) for block in brackets)
    if not all(found):
        yield (
            (),
            Paragraph.of(
                "Where a column is too long to multiply out, its entries have only names. The rule "
                "above gives their numbers."
            ),
        )
    shown = [pair[1] if pair else _named(page, frame, j) for j, pair in enumerate(found)]

    def matrix(joints: range) -> Matrix:
        return page.notation.matrix(zip(*shown[joints.start : joints.stop], strict=True))

    first = 0
    while first < len(shown):
        joints = range(first, first + 1)
        while (
            joints.stop < len(shown)
            and width_of(matrix(range(first, joints.stop + 1))) <= WIDEST_MATRIX
        ):
            joints = range(first, joints.stop + 1)
        if width_of(matrix(joints)) > WIDEST_MATRIX:
            yield (
                (first,),
                Paragraph.of(f"The column ${_label(frame, str(first + 1))}$ has the entries:"),
            )
            for row, (term,) in enumerate(matrix(joints).rows):
                letter = r"\omega" if row < 3 else "v"
                below = _entry_name(frame, row, first).partition("_")[2]
                yield (first,), Formula((f"{letter}_{{{below}}} =", term))
        else:
            yield (
                tuple(joints),
                Formula((f"{_heading(frame, joints, len(shown))} =", matrix(joints))),
            )
        first = joints.stop


def _heading(frame: JacobianFrame, joints: range, count: int) -> str:
    if len(joints) == count:
        return _label(frame)
    labels = [_label(frame, str(joint + 1)) for joint in joints]
    labels[1:-1] = [r"\cdots"] if len(labels) > 3 else labels[1:-1]
    return labels[0] if len(labels) == 1 else "[" + r"\; ".join(labels) + "]"


def _statics(
    page: Page, columns: dict[JacobianFrame, list[Column | None]]
) -> Iterator[tuple[tuple[int, ...], Block]]:
    page.force = tuple(page.names.fresh(f"F_{mark}{c}") for mark in ("", "b") for c in "xyz")
    in_world, in_tool = page.force[:3], page.force[3:]

    def efforts(frame: JacobianFrame, force: tuple[Expr, ...]) -> list[Expr | None]:
        found = [column and dot(force, column[3:]) for column in columns[frame]]
        return [e if e is not None and page.brackets.are_short([e]) else None for e in found]

    def line(joint: int, effort: Expr) -> tuple[tuple[int, ...], Block]:
        return (joint,), Formula((rf"\tau_{{{joint + 1}}} =", page.notation.term(effort)))

    def listed(force: tuple[Expr, ...]) -> str:
        return f"({', '.join(map(page.notation.name, force))})"

    yield (
        (),
        Paragraph.of(
            r"The joints do as much work as the tool does, so $\tau = J^{T} F$, where $F$ is the moment "
            r"and the force that the tool applies, in the frame of $J$. Each $\tau_{i}$ is a torque, or for "
            "a prismatic joint a force; gravity is left out. For a force "
            f"${listed(in_world)}$ at the tool point, along the world's axes:"
        ),
    )
    found = efforts(JacobianFrame.WORLD, in_world)
    for joint, effort in enumerate(found):
        if effort is None:
            effort = dot(_named(page, JacobianFrame.WORLD, joint)[3:], in_world)
        yield line(joint, effort)
    if None in found:
        yield (), Paragraph.of("Here $v_{i}$ is the lower half of column $i$ of $J$.")
    if None not in (found := efforts(JacobianFrame.BODY, in_tool)):
        yield (), Paragraph.of(f"For the same force as ${listed(in_tool)}$, along the tool's axes:")
        yield from (line(joint, effort) for joint, effort in enumerate(found))
