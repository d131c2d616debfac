"""Adding, teaching and moving user frames. The waypoints taught in one move with it."""

from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from app.modes.jog.state.options import JogOptions, JogTab, MotionOptions
from app.state.gizmo_axes import Draggable, GizmoAxes
from app.state.options import OptionGroup, Options
from app.state.scene import Scene
from app.state.store import Store
from app.state.user_frame_files import MAX_FRAMES
from kinematics import JogFrame, KinematicsError, frame_from_points
from kinematics.geometry import Array, inverse, pose
from kinematics.motion import UserFrame

POINTS = ("the origin", "a point on +x", "a point towards +y")


@dataclass(frozen=True)
class Teaching(OptionGroup):
    """The points touched so far; None while no frame is being taught."""

    points: tuple[tuple[float, ...], ...] | None = None


def chosen_index(scene: Scene, options: Options) -> int | None:
    count = len(scene.user_frames)
    return min(options[MotionOptions].user_frame, count - 1) if count else None


def chosen_frame(scene: Scene, options: Options) -> UserFrame | None:
    index = chosen_index(scene, options)
    return None if index is None else scene.user_frames[index]


def teaching_frame(scene: Scene, options: Options) -> str:
    """The name of the frame that a new waypoint belongs to; empty for the world."""
    frame = chosen_frame(scene, options)
    return frame.name if frame and options[JogOptions].frame is JogFrame.USER else ""


def add_frame(store: Store, T: Array | None = None) -> None:
    """By default at the tool point, with the world's axes."""
    scene, options = store.scene, store.options.with_values(Teaching, points=None)
    if len(scene.user_frames) >= MAX_FRAMES:
        store.edit(
            scene, f"A scene can have {MAX_FRAMES} user frames.", warning=True, options=options
        )
        return
    names = {frame.name for frame in scene.user_frames}
    name = next(name for number in count(1) if (name := f"frame {number}") not in names)
    new = UserFrame(name, pose(position=scene.tool[:3, 3].round(3)) if T is None else T)
    store.edit(
        replace(scene, user_frames=(*scene.user_frames, new)),
        f"Added {name}. Waypoints taught with User chosen on the pendant move with it.",
        options=options.with_values(MotionOptions, user_frame=len(names)),
    )


def touch_point(store: Store) -> None:
    """Take the tool point as the next of the three. One that will not do can be taken again."""
    points = (*(store.options[Teaching].points or ()), tuple(store.scene.tool[:3, 3].tolist()))
    try:
        if len(points) == len(POINTS):
            add_frame(store, frame_from_points(*points))
        elif len(points) == 2 and np.allclose(*points, rtol=0, atol=1e-6):
            raise KinematicsError("The tool is still at the origin. Move it along the new x axis.")
        else:
            store.edit(store.scene, options=store.options.with_values(Teaching, points=points))
    except KinematicsError as error:
        store.edit(store.scene, str(error), warning=True)


def with_frame(scene: Scene, index: int, new: UserFrame | None) -> Scene:
    """Moved or renamed, with its waypoints; or with None removed, which leaves them in the world."""
    frames, old = scene.user_frames, scene.user_frames[index]
    motion = (
        np.eye(4)
        if new is None or np.array_equal(new.pose, old.pose)
        else new.pose @ inverse(old.pose)
    )
    program = scene.program
    if any(waypoint.frame == old.name for waypoint in program):
        program = tuple(
            replace(w, pose=motion @ w.pose, frame=new.name if new else "")
            if w.frame == old.name
            else w
            for w in program
        )
    frames = (*frames[:index], *filter(None, [new]), *frames[index + 1 :])
    return replace(scene, user_frames=frames, program=program)


def placed(scene: Scene, index: int, T: Array) -> Scene:
    return with_frame(scene, index, replace(scene.user_frames[index], pose=T))


def draggable_frame(store: Store) -> Draggable | None:
    options = store.options
    index = chosen_index(store.scene, options)
    if index is None or options[JogOptions].tab is not JogTab.FRAMES:
        return None
    T = store.scene.user_frames[index].pose
    axes = tuple(enumerate(T[:3, :3].T if options.gizmo_on_tool else np.eye(3)))
    return Draggable(
        ("frame", index), T, lambda: GizmoAxes(axes, axes), lambda scene, T: placed(scene, index, T)
    )
