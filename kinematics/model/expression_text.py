"""An expression as text that reads back the same, or as LaTeX."""

import re
from collections.abc import Callable

from kinematics.model.expressions import Expression, Name, Number, Operation, Operator, Variable

GREEK = dict(
    zip(
        "αβγδεζηθκλμνξρστφχψω",
        "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi "  # noqa: SIM905
        "chi psi omega".split(),
        strict=True,
    )
)
_SUM, _PRODUCT, _POWER, _ATOM = range(4)  # How tightly each binds.


def text_of(expression: Expression, number: Callable[[Number], str], latex: bool = False) -> str:
    """``number`` writes each number, in the unit and with the digits that are wanted."""

    def bound(node: Expression, least: int) -> str:
        text, binding = written(node)
        return text if binding >= least else f"({text})"

    def written(node: Expression) -> tuple[str, int]:
        match node:
            case Number(value):
                return number(node), _SUM if value < 0 else _ATOM
            case Name(name):
                return latex_name(name) if latex else name, _ATOM
            case Variable(joint):
                return f"q_{{{joint + 1}}}" if latex else f"q{joint + 1}", _ATOM
            case Operation(Operator.ADD | Operator.SUBTRACT as sign, (left, right)):
                return f"{bound(left, _SUM)} {sign} {bound(right, _PRODUCT)}", _SUM
            case Operation(Operator.NEGATE, (inner,)):
                return f"-{bound(inner, _PRODUCT)}", _SUM
            case Operation(Operator.MULTIPLY | Operator.DIVIDE as kind, (left, right)):
                mark = r" \cdot " if latex and kind is Operator.MULTIPLY else kind
                return f"{bound(left, _PRODUCT)}{mark}{bound(right, _POWER)}", _PRODUCT
            case Operation(Operator.POWER, (base, exponent)):
                above = f"{{{bound(exponent, _SUM)}}}" if latex else bound(exponent, _ATOM)
                return f"{bound(base, _ATOM)}^{above}", _POWER
            case Operation(function, operands):
                inside = ", ".join(bound(operand, _SUM) for operand in operands)
                if latex and function is Operator.SQRT:
                    return rf"\sqrt{{{inside}}}", _ATOM
                return (
                    rf"\mathrm{{{function}}}({inside})" if latex else f"{function}({inside})",
                    _ATOM,
                )

    return bound(expression, _SUM)


def latex_name(name: str) -> str:
    """``L1`` as ``L_{1}``, and ``alpha_2`` with its Greek letter."""
    found = re.fullmatch(r"([^\W\d_]+)_?(\w*)", name)
    stem, below = found.groups() if found else (name, "")
    if stem in GREEK.values():
        stem = f"\\{stem}"
    elif len(stem) > 1 or stem == "_":
        stem = r"\mathit{" + stem.replace("_", r"\_") + "}"
    return stem + ("_{" + below.replace("_", r"\_") + "}" if below else "")


def name_key(name: str) -> str:
    """The same for ``L1``, ``L_1`` and ``L(1)``, and for a Greek letter and its name."""
    return "".join(GREEK.get(letter, letter) for letter in name if letter not in "_()[]*")
