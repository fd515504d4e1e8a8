"""The inner lip: a callus over the whorl before and the pillar, which closes the aperture."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar

import numpy as np

from ...base.errors import FormError
from ...base.keys import CURVE_UNITS, FRACTION, LARGEST, POSITIVE, REQUIRED, Span, key, keyed
from ..arrays import Array, smoothstep
from ..coat import Coat
from ..meshes.detail import Fineness
from ..meshes.part import Part, Region, joined
from ..sweep.contact import contact_of
from ..sweep.displacement import Displacement
from ..sweep.sculptured import SculpturedSurface
from .bed import bed_of
from .kind import AnatomyKind, Patch, bell, row_of_ridges
from .landmarks import Landmarks
from .slab import slab_on, slab_triangles

SIZE = (0, LARGEST)
WRINKLED = (0.06, 0.97)  # the stretch of the inner lip that wrinkles share, from its top
YOUNGEST = 1.3  # turns after the protoconch, before which there is too little to lay it on


@keyed
class InnerLip(AnatomyKind):
    """The callus on the inner side of the aperture. Its colour is `material.columella`."""

    needs_wall: ClassVar[bool] = True
    needs_whorl_before: ClassVar[bool] = True
    finishes: ClassVar[tuple[str, ...]] = ("columella", "callus_gloss")
    # fmt: off
    thickness: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.002, 0.08, "square"),
        about="Of the callus.")
    reach: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.01, 0.4),
        about="How wide it looks from the front, from the aperture to its free edge.")
    shield: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.5),
        about="How much further it spreads over the whorl before.")
    lift: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.08),
        about="How far its edge stands free beside the pillar, which leaves a chink under it.")
    pad: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.1),
        about="Further thickness at its top, where the outer lip joins.")
    hollow: float = key(0.0, (0, 0.9), slider=Span(),
        about="The fraction of a canal's pillar that is dissolved, which arches and flattens it.")
    wrinkles: int = key(0, (0, 60), slider=Span(0, 40, "whole"),
        about="How many ridges cross it. A few strong ones are teeth.")
    wrinkle_height: float | None = key(None, POSITIVE, CURVE_UNITS,
        about="Half the callus's thickness if left out.")
    wrinkled: tuple[float, float] = key(WRINKLED, FRACTION, rising=True,
        about="The stretch that has them, from 0 at its top to 1 at its foot.")
    opacity: float = key(1.0, FRACTION, slider=Span(),
        about="How fully it hides the pattern on the whorl before. On the pillar it always does.")
    # fmt: on

    def displacements(self, marks: Landmarks) -> list[Displacement]:
        self._check(marks)
        sweep, (top, bottom) = marks.sweep, marks.parietal
        # A thin callus lets the sculpture show through for some way.
        burial = marks.grain * float(np.clip(3 * marks.grain / self.thickness, 3, 20))

        def smooths(turn: Array, arc: Array) -> Array:
            covered = smoothstep(marks.within_callus(turn, arc, sweep.until), -marks.grain, burial)
            return (
                covered * smoothstep(arc, top, top + 0.015) * smoothstep(arc, bottom + 0.01, bottom)
            )

        recent = (sweep.until - 1.3, sweep.until)
        found: list[Displacement] = [
            Patch(sweep=sweep, smooths=smooths, turns=recent, arcs=(top, bottom + 0.01))
        ]
        if self.hollow and marks.is_scroll:
            found.append(self._hollowed(marks))
        return found

    def _check(self, marks: Landmarks) -> None:
        room = float(marks.radii.max() - marks.section(-1.0, marks.arcs)[0].max())
        sizes = {"thickness": self.thickness, "pad": self.pad, "lift": self.lift}
        for name, value in (sizes | {"wrinkle_height": self.wrinkle_height or 0}).items():
            marks.check_size(f"inner_lip.{name}", value, 0.5 * room)
        if self.reach + self.shield > 2 * marks.radii.max():
            raise FormError("inner_lip.reach and shield are together wider than the shell")

    def _hollowed(self, marks: Landmarks) -> Patch:
        """Outside and lining are drawn in towards the axis together, behind the callus's edge."""
        sweep, (top, _) = marks.sweep, marks.parietal
        least = 0.8 * (sweep.lining.wall.columella or sweep.thickness)
        start = marks.foot - 0.55 * (marks.foot - top)
        share = self.hollow * marks.blurred(
            smoothstep(marks.arcs, start, marks.notch), 3 * marks.grain
        )
        lining = marks.radii + sweep.curve.at(marks.arcs, sweep.lining.offsets) @ marks.outward
        drawn_in = [share * np.maximum(radii - least, 0) for radii in (marks.radii, lining)]

        def offset(turn: Array, arc: Array, inner: bool) -> Array:
            angle, front = sweep.lead.angle(turn, arc) - sweep.until, marks.at(arc, marks.front)
            deep = smoothstep(angle, front + 0.03, np.minimum(front - 0.2, -1.0)) * marks.is_of_age(
                turn
            )
            return -(deep * marks.at(arc, drawn_in[inner]))[:, None] * marks.outward

        return Patch(sweep=sweep, inner=1, offset=offset, arcs=(top, np.inf))

    def finished(
        self, wall: Part, marks: Landmarks, surface: SculpturedSurface, fineness: Fineness
    ) -> Part:
        sweep = marks.sweep
        if sweep.until < sweep.first + sweep.apex.turns + YOUNGEST:
            return wall
        region = wall.region.copy()
        near = np.flatnonzero((region == Region.OUTSIDE) & (wall.turn > sweep.until - 2))
        region[
            near[self._covered(marks, wall.turn[near], wall.edge[near], sweep.until, 1.0) > 0.5]
        ] = Region.GLAZE

        bed = bed_of(
            marks, surface, fineness, self.wrinkles / (self.wrinkled[1] - self.wrinkled[0])
        )
        size, down = float(sweep.size(np.array(sweep.until))), bed.down
        from_edge = bed.from_edge / size
        height = self.thickness + self.pad * bell(down / 0.3 - 0.2) * smoothstep(
            from_edge, 0, self.reach
        )
        height = height + (self.wrinkle_height or self.thickness / 2) * self._wrinkles(
            marks, down, from_edge, bed.angle
        )
        lift = (
            self.lift
            * bell((down - 0.58) / 0.36)
            * smoothstep(from_edge, 0.6 * self.reach + self.lift, 0) ** 2
        )
        slab = slab_on(
            bed,
            size * np.maximum(height, 1.5 * fineness.tolerance),
            size * lift,
            size * marks.grain,
        )
        return joined([replace(wall, region=region), slab])

    def triangles(self, fineness: Fineness) -> int:
        return slab_triangles(fineness)

    def _wrinkles(self, marks: Landmarks, down: Array, from_edge: Array, angle: Array) -> Array:
        """From 0 to about 1. angle: from the lip, in turns."""
        if not self.wrinkles:
            return np.zeros(1)
        low, high = self.wrinkled
        place = (down - low) / (high - low)
        # They waver, and each begins at its own distance from the edge.
        place = place + 0.16 / self.wrinkles * np.sin(0.5 * from_edge / marks.grain + 23 * place)
        within, strength = row_of_ridges(place, self.wrinkles, seed=3, uneven=0.35)
        start = (1.5 - strength) * 2 * marks.grain
        begun = smoothstep(from_edge, start, start + 1.5 * marks.grain)
        return strength * bell(within / 0.75) * begun * smoothstep(angle, -1.3, -1.05)

    def _covered(
        self, marks: Landmarks, turn: Array, edge: Array, until: float, inset: float
    ) -> Array:
        """1 where the callus lies, short of its edge by `inset` grains."""
        sweep, arc = marks.sweep, marks.sweep.lip.arc_of_edge(edge)
        behind = marks.within_callus(turn, arc, until) / marks.grain
        low = contact_of(sweep).covered(sweep.lead.angle(turn, arc))[0]
        covered = smoothstep(behind, inset - 0.3, inset + 0.3) * smoothstep(arc - low, 0.002, 0.008)
        if marks.is_scroll:
            return np.maximum(covered, smoothstep(arc, marks.tip - 0.008, marks.tip))
        return covered * smoothstep(arc, marks.parietal[1] + 0.05, marks.parietal[1] + 0.03)

    def coats(self, marks: Landmarks) -> list[Coat]:
        sweep, (top, bottom) = marks.sweep, marks.parietal

        def callus(turn: Array, edge: Array, until: float) -> Array:
            arc = sweep.lip.arc_of_edge(edge)
            deep = smoothstep(sweep.lead.angle(turn, arc) - until, -0.95, -1.2)
            pillar = smoothstep(arc, 0.55 * top + 0.45 * bottom, 0.25 * top + 0.75 * bottom)
            hiding = self.opacity + (1 - self.opacity) * np.maximum(deep, pillar)
            return hiding * self._covered(marks, turn, edge, until, 0.0)

        def lining(turn: Array, edge: Array, until: float) -> Array:
            angle = sweep.lead.angle(turn, sweep.lip.arc_of_edge(edge)) - until
            return (
                0.9 * smoothstep(angle, -0.9, -1.25) * self._covered(marks, turn, edge, until, 0.0)
            )

        def crests(turn: Array, edge: Array, until: float) -> Array:
            arc = sweep.lip.arc_of_edge(edge)
            angle = sweep.lead.angle(turn, arc) - until
            down = marks.down_the_callus(angle, arc)
            ridges = self._wrinkles(marks, down, marks.within_callus(turn, arc, until), angle)
            return smoothstep(ridges, 0.2, 0.55) * self._covered(marks, turn, edge, until, 0.0)

        coats = [Coat(opacity=callus, colour="columella"), Coat(opacity=lining, colour="interior")]
        return coats + [Coat(opacity=crests, colour="lip", reach=1.4)] * bool(self.wrinkles)

    def idle_keys(self, marks: Landmarks) -> Iterator[tuple[str, str]]:
        if self.hollow and not marks.is_scroll:
            yield "hollow", "the shell has no canal"
        if not self.wrinkles and self.wrinkle_height:
            yield "wrinkle_height", "there are no wrinkles"
        if not self.wrinkles and self.wrinkled != WRINKLED:
            yield "wrinkled", "there are no wrinkles"
