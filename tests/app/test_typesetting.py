"""Typeset blocks fit their width, keep every symbol at its size, and reach paper whole."""

import shutil
import subprocess
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.look.painting import blank_image, painting
from app.look.sheet_pdf import HEIGHT, WIDTH, pages_of
from app.look.typeset.blocks import lines_of
from app.look.typeset.boxes import Column, Text, stacked
from app.look.typeset.copies import formula_latex
from app.look.typeset.entries import Heading
from app.look.typeset.numbers import number_text
from app.look.typeset.painter import Typist
from app.look.typeset.pieces import Value
from app.look.typeset.stamps import Stamp, stamp_of, stamps_for
from kinematics.model import Name, Quantity
from kinematics.symbolic import Formula, Grid, Math, Matrix, Paragraph, Term
from tests.app.driver import pixels_of, python
from tests.effort import usually

pytestmark = pytest.mark.usefixtures("qapp")

LETTERS = ("c_{1}", "s_{23}", "a_{2}", r"\theta_{4}")
EXPRESSIONS = st.recursive(
    st.sampled_from(LETTERS),
    lambda inner: st.one_of(
        st.lists(inner, min_size=2, max_size=6).map(" + ".join),
        st.lists(inner, min_size=2, max_size=3).map(lambda xs: " ".join(f"({x})" for x in xs)),
        st.tuples(inner, inner).map(lambda pair: r"\frac{{{}}}{{{}}}".format(*pair)),
        inner.map(r"\sqrt{{{}}}".format),
    ),
    max_leaves=40,
)
LONG = " + ".join(["c_{1} (a_{2} c_{1} - s_{23} a_{2})"] * 6)


def term(latex, quantity=None):
    return Term(latex, Name("x"), quantity)


def set_out(block, width, numbers=False):
    return lines_of(block, stamps_for([block]), width, numbers)


def inks(lines, kind):
    return [
        (x, y, box) for line in lines for x, y, box in line.inked() if isinstance(box.ink, kind)
    ]


def ink_on(lines, width, em=20, values=None):
    """Where there is ink, with a margin of two ems all round."""
    whole = stacked(lines, 0.3)
    image = blank_image((width + 4) * em, (whole.height + 4) * em)
    with painting(image) as painter:
        Typist(painter, em, "#000000", "#000000", values or {}).line(whole, 2 * em, 2 * em)
    return pixels_of(image)[..., 3] > 40


@settings(max_examples=usually(20, 200), deadline=None, derandomize=True)
@given(st.lists(EXPRESSIONS, min_size=1, max_size=4), st.floats(14, 40), st.booleans())
def test_any_formula_fits_with_every_symbol_at_full_size(cells, width, as_matrix):
    right = Matrix((tuple(map(term, cells)),) * 2) if as_matrix else term(" - ".join(cells))
    formula = Formula(("T =", right))
    lines = set_out(formula, width)
    assert max(line.width for line in lines) <= width + 1e-6
    stamps = inks(lines, Stamp)
    assert {box.size for _, _, box in stamps} == {1.0}
    counts = Counter(box.ink for _, _, box in stamps)
    assert [counts[stamp_of(x)] for x in LETTERS] == [formula.latex.count(x) for x in LETTERS]


def test_a_long_sum_breaks_before_its_outer_signs_and_is_indented():
    first, *others = set_out(Formula(("x =", term(LONG))), 20)
    assert len(others) >= 2
    for line in others:
        (x, _, box), *_ = inks([line], Stamp)
        assert box.ink is stamp_of("+") and x > inks([first], Stamp)[0][0] + 1


def test_a_wide_matrix_comes_a_few_named_columns_at_a_time():
    formula = Formula((Matrix(((term("c_{1} (a_{2} c_{1} - s_{23} a_{2})"),) * 6,) * 3),))
    assert len(set_out(formula, 70)) == 1
    lines = set_out(formula, 22)
    assert [box.ink.index for _, _, box in inks(lines, Column)] == list(range(6))
    captions = [box.ink.text for _, _, box in inks(lines, Text) if "column" in box.ink.text]
    assert captions == ["columns 1 to 2", "columns 3 to 4", "columns 5 to 6"]


