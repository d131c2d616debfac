import importlib.util
import os
import subprocess
import sys
import threading
import zipfile

import pytest

from tests.support import ROOT


def test_the_wheel_runs_from_any_folder_with_its_robots_and_resources(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name.split("/")[0] for name in wheel.namelist() if "dist-info" not in name} == {
            "app",
            "kinematics",
        }
        wheel.extractall(tmp_path / "site")
    code = (
        "import app.cli; print(app.__file__); app.cli.main(['render', 'puma560', '-o', 'arm.png'])"
    )
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.stdout.startswith(str(tmp_path / "site")), done.stderr
    assert (tmp_path / "arm.png").stat().st_size > 30_000


@pytest.fixture
def run():
    spec = importlib.util.spec_from_file_location("run", ROOT / "run.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system packages")
@pytest.mark.parametrize("failing", ["provide", "install"])
def test_root_installs_both_kinds_of_package_at_once_and_either_can_fail(run, failing):
    together = threading.Barrier(2, timeout=60)
    run.is_root, run.is_present, run.PYTHON = lambda: True, lambda _: False, ROOT / "run.py"
    run.provide = run.install = lambda *_: together.wait()
    setattr(run, failing, lambda *_: (together.wait(), sys.exit(failing)))
    with pytest.raises(SystemExit, match=failing):
        run.prepare([], graphics=True)


@pytest.mark.skipif(sys.platform == "win32", reason="a shell script stands in for Python")
@pytest.mark.parametrize(
    ("failing", "name"), [("mypy", "types"), ("pytest", "tests"), ("nothing", None)]
)
def test_a_check_that_fails_is_named_and_fails_the_run(run, tmp_path, capfd, failing, name):
    run.PYTHON, run.prepare = tmp_path / "python", lambda *_, **__: None
    run.PYTHON.write_text(f'#!/bin/sh\necho "ran $2"\n[ "$2" != {failing} ]\n')
    run.PYTHON.chmod(0o755)
    assert run.test([]) == (name is not None)
    lines = capfd.readouterr().out.splitlines()
    assert {"ran mypy", "ran pytest", "ran ruff"} <= set(lines)
    assert [line for line in lines if "Failed" in line] == [f"Failed: {name}"] * bool(name)


def test_without_root_the_exact_install_command_is_printed(run, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr(run.shutil, "which", lambda name: name == "dnf")
    assert not run.is_present("libnothing-of-the-kind.so.1")
    with pytest.raises(SystemExit, match="sudo dnf install -y xcb-util-cursor"):
        run.provide({"libxcb-cursor.so.0": run.NEEDS["libxcb-cursor.so.0"]})
