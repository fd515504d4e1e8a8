"""The thickened margin: a roll of callus along each side of the base, with a step above it."""

import numpy as np

from ..arrays import Array, smoothstep
from .net import INNER_MARGIN, OUTER_MARGIN, spans_from

RISE, STEP = (-1.6, 0.0), (0.65, 0.15)  # in spans above a margin: where it swells, and ends
AT_MIDDLE = 0.6  # the part of its height that is left where the shell is fullest
TIP = (0.01, 0.1)  # the stretch of `along` in which it sets in at each end


def rim_heights(heights: tuple[float, float], along: Array, around: Array) -> Array:
    """(along, around), from its heights on the outer margin and on the inner."""
    above = spans_from(OUTER_MARGIN, around), -spans_from(INNER_MARGIN, around)
    rolls = [smoothstep(spans, *RISE) * smoothstep(spans, *STEP) for spans in above]
    tip = np.minimum(along, 1 - along)
    strength = smoothstep(tip, *TIP) * (1 - (1 - AT_MIDDLE) * smoothstep(tip, 0.15, 0.45))
    return np.outer(strength, np.array(heights) @ rolls)
