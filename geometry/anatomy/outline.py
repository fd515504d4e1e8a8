"""The drawn part of a generating curve, for features that supply the rest of it."""

import numpy as np

from ...base.errors import FormError
from ..arrays import Array, norm
from ..curves.apertures import Profile
from ..curves.spiral import Spiral
from ..curves.splines import segment_points, spline_segments
from ..sweep.smooth import Sweep, anchor_of

TRACED = 14  # points of a profile that stands in for another kind of curve
STEPS = 64


def traced(sweep: Sweep) -> Profile:
    """The last whorl's section from its suture to its base, whatever curve and frame made it."""
    arc = sweep.lip.arc_of_edge(np.linspace(0, 1, 400))
    radius, height = sweep.sections(np.zeros(1), arc)[0][0].T
    start = int(height.argmax()) if not sweep.lip.touching else 0
    chosen = np.linspace(start, height.argmin(), TRACED).astype(int)
    if height.argmin() - start < TRACED:
        raise FormError("aperture has no outer side that runs down to a base")
    return Profile(
        points=tuple(zip(radius[chosen].tolist(), (-height[chosen]).tolist(), strict=True))
    )


def outer_side(profile: Profile, least: float) -> Array:
    """(n, 3) radius, depth and lead of its points, down to its base or until it is that narrow."""
    points = np.column_stack([[point[:2] for point in profile.points], profile.leads()])
    points = points[: max(int(points[:, 1].argmax()), 1) + 1]
    widest = int(points[:, 0].argmax())
    narrow = np.flatnonzero(points[widest + 1 :, 0] < least)
    if not len(narrow):
        return points
    last = widest + int(narrow[0])
    line = segment_points(spline_segments(points * (1, 1, 0), profile.corners, closed=False), STEPS)
    span = line[last * STEPS : (last + 1) * STEPS + 1]
    step = int((span[:, 0] < least).argmax())
    end = (*span[step, :2], np.interp(step / STEPS, (0, 1), points[last : last + 2, 2]))
    # A point close beside the new end would kink the line.
    crowded = last > 1 and norm(span[step] - span[0]) < 0.3 * norm(span[-1] - span[0])
    return np.vstack([points[: last + 1 - crowded], end])


class Growth:
    """Converts between where a point of the lip lies in space and where it is on the profile.

    Both are (n, 3): radius, depth, and the degrees by which the lip leads there.
    """

    def __init__(self, profile: Profile, spiral: Spiral) -> None:
        self._spiral, self._first = spiral, np.array(profile.points[0][:2])
        self._anchor = np.array(anchor_of(spiral, profile))

    def in_space(self, points: Array) -> Array:
        centre, size = self._at(points[:, 2])
        return np.column_stack([centre + size * (points[:, :2] - self._first), points[:, 2]])

    def on_profile(self, points: Array) -> Array:
        centre, size = self._at(points[:, 2])
        return np.column_stack([self._first + (points[:, :2] - centre) / size, points[:, 2]])

    def _at(self, degrees: Array) -> tuple[Array, Array]:
        spiral, angle = self._spiral, degrees / 360
        path = np.column_stack([spiral.radial(angle)[0], spiral.axial(angle)[0]])
        return self._anchor * path, spiral.size(angle)[:, None]


def profile_of(points: Array, drawn: Profile, kept: int, lip_end: int) -> Profile:
    """A profile through points (n, 3), of which the first `kept` are those that were drawn."""
    corners = tuple(corner for corner in drawn.corners if corner < kept)
    return Profile(points=tuple(map(tuple, points.tolist())), corners=corners, lip_end=lip_end)
