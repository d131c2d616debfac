"""Writes traced arithmetic out as a Python function: nested loops, tests, and a list of results.

Each operation goes in the outermost loop that it can, so branches share all that they have in
common. The source is made of numbers, the templates of this package, and numbered variables.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, NamedTuple

from kinematics.ik.compiled.tracing import FUNCTIONS, VARIABLE, Graph, Traced

DEEPEST_NESTING = 30  # Of brackets in one line; Python's parser has a limit.


class _Action(Enum):
    GIVE_UP = "if not {}: return None"
    SKIP = "if {}: continue"
    END = "if {}: return found"
    LOOP = "for {1}in {0}:"
    COLLECT = "found.append({})"


class _Statement(NamedTuple):
    action: _Action
    node: Traced
    variables: Sequence[Traced] = ()


class Program(Graph):
    """A function that returns what it collected, or None if a requirement failed."""

    def __init__(self) -> None:
        super().__init__()
        self._parameters: list[Traced] = []
        self._statements: list[_Statement] = []
        self._depth = 0

    def parameters(self, count: int) -> list[Traced]:
        """Its next ``count`` arguments."""
        self._parameters += (added := [self.variable() for _ in range(count)])
        return added

    def loop(self, rows: Traced, width: int) -> list[Traced]:
        """Do all that follows for each of some tuples, and return their entries."""
        self._depth += 1
        variables = [self.variable(self._depth) for _ in range(width)]
        self._statements.append(_Statement(_Action.LOOP, rows, variables))
        return variables

    def require(self, condition: Traced) -> None:
        self._statements.append(_Statement(_Action.GIVE_UP, condition))

    def skip_if(self, condition: Traced) -> None:
        """Go on to the next turn of the innermost loop; or, outside the loops, finish."""
        self._statements.append(_Statement(_Action.SKIP if self._depth else _Action.END, condition))

    def collect(self, result: Traced) -> None:
        self._statements.append(_Statement(_Action.COLLECT, result))

    def source(self) -> str:
        return _Writer(self._parameters, self._statements).source()

    def compiled(self) -> Callable[..., list[Any] | None]:
        names = {"__builtins__": {}, "inf": math.inf, "nan": math.nan, **FUNCTIONS}
        exec(compile(self.source(), "<compiled closed form>", "exec"), names)
        function: Callable[..., list[Any] | None] = names.pop("function")
        return function


class _Writer:
    def __init__(self, parameters: Sequence[Traced], statements: Sequence[_Statement]) -> None:
        self._parameters, self._statements = parameters, statements
        self._names: dict[Traced, str] = {}
        self._blocks: list[list[str]] = [[]]  # The lines of each loop that precede the next loop.
        self._uses = Counter(statement.node for statement in statements)
        pending = list(self._uses)
        while pending:
            node = pending.pop()
            for index, operand in enumerate(node.operands):
                if operand not in self._uses:
                    pending.append(operand)
                self._uses[operand] += max(1, node.template.count(f"{{{index}}}"))

    def source(self) -> str:
        headers = [f"def function({self._named(self._parameters)}):"]
        for action, node, variables in self._statements:
            text = self._text(node, len(self._blocks) - 1)
            line = action.value.format(text, self._named(variables))
            if action is _Action.LOOP:
                headers.append(line)
                self._blocks.append([])
            else:
                self._blocks[-1].append(line)
        self._blocks[0].insert(0, "found = []")
        lines = []
        for depth, (header, block) in enumerate(zip(headers, self._blocks, strict=True)):
            lines += [" " * depth + header, *(" " * (depth + 1) + line for line in block)]
        return "\n".join([*lines, " return found"])

    def _named(self, nodes: Sequence[Traced]) -> str:
        return "".join(f"{self._name(node)}, " for node in nodes)

    def _name(self, node: Traced) -> str:
        return self._names.setdefault(node, f"x{len(self._names)}")

    def _text(self, node: Traced, depth: int, nesting: int = 0) -> str:
        """An expression for use in the loop at ``depth``. Lines that it needs are written first."""
        if node.value is not None:
            return repr(node.value)
        if node.template is VARIABLE or node in self._names:
            return self._names[node]
        inline = self._uses[node] == 1 and node.depth == depth and nesting < DEEPEST_NESTING
        inner = nesting + 1 if inline else 0
        text = node.template.format(*[self._text(x, node.depth, inner) for x in node.operands])
        if inline:
            return f"({text})"
        self._blocks[node.depth].append(f"{self._name(node)} = {text}")
        return self._names[node]
