"""A cowry's surface is a stack of sections, each a closed B-spline of the same control points.

`along` runs from 0 at the hind end to 1 at the front. `around` counts control points: from the
outer lip over the back to the inner lip, and home along the lining. In a section x points to the
outer lip and y from the base to the back; z points to the hind end. The length is about 1.
"""

import numpy as np

from ..arrays import Array, smoothstep

SPANS = 16  # of a section's outside, and as many of its lining
CONTROLS = np.arange(2.0 * SPANS)
OUTER_LIP, INNER_LIP = 1, 14  # the control points that face each other across the slit
OUTER_MARGIN, INNER_MARGIN = 4, 11  # where the flanks are widest
DOME_ANGLES = np.radians([20, 48, 76, 104, 132, 160])  # of the six between the margins
ARCH = np.stack([np.cos(DOME_ANGLES), np.sin(DOME_ANGLES)], axis=-1)


def spans_from(centre: float, around: Array) -> Array:
    """The signed distance round a section, by the shorter way."""
    return (around - centre + SPANS) % (2 * SPANS) - SPANS


def near(centre: float, full: float, none: float) -> Array:
    """For each control point: 1 within `full` spans of a place, and 0 beyond `none`."""
    return smoothstep(np.abs(spans_from(centre, CONTROLS)), none, full)


def across_the_wall(net: Array) -> Array:
    """Control points (..., 2 SPANS, k), with each of the outside swapped for that of its lining."""
    return np.roll(net[..., ::-1, :], 1, axis=-2)


def basis(around: Array) -> Array:
    """(..., 2 SPANS) weights of the control points of a closed, uniform cubic B-spline."""
    gap = np.abs(spans_from(0, around[..., None] - CONTROLS))
    return (np.maximum(2 - gap, 0) ** 3 - 4 * np.maximum(1 - gap, 0) ** 3) / 6


def hump(x: Array, centre: float, reach: float) -> Array:
    """1 at the centre, falling smoothly to 0 at `reach` to each side."""
    return np.maximum(1 - ((x - centre) / reach) ** 2, 0) ** 3
