"""Digits: fingers of the adult's lip that have rolled up into rods, as in a spider conch."""

from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Self

import numpy as np

from ...base.errors import FormError
from ...base.keys import CURVE_UNITS, DEGREES, POSITIVE, REQUIRED, TURNS, Span, key, keyed
from ..arrays import Array, dots, lengths_along, norm, quarter_circle, smoothstep, unit
from ..grain import grain
from ..meshes.detail import Fineness
from ..meshes.grids import grid_normals, grid_part, smoothed_columns
from ..meshes.part import Part, Region, joined
from ..sweep.placement import in_space
from ..sweep.sculptured import SculpturedSurface
from . import shared_keys as shared
from .kind import SculptureKind

FOR_EACH = ("length", "width", "rise", "curl", "hook")
RINGS, SIDES = 56, 20  # at normal detail
LEAVES = 0.08  # how far behind the lip one leaves the wall, as a fraction of `turns`
SEAM = 0.3, 0.3  # the depth of the seam in its front, in radii, and its half-width in radians
GLAZED = 1.25, 0.35  # the half-width of the glaze beside it, at the root and at the tip
STRIP = np.array([0.6, 0.25, 0.0])  # the lines of the mesh across that
RIM = 0.012  # turns behind the lip, from where the glaze has its colour
SUNK = 0.06  # how far its flanks dip into the wall, in thicknesses of that
SPROUTING = 0.05  # turns in which they grow

_angles = partial(key, (0.0,), unit=DEGREES)


@keyed
class Digits(SculptureKind):
    """Round fingers. Each begins as a ridge on the back of the lip, or of a wing."""

    kind: ClassVar[str] = "digits"
    _lists: ClassVar[tuple[str, ...]] = ("at", *FOR_EACH)
    # fmt: off
    at: tuple[float, ...] = key(REQUIRED, (0, 1), about="The `edge` of each.")
    length: tuple[float, ...] = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.05, 2, "square"),
        about="Beyond the lip: one for all, or one for each, as in the next keys.")
    width: tuple[float, ...] = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.02, 0.3, "square"),
        about="Halfway along it.")
    rise: tuple[float, ...] = _angles((-150, 150),
        about="Where it points: 0 is straight out and 90 is towards the apex.")
    curl: tuple[float, ...] = _angles((-120, 120),
        about="How much further its tip bends towards the apex.")
    hook: tuple[float, ...] = _angles((-90, 90), about="How far its tip bends backward.")
    turns: float = key(0.12, (0.02, 0.4), TURNS, about="How far behind the lip its ridge begins.")
    irregularity: float = shared.irregularity(about="How much they waver and swell.")
    # fmt: on
    seed: int = shared.seed()

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in FOR_EACH:
            if (given := len(getattr(self, name))) not in (1, len(self.at)):
                raise FormError(f"{name} needs 1 or {len(self.at)} values, got {given}")

    def blunted(self, fraction: float) -> Self:
        """They are stout, and lose less than a spine does."""
        return replace(self, length=tuple(each * (1 - fraction / 2) for each in self.length))

    def triangles(self, surface: SculpturedSurface, fineness: Fineness) -> int:
        sides = fineness.samples(SIDES, 8) + 2 * len(STRIP)
        return 2 * len(self.at) * fineness.samples(RINGS, 12) * sides

    def attachments(
        self, wall: Part | None, surface: SculpturedSurface, fineness: Fineness
    ) -> list[Part]:
        grown = float(smoothstep(surface.sweep.until, -SPROUTING, 0))
        if grown < 0.05:
            return []
        rods = []
        for number, edge in enumerate(self.at):
            length, width, *bends = (
                np.resize(getattr(self, x), len(self.at))[number] for x in FOR_EACH
            )
            rod = _Rod(self, surface, number, edge, grown * length, width / 2, *np.radians(bends))
            rods.append(joined(rod.parts(fineness.samples(RINGS, 12), fineness.samples(SIDES, 8))))
        return rods


