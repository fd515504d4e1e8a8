"""Choosing where to sample: declared knots first, then bisection to a chord tolerance."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array, norm, unit

DEEPEST = 9  # halvings of a gap between knots


def merged(knots: Array, even: Array) -> Array:
    """The knots within the range of the even samples, and those of them that no knot is near."""
    low, high = even[0], even[-1]
    least = 1e-7 * (high - low)
    knots = np.unique(np.append(knots[(knots > low + least) & (knots < high - least)], (low, high)))
    knots = knots[np.append(True, np.diff(knots) > least)]
    after = np.clip(np.searchsorted(knots, even), 1, len(knots) - 1)
    clear = np.minimum(even - knots[after - 1], knots[after] - even) > 0.4 * np.gradient(even)
    return np.union1d(knots, even[clear])


def refined(samples: Array, lines: Callable[[Array], Array], tolerance: float) -> Array:
    """Halve the gaps between rising samples until every chord is within the tolerance.

    lines: maps (n,) samples to (n, probes, 3) points, on a few lines that stand for all.
    """
    found = [samples]
    points = lines(samples)
    low, high, start, end = samples[:-1], samples[1:], points[:-1], points[1:]
    for _ in range(DEEPEST):
        middle = (low + high) / 2
        between = lines(middle)
        chord, offset = unit(end - start), between - start
        error = norm(offset - np.einsum("ijk,ijk->ij", offset, chord)[..., None] * chord)
        split = error.max(axis=1) > tolerance
        if not split.any():
            break
        found.append(middle[split])
        low, high = np.append(low[split], middle[split]), np.append(middle[split], high[split])
        start = np.concatenate([start[split], between[split]])
        end = np.concatenate([between[split], end[split]])
    return np.sort(np.concatenate(found))
