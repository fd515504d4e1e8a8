"""Digits: fingers of the adult's lip that have rolled up into rods, as in a spider conch."""

from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import ClassVar, Self

import numpy as np

from ...base.errors import FormError
from ...base.frozen import store
from ...base.keys import CURVE_UNITS, DEGREES, POSITIVE, REQUIRED, TURNS, Span, key, keyed
from ..arrays import Array, dots, norm, quarter_circle, smoothstep, unit
from ..grain import grain
from ..meshes.detail import Fineness
from ..meshes.grids import grid_normals, grid_part, smoothed_columns
from ..meshes.part import Part, Region
from ..sweep.placement import in_space
from ..sweep.sculptured import SculpturedSurface
from . import shared_keys as shared
from .kind import SculptureKind

FOR_EACH = ("length", "width", "rise", "curl", "hook")
RINGS, SIDES = 56, 20  # at normal detail
LEAVES = 0.08  # how far behind the lip one leaves the wall, as a fraction of `turns`
SEAM = 0.3, 0.3  # the depth of the seam in its front, in radii, and its half-width in radians
SPROUTING = 0.05  # turns in which they grow

_angles = partial(key, (0.0,), unit=DEGREES)


@keyed
class Digits(SculptureKind):
    """Round fingers. Each begins as a ridge on the back of the lip, or of a wing."""

    kind: ClassVar[str] = "digits"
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
        for name in ("at", *FOR_EACH):
            if isinstance(getattr(self, name), Real):
                store(self, name, (getattr(self, name),))
        super().__post_init__()
        for name in FOR_EACH:
            if (given := len(getattr(self, name))) not in (1, len(self.at)):
                raise FormError(f"{name} needs 1 or {len(self.at)} values, got {given}")

    def blunted(self, fraction: float) -> Self:
        """They are stout, and lose less than a spine does."""
        return replace(self, length=tuple(each * (1 - fraction / 2) for each in self.length))

    def triangles(self, surface: SculpturedSurface, fineness: Fineness) -> int:
        return 2 * len(self.at) * fineness.samples(RINGS, 12) * fineness.samples(SIDES, 8)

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
            rods.append(rod.part(fineness.samples(RINGS, 12), fineness.samples(SIDES, 8)))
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

    def part(self, rings: int, sides: int) -> Part:
        wall, radius = self.surface.sweep.thickness, self.radius
        ridge, normals, turns = self._ridge(rings // 3)
        out = np.sin(np.linspace(0, np.pi / 2, rings - len(ridge) + 1))[1:] ** 1.1
        rising = np.append(np.linspace(0, 1, len(ridge)), np.ones_like(out))[:, None]
        ridge -= wall * (0.5 - 0.4 * rising[: len(ridge)]) * normals
        centres = smoothed_columns(np.vstack([ridge, ridge[-1] + self._path(out)]), rings / 40)
        beyond = np.append(0, norm(np.diff(centres, axis=0)).cumsum())[:, None]
        beyond -= beyond[len(ridge) - 1]

        # It is thickest where it leaves the lip, and tapers to a blunt end.
        free = 0.56 + 0.8 * (1 - out) ** 0.9 + 0.25 * np.exp(-out * self.length / (2 * radius))
        free *= quarter_circle((1 - out) * self.length / (1.2 * radius))
        radii = radius * np.append(0.4 + 1.2 * rising[: len(ridge), 0] ** 0.8, free)[:, None]
        # Each ring begins at the seam, which faces the way that the lip did.
        place = np.linspace(-1, 1, sides + 1)
        from_back = np.pi / 2 * (np.sin(np.pi / 2 * place) + place)
        from_seam, cos, sin = np.pi - np.abs(from_back), np.cos(from_back), np.sin(from_back)
        reach = radii * (1 - SEAM[0] * np.exp(-from_seam / SEAM[1]))
        reach *= 1 + 0.16 * self._noise(beyond / (1.6 * radius), from_seam / 1.5)
        # On the wall it is a ridge with hollow flanks, and its front lies within the wall.
        lying = smoothstep(beyond, 2 * radius, -2.5 * radius)
        ridged = np.where(cos > 0, cos**3 * reach * rising**0.7, 0.3 * wall * cos)
        ridged -= (0.2 * wall + 0.3 * reach * rising) * sin**6
        backward, aside = reach * cos + lying * (ridged - reach * cos), reach * sin
        aside *= 1 + 0.3 * lying

        tangents = unit(np.gradient(centres, axis=0))
        back = unit(normals[-1] - dots(tangents, normals[-1])[:, None] * tangents)
        spokes = np.stack([back, np.cross(back, tangents)], axis=1)
        points = centres[:, None] + np.dstack([backward, aside]) @ spokes
        points[[0, -1]] = centres[[0, -1], None]
        points[:, -1] = points[:, 0]
        turn, edge = self._pigment(turns, beyond[len(ridge) :, 0], radii * from_back)
        return grid_part(points, turn, edge, Region.OUTSIDE, grid_normals(points, ring=True))

    def _ridge(self, count: int) -> tuple[Array, Array, Array]:
        """Points (count, 3) evenly along the back of the lip, its normals there, and the turns."""
        sweep = self.surface.sweep
        turns = sweep.until - self.digits.turns * np.linspace(1, LEAVES, 4 * count)
        turns = np.maximum(turns, sweep.first)
        arcs = sweep.lip.arc_of_edge(self.edge + 0.012 * np.linspace(-1, 1, 3))
        strip = smoothed_columns(self.surface.points(turns[:, None], arcs), 3)
        along = np.append(0, norm(np.diff(strip[:, 1], axis=0)).cumsum())
        even = np.linspace(0, along[-1], count)
        table = np.column_stack([strip[:, 1], grid_normals(strip)[:, 1], turns])
        table = np.column_stack([np.interp(even, along, values) for values in table.T])
        return table[:, :3], unit(smoothed_columns(table[:, 3:6], count / 5)), table[:, 6]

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
