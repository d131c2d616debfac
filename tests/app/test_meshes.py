import pytest
import trimesh

import kinematics as kin
from tests.app.driver import count_hue

URDF = """<robot name="&lt;b&gt;tree"><link name="base"/><link name="hand"/><link name="other"/>
<link name="arm"><visual><origin xyz="0.5 0 0"/><geometry>{}</geometry>
<material name="m"><color rgba="0.5 0 1 1"/></material></visual></link>
<joint name="a" type="continuous"><parent link="base"/><child link="arm"/><axis xyz="0 0 1"/></joint>
<joint name="b" type="continuous"><parent link="arm"/><child link="hand"/><origin xyz="1 0 0"/></joint>
<joint name="c" type="continuous"><parent link="base"/><child link="other"/></joint></robot>"""


def violet_pixels(drive, folder, geometry):
    (path := folder / "pack" / "urdf" / "arm.urdf").parent.mkdir(parents=True)
    path.write_text(URDF.format(geometry))
    user = drive(kin.load_robot(path))
    user.settle()
    user.store.configure(overlays=frozenset({"meshes"}))
    return user, count_hue(user.pixels(), "#8000ff", 6)


@pytest.mark.parametrize("suffix", ["stl", "obj", "dae", "glb"])
def test_a_mesh_in_a_package_is_drawn_to_scale(drive, tmp_path, suffix):
    (meshes := tmp_path / "a" / "pack" / "meshes").mkdir(parents=True)
    box = trimesh.creation.box([600, 200, 200])
    box.visual.face_colors = (128, 0, 255, 255)
    box.export(meshes / f"arm.{suffix}")
    mesh = f'<mesh filename="package://pack/meshes/arm.{suffix}" scale="0.001 0.001 0.001"/>'
    _, found = violet_pixels(drive, tmp_path / "a", mesh)
    _, wanted = violet_pixels(drive, tmp_path / "b", '<box size="0.6 0.2 0.2"/>')
    assert wanted > 2000
    assert found == pytest.approx(wanted, rel=0.05)


def test_a_missing_mesh_gives_one_notice_and_the_chain_can_be_picked(drive, tmp_path):
    user, found = violet_pixels(drive, tmp_path, '<mesh filename="gone.stl"/>')
    assert found == 0
    assert user.status.count("1 mesh file not found") == 1
    user.click("mode-build-button")
    user.choose("chain-tip", "other")
    assert [joint.name for joint in user.scene.robot.joints] == ["c"]
