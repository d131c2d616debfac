import logging

import pytest

import app
from tests.app.driver import Driver
from tests.support import arm


def pytest_generate_tests(metafunc):
    """On X11 the 3D view has a native window; macOS, Windows and Wayland compose it through Qt."""
    if "drive" in metafunc.fixturenames:
        asked = any(map(metafunc.config.getoption, ("both_paths", "thorough")))
        both = asked or metafunc.definition.get_closest_marker("both_paths")
        metafunc.parametrize("drawn_through", ["native", "composed"] if both else ["composed"])


@pytest.fixture
def drive(qtbot, caplog, monkeypatch, drawn_through):
    """Opens real windows. OpenGL errors and Qt warnings fail the test."""
    monkeypatch.setenv("ELBOWROOM_COMPOSED", "1" * (drawn_through == "composed"))
    windows = []

    def open_on(robot):
        windows.append(app.open_window(arm(robot) if isinstance(robot, str) else robot))
        windows[-1].resize(1366, 768)
        qtbot.waitExposed(windows[-1])
        windows[-1].activateWindow()
        qtbot.waitUntil(lambda: windows[-1].isActiveWindow() and windows[-1].viewport.isValid())
        return Driver(qtbot, windows[-1])

    yield open_on
    for window in windows:
        window.leave()
        window.deleteLater()
    assert not [
        record for record in caplog.get_records("call") if record.levelno >= logging.WARNING
    ]
