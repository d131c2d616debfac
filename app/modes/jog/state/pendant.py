"""The teach pendant's keys, applied to the scene."""

from dataclasses import dataclass

import numpy as np

from app.modes.jog.state.options import INCREMENTS, JogOptions, Trace, Traces
from app.modes.jog.state.user_frames import chosen_frame
from app.state.moves import with_q
from app.state.options import Options
from app.state.scene import Scene
from app.state.store import Store
from app.state.visit import Visit
from kinematics import JogAxis, JogFrame, forward, jog
from kinematics.geometry import Array, norm
from kinematics.motion import TOOL_SPEED, TOOL_TURN_RATE, joint_speeds, why_not

FASTEST_JOINT_RAD_PER_S = 2.0
TRACES_KEPT = 24
LONGEST_TRACE = 3000
TRACE_POINTS = 16  # Of each jog that a visit begins with.


@dataclass(frozen=True)
class Axis:
    key: JogAxis | int
    title: str
    linear: bool
    refusal: str | None  # Why the arm has no such motion.


def by_position(scene: Scene, options: JogOptions) -> bool:
    return scene.task.position_only or (options.position_only and scene.task.pose_rank < 6)


def user_pose(scene: Scene, options: Options) -> Array | None:
    frame = chosen_frame(scene, options)
    return frame.pose if frame else None


def axes_of(scene: Scene, all_options: Options) -> list[Axis]:
    options, user = all_options[JogOptions], user_pose(scene, all_options)
    robot, frame = scene.robot, options.frame
    if frame == JogFrame.USER and user is None:
        return [Axis(key, key, key.linear, "Add a user frame, or teach one.") for key in frame.axes]
    if frame == JogFrame.JOINT:
        return [Axis(i, f"q{i + 1}", joint.prismatic, None) for i, joint in enumerate(robot.joints)]
    return [
        Axis(
            key,
            key,
            key.linear,
            why_not(robot, scene.q, frame, key, by_position(scene, options), user),
        )
        for key in frame.axes
    ]


def amount_of(scene: Scene, options: JogOptions, axis: Axis, seconds: float) -> float:
    """One increment, or what holding the key for so long moves."""
    if options.increment in INCREMENTS:
        return float(INCREMENTS[options.increment][not axis.linear])
    if isinstance(axis.key, int):
        fastest = FASTEST_JOINT_RAD_PER_S * (scene.robot.size / 3 if axis.linear else 1)
        full = min(float(joint_speeds(scene.robot)[axis.key]), fastest)
    else:
        full = TOOL_SPEED * scene.robot.size if axis.linear else TOOL_TURN_RATE
    return full * options.speed * seconds


def press(store: Store, axis: Axis, amount: float) -> bool:
    """Jog, and say whether holding the key should go on."""
    scene, options = store.scene, store.options[JogOptions]
    user = user_pose(scene, store.options)
    if options.frame == JogFrame.USER and user is None:
        store.edit(scene, axis.refusal, warning=True)
        return False
    step = jog(
        scene.arm,
        scene.q,
        options.frame,
        axis.key,
        amount,
        position_only=by_position(scene, options),
        user_frame=user,
        obstacles=scene.obstacles,
        self_collision=scene.self_collision and (scene.checkable or bool(scene.obstacles)),
    )
    moved = scene if np.array_equal(step.q, scene.q) else with_q(scene, step.q)
    traced = _traced(store.options, scene, moved) if options.trace and moved is not scene else None
    store.edit(moved, step.stopped, warning=True, options=traced, links=step.links)
    return step.stopped is None or step.swinging


def _traced(options: Options, before: Scene, after: Scene) -> Options:
    traces, frame = list(options[Traces].traces), options[JogOptions].frame
    start, end = before.tool[:3, 3], after.tool[:3, 3]
    points = end[None]
    if frame in (JogFrame.JOINT, JogFrame.CYLINDRICAL):  # A long step is an arc, not its chord.
        turned = before.robot.chain.difference(after.q, before.q) * before.robot.chain.joint_scale
        shares = np.linspace(0, 1, int(np.abs(turned).max() / 0.04) + 2)[1:, None]
        arc = (
            frame == JogFrame.JOINT
            or abs(norm(end[:2]) - norm(start[:2])) + abs(end[2] - start[2]) < 1e-9
        )
        points = before.robot.chain.pose(before.q + shares * turned)[:, :3, 3] if arc else points
    goes_on = traces and traces[-1].frame == frame and norm(traces[-1].points[-1] - start) < 1e-9
    earlier = traces.pop().points[-LONGEST_TRACE:] if goes_on else start[None]
    traces.append(Trace(frame, np.vstack([earlier, points])))
    return options.with_values(Traces, traces=tuple(traces[-TRACES_KEPT:]))


def with_first_traces(visit: Visit, options: Options) -> Options:
    robot, traces = visit.scene.arm, []
    for frame, axis, amount in visit.jogs:
        way, which = (
            [visit.scene.q],
            robot.joint_names.index(axis) if frame == JogFrame.JOINT else axis,
        )
        for _ in range(TRACE_POINTS):
            way.append(jog(robot, way[-1], frame, which, amount / TRACE_POINTS).q)
        traces.append(Trace(frame, forward(robot, way)[:, :3, 3]))
    return options.with_values(Traces, traces=tuple(traces))