@pytest.mark.parametrize(
    "block",
    [
        Formula(("x =", term(rf"\sqrt{{\frac{{{LONG}}}{{2}}}}"))),
        Formula((term(rf"\mathit{{{'long' * 30}}}"),)),
        Paragraph(("<b>" + "W" * 90, Math(LONG), " and $x$ stays as it is.")),
        Grid(("Joint", *[Math("a_{2}")] * 7), (("a very long name " * 5, *[term(LONG)] * 7),)),
    ],
)
def test_no_ink_falls_outside_the_width(block):
    ink = ink_on(set_out(block, 18), 18)
    columns = np.flatnonzero(ink.any(axis=0)) / 20 - 2
    assert columns.min() > -0.2 and 9 < columns.max() < 18.2


def test_words_stay_words():
    words = r"<i>$x_1$ \frac{a}{b} & 100%"
    assert [box.ink.text for _, _, box in inks(set_out(Paragraph((words,)), 40), Text)] == [words]


@pytest.mark.parametrize(
    ("value", "quantity", "tabular", "text"),
    [
        (-np.pi / 2, Quantity.ANGLE, True, "−90.0°"),
        (-1e-17, None, True, "0.000"),
        (0.4318, Quantity.LENGTH, False, "0.432"),
        (9.9996, Quantity.LENGTH, True, "10.00"),
        (-2.5e-5, None, False, "−2.5·10⁻⁵"),
        (3e9, None, True, "3.0·10⁹"),
        (np.inf, None, True, "–"),
    ],
)
def test_numbers_are_in_degrees_and_metres(value, quantity, tabular, text):
    assert number_text(Value(term("x", quantity), tabular), {"x": value}) == text


def test_a_changing_number_moves_nothing_else():
    lines = set_out(Formula((term("x", Quantity.LENGTH), "= a_{2}")), 20, numbers=True)
    ((x, _, place),) = inks(lines, Value)
    one, other = (ink_on(lines, 20, values={"x": value}) for value in (0.1, -123456.0))
    changed = np.flatnonzero((one != other).any(axis=0)) / 20 - 2
    assert x - 0.1 <= changed.min() < changed.max() <= x + place.width


def test_a_formula_is_copied_with_its_numbers():
    formula = Formula(("q =", term("a", Quantity.ANGLE), Matrix(((term("b", Quantity.LENGTH),),))))
    assert formula_latex(formula, None) == r"q = a \begin{bmatrix} b \end{bmatrix}"
    assert formula_latex(formula, {"x": 0.5}) == (
        r"q = 28.64789^{\circ} \begin{bmatrix} 0.5\,\mathrm{m} \end{bmatrix}"
    )


def test_pages_end_between_blocks_and_never_after_a_heading():
    section = [Heading("Title"), Paragraph(("Then:",)), Formula(("x =", term(f"{LONG} + {LONG}")))]
    tall = Formula((term(" + ".join([LONG] * 60)),))
    pages = pages_of([*section * 14, tall])
    assert len(pages) > 2
    for page in pages:
        assert all(top + line.height <= HEIGHT and line.width <= WIDTH for top, line in page)
        assert all(a + line.height <= b for (a, line), (b, _) in pairwise(page))
    assert inks([pages[1][0][1]], Text)[0][2].ink.text == "Title"
    letters = sum(
        box.ink is stamp_of("s_{23}") for p in pages for _, x in p for *_, box in x.inked()
    )
    assert letters == 6 * (2 * 14 + 60)


def test_a_pdf_needs_no_display_and_has_its_words_as_text(tmp_path):
    code = (
        "import dataclasses, sys, kinematics as kin, kinematics.symbolic as s;"
        "from app.look.sheet_pdf import write_pdf;"
        "robot = dataclasses.replace(kin.load_robot('planar-2r'), name=sys.argv[2]);"
        "write_pdf(s.sheet_of(robot), sys.argv[1])"
    )
    path, name = tmp_path / "sheet.pdf", r"<b>My $arm$ \input{x}"
    done = python("-c", code, str(path), name, DISPLAY="", QT_QPA_PLATFORM="", WAYLAND_DISPLAY="")
    assert (done.returncode, done.stderr) == (0, "")
    assert path.read_bytes().startswith(b"%PDF") and b"/Subtype /Image" not in path.read_bytes()
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is absent")
    text = subprocess.run(["pdftotext", path, "-"], capture_output=True, encoding="utf-8").stdout
    assert all(words in text for words in (name, "Forward", "Jacobian", "Singularities", "Inverse"))
