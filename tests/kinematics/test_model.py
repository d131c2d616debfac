import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kinematics as kin
from kinematics.geometry import adjoint, inverse, twist_log
from kinematics.model.dynamics import gravity_torque
from kinematics.model.reshape import link_lengths, with_link_length
from tests.support import (
    ALL_ARMS,
    arm,
    dh_product,
    from_reference,
    planar,
    random_pose,
    random_q,
    reference,
)

REFERENCE = reference("robots")
BUNDLED_AS = {
    "puma560": "PUMA",
    "stanford": "Stanford",
    "ur5e": "UR5e",
    "kr6": "KR 6",
    "irb120": "IRB 120",
    "rv6s": "RV-6S",
    "cobra600": "Cobra",
    "panda": "Panda",
    "iiwa14": "iiwa 14",
    "crx10ial": "CRX",
    "jaco2": "JACO2",
    "scorbot": "SCORBOT",
}
EXAMPLES = (
    "planar-2r planar-2r-unequal planar-3r planar-rpr spatial-3r cuspidal-3r "
    "cartesian cylindrical general-6r iiwa-on-rail"
)

rows = st.builds(kin.DhRow, *[st.sampled_from([0.0, np.pi / 2, -np.pi]) | st.floats(-2, 2)] * 4)


@given(
    st.lists(st.tuples(rows, st.booleans()), min_size=1, max_size=7),
    st.booleans(),
    st.integers(0, 99),
)
def test_every_description_gives_the_product_of_its_matrices(table, modified, seed):
    random = np.random.default_rng(seed)
    dh, slides = zip(*table, strict=True)
    joints = [kin.Joint("j", "prismatic" if slide else "revolute") for slide in slides]
    base, tool, q = random_pose(random), random_pose(random), random.uniform(-3, 3, len(dh))
    expected = base @ dh_product(dh, slides, q, modified) @ tool
    robot = kin.robot_from_dh(dh, joints, modified=modified, base=base, tool=tool)
    assert kin.forward(robot, q) == pytest.approx(expected, abs=1e-11)
    for i, T in enumerate(kin.link_poses(robot, q)):
        assert pytest.approx(base @ dh_product(dh[:i], slides[:i], q[:i], modified), abs=1e-11) == T

    bare = kin.robot_from_dh(dh, joints, modified=modified)
    for body, screws in ((False, bare.screws), (True, bare.screws @ adjoint(inverse(bare.M)).T)):
        product = kin.robot_from_screws(screws, bare.M, joints, body=body, base=base, tool=tool)
        assert kin.forward(product, q) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("entry", REFERENCE, ids=lambda entry: entry["name"])
def test_reference_poses(entry):
    robot, units = from_reference(entry)
    assert kin.forward(robot, entry["check"]["q"] * units) == pytest.approx(
        np.array(entry["check"]["pose"]), abs=2e-9
    )


@pytest.mark.parametrize(("name", "title"), BUNDLED_AS.items())
def test_bundled_robots_match_their_sources(name, title):
    (entry,) = [entry for entry in REFERENCE if title in entry["name"]]
    robot, units = arm(name), from_reference(entry)[1]
    assert kin.forward(robot, entry["check"]["q"] * units) == pytest.approx(
        np.array(entry["check"]["pose"]), abs=2e-9
    )
    for key, missing in (("lower", -np.inf), ("upper", np.inf)):
        limits = [missing if joint[key] is None else joint[key] for joint in entry["joints"]]
        assert getattr(robot, key) == pytest.approx(limits * units)
    assert list(robot.sources) == entry["source"]


def test_the_bundled_names():
    lab = [entry["id"] for entry in reference("lab-robots")]
    assert set(kin.bundled_robots()) == {*BUNDLED_AS, *EXAMPLES.split(), *lab}


def test_syllabus_poses():
    T = kin.forward(arm("planar-rpr"), [np.radians(30), 0.5, np.radians(-40)])
    assert (*T[:2, 3], np.degrees(np.arctan2(T[1, 0], T[0, 0]))) == pytest.approx(
        (1.4829, 0.9351, 10), abs=5e-5
    )
    T = kin.forward(arm("spatial-3r"), np.radians([30, 45, 60]))
    assert T[:3, 3] == pytest.approx([1.4784, 0.8536, -0.7071], abs=5e-5)


@pytest.mark.parametrize("name", ALL_ARMS)
def test_home_is_within_limits_and_regular(name):
    robot = arm(name)
    assert ((robot.lower < robot.home) & (robot.home < robot.upper)).all()
    assert kin.singularity(robot, robot.home).conditioning > 0.03


@pytest.mark.parametrize("name", ALL_ARMS)
def test_jacobians_match_finite_differences(name):
    robot, step = arm(name), 1e-6
    q = random_q(robot, 2)
    T = kin.forward(robot, q)[:, None]
    ahead, behind = (
        kin.forward(robot, q[:, None] + sign * step * np.eye(robot.dof)) for sign in (1, -1)
    )
    space = twist_log(ahead @ inverse(behind)) / (2 * step)
    body = (twist_log(inverse(T) @ ahead) - twist_log(inverse(T) @ behind)) / (2 * step)
    world = np.concatenate([space[..., :3], (ahead - behind)[..., :3, 3] / (2 * step)], axis=-1)
    for frame, expected in (("space", space), ("body", body), ("world", world)):
        assert kin.jacobian(robot, q, frame) == pytest.approx(
            expected.mT, abs=1e-7 * max(robot.size, 1)
        )


