"""Links' shapes and self-contact, against closed forms, linear programs and MuJoCo."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

import kinematics as kin
from kinematics.collision.distances import clearances
from kinematics.collision.narrow_phase import overlap
from kinematics.collision.shapes import Form, mesh, primitive, tapered_capsule
from kinematics.model.body import Bar, body_parts
from kinematics.model.forward import link_motions
from tests.effort import usually
from tests.support import arm, planar, random_pose, shift, turn

BOXY = Path(__file__).parents[1] / "cases" / "models" / "boxy.urdf"


def shape(tag, geometry, xyz="0.5 0 0"):
    return f'<{tag}><origin xyz="{xyz}"/><geometry>{geometry}</geometry></{tag}>'


def chain_of(folder, *links, base="", axes="zzzz", step=1.0):
    """Links along x, each with the XML given."""
    text = f'<robot name="a"><link name="l0">{base}</link>'
    for i, inside in enumerate(links, 1):
        axis = " ".join(str(int(axes[i - 1] == name)) for name in "xyz")
        text += (
            f'<link name="l{i}">{inside}</link><joint name="j{i}" type="continuous">'
            f'<parent link="l{i - 1}"/><child link="l{i}"/><axis xyz="{axis}"/>'
            f'<origin xyz="{step * (i > 1)} 0 0"/></joint>'
        )
    (folder / "a.urdf").write_text(text + "</robot>")
    return kin.load_robot(folder / "a.urdf", tip=f"l{len(links)}")


def touches(robot, point, radius=0.01):
    return bool(kin.contacts(robot, np.zeros(robot.dof), [kin.Sphere(point, radius)]))


def test_a_files_collision_boxes_are_used():
    robot = kin.load_robot(BOXY)
    assert [c.link for c in kin.contacts(robot, [0, 0], [kin.Sphere((0.75, 0.075, 0), 0.02)])] == [
        2
    ]
    things = [kin.Sphere((0.75, 0.14, 0), 0.02), kin.Box([0.2] * 3, shift(0.75, 0.22, 0.23))]
    found = clearances(robot, np.zeros(2), things)[1]
    assert found == pytest.approx([0.02, np.hypot(0.02, 0.03)], abs=1e-5)


@pytest.mark.parametrize(
    ("collision", "visual", "half_width"),
    [
        ('<box size="1 0.6 0.1"/>', '<box size="1 0.4 0.1"/>', 0.3),
        ("", '<box size="1 0.4 0.1"/>', 0.2),
        ('<mesh filename="lost.stl"/>', '<box size="1 0.4 0.1"/>', 0.2),
        ('<mesh filename="cube.stl" scale="1 -0.5 0.1"/>', "", 0.25),
        ("", '<mesh filename="cube.stl" scale="1 0.7 0.1"/>', 0.35),
        ('<cylinder radius="0.15" length="0.1"/>', "", 0.15),
        ('<capsule radius="0.15" length="0.1"/>', "", 0.15),
    ],
)
def test_collision_shapes_come_before_visuals(tmp_path, collision, visual, half_width):
    trimesh.creation.box().export(tmp_path / "cube.stl")
    both = {"collision": collision, "visual": visual}
    robot = chain_of(tmp_path, "".join(shape(*pair) for pair in both.items() if pair[1]))
    for moved, T in ((robot, np.eye(4)), (kin.with_frames(robot, shift(z=2)), shift(z=2))):
        for gap in (1e-4, -1e-4):
            assert touches(moved, T[:3, 3] + (0.5, half_width + 0.01 + gap, 0)) == (gap < 0)


@pytest.mark.parametrize("sections", [12, 60])  # The second is checked in patches.
def test_a_hollow_mesh_is_hollow_and_its_material_is_solid(tmp_path, sections):
    trimesh.creation.torus(0.3, 0.1, sections, sections).export(tmp_path / "ring.stl")
    robot = chain_of(tmp_path, shape("collision", '<mesh filename="ring.stl"/>'))
    assert not touches(robot, (0.5, 0, 0), 0.18)
    assert touches(robot, (0.5, 0, 0), 0.21)
    assert touches(robot, (0.8, 0, 0), 0.01)  # It meets no triangle.
    trimesh.creation.box().export(tmp_path / "ring.stl")
    assert touches(kin.load_robot(tmp_path / "a.urdf"), (0.5, 0, 0), 0.18)


def test_two_rings_of_many_patches_link_without_touching():
    torus = trimesh.creation.torus(0.3, 0.05, 60, 30)
    (T_a, a), (T_b, b) = (mesh(torus.vertices, torus.faces) for _ in range(2))
    assert len(a.patches) > 2
    for apart, hit in ((0.3, False), (0.49, False), (0.51, True), (0.69, True), (0.71, False)):
        assert overlap(T_a, a, shift(apart) @ turn("x", np.pi / 2) @ T_b, b) == hit


def test_generated_fingers_collide_where_they_are_drawn():
    robot = arm("kr6")
    T = link_motions(robot, robot.home)[-1]
    fingers = [part for part in body_parts(robot)[-1] if isinstance(part, Bar)][-2:]
    tips = [T[:3, :3] @ (0.9 * part.end + 0.1 * part.start) + T[:3, 3] for part in fingers]
    for point, hit in ((tips[0], True), (tips[1], True), (np.mean(tips, axis=0), False)):
        assert bool(kin.contacts(robot, robot.home, [kin.Sphere(point, 1e-3)])) == hit


@settings(max_examples=usually(40, 400), derandomize=True, deadline=None)
@given(st.integers(0, 2**32), st.floats(0, 0.5), st.floats(0.02, 0.2), st.floats(0.02, 0.2))
def test_a_tapered_limb_meets_a_box_when_a_linear_program_finds_a_common_point(seed, length, a, b):
    random = np.random.default_rng(seed)
    T_limb, limb = tapered_capsule(length, a, b)
    T_box, half = random_pose(random, 0.15), random.uniform(0.01, 0.15, 3)
    ball = trimesh.creation.icosphere(2).vertices
    planes = ConvexHull(np.vstack([a * ball, b * ball + (0, 0, length)])).equations
    R, centre = T_box[:3, :3].T, T_box[:3, 3]
    rows = np.vstack([planes[:, :3], R, -R])
    bounds = np.concatenate([-planes[:, 3], half + R @ centre, half - R @ centre])
    room = -linprog([0, 0, 0, -1], np.c_[rows, np.ones(len(rows))], bounds, bounds=(None, None)).fun
    if abs(room) > 0.02 * max(a, b):
        assert overlap(T_limb, limb, T_box, primitive(Form.BOX, half)) == (room > 0)


def test_contacts_agree_with_mujoco(tmp_path):
    mujoco = pytest.importorskip("mujoco")
    geoms = [
        'type="box" size=".15 .05 .04"',
        'type="capsule" size=".05 .1" euler="0 90 0"',
        'type="cylinder" size=".06 .14" euler="0 90 0"',
        'type="ellipsoid" size=".16 .08 .05"',
        'type="box" size=".2 .03 .09"',
    ]
    bodies = "".join(
        f'<body name="b{i}" pos="{0.3 * (i > 0)} 0 0"><joint axis="0 {i % 2 * 0.4} 1"/>'
        f'<geom group="3" pos=".15 0 0" {geom}/><geom size=".01" contype="0" conaffinity="0"/>'
        for i, geom in enumerate(geoms)
    )
    (tmp_path / "a.xml").write_text(
        '<mujoco><worldbody><geom pos="0 0 -1" size=".01"/>'
        f"{bodies}{'</body>' * 5}</worldbody></mujoco>"
    )
    robot = kin.load_robot(tmp_path / "a.xml")
    model = mujoco.MjModel.from_xml_path(str(tmp_path / "a.xml"))
    data, hits = mujoco.MjData(model), 0
    for q in np.random.default_rng(0).uniform(-np.pi, np.pi, (usually(100, 1000), 5)):
        data.qpos = q
        mujoco.mj_forward(model, data)
        expected = {tuple(sorted(model.geom_bodyid[c.geom].tolist())) for c in data.contact}
        assert {contact.links for contact in kin.self_contacts(robot, q)} == expected
        hits += bool(expected)
    assert hits > 20


@pytest.mark.parametrize("name", kin.bundled_robots())
def test_no_bundled_robot_hits_itself_at_home(name):
    assert kin.self_contacts(arm(name), arm(name).home) == ()


def test_a_folded_arm_hits_itself():
    robot = arm("ur5e")
    q = np.where(np.arange(6) == 2, np.pi, robot.home)
    first = kin.self_contacts(robot, q)[0]
    assert first.words == "The arm hits itself: link {1} hits link {0}.".format(*first.links)


def test_only_pairs_that_always_touch_are_left_out(tmp_path):
    bar = shape("collision", '<box size="1 0.1 0.1"/>')
    big = shape("collision", '<sphere radius="1.1"/>', "0 0 0")
    assert not kin.self_contacts(chain_of(tmp_path, bar, bar, base=big), [0, 3])
    post = shape("collision", '<sphere radius="0.1"/>', "1.5 0 0")
    robot = replace(chain_of(tmp_path, bar, bar, base=post), given_home=np.zeros(2))
    (contact,) = kin.self_contacts(robot, robot.home)
    assert contact.words == "The arm hits itself: link 2 (l2) hits the base."


@pytest.mark.parametrize(("visual", "hits"), [("", True), ('<mesh filename="a.dae"/>', False)])
def test_simple_shapes_for_meshes_may_overlap_at_a_shoulder(tmp_path, visual, hits):
    def ball(x):
        looks = shape("visual", visual) if visual else ""
        return shape("collision", '<sphere radius="0.15"/>', f"{x} 0 0") + looks

    robot = chain_of(tmp_path, ball(0.2), ball(0), ball(0.2), axes="xzx", step=0.0)
    found = kin.self_contacts(robot, [0, 0.5, 0])
    assert ((1, 3) in [contact.links for contact in found]) == hits


def test_solutions_that_hit_the_arm_are_marked_only_if_asked():
    robot = arm("ur5e")
    goal = kin.forward(robot, [0, -1.2, 2.7, 0.3, 1, 0])
    assert not any(s.collides for s in kin.solve_ik(robot, goal).solutions)
    solutions = kin.solve_ik(robot, goal, self_collision=True).solutions
    flags = [s.collides for s in solutions]
    assert flags == sorted(flags) == [bool(kin.self_contacts(robot, s.q)) for s in solutions]
    assert set(flags) == {False, True}


def test_motions_stop_at_self_contact_only_if_asked():
    robot, start, end = planar(1, 1, 1), np.array([0, 2.0, 1.0]), np.array([0, 2.0, 2.6])
    goal = kin.forward(robot, end)
    program = [kin.Waypoint(kin.forward(robot, q), q=q) for q in (start, end)]
    via = kin.forward(robot, (start + end) / 2)
    for move in (
        lambda **more: kin.jog(robot, start, "joint", 2, 1.6, **more),
        lambda **more: kin.jog(robot, start, "world", "y", -1.2, **more),
        lambda **more: kin.move_linear(robot, start, goal, **more),
        lambda **more: kin.move_circular(robot, start, via, goal, **more),
        lambda **more: kin.plan_motion(robot, program, look_ahead=False, **more),
    ):
        assert move().stopped is None
        stopped = move(self_collision=True)
        assert "The arm hits itself: link 3 hits" in stopped.stopped
        assert not kin.self_contacts(robot, np.atleast_2d(stopped.q)[-1])
    step = kin.jog(robot, start, "joint", 2, 1.6, self_collision=True)
    assert [c.links for c in kin.self_contacts(robot, step.q + (0, 0, 1e-4))] == [step.links]
    inside = step.q + (0, 0, 0.03)
    assert kin.jog(robot, inside, "joint", 2, 0.1, self_collision=True).done < 1e-6
    assert kin.jog(robot, inside, "joint", 2, -0.5, self_collision=True).stopped is None


@settings(max_examples=usually(8, 100), derandomize=True, deadline=None)
@given(st.floats(0.005, 0.055), st.sampled_from([2e-3, 1e-4]))
def test_a_carried_sheet_never_passes_a_thin_wall(gap, thick):
    robot = arm("kr6")
    T = kin.forward(robot, robot.home)
    sheet = kin.Box((0.1, 0.1, thick), shift(z=0.1), carried=True)
    things = [sheet, kin.Box((0.3, 0.3, thick), T @ shift(z=0.1 + thick + gap), "wall")]
    step = kin.jog(robot, robot.home, "tool", "z", 0.06, obstacles=things)
    assert step.stopped == "The carried box hits the obstacle 'wall'."
    assert step.done == pytest.approx(gap, abs=1e-6)
    goal = T @ shift(z=0.06)
    path = kin.move_linear(robot, robot.home, goal, points=2, obstacles=things)
    assert path.shares[-1] * 0.06 == pytest.approx(gap, abs=1e-6)
    program = [kin.Waypoint(T, q=robot.home), kin.Waypoint(goal)]
    assert "'wall'" in kin.plan_motion(robot, program, look_ahead=False, obstacles=things).stopped


@pytest.mark.parametrize("angle", [0.2013, 0.5057, 0.7431])
def test_a_thin_link_never_passes_a_wire(tmp_path, angle):
    robot = chain_of(tmp_path, shape("collision", '<box size="1 0.001 0.1"/>'))
    wire = kin.Box((1e-3, 1e-3, 1), turn("z", angle) @ shift(0.95))
    step = kin.jog(robot, [0], "joint", 0, 1.0, obstacles=[wire])
    assert step.done == pytest.approx(angle - 1e-3 / 0.95, abs=1e-5)


def test_a_carried_box_slides_along_the_table_that_it_rests_on():
    robot = arm("kr6")
    T = kin.forward(robot, robot.home)
    box = kin.Box([0.05] * 3, shift(z=0.1), carried=True)
    table = kin.Box((1, 1, 0.1), T @ shift(z=0.175 + 1e-8))
    for axis in "xy":
        assert not kin.jog(robot, robot.home, "tool", axis, 0.05, obstacles=[box, table]).stopped


def test_a_makers_arm_with_swollen_capsules_can_lean_all_the_way():
    pytest.importorskip("rtbdata")
    robot = kin.load_robot("franka-panda")
    leaning = np.array([0, robot.lower[1], 0, -0.3, 0, 1.5, 0])
    assert kin.self_contacts(robot, robot.home) == kin.self_contacts(robot, leaning) == ()
