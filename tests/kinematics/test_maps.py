import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kinematics as kin
from kinematics.workspace.branches import BranchFinder
from kinematics.workspace.colourings import colourings_for
from kinematics.workspace.contours import thinned
from kinematics.workspace.error_field import ErrorField
from kinematics.workspace.export import section_npz
from kinematics.workspace.joint_plane import JointPlane
from kinematics.workspace.mapping import sections
from kinematics.workspace.model_error import AxisError, ModelError, true_points
from kinematics.workspace.request import MapRequest, default_plane, plane_of
from kinematics.workspace.section import Section
from kinematics.workspace.sheets import sheets_of
from kinematics.workspace.sides import only
from tests.support import arm, elbow_arm, planar, random_q, unlike


def request(robot, colouring, plane=None, **more):
    return MapRequest(robot, colouring, plane_of(robot, *(plane or default_plane(robot))), **more)


def section(robot, colouring, cells=256, plane=None, **more):
    return [
        s
        for s in sections(request(robot, colouring, plane, **more), cells)
        if isinstance(s, Section)
    ][-1]


def nodes(made):
    return np.stack(np.meshgrid(*made.axes, indexing="ij"), axis=-1)


def points_of(made, cause, kind=None):
    return np.concatenate(
        [b.points for b in made.boundaries if b.cause == cause and kind in (None, b.kind)]
    )


def areas(made):
    return {region.category.name: region.area for region in made.regions}


@pytest.mark.parametrize(
    ("links", "reachable", "dextrous", "singular"),
    [
        ((1, 1), (0, 2), [], [0, 2]),
        ((2, 1), (1, 3), [], [1, 3]),
        ((2, 1, 0.5), (0.5, 3.5), [(1.5, 2.5)], [0.5, 1.5, 2.5, 3.5]),
        ((1, 0.8, 0.5), (0, 2.3), [(0, 0.3), (0.7, 1.3)], [0.3, 0.7, 1.3, 2.3]),
    ],
)
def test_the_rings_and_discs_of_the_syllabus(links, reachable, dextrous, singular):
    made = section(planar(*links), "dextrous")
    radius = np.linalg.norm(nodes(made), axis=-1)
    expected = sum(
        ((low <= radius) & (radius <= high)).astype(int) for low, high in (reachable, *dextrous)
    )
    clear = np.abs(radius[..., None] - singular).min(axis=-1) > made.cell
    assert (made.labels == expected)[clear].all()
    assert np.unique(np.linalg.norm(points_of(made, "singular"), axis=1).round(3)) == pytest.approx(
        singular
    )
    assert len(made.regions) >= 1 + bool(dextrous)
    for region in made.regions:
        assert region.rings or not region.area
        for ring in region.rings:
            assert (
                np.abs(np.linalg.norm(ring, axis=1)[:, None] - singular).min(axis=1).max()
                < made.cell
            )
    spots = [b.points[0] for b in made.boundaries if b.cause == "dextrous"]
    assert spots == ([pytest.approx([0, 0], abs=1e-5)] if links == (1, 1) else [])


def test_elbow_regions_with_limits():
    robot = planar(1, 0.7, limits=[(-30, 100), (-120, 150)])
    made = section(robot, "elbow")
    x, y = nodes(made).transpose(2, 0, 1)
    cosine = (x * x + y * y - 1.49) / 1.4
    expected = np.zeros(x.shape, int)
    for bit, sign in ((1, -1), (2, 1)):  # Elbow-down is sin(theta2) > 0.
        second = sign * np.arccos(cosine.clip(-1, 1))
        first = np.angle((x + 1j * y) / (1 + 0.7 * np.exp(1j * second)))
        expected += bit * (
            (np.abs(cosine) <= 1) & robot.inside(np.stack([first, second], axis=-1)).all(axis=-1)
        )
    assert (made.labels != expected).sum() <= 3
    assert areas(made)["Both"] == pytest.approx((expected == 3).sum() * made.cell**2, rel=1e-3)
    rim = points_of(made, "singular", "elbow")
    assert np.linalg.norm(rim, axis=1) == pytest.approx(1.7)
    assert np.degrees(np.arctan2(rim[:, 1], rim[:, 0]))[[0, -1]] == pytest.approx(
        [-30, 100], abs=0.01
    )
    for point in points_of(made, "limit")[::25]:
        q = np.array([s.q for s in kin.solve_ik(robot, [*point * 0.9999, 0]).solutions])
        assert (
            np.abs(
                np.exp(1j * q[:, None]) - np.exp(1j * np.array([robot.lower, robot.upper]))
            ).min()
            < 0.06
        )


