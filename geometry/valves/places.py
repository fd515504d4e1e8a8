"""Where each valve lies, at any age and gape: from its coil's axes to the shell's."""

from dataclasses import dataclass
from functools import cached_property
from math import radians, tau

import numpy as np

from ..arrays import Array, Mask, longest_side, rotation
from ..forms.coil import Coil
from .feature import LEFT, Pair

UMBO_TURNS = 0.15  # what is older than this may pass through the other valve


@dataclass(frozen=True, kw_only=True, eq=False)
class ValvePlaces:
    pair: Pair
    valves: tuple[Coil, Coil]  # the pair's coils, with their features
    lifts: tuple[float, ...]  # of each spiral's pole over the rim
    gape: float  # degrees
    has_anatomy: bool

    @cached_property
    def shrinkage(self) -> float:
        """The factor that gives the warped valves their `length` again."""
        if not self.pair.warp.curl and not self.pair.warp.plumpness:
            return 1.0
        before, after = [], []
        for side, coil in enumerate(self.pair.coils):
            turns = coil.chart().grid()[0]
            shutting, lift = self.shutting(side, 0.0)
            points = coil.sweep().points(turns, np.linspace(0, 1, 200)) @ shutting.T + lift
            before.append(longest_side(points))
            after.append(longest_side(self.pair.warp.points(points)))
        return max(before) / max(after)

    def earliest(self, until: float) -> float:
        """The turn, or the first at which a valve is more than its rim."""
        return max(until, 0.85 * self.pair.coils[LEFT].spiral.first_turn)

    def turn_ratio(self, side: int) -> float:
        """The turns that a valve makes while the left one makes one."""
        return self.valves[side].spiral.first_turn / self.pair.coils[LEFT].spiral.first_turn

    def age(self, side: int, until: float) -> float:
        """A valve's own turn at its lip."""
        return max(until * self.turn_ratio(side), self.valves[side].spiral.first_turn)

    def shutting(self, side: int, age: float) -> tuple[Array, Array]:
        """The matrix and shift that lay a valve's rim in y = 0, at the size of the adult's."""
        spiral = self.valves[side].spiral
        matrix = rotation(0, 1, tau * age) / spiral.size(np.array(age))
        return matrix, np.array([0, self.lifts[side], 0])

    def shut_points(self, side: int, turn: Array, edge: Array, age: float) -> Array:
        matrix, lift = self.shutting(side, age)
        points = self.valves[side].unscaled_points(turn, edge) @ matrix.T + lift
        return self.pair.warp.points(points)

    def estimated_place(self, side: int, until: float) -> tuple[Array, Array]:
        """The matrix and shift from a shut valve to its place in mm, found without a mesh."""
        scale = min(valve.estimated_scale for valve in self.valves) * self.shrinkage
        size = scale * float(self.pair.coils[LEFT].spiral.size(np.array(until)))
        age = self.age(side, until)
        turns, edges = self.valves[side].chart().grid()
        turns, edges = np.broadcast_arrays(turns[turns[:, 0] <= age], edges[::3])
        points = self.shut_points(side, turns, edges, age)
        matrix, shift = self.opened(side, size * self.umbo(points, turns, age, True))
        return size * matrix, shift

    def umbo(self, points: Array, turn: Array, age: float, outside: Mask | bool) -> Array:
        """Those points of a shut valve that may meet the other's as they open."""
        old = turn < age - UMBO_TURNS
        if self.has_anatomy:  # a curl lifts some of the rim over the hinge
            old = (points[..., 0] < 0) & (points[..., 1] >= 0) | old
        return points[old & outside]

    def opened(self, side: int, umbo: Array) -> tuple[Array, Array]:
        """The matrix and shift from there to its place, given points (n, 3) of the shut umbo."""
        gape, mirror = rotation(0, 1, radians(self.gape / 2)), np.diag([1.0, 1 - 2 * side, 1])
        # Beaks that would pass through each other push the valves apart.
        return mirror @ gape, mirror[1] * -(umbo @ gape[1]).min(initial=0)
