"""Where a wing meets the spire: the fillet that joins the two, and the glaze beside it."""

from dataclasses import dataclass
from functools import cached_property
from math import tau

import numpy as np

from ..arrays import Array, Mask, blurred, quarter_circle, smoothstep
from ..sweep.smooth import Sweep

WHORLS, LEVELS = 6, 160  # of the spire that a wing may climb, and the samples of its outline
STANDING = 0.45  # how far the fillet reaches out along the web, as a fraction of its spread
LOWEST = 0.6  # the edge down to which the glaze may reach
FOOT = 0.7  # the same for its callus
TUCKED = 0.012  # turns by which the glaze runs on under the web
BACK = 0.45  # the spread behind the web, as a fraction of that in front


@dataclass(frozen=True)
class Root:
    sweep: Sweep

    def shifts(self, points: Array, angle: Array, spread: float, inner: bool) -> Array:
        """(n, 3) that carry points (n, 3) of the web round the axis, the more the nearer the spire.

        Both are in the curve's own axes. angle: (n,) at which each is placed.
        spread: how far the fillet reaches round the spire, in front of the web.
        """
        placement = self.sweep.placement
        radius, height = self._placed(angle, points)
        clear = (radius - np.interp(height, *self._spire, right=0)) / (STANDING * spread + 1e-9)
        # Past the spire's surface it levels off, so that none of it comes out on the far side.
        near = np.tanh(np.square(np.maximum(1 - clear, 0)) / 1.5) * 1.5
        turned = near * spread * (1 if inner else -BACK) / np.maximum(radius, spread)
        shifts = np.outer(radius * (np.cos(turned) - 1), placement.lip_axes[:, 0])
        shifts[:, 2] += self.sweep.curve.facing * radius * np.sin(turned)
        return shifts

    def top(self, lip: Array) -> float:
        """The greatest height at which points (n, 3) of the wing's edge lie against the spire."""
        radius, height = self._placed(self.angle, lip)
        against = radius < 1.1 * np.interp(height, *self._spire, right=0)
        return float(height[against].max(initial=self.suture))

    def may_be_glazed(self, turn: Array, edge: Array) -> Mask:
        """A quick test, which spares most of the shell."""
        return (turn < -0.4) & (turn > -WHORLS - 1) & (edge < LOWEST)

    def glazed(self, turn: Array, edge: Array, width: float, top: float) -> Array:
        """1 on the earlier whorls in front of the wing, for a width that dwindles up to `top`."""
        sweep, arc = self.sweep, self.sweep.lip.arc_of_edge(edge)
        angle = sweep.lead.angle(turn, arc)
        height = self._placed(angle, sweep.curve.at(arc))[1]
        ahead = (angle - self.angle + TUCKED) % 1 - TUCKED
        spread = self.spread(height, width, top)
        cover = smoothstep(ahead / (spread + 1e-9), 1, 0.75) * smoothstep(spread, 0, TUCKED)
        return cover * (angle < -0.5) * smoothstep(edge, LOWEST, 0.7 * LOWEST)

    def spread(self, height: Array, width: float, top: float) -> Array:
        """The turns round from the wing that a glaze covers, which looks so wide at the suture."""
        radius = np.interp(self.suture, *self._spire)
        widest = np.arccos(max(1 - width / radius, -0.7)) / tau
        below = (top - height) / (top - self.suture + 0.2 * width)
        return widest * (0.45 * quarter_circle(3 * below) + 0.55 * smoothstep(below, 0, 1.1))

    def whorls_up_to(self, height: float) -> int:
        """How many of the earlier whorls reach below a height, and one more."""
        tops = self.sweep.curve.at(np.full(WHORLS, self.sweep.lip.start))
        return 1 + int((self._placed(self.angle - 1 - np.arange(WHORLS), tops)[1] < height).sum())

    @cached_property
    def foot(self) -> float:
        """The height at which the whorl before has narrowed into the pillar."""
        point = self.sweep.curve.at(self.sweep.lip.arc_of_edge(np.array([FOOT])))
        return min(float(self._placed(self.angle - 0.85, point)[1][0]), self.suture - 1e-6)

    def _placed(self, angle: Array, points: Array) -> tuple[Array, Array]:
        """The radius and the height."""
        local = self.sweep.placement.local(angle, points)
        return np.hypot(local[..., 0], local[..., 2]), local[..., 1]

    @cached_property
    def angle(self) -> Array:
        """(1,) at which the adult's lip meets the whorl before."""
        return self.sweep.lead.angle(np.zeros(1), np.array([self.sweep.lip.start]))

    @cached_property
    def suture(self) -> float:
        """Its height there."""
        point = self.sweep.curve.at(np.array([self.sweep.lip.start]))
        return float(self._placed(self.angle, point)[1][0])

    @cached_property
    def _spire(self) -> tuple[Array, Array]:
        """Rising heights, and the radius of the earlier whorls at each."""
        sweep = self.sweep
        points = sweep.curve.at(sweep.lip.arc_of_edge(np.linspace(0, 1, 4 * LEVELS)))
        radius, height = np.hstack(
            [self._placed(self.angle - k - 1, points) for k in range(WHORLS)]
        )
        heights, radii = np.linspace(height.min(), height.max(), LEVELS), np.zeros(LEVELS)
        np.maximum.at(radii, np.searchsorted(heights[:-1], height), radius)
        return heights, blurred(radii, 2, closed=False)
