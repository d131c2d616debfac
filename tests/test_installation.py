import importlib.util
import os
import subprocess
import sys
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


def test_without_root_the_exact_install_command_is_printed(monkeypatch):
    spec = importlib.util.spec_from_file_location("run", ROOT / "run.py")
    run = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(run)
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr(run.shutil, "which", lambda name: name == "dnf")
    assert not run.is_present("libnothing-of-the-kind.so.1")
    with pytest.raises(SystemExit, match="sudo dnf install -y xcb-util-cursor"):
        run.provide({"libxcb-cursor.so.0": run.NEEDS["libxcb-cursor.so.0"]})
