import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QToolButton

from app.look.theme import ELBOW_DOWN, ELBOW_UP, THEMES
from app.viewport.backdrop import Backdrop
from app.viewport.projection import distance_to_path
from tests.app.driver import count_hue, pixels_of


def moving_frame(d):
    d.view.redraw()
    return pixels_of(d.view.grabFramebuffer())


def on_the_screen(d, widget):
    """What the X server shows there, and not what Qt would paint."""
    corner = widget.mapToGlobal(QPoint())
    shot = d.window.screen().grabWindow(0, corner.x(), corner.y(), widget.width(), widget.height())
    return pixels_of(shot.toImage())


@pytest.mark.both_paths
def test_the_view_and_the_panels_both_reach_the_screen(drive):
    d = drive("puma560")
    d.qtbot.wait(400)
    before = [on_the_screen(d, widget) for widget in (d.view, d["solutions"])]
    d["joint-slider-2"].setValue(600)
    d.qtbot.wait(400)
    for widget, old in zip((d.view, d["solutions"]), before, strict=True):
        shown = on_the_screen(d, widget)
        assert min(count_hue(shown, colour) for colour in (ELBOW_UP, ELBOW_DOWN)) > 100
        assert (shown != old).any(axis=2).sum() > 500


@pytest.mark.parametrize(
    "change",
    [
        lambda d: d.type("joint-value-2", "30"),
        lambda d: d.command("dark"),
        lambda d: d.command("view-3d"),
        lambda d: d.choose("map-colouring", "dextrous"),
        lambda d: d.type("link-value-1", "0.6"),
        lambda d: d.window.resize(1200, 700),
    ],
)
def test_a_copied_backdrop_gives_the_same_pixels_as_a_painted_one(drive, monkeypatch, change):
    d = drive("planar-3r")
    d.command("mode-workspace")
    d.command("flat-map")
    d.settle()
    first = [moving_frame(d) for _ in range(3)][-1]
    change(d)
    d.settle()
    d.qtbot.wait(50)
    frames = [moving_frame(d) for _ in range(3)]
    monkeypatch.setattr(Backdrop, "restore", lambda self, key: False)
    painted = moving_frame(d)
    assert not np.array_equal(first, painted)
    assert all(np.array_equal(frame, painted) for frame in frames)


@pytest.mark.both_paths
def test_text_grows_with_the_window_and_shrinks_back(drive):
    d = drive("puma560")

    def sizes():
        d.qtbot.wait(50)
        d.pixels()
        table, legend = d["solutions"], d.view.sprites[-1].image
        row, field = table.visualItemRect(table.item(0)), d["joint-value-1"]
        return np.array(
            [d["status"].font().pixelSize(), row.height(), field.width(), legend.width()]
        )

    small, left = sizes(), d.window.splitter.sizes()[0]
    d.window.resize(1920, 1080)
    assert sizes() / small == pytest.approx(17 / 13, rel=0.05)
    d.drag_tool_to(goal := d.scene.tool[:3, 3] + (0, 0, 0.1), "arrow-z")
    assert d.scene.tool[:3, 3] == pytest.approx(goal, abs=0.005)
    d.command("undo")
    d.window.resize(1366, 768)
    assert sizes().tolist() == small.tolist()
    assert d.window.splitter.sizes()[0] == left


@pytest.mark.both_paths
def test_a_click_folds_the_legend_and_another_brings_it_back(drive):
    d = drive("puma560")
    corner = (30, d.view.height() - 22)

    def swatches():
        return count_hue(d.pixels()[-110:, :170], ELBOW_UP)

    assert swatches() > 200
    d.click(d.view, corner)
    assert swatches() == 0
    d.click(d.view, corner)
    assert swatches() > 200


@pytest.mark.parametrize("theme", THEMES)
def test_a_ticked_box_shows_its_tick(drive, theme):
    d = drive("puma560")
    d.store.configure(theme=theme)
    box = pixels_of(d["joint-limits"].grab().toImage())
    rows, columns = np.nonzero((box[..., :3] == (0x1F, 0x66, 0xC1)).all(axis=2))
    inside = box[rows.min() + 2 : rows.max() - 1, columns.min() + 2 : columns.max() - 1]
    assert (inside[..., :3].min(axis=2) > 220).sum() > 5


def test_the_bars_measure_the_way_to_each_singularity(drive):
    d = drive("puma560")
    bars, light = d["solve-singularities"], THEMES["light"]
    widths = []
    for degrees in (30, 60):
        d.type("joint-value-5", str(degrees))
        assert f"wrist {degrees}.0°" in bars.accessibleName()
        widths.append(count_hue(pixels_of(bars.grab().toImage())[-20:, 84:-74], light.accent))
    assert widths[1] == pytest.approx(2 * widths[0], rel=0.05)
    d.type("joint-value-5", "5")
    assert count_hue(pixels_of(bars.grab().toImage()), light.singular) > 50


def test_a_mode_that_draws_no_ghosts_does_not_offer_them(drive):
    d = drive("puma560")
    for mode, offered in (("jog", False), ("solve", True)):
        d.click(f"mode-{mode}-button")
        assert d["show-ghosts-button"].isEnabled() == offered


@pytest.mark.parametrize("name", ["planar-2r", "puma560", "kr6", "ur5e"])
def test_each_number_sits_on_the_arm_that_it_switches_to(drive, name):
    d = drive(name)
    d.pixels()
    ghosts, start = list(d.view.targets), d.scene
    assert len(ghosts) == len(d.store.branches.rows) - 1
    for path, switch in ghosts:
        (badge,) = [sprite for sprite in d.view.sprites if sprite.click is switch]
        centre = np.array(badge.box.center().toTuple())
        assert distance_to_path(centre, d.on_screen(path)) < 3
    d.click(d.view, centre)
    assert np.abs(d.scene.q - start.q).max() > 0.1
    assert d.scene.tool[:3, 3] == pytest.approx(start.tool[:3, 3])


@pytest.mark.both_paths
def test_a_divider_can_be_grabbed_beside_its_line(drive):
    d = drive("puma560")
    handle, width = d.window.splitter.handle(2), d.view.width()
    start = np.array(handle.mapTo(d.window, QPoint(0, 300)).toTuple())
    d.drag(d.window, start, start - (50, 0), steps=2)
    assert handle.width() >= 6
    assert d.view.width() == width - 50


def test_a_narrow_window_offers_the_buttons_that_do_not_fit_in_a_menu(drive):
    d = drive("puma560")
    assert d["present-button"].isVisible()
    d.window.resize(1024, 640)
    d.qtbot.wait(50)
    (more,) = [
        b for b in d.window.findChildren(QToolButton, "qt_toolbar_ext_button") if b.isVisible()
    ]
    assert not d["present-button"].isVisible()
    assert "present" in [action.objectName() for action in more.menu().actions()]