def test_the_cuspidal_arms_radii_and_cusps():
    made = section(arm("cuspidal-3r"), "solutions", 512, ("axial", 0.0))
    radii = np.array([0.0858, 1.6624, 2.9142, 4.6624])
    row = made.labels[made.axes[0] > 0, np.abs(made.axes[1]).argmin()]
    (changes,) = np.nonzero(np.diff(row))
    assert row[[0, *changes + 1]].tolist() == [0, 2, 4, 2, 0]
    assert made.axes[0][made.axes[0] > 0][changes] == pytest.approx(radii, abs=made.cell)
    curves = points_of(made, "singular")
    assert max(np.linalg.norm(curves - (radius, 0), axis=1).min() for radius in radii) < made.cell
    cusps = points_of(made, "cusp")
    expected = [
        (s * r, t * z)
        for r, z in ((1.3555, 0.5047), (2.4656, 1.9987))
        for s in (1, -1)
        for t in (1, -1)
    ]
    assert len(cusps) == 8
    assert np.linalg.norm(cusps[:, None] - expected, axis=2).min(axis=0).max() < 1e-3


def test_the_wrist_centre_and_one_orientation_of_an_elbow_arm():
    robot = elbow_arm(0.5, 0.3, (0, 0, 0.2))
    q = np.array([0, 0.6, 0.4, 0, 0.5, 0])
    tool = 0.2 * kin.forward(robot, q)[[0, 2], 2]
    for centre, more in (((0, 0), {"wrist": True}), (tool, {"hold_orientation": True, "q": q})):
        made = section(robot, "solutions", plane=("axial", 0.0), **more)
        assert max(made.regions, key=lambda r: r.area).area == pytest.approx(
            np.pi * (0.8**2 - 0.2**2), rel=0.02
        )
        assert np.bincount(made.labels.ravel())[1:].argmax() + 1 == (4 if "wrist" in more else 8)
        radius = np.linalg.norm(points_of(made, "singular", "elbow") - centre, axis=1)
        assert np.minimum(np.abs(radius - 0.8), np.abs(radius - 0.2)).max() < made.cell
        assert not any(b.cause == "limit" for b in made.boundaries)


@pytest.mark.parametrize("name", ["kr6", "puma560", "scorbot", "ur5e"])
def test_every_configuration_lies_in_the_region_of_its_elbow(name):
    robot = arm(name)
    q = random_q(robot, 500, 2, limits=True)
    sides = np.array([kin.posture(robot, row).elbow for row in q])
    points = kin.forward(robot, q)[:, :3, 3]
    up, down = BranchFinder(robot, robot.home, None).reaches(
        points, [only(robot, kin.ArmPart.ELBOW, side) for side in (1, -1)]
    )
    assert np.where(sides > 0, up, down).sum() >= 499  # One is a micrometre from the rim.
    assert (up & down).all() == (name == "ur5e")


def test_manipulability_and_dexterity_values():
    made = section(planar(2, 1), "manipulability", 128)
    region, value = made.at(np.array([0, 2.0]))
    assert value == pytest.approx(2 * np.sin(np.arccos(-0.25)), abs=0.02)
    assert region.category.name == "1.5 to 2"
    assert section(arm("planar-3r"), "dexterity", 128).at(np.array([3.0, 0]))[1] == pytest.approx(
        np.arccos(1 / 12) / np.pi, abs=0.03
    )


@pytest.mark.parametrize("name", unlike(kin.bundled_robots()))
def test_every_colouring_of_every_arm_starts_with_a_picture(name):
    robot = arm(name)
    assert {"solutions", "dextrous", "manipulability"} <= set(colourings_for(robot))
    searched = kin.reach(robot, np.zeros((0, 3))).lower_bound
    for colouring in colourings_for(robot):
        if colouring in ("dextrous", "dexterity") and searched and name != "iiwa14":
            continue
        made = next(s for s in sections(request(robot, colouring)) if isinstance(s, Section))
        assert made.labels.any() or name == "spatial-3r", colouring
        assert "Collisions are ignored" in " ".join(made.notes)


def test_joint_space_folds_along_the_singular_curves():
    robot = arm("planar-2r-unequal")
    plane = JointPlane(robot, robot.home, (0, 1), np.eye(4))
    assert np.unique(np.degrees(np.concatenate(plane.singular)[:, 1]).round(3)).tolist() == [
        -180,
        0,
        180,
    ]
    found = np.degrees(plane.preimages(np.array([1.5, 1.2])))
    assert sorted(found.tolist()) == [
        pytest.approx([9.1963, 109.1171], abs=1e-3),
        pytest.approx([68.1234, -109.1171], abs=1e-3),
    ]


@pytest.mark.parametrize("name", ["planar-2r", "planar-2r-unequal", "planar-3r", "planar-rpr"])
def test_every_vertex_of_a_sheet_is_a_forward_solution(name):
    robot = arm(name)
    sheets, seams = sheets_of(robot, robot.home)
    assert {sheet.side for sheet in sheets} == ({0} if name == "planar-rpr" else {1, -1})
    for sheet in sheets:
        T = kin.forward(robot, sheet.q)
        assert np.allclose(sheet.points[..., :2], T[..., :2, 3])
        assert np.allclose(np.exp(1j * sheet.points[..., 2]), T[..., 0, 0] + 1j * T[..., 1, 0])
        assert np.ptp(sheet.points[..., 2]) == pytest.approx(4 * np.pi)
        assert name == "planar-rpr" or (np.sin(sheet.q[..., 1]) * sheet.side <= 1e-8).all()
    assert any(seam.axis for seam in seams) == (name == "planar-2r")


