"""Which pixels triangles cover."""

import numpy as np

from ..arrays import Array, Indices


def fragments(corners: Array, width: int, height: int) -> tuple[Indices, Indices, Array]:
    """Every pixel centre inside a triangle, for corners (m, 3, 2) given as (column, row).

    Returns the pixel as row * width + column, the triangle, and its corners' weights (k, 3).
    """
    x, y = (corners - 0.5).T  # (3, m) each; now centres are whole numbers
    doubled = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
    top = np.maximum(np.ceil(y.min(axis=0)), 0)
    bottom = np.minimum(np.floor(y.max(axis=0)), height - 1)
    face, row = _ranges(top, np.where(np.abs(doubled) > 1e-12, bottom, -1))

    # Along a row each weight is slope * column + offset, and none may be negative.
    x, y = x[:, face], y[:, face] - row
    one, two = [1, 2, 0], [2, 0, 1]
    slope = (y[one] - y[two]) / doubled[face]
    offset = (x[one] * y[two] - x[two] * y[one]) / doubled[face]
    zero = -offset / np.where(slope == 0, 1, slope)
    left = np.ceil(np.where(slope > 0, zero, 0).max(axis=0) - 1e-9).clip(0, width)
    right = np.floor(np.where(slope < 0, zero, width).min(axis=0) + 1e-9).clip(-1, width - 1)
    span, column = _ranges(left, right)
    return row[span] * width + column, face[span], (slope[:, span] * column + offset[:, span]).T


def _ranges(first: Array, last: Array) -> tuple[Indices, Indices]:
    """All the whole numbers from each first to its last, and the index of the range of each."""
    counts = np.maximum(last - first + 1, 0).astype(np.int64)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (first.astype(np.int64) - counts.cumsum() + counts)[owner]
