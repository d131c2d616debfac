"""Goals as people type them, on the command line and in the window."""

import json
import shlex
import tomllib

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics as kin
from app.cli import main
from app.state.angles import CONVENTIONS
from app.state.moves import with_q
from app.state.scene_file import open_file, save_scene
from tests.support import arm

TURNED = Rotation.from_euler("xyz", [150, 20, -35], degrees=True)
HOBBY = "theta,d,a,alpha\nq1,0.1,0,90\nq2,0,0.12,0\nq3,0,0.12,0\nq4,0,0.08,0\n"


def listed(values, digits=12):
    return ",".join(str(round(float(value), digits)) for value in values)


@pytest.fixture
def cli(capsys):
    def run(line, status=0):
        assert main(shlex.split(line)) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in line else out

    return run


@pytest.mark.parametrize(
    "flags",
    [
        f"--rpy {listed(TURNED.as_euler('xyz', degrees=True))}",
        f"--wpr {listed(TURNED.as_euler('xyz', degrees=True))}",
        f"--abc {listed(TURNED.as_euler('ZYX', degrees=True))}",
        f"--euler {listed(TURNED.as_euler('XZX', degrees=True))} --order XZX",
        f"--euler {listed(TURNED.as_euler('yxz', degrees=True))} --order yxz",
        f"--rpy {listed(TURNED.as_euler('xyz')).replace(',', 'rad,')}rad",
        f"--quat {listed(-np.roll(TURNED.as_quat(), 1))}",
        f"--rotvec {listed(TURNED.as_rotvec())}",
    ],
    ids=lambda flags: flags.split()[0],
)
def test_every_way_to_type_a_pose_means_the_same(cli, flags):
    solutions = cli(f"ik irb120 --xyz -350mm,12cm,0.28 {flags} --json")["solutions"]
    T = kin.forward(arm("irb120"), [solution["q"] for solution in solutions])
    assert len(T) == 8
    assert np.abs(T[:, :3, 3] - [-0.35, 0.12, 0.28]).max() < 1e-9
    assert np.abs(T[:, :3, :3] - TURNED.as_matrix()).max() < 1e-9


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--xyz 1deg,0,0", "wrong kind of unit"),
        ("--xyz 1,0,0 --rpy 1mm,0,0", "wrong kind of unit"),
        ("--xyz 1,0,0 --quat 0,0,0,0", "length 1"),
        ("--xyz 1,0,0 --quat 1,0,0", "4 numbers"),
        ("--xyz 1,0,0 --rpy 0,0,0 --abc 0,0,0", "not allowed with"),
        ("--xyz 1,0,0 --euler 0,0,0", "go together"),
        ("--xyz 1,0,0 --euler 0,0,0 --order ZZY", "ZZY"),
        ("--xyz 1,0,0 --free tool-z", "needs an orientation"),
        ("--xyz 1e999,0,0", "1e999"),
    ],
)
def test_a_goal_that_means_nothing_is_refused(cli, flags, cause):
    assert cause in cli(f"ik irb120 {flags}", status=2)


def test_one_number_without_its_millimetres_is_pointed_out(cli):
    assert "in millimetres" in cli("ik irb120 --xyz 350mm,120mm,280 --quat 0,0,1,0")


def test_a_label_that_the_picture_contradicts_is_explained(drive):
    d = drive("ur5e")
    assert "sense of the bend" not in d.status
    q = np.radians([-162.71, 56.28, -175.72, -161.13, -171.66, 26.33])
    d.store.edit(with_q(d.scene, q))
    assert "elbow-up" in d.status
    assert "here the elbow is below" in d.status


@pytest.mark.parametrize(("key", "order"), [("abc", "ZYX"), ("wpr", "xyz"), ("euler-xyx", "XYX")])
def test_a_pose_typed_in_a_makers_angles(drive, key, order):
    d = drive("ur5e")
    d.choose("angle-convention", key)
    for i, text in enumerate(("170", "25", "-140"), 1):
        d.type(f"pose-angle-{i}", text)
    wanted = Rotation.from_euler(order, [170, 25, -140], degrees=True).as_matrix()
    assert d.scene.tool[:3, :3] == pytest.approx(wanted, abs=1e-8)


def test_the_numbers_that_a_free_axis_ignores():
    def ignored(key):
        return [CONVENTIONS[key].fields_about(free) for free in kin.FreeAxis]

    assert ignored("rpy") == ignored("wpr") == [[2], []]
    assert ignored("abc") == [[0], []]
    assert ignored("zyz") == [[0], [2]]
    assert ignored("quaternion") == [[], []]


