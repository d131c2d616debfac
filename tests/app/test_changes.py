"""Who hears of a change, and which options go with a robot."""

from dataclasses import fields, replace
from functools import partial

import pytest

import kinematics as kin
from app.features import usual_options
from app.modes.build.state.options import BuildOptions
from app.modes.jog.state.options import JogOptions, JogTab, Trace, Traces
from app.modes.jog.state.programs import PLAN, taught
from app.modes.solve.state.options import SolveOptions, SolveTab
from app.modes.workspace.state.maps import SECTION
from app.modes.workspace.state.options import MapOptions, MapTab
from app.state.camera import Camera
from app.state.changes import SCENE, Topic, only
from app.state.moves import towards, with_joint, with_limits, with_robot
from app.state.options import RobotOptions
from app.state.scene import Scene
from app.state.store import Store
from app.widgets.panel import Panel
from kinematics.workspace import ColourBy
from tests.app.walk import Walk
from tests.support import arm, shift


def refreshed_by(user, monkeypatch, act):
    """The names of the panels that refresh."""
    names = set()
    with monkeypatch.context() as patch:
        for panel in user.window.findChildren(Panel):
            patch.setattr(panel, "refresh", lambda panel=panel: names.add(type(panel).__name__))
        act()
    return names


def test_only_the_panels_that_show_a_change_refresh(drive, monkeypatch):
    user = drive("planar-3r")
    user.command("mode-workspace")
    user.settle()
    user.pixels()
    hovered = refreshed_by(user, monkeypatch, lambda: user.hover(user["flat-map"], (200, 300)))
    assert "SectionPanel" in hovered
    assert not hovered & {
        "JointsPanel",
        "PosePanel",
        "PlaneControls",
        "LinkLengths",
        "WorkspacePanel",
    }
    moved = refreshed_by(user, monkeypatch, lambda: user["joint-slider-1"].setValue(100))
    assert {"JointsPanel", "PosePanel", "MapView", "StatusLine"} <= moved
    assert not moved & {"PlaneControls", "LinkLengths", "WorkspacePanel"}
    assert refreshed_by(user, monkeypatch, lambda: user.store.tell("Hello")) == {"StatusLine"}


@pytest.mark.parametrize(
    ("act", "changed"),
    [
        (lambda s: s.edit(with_joint(s.scene, 0, 1)), {Topic.POSE, Topic.DOCUMENT}),
        (
            lambda s: s.edit(replace(s.scene, obstacles=(kin.Floor(-1),))),
            {Topic.CELL, Topic.DOCUMENT},
        ),
        (lambda s: s.edit(with_limits(s.scene, False)), {Topic.ROBOT, Topic.DOCUMENT}),
        (lambda s: s.edit(s.scene), set(SCENE)),
        (lambda s: s.configure(theme="dark"), {Topic.LOOK}),
        (lambda s: s.configure(theme="light"), set()),
        (lambda s: s.configure(mode="workspace"), {Topic.MODE, SECTION}),
        (lambda s: s.show("axes", True), {Topic.OVERLAYS}),
        (lambda s: s.set(JogOptions, loop=True), {JogOptions}),
        (lambda s: s.begin_drag(), {Topic.DRAG}),
    ],
)
def test_a_change_says_what_it_changed(act, changed):
    store, heard = Store(Scene.at_home(arm("planar-2r")), usual_options()), set()
    for subject in (*Topic, JogOptions, MapOptions, SECTION, PLAN):
        store.subscribe(partial(heard.add, subject), only(subject))
    act(store)
    assert heard == changed


@pytest.mark.parametrize(
    "open_another",
    [lambda user: user.command("new"), lambda user: user.window.files.open("irb120")],
)
def test_a_robots_options_go_with_it_and_preferences_stay(drive, open_another):
    user = drive("puma560")
    user.command("mode-workspace")
    user.command("flat-map")
    user.choose("map-plane", "xy")
    user.type("plane-value", "0.25")
    user.click("map-envelope")
    user.command("mode-build")
    user.choose("build-convention", "poe-body")
    user["build-table"].setCurrentCell(2, 3)

    def shown():
        user.command("mode-workspace")
        plane = user["map-plane"].currentData(), user["plane-value"].value()
        user.command("mode-build")
        table = user["build-table"]
        return (
            *plane,
            user["build-convention"].currentData(),
            table.currentRow(),
            table.currentColumn(),
        )

    open_another(user)
    assert shown() == ("axial", pytest.approx(0, abs=1e-6), "dh", 0, 0)
    assert not user.store.options[MapOptions].envelope
    user.command("undo")
    assert shown() == ("xy", 0.25, "poe-body", 2, 3)


