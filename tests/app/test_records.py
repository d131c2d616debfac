"""A mode and an overlay from outside, which the program knows only by their records."""

import re
from dataclasses import dataclass

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction

import kinematics as kin
from app import features
from app.modes.lessons.player import begin, passes, show_answer
from app.modes.lessons.state.files import open_lesson
from app.modes.lessons.state.formulas import filled
from app.state.changes import only
from app.state.command import Command
from app.state.jobs import Channel
from app.state.named_sliders import NamedSlider
from app.state.options import OptionGroup, option
from app.state.records import Mode, Overlay
from app.state.scene import Scene
from app.state.scene_file import open_file
from app.state.store import Store
from app.state.units import COUNT
from app.widgets.controls import button, label
from app.widgets.panel import Panel
from tests.app.driver import count_hue, python
from tests.support import ROOT, arm

VIOLET, CYAN = "#8000FF", "#00E5E5"


@dataclass(frozen=True)
class Counting(OptionGroup):
    table = "counter"

    count: int = option(0, of_robot=True, within=(0, 9))
    loud: bool = False


@dataclass(frozen=True)
class Halo(OptionGroup):
    table = "halo"

    radius: float = 20.0


SQUARE: Channel[int] = Channel("square")


class CounterPanel(Panel):
    shows = only(Counting, SQUARE)

    def __init__(self, store):
        super().__init__(store)
        self.text = self.add(label(name="counter"))
        self.add(button("More", "more", "Count one more", self.more))

    def more(self):
        self.store.set(Counting, count=self.store.options[Counting].count + 1, loud=True)

    def refresh(self):
        self.text.setText(f"{self.store.options[Counting].count} {self.store.jobs.result(SQUARE)}")


def keep_square(store):
    count = store.options[Counting].count
    store.jobs.want(SQUARE, count, iter, [count**2])


def radius_slider(store):
    radius = store.options[Halo].radius
    return NamedSlider("radius", (5, 60), COUNT, radius, lambda r: store.set(Halo, radius=r))


MODE = Mode(
    name="counter",
    title="Counter",
    tip="Counts",
    panel=CounterPanel,
    options=(Counting,),
    layers=(lambda drawing, store: drawing.dot(store.scene.frames[0, :3, 3], CYAN, 30),),
    jobs=keep_square,
    commands=lambda host: [
        Command(
            "zero", "&Counter", "&Zero", "Start again", lambda: host.store.set(Counting, count=0)
        )
    ],
    quantities={"count": lambda store: store.options[Counting].count},
)
OVERLAY = Overlay(
    name="halo",
    title="&Halo",
    tip="A disc at the tool",
    options=(Halo,),
    layers=(lambda drawing, s: drawing.dot(s.scene.tool[:3, 3], VIOLET, s.options[Halo].radius),),
    sliders={"halo": radius_slider},
    own_sliders=("halo",),
    offered=lambda store: store.scene.q[0] > 0,
)


@pytest.fixture
def toys():
    for record in (MODE, OVERLAY):
        features.register(record)
    yield
    for record in (MODE, OVERLAY):
        features.unregister(record)


