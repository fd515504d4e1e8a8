"""The places on a coil's aperture from which its anatomy is measured."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import tau

import numpy as np
import shapely

from ...base.errors import FormError
from ..arrays import Array, blurred, norm, quarter_circle, smoothstep, unit
from ..sweep.placement import in_space
from ..sweep.smooth import Sweep
from ..sweep.wall import SOLID
from ..sweep.whorl_sections import polygons_of

ENTRIES = 769
# The turns by which the lip lags where it rounds into a canal, at the top of the notch, and at the
# tip of the pillar.
FOOT, NOTCH, TIP = -42 / 360, -100 / 360, -172 / 360
FURTHEST = -235 / 360  # the angle beyond which a callus does not pass round the pillar


@dataclass(frozen=True, eq=False)
class Landmarks:
    """Tables along the generating curve, and arcs on it. Lengths are those at an adult's lip.

    reach, shield: the width of the inner lip, and its further width on the whorl before.
    ledge: how far it spreads over an umbilicus, from the pillar's top (0) to its foot (1).
    pillar: how much broader than its wall the face of a pillar is, where there is no scroll.
    bend: how far a canal's end is bent away from the outer lip, and over what length.
    """

    sweep: Sweep
    reach: float | None = None
    shield: float = 0.0
    ledge: Callable[[Array], Array] = np.zeros_like
    pillar: float = 0.0
    bend: tuple[float, float] = (0.0, 1.0)

    @cached_property
    def arcs(self) -> Array:
        return self.sweep.lip.seam + np.linspace(0, 1, ENTRIES)

    def at(self, arc: Array, table: Array) -> Array:
        """The entries of a table, (ENTRIES,) or (ENTRIES, k), at any arcs."""
        if table.ndim == 1:
            return np.interp(arc, self.arcs, table)
        # The arcs are evenly spaced, so one index serves every column.
        place = np.clip((arc - self.arcs[0]) * (ENTRIES - 1), 0, ENTRIES - 1)
        index = np.minimum(place.astype(np.intp), ENTRIES - 2)
        steps = (table[1:] - table[:-1]).take(index, axis=0)
        return np.asarray(table.take(index, axis=0) + (place - index)[..., None] * steps)

    @cached_property
    def grain(self) -> float:
        """A hundredth of the outer lip's length: the measure of small things."""
        return (self.sweep.lip.end - self.sweep.lip.start) * self.sweep.curve.length / 100

    @cached_property
    def size(self) -> float:
        """Of the present lip, as a fraction of the adult's."""
        return float(self.sweep.size(np.array(self.sweep.until)))

    @staticmethod
    def check_size(key: str, value: float, most: float, least: float = 0.0) -> None:
        """Refuse a length that this shell has no room for."""
        if not least <= value <= max(most, 0):
            limit = f"from {least:.3g} to" if least else "at most"
            raise FormError(
                f"{key} must be {limit} {max(most, 0):.3g} on this shell, got {value:g}"
            )

    def blurred(self, table: Array, width: float) -> Array:
        """A table smoothed over some length of the curve."""
        sigma = max(width / self.sweep.curve.length * ENTRIES, 0.3)
        return blurred(table, sigma, closed=self.sweep.curve.closed)

    def section(self, angle: Array | float, arc: Array) -> tuple[Array, Array]:
        """The radius and the depth of the smooth outside."""
        angle = angle + np.zeros_like(arc)
        local = self.sweep.placement.local(angle, self.sweep.curve.at(arc))
        return np.hypot(local[..., 0], local[..., 2]), -local[..., 1]

    @cached_property
    def radii(self) -> Array:
        return self.section(0.0, self.arcs)[0]

    @cached_property
    def lining_radii(self) -> Array:
        return self.radii + self.sweep.curve.at(self.arcs, self.sweep.lining.offsets) @ self.outward

    def giving_way(self, outside: Array) -> Array:
        """How far the lining is drawn in with the outside: all it can, to keep the wall thick."""
        room = np.maximum(SOLID * self.lining_radii, 1e-9)
        in_proportion = outside * self.lining_radii / np.maximum(self.radii, 1e-9)
        return np.maximum(room * np.tanh(outside / room), in_proportion)

    @cached_property
    def leads(self) -> Array:
        """In turns."""
        return np.interp(self.arcs, self.sweep.lead.arcs, self.sweep.lead.turns)

    @cached_property
    def normals(self) -> Array:
        """Outward, in the curve's own plane, and smooth enough that no thick layer loops."""
        curve = self.sweep.curve
        return unit(self.blurred(curve.at(self.arcs, curve.normals()), 2 * self.grain))

    @property
    def outward(self) -> Array:
        """(3,) away from the axis, in the curve's own axes."""
        return self.sweep.placement.lip_axes[:, 0]

    @property
    def forward(self) -> Array:
        return np.array([0.0, 0.0, self.sweep.curve.facing])

    @property
    def sideways(self) -> Array:
        """(3,) in space, from the present lip across the axis."""
        return in_space(np.array(self.sweep.until), np.array([-1.0, 0, 0]))

    @cached_property
    def advance(self) -> Array:
        """How far the lip moves in a turn, square to itself. In a notch it mostly slides along."""
        step, zero = 1e-3, np.zeros_like(self.arcs)
        rim = self.sweep.points(zero, self.arcs)
        moved = (rim - self.sweep.points(zero - step, self.arcs)) / step
        square = norm(np.cross(moved, unit(np.gradient(rim, axis=0))))
        return np.maximum(self.blurred(square, 2 * self.grain), 0.1 * square.max())

    def behind_lip(self, turn: Array, arc: Array) -> Array:
        return (self.sweep.until - turn) * self.at(arc, self.advance)

    # The base of a shell with a notch or a canal is a scroll: its lip lags by half a turn.

    @cached_property
    def is_scroll(self) -> bool:
        return bool(self.leads[self.arcs >= self.sweep.lip.start].min() < TIP)

    def lagging(self, turns: float) -> float:
        """The first arc on the base at which the lip lags so far, or else the lip's end."""
        base = self.arcs > self.arcs[self.radii.argmax()]
        found = np.flatnonzero(base & (self.leads <= turns))
        return float(self.arcs[found[0]]) if self.is_scroll and len(found) else self.sweep.lip.end

    @cached_property
    def foot(self) -> float:
        return self.lagging(FOOT)

    @cached_property
    def notch(self) -> float:
        return max(self.lagging(NOTCH), self.foot + 1e-6)

    @cached_property
    def tip(self) -> float:
        return max(self.lagging(TIP), self.notch + 1e-6)

    def swerve(self, depth: Array) -> Array:
        """How far the bend of a canal moves the adult's base towards the outer lip."""
        skew, span = self.bend
        foot = np.array([self.foot])
        above = self.section(self.at(foot, self.leads), foot)[1] - depth
        return -skew * np.square(np.clip(1 - above / span, 0, 1))

    # The inner lip lies on the whorl before, between the two places where the wall stands on it.

    @cached_property
    def _standing(self) -> tuple[float, float, float, float]:
        """The arcs at which the wall begins and ends, and those that it stands on."""
        own, before = self.sweep.sections(np.array([0.0, -1.0]), self.arcs)[0]
        (earlier,) = polygons_of(self.sweep.placement, -np.ones(1), before[None])
        hidden, widest = np.flatnonzero(shapely.contains_xy(earlier, own)), self.radii.argmax()
        ends = [
            hidden[hidden < widest].max(initial=0),
            hidden[hidden > widest].min(initial=ENTRIES - 1),
        ]
        shown = np.flatnonzero(self.arcs >= self.sweep.lip.start)
        top, bottom = (self.arcs[shown[norm(before[shown] - own[end]).argmin()]] for end in ends)
        return float(self.arcs[ends[0]]), float(self.arcs[ends[1]]), float(top), float(bottom)

    @property
    def wall_ends(self) -> tuple[float, float]:
        return self._standing[:2]

    @cached_property
    def pillar_foot(self) -> float:
        """Where there is no scroll, the lowest point of the aperture. The pillar rises from it."""
        end = self.wall_ends[1]
        depths = np.where(self.arcs < end, self.section(0.0, self.arcs)[1], -np.inf)
        return min(float(self.arcs[depths.argmax()]), end - 0.03)

    @cached_property
    def is_open(self) -> bool:
        """Whether the pillar stands clear of the axis, and so leaves an umbilicus."""
        pillar = (self.arcs > self.pillar_foot) & (self.arcs <= self.wall_ends[1])
        return bool(self.radii[pillar].min() > 2.5 * self.grain)

    @property
    def parietal(self) -> tuple[float, float]:
        """The arcs of the whorl before that the inner lip covers: on a scroll, down to the tip."""
        top, bottom = self._standing[2:]
        bottom = self.tip if self.is_scroll else bottom
        return top, max(bottom, top + 0.02)

    @cached_property
    def mouth(self) -> Array:
        """The angle from the lip at which each arc of the whorl before enters the aperture."""
        leads = self.at(np.array(self.wall_ends), self.leads)
        return (
            np.interp(self.arcs, self.parietal, (leads[0], 0 if self.is_scroll else leads[1])) - 1
        )

    @cached_property
    def front(self) -> Array:
        """The same for the free edge of the inner lip, which lies further out."""
        top, bottom = self.parietal
        down = np.clip((self.arcs - top) / (bottom - top), 0, 1)
        reach = 4 * self.grain if self.reach is None else self.reach
        width = reach * np.sqrt(smoothstep(down, -0.03, 0.3)) + self.shield * np.sin(
            np.pi * down**0.7
        )
        if not self.is_scroll:  # it narrows into the pillar's own edge
            width = width * smoothstep(down, 1.25, 0.4)
        # Seen from the front, the edge lies that far to the side of the aperture's border.
        border, depths = self.section(self.mouth, self.arcs)
        border = border * np.cos(tau * np.maximum(self.mouth + 1, 0))
        shown = self.arcs >= top
        angles = self.mouth + (FURTHEST - self.mouth) * np.linspace(0, 1, 17)[:, None]
        radius, depth = self.section(angles, self.arcs)
        beside = np.interp(depth, np.maximum.accumulate(depths[shown]), border[shown])
        # Where the border slopes as steeply as the growth, that alone would spread it too far.
        side, slack = radius * np.cos(tau * angles), 0.45 if self.is_scroll else 0.8
        gaps = np.maximum.accumulate(np.maximum(beside - side, slack * (border - side)))
        steps = np.clip((width - gaps[:-1]) / np.maximum(np.diff(gaps, axis=0), 1e-12), 0, 1)
        angle = self.mouth + (FURTHEST - self.mouth) * steps.mean(axis=0)
        if self.is_scroll:
            ending = smoothstep(self.arcs, self.notch, self.tip) ** 3
            angle += ending * (TIP - angle)
        spread = self.blurred(angle - self.mouth, 2.5 * self.grain)
        # At the top it rounds off into the outer lip.
        rounded = quarter_circle((self.arcs - top) * self.sweep.curve.length / (1.6 * reach))
        return self.mouth + np.maximum(spread * (0.3 + 0.7 * rounded), 0.004)

    def down_the_callus(self, angle: Array, arc: Array) -> Array:
        """By depth, from 0 at the top of the inner lip to 1 at its foot. angle: from the lip."""
        ends = np.array(self.parietal)
        top, bottom = self.section(self.at(ends, self.front), ends)[1]
        return (self.section(angle, arc)[1] - top) / max(bottom - top, self.grain)

    def within_callus(self, turn: Array, arc: Array, until: float) -> Array:
        """How far points of the outside lie behind that edge; negative in front of it."""
        angle = self.sweep.lead.angle(turn, arc) - until
        return (self.at(arc, self.front) - angle) * self.at(arc, self.girth)

    @cached_property
    def girth(self) -> Array:
        """The length of one turn round the whorl, at the edge of the inner lip."""
        return tau * np.maximum(self.section(self.front, self.arcs)[0], 2 * self.grain)

    def is_of_age(self, turn: Array | float) -> Array:
        """0 on the protoconch, rising to 1 over the next turn."""
        start = self.sweep.first + self.sweep.apex.turns
        return smoothstep(turn, start, start + min(1.0, -start / 2 + 1e-9))
