import html
import json
import pickle
import re
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
import sympy

import kinematics as kin
from kinematics import symbolic
from kinematics.symbolic import Formula, Math, Paragraph, Section, Sheet, SheetPart
from kinematics.symbolic.export.plain import plain_math
from tests.effort import usually
from tests.exported import AWKWARD_NAMES, AWKWARD_TEXT, long_arm, named_arm, needs
from tests.support import FAMILIES, arm, random_arm, random_q

ARMS = {
    **{name: lambda name=name: arm(name) for name in kin.bundled_robots()},
    **{name: lambda name=name: random_arm(name, 3) for name in list(FAMILIES)[::4]},
    **{f"names {i}": lambda n=n: named_arm(n, AWKWARD_TEXT) for i, n in enumerate(AWKWARD_NAMES)},
    "screws": lambda: kin.convert(arm("ur5e"), "poe-space"),
    "64 joints": lambda: long_arm(64),
}
SHORT_ENOUGH = [name for name in ARMS if name not in (*FAMILIES, "64 joints")]


@cache
def sheet(name):
    return symbolic.sheet_of(ARMS[name]())


def sheet_with(*blocks, title="Arm"):
    return Sheet(title, (Section(SheetPart.FORWARD, title, blocks),), sheet("planar-2r").scope)


def assert_compiles_and_fits(written, folder):
    (folder / "sheet.tex").write_text(symbolic.sheet_as_latex(written), encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "sheet.tex"]
    subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    log = (folder / "sheet.log").read_text(errors="replace")
    assert not re.findall(r"(?m)^(?:!|Overfull|Missing character).*(?:\n.*){3}", log)
    assert "Output written" in log


@needs("pdflatex")
@pytest.mark.parametrize("name", usually(["cuspidal-3r", "names 1"], ARMS))
def test_latex_compiles_with_nothing_off_the_page(name, tmp_path):
    assert_compiles_and_fits(sheet(name), tmp_path)


@needs("pdflatex")
def test_any_text_and_long_formulas_fit_too(tmp_path):
    letters = "".join(map(chr, range(0x500)))
    long = " + ".join(["a_{1} c_{2}"] * 40)
    formulas = [rf"x = \frac{{{long}}}{{\sqrt{{{long}}}}}", " ".join(["c_{12}"] * 90)]
    grid = symbolic.Grid(("Name",), (("[1] *",), ("W" * 300,), *[(AWKWARD_TEXT,)] * 40))
    blocks = [Paragraph((letters, "W" * 300, Math("长_{α}"))), grid]
    written = sheet_with(*blocks, *(Formula((f,)) for f in formulas), title="W" * 200)
    assert_compiles_and_fits(written, tmp_path)


@pytest.mark.parametrize("text", [AWKWARD_TEXT, "1. one", "- two", "www.a.b http://a.b ![x]"])
def test_in_markdown_a_name_stays_text(text):
    parser = pytest.importorskip("markdown_it").MarkdownIt().enable(["table", "strikethrough"])
    written = sheet_with(Paragraph((text,)), symbolic.Grid((text,), ((text,),)), title=text)
    page = parser.render(symbolic.sheet_as_markdown(written)).replace("<span>$</span>", "$")
    shown = [
        html.unescape(found[1]) for found in re.findall(r"<(h1|h3|p|th|td)>([^<]*)</\1>", page)
    ]
    assert shown == ["".join(c if c.isprintable() else " " for c in text)] * 5


@pytest.mark.parametrize("name", usually(["cuspidal-3r", "names 1"], ARMS))
def test_markdown_leaves_the_mathematics_alone(name):
    """GitHub reads a file as Markdown first, and only then looks for dollar signs."""
    parser = pytest.importorskip("markdown_it").MarkdownIt().enable("table")
    text = symbolic.sheet_as_markdown(sheet(name)).replace(r"<span>\$</span>", "")
    assert text.count("$$") > 20 and "operatorname" not in text
    pattern = r"\$\$[^$]+\$\$|\$[^$]+\$"
    assert re.findall(pattern, html.unescape(parser.render(text))) == re.findall(pattern, text)


def test_plain_text():
    assert plain_math(r"\frac{p_{x}^{2} - a_{1}}{2 a_{2}} \ge \sqrt{\sigma_{1}}") == (
        "(p_x^2 - a1)/(2 a2) >= sqrt(sigma1)"
    )
    for name in usually(["cuspidal-3r"], kin.bundled_robots()):
        assert not re.search(r"\\|frac|quad\b|mathrm|_\{", symbolic.sheet_as_text(sheet(name)))


def test_documents_need_no_sympy():
    script = (
        "import pickle, sys; from kinematics import symbolic as s; "
        "sheet = pickle.load(sys.stdin.buffer); s.sheet_as_latex(sheet); s.sheet_as_markdown(sheet); "
        "sys.exit('sympy' in sys.modules)"
    )
    subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(sheet("planar-2r")), check=True
    )


@pytest.mark.parametrize("name", usually(["names 2", "names 3"], SHORT_ENOUGH))
def test_sympify_reads_back_the_same_expressions(name):
    robot = ARMS[name]()
    found, read = kin.formulas(robot), json.loads(json.dumps(symbolic.formulas_as_strings(robot)))
    T, J = (sympy.ImmutableMatrix(sympy.sympify(read[key])) for key in "TJ")
    assert (T, J, sympy.sympify(read["det"])) == (found.T, found.jacobian("world"), found.det)
    q = random_q(robot, 1)[0]
    values = read["values"] | {f"q{i + 1}": value for i, value in enumerate(q)}
    numbers = T.xreplace({sympy.Symbol(name): value for name, value in values.items()})
    assert np.allclose(np.array(numbers, float), kin.forward(robot, q))


def test_formulas_of_megabytes_are_refused():
    with pytest.raises(kin.KinematicsError, match="too long"):
        symbolic.formulas_as_strings(long_arm(usually(14, 64)))
