"""The drawn outline of an inner lip: rungs from its free edge to the opening, seen from the front.

A place is (x, depth), where x runs from the axis towards the outer lip.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from ...base.checks import check_form
from ...base.errors import FormError
from ..arrays import Array, lengths_along, norm, smoothstep
from ..curves.splines import segment_points, spline_segments
from ..filtering import bilinear
from .kind import bell

Rungs = tuple[tuple[float, ...], ...]
Line = Literal["edge", "contact", "opening"]  # the second is where it last lies on the shell

MOST_RUNGS = 40
STEPS = 12  # points of the outline from one rung to the next
OVERHANG = 0.35  # the fraction of its width that is clear of the shell, behind a free edge
FIELD = 56  # samples each way in a table of distances
MARGIN = 0.3  # how far that table reaches round the outline, in its lengths


def checked_rungs(given: Rungs) -> Rungs:
    rungs = check_form.points("outline", given, (4,))
    if not 3 <= len(rungs) <= MOST_RUNGS:
        raise FormError(f"outline needs 3 to {MOST_RUNGS} rows, got {len(rungs)}")
    table = np.array(rungs)
    if not norm(np.diff(table, axis=0)).all():
        raise FormError("outline has the same row twice")
    for index in np.flatnonzero(norm(table[:, :2] - table[:, 2:]) == 0):
        raise FormError(f"outline[{index}] has no width: its two points are the same")
    places = ShieldOutline(rungs).places(np.linspace(0, 1, STEPS * len(rungs)), np.array([0.0, 1]))
    ring = shapely.LinearRing(np.vstack([places[:, 1], places[::-1, 0]]))
    if not ring.is_simple or ring.is_ccw:
        raise FormError(
            "outline crosses itself or runs the wrong way; list its rows from the top down, "
            "each with the free edge first"
        )
    return rungs


@dataclass(frozen=True)
class ShieldOutline:
    rungs: Rungs
    lifted: tuple[float, float] | None = None  # the stretch on which its edge stands free

    def free(self, down: Array) -> Array:
        """How fully the edge stands free."""
        if self.lifted is None:
            return np.zeros_like(down)
        return bell((2 * down - sum(self.lifted)) / np.ptp(self.lifted))

    def places(self, down: Array, across: Array) -> Array:
        """(rows, columns, 2). down: from 0 at its top. across: from 0 at the opening to 1."""
        edge, opening = np.split(self._at(down), 2, axis=-1)
        return opening[:, None] + across[:, None] * (edge - opening)[:, None]

    def width(self, down: Array) -> Array:
        line, along = self._line
        return np.interp(down, along, norm(line[:, :2] - line[:, 2:]))

    def within(self, line: Line, x: Array, depth: Array) -> Array:
        """How far places lie on the aperture's side of a line, and between its two ends."""
        if line not in self._fields:
            self._fields[line] = self._field(line)
        low, high = self._box
        step = (high - low) / (FIELD - 1)
        return bilinear(self._fields[line], (depth - low[1]) / step[1], (x - low[0]) / step[0])

    def _at(self, down: Array) -> Array:
        line, along = self._line
        return np.stack([np.interp(down, along, values) for values in line.T], axis=-1)

    @cached_property
    def _line(self) -> tuple[Array, Array]:
        """Many rungs (n, 4) along smooth lines, and how far down each is."""
        segments = spline_segments(np.array(self.rungs), (), closed=False)
        line = segment_points(segments, 4 * STEPS)
        along = lengths_along(line)
        return line, along / along[-1]

    @cached_property
    def _box(self) -> tuple[Array, Array]:
        points = np.array(self.rungs).reshape(-1, 2)
        margin = MARGIN * np.ptp(points, axis=0).max()
        return points.min(axis=0) - margin, points.max(axis=0) + margin

    @cached_property
    def _fields(self) -> dict[Line, Array]:
        return {}

    def _field(self, line: Line) -> Array:
        down, (low, high) = np.linspace(0, 1, 40), self._box
        edge, opening = np.split(self._at(down), 2, axis=-1)
        if line == "contact":
            edge = edge + OVERHANG * smoothstep(self.free(down), 0, 0.5)[:, None] * (opening - edge)
        side = opening if line == "opening" else np.vstack([opening[:1], edge, opening[-1:]])
        ring = shapely.LinearRing(np.vstack([side, opening[[-1, 0]] + (2 * (high - low)[0], 0)]))
        x, y = np.meshgrid(*np.linspace(low, high, FIELD).T)
        distances = shapely.distance(shapely.points(x, y), ring)
        return np.where(shapely.contains_xy(shapely.Polygon(ring), x, y), distances, -distances)
