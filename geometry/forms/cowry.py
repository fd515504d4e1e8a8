"""An adult cowry, whose last whorl and rolled lip enclose all the rest."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import ceil, pi
from typing import ClassVar

import numpy as np

from ...base.checks import check_form
from ...base.keys import FRACTION, Span, key, keyed
from ..arrays import Array, norm, quarter_circle, smoothstep
from ..curves.apertures import Curve, Outline
from ..meshes.detail import NORMAL, Detail, check_triangles
from ..meshes.grids import grid_normals, grid_part
from ..meshes.part import Part, Region, joined
from ..sweep.displacement import Activity
from .protocol import Chart, PlacedSweep, length_key

GROWTH = 3.0  # factor in size over the one turn that a cowry's map spans
SPANS = 16  # of a section's outside, from one lip's crest to the other's
OUTER_MARGIN, INNER_MARGIN = 4.0, 11.0  # where the flanks are widest, in those spans


@keyed
class Cowry:
    """A domed shell on a flat base, with a toothed slit. Sizes are fractions of `length`."""

    # fmt: off
    kind: ClassVar[str] = "cowry"
    stance: ClassVar[str] = "dome"
    coil: ClassVar[None] = None
    length: float = length_key(about="From end to end.")
    width: float = key(0.66, (0.45, 0.9), slider=Span(), about="Across the base.")
    height: float = key(0.53, (0.3, 0.75), slider=Span(), about="From the base to the dome's top.")
    taper: float = key(0.15, (0, 0.4), slider=Span(),
        about="0 is an oval, and more is a pear that narrows towards the front.")
    beaks: float = key(0.04, (0.02, 0.1), slider=Span(), about="How far the ends are drawn out.")
    belly: float = key(0.05, lambda own: (0, 0.17 * own.height), slider=Span(),
        about="How far the middle of the base bulges below the two ends.")
    margin: float = key(0.01, lambda own: (0, 0.08 * own.width), slider=Span(),
        about="How far the callus round the base stands out from the flanks.")
    slit: float = key(0.05, lambda own: (0.025, 0.12 * own.width), slider=Span(),
        about="Width of the aperture.")
    thickness: float = key(0.02, lambda own: (0.005, 0.07 * min(own.width, own.height)),
        about="Of the wall of the dome.")
    teeth: tuple[int, int] = key((24, 22), (0, 80),
        slider=Span(0, 60, "whole", ("Outer teeth", "Inner teeth")),
        about="How many there are on the outer lip, and on the inner.")
    tooth_length: float = key(0.3, (0.05, 1), slider=Span(),
        about="How far they run out over the base, as a fraction of its width.")
    callus: float = key(0.1, (-0.3, 1), slider=Span(),
        about="How far the base's colour climbs the flanks, as a fraction of the way to the top.")
    mantle_line: float | None = key(None, FRACTION, slider=Span(usual=lambda _: 0.5),
        about="Where the mantle's lobes meet and leave a line without pattern, from the outer "
        "margin to the inner. There is none if it is left out.")
    # fmt: on

    def __post_init__(self) -> None:
        check_form.keys(self)

    @property
    def pose(self) -> Array:
        return np.eye(3)

    def parts(
        self, detail: Detail = NORMAL, until: float = 0.0, activity: Activity | None = None
    ) -> tuple[Part, ...]:
        """The mesh in mm, hind end up. A younger one is smaller, and lacks its teeth.

        `turn` runs over the back from the outer lip (0) to the inner (-1), and `edge` from end
        to end.
        """
        check_form.number("until", until, -1, 0)
        part = replace(self, length=1.0)._part(detail, until)
        return (part.transformed(self.length * np.eye(3)),)

    def triangles(self, detail: Detail, activity: Activity | None) -> int:
        count, per_span = self._samples(detail)
        return 4 * count * per_span * SPANS

    def _samples(self, detail: Detail) -> tuple[int, int]:
        """From end to end, and in each span of a section."""
        fineness = (NORMAL.tolerance / detail.tolerance) ** 0.5
        return max(ceil(max(200, 11 * max(self.teeth)) * fineness), 24), max(ceil(7 * fineness), 2)

    def points(self, turn: Array, edge: Array) -> tuple[Array, ...]:
        """The smooth outside, without its teeth."""
        around, along = np.linspace(0, SPANS, 257), np.linspace(0, 1, 200)
        basis = _periodic_basis(np.interp(-turn, -self._turn_of(around), around), 2 * SPANS)
        net = self._net(np.interp(edge, self._edge_of(along), along).ravel())
        points = basis[..., None, :] @ net.reshape(*np.shape(edge), -1, 3)
        ends = self._points(np.array([0.0, 1.0]), around)
        return (points[..., 0, :] * self.length / np.ptp(ends[..., 2]),)

    def placed_sweeps(self, until: float) -> tuple[PlacedSweep, ...]:
        return ()

    def drawn_curves(self) -> dict[str, Curve | Outline]:
        return {}

    @lru_cache(maxsize=2)  # noqa: B019, as a cowry is a few numbers and may be kept
    def _part(self, detail: Detail, until: float) -> Part:
        check_triangles(self.triangles(detail, None), "tolerance", "raise it")
        count, per_span = self._samples(detail)
        along, around = _rows(count), np.arange(2 * SPANS * per_span + 1) / per_span
        points = self._points(along, around)
        turn, edge = self._turn_of(around), self._edge_of(along)[:, None]
        if detail.sculpture:
            grown = smoothstep(until, -0.25, 0)
            height = grown * self._teeth(along, around)
            points = points + height[..., None] * grid_normals(points, ring=True)
        crest = SPANS * per_span
        # Outside and lining share their whole border, to the last bit.
        points[:, -1] = points[:, 0]
        # A triangle with all three corners on that border would belong to both.
        for end in (0, -1):
            points[end, [1, crest - 1]] = points[end, [0, crest]]
        points[[0, -1], crest:] = points[[0, -1], crest::-1]
        points *= self.length * GROWTH**until / np.ptp(points[..., 2])
        normals = grid_normals(points, ring=True)
        normals[0], normals[-1] = (0, 0, 1), (0, 0, -1)
        outside, lining = slice(crest + 1), slice(crest, None)
        dome = grid_part(
            points[:, outside], turn[outside], edge, Region.OUTSIDE, normals[:, outside]
        )
        inside = grid_part(points[:, lining], -1.0, edge, Region.INTERIOR, normals[:, lining])
        return joined([dome, inside])

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if not any(self.teeth) and self.tooth_length != Cowry.tooth_length:
            yield "tooth_length", "there are no teeth"

    def chart(self) -> Chart:
        outer, inner = self._turn_of(np.array([OUTER_MARGIN, INNER_MARGIN]))
        along = np.linspace(0, 1, 200)
        girth = float(self._girths(np.array([0.5]))[0])
        travel = girth / float(self._conformal(along)[-1])

        def across(turn: Array) -> Array:
            return np.asarray((turn - outer) / (inner - outer))

        def glaze(turn: Array, edge: Array) -> Array:
            up = 1 - np.abs(2 * across(turn) - 1)
            back = smoothstep(up, self.callus - 0.2, self.callus + 0.12)
            return 1 - back * smoothstep(np.minimum(edge, 1 - edge), 0.02, 0.11)

        def seam(turn: Array, edge: Array) -> Array:
            assert self.mantle_line is not None
            middle = 0.5 + (self.mantle_line - 0.5) * np.sin(pi * edge) + 0.01 * np.sin(15 * edge)
            return 0.8 * smoothstep(np.abs(across(turn) - middle), 0.016, 0.0)

        return Chart(
            first_turn=-1.0,
            protoconch=0.0,
            is_ring=False,
            has_columella=False,
            has_relief=False,
            is_history=False,
            travel=lambda turn: np.full(np.shape(turn), travel),
            size=lambda turn: np.ones(np.shape(turn)),
            glaze=glaze,
            seam=None if self.mantle_line is None else seam,
        )

    def _points(self, along: Array, around: Array) -> Array:
        """The smooth surface (along, around, 3), for a length near 1.

        along: 0 at the hind end to 1 at the front. around: in spans, outside and then lining.
        """
        return _periodic_basis(around, 2 * SPANS) @ self._net(along)

    def _net(self, along: Array) -> Array:
        """(along, 2 SPANS, 3) control points of the sections, each a closed B-spline."""
        # Blend the section of the middle with that of a canal.
        body = self._fullness(along)[:, None, None] / self._fullness(np.linspace(0, 1, 101)).max()
        net = body * self._middle() + (1 - body) * (self._canal() + np.array([0, self.belly]))
        # The slit curves round the hidden spire, and opens out towards the front.
        net[..., 0] -= 0.035 * smoothstep(along, 0.3, -0.05)[:, None]
        widening = 0.3 * self.slit * np.exp(-(((along - 0.76) / 0.12) ** 2))
        net[..., 0] += np.outer(widening, _near(0.5, 2.5))
        net[..., 0] -= np.outer(widening, _near(SPANS - 1, 2.5))
        # At each end the outside and the lining close in on each other, and the beak is drawn out.
        tip = np.minimum(along, 1 - along)[:, None]
        middle = (net + np.roll(net[:, ::-1], 1, axis=1)) / 2
        net = middle + quarter_circle(tip / 0.06)[..., None] * (net - middle)
        beak = np.exp(-along / 0.09) - np.exp((along - 1) / 0.09)
        z = ((0.5 - self.beaks) * np.cos(pi * along) + self.beaks * beak)[:, None]
        # The roof of each canal is shorter than its sides, which notches the ends.
        sideways, up = self._canal().T
        roof = smoothstep(up, 0.04, 0.12) * (0.35 + np.exp(-((2.2 * sideways / self.slit) ** 2)))
        z = z - np.sign(z) * (0.006 + 0.25 * self.beaks) * roof * smoothstep(tip, 0.3, -0.02)
        return np.concatenate([net - (0, 0.4 * self.height), z[..., None]], axis=-1)

    def _fullness(self, along: Array) -> Array:
        """How far a section has opened out from a canal's: an egg, drawn out at both ends."""
        return (np.hypot(np.sin(pi * along), 0.12) - 0.12) * (1 + self.taper * np.cos(pi * along))

    def _middle(self) -> Array:
        """(2 SPANS, 2) control points of the widest section: to the outer lip, off the base."""
        a, h, t = self.width / 2 - self.margin, self.height, self.thickness
        right, left, rim = 0.2 * a + self.slit / 2, 0.2 * a - self.slit / 2, a + self.margin
        lip, flank = 0.15 * h, 0.19 * h + 0.6 * self.belly
        angles = np.radians([20, 48, 76, 104, 132, 160])
        dome = np.stack([1.04 * a * np.cos(angles), h * (0.33 + 0.72 * np.sin(angles))], -1)
        lining = dome - 1.04 * t * np.stack([np.cos(angles), np.sin(angles)], -1)
        outside = [
            (right + 0.01, 1.15 * lip), (right - 0.007, 0.42 * lip), (right + 0.12 * a, -0.004),
            (0.76 * a, 0.15 * self.belly), (1.04 * rim + self.margin / 2, flank), *dome,
            (-1.04 * rim - self.margin / 2, flank), (-0.68 * a, 0.35 * self.belly),
            (left - 0.2 * a, -0.004),
            (left + 0.004, 0.45 * lip), (left + 0.004, 1.7 * lip), (left - 0.25 * a, 0.5 * h),
        ]  # fmt: skip
        inside = [
            (left - 0.2 * a, 1.8 * lip), (left - 0.25 * a, 1.1 * lip), (left - 0.4 * a, lip),
            (-0.55 * a, lip), (-0.93 * a + t, 0.33 * h), *lining[::-1], (0.95 * a - t, 0.33 * h),
            (0.7 * a, lip), (right + 0.26 * a, 0.95 * lip), (right + 0.15 * a, 1.2 * lip),
        ]  # fmt: skip
        return np.array(outside + inside)

    def _canal(self) -> Array:
        """The same for an end: a thick arch over the canal."""
        w, a = 0.55 * self.slit, 0.55 * self.slit + 0.058
        angles = np.radians([20, 48, 76, 104, 132, 160])
        arch = np.stack([np.cos(angles), np.sin(angles)], -1)
        outside = [
            (w, 0.05), (w, 0.04), (w + 0.01, 0.03), (a - 0.012, 0.03), (a + 0.004, 0.065),
            *(arch * (a, 0.075) + (0, 0.09)), (-a - 0.004, 0.065), (-a + 0.012, 0.03),
            (-w - 0.012, 0.03), (-w - 0.004, 0.036), (-w, 0.044), (-w, 0.05),
        ]  # fmt: skip
        inside = [
            (-w, 0.054), (-w, 0.058), (-w, 0.062), (-w, 0.068), (-w, 0.078),
            *(arch[::-1] * (w, 0.04) + (0, 0.085)), (w, 0.078), (w, 0.066), (w, 0.06), (w, 0.055),
        ]  # fmt: skip
        return np.array(outside + inside)

    def _teeth(self, along: Array, around: Array) -> Array:
        """Height of the ridges across the two lips: (along, around)."""
        height = np.zeros((len(along), len(around)))
        # Evenly spaced along the lip, which is longer than it is high near the ends.
        place = (0.5 - 0.5 * np.cos(pi * along) + 0.7 * along) / 1.7
        place = (place - 0.06) / 0.88
        present = smoothstep(np.minimum(place, 1 - place), -0.01, 0.04)
        for count, centre, outward in zip(self.teeth, (1.0, SPANS - 2.0), (1, -1), strict=True):
            if not count:
                continue
            out = outward * ((around - centre + SPANS) % (2 * SPANS) - SPANS)
            number = count * (place + 0.012 * np.sin(9 * place + centre))
            reach = (0.55 + 2.4 * self.tooth_length) * (1 + 0.1 * np.sin(2.4 * np.floor(number)))
            weight = smoothstep(out, reach[:, None], 0.25 * reach[:, None]) * smoothstep(
                out, -1.3, -0.5
            )
            ridge = np.hypot(np.sin(pi * number), 0.25) - 0.8
            height += (min(0.4 / count, 0.3 * self.slit) * ridge * present)[:, None] * weight
        return height

    def _girths(self, along: Array) -> Array:
        """Length of the outside of each section."""
        return norm(np.diff(self._points(along, np.linspace(0, SPANS, 65)), axis=1)).sum(axis=1)

    def _turn_of(self, around: Array) -> Array:
        spans = np.linspace(0, SPANS, 257)
        steps = norm(np.diff(self._points(np.array([0.5]), spans)[0], axis=0))
        return -np.interp(around, spans, np.append(0, np.cumsum(steps)) / steps.sum())

    def _conformal(self, along: Array) -> Array:
        """Distance over the back, stretched where the shell narrows so that spots stay round."""
        line = self._points(along, np.array([5.0, 7.5, 10.0]))
        girths = self._girths(along)
        stretch = (girths.max() / np.maximum(girths[1:], 0.4 * girths.max())) ** 0.75
        return np.append(0, np.cumsum(norm(np.diff(line, axis=0)).mean(axis=1) * stretch))

    def _edge_of(self, along: Array) -> Array:
        table = np.linspace(0, 1, 200)
        distance = self._conformal(table)
        return np.interp(along, table, distance / distance[-1])


def _rows(count: int) -> Array:
    """Even steps from 0 to 1, with closer ones where the two ends round off."""
    ends = (np.arange(1, 5) / 5) ** 2 * 3 / count
    return np.concatenate([[0], ends, np.arange(3, count - 2) / count, 1 - ends[::-1], [1]])


def _near(centre: float, reach: float) -> Array:
    """For each control point: 1 at one place on a section, and 0 some spans to each side."""
    index = np.arange(2.0 * SPANS)
    return smoothstep(
        np.abs((index - centre + SPANS) % (2 * SPANS) - SPANS), reach + 1.5, reach - 1
    )


def _periodic_basis(at: Array, count: int) -> Array:
    """(n, count) weights of a closed, uniform cubic B-spline's control points."""
    gap = np.abs((at[..., None] - np.arange(count) + count / 2) % count - count / 2)
    return (np.maximum(2 - gap, 0) ** 3 - 4 * np.maximum(1 - gap, 0) ** 3) / 6
