"""One column of the Jacobian at the tool; and a force at the tool, with the torques that give it."""

import numpy as np

import kinematics as kin
from app.look.keys import Key, LabelStyle, Mark
from app.look.theme import FIRST, SECOND
from app.modes.formulas.state.jacobian import (
    force_of,
    force_to,
    metres_per_newton,
    torque_unit,
    torques_of,
)
from app.modes.formulas.state.options import FormulaOptions
from app.state.scene import Scene
from app.state.store import Store
from app.state.units import fixed
from app.viewport.drawing import Drawing, Knob
from app.viewport.marks import indexed, label_beyond, mark_axis, mark_turning
from kinematics import JacobianFrame
from kinematics.geometry import Array, norm, transform, unit
from kinematics.model import skeleton_of

LONGEST_VELOCITY_PX = 125  # The arrow of the joint that moves the tool point fastest.
STILL_BELOW = 1e-6  # Arm sizes, or radians, for each radian or arm size of the joint.
NO_TORQUE_BELOW = 0.005  # It is written as zero.


def _axes_of(scene: Scene, joint: int) -> list[tuple[Array, Array, bool]]:
    """Each axis that it drives: its mount, its direction for the joint's positive sense, and
    whether it is prismatic."""
    robot = scene.robot
    mounts = transform(scene.motions[:-1], skeleton_of(robot).mounts)
    ratios = [
        link.multiplier * (link.joint == joint) + dict(link.others).get(joint, 0.0)
        for link in robot.links
    ]
    return [
        (mounts[i], np.sign(ratio) * scene.frames[i, :3, 2], bool(robot.chain.prismatic[i]))
        for i, ratio in enumerate(ratios)
        if ratio
    ]


def draw_column(drawing: Drawing, store: Store, joint: int) -> None:
    scene, theme, frame = store.scene, drawing.theme, store.options[FormulaOptions].frame
    robot, tip, number = scene.robot, scene.tool[:3, 3], joint + 1
    J = kin.jacobian(robot, scene.q, "world") * robot.chain.joint_scale
    omega, v = J[:3, joint], J[3:, joint]
    for mount, axis, prismatic in _axes_of(scene, joint):
        foot = mount if prismatic else mount + (tip - mount) @ axis * axis
        mark_axis(drawing, np.array([mount, foot]), axis, "", theme.text, 0.16 * robot.size)
        drawing.dot(mount, theme.text)
        drawing.label(f"joint {number}", mount - 0.2 * robot.size * axis, style=LabelStyle.LARGE)
        if not prismatic:
            mark_turning(drawing, mount, axis, theme.text, 24, 2.0)
            drawing.path(np.array([foot, tip]), theme.faint, 2.0)
    scale = drawing.pixels(LONGEST_VELOCITY_PX, tip) / max(float(norm(J[3:].T).max()), 1e-12)
    moves, turns = norm(v) > STILL_BELOW * robot.size, norm(omega) > STILL_BELOW
    if moves:
        length = max(scale * float(norm(v)), drawing.pixels(22, tip))
        _arrow(drawing, tip, length * unit(v), indexed("v", number), FIRST)
    if turns:
        _arrow(drawing, tip, drawing.pixels(78, tip) * unit(omega), indexed("ω", number), SECOND)
        mark_turning(drawing, tip + drawing.pixels(40, tip) * unit(omega), omega, SECOND, 20, 3.0)
    drawing.legend += [
        Key(f"If only joint {number} moves", mark=Mark.TITLE),
        Key("The tool point's velocity" + ": none" * (not moves), FIRST, Mark.LINE),
        Key("The tool's angular velocity" + ": none" * (not turns), SECOND, Mark.LINE),
    ]
    if frame is JacobianFrame.SPACE:
        at_origin = v - np.cross(omega, tip)
        drawing.dot(np.zeros(3), FIRST)
        drawing.arrow(np.zeros(3), scale * at_origin, FIRST, 2.5)
        drawing.label("vₛ", scale * at_origin, FIRST)
        words = "The column has vₛ: the velocity of the tool's body at the world's origin."
        drawing.legend.append(Key(words, mark=Mark.NOTE))
    elif frame is JacobianFrame.BODY:
        drawing.frame(scene.tool, 46, width=2.0)
        drawing.legend.append(Key("The column has both along the tool's axes.", mark=Mark.NOTE))


def _arrow(drawing: Drawing, start: Array, step: Array, text: str, colour: str) -> None:
    drawing.arrow(start, start + step, colour, 5.0)
    label_beyond(drawing, text, start + step, step, colour, large=True)


def force_tip(store: Store) -> Array:
    scene = store.scene
    force = force_of(scene, store.options[FormulaOptions])
    return np.asarray(scene.tool[:3, 3] + metres_per_newton(scene) * force)


def draw_force(drawing: Drawing, store: Store) -> None:
    scene, options, theme = store.scene, store.options[FormulaOptions], drawing.theme
    force, start, tip = force_of(scene, options), scene.tool[:3, 3], force_tip(store)
    drawing.dot(tip, theme.text, 10)
    drawing.dot(tip, theme.highlight, 8)
    drawing.arrow(start, tip, theme.text, 5.0)
    drawing.keep_clear(np.array([start, tip]))
    beyond = tip + drawing.pixels(8, tip) * unit(force)
    label_beyond(drawing, f"F = {fixed(float(norm(force)), 1)} N", beyond, force, theme.text, True)
    drawing.knob = Knob(tip, lambda to: store.set(FormulaOptions, force=force_to(store.scene, to)))
    torques = torques_of(scene, options)
    shares = np.abs(torques * scene.robot.chain.joint_scale)
    shares /= max(float(shares.max()), 1e-12)
    idle = []
    for index, (joint, torque) in enumerate(zip(scene.robot.joints, torques.tolist(), strict=True)):
        name, share = indexed("τ", index + 1), float(shares[index])
        if abs(torque) < NO_TORQUE_BELOW:
            idle.append(name)
            continue
        for mount, axis, prismatic in _axes_of(scene, index)[:1]:
            sense, pixels = np.sign(torque) * axis, 18 + 18 * share
            if prismatic:
                end = mount + drawing.pixels(1.8 * pixels, mount) * sense
                drawing.arrow(mount, end, FIRST, 2 + 3 * share)
                drawing.keep_clear(np.array([mount, end]))
            else:
                drawing.keep_clear(
                    mark_turning(drawing, mount, sense, FIRST, pixels, 2 + 3 * share)
                )
            up = drawing.projection.camera.axes[1] * (
                -1 if prismatic else 1
            )  # Off its neighbour's.
            beside = mount + drawing.pixels(pixels + 12, mount) * up
            text = f"{name} = {fixed(torque, 2)} {torque_unit(joint)}"
            drawing.label(text, beside, theme.accent, LabelStyle.LARGE)
    drawing.legend += [
        Key("The force that the tool applies: drag it", theme.highlight, Mark.DOT),
        Key("What each joint must give", FIRST, Mark.LINE),
        *[Key(" = ".join([*idle, "0"]), mark=Mark.TEXT)] * bool(idle),
    ]
