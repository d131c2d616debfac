"""Numbers that record the arithmetic that is done with them, instead of doing it.

Running a formula on ``Traced`` numbers leaves a graph of its operations. Constants are folded,
signs are moved outwards until they cancel, and an operation that is asked for twice is one node.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, TypeAlias

import numpy as np

from kinematics.ik.compiled.real_roots import real_roots

NEGLIGIBLE_BELOW = 1e-50  # A term that only guards a division. Dividing by zero is caught instead.

# The operations are templates of Python, and these are the functions that they may call.
FUNCTIONS: dict[str, Any] = {
    function.__name__: function
    for function in (abs, max, math.sqrt, math.sin, math.cos, math.atan2, math.copysign, real_roots)
}
NEGATIVE, CONSTANT, VARIABLE = "-{}", "constant", "variable"

Number: TypeAlias = "Traced | float"


class UntraceableError(Exception):
    """The formula does something other than scalar arithmetic, or branches on a traced number."""


class Graph:
    """The operations of one function."""

    def __init__(self) -> None:
        self._nodes: dict[object, Traced] = {}

    def variable(self, depth: int = 0) -> "Traced":
        """An argument of the function; or, at a depth above 0, a variable of that loop."""
        return Traced(self, VARIABLE, (), depth)

    def number(self, value: Number) -> "Traced":
        if isinstance(value, Traced):
            return value
        if (node := self._nodes.get(value)) is None:
            node = self._nodes[value] = Traced(self, CONSTANT, (), 0, float(value))
        return node

    def apply(self, template: str, *operands: Number) -> "Traced":
        nodes = tuple(map(self.number, operands))
        if (node := self._nodes.get((template, nodes))) is None:
            depth = max([0, *(operand.depth for operand in nodes)])
            node = self._nodes[template, nodes] = Traced(self, template, nodes, depth)
        return node

    def call(self, name: str, *operands: Number) -> "Traced":
        """One of ``FUNCTIONS``."""
        values = [self.number(operand).value for operand in operands]
        if None not in values:
            return self.number(FUNCTIONS[name](*values))
        return self.apply(f"{name}({', '.join(['{}'] * len(operands))})", *operands)

    def tuple_of(self, items: Sequence[Number]) -> "Traced":
        return self.apply("(" + "{}, " * len(items) + ")", *items)

    def where(self, condition: "Traced", then: Number, otherwise: Number) -> "Traced":
        return self.apply("{1} if {0} else {2}", condition, then, otherwise)

    def clip(self, x: Number, low: float, high: float) -> "Traced":
        if (low, high) == (-math.inf, math.inf):
            return self.number(x)
        return self.apply("{1} if {0} < {1} else {2} if {0} > {2} else {0}", x, low, high)


class Traced:
    """One operation. ``depth`` counts the loops whose variables it depends on, from the outside."""

    __slots__ = ("depth", "graph", "operands", "template", "value")

    def __init__(
        self,
        graph: Graph,
        template: str,
        operands: tuple["Traced", ...],
        depth: int,
        value: float | None = None,
    ) -> None:
        self.graph, self.template, self.operands = graph, template, operands
        self.depth, self.value = depth, value  # Only a constant has a value.

    def __neg__(self) -> "Traced":
        if self.value is not None:
            return self.graph.number(-self.value)
        return self.operands[0] if self.template is NEGATIVE else self.graph.apply(NEGATIVE, self)

    def __add__(self, other: Number) -> "Traced":
        graph = self.graph
        a, b = self, graph.number(other)
        if a.value is not None:
            if b.value is not None:
                return graph.number(a.value + b.value)
            a, b = b, a
        if b.value is not None and abs(b.value) < NEGLIGIBLE_BELOW:
            return a
        if a.template is NEGATIVE:
            a, b = b, a
        if b.template is not NEGATIVE:
            return graph.apply("{} + {}", a, b)
        if a.template is NEGATIVE:
            return -(-a + -b)
        return graph.number(0.0) if a is -b else graph.apply("{} - {}", a, -b)

    def __mul__(self, other: Number) -> "Traced":
        graph = self.graph
        a, b = self, graph.number(other)
        if a.value is not None:
            if b.value is not None:
                return graph.number(a.value * b.value)
            a, b = b, a
        if b.value == 0:
            return b
        if b.value == 1:
            return a
        if a.template is NEGATIVE:
            return -(-a * b)
        if b.template is NEGATIVE or b.value == -1:
            return -(a * -b)
        return graph.apply("{} * {}", a, b)

    def __truediv__(self, other: Number) -> "Traced":
        divisor = self.graph.number(other)
        if divisor.value:
            return self * (1 / divisor.value)
        if self.template is NEGATIVE:
            return -(-self / divisor)
        return self.graph.apply("{} / {}", self, divisor)

    def __sub__(self, other: Number) -> "Traced":
        return self + -other

    def __rsub__(self, other: float) -> "Traced":
        return -self + other

    def __rtruediv__(self, other: float) -> "Traced":
        return self.graph.number(other) / self

    __radd__, __rmul__ = __add__, __mul__

    def __abs__(self) -> "Traced":
        return self.graph.call("abs", -self if self.template is NEGATIVE else self)

    def __gt__(self, other: Number) -> "Traced":
        return self.graph.apply("{} > {}", self, other)

    def __lt__(self, other: Number) -> "Traced":
        return self.graph.apply("{} < {}", self, other)

    def __bool__(self) -> NoReturn:
        raise UntraceableError

    def conjugate(self) -> "Traced":
        """For ``np.vecdot``."""
        return self

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **named: Any) -> Any:
        if named or method != "__call__" or any(isinstance(x, np.ndarray) for x in inputs):
            raise UntraceableError
        if ufunc in _OPERATORS:
            return _OPERATORS[ufunc](*map(self.graph.number, inputs))
        if ufunc in _CALLS:
            return self.graph.call(_CALLS[ufunc], *inputs)
        raise UntraceableError

    def __array_function__(self, function: Any, types: Any, inputs: Any, named: Any) -> Any:
        if named or function not in (np.where, np.clip):
            raise UntraceableError
        return self.graph.where(*inputs) if function is np.where else self.graph.clip(*inputs)


_OPERATORS: dict[np.ufunc, Callable[..., Traced]] = {
    np.add: Traced.__add__,
    np.subtract: Traced.__sub__,
    np.multiply: Traced.__mul__,
    np.divide: Traced.__truediv__,
    np.absolute: Traced.__abs__,
}
_CALLS: dict[np.ufunc, str] = {
    np.sqrt: "sqrt",
    np.sin: "sin",
    np.cos: "cos",
    np.arctan2: "atan2",
    np.copysign: "copysign",
}
