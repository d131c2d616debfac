"""What a change changed, so that only the views which show it refresh."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from app.state.jobs import Channel
    from app.state.options import OptionGroup


class Topic(Enum):
    """The parts of the state that belong to no feature."""

    ROBOT = auto()  # The robot, whether its limits apply, and the free axis of its goals.
    POSE = auto()  # The joint values and the gizmo's pose.
    CELL = auto()  # The obstacles, the program, and what is checked for collisions.
    DOCUMENT = (
        auto()
    )  # The file, whether the work is saved, and whether it can be undone or redone.
    MODE = auto()  # And whether its own view has the main area.
    OVERLAYS = auto()  # Which are on, and how the gizmo is aligned.
    CAMERA = auto()  # The view to start from.
    LOOK = auto()  # The theme, the units, and presenting.
    NOTICE = auto()
    BLOCKED = auto()  # The links that the notice says would collide.
    DRAG = auto()  # One began or ended.
    VISIT = auto()


SCENE = (Topic.ROBOT, Topic.POSE, Topic.CELL)

# A feature's own subjects are its groups of options and the channels of its jobs.
Subject: TypeAlias = "Topic | type[OptionGroup] | Channel[Any]"
Change: TypeAlias = frozenset[Subject]


@dataclass(frozen=True)
class Interest:
    """The changes that a view wants to hear of. Make one with ``only`` or ``all_but``."""

    subjects: frozenset[Subject]
    inverted: bool = False

    def touched_by(self, change: Change) -> bool:
        if self.inverted:
            return not change <= self.subjects
        return not change.isdisjoint(self.subjects)


def only(*subjects: Subject) -> Interest:
    return Interest(frozenset(subjects))


def all_but(*subjects: Subject) -> Interest:
    return Interest(frozenset(subjects), inverted=True)


EVERYTHING = all_but()
