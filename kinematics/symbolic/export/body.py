"""The body of one exported function, as it is written, with the sheet's shorthand c1 and s23."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from kinematics.model.expressions import Expression, Name, Operation, Operator, terms_of, walk
from kinematics.symbolic.export.identifiers import Identifiers
from kinematics.symbolic.export.language import Function, Language, Lines


class Body:
    """``constants`` gives each parameter's name in the code; ``angles``, each angle's axis from 1."""

    def __init__(
        self,
        language: Language,
        taken: Iterable[str],
        constants: Mapping[str, str],
        angles: Mapping[str, int],
    ) -> None:
        self.language, self.constants, self._angles = language, constants, angles
        self.lines: Lines = []
        self._identifiers, self._names = Identifiers(taken), dict(constants)
        self._short: dict[Expression, Name] = {}
        self._used: set[str] = set()

    def local(self, name: str) -> str:
        """What the code calls that variable of the formulas."""
        if name not in self._names:
            self._names[name] = self._identifiers.fresh(name)
        return self._names[name]

    def paragraph(self, comment: str) -> None:
        self.lines += [""] * bool(self.lines) + self.language.comment(comment)

    def code(self, tree: Expression) -> str:
        """The cosines and sines that it needs are assigned first."""
        self.name_trig([tree])
        return self.language.expression(self._shortened(tree), self._names)

    def name_trig(self, trees: Iterable[Expression]) -> None:
        """Assign the cosines and sines in them that have no name yet, in the order of the axes."""
        found = {
            node: (axes, node.operator[0])
            for tree in trees
            for node in walk(tree)
            if isinstance(node, Operation)
            and node.operator in (Operator.COS, Operator.SIN)
            and node not in self._short
            and (axes := self._axes(node.operands[0]))
        }
        for node, (axes, letter) in sorted(found.items(), key=lambda item: item[1]):
            # With a space, it is the name of nothing else.
            self._short[node] = Name(f"{letter} {''.join(map(str, axes))}")
            self.assign(self._short[node].name, self.language.expression(node, self._names))

    def assign(self, name: str, value: str) -> None:
        self.lines += self.language.assign(self.local(name), value)

    def finished(
        self, name: str, arguments: Sequence[str], results: Sequence[str], summary: str
    ) -> Function:
        used = tuple(code for name, code in self.constants.items() if name in self._used)
        return Function(name, tuple(arguments), tuple(results), summary, used, self.lines)

    def _shortened(self, tree: Expression) -> Expression:
        if isinstance(tree, Name):
            self._used.add(tree.name)
        if not isinstance(tree, Operation):
            return tree
        if tree.operator in (Operator.COS, Operator.SIN) and tree in self._short:
            return self._short[tree]
        return Operation(tree.operator, tuple(map(self._shortened, tree.operands)))

    def _axes(self, angle: Expression) -> list[int]:
        """Those whose angles it is the sum of, if it is such a sum."""
        axes = [
            self._angles.get(term.name, 0) if factor == 1 and isinstance(term, Name) else 0
            for factor, term in terms_of(1.0, angle)
        ]
        return axes if all(0 < axis < 10 for axis in axes) else []
