"""Smooth lines through points, as cubic Bézier segments."""

from collections.abc import Collection

import numpy as np

from ..arrays import Array, norm


def spline_segments(points: Array, corners: Collection[int], *, closed: bool) -> Array:
    """The natural cubic spline by chord length through (n, k) points: (segments, 4, k).

    Its curvature is continuous except at the corners, which a polished shell's highlights need.
    """
    path = np.concatenate([points, points[:1]]) if closed else points
    chords = np.diff(path, axis=0)
    lengths = norm(chords)
    count = len(chords)
    # Unknown 2i is the derivative at which segment i starts, and 2i + 1 that at which it ends.
    system, known = np.zeros((2 * count, 2 * count)), np.zeros((2 * count, points.shape[1]))
    for i in range(count):
        before = (i - 1) % count
        start, end, h, g = 2 * i, 2 * before + 1, lengths[i], lengths[before]
        # Second derivatives on the two sides of point i: both zero at a corner, else equal.
        system[start, [start, start + 1]] = 2 / h, 1 / h
        system[end, [end - 1, end]] = 1 / g, 2 / g
        known[start], known[end] = 3 * chords[i] / h**2, 3 * chords[before] / g**2
        if i not in corners and (closed or i > 0):
            system[start] += system[end]
            known[start] += known[end]
            system[end], known[end] = 0, 0
            system[end, [start, end]] = 1, -1
    handles = np.linalg.solve(system, known).reshape(count, 2, -1) * lengths[:, None, None] / 3
    return np.stack([path[:-1], path[:-1] + handles[:, 0], path[1:] - handles[:, 1], path[1:]], 1)


def segment_points(segments: Array, steps: int) -> Array:
    """(n * steps + 1, k) points along cubic Bézier segments (n, 4, k)."""
    t = np.arange(steps) / steps
    weights = np.stack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3], axis=-1)
    return np.concatenate([*(weights @ segments), segments[-1, -1:]])
