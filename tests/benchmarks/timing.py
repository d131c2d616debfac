import time
import tracemalloc


def seconds(work, clock=time.perf_counter):
    began = clock()
    work()
    return clock() - began


def best_of(*works, rounds=7, clock=time.perf_counter):
    """The best time of each, taken in turns so that a slow spell of the machine hits all alike."""
    return [
        min(times)
        for times in zip(*([seconds(w, clock) for w in works] for _ in range(rounds)), strict=True)
    ]


def peak_megabytes(work):
    tracemalloc.start()
    result = work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return result, peak / 1e6


def duration(value):
    for limit, scale, unit in ((1e-3, 1e6, "us"), (1, 1e3, "ms")):
        if value < limit:
            return f"{value * scale:.3g} {unit}"
    return f"{value:.3g} s"


def row(what, ours, peer, theirs, faster=None, within=None):
    """Give the target as so many times ``faster``, or as ``within`` so many times the peer's time."""
    ratio = theirs / ours if faster else ours / theirs
    met = ratio >= faster if faster else ratio <= within
    verdict = (
        f"{ratio:.3g}x as fast (target {faster})"
        if faster
        else f"{ratio:.3g}x its time (target {within})"
    )
    print(
        f"{what:46} {duration(ours):>9}  {peer} {duration(theirs)}: {verdict}{'' if met else '  MISSED'}",
        flush=True,
    )
