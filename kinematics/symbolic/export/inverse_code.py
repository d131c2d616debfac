"""The exported ``ik``: the worked steps' instructions as one function, and the helpers round it.

It does what ``program.Run`` and ``WorkedIk.solve`` do, with the same tolerances.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import product
from string import Template

from kinematics.geometry.rigid import RIGID_WITHIN, ROUNDED_WITHIN
from kinematics.ik.goals import FURTHEST_GOAL_M
from kinematics.ik.numeric.iteration import STALLED_ABOVE
from kinematics.ik.numeric.polish import DONE_WITHIN, PATIENCE
from kinematics.model.expressions import Expression, Number, Operation, Operator, names_in, terms_of
from kinematics.symbolic.export.body import Body
from kinematics.symbolic.export.language import Language, Lines, number
from kinematics.symbolic.inverse import program
from kinematics.symbolic.inverse.program import Angle, Assign, Instruction, Root, Sign, SquareRoot
from kinematics.symbolic.inverse.worked import (
    CORRECTED_WITHIN,
    FREE_TRIES,
    SAME_WITHIN,
    SOLVED_WITHIN,
    BranchChoice,
    WorkedIk,
)

NO_DIVISOR_BELOW = 1e-50  # Any unit: dividing by less could overflow later.


def inverse_parts(body: Body, worked: WorkedIk) -> list[str]:
    """``branch``, ``ik``, and those helpers that this arm needs."""
    writer, language = _BranchWriter(body, worked), body.language
    branch = writer.written()
    searches = writer.can_be_free and worked.robot.dof < 6 and not worked.corrected
    wanted = {
        "ik": True,
        "solve_branch": not writer.can_be_free,
        "solve_free_branch": writer.can_be_free,
        "checked_goal": True,
        "goal_error": True,
        "newton": worked.corrected or searches,
        "same_solution": True,
        "vanish": "vanish(" in branch,
        "real_roots": "real_roots(" in branch,
    }
    flags = {
        "point": worked.position_only,
        "pose": not worked.position_only,
        "corrected": worked.corrected,
        "searches": searches,
        "geared": worked.robot.chain.turns is not None,
    }
    fields = _fields(language, worked)
    helpers = [
        Template(_selected(language.helpers[name], flags)).substitute(fields).strip("\n")
        for name, is_wanted in wanted.items()
        if is_wanted
    ]
    return [branch, *helpers]


def _selected(template: str, flags: dict[str, bool]) -> str:
    """A line that starts with ``?flag`` is kept only if that flag is set."""
    return re.sub(r"(?m)^\?(\w+) (.*\n)", lambda found: found[2] * flags[found[1]], template)


def _fields(language: Language, worked: WorkedIk) -> dict[str, str]:
    robot, chain = worked.robot, worked.robot.chain
    geared = chain.turns is not None
    signs = [isinstance(line, Sign) for line in _instructions(worked) if type(line) in (Sign, Root)]
    options = [
        (1, -1) if is_sign else range(1, choice.count + 1)
        for is_sign, choice in zip(signs, worked.choices, strict=True)
    ]

    def row(values: Iterable[float]) -> str:
        return language.row(map(number, values))

    def matrix(name: str, rows: Iterable[Iterable[float]]) -> str:
        return "\n    ".join(language.matrix(name, [list(map(number, r)) for r in rows]))

    numbers = {
        "dof": robot.dof,
        "size": chain.size,
        "solved_within": SOLVED_WITHIN,
        "same_within": SAME_WITHIN,
        "free_tries": FREE_TRIES,
        "free_within": program.FREE_WITHIN,
        "real_within": program.REAL_WITHIN,
        "split_within": program.SPLIT_WITHIN,
        "double_root_within": program.DOUBLE_ROOT_WITHIN,
        "no_degree_below": program.NO_DEGREE_BELOW,
        "rigid_within": RIGID_WITHIN,
        "rounded_within": ROUNDED_WITHIN,
        "near_within": CORRECTED_WITHIN,
        "done_within": DONE_WITHIN,
        "patience": PATIENCE,
        "stalled_above": STALLED_ABOVE,
    }
    return {name: number(value) for name, value in numbers.items()} | {
        "furthest": f"{FURTHEST_GOAL_M:g}",
        "branches": matrix("branches", product(*options) if options else [[1]]),
        "coupling": matrix("coupling", robot.coupling),
        "periodic": row(chain.periodic),
        "revolute": row(~chain.prismatic if geared else chain.periodic),
        "joint_scale": row(chain.joint_scale),
    }


def _instructions(worked: WorkedIk) -> list[Instruction]:
    return [line for step in worked.steps for line in step.instructions]


class _BranchWriter:
    def __init__(self, body: Body, worked: WorkedIk) -> None:
        self.body, self.language, self.worked = body, body.language, worked
        self.instructions = _instructions(worked)
        self.can_be_free = any(map(_can_be_free, self.instructions))
        self._results = ["q", "free"] if self.can_be_free else ["q"]
        self._at_home = worked.unknown_values(worked.robot.home)
        self._choices = iter(enumerate(worked.choices))
        self._signs: list[str] = []
        self._guarded: set[str] = set()

    def written(self) -> str:
        body, language, worked = self.body, self.language, self.worked
        if self.can_be_free:
            body.lines += language.assign("free", language.false)
        used = {
            name for line in self.instructions for tree in _trees(line) for name in names_in(tree)
        }
        body.paragraph("The goal's entries.")
        for i, names in enumerate(worked.goal_names):
            for j, name in enumerate(names, 4 - len(names)):
                if name in used:
                    body.assign(name, language.entry("T", i, j))
        for i, step in enumerate(worked.steps):
            if step.instructions:
                body.paragraph(f"Step {i + 1}. {step.title}.")
            for instruction in step.instructions:
                self._write(instruction)
        body.lines += ["", *language.assign("q", language.row(map(body.local, worked.joint_names)))]
        summary = "The worked steps, for one choice of signs and roots. They may give no q."
        if self.can_be_free:
            summary += (
                " At a singularity a step may hold for every angle. Then free is true, and the "
                "angle is its value at the arm's home plus shift."
            )
        arguments = ["T", "picks", "shift"][: 2 + self.can_be_free]
        return language.function(body.finished("branch", arguments, self._results, summary))

    def _write(self, instruction: Instruction) -> None:
        body, language = self.body, self.language
        match instruction:
            case Assign(name, value):
                body.lines += self._assigned(name, value)
                self._guarded.update(self._undefined(value))
            case Sign(name):
                index, choice = next(self._choices)
                self._signs.append(body.local(name))
                body.lines += language.comment(self._meaning(choice))
                body.assign(name, language.entry("picks", index))
            case SquareRoot(name, radicand, scale, within):
                square = body.local(f"{name} _squared")
                body.lines += self._assigned(f"{name} _squared", radicand)
                rounding = f"{square} > {program.DOUBLE_ROOT_WITHIN * scale:.6g}"
                body.lines += language.cases(
                    [
                        (f"{square} < {-within * scale:.6g}", self._given_up("Out of reach.")),
                        (rounding, language.assign(body.local(name), f"sqrt({square})")),
                        (None, self._noted("Zero, but for rounding.", name, "0")),
                    ]
                )
            case Angle():
                self._angle(instruction)
            case Root():
                self._root(instruction)

    def _angle(self, angle: Angle) -> None:
        cases: list[tuple[str | None, Lines]] = []
        for way in (angle, *angle.otherwise):
            determined = self.language.negated(self._vanish(way.free_if, way.scale))
            cases.append(
                (determined if way.free_if else None, self._assigned(angle.name, way.value))
            )
            if not way.free_if:
                break
        else:
            cases.append((None, self._left_free(angle.name)))
        self.body.lines += self.language.cases(cases) if cases[1:] else cases[0][1]

    def _root(self, root: Root) -> None:
        body, language = self.body, self.language
        pick, name = language.entry("picks", next(self._choices)[0]), body.local(root.name)
        self._signs.append(name)
        for tree in root.coefficients:
            body.lines += self._guards(tree)
        coefficients = language.row([body.code(tree) for tree in root.coefficients])
        unknown = f"tan({name}/2)" if root.half_angle else name
        body.lines += language.comment(f"A polynomial in {unknown}, from its highest power down.")
        body.lines += language.assign("coefficients", coefficients)
        half_angle = language.true if root.half_angle else language.false
        found = [
            *language.assign("candidates", f"real_roots(coefficients, {half_angle})"),
            *language.cases(
                [(language.too_few("candidates", pick), self._given_up("Too few real roots."))]
            ),
            *language.assign(name, language.picked("candidates", pick)),
        ]
        nothing = self._left_free(root.name) if root.half_angle else self._given_up("No equation.")
        body.lines += language.cases(
            [(f"vanish(coefficients, {root.scale:.6g})", nothing), (None, found)]
        )

    def _meaning(self, choice: BranchChoice) -> str:
        sign = "*".join([*(self._signs[i] for i in choice.swapped_by), self._signs[-1]])
        behind = " It is the other way round if the wrist is behind axis 1." * choice.mirrored
        return f"{sign} = +1 is {choice.words[0]}, and -1 is {choice.words[1]}.{behind}"

    def _assigned(self, name: str, value: Expression) -> Lines:
        guards, code = self._guards(value), self.body.code(value)
        return guards + self.language.assign(self.body.local(name), code)

    def _guards(self, tree: Expression) -> Lines:
        """End the branch before anything that has no value."""
        conditions = dict.fromkeys(c for c in self._undefined(tree) if c not in self._guarded)
        lines = self._given_up("The next formula has no value.")
        return [line for when in conditions for line in self.language.cases([(when, lines)])]

    def _undefined(self, tree: Expression) -> Iterator[str]:
        if not isinstance(tree, Operation):
            return
        for operand in tree.operands:
            yield from self._undefined(operand)
        last = tree.operands[-1]
        if all(name in self.body.constants for name in names_in(last)):
            return
        if tree.operator is Operator.DIVIDE:
            yield f"abs({self.body.code(last)}) < {NO_DIVISOR_BELOW}"
        elif tree.operator is Operator.SQRT and not _is_sum_of_squares(last):
            yield f"{self.body.code(last)} < 0"
        elif tree.operator in (Operator.ASIN, Operator.ACOS):
            yield f"abs({self.body.code(last)}) > 1"

    def _vanish(self, trees: Iterable[Expression], scale: float) -> str:
        return f"vanish({self.language.row([self.body.code(t) for t in trees])}, {scale:.6g})"

    def _left_free(self, name: str) -> Lines:
        start = self._at_home.get(name, 0.0)
        value = f"{number(start)} + shift" if start else "shift"
        lines = self._noted("Degenerate: any angle will do.", name, value)
        return lines + self.language.assign("free", self.language.true)

    def _noted(self, note: str, name: str, value: str) -> Lines:
        return self.language.comment(note) + self.language.assign(self.body.local(name), value)

    def _given_up(self, why: str) -> Lines:
        return [f"{self.language.give_up(self._results)}  {self.language.comment(why)[0]}"]


def _can_be_free(instruction: Instruction) -> bool:
    if isinstance(instruction, Angle):
        return all(way.free_if for way in (instruction, *instruction.otherwise))
    return isinstance(instruction, Root) and instruction.half_angle


def _trees(instruction: Instruction) -> tuple[Expression, ...]:
    match instruction:
        case Assign(_, tree) | SquareRoot(_, tree):
            return (tree,)
        case Angle(_, value, free_if, otherwise=otherwise):
            return (value, *free_if, *(tree for way in otherwise for tree in _trees(way)))
        case Root(_, coefficients):
            return coefficients
        case Sign():
            return ()


def _is_sum_of_squares(tree: Expression) -> bool:
    return all(
        factor > 0
        and isinstance(term, Operation)
        and term.operator is Operator.POWER
        and term.operands[1] == Number(2.0)
        for factor, term in terms_of(1.0, tree)
    )