def test_they_are_in_the_window_and_in_a_saved_scene(toys, drive, tmp_path):
    user = drive("planar-2r")
    stray = 100  # In a smoothed picture, the rims of the green joints have a few cyan pixels.
    assert max(count_hue(user.pixels(), colour, 5) for colour in (VIOLET, CYAN)) < stray
    user.click("mode-counter-button")
    for _ in range(3):
        user.click("more")
    user.qtbot.waitUntil(lambda: user["counter"].text() == "3 9", timeout=30_000)
    user.command("show-halo")
    user.type("study-value-1", "40")
    assert count_hue(user.pixels(), VIOLET, 5) == pytest.approx(3.14 * 40**2, rel=0.35)
    assert count_hue(user.pixels(), CYAN, 5) > 2000
    user.command("save-as")
    user.pick_file(path := tmp_path / "toy.scene")

    other = drive(path)
    assert other["counter"].text().startswith("3") and other["mode-counter-button"].isChecked()
    assert other.window.findChild(QAction, "show-halo").isChecked()
    assert count_hue(other.pixels(), VIOLET, 5) == pytest.approx(
        count_hue(user.pixels(), VIOLET, 5), rel=0.03
    )
    for angle, offered in (("-10", False), ("10", True)):
        other.type("joint-value-1", angle)
        assert other.window.findChild(QAction, "show-halo").isEnabled() == offered
    other.command("zero")
    assert other["counter"].text().startswith("0")
    other.key(Qt.Key.Key_2, Qt.KeyboardModifier.ControlModifier)
    assert count_hue(other.pixels(), CYAN, 5) < stray

    path.write_text(path.read_text().replace("count = 3", "count = 10"))
    with pytest.raises(kin.KinematicsError, match=r"line \d+, \[view.counter\]: 'count' is out of"):
        open_file(path, features.usual_options())


LESSON = """format = 1
[[step]]
robot = "planar-2r"
view = { mode = "counter", overlays = ["halo"], counter.count = 7 }
formula = '<<count>>, <<halo>>'
sliders = ["halo"]
check = { halo = [50, 60] }
answer = { halo = 55 }
"""


def test_a_lesson_can_use_them(toys, tmp_path):
    (path := tmp_path / "toy.lesson").write_text(LESSON)
    begin(store := Store(Scene.at_home(arm("kr6")), features.usual_options()), str(path))
    assert (filled(store.visit.step.formula, store), passes(store)) == ("{7}, {20}", False)
    show_answer(store)
    assert passes(store)


def test_without_them_that_lesson_is_refused_by_name(tmp_path):
    (path := tmp_path / "toy.lesson").write_text(LESSON)
    with pytest.raises(kin.KinematicsError, match=r"toy.lesson.*'counter'"):
        open_lesson(str(path), features.catalogue())


@dataclass(frozen=True)
class Clash(OptionGroup):
    table = "study"

    stage: int = 0


@dataclass(frozen=True)
class Unsavable(OptionGroup):
    table = "unsavable"

    cap: float | None = 0.5


@pytest.mark.parametrize(
    ("claims", "taken"),
    [
        ({"name": "ghosts"}, "ghosts"),
        ({"name": "new", "quantities": {"det": len}}, "det"),
        ({"name": "new", "sliders": {"q#": len}}, "q#"),
        ({"name": "new", "options": (Clash,)}, "study.stage"),
        ({"name": "new", "options": (Unsavable,)}, "cap"),
    ],
)
def test_a_name_that_is_taken_or_an_option_that_would_be_lost_is_refused(claims, taken):
    before = features.catalogue()
    with pytest.raises(ValueError, match=taken):
        features.register(Overlay(title="", tip="", **claims))
    assert features.catalogue() is before


RECIPE = """
import app, app.modes, app.overlays, sys
for package in (app.modes, app.overlays):
    package.__path__.append(f"{sys.argv[1]}/{package.__name__.replace('.', '/')}")
from app.features import catalogue
assert "height" in catalogue().quantities and "PySide6" not in sys.modules
window = app.open_window("kr6")
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton
QTest.qWaitForWindowExposed(window)
plain = window.viewport.grabFramebuffer()
actions = {action.objectName(): action for action in window.actions()}
actions["show-plumb"].trigger()
assert window.viewport.grabFramebuffer() != plain
actions["mode-counter"].trigger()
(button := window.findChild(QPushButton, "count")).click()
print(button.text())
"""


def test_the_manuals_recipes_work_as_written(tmp_path):
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    for name, code in re.findall(r"```python\n# (\S+)\n(.*?)```", page, re.S):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(code)
    done = python("-c", RECIPE, tmp_path)
    assert done.stdout == "1 so far\n", done.stderr
