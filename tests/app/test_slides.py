import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image
from PySide6.QtWidgets import QApplication

from app.cli import main
from app.features import catalogue
from app.look.theme import ELBOW_DOWN
from app.modes.lessons.player import go_to
from app.modes.lessons.state.files import open_lesson
from app.overlays.common.stages import Stages
from app.window import recording
from tests.app.driver import count_hue, pixels_of


@pytest.mark.parametrize(("ground", "corner"), [("white", [255] * 4), ("transparent", [0] * 4)])
def test_a_picture_is_copied_at_the_chosen_size_and_ground(drive, ground, corner):
    user = drive("kr6")
    user.command("dark")
    user.command("picture")
    user["picture-width"].setValue(900)
    user["picture-height"].setValue(700)
    user.choose("picture-ground", ground)
    user["form-2"].click()
    pixels = pixels_of(QApplication.clipboard().image())
    assert pixels.shape == (700, 900, 4)
    assert pixels[0, 0].tolist() == corner
    assert count_hue(pixels[500:, :250], ELBOW_DOWN) > 100  # The legend.


def record(user, path):
    go_to(user.store, open_lesson("forward", catalogue()))
    user.command("record")
    user.pick_file(path)


@pytest.mark.parametrize("suffix", [".gif", ".mp4"])
def test_a_step_is_recorded_and_then_put_back(drive, tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(recording, "SWEEP_S", 0.5)
    user, path = drive("kr6"), tmp_path / f"step{suffix}"
    record(user, path)
    user.qtbot.waitUntil(lambda: user.status.startswith("Saved"), timeout=60_000)
    if suffix == ".gif":
        with Image.open(path) as film:
            frames = [film.seek(i) or np.array(film.convert("RGB")) for i in range(film.n_frames)]
    else:
        frames = [
            np.frombuffer(frame, np.uint8)
            for frame in list(imageio_ffmpeg.read_frames(str(path)))[1:]
        ]
    assert (len(frames), frames[0].size) == (10, 960 * 600 * 3)
    assert (np.abs(frames[0].astype(int) - frames[-1]) > 60).sum() > 1000
    assert user.store.options[Stages].stage == 1


def test_a_cancelled_recording_leaves_no_file(drive, tmp_path):
    user = drive("kr6")
    record(user, tmp_path / "step.gif")
    user.qtbot.waitUntil(lambda: user["recording"].value() > 1, timeout=30_000)
    user["recording"].canceled.emit()
    user.qtbot.wait(300)
    assert "cancelled" in user.status
    assert not list(tmp_path.iterdir())


def test_the_command_renders_a_lesson_and_names_a_wrong_one(qapp, tmp_path, capsys):
    path = str(tmp_path / "slide.png")
    assert (
        main(["render", "--lesson", "two-link", "--step", "4", "--size", "1200x700", "-o", path])
        == 0
    )
    with Image.open(path) as slide:
        assert slide.size == (1200, 700)
        assert count_hue(np.array(slide.convert("RGBA")).astype(int), ELBOW_DOWN) > 500
    assert main(["render", "--lesson", "two-links", "-o", path]) == 2
    assert "'two-link'" in capsys.readouterr().err
