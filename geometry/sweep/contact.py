"""Where each whorl meets the one before.

The animal builds no wall where the earlier whorl already is. Both whorls are cut by half-planes
through the axis, and the newer section keeps its longest stretch outside the older one.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Array, Indices, norm, smoothstep
from .smooth import Sweep
from .whorl_sections import EVEN_ARCS, SAMPLES, polygons_of, stretch_outside

STATIONS_PER_TURN = 6  # the half-planes in which whorls are compared
ROOT_DEPTH = 0.5  # how far a wall is sunk into the earlier one, as a fraction of its thickness


@dataclass(frozen=True, eq=False)
class Limits:
    """Two arcs that vary with the turn, or with the angle."""

    where: Array  # (stations, 2)
    arcs: Array  # (stations, 2)

    def __call__(self, at: Array) -> tuple[Array, Array]:
        low, high = (
            np.interp(at, np.maximum.accumulate(where), arcs)
            for where, arcs in zip(self.where.T, self.arcs.T, strict=True)
        )
        return low, high


@dataclass(frozen=True, eq=False)
class Contact:
    """The arcs that are built, by turn, and those that the next whorl covers, by angle."""

    sweep: Sweep
    outer: Limits
    inner: Limits
    covered: Limits
    root: float = 0.0  # the arc by which each end of the wall is sunk into the whorl before

    def coverage(self, turn: Array, arc: Array) -> tuple[Array, Array]:
        """How far the next whorl hides points of the outside.

        Returns how fully a point lies in that whorl's path, from 0 to 1, and the turns by which
        that whorl's lip has passed it (negative while it is still to come).
        """
        angle = self.sweep.lead.angle(turn, arc)
        low, high = self.covered(angle)
        in_path = smoothstep(arc - low, 0.004, 0.025) * smoothstep(high - arc, -0.02, 0.0)
        return in_path * (high > low), self.sweep.until - 1 - angle


@lru_cache(maxsize=8)
def contact_of(sweep: Sweep) -> Contact:
    arc = sweep.lip.seam + EVEN_ARCS
    whole = np.array([[arc[0], arc[-1]]])
    if not sweep.placement.may_touch:
        uncut = Limits(np.zeros((1, 2)), whole)
        return Contact(sweep, uncut, uncut, covered=Limits(uncut.where, np.zeros((1, 2))))

    # In each half-plane, take the section of the whorl one turn older.
    angles = _stations(sweep)
    before = sweep.sections(angles - 1, arc)[0]
    earlier = polygons_of(sweep.placement, angles - 1, before)
    root = ROOT_DEPTH * sweep.thickness / np.exp(sweep.placement.rate) / sweep.curve.length
    samples, stations = np.arange(SAMPLES + 1), np.arange(len(angles))[:, None]

    def built(inner: bool, within: Iterable[Indices | None]) -> tuple[Limits, Array, Indices]:
        """The stretch outside that section, the points at its two ends, and their samples."""
        rings, turns = sweep.sections(angles, arc, inner=inner)
        each = zip(earlier, rings, within, strict=True)
        cuts = np.array([stretch_outside(a, b, sweep.curve.closed, c) for a, b, c in each])
        cuts[0] = 0, SAMPLES  # nothing came before the first whorl
        nearest = np.rint(cuts).astype(int)
        arcs = np.clip(np.interp(cuts, samples, arc) + np.array([-root, root]), *whole[0])
        return Limits(turns[stations, nearest], arcs), rings[stations, nearest], nearest

    outer, ends, outer_samples = built(False, [None] * len(angles))
    inner = built(True, outer_samples)[0] if sweep.thickness else outer

    # The older whorl is covered between the two places on which those ends land.
    landing = arc[norm(before[:, None] - ends[:, :, None]).argmin(axis=-1)]
    # A columella that follows the axis meets the earlier one anywhere along it.
    landing[:, 1] = np.where(landing[:, 1] < landing[:, 0], arc[-1], landing[:, 1])
    landing[(outer.arcs == whole).all(axis=1)] = arc[-1]  # a free whorl covers nothing
    return Contact(sweep, outer, inner, Limits(np.stack([angles - 1] * 2, axis=-1), landing), root)


def _stations(sweep: Sweep) -> Array:
    """The angles to compare: evenly spaced, and closer at the apex and where the lip tapers."""
    start, zero = sweep.first + 1, np.zeros(1)
    even = np.arange(max(sweep.lead.turns.max(), 0.0) + 0.1, start, -1 / STATIONS_PER_TURN)
    young = start + np.linspace(0, 1, 13) ** 2 * max(sweep.apex.turns, 0.01)
    taper = sweep.until - sweep.lining.taper_turns * np.linspace(0, 1, 4)
    taper += sweep.lead.angle(zero, zero)
    return np.unique(np.concatenate([young, even, taper[taper > start]]))