def test_a_hobby_arm_keeps_its_pitch_while_its_yaw_is_free(drive, tmp_path):
    (tmp_path / "hobby.csv").write_text(HOBBY)
    d = drive(kin.load_robot(tmp_path / "hobby.csv"))
    d.store.edit(with_q(d.scene, np.radians([0, 60, -100, 10])))
    d.choose("free-axis", "world-z")
    assert not d["pose-angle-3"].isEnabled()
    start = d.scene.tool
    d.drag_tool_to(start[:3, 3] + (0, 0.08, 0), "arrow-y")
    assert d.scene.compromise is None
    assert d.scene.tool[:3, 3] - start[:3, 3] == pytest.approx([0, 0.08, 0], abs=0.01)
    assert d.scene.q[1:].sum() == pytest.approx(np.radians(-30))
    assert d.scene.q[0] == pytest.approx(np.arctan2(*d.scene.tool[1::-1, 3]))
    d.type("pose-angle-2", "45")
    assert d.scene.q[1:].sum() == pytest.approx(np.radians(-45))

    path = tmp_path / "free.scene"
    save_scene(d.scene, d.store.options, path)
    assert tomllib.loads(path.read_text())["format"] == 2
    assert open_file(path, d.store.options).scene.free is kin.FreeAxis.WORLD_Z
    for _ in range(3):
        d.command("undo")
    assert d["free-axis"].key is None
    d.command("self-collision")
    save_scene(d.scene, d.store.options, path)
    assert tomllib.loads(path.read_text())["format"] == 1


def test_only_arms_that_lack_rotations_offer_a_free_axis(drive):
    d = drive("scorbot")
    assert d["free-axis"].isVisible()
    rings = sum(name.startswith("ring") for name in d.handles())
    d.choose("free-axis", "tool-z")
    assert sum(name.startswith("ring") for name in d.handles()) == rings - 1
    assert not drive("kr6")["free-axis"].isVisible()


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("kr6", "kuka_kr6r900sixx.urdf"),
        ("crx10ial", "fanuc_crx10ial.urdf"),
        ("jaco2", "kinova_jaco2_j2n6s300.urdf"),
        ("irb120", "abb_irb120.urdf"),
        ("panda", "franka_panda_hand.urdf"),
        ("iiwa14", "kuka_iiwa14.urdf"),
    ],
)
def test_a_note_names_the_joints_that_turn_against_the_makers(name, file):
    ours, makers = arm(name), arm(file)
    (against,) = np.nonzero((ours.screws[:, :3] * makers.screws[: ours.dof, :3]).sum(axis=1) < 0)
    said = " ".join(note.split(" turn")[0] for note in ours.notes if "opposite" in note)
    numbers = [int(word) for word in said.replace(",", "").split() if word.isdigit()]
    if " to " in said:
        numbers = list(range(numbers[0], numbers[1] + 1))
    assert numbers == (against + 1).tolist()


def test_the_pose_that_fk_prints_goes_back_into_ik(cli):
    printed = cli("fk scorbot --q 25,50,-70,-30,15").splitlines()
    xyz, rpy = (line[5:] for line in printed if line[:4] in ("xyz:", "rpy:"))
    line = f"ik scorbot --xyz '{xyz}' --rpy '{rpy}'"
    report = cli(f"{line} --json")
    assert (report["approximate"], len(report["solutions"])) == (True, 4)
    assert np.degrees(report["solutions"][0]["q"]) == pytest.approx(
        [25, 50, -70, -30, 15], abs=1e-3
    )
    assert cli(line).count("Approximate: off by") == 4
    assert "No solution" in cli(f"{line} --tolerance 0")


def test_solutions_that_are_all_beyond_a_limit_blame_it(cli, tmp_path):
    (tmp_path / "arm.csv").write_text("theta,d,a,alpha,min,max\nq1,0,1,0,-180,180\nq2,0,1,0,-30,30")
    line = f"ik {(tmp_path / 'arm.csv').as_posix()} --xyz 1,1,0"
    assert cli(f"{line} --json")["limiting_joints"] == [1]
    assert "q2" in cli(line).splitlines()[-1]


def test_a_five_joint_pose_can_be_typed_one_number_at_a_time(drive):
    d = drive("scorbot")
    names = [*(f"pose-{axis}" for axis in "xyz"), *(f"pose-angle-{i}" for i in (1, 2, 3))]
    texts = ["0.2295", "0.3975", "0.3315", "-140.4313", "-6.4086", "-22.3074"]
    for name, text in zip(names[:-1], texts, strict=False):
        d.type(name, text)
    assert d.scene.compromise.reason in d.status
    d.type(names[-1], texts[-1])
    assert d.scene.compromise is None
    assert np.degrees(d.scene.q) == pytest.approx([60, 50, -70, -30, 80], abs=0.05)


def test_millimetres_without_their_unit_keep_the_arm_in_view(drive):
    d = drive("irb120")
    before = d.view.camera_control.camera.radius
    d.type("pose-x", "350")
    assert "350mm" in d.status
    assert d.view.camera_control.camera.radius < 2 * before


def test_pointing_down_and_swinging_round_leaves_the_roll_alone(drive, tmp_path):
    (tmp_path / "hobby.csv").write_text(HOBBY)
    d = drive(kin.load_robot(tmp_path / "hobby.csv"))
    d.choose("free-axis", "world-z")
    typed = {"z": "0.05", "x": "0.18", "angle-2": "90", "y": "0.1"}
    for name, text in typed.items():
        d.type(f"pose-{name}", text)
    assert d["pose-angle-1"].text() == "90.0°"
    d.type("pose-angle-2", "60")
    assert d.scene.compromise is None
    assert d.scene.tool[2, 0] == pytest.approx(-np.sin(np.radians(60)))
