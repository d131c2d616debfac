"""The user's own trajectory, which is played in place of the program, and what is wrong with it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from app.modes.jog.state.options import JOG
from app.state.jobs import Channel
from app.state.scene import Scene
from app.state.store import Store
from kinematics import KinematicsError, Robot, Trajectory, contacts, self_contacts
from kinematics.collision import has_parts
from kinematics.formats import read_text
from kinematics.motion import Samples

if TYPE_CHECKING:
    from kinematics.motion import Finding, SampleTable

CHECKS_AT_ONCE = 50  # Between two chances for newer work to take over.


@dataclass(frozen=True, eq=False)
class Review:
    motion: Trajectory  # With its rates worked out.
    findings: tuple["Finding", ...]


REVIEW: Channel[Review] = Channel("review")
READING: "Channel[SampleTable | str]" = Channel("reading")


@lru_cache(maxsize=1)
def motion_of(robot: Robot, samples: Samples) -> Trajectory:
    return samples.on(robot)


def keep_review(store: Store) -> None:
    scene = store.scene
    if (samples := scene.own_trajectory) and store.options.mode == JOG:
        cell = {
            "limits": scene.limits,
            "obstacles": scene.obstacles,
            "self_collision": scene.self_collision,
        }
        key = (scene.robot, samples, *cell.values())
        store.jobs.want(REVIEW, key, _reviews, scene.robot, samples, cell)
    else:
        store.jobs.drop(REVIEW)


def _reviews(robot: Robot, samples: Samples, cell: dict[str, object]) -> Iterator[Review | float]:
    """First of the joints, and then with the contacts, which take longer."""
    from kinematics.motion import contact_findings, contact_times, joint_findings

    scene, motion = replace(Scene.at_home(robot), **cell), samples.on(robot)  # type: ignore[arg-type]
    _ = motion.velocity, motion.acceleration, motion.min_singular_value
    findings, times = joint_findings(scene.arm, samples), contact_times(robot, samples)
    yield Review(motion, tuple(findings))
    if not (scene.obstacles or scene.self_collision):
        return
    words, gripping = [], has_parts(scene.obstacles)
    for count, q in enumerate(np.array([np.interp(times, samples.time, x) for x in samples.q.T]).T):
        own = self_contacts(robot, q, gripping=gripping) if scene.self_collision else ()
        words.append([hit.words for hit in contacts(robot, q, scene.obstacles) + own])
        if count % CHECKS_AT_ONCE == 0:
            yield count / len(times)
    findings += contact_findings(times, words)
    yield Review(motion, tuple(sorted(findings, key=lambda finding: finding.start)))


def findings_of(store: Store) -> tuple["Finding", ...]:
    review = store.jobs.result(REVIEW)
    return review.findings if review else ()


def read_file(path: str, robot: Robot) -> "Iterator[SampleTable | str]":
    """The table, or why it is refused."""
    from kinematics.motion import read_samples

    try:
        table = read_samples(read_text(Path(path)), robot)
        table.samples(robot, table.likely_unit)  # Its faults come before any question.
        yield table
    except KinematicsError as error:
        yield str(error)