def test_a_refused_number_does_not_stay_in_its_field(drive):
    user = drive("planar-2r")
    user.command("mode-jog")
    for _ in range(2):
        user.type("jog-speed-value", "500")
        assert user["jog-speed-value"].text() == "100%"


PAGES = [
    *(("jog", JogOptions, tab) for tab in JogTab),
    *(("solve", SolveOptions, tab) for tab in SolveTab),
    *(("workspace", MapOptions, tab) for tab in MapTab),
    ("build", None, None),
]


@pytest.mark.parametrize(("mode", "group", "tab"), PAGES, ids=lambda v: getattr(v, "__name__", v))
def test_no_page_goes_stale_whatever_changes(drive, tmp_path, mode, group, tab):
    user = drive("planar-rpr")
    store, check = user.store, Walk(user, 0, tmp_path).check_that_nothing_is_stale
    store.configure(mode=mode)
    if group:
        store.set(group, tab=tab)
    store.show("construction", True)
    longer = kin.with_frames(user.scene.robot, tool=shift(0.2))
    for change in (
        lambda: store.edit(with_joint(store.scene, 0, 0.3)),
        lambda: store.edit(taught(store.scene, 0)),
        lambda: store.edit(taught(with_joint(store.scene, 2, 1), 1)),
        lambda: store.edit(
            replace(store.scene, obstacles=(kin.Sphere(store.scene.tool[:3, 3], 0.1),))
        ),
        lambda: store.set(JogOptions, obstacle=0, waypoint=0, frame=kin.JogFrame.WORLD),
        lambda: store.edit(with_robot(store.scene, longer)),
        lambda: store.configure(length_unit="mm"),
        lambda: store.configure(angles="zyz", theme="dark"),
        lambda: store.edit(with_limits(store.scene, False)),
        lambda: store.edit(towards(store.scene, shift(9) @ store.scene.tool)),
        lambda: store.set(SolveOptions, polish=True, step=0, cells=3),
        lambda: store.set(MapOptions, colouring=ColourBy.DEXTROUS, joints=(0, 2)),
        lambda: store.set(BuildOptions, row=1, column=1, workspace=True),
        lambda: store.show("velocity", True),
        *[store.undo] * 5,
        lambda: store.edit(Scene.at_home(arm("spatial-3r"))),
    ):
        change()
        check()


def test_the_table_of_solutions_follows_an_obstacle(drive):
    user = drive("planar-2r")
    user.store.edit(replace(user.scene, obstacles=(kin.Sphere(user.scene.frames[1, :3, 3], 0.1),)))
    assert [row.solution.collides for row in user["solutions"].rows] == [False, True]


PREFERENCES = {
    "formulas": "part numbers frame pushing",
    "jog": "tab frame increment speed position_only trace look_ahead loop timing",
    "solve": "tab pictures update whole_pose polish direction weight objective",
    "map": "tab colouring flat interior dimensions hold_orientation envelope cut_away",
    "build": "workspace",
    "study": "body",
}


def test_every_option_but_the_preferences_is_put_aside_with_its_robot():
    options, mine = replace(usual_options(), camera=Camera(radius=3)), object()
    groups = [group for groups in options.catalogue.tables.values() for group in groups]
    for group in groups:
        options = options.with_values(group, **{f.name: mine for f in fields(group)})
    other = options.for_robot(RobotOptions())
    kept = {
        (g.table, f.name) for g in groups for f in fields(g) if getattr(other[g], f.name) is mine
    }
    assert kept == {(table, name) for table, names in PREFERENCES.items() for name in names.split()}
    assert other.camera is None
    assert other.for_robot(options.of_robot) == options


def test_marks_are_wiped_by_any_edit_of_the_robot():
    store = Store(Scene.at_home(arm("planar-2r")), usual_options())
    store.set(Traces, traces=(Trace(kin.JogFrame.WORLD, store.scene.frames[:, :3, 3]),))
    store.edit(with_joint(store.scene, 0, 1))
    assert len(store.options[Traces].traces) == 1
    store.edit(with_robot(store.scene, kin.with_frames(store.scene.robot, tool=shift(0.2))))
    assert store.options[Traces].traces == ()
