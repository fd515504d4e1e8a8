"""Where each turn and edge of a form lies in space, found once on a coarse grid."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..geometry import Form
from ..geometry.arrays import Array, blurred, longest_side, norm
from ..geometry.forms.protocol import Chart

COLUMNS = 48
LONGEST_STRIDE = 0.9  # lengths of the shell


@dataclass(frozen=True, eq=False)
class Places:
    """The adult's outside, whatever the mesh or the age.

    Marks and scars are measured in strides. A stride is the length of the lip, unless that is
    longer than the shell, as it is on a valve.
    """

    chart: Chart
    turns: Array  # (rows,) rising
    edges: Array  # (columns,) rising
    points: Array  # (sides, rows, columns, 3) in mm
    halves: bool  # two valves have half of the edge each

    @cached_property
    def length(self) -> float:
        return longest_side(self.points[0])

    @cached_property
    def breadth(self) -> float:
        """The strides from one end of the adult's lip to the other."""
        steps = norm(np.diff(self.points[0, -1], axis=0))
        steps = np.delete(steps, len(steps) // 2) if self.halves else steps
        return max(float(steps.sum()) / (LONGEST_STRIDE * self.length), 1.0)

    @cached_property
    def pace(self) -> float:
        """The strides by which the adult's lip advances in a turn."""
        return float(self.chart.travel(np.zeros(1))[0]) * self.breadth

    def growth_at(self, side: int, edge: Array) -> Array:
        """(n, 3) how far places (n,) of the adult's lip move in a turn, in mm."""
        before, last = self.points[min(side, len(self.points) - 1), -2:]
        speed = blurred((last - before) / (self.turns[-1] - self.turns[-2]), 1.0, closed=False)
        return np.column_stack([np.interp(edge, self.edges, axis) for axis in speed.T])


@lru_cache(maxsize=4)
def places_of(form: Form) -> Places:
    chart = form.chart()
    turns, edges = chart.grid()[0], np.linspace(0, 1, COLUMNS)
    points = np.array(form.points(*np.broadcast_arrays(turns, edges)))
    if halves := len(points) > chart.sides:
        points = np.where(edges[:, None] < 0.5, points[:1], points[1:])
    return Places(chart, turns[:, 0], edges, points, halves)
