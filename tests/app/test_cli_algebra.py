import json
import runpy
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy

from app.cli import main
from tests.coupled import PALLETISER_URDF


def test_formulas_as_text_and_as_json(capsys):
    assert main(["formulas", "planar-2r"]) == 0
    assert "det J = a1 a2 s2" in capsys.readouterr().out
    assert main(["formulas", "planar-2r", "--json"]) == 0
    read = json.loads(capsys.readouterr().out)
    assert read["T"][0][3] == "a1*cos(q1) + a2*cos(q1 + q2)" and np.shape(read["J"]) == (6, 2)
    assert sympy.sympify(read["det"]).subs(read["values"]) == 1.0 * sympy.sympify("sin(q2)")


@pytest.mark.parametrize(
    ("command", "name", "start"),
    [
        ("formulas", "a.pdf", b"%PDF"),
        ("formulas", "a.TEX", b"% Written"),
        ("formulas", "a.md", b"# Planar 2R"),
        ("code", "two_links.m", b"function varargout = two_links("),
    ],
)
def test_the_suffix_chooses_the_kind_of_file(command, name, start, tmp_path, qapp):
    assert main([command, "planar-2r", "-o", str(tmp_path / name)]) == 0
    assert [path.read_bytes()[: len(start)] for path in tmp_path.iterdir()] == [start]


def test_code_takes_the_robots_options(tmp_path):
    tip = ElementTree.parse(PALLETISER_URDF).find("joint/child").get("link")
    assert main(["code", str(PALLETISER_URDF), "--tip", tip, "-o", str(tmp_path / "a.py")]) == 0
    assert runpy.run_path(str(tmp_path / "a.py"))["jacobian"]([0]).shape == (6, 1)


@pytest.mark.parametrize("name", ["my arm.m", "fk.m", "roots.m"])
def test_a_name_that_matlab_cannot_call_gets_a_warning(name, tmp_path, capsys):
    assert main(["code", "planar-2r", "-o", str(tmp_path / name)]) == 0
    assert f"cannot call a file named {name}" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("command", "name", "cause"),
    [
        ("formulas", "a.py", "must end in .pdf, .tex or .md"),
        ("code", "a", "must end in .py or .m"),
        ("code", "absent/a.py", "no such folder"),
    ],
)
def test_a_bad_name_is_refused(command, name, cause, tmp_path, capsys):
    assert main([command, "planar-2r", "-o", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())
