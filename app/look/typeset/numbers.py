"""A term's present number, in a place that keeps its width while the number changes."""

import math
from collections.abc import Mapping

from app.look.typeset.face import text_width
from app.look.typeset.pieces import Value
from kinematics.model import Quantity

UNDEFINED = "–"
ROUNDING_BELOW = 1e-11  # What is left of a zero after a few hundred operations.
UNIT_SIZE = 0.8
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def unit_of(value: Value) -> str:
    power = 1 if value.term.quantity is Quantity.LENGTH else value.term.power
    return (" m" + str(power).translate(_RAISED) * (power != 1)) if power else ""


def room_for(value: Value) -> float:
    """In ems, without the unit."""
    if value.term.quantity is Quantity.ANGLE:
        return text_width("−000.0°")
    return text_width("−0.000" if value.tabular or value.term.quantity else "−0.0000")


def number_text(value: Value, values: Mapping[str, float]) -> str:
    """In degrees or metres. A large number gives up decimals, and a small one gets a power of ten."""
    number = value.term.value(values)
    if number is None or not math.isfinite(number):
        return UNDEFINED
    if value.term.quantity is Quantity.ANGLE:
        return _in_digits(math.degrees(number), 4, 1) + "°"
    if value.tabular or value.term.quantity:
        return _in_digits(number, 4, 3)
    return _with_power(number) if ROUNDING_BELOW < abs(number) < 1e-3 else _in_digits(number, 5, 4)


def _in_digits(number: float, digits: int, most_decimals: int) -> str:
    for decimals in range(most_decimals, -1, -1):
        text = f"{number:z.{decimals}f}"
        if sum(map(str.isdigit, text)) <= digits:
            return text.replace("-", "−")
    return _with_power(number)


def _with_power(number: float) -> str:
    mantissa, power = f"{number:.1e}".split("e")
    return f"{mantissa.replace('-', '−')}·10{str(int(power)).translate(_RAISED)}"
