"""The first steps: the table that is used, and the goal with the base and the tool taken off."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr, Symbol

from kinematics.model.descriptions import DhTable
from kinematics.model.expressions import Number, Quantity
from kinematics.symbolic.blocks import Formula, Grid, Math, Matrix, Term
from kinematics.symbolic.inverse import words
from kinematics.symbolic.inverse.writer import Writer
from kinematics.symbolic.moves import ONE, ZERO, Move, Vector, carried, dot, inverse, matrix_of
from kinematics.symbolic.notation import number_latex

LAST_ROW = (ZERO, ZERO, ZERO, ONE)


def write_table(writer: Writer) -> None:
    """Only where it is not the table that the user knows."""
    arm, names = writer.arm, writer.names
    table = arm.robot.description
    regrouped = not arm.derived and isinstance(table, DhTable) and table.modified
    if not (arm.derived or regrouped or writer.corrected or names.special):
        return
    writer.begin("The table that is solved")
    if regrouped:
        writer.say(
            "Group the same factors so that each row begins with its joint's motion, as in a "
            "standard DH table. The frames below are those of this table: $z_{i-1}$ lies along "
            "axis $i$."
        )
    elif arm.derived:
        writer.say(
            "The common normals of the arm's axes give this standard DH table. The frames below "
            "are those of this table: $z_{i-1}$ lies along axis $i$."
        )
    if len(arm.rows) < len(arm.robot.links):
        writer.say(
            "It has fewer rows than the arm has axes: links that turn together are joined, and "
            "those that never turn are put first."
        )
    if writer.corrected:
        writer.say(
            "Axes that are nearly parallel, square or meeting are taken as exactly so. That "
            f"moves the tool by up to about ${number_latex(arm.deviation, 1)}$, in radians or in "
            "units of the arm's size, which the last step corrects."
        )
    if names.special:
        facts = (
            f"${writer.latex(cell)} = {writer.latex(value)}$"
            for cell, value in names.special.items()
        )
        writer.say(
            f"The method relies on {words.listed(facts)}; with other values it may not apply."
        )
    columns = 5 if any(row.beta != 0 for row in arm.rows) else 4
    headers = (r"\theta", "d", "a", r"\alpha", r"\beta")[:columns]
    units = (Quantity.ANGLE, Quantity.LENGTH, Quantity.LENGTH, Quantity.ANGLE, Quantity.ANGLE)
    rows: tuple[tuple[str | Term, ...], ...] = tuple(
        (
            str(i),
            *(
                writer.notation.term(cell, unit)
                for cell, unit in zip(row[:columns], units, strict=False)
            ),
        )
        for i, row in enumerate(arm.rows, 1)
    )
    writer.draft.blocks.append(Grid((Math("i"), *map(Math, headers)), rows))
    if arm.derived:
        _list_values(writer, [cell for row in arm.rows for cell in row])
    _define_variables(writer)


def _define_variables(writer: Writer) -> None:
    names = writer.names
    if not names.definitions:
        return
    writer.say("These are found first, and the joints' values from them:")
    for symbol, whole in names.definitions.items():
        writer.show(
            writer.latex(symbol), "=", writer.notation.term(whole, names.quantities[symbol])
        )
    angle = next((x for x in names.definitions if names.quantities[x] is Quantity.ANGLE), None)
    if angle is not None and writer.notation.letters:
        short = writer.latex(sympy.cos(angle))
        writer.say(rf"So in these steps ${short}$ is $\cos({writer.latex(angle)})$, and so on.")


def write_goal(writer: Writer) -> tuple[tuple[tuple[str, ...], ...], list[Vector]]:
    """The names of the goal's entries, and the top rows of the last frame's pose in frame 0."""
    arm, count = writer.arm, len(writer.arm.rows)
    given = _symbols(writer)
    goal: list[Vector] = list(given)
    writer.begin("The goal")
    if arm.position_only:
        writer.say("Placing the tool point takes every joint, so the goal is a point:")
        writer.draft.blocks.append(Formula(("p =", _matrix(writer, [row[3:] for row in given]))))
    else:
        writer.say("The goal is the tool's pose in the world:")
        writer.draft.blocks.append(Formula(("T =", _matrix(writer, [*given, LAST_ROW]))))
    tool = () if arm.position_only else arm.tool
    if arm.base or tool:
        frames = {r"T_{\mathrm{base}}": arm.base, r"T_{\mathrm{tool}}": tool}
        parts = ["the base"] * bool(arm.base) + ["the tool"] * bool(tool)
        writer.say(f"Take off {words.listed(parts)}:")
        for name, moves in frames.items():
            if moves:
                writer.show(f"{name} =", *(_factor(writer, move) for move in moves))
        _list_values(writer, [move.amount for move in (*arm.base, *tool)])
        goal = _stripped(writer, given, tool)
        left, right = (f"{name}^{{-1}}" * bool(moves) for name, moves in frames.items())
        if arm.position_only:
            writer.say("In frame 0 the goal is then")
            writer.draft.blocks.append(
                Formula((f"{left} p =", _matrix(writer, [row[3:] for row in goal])))
            )
        else:
            writer.say(f"Frame {count} must then be, in frame 0, at")
            writer.draft.blocks.append(
                Formula((f"{left} T {right} =", _matrix(writer, [*goal, LAST_ROW])))
            )
    if arm.position_only and any(not move.rotation for move in arm.tool):
        place = r",\; ".join(map(writer.latex, carried(arm.tool, (ZERO,) * 3, True)))
        writer.say(f"In frame {count}, the tool point is at $({place})$.")
        _list_values(writer, [move.amount for move in arm.tool if not move.rotation])
    if count != arm.robot.dof:
        writer.say(
            f"In these steps, joints 1 to {count} are the table's rows, the passive ones included."
        )
    if len(writer.drafts) == 1:
        _define_variables(writer)
    return tuple(tuple(symbol.name for symbol in row) for row in given), goal


def _symbols(writer: Writer) -> list[tuple[Symbol, ...]]:
    rows = []
    for i, letter in enumerate("xyz", 1):
        rows.append(
            (
                *(writer.names.fresh(f"r{i}{j}") for j in (1, 2, 3)),
                writer.names.fresh(f"p_{letter}"),
            )
        )
        writer.names.quantities[rows[-1][3]] = Quantity.LENGTH
    return rows


def _stripped(writer: Writer, given: Sequence[Vector], tool: Sequence[Move]) -> list[Vector]:
    """An entry that is more than one of the goal's gets a primed name. Short ones are written out."""
    arm, final = writer.arm, _symbols(writer)
    shown = not any(move.rotation and move.amount.free_symbols for move in (*arm.base, *tool))

    def named(
        rows: Sequence[Vector], symbols: Sequence[Sequence[Symbol]], shown: bool
    ) -> list[Vector]:
        return [
            tuple(
                writer.assign(symbol, entry, shown)
                if entry.has(sympy.Add) and (j == 3 or not arm.position_only)
                else entry
                for j, (symbol, entry) in enumerate(zip(names, row, strict=True))
            )
            for names, row in zip(symbols, rows, strict=True)
        ]

    off_tool = matrix_of(inverse(tool)).T.tolist()
    rows: list[Vector] = [tuple(dot(column, row) for column in off_tool) for row in given]
    if not shown and arm.base and tool:
        rows = named(rows, _symbols(writer), shown)
    columns = [
        carried(inverse(arm.base), column, j == 3)
        for j, column in enumerate(zip(*rows, strict=True))
    ]
    return named(list(zip(*columns, strict=True)), final, shown)


def _matrix(writer: Writer, rows: Sequence[Vector]) -> Matrix:
    def unit(entry: Expr) -> int:
        return any(writer.names.quantities.get(x) is Quantity.LENGTH for x in entry.free_symbols)

    return Matrix(tuple(tuple(writer.term(entry, unit(entry)) for entry in row) for row in rows))


def _factor(writer: Writer, move: Move) -> str:
    kind = "Rot" if move.rotation else "Trans"
    return rf"\operatorname{{{kind}}}_{{{'xyz'[move.axis]}}}({writer.latex(move.amount)})"


def _list_values(writer: Writer, cells: Sequence[Expr]) -> None:
    inside = set().union(
        *(
            writer.names.definitions.get(x, x).free_symbols
            for cell in cells
            for x in cell.free_symbols
        )
    )
    facts = []
    for symbol, value in writer.names.values.items():
        if symbol in inside:
            angle = writer.names.quantities[symbol] is Quantity.ANGLE
            number = writer.notation.of_tree(Number(value, Quantity.ANGLE if angle else None))
            facts.append(f"${writer.latex(symbol)} = {number}${'' if angle else ' m'}")
    if facts:
        writer.say(f"Here {words.listed(facts)}.")
