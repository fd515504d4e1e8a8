"""Turning a walled coil so that all of its generating curve moves forward through its own plane.

The part of an aperture that lies beyond the axis moves backward, and a wall swept by it would be
inside out. With a tilted aperture or fast growth the dividing line is not quite the axis, so the
test is the velocity through the curve's plane. The side that moves faster is kept.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Mask, norm
from ..curves.sampled import SampledCurve
from .lip import lip_of
from .motion import Motion
from .placement import Placement

SLIGHT = 0.01  # of the fastest point's velocity; a point slower than this counts as standing still
HALF_TURN = np.diag([-1.0, 1.0, -1.0])


def facing_forward(placement: Placement) -> Placement:
    """The same placement, unless some of the wall would show from behind."""
    advance = Motion(placement, placement.on_spiral).velocity[:, 2]
    if not placement.thickness or advance.min() >= -SLIGHT * advance.max():
        return placement
    if advance.min() < -1.02 * advance.max():
        placement, advance = replace(placement, curve=placement.curve.reversed()), -advance[::-1]
    moving = advance > SLIGHT * advance.max()
    outward = placement.on_spiral(np.zeros(1), placement.curve.points)[:, 0]
    if not placement.is_frenet and (outward * advance)[moving].sum() < 0:
        # Seen from half a turn further on, the curve lies on the near side of the axis.
        rotation = HALF_TURN @ placement.rotation
        placement = replace(placement, radius=-placement.radius, rotation=rotation)
    if moving.all() or _is_hidden(placement, ~moving):
        return placement
    # A tilt that stays within the pillar changes nothing, so the curve still stops at the axis.
    upright = replace(placement, slack=placement.thickness / 4)
    if upright.stops_at_axis and _is_hidden(upright, ~moving):
        return upright
    return replace(placement, curve=_cut_back(placement.curve, moving))


def _is_hidden(placement: Placement, backward: Mask) -> bool:
    """Whether those entries of the curve become the pillar, or lie inside the whorl before."""
    lip = lip_of(placement)
    if placement.stops_at_axis or not lip.touching:
        return lip.touching or lip.has_columella
    arc = (placement.curve.arc[backward] - lip.seam) % 1 + lip.seam
    return not ((arc >= lip.start) & (arc <= lip.end)).any()


def _cut_back(curve: SampledCurve, kept: Mask) -> SampledCurve:
    """The curve with straight lines across its other entries. An open one also loses its ends."""
    arcs, period = curve.arc[kept], 1.0 if curve.closed else None
    start, stop = (0.0, 1.0) if curve.closed else arcs[[0, -1]]
    along = start + curve.arc * (stop - start)
    points = np.stack([np.interp(along, arcs, x, period=period) for x in curve.points[kept].T], -1)
    corners = curve.arc[kept & ~(np.roll(kept, 1) & np.roll(kept, -1))]
    cusps = (np.append(curve.cusps, corners) - start) / (stop - start)
    length = float(norm(np.diff(points, axis=0)).sum())
    return replace(curve, points=points, length=length, cusps=cusps[(cusps > 0) & (cusps < 1)])
