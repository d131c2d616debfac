"""What a real arm would make of a trajectory: where it passes a limit, jumps, or hits something."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from kinematics.geometry.arrays import TURN, Array
from kinematics.model.robot import LIMIT_SLACK, Robot
from kinematics.motion.samples import Samples
from kinematics.motion.timing import joint_speeds

JUMP_RATIO = 5.0  # A jump is so many times faster than the steps around it,
SMALLEST_JUMP = 0.05  # and at least this many radians or arm sizes.
RATE_SLACK = 1.01  # Of a speed or acceleration limit, for values that were rounded.
CONTACT_STRIDE = 0.01  # Radians or arm sizes between the configurations that are checked.
MAX_CHECKS = 20_000
MAX_RUNS = 20  # Of one kind, for one joint or contact. The rest are told as one.


class Fault(StrEnum):
    LIMIT = "limit"
    RATE = "rate"
    JUMP = "jump"
    CONTACT = "contact"


@dataclass(frozen=True)
class Finding:
    fault: Fault
    start: float  # Seconds.
    end: float
    worst: float  # The time at which to look at it.
    words: str


def joint_findings(robot: Robot, samples: Samples) -> list[Finding]:
    """Limits, jumps and rates, in order of time."""
    found = [f for index in range(robot.dof) for f in _of_joint(robot, samples, index)]
    return sorted(found, key=lambda finding: finding.start)


def _of_joint(robot: Robot, samples: Samples, index: int) -> Iterator[Finding]:
    joint, time, q = robot.joints[index], samples.time, samples.q[:, index]
    who = f"Joint {index + 1}"

    def text(value: float) -> str:
        return f"{value:z.5g} m" if joint.prismatic else f"{np.degrees(value):z.5g}°"

    def runs(
        fault: Fault, excess: Array, span: int, words: Callable[[int], str]
    ) -> Iterator[Finding]:
        """Each value of ``excess`` is about a sample and the ``span`` after it."""
        for first, last, more in _runs(excess > 0):
            worst = first + int(excess[first : last + 1].argmax())
            times = time[[first, last + span, worst + (span > 0)]].tolist()
            yield Finding(fault, times[0], times[1], times[2], words(worst) + more)

    def beyond(row: int) -> str:
        side, limit = ("upper", joint.upper) if q[row] > joint.upper else ("lower", joint.lower)
        return f"{who} goes to {text(q[row])}, beyond its {side} limit of {text(limit)}."

    yield from runs(Fault.LIMIT, q - joint.upper - LIMIT_SLACK, 0, beyond)
    yield from runs(Fault.LIMIT, joint.lower - LIMIT_SLACK - q, 0, beyond)
    if len(q) < 2:
        return
    steps, limit = np.diff(q), float(joint_speeds(robot)[index])
    rates = steps / np.diff(time)
    speeds = np.abs(rates)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(speeds, 2, "reflect"), 5)
    usual = np.sort(around[:, [0, 1, 3, 4]])[:, 1]
    large = np.abs(steps) > SMALLEST_JUMP * robot.chain.joint_scale[index]
    jumps = large & (speeds > np.maximum(limit, JUMP_RATIO * usual))

    def jump(row: int) -> str:
        wraps = not joint.prismatic and abs(abs(steps[row]) - TURN) < 0.3
        cause = " That is about a whole turn: unwrap the angle." * bool(wraps)
        return f"{who} jumps from {text(q[row])} to {text(q[row + 1])} in one step.{cause}"

    def fast(row: int) -> str:
        whose = "its limit is" if joint.speed else "it states no limit, so is given"
        return f"{who} moves at {text(speeds[row])}/s; {whose} {text(limit)}/s."

    yield from runs(Fault.JUMP, jumps * np.abs(steps), 1, jump)
    if not samples.timed:
        return
    yield from runs(Fault.RATE, ~jumps * (speeds - RATE_SLACK * limit), 1, fast)
    if highest := joint.acceleration:
        pushes = np.abs(2 * np.diff(rates) / (time[2:] - time[:-2])) * ~(jumps[1:] | jumps[:-1])

        def hard(row: int) -> str:
            return f"{who} accelerates at {text(pushes[row])}/s²; its limit is {text(highest)}/s²."

        yield from runs(Fault.RATE, pushes - RATE_SLACK * highest, 2, hard)


def _runs(flags: Array) -> Iterator[tuple[int, int, str]]:
    """The first and last index of each run, and words for a last one that stands for many."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    many = len(edges) > MAX_RUNS
    for first, after in edges[: MAX_RUNS - many].tolist():
        yield first, after - 1, ""
    if many:
        more = f" It happens {len(edges) - MAX_RUNS + 1} times in this stretch."
        yield int(edges[MAX_RUNS - 1, 0]), int(edges[-1, 1]) - 1, more


def contact_times(robot: Robot, samples: Samples) -> Array:
    """Times evenly spread along the way, between rows too."""
    steps = np.abs(np.diff(samples.q, axis=0) / robot.chain.joint_scale).max(axis=1)
    way = np.append(0, (steps + 1e-12).cumsum())
    stride = max(CONTACT_STRIDE, float(way[-1]) / MAX_CHECKS)
    even = np.linspace(0, way[-1], int(np.ceil(way[-1] / stride)) + 1)
    return np.interp(even, way, samples.time)


def contact_findings(times: Array, words: Sequence[Sequence[str]]) -> list[Finding]:
    """From what touches at each of the times."""
    found = []
    for contact in dict.fromkeys(sentence for sentences in words for sentence in sentences):
        for first, last, more in _runs(np.array([contact in sentences for sentences in words])):
            middle = first if more else (first + last) // 2
            start, end, worst = times[[first, last, middle]].tolist()
            found.append(Finding(Fault.CONTACT, start, end, worst, contact + more))
    return found
