"""What Formulas mode leaves on the screen, and where its keys go."""

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QLabel, QToolTip

from app.look.keys import subscript
from app.look.theme import SECOND
from app.modes.formulas.layers.figure import _lowered
from app.modes.formulas.state.options import FormulaOptions
from tests.app.driver import count_hue
from tests.app.test_formulas_mode import LIGHT, formulas
from tests.app.test_looks import on_the_screen


@pytest.mark.both_paths
def test_what_covered_a_panel_does_not_stay_on_it(drive):
    user = drive("planar-2r")
    panel = user["joint-slider-1"]
    cover = QLabel(user.window, Qt.WindowType.ToolTip, styleSheet="background: #ff00ff")
    cover.setGeometry(panel.rect().translated(panel.mapToGlobal(panel.rect().topLeft())))
    user.qtbot.wait(150)
    cover.show()
    user.qtbot.waitUntil(lambda: count_hue(on_the_screen(user, panel), "#ff00ff") > 500)
    cover.hide()
    user.qtbot.waitUntil(
        lambda: count_hue(on_the_screen(user, panel), "#ff00ff") == 0, timeout=1000
    )


def test_keys_notices_and_a_goal_out_of_reach(drive):
    user, _ = formulas(drive, "planar-2r", "Singularities")
    user.view.setFocus()
    user.tab("formula-parts", "Inverse")
    user.click("formula-numbers-box")
    user.store.tell("Copied.")
    user.key(Qt.Key.Key_Right)
    assert user.store.options[FormulaOptions].step == 2 and "Copied" not in user.status
    assert count_hue(user.pixels(), SECOND) > 100

    user.type("pose-x", "2.5")
    pixels, goal = user.pixels(), user.on_screen(user.scene.goal[:3, 3])
    assert (goal > 0).all() and (goal < np.array(user.view.size().toTuple())).all()
    assert count_hue(pixels, LIGHT.warning, 4) > 200 and count_hue(pixels, SECOND, 4) < 30

    tree = user["formula-tree"]
    at = next(tree.nodes()).box.center().toPoint()
    QApplication.sendEvent(tree, QHelpEvent(QEvent.Type.ToolTip, at, tree.mapToGlobal(at)))
    assert not QToolTip.isVisible()

    user.store.configure(length_unit="mm")
    assert "not millimetres" in user["formula-units"].text()
    user.store.tell("Copied.")
    user.command("present")
    assert "Copied" not in user.status


def test_a_figure_s_names_have_subscripts():
    assert _lowered("L_upper² + a3²") == f"L{subscript('upper')}² + a{subscript('3')}²"
    assert _lowered("atan2(p′_y, a2)") == f"atan2(p′{subscript('y')}, a{subscript('2')})"
