"""Smooth outlines of regions on a grid. Points are fractional indices, in the array's own order."""

import numpy as np

from kinematics.geometry.arrays import Array, norm

SMOOTHING_CELLS = 1.0  # Takes the staircase off an edge, and moves it by well under a cell.
FEWEST_PIECES = 16  # A small ring still looks round.


def level_lines(values: Array, level: float) -> list[Array]:
    from contourpy import LineType, contour_generator

    lines = contour_generator(z=values.T, line_type=LineType.Separate).lines(level)
    return [np.asarray(line) for line in lines if len(line) > 1]


def smoothed(inside: Array, cells: float = SMOOTHING_CELLS) -> Array:
    from scipy.ndimage import gaussian_filter

    return np.asarray(gaussian_filter(inside.astype(np.float32), cells, mode="nearest", truncate=3))


def rings_around(inside: Array) -> list[Array]:
    """Closed outlines, to be filled by the even-odd rule."""
    return [line - 1 for line in level_lines(np.pad(smoothed(inside), 1), 0.5)]


def runs(mask: Array, shortest: int = 2) -> list[slice]:
    """The stretches in which a row of booleans is true."""
    edges = np.diff(mask.astype(np.int8), prepend=0, append=0)
    pairs = zip(np.nonzero(edges > 0)[0], np.nonzero(edges < 0)[0], strict=True)
    return [slice(start, stop) for start, stop in pairs if stop - start >= shortest]


def thinned(lines: list[Array], spacing: float) -> list[Array]:
    """With points about ``spacing`` apart, or closer on a short line. The ends stay."""
    points, counts = np.concatenate(lines), np.array([len(line) for line in lines])
    starts = np.cumsum(counts) - counts
    steps = norm(np.diff(points, axis=0, prepend=points[:1]))
    steps[starts] = 0.0
    own = np.minimum(spacing, np.add.reduceat(steps, starts) / FEWEST_PIECES + 1e-12)
    kept = np.diff(np.floor(np.cumsum(steps / own.repeat(counts))), prepend=0) > 0
    kept[starts] = kept[starts + counts - 1] = True
    return np.split(points[kept], np.cumsum(kept)[starts[1:]] - 1)
