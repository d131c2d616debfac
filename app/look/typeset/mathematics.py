"""Sets pieces of mathematics with TeX's spaces, and says what a break costs at each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from app.look.typeset.boxes import (
    ASCENT,
    AXIS,
    DESCENT,
    Box,
    group,
    in_a_row,
    stroke_box,
    text_box,
)
from app.look.typeset.breaking import Item, unbroken
from app.look.typeset.face import text_width
from app.look.typeset.matrices import matrix_parts
from app.look.typeset.numbers import UNIT_SIZE, room_for, unit_of
from app.look.typeset.pieces import (
    CLOSE,
    CLOSE_ROOT,
    OPEN,
    SLASH,
    TIMES,
    Bracketed,
    Fraction,
    Gap,
    Piece,
    Pieces,
    Role,
    Root,
    Symbol,
    Value,
    Words,
)
from app.look.typeset.stamps import Stamps

INDENT = 1.6
THIN, MEDIUM, THICK = 0.17, 0.22, 0.28
INLINE_FRACTION_SIZE = 0.8
_PER_BRACKET, _DEEPEST, _IN_A_PRODUCT, _NEVER = 0.22, 0.55, 1.2, 9.0  # What a break costs.
_AROUND = {Role.SIGN: MEDIUM, Role.RELATION: THICK}
_ENDS_AN_OPERAND = (Role.ORDINARY, Role.CLOSE)


@dataclass(frozen=True, eq=False)
class Setter:
    stamps: Stamps
    size: float = 1.0
    inline: bool = False

    def items(self, pieces: Pieces, width: float) -> list[Item]:
        """None is wider than ``width``, but for a single symbol."""
        items: list[Item] = []
        before: Role | None = None
        depth, gap = 0, 0.0
        for piece, box in self._boxes(pieces, width):
            if isinstance(piece, Gap):
                gap += piece.em
                continue
            role = piece.role if isinstance(piece, Symbol) else Role.ORDINARY
            if role is Role.SIGN and (before not in _ENDS_AN_OPERAND or gap >= 1):
                role = Role.OPEN  # It negates, and clings to what follows.
            elif role is Role.CLOSE:
                depth = max(depth - 1, 0)
            cost, lead = self._break_before(piece, role, before, gap)
            space = (gap + _space(before, role)) * self.size
            items.append(Item(box, space, cost + min(_PER_BRACKET * depth, _DEEPEST), lead))
            depth += isinstance(piece, Symbol) and piece.role is Role.OPEN
            before, gap = role, 0.0
        return items

    def _break_before(
        self, piece: Piece, role: Role, before: Role | None, gap: float
    ) -> tuple[float, Box | None]:
        if gap >= 1:
            return -0.7, None
        if isinstance(piece, Bracketed):
            return -0.2, None
        if role is Role.RELATION:
            return -0.05, None
        if before is Role.COMMA:
            return -0.2, None
        if role is Role.SIGN or piece is SLASH or (gap and before in _ENDS_AN_OPERAND):
            return 0.0, None
        if before is Role.RELATION:
            return 0.6, None
        if before in _ENDS_AN_OPERAND and role in (Role.ORDINARY, Role.OPEN, Role.FUNCTION):
            if isinstance(piece, Symbol) and piece.latex.startswith("{}"):
                return _NEVER, None
            return _IN_A_PRODUCT, in_a_row([self._symbol(TIMES), Box(THIN)])
        return _NEVER, None

    def _boxes(self, pieces: Pieces, width: float) -> Iterator[tuple[Piece, Box]]:
        """A fraction or a root that is too wide is written on the line, where it can break."""
        size, room = self.size, width - INDENT
        for piece in pieces:
            match piece:
                case Symbol():
                    yield piece, self._symbol(piece)
                case Gap():
                    yield piece, Box(0.0)
                case Words(text):
                    for index, word in enumerate(text.split(" ")):
                        if index:
                            yield Gap(text_width(" ")), Box(0.0)
                        if word:
                            yield piece, text_box(word, size)
                case Value():
                    wide = room_for(piece) + UNIT_SIZE * text_width(unit_of(piece))
                    yield piece, Box(size * wide, size * ASCENT, size * DESCENT, piece, size)
                case Fraction(above, below):
                    if (box := self._fraction(above, below)).width <= room:
                        yield piece, box
                    else:
                        flat = (OPEN, *above, CLOSE, SLASH, OPEN, *below, CLOSE)
                        yield from self._boxes(flat, width)
                case Root(inner):
                    if (box := self._root(inner)).width <= room:
                        yield piece, box
                    else:
                        yield from self._boxes((OPEN, *inner, CLOSE_ROOT), width)
                case Bracketed(rows):
                    yield from ((piece, part) for part in matrix_parts(rows, self.items, width))

    def _symbol(self, symbol: Symbol) -> Box:
        stamp, size = self.stamps.get(symbol.latex), self.size
        if stamp is None:
            return text_box(re.sub(r"\\math[a-z]+|[{}]", "", symbol.latex), size)
        return Box(size * stamp.width, size * stamp.ascent, size * stamp.descent, stamp, size)

    def _whole(self, pieces: Pieces) -> Box:
        return unbroken(self.items(pieces, float("inf")))

    def _fraction(self, above: Pieces, below: Pieces) -> Box:
        setter = replace(self, size=INLINE_FRACTION_SIZE) if self.inline else self
        top, bottom = setter._whole(above), setter._whole(below)
        width, axis, clear = max(top.width, bottom.width) + 0.2, -AXIS * self.size, 0.16
        rise, drop = max(top.descent, 0.2 * setter.size), max(bottom.ascent, 0.7 * setter.size)
        placed = [
            (0.1 + (width - top.width) / 2, axis - clear - rise, top),
            (0.1, 0.0, stroke_box((0.0, axis), (width, axis))),
            (0.1 + (width - bottom.width) / 2, axis + clear + drop, bottom),
        ]
        return group(placed, 0.1)

    def _root(self, inner: Pieces) -> Box:
        box = self._whole(inner)
        top, foot = -max(box.ascent, 0.6 * self.size) - 0.16, max(box.descent, 0.1)
        hook = foot - min(0.45 * (foot - top), 0.6)
        corners = (0.05, hook + 0.08), (0.2, hook), (0.42, foot), (0.72, top)
        return group(
            [(0.0, 0.0, stroke_box(*corners, (box.width + 0.9, top))), (0.8, 0.0, box)], 0.08
        )


def _space(before: Role | None, role: Role) -> float:
    if before is None:
        return 0.0
    if space := max(_AROUND.get(before, 0.0), _AROUND.get(role, 0.0)):
        return space
    beside_function = (before is Role.FUNCTION and role in (Role.ORDINARY, Role.FUNCTION)) or (
        role is Role.FUNCTION and before in _ENDS_AN_OPERAND
    )
    return THIN if before is Role.COMMA or beside_function else 0.0
