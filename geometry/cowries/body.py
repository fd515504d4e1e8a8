"""The plain cowry: an egg on a flat base, with a nearly straight slit and blunt ends."""

from dataclasses import dataclass
from math import pi

import numpy as np

from ..arrays import Array, quarter_circle, smoothstep
from .net import ARCH, SPANS, across_the_wall, near

OVERSHOOT = 1.04  # a B-spline passes inside its control points, so they stand further out
SLIT_OFFSET = 0.2  # towards the outer lip, in half widths
# In heights: the lips' thickness, the margins' level, and the centre and radius of the dome.
LIP, FLANK, DOME_CENTRE, DOME_RISE = 0.15, 0.19, 0.33, 0.72
AXIS = 0.4  # the level of the origin above the base, in heights
NECK = 0.12  # how gradually the egg runs out into its ends
BEND, BEND_BETWEEN = 0.035, (0.3, -0.05)  # of the hind end, round the hidden spire
WIDENING, WIDEST_AT, WIDENING_REACH = 0.3, 0.76, 0.12  # of each lip in slits, and where along it
TIP, BEAK = 0.06, 0.09  # the stretches of `along` in which an end rounds off, and is drawn out
CANAL_RADIUS, CANAL_WALL = 0.55, 0.058  # in slits, and in lengths
NOTCH, NOTCH_PER_BEAK, NOTCH_BETWEEN = 0.006, 0.25, (0.3, -0.02)
ROOF_LEVELS, ROOF_SHARE, ROOF_NARROWING = (0.04, 0.12), 0.35, 2.2  # the part that is notched


@dataclass(frozen=True, kw_only=True)
class Body:
    """The proportions that every feature may read. They are the keys of `Cowry`."""

    width: float
    height: float
    taper: float
    beaks: float
    belly: float
    margin: float
    slit: float
    thickness: float

    @property
    def half_width(self) -> float:
        """Without the margins."""
        return self.width / 2 - self.margin

    def dome(self, centre: float, rise: float) -> tuple[Array, Array]:
        """(6, 2) control points of the widest section's back, and those of its lining.

        centre, rise: the level of its ellipse's centre, and its upright radius, in heights.
        """
        radii = (OVERSHOOT * self.half_width, rise * self.height)
        outside = ARCH * radii + (0, centre * self.height)
        return outside, (outside - OVERSHOOT * self.thickness * ARCH)[::-1]

    def section(self) -> Array:
        """(2 SPANS, 2) control points of the widest section. The table is a drawing of it."""
        a, h, t, belly = self.half_width, self.height, self.thickness, self.belly
        right, left = SLIT_OFFSET * a + self.slit / 2, SLIT_OFFSET * a - self.slit / 2
        lip, flank, waist = LIP * h, FLANK * h + 0.6 * belly, DOME_CENTRE * h
        side = OVERSHOOT * self.width / 2 + self.margin / 2
        dome, lining = self.dome(DOME_CENTRE, DOME_RISE)
        return np.array([
            (right + 0.01, 1.15 * lip), (right - 0.007, 0.42 * lip),  # the outer lip
            (right + 0.12 * a, -0.004), (0.76 * a, 0.15 * belly),  # the base beside it
            (side, flank), *dome, (-side, flank),
            (-0.68 * a, 0.35 * belly), (left - 0.2 * a, -0.004),  # the base
            (left + 0.004, 0.45 * lip), (left + 0.004, 1.7 * lip),  # the inner lip
            (left - 0.25 * a, 0.5 * h),  # the edge of the columella, where the lining begins
            (left - 0.2 * a, 1.8 * lip), (left - 0.25 * a, 1.1 * lip),  # behind the inner lip
            (left - 0.4 * a, lip), (-0.55 * a, lip),  # the floor
            (-0.93 * a + t, waist), *lining, (0.95 * a - t, waist),
            (0.7 * a, lip), (right + 0.26 * a, 0.95 * lip), (right + 0.15 * a, 1.2 * lip),
        ])  # fmt: skip

    def blunt_net(self, section: Array, along: Array, *, bent: bool) -> Array:
        """(along, 2 SPANS, 3) control points, which blend that section into a canal's.

        bent: give the slit its slight bend and widening.
        """
        fullness = self._fullness(along) / self._fullness(np.linspace(0, 1, 101)).max()
        body = fullness[:, None, None]
        net = body * section + (1 - body) * (self._canal() + np.array([0, self.belly]))
        if bent:
            net[..., 0] -= BEND * smoothstep(along, *BEND_BETWEEN)[:, None]
            widening = WIDENING * self.slit * np.exp(-(((along - WIDEST_AT) / WIDENING_REACH) ** 2))
            net[..., 0] += np.outer(widening, near(0.5, 1.5, 4) - near(SPANS - 1, 1.5, 4))
        # At each end the outside and the lining close in on each other, and the beak is drawn out.
        tip = np.minimum(along, 1 - along)[:, None]
        middle = (net + across_the_wall(net)) / 2
        net = middle + quarter_circle(tip / TIP)[..., None] * (net - middle)
        beak = np.exp(-along / BEAK) - np.exp((along - 1) / BEAK)
        z = ((0.5 - self.beaks) * np.cos(pi * along) + self.beaks * beak)[:, None]
        # The roof of each canal is shorter than its sides, which notches the ends.
        sideways, up = self._canal().T
        overhead = np.exp(-((ROOF_NARROWING * sideways / self.slit) ** 2))
        roof = smoothstep(up, *ROOF_LEVELS) * (ROOF_SHARE + overhead)
        notch = (NOTCH + NOTCH_PER_BEAK * self.beaks) * roof * smoothstep(tip, *NOTCH_BETWEEN)
        return np.dstack([net, z - np.sign(z) * notch])

    def _fullness(self, along: Array) -> Array:
        """How far a section has opened out from a canal's: an egg, drawn out at both ends."""
        return (np.hypot(np.sin(pi * along), NECK) - NECK) * (1 + self.taper * np.cos(pi * along))

    def _canal(self) -> Array:
        """A drawing of an end's section, point for point with the widest: a thick arch."""
        w = CANAL_RADIUS * self.slit
        a = w + CANAL_WALL
        outside = [
            (w, 0.05), (w, 0.04), (w + 0.01, 0.03), (a - 0.012, 0.03), (a + 0.004, 0.065),
            *(ARCH * (a, 0.075) + (0, 0.09)), (-a - 0.004, 0.065), (-a + 0.012, 0.03),
            (-w - 0.012, 0.03), (-w - 0.004, 0.036), (-w, 0.044), (-w, 0.05),
        ]  # fmt: skip
        inside = [
            (-w, 0.054), (-w, 0.058), (-w, 0.062), (-w, 0.068), (-w, 0.078),
            *(ARCH[::-1] * (w, 0.04) + (0, 0.085)), (w, 0.078), (w, 0.066), (w, 0.06), (w, 0.055),
        ]  # fmt: skip
        return np.array(outside + inside)
