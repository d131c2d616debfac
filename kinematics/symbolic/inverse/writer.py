"""The steps as they are written: each line is printed and turned into an instruction at once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import sympy
from sympy import Expr, Symbol

from kinematics.model.expressions import Name, Operation, Operator, Quantity
from kinematics.symbolic.blocks import Block, Formula, Paragraph, Term
from kinematics.symbolic.inverse.arm import TableArm
from kinematics.symbolic.inverse.coefficients import has_sum
from kinematics.symbolic.inverse.figures import Figure
from kinematics.symbolic.inverse.program import (
    FREE_WITHIN,
    REACHED_WITHIN,
    Angle,
    Assign,
    Instruction,
    Sign,
    SquareRoot,
)
from kinematics.symbolic.inverse.worked import WorkedStep
from kinematics.symbolic.notation import Notation

IDEAL_WITHIN = 1e-8  # Radians and arm sizes: nearer to the real arm than this needs no correction.
# A radicand can be wrong by so many times the ideal arm's deviation, but is allowed only so much.
REACH_DOUBT, MAX_REACH_DOUBT = 40.0, 0.05
VOID_DOUBT = 30.0  # And an atan2's arguments may be zero, if within this many times.
# But no more than this. An arm with few joints has another formula; one with all loses a branch.
MAX_VOID, MAX_VOID_FULL = 0.01, 1e-4


@dataclass
class Draft:
    title: str
    figure: Figure | None = None
    blocks: list[Block] = field(default_factory=list)
    instructions: list[Instruction] = field(default_factory=list)
    choice: str = ""  # The LaTeX of its sign, or of the unknown whose roots it lists.
    finds: Symbol | None = None  # The unknown that the choice decides.
    words: tuple[str, str] = ("first angle", "second angle")  # Unless a part of the arm has better.
    names_at: int = 0  # Where among the blocks to say what the signs are called.
    roots_meet: bool = False  # The signs give the same solution where a root vanishes.

    def finished(self) -> WorkedStep:
        return WorkedStep(self.title, tuple(self.blocks), tuple(self.instructions), self.figure)


class Writer:
    def __init__(self, arm: TableArm) -> None:
        self.arm, self.names, self.notation = arm, arm.names, Notation(arm.names)
        self.drafts: list[Draft] = []
        self.unknown = set(range(len(arm.rows)))
        self.corrected = arm.deviation > IDEAL_WITHIN
        most = MAX_VOID_FULL if arm.meets_every_goal else MAX_VOID
        self.void_within = min(max(VOID_DOUBT * arm.deviation, FREE_WITHIN), most)

    @property
    def draft(self) -> Draft:
        return self.drafts[-1]

    def begin(self, title: str, figure: Figure | None = None) -> None:
        self.drafts.append(Draft(title, figure))

    def say(self, *sentences: str) -> None:
        """The program's own words, with mathematics between dollar signs."""
        self.draft.blocks.append(Paragraph.of(" ".join(filter(None, sentences))))

    @contextmanager
    def introduced(self, *sentences: str) -> Iterator[list[Block]]:
        """Say that before whatever is written within, if anything is. The list then holds it."""
        blocks, start, written = self.draft.blocks, len(self.draft.blocks), list[Block]()
        yield written
        written += blocks[start:]
        if written:
            self.say(*sentences)
            blocks.insert(start, blocks.pop())

    def show(self, *parts: str | Term) -> None:
        self.draft.blocks.append(Formula(parts))

    def latex(self, expression: Expr) -> str:
        return self.notation.latex(expression)

    def term(self, expression: Expr, power: int = 0) -> Term:
        """``power`` is that of its unit of length."""
        if power == 1:
            return self.notation.term(expression, Quantity.LENGTH)
        return replace(self.notation.term(expression), power=power)

    def is_known(self, expression: Expr) -> bool:
        return not any(self.arm.unknowns[i] in expression.free_symbols for i in self.unknown)

    def assign(self, symbol: Symbol, value: Expr, shown: bool = True, power: int = 0) -> Symbol:
        quantity = self.names.quantities.get(symbol)
        term = self.notation.term(value, quantity) if quantity else self.term(value, power)
        self.draft.instructions.append(Assign(symbol.name, term.tree))
        if shown:
            self.show(self.latex(symbol), "=", term)
        return symbol

    def define(self, wanted: str, value: Expr, power: int = 0) -> Expr:
        """A new name for the value, unless it is as short as one."""
        if not (has_sum(value) or value.has(sympy.Pow)):
            return value
        symbol = self.names.fresh(wanted)
        self.notation.tree.lead_with(symbol)
        if power == 1:
            self.names.quantities[symbol] = Quantity.LENGTH
        return self.assign(symbol, value, power=power)

    def sign(self, axis: int) -> Symbol:
        symbol = self.names.fresh(f"sigma{axis + 1}")
        self.notation.tree.lead_with(symbol)
        self.draft.instructions.append(Sign(symbol.name))
        self.draft.choice, self.draft.finds = self.latex(symbol), self.arm.unknowns[axis]
        return symbol

    def square_root(self, axis: int, radicand: Expr, power: int) -> Symbol:
        """Printed in full wherever it is used. ``power`` is that of the root's unit of length."""
        symbol, tree = self.names.fresh(f"root{axis + 1}"), self.notation.tree(radicand)
        self.notation.spelled[symbol.name] = rf"\sqrt{{{self.latex(radicand)}}}"
        within = min(max(REACH_DOUBT * self.arm.deviation, REACHED_WITHIN), MAX_REACH_DOUBT)
        scale = self.arm.robot.size ** (2 * power)
        self.draft.instructions.append(SquareRoot(symbol.name, tree, scale, within))
        self.draft.roots_meet = True
        return symbol

    def angle(
        self, symbol: Symbol, terms: Sequence[Expr], free_if: Sequence[Expr] = (), power: int = 0
    ) -> Angle:
        """Its terms stay in the order given."""
        tree = self.notation.tree
        value = tree(terms[0])
        for term in terms[1:]:
            minus = term.could_extract_minus_sign()
            kind = Operator.SUBTRACT if minus else Operator.ADD
            value = Operation(kind, (value, tree(-term if minus else term)))
        scale = self.arm.robot.size**power * self.void_within / FREE_WITHIN
        return Angle(symbol.name, value, tuple(map(tree, free_if)), scale)

    def conclude(self, angle: Angle) -> None:
        """Its number is the one that was assigned, which is not the formula's if the angle is free."""
        self.draft.instructions.append(angle)
        term = Term(
            self.notation.of_tree(angle.value),
            Name(angle.name),
            self.names.quantities[Symbol(angle.name)],
        )
        self.show(self.notation.name(angle.name), "=", term)

    def fall_back(self, other: Angle, source: str) -> None:
        """Another formula for the angle that was just concluded, for its degenerate case."""
        angle = self.draft.instructions.pop()
        assert isinstance(angle, Angle)
        self.draft.instructions.append(replace(angle, otherwise=(other,)))
        name = self.notation.name(other.name)
        self.say(f"Then take {source}")
        self.show(f"{name} = {self.notation.of_tree(other.value)}")
        self.say(f"and only if that is degenerate too is ${name}$ free.")

    def lengths(self, first: int, last: int) -> tuple[tuple[int, str, float], ...]:
        """The parameters that are a whole length of the table, between two frames."""
        rows, values = self.arm.rows, self.names.values
        links = range(min(first, last), max(first, last))
        cells = ((i, cell) for i in links for cell in (rows[i].a, rows[i].d))
        return tuple((i, cell.name, values[cell]) for i, cell in cells if cell in values)

    def label(self, axis: int) -> tuple[int, str]:
        return axis, self.arm.unknowns[axis].name.replace("theta", "θ")


def atan2(y: Expr, x: Expr) -> Expr:
    return sympy.atan2(y, x, evaluate=False)