@pytest.mark.parametrize("shape", [(), (0,), (3, 2), (5000,)])
def test_batch_axes(shape):
    robot = arm("stanford")
    q = np.random.default_rng(0).uniform(-4, 4, (*shape, 6))
    assert kin.forward(robot, q).shape == (*shape, 4, 4)
    assert kin.jacobian(robot, q).shape == (*shape, 6, 6)
    assert np.allclose(kin.forward(robot, q), kin.link_poses(robot, q)[..., -1, :, :], atol=1e-13)


@pytest.mark.parametrize(
    ("q", "cause"),
    [([1, 2, 3], "needs 2 values"), ([0, np.nan], "finite"), ("up", "numbers"), (1.0, "has 1")],
)
def test_bad_configurations(q, cause):
    with pytest.raises(kin.KinematicsError, match=cause):
        kin.forward(arm("planar-2r"), q)


def test_a_robot_cannot_be_changed():
    robot = arm("puma560")
    with pytest.raises(dataclasses.FrozenInstanceError):
        robot.name = "other"
    for array in (robot.home, robot.lower, robot.screws, robot.M):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_mass_matrix_of_two_point_masses(tmp_path):
    def link(name, kilograms, length):
        body = f'<origin xyz="{length} 0 0"/><mass value="{kilograms}"/>'
        return f'<link name="{name}"><inertial>{body}</inertial></link>'

    def joint(parent, child, x):
        return (
            f'<joint name="to-{child}" type="continuous"><parent link="{parent}"/><child link="{child}"/>'
            f'<origin xyz="{x} 0 0"/><axis xyz="0 -1 0"/></joint>'
        )

    m1, m2, l1, l2, q1, q2 = 3.0, 2.0, 0.7, 0.4, 0.3, 1.1
    path = tmp_path / "arm.urdf"
    path.write_text(
        f'<robot><link name="a"/>{link("b", m1, l1)}{link("c", m2, l2)}'
        f"{joint('a', 'b', 0)}{joint('b', 'c', l1)}</robot>"
    )
    robot, coupling = kin.load_robot(path), m2 * (l1 * l2 * np.cos(q2) + l2**2)
    first = m1 * l1**2 + m2 * (l1**2 + 2 * l1 * l2 * np.cos(q2) + l2**2)
    assert kin.mass_matrix(robot, [q1, q2]) == pytest.approx(
        np.array([[first, coupling], [coupling, m2 * l2**2]])
    )
    assert kin.potential_energy(robot, [q1, q2]) == pytest.approx(
        9.81 * ((m1 + m2) * l1 * np.sin(q1) + m2 * l2 * np.sin(q1 + q2))
    )


@pytest.mark.parametrize("name", ["stanford", "panda"])
def test_uniform_links_have_mass_and_weight(name):
    robot = arm(name)
    assert np.linalg.eigvalsh(kin.mass_matrix(robot, robot.home))[0] > 0
    slopes = [
        (kin.potential_energy(robot, robot.home + d) - kin.potential_energy(robot, robot.home - d))
        / 2e-6
        for d in 1e-6 * np.eye(robot.dof)
    ]
    assert gravity_torque(robot, robot.home) == pytest.approx(slopes, abs=1e-5)


def test_changing_a_link_length():
    q = random_q(arm("planar-3r"), 5)
    assert kin.forward(with_link_length(arm("planar-3r"), 1, 0.7), q) == pytest.approx(
        kin.forward(planar(2, 0.7, 0.5), q)
    )
    assert link_lengths(with_link_length(arm("planar-rpr"), 2, 0.8)) == pytest.approx([1, 0, 0.8])


def test_a_link_without_a_mass_is_a_uniform_rod():
    """10 kg/m, and a twentieth of the arm's size both in radius and in added length."""
    robot = planar(2)
    radius = robot.size / 20
    kilograms = 10 * (2 + radius)
    assert kin.mass_matrix(robot, [0.3])[0, 0] == pytest.approx(
        kilograms * (2**2 / 3 + radius**2 / 2)
    )


def test_a_limit_forgives_rounding_and_no_more():
    robot = planar(1, limits=[(-90, 90)])
    beyond = np.pi / 2 + np.array([[0], [1e-12], [1e-7]])
    for sign in (1, -1):
        assert robot.inside(sign * beyond).ravel().tolist() == [True, True, False]


def test_link_frames_go_with_the_base():
    robot, base = arm("stanford"), random_pose(np.random.default_rng(0))
    assert kin.link_poses(kin.with_frames(robot, base), robot.home) == pytest.approx(
        base @ kin.link_poses(robot, robot.home)
    )


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: kin.Joint("j", speed=0), "speed"),
        (lambda: kin.Joint("j", speed=-1), "speed"),
        (lambda: kin.robot_from_screws([[0, 0, 0, 2, 0, 0]], np.eye(4)), "length 1"),
        (
            lambda: kin.robot_from_screws(
                [[0, 0, 1, 1, 0, 0]], np.eye(4), [kin.Joint("d", "prismatic")]
            ),
            "omega = 0",
        ),
        (lambda: kin.robot_from_dh([kin.DhRow()] * 2, [kin.Joint("j")]), "2 rows but 1"),
    ],
)
def test_impossible_joints_are_refused(make, cause):
    with pytest.raises(kin.KinematicsError, match=cause):
        make()