@dataclass(frozen=True, eq=False)
class _Rod:
    """One digit. Its first third is a ridge on the wall, and the rest stands free."""

    digits: Digits
    surface: SculpturedSurface
    number: int
    edge: float
    length: float
    radius: float
    rise: float  # in radians, as are the next two
    curl: float
    hook: float

    def parts(self, rings: int, sides: int) -> list[Part]:
        """Its back, which has the pattern, and the glazed strip down its front."""
        sweep, radius = self.surface.sweep, self.radius
        ridge, normals, turns, stretch = self._ridge(rings // 3)
        out = np.sin(np.linspace(0, np.pi / 2, rings - len(ridge) + 1))[1:] ** 1.1
        rising = np.append(np.linspace(0, 1, len(ridge)), np.ones_like(out))[:, None]
        centres = smoothed_columns(np.vstack([ridge, ridge[-1] + self._path(out)]), rings / 36)
        beyond = lengths_along(centres)[:, None]
        beyond -= beyond[len(ridge) - 1]
        tangents = unit(np.gradient(centres, axis=0))
        back = np.pad(normals, ((0, len(out)), (0, 0)), "edge")
        back = unit(back - dots(tangents, back)[:, None] * tangents)
        side = np.cross(back, tangents)
        centres -= (
            0.9 * radius * smoothstep(beyond, -radius, 3 * radius) * back
        )  # level with the lip

        # It is thickest where it leaves the lip, and tapers to a blunt end.
        free = 0.56 + 0.8 * (1 - out) ** 0.9 + 0.25 * np.exp(-out * self.length / (2 * radius))
        free *= quarter_circle((1 - out) * self.length / (1.2 * radius))
        radii = radius * np.append(0.7 + 0.9 * rising[: len(ridge), 0] ** 0.8, free)[:, None]
        # Each ring runs from the seam round the back, and the glaze narrows towards the tip.
        glazed = GLAZED[1] + np.ptp(GLAZED) * smoothstep(beyond, 0.8 * self.length, 0)
        half = [(np.pi - glazed) * np.linspace(0, 1, sides // 2), np.pi - glazed * STRIP]
        from_back = np.hstack([-np.hstack(half)[:, :0:-1], *half])
        from_seam, cos, sin = np.pi - np.abs(from_back), np.cos(from_back), np.sin(from_back)
        reach = radii * (1 - SEAM[0] * np.exp(-from_seam / SEAM[1]))
        reach *= 1 + 0.16 * self._noise(beyond / (1.6 * radius), from_seam / 1.5)
        round_rod = centres[:, None] + np.dstack([cos, sin]) * reach[..., None] @ np.stack(
            [back, side], 1
        )

        # On the wall it is a ridge with hollow flanks, and its front lies within the wall.
        aside, last = 1.35 * radii * sin, np.minimum(np.arange(rings), len(ridge) - 1)
        edges = self.edge + aside[: len(ridge)] / stretch[:, None]
        wall = self.surface.points(turns[:, None], sweep.lip.arc_of_edge(edges))[last]
        wall += (centres - centres[last])[:, None]
        height = np.where(cos > 0, cos**3 * reach * rising**0.8, 0.4 * sweep.thickness * cos)
        lying = wall + (height - SUNK * sweep.thickness)[..., None] * back[:, None]
        points = round_rod + smoothstep(beyond, radius, -2 * radius)[..., None] * (
            lying - round_rod
        )
        points[[0, -1]] = points[[0, -1]].mean(axis=1, keepdims=True)
        points[:, -1] = points[:, 0]

        turn, edge = self._pigment(turns, beyond[len(ridge) :, 0], radii * from_back)
        shading, strip = grid_normals(points, ring=True), len(STRIP)
        parts = []
        for columns in (slice(strip + 1), slice(-strip - 1, None)):
            lip = sweep.until - RIM, self.edge
            parts.append(grid_part(points[:, columns], *lip, Region.LINING, shading[:, columns]))
        columns = slice(strip, -strip)
        labels = turn, edge[:, columns]
        return [*parts, grid_part(points[:, columns], *labels, Region.OUTSIDE, shading[:, columns])]

    def _ridge(self, count: int) -> tuple[Array, ...]:
        """Points (count, 3) evenly along the back of the lip, and its normals there.

        Then their turns, and the length of one unit of `edge` at each.
        """
        sweep, step = self.surface.sweep, 0.012
        turns = sweep.until - self.digits.turns * np.linspace(1, LEAVES, 4 * count)
        turns = np.maximum(turns, sweep.first)
        arcs = sweep.lip.arc_of_edge(self.edge + step * np.linspace(-1, 1, 3))
        strip = smoothed_columns(self.surface.points(turns[:, None], arcs), 3)
        along = lengths_along(strip[:, 1])
        even, stretch = (
            np.linspace(0, along[-1], count),
            norm(strip[:, 2] - strip[:, 0]) / (2 * step),
        )
        table = np.column_stack([strip[:, 1], grid_normals(strip)[:, 1], turns, stretch])
        table = np.column_stack([np.interp(even, along, values) for values in table.T])
        return table[:, :3], unit(smoothed_columns(table[:, 3:6], count / 8)), *table[:, 6:].T

    def _path(self, out: Array) -> Array:
        """(n, 3) from the lip to these fractions of its length."""
        sweep = self.surface.sweep
        rise = self.rise + self.curl * out**1.3 + 0.25 * self._noise(2.5 * out, 0)
        aft = self.hook * out + 0.25 * self._noise(2.5 * out, 1)
        heading = np.stack([np.cos(rise) * np.cos(aft), np.sin(rise) * np.cos(aft), -np.sin(aft)])
        angle = sweep.lead.angle(np.array(sweep.until), sweep.lip.arc_of_edge(np.array(self.edge)))
        steps = in_space(angle, heading.T) * self.length * np.diff(out, prepend=0)[:, None]
        return np.asarray(steps.cumsum(axis=0))

    def _noise(self, x: Array, y: Array | float) -> Array:
        return self.digits.irregularity * grain(x, y, (self.digits.seed + 7 * self.number) % 128)

    def _pigment(self, turns: Array, beyond: Array, aside: Array) -> tuple[Array, Array]:
        """Where its colours come from: the wall under its ridge, and then back along the whorl.

        So its marks have the size of those on the whorl, and are not drawn out into streaks.
        """
        sweep = self.surface.sweep
        arc = sweep.lip.arc_of_edge(np.array([self.edge]))
        speed = max(float(sweep.curve.at(arc, sweep.motion.speed)[0]), 1e-9)
        turn = np.append(turns, turns[-1] - np.minimum(beyond / speed, 0.6))
        edge = self.edge + aside / (sweep.curve.length * (sweep.lip.end - sweep.lip.start))
        return np.maximum(turn, sweep.first)[:, None], np.minimum(0.02 + np.abs(edge - 0.02), 1)