def test_model_errors_against_closed_forms():
    robot, q = arm("planar-2r"), random_q(arm("planar-2r"), 9)
    nominal = kin.forward(robot, q)[:, :3, 3]

    def moved(**error):
        return true_points(robot, (AxisError(**error), AxisError()), q) - nominal

    assert moved(length=0.01) == pytest.approx(
        0.01 * np.column_stack([np.cos(q[:, 0]), np.sin(q[:, 0]), 0 * q[:, 0]])
    )
    assert moved(offset=0.02) == pytest.approx(
        kin.forward(robot, q + [0.02, 0])[:, :3, 3] - nominal
    )
    assert moved(twist=0.03)[:, 2] == pytest.approx(np.sin(0.03) * np.sin(q[:, 1]))
    slide = kin.robot_from_dh([kin.DhRow()], [kin.Joint("d", "prismatic", 0, 1)])
    assert true_points(slide, (AxisError(bend=0.1),), np.array([0.8])) == pytest.approx(
        [10 * (1 - np.cos(0.08)), 0, 10 * np.sin(0.08)]
    )


def test_compensating_one_elbow_can_double_the_error_of_the_other():
    robot, point = arm("planar-2r"), np.array([[0.4, 0.0, 0.0]])
    wanted = request(
        robot, "error", error=ModelError((AxisError(length=0.001), AxisError()), compensated=1)
    )
    field = ErrorField(wanted, BranchFinder(robot, robot.home, None))
    assert np.linalg.norm(field.errors(point, 1)[0]) < 1e-5
    assert np.linalg.norm(field.errors(point, -1)[0]) == pytest.approx(
        0.002 * np.sin(np.arccos(0.2)), abs=1e-5
    )


def test_a_workspace_that_is_only_a_surface_has_no_area():
    made = section(arm("spatial-3r"), "dextrous", 128)
    assert made.labels.any()
    assert [region.area for region in made.regions] == [0, 0]
    assert "surface" in made.notes[0]


@given(st.lists(st.tuples(st.floats(0.01, 5), st.integers(2, 400)), min_size=1, max_size=5))
def test_thinned_arcs_keep_their_ends_and_their_spacing(arcs):
    lines = [
        radius * np.column_stack([np.cos(angles), np.sin(angles)])
        for radius, count in arcs
        for angles in [np.linspace(0, 3, count)]
    ]
    for (radius, count), line, thin in zip(arcs, lines, thinned(lines, 0.2), strict=True):
        assert np.array_equal(thin[[0, -1]], line[[0, -1]])
        assert len(thin) <= max(3 * radius / 0.2, 16) + 3
        assert np.linalg.norm(np.diff(thin, axis=0), axis=1).max() <= 0.2 + 3.01 * radius / (
            count - 1
        )


@pytest.mark.parametrize(("limits", "share"), [(True, 0.25), (False, 1)])
def test_a_map_with_and_without_limits(limits, share):
    """One elbow of a 2R with links 2 and 1 sweeps a ring; a quarter turn of the base, a quarter of it."""
    made = section(planar(2, 1, limits=[(0, 90), (0, 180)]), "dextrous", 128, limits=limits)
    assert sum(areas(made).values()) == pytest.approx(share * np.pi * (3**2 - 1), rel=0.03)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("xy", (2, 3, 0.5)),
        ("xz", (2, 0.5, 3)),
        ("yz", (0.5, 2, 3)),
        ("axial", (2 * np.cos(0.5), 2 * np.sin(0.5), 3)),
    ],
)
def test_each_plane_is_where_its_position_says(kind, expected):
    assert plane_of(arm("puma560"), kind, 0.5).to_world(np.array([2, 3])) == pytest.approx(expected)


def test_an_exported_section_has_each_verdict_at_its_point():
    made = section(planar(2, 1, limits=[(-30, 60), (0, 180)]), "dextrous", 64)
    arrays = np.load(io.BytesIO(section_npz(made)))
    z = arrays["points"][..., 0] + 1j * arrays["points"][..., 1]
    cosine = (np.abs(z) ** 2 - 5) / 4
    first = np.degrees(np.angle(z / (2 + np.exp(1j * np.arccos(cosine.clip(-1, 1))))))
    expected = (np.abs(cosine) <= 1) & (first >= -30) & (first <= 60)
    assert expected.sum() > 500
    assert (arrays["reachable"] != expected).sum() < 0.02 * expected.sum()  # Nodes on the border.
