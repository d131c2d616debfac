"""The sheet's first part: the table, each link's matrix, their partial products, and T."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
import sympy

from kinematics.geometry.arrays import norm
from kinematics.geometry.rotations import about_axis
from kinematics.model.descriptions import DhTable
from kinematics.model.expressions import Quantity
from kinematics.symbolic.blocks import Block, Formula, Grid, Math, Paragraph, Term
from kinematics.symbolic.chains import Moves
from kinematics.symbolic.dh import Row
from kinematics.symbolic.lengths import is_too_deep
from kinematics.symbolic.moves import matrix_of
from kinematics.symbolic.page import WIDEST_MATRIX, Page, width_of
from kinematics.symbolic.sheet import Section, SheetPart
from kinematics.symbolic.zeros import on_arrays

MAX_BRACKETS = 48  # That are named, to print one matrix.
MAX_PRODUCTS_FROM_THE_END = 3
ARM_LINKS = 3  # Books multiply these from the base, and the wrist's from the other end.
COMPARED = 500  # Configurations, to tell what reading angles as right angles costs.


def forward_sections(page: Page) -> Iterator[Section]:
    links = "The exponentials" if page.table.screws else "The link matrices"
    for title, blocks in (
        ("The table", _table(page)),
        (links, _links(page)),
        ("Partial products", _partial_products(page)),
        ("The tool's pose", _whole_product(page)),
    ):
        if written := tuple(blocks):
            yield Section(SheetPart.FORWARD, title, written)


def _table(page: Page) -> Iterator[Block]:
    table, robot, notation = page.table, page.robot, page.notation
    if isinstance(robot.description, DhTable):
        modified = robot.description.modified
        kind = "modified (Craig's)" if modified else "standard"
        yield Paragraph.of(f"The Denavit-Hartenberg table, in the {kind} convention.")
        yield dh_grid(page, table.rows, modified)
    elif table.screws:
        letter, frame = ("B", "flange's") if table.body else ("S", "base")
        yield Paragraph.of(
            rf"The screw axes ${letter}_{{i}} = (\omega, v)$, in the {frame} frame with every axis "
            "at zero."
        )
        headers = (Math(f"{name}_{{{c}}}") for name in (r"\omega", "v") for c in "xyz")
        rows: list[tuple[str | Term, ...]] = []
        for i, (screw, prismatic) in enumerate(
            zip(table.screws, robot.chain.prismatic, strict=True)
        ):
            quantities = [None] * 3 + [None if prismatic else Quantity.LENGTH] * 3
            rows.append((str(i + 1), *map(notation.term, screw, quantities)))
        yield Grid((Math("i"), *headers), tuple(rows))
    else:
        yield Paragraph.of(
            "Each moving joint's origin, with any fixed joints before it, and then its motion. "
            "$D$ is a translation along an axis, and $R$ a rotation about it."
        )
        origins: list[tuple[str | Math, ...]] = []
        for i, (link, made) in enumerate(zip(robot.links, table.links, strict=True)):
            end = len(made.before) - len(
                made.after
            )  # What follows the motion undoes what precedes.
            parts = (Math(_product(page, moves)) for moves in (made.moves[:end], made.moves[end:]))
            origins.append((str(i + 1), link.name, *parts))
        yield Grid((Math("i"), "Link", "Origin", "Motion"), tuple(origins))
    if page.variables:
        yield Paragraph.of("In terms of the joints:")
        yield from page.variables
    if robot.joint_names != tuple(q.name for q in page.names.q):
        named = zip(page.names.q, robot.joint_names, strict=True)
        yield Grid(
            ("Variable", "Joint"), tuple((Math(notation.name(q)), name) for q, name in named)
        )
    if page.names.values:
        if any(symbol.name not in robot.parameters for symbol in page.names.values):
            yield Paragraph.of("Names are made up for the lengths and angles that have none.")
        yield page.values_of(list(page.names.values))
    yield from _shorthand(page)
    if page.names.rounded:
        yield _rounding(page)


def dh_grid(page: Page, rows: Sequence[Row], modified: bool) -> Grid:
    link = "i-1" if modified else "i"
    along = {"theta": r"\theta_{i}", "d": "d_{i}"}
    across = {"a": f"a_{{{link}}}", "alpha": rf"\alpha_{{{link}}}"}
    if any(row.beta != 0 for row in rows):
        across["beta"] = rf"\beta_{{{link}}}"
    headers = across | along if modified else along | across

    def cell(row: Row, key: str) -> Term:
        quantity = Quantity.LENGTH if key in ("a", "d") else Quantity.ANGLE
        return page.notation.term(getattr(row, key), quantity)

    cells: tuple[tuple[str | Term, ...], ...] = tuple(
        (str(i + 1), *(cell(row, key) for key in headers)) for i, row in enumerate(rows)
    )
    return Grid((Math("i"), *map(Math, headers.values())), cells)


def _product(page: Page, moves: Moves) -> str:
    written = (
        f"{'R' if move.rotation else 'D'}_{{{'xyz'[move.axis]}}}({page.notation.latex(move.amount)})"
        for move in moves
    )
    return " ".join(written) or "I"


def _shorthand(page: Page) -> Iterator[Block]:
    names, notation = page.names, page.notation
    angles = [symbol for symbol in names.axes if names.quantities[symbol] is Quantity.ANGLE]
    if not (angles and notation.letters):
        return
    examples = [sympy.cos(angles[0]), sympy.sin(angles[0])]
    examples += [sympy.cos(angle) for angle in angles[1:] if angle in names.definitions]
    examples += [sympy.sin(angles[0] + angles[1])] if len(angles) > 1 else []
    meanings = (
        rf"${notation.latex(e)}$ is $\{e.func}({notation.latex(e.args[0])})$" for e in examples
    )
    yield Paragraph.of(f"For short, {', '.join(meanings)}, and so on.")


def _rounding(page: Page) -> Paragraph:
    robot, parameters = page.robot, page.parameters
    q = np.random.default_rng(0).uniform(*robot.working_range, (COMPARED, robot.dof))
    R, p = np.tile(np.eye(3), (COMPARED, 1, 1)), np.zeros((COMPARED, 3))
    for move in page.chain.in_joints.moves:
        amount = on_arrays(page.notation.tree(move.amount), parameters, q) + np.zeros(COMPARED)
        if move.rotation:
            R = R @ about_axis(move.axis, amount)
        else:
            p += R[..., move.axis] * amount[:, None]
    T = robot.chain.pose(q)
    turned = np.linalg.norm(R - T[:, :3, :3], axis=(1, 2)).max() / math.sqrt(2)
    moved_mm = 1000 * norm(p - T[:, :3, 3]).max()
    errors = [f"{moved_mm:.2g} mm"] * bool(moved_mm > 1e-9) + [f"{math.degrees(turned):.2g}°"]
    return Paragraph.of(
        f"Some of this arm's angles are up to {math.degrees(page.names.rounded):.2g}° from a multiple "
        "of 90°, and are read here as that multiple. So the tool's pose on this sheet can be off by "
        f"about {' and '.join(errors)}: the most found in {COMPARED} configurations."
    )


def _factor_name(page: Page, index: int) -> str:
    table = page.table
    if not table.screws:
        return f"A_{{{index + 1}}}"
    link = table.links[index]
    variable = link.sense * link.motion.amount
    amount = page.notation.latex(variable)
    amount = amount if variable.is_Symbol else f"({amount})"
    return f"e^{{[{'B' if table.body else 'S'}_{{{index + 1}}}] {amount}}}"


def _factor_names(page: Page, first: int, stop: int) -> str:
    if stop - first > 6:
        return rf"{_factor_name(page, first)} \cdots {_factor_name(page, stop - 1)}"
    return " ".join(_factor_name(page, i) for i in range(first, stop))


def _ends(page: Page) -> tuple[dict[str, Moves], dict[str, Moves]]:
    """The fixed poses before the links and after them, by their names."""
    table = page.table
    before, after = {"T_{b}": table.base}, dict[str, Moves]()
    if table.screws:
        (before if table.body else after)["M"] = table.M
    else:
        after["T_{e}"] = table.M
    after["T_{t}"] = table.tool
    return (
        {name: moves for name, moves in before.items() if moves or name == "M"},
        {name: moves for name, moves in after.items() if moves or name == "M"},
    )


_ENDS = {
    "T_{b}": "the base's pose in the world",
    "M": "the flange's pose on the base with every axis at zero",
    "T_{e}": "the fixed way from the last link to the tip",
    "T_{t}": "the tool's pose on the flange",
}


def _links(page: Page) -> Iterator[Block]:
    table, description = page.table, page.robot.description
    if isinstance(description, DhTable):
        i = "i-1" if description.modified else "i"
        rot, trans = r"\operatorname{Rot}", r"\operatorname{Trans}"
        along, across = (
            rf"{rot}_{{z}}(\theta_{{i}}) {trans}_{{z}}(d_{{i}})",
            rf"{trans}_{{x}}(a_{{{i}}}) {rot}_{{x}}(\alpha_{{{i}}})",
        )
        across += rf" {rot}_{{y}}(\beta_{{{i}}})" * any(row.beta != 0 for row in table.rows)
        product = f"{across} {along}" if description.modified else f"{along} {across}"
        yield Paragraph.of(
            f"Row $i$ gives the pose of frame $i$ in the one before: $A_{{i}} = {product}$."
        )
    elif table.screws:
        yield Paragraph.of("Each is the rigid motion about or along one axis.")
    else:
        yield Paragraph.of("The origin times the motion is the pose of link $i$ in the one before.")
    for index, link in enumerate(table.links):
        yield from _pose(page, _factor_name(page, index), link.moves)
    before, after = _ends(page)
    for name, moves in (before | after).items():
        yield Paragraph.of(f"${name}$ is {_ENDS[name]}.")
        yield from _pose(page, name, moves)


def _pose(page: Page, name: str, moves: Moves, product: str = "") -> Iterator[Block]:
    """As a matrix, or one entry to a line."""
    entries = matrix_of(moves)[:12]
    brackets, entries = page.shortened(entries, MAX_BRACKETS) or ([], entries)
    yield from brackets
    matrix, start = page.pose(entries), f"{name} = {product}" if product else name
    if width_of(matrix) <= WIDEST_MATRIX:
        yield Formula((f"{start} =", matrix))
        return
    yield Paragraph.of(f"The top three rows of ${start}$ are:")
    for j in range(4):
        for i in range(3):
            yield Formula((f"({name})_{{{i + 1}{j + 1}}} =", matrix.rows[i][j]))


def _partial_products(page: Page) -> Iterator[Block]:
    count = len(page.chain.links)
    spans = [(0, stop) for stop in range(2, min(ARM_LINKS + 1, count))]
    spans += [(first, count) for first in range(count - 2, ARM_LINKS - 1, -1)][
        :MAX_PRODUCTS_FROM_THE_END
    ]
    for first, stop in spans:
        name = f"T_{{{first}{',' * (stop > 9)}{stop}}}"
        moves = page.chain.between(first, stop)
        # A long one would only be in the way: T itself follows.
        if not is_too_deep(moves) and page.brackets.are_short(matrix_of(moves)):
            yield from _pose(page, name, moves, _factor_names(page, first, stop))


def _whole_product(page: Page) -> Iterator[Block]:
    before, after = _ends(page)
    product = " ".join([*before, _factor_names(page, 0, len(page.chain.links)), *after])
    yield Paragraph.of(f"The tool's pose in the world is $T = {product}$.")
    wanted = [f"r{i + 1}{j + 1}" if j < 3 else f"p_{'xyz'[i]}" for i in range(3) for j in range(4)]
    moves = page.chain.moves
    found = None if is_too_deep(moves) else page.shortened(matrix_of(moves)[:12], MAX_BRACKETS)
    if found is None:
        yield Paragraph.of(
            "Multiplied out, it would take pages. Its entries are best found by multiplying the "
            "matrices above as numbers."
        )
        yield Formula(
            ("T =", page.pose([page.entry(None, *divmod(k, 4), w) for k, w in enumerate(wanted)]))
        )
        return
    brackets, entries = found
    if brackets:
        yield Paragraph.of("Its long brackets have names:")
        yield from brackets
    if width_of(matrix := page.pose(entries)) <= WIDEST_MATRIX:
        yield Formula(("T =", matrix))
        return
    symbols = [page.names.fresh(name) for name in wanted]
    yield Formula(("T =", page.pose(symbols)))
    for k in sorted(range(12), key=lambda k: k % 4):
        yield page.define(symbols[k], entries[k], Quantity.LENGTH if k % 4 == 3 else None)
