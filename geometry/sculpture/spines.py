"""Spines: bent cones or open folds of the lip, each a closed mesh that is rooted in the wall."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import ceil, tau
from typing import Any, ClassVar, Literal, Self

import numpy as np

from ...base.errors import FormError
from ...base.keys import ANY_SIZE, CURVE_UNITS, DEGREES, POSITIVE, REQUIRED, Span, key, keyed
from ..arrays import Array, Indices, Mask, area_vectors, dots, norm, smoothstep, unit
from ..meshes.detail import Fineness, check_triangles
from ..meshes.grids import grid_normals, grid_part
from ..meshes.part import Part, Region
from ..sweep.sculptured import SculpturedSurface
from ..sweep.smooth import Sweep
from . import shared_keys as shared
from .kind import SculptureKind
from .outgrowths import ROOT_DEPTH, by_steps, normals_at, standing
from .troughs import Stems, trough_triangles, troughs

WOBBLE = 15  # degrees by which the most irregular spines stray
FROND_REACH = 0.25  # to each side, as a fraction of its length
MOST_COLUMNS = 7  # on each side of an open spine's back

_angle = partial(key, 0.0, (-120, 120), DEGREES)


@keyed
class Spines(SculptureKind):
    """Rows of slender spines, which leave the surface at right angles unless told otherwise."""

    kind: ClassVar[str] = "spines"
    _lists: ClassVar[tuple[str, ...]] = ("at", "length")
    _last_turn: ClassVar[float] = 1e-12  # a row may stand on the lip itself
    # fmt: off
    per_turn: float = shared.per_turn(bounds=(0.01, 200))
    at: tuple[float, ...] = key(REQUIRED, ANY_SIZE, slider=Span(0, 1, label="Place"),
        about="The `edge` of each spine in a row.")
    length: tuple[float, ...] = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.02, 2, "square"),
        about="One for all, or one for each.")
    radius: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.005, 0.2, "square"),
        about="At the root of the longest.")
    phase: float = shared.phase()
    rise: float = _angle(Span(-90, 90), about="How far they lean towards the apex.")
    sweep: float = _angle(Span(-90, 90), about="How far they lean backward.")
    curl: float = _angle(Span(), about="How much further the tip bends towards the apex.")
    hook: float = _angle(about="How much further the tip bends backward.")
    straight: float = key(0.0, (0, 0.9), slider=Span(),
        about="The fraction of its length for which a spine runs straight, before it so bends.")
    profile: Literal["needle", "cone"] = key("needle", slider=Span(), about="How they taper.")
    opening: float = key(0.0, (0, 270), DEGREES, Span(),
        about="How far round they are open towards the lip: 40 is a slit and 180 a gutter. With 0 "
        "they are solid.")
    foot: float = key(2.0, (1, 8), slider=Span(),
        about="How far an open spine spreads where it joins the wall, as a multiple of its radius.")
    branches: int = key(0, (0, 12), slider=Span(0, 8, "whole"),
        about="Pairs of lesser spines on an open one, which make it a frond.")
    broken: float = key(0.0, (0, 0.95), slider=Span(),
        about="The fraction of its length that a spine may have lost, which leaves blunt stumps.")
    # fmt: on
    turns: tuple[float, float] | None = shared.turns()
    irregularity: float = shared.irregularity()
    seed: int = shared.seed()

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.length) not in (1, len(self.at)):
            raise FormError(f"length needs 1 or {len(self.at)} values, got {len(self.length)}")
        if self.opening and self.radius > max(self.length):
            raise FormError(
                f"radius of an open spine must be at most its length, {max(self.length):g}, "
                f"got {self.radius:g}"
            )

    def triangles(self, surface: SculpturedSurface, fineness: Fineness) -> int:
        _, _, length, radius, _ = self._sites(surface, fineness)
        if not self.opening:
            return len(length) * _triangles_each(fineness)
        groups = _groups(length, radius, fineness)
        return sum(
            len(some) * trough_triangles(rings, half, self.branches) for some, rings, half in groups
        )

    def blunted(self, fraction: float) -> Self:
        return replace(self, broken=min(1 - (1 - self.broken) * (1 - fraction), 0.95))

    def idle_keys(self, sweep: Sweep) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys(sweep)
        if self.straight and not (self.curl or self.hook):
            yield "straight", "curl and hook are 0"
        for name in ("foot", "branches"):
            if not self.opening and getattr(self, name) != getattr(Spines, name):
                yield name, "opening is 0, so the spines are solid"

    def _sites(self, surface: SculpturedSurface, fineness: Fineness) -> list[Array]:
        """The turn, edge, length, radius and random numbers of each spine."""
        sweep = surface.sweep
        count, spacing = ceil(-sweep.first * self.per_turn) + 1, 1 / self.per_turn
        check_triangles(count * len(self.at) * _triangles_each(fineness), "spines", "use fewer")

        # Every place that could have a spine, and three random numbers: for length, rise and sweep.
        rows = -self.phase * spacing - spacing * np.arange(count)
        turn, edge = np.meshgrid(rows, self.at, indexing="ij")
        random = np.random.default_rng(self.seed).uniform(-1, 1, (*turn.shape, 3))
        random *= self.irregularity
        size, arc = sweep.size(turn), sweep.lip.arc_of_edge(edge)
        fraction = np.array(self.length) / max(self.length) * (1 + 0.4 * random[..., 0])
        length, radius = size * fraction * max(self.length), size * self.radius * np.sqrt(fraction)

        # Long spines break first, and no two at the same place.
        luck = np.random.default_rng([self.seed, 1]).uniform(0.3, 1, turn.shape)
        length *= 1 - self.broken * np.minimum(fraction, 1) * luck

        # Keep those that have grown, are large enough to see, and are not yet dissolved.
        if self.branches:  # a frond goes as soon as its branches are in the way
            arc = arc + FROND_REACH * length / size / sweep.curve.length
        kept = standing(surface, turn, arc, self.turns) & (length > 4 * fineness.tolerance)
        if self.opening:  # where the apex closes to a point, there is no room for a foot
            kept &= turn > sweep.first + sweep.apex.turns / 2
        return [values[kept] for values in (turn, edge, length, radius, random)]

    def attachments(
        self, wall: Part | None, surface: SculpturedSurface, fineness: Fineness
    ) -> list[Part]:
        turn, edge, length, radius, random = self._sites(surface, fineness)
        if not len(turn):
            return []
        if self.opening:
            return self._folds(surface, fineness, turn, edge, length, radius, random)
        sweep, (sides, rings) = surface.sweep, _sides_and_rings(fineness)
        arc, thickness = sweep.lip.arc_of_edge(edge), sweep.thickness * sweep.size(turn)

        # Each centre line starts inside the wall, and follows its heading from ring to ring.
        along = np.linspace(0, 1, rings) ** 1.4
        normal, heading, side = self._headings(sweep, turn, arc, along, random)
        roots = surface.points(turn, arc) - (ROOT_DEPTH * thickness)[:, None] * normal
        steps = heading * (length[:, None] * np.diff(along, prepend=0))[..., None]
        widths = radius[:, None] * _taper(along * (1 - self.broken), self.profile)
        points = _tubes(roots[:, None] + steps.cumsum(axis=1), heading, side, widths, sides)
        if wall is not None and wall.closed:
            near = np.pad(length[:, None] * along < 5 * radius[:, None], ((0, 0), (1, 1)), "edge")
            _root_in(wall, points, near, heading[:, 0], (1 - ROOT_DEPTH) * thickness)
        normals = grid_normals(points, ring=True)
        # The ring at the root takes the next ring's normals, and so ignores the cap under it.
        normals[:, 1] = np.where(norm(normals[:, 2])[..., None] > 0, normals[:, 2], normals[:, 1])
        return [
            grid_part(points, turn[:, None, None], edge[:, None, None], Region.OUTSIDE, normals)
        ]

    def _folds(self, surface: SculpturedSurface, fineness: Fineness, *sites: Array) -> list[Part]:
        sweep, parts = surface.sweep, []
        for some, rings, half in _groups(sites[2], sites[3], fineness):
            turn, edge, length, radius, random = (values[some] for values in sites)
            arc, along = sweep.lip.arc_of_edge(edge), np.linspace(0, 1, rings)
            # Rings crowd at the foot, and also at the tip if only that is bent.
            along = along**1.5 + self.straight * (smoothstep(along, 0, 1) - along**1.5)
            _, heading, side = self._headings(sweep, turn, arc, along, random)
            steps = heading * (length[:, None] * np.diff(along, prepend=0))[..., None]
            centres = surface.points(turn, arc)[:, None] + steps.cumsum(axis=1)
            taper = _open_taper(along * (1 - self.broken), self.profile)
            taper *= np.sqrt(1 - along**12) if self.broken else 1
            stems = Stems(centres, heading, side, radius[:, None] * taper)
            # A spine's own random numbers give those of its branches, whatever the detail or age.
            scattered = np.arange(101, 101 + 4 * self.branches).reshape(-1, 2, 2) ** 2
            twigs = self.irregularity * np.sin(np.multiply.outer(random.sum(axis=1), scattered))
            parts += troughs(
                surface, turn, edge, stems, twigs,
                half=half, opening=self.opening, foot=self.foot, branches=self.branches,
            )  # fmt: skip
        return parts

    def _headings(
        self, sweep: Sweep, turn: Array, arc: Array, along: Array, random: Array
    ) -> tuple[Array, Array, Array]:
        """The wall's normal (n, 3), and each ring's heading and side (n, rings, 3)."""
        normal = normals_at(sweep, turn, arc)
        upward = unit(sweep.points(turn, arc - 2e-3) - sweep.points(turn, arc + 2e-3))[:, None]
        backward = -unit(np.cross(normal[:, None], upward))
        bent = np.maximum(along - self.straight, 0) / (1 - self.straight)
        rise = np.radians(self.rise + WOBBLE * random[:, 1:2] + self.curl * bent)[..., None]
        aft = np.radians(self.sweep + WOBBLE * random[:, 2:] + self.hook * bent)[..., None]
        if self.opening:  # a fold also bends in a way of its own
            bends = random[:, [2, 0], None] * along + random[:, :2, None] * np.sin(5 * along) / 2
            rise, aft = (
                np.stack([rise, aft]) + np.radians(2 * WOBBLE * bends).swapaxes(0, 1)[..., None]
            )
        level = np.cos(aft) * normal[:, None] + np.sin(aft) * backward
        cos, sin = np.cos(rise), np.sin(rise)
        return normal, cos * level + sin * upward, cos * upward - sin * level


def _sides_and_rings(fineness: Fineness) -> tuple[int, int]:
    return fineness.samples(10, 4), fineness.samples(12, 3)


def _triangles_each(fineness: Fineness) -> int:
    sides, rings = _sides_and_rings(fineness)
    return 2 * sides * rings


def _groups(length: Array, radius: Array, fineness: Fineness) -> Iterator[tuple[Indices, int, int]]:
    """Open spines of about one size, with their rings and the columns on each side of the back."""
    for steps, some in by_steps(length / 4, fineness.tolerance, fineness.samples(6, 2)):
        half = max(half for half, _ in by_steps(radius[some], fineness.tolerance, MOST_COLUMNS))
        yield some, 2 * steps + 2, half


def _root_in(wall: Part, points: Array, near_root: Mask, heading: Array, depth: Array) -> None:
    """Move those points of the spines that would show where they should not into the wall.

    near_root: (n, rings + 2) the rings to look at. heading: (n, 3) of each spine at its root.
    """
    from ..meshes.bvh import BVH  # which loads numba

    corners = wall.vertices[wall.faces]
    bvh, outward = BVH(corners), area_vectors(corners)
    # Beyond the rim there is no wall, and a spine keeps its whole girth.
    behind_rim = wall.turn[wall.faces].min(axis=1) < wall.turn.max()

    def standing_off(rings: Array, side: Mask) -> Array:
        """The steps to points (k, sides, 3) from these faces of the wall; 0 if they are not."""
        face, gaps = bvh.nearest(rings.reshape(-1, 3))
        off = (side & behind_rim)[face] & (dots(gaps, outward[face]) > 0)
        return (gaps * off[:, None]).reshape(rings.shape)

    def pressed(rings: Array, gaps: Array, spine: Any) -> Array:
        return rings - gaps - depth[spine, None, None] * unit(gaps)

    # A spine that lies along the wall would show its flat end. That becomes a ramp into the wall.
    height = norm(standing_off(points[:, 1], ~wall.inner_faces))
    lying = height.max(axis=1) > 0.5 * norm(points[:, 1, 0] - points[:, 0, 0])
    ramps = points[lying, 1] - 3 * height[lying, :, None] * heading[lying, None]
    points[lying, 1] = pressed(ramps, standing_off(ramps, ~wall.inner_faces), lying)
    # Whatever shows through the lining is pressed back under it.
    rings = points[near_root]
    points[near_root] = pressed(
        rings, standing_off(rings, wall.inner_faces), near_root.nonzero()[0]
    )


def _tubes(centres: Array, heading: Array, side: Array, widths: Array, sides: int) -> Array:
    """(n, rings + 2, sides + 1, 3): circles round each centre line, between two closing points."""
    around = (np.arange(sides + 1) % sides * tau / sides)[:, None]
    spokes = (
        np.cos(around) * side[:, :, None] + np.sin(around) * np.cross(side, heading)[:, :, None]
    )
    circles = centres[:, :, None] + widths[..., None, None] * spokes
    ends = centres[:, [0, -1], None].repeat(sides + 1, axis=2)
    ends[:, 1] += (widths[:, -1:] * heading[:, -1])[:, None]
    return np.concatenate([ends[:, :1], circles, ends[:, 1:]], axis=1)


def _taper(along: Array, profile: str) -> Array:
    """Radius from root (0) to tip (1), as a fraction of the root's."""
    if profile == "cone":
        return 0.05 + 0.95 * (1 - along) ** 1.25
    return 0.1 + 0.55 * (1 - along) ** 0.9 + 0.35 * np.exp(-12 * along)


def _open_taper(along: Array, profile: str) -> Array:
    """The same for an open spine, which has a foot of its own and ends in a point."""
    return (1 - along) ** 0.9 if profile == "cone" else (1 - along) ** 0.6 * (1 - 0.35 * along**0.5)
