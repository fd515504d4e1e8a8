"""The outer lip: bevelled, thickened or turned back, with its teeth and its shoulder notch."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from ...base.errors import FormError
from ...base.keys import COLOUR, CURVE_UNITS, DEGREES, FRACTION, LARGEST, POSITIVE, Span, key, keyed
from ..arrays import Array, norm, smoothstep
from ..coat import Coat
from ..sweep.displacement import Displacement
from ..sweep.lip import Lip
from ..sweep.motion import Motion
from .kind import AnatomyKind, Patch, bell, row_of_ridges
from .landmarks import Landmarks

SIZE = (0, LARGEST)
TOOTHED = (0.1, 0.92)
YOUTH = 0.25  # the fraction of all this that a growing lip has
RIPENING = 0.4  # turns, in which it gains the rest
NOTCH_WIDTH = 0.13  # to each side, in `edge`


@keyed
class OuterLip(AnatomyKind):
    """The finished edge of an adult. Sculpture dies away on it, and so does not bead it."""

    needs_wall: ClassVar[bool] = True
    # fmt: off
    bevel: float | None = key(None, POSITIVE, CURVE_UNITS, Span(0.02, 0.25),
        about="From the edge to where the lip is thickest; a twentieth of its length if left out.")
    inside: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.1),
        about="How far it is thickened within.")
    outside: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.1),
        about="How far it is thickened without, as a rim.")
    flare: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.2), about="How far its edge turns out.")
    curl: float = key(35.0, (10, 170), DEGREES, Span(),
        about="Through what angle it does so. Above 90 it is turned back.")
    teeth: int = key(0, (0, 60), slider=Span(0, 30, "whole"), about="How many stand within it.")
    tooth_height: float | None = key(None, POSITIVE, CURVE_UNITS,
        about="A fifth of their spacing if left out.")
    ridges: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 1),
        about="How far the teeth run on into the aperture as ridges.")
    paired: bool = key(False, about="Each tooth is split in two.")
    stain: str | None = key(None, unit=COLOUR, about="Colour of the lip round each tooth.")
    notch: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.5),
        about="Depth of the notch at the shoulder, which the growth lines follow.")
    notch_at: float = key(0.1, FRACTION, slider=Span(0, 0.5), about="Its `edge`.")
    # fmt: on

    def leads(self, lip: Lip, motion: Motion, arc: Array) -> Array | float:
        if not self.notch:
            return 0.0
        speed = float(
            motion.placement.curve.at(lip.arc_of_edge(np.array(self.notch_at)), motion.speed)
        )
        if self.notch > speed / 5:
            raise FormError(
                f"outer_lip.notch must be at most {speed / 5:.3g} on this shell, got {self.notch:g}"
            )
        return (
            -360 * self.notch / speed * bell((lip.edge_of_arc(arc) - self.notch_at) / NOTCH_WIDTH)
        )

    def _bevel(self, marks: Landmarks) -> float:
        return self.bevel or 5 * marks.grain

    def _down(self, marks: Landmarks, arc: Array) -> Array:
        """0 at the suture and 1 at the lip's foot."""
        start = marks.sweep.lip.start
        return (arc - start) / (marks.foot - start)

    def _teeth(self, down: Array) -> tuple[Array, Array]:
        place = (down - TOOTHED[0]) / (TOOTHED[1] - TOOTHED[0])
        return row_of_ridges(place, self.teeth, seed=1, uneven=0.3)

    def displacements(self, marks: Landmarks) -> list[Displacement]:
        sweep, bevel, lip = marks.sweep, self._bevel(marks), marks.sweep.lip
        spacing = (
            (marks.foot - lip.start) * sweep.curve.length * np.ptp(TOOTHED) / max(self.teeth, 1)
        )
        tall = self.tooth_height or min(spacing / 5, 2 * marks.grain)
        speed = float(marks.advance.max())
        for name, most in dict(inside=8, outside=12, flare=20, tooth_height=6, bevel=20).items():
            marks.check_size(f"outer_lip.{name}", getattr(self, name) or 0, most * marks.grain)
        marks.check_size("outer_lip.ridges", self.ridges, speed)
        ripe = YOUTH + (1 - YOUTH) * float(smoothstep(sweep.until, -RIPENING, 0))
        ripe *= float(marks.is_of_age(sweep.until))

        # The last stretch of the wall is bent round a circle, and the lining takes the longer way.
        curl = np.radians(self.curl) * ripe + 1e-9
        radius = self.flare / (1 - np.cos(np.radians(self.curl)))
        bent = radius * np.radians(self.curl)
        depths = norm(sweep.curve.at(marks.arcs, sweep.lining.offsets))

        def offset(turn: Array, arc: Array, inner: bool) -> Array:
            behind, down = marks.behind_lip(turn, arc), self._down(marks, arc)
            whole = np.ones(1) if lip.is_ring else smoothstep(down, 0.0, 0.14)
            lower = np.ones(1) if lip.is_ring else smoothstep(down, 1.08, 0.85)
            if inner:
                height = (
                    -self.inside
                    * smoothstep(behind, -0.25 * bevel, bevel)
                    * smoothstep(behind, 4 * bevel, bevel)
                )
                height *= lower * (0.4 + 0.6 * whole)
                height -= tall * self._toothed(behind, down, bevel) if self.teeth else 0
            else:
                height = (
                    self.outside
                    * smoothstep(behind, 1.7 * bevel, 0.9 * bevel)
                    * smoothstep(behind, -bevel, 0.6 * bevel)
                )
                height *= lower * whole
            height, ahead = ripe * height, np.zeros_like(turn)
            if self.flare:
                along = np.maximum(bent - behind, 0)
                ending = (
                    np.ones(1)
                    if lip.is_ring
                    else smoothstep(arc, marks.tip + 1e-6, marks.foot - 0.04)
                )
                angle = np.maximum(curl * whole * ending * along / bent, 1e-9)
                under = height - (
                    marks.at(arc, depths) * sweep.lining.taper(turn, arc) if inner else 0
                )
                ahead = along * (np.sin(angle) / angle - 1) - under * np.sin(angle)
                height = height + (along / angle - under) * (1 - np.cos(angle))
            return height[:, None] * marks.at(arc, marks.normals) + ahead[:, None] * marks.forward

        def smooths(turn: Array, arc: Array) -> Array:
            return smoothstep(marks.behind_lip(turn, arc), 0.7 * bevel, 0)

        reach = max(4 * bevel, bent, bevel + 1.2 * self.ridges)
        lines = np.concatenate(
            [bevel * np.array([0.15, 0.35, 0.7, 1, 1.35, 1.7, 2.6]), bent * np.linspace(0, 1, 4)]
        )
        crests = lip.start + (marks.foot - lip.start) * np.linspace(*TOOTHED, 12)
        knots = np.linspace(*TOOTHED, (6 if self.paired else 3) * self.teeth)
        patch = Patch(
            sweep=sweep, inner=1, offset=offset, smooths=smooths,
            turns=(sweep.until - reach / marks.advance.min(), np.inf),
            turn_lines=sweep.until - lines / speed,
            arc_lines=lip.start + (marks.foot - lip.start) * knots,
            fullest=(sweep.until - np.array([1, 1.5]) * bevel / speed, crests),
        )  # fmt: skip
        return [patch]

    def _toothed(self, behind: Array, down: Array, bevel: float) -> Array:
        within, strength = self._teeth(down)
        ridge = bell((np.abs(within) - 0.3) / 0.33) if self.paired else bell(within / 0.8)
        length = strength * (0.9 * bevel + self.ridges)
        return (
            strength
            * ridge
            * smoothstep(behind, 0.2 * bevel, bevel)
            * smoothstep(behind, bevel + length, bevel)
        )

    def coats(self, marks: Landmarks) -> list[Coat]:
        if not (self.stain and self.teeth):
            return []
        bevel, lip = self._bevel(marks), marks.sweep.lip

        def near(turn: Array, edge: Array, until: float) -> tuple[Array, Array, Array]:
            arc = lip.arc_of_edge(edge)
            behind, down = (until - turn) * marks.at(arc, marks.advance), self._down(marks, arc)
            return behind, down, smoothstep(until, -RIPENING, 0)

        def stain(turn: Array, edge: Array, until: float) -> Array:
            behind, down, ripe = near(turn, edge, until)
            within, strength = self._teeth(down)
            length = strength * (1.6 * bevel + 0.3 * self.ridges)
            return (
                ripe
                * smoothstep(np.abs(within), 0.72, 0.5)
                * smoothstep(behind, length, 0.55 * length)
            )

        def teeth(turn: Array, edge: Array, until: float) -> Array:
            behind, down, ripe = near(turn, edge, until)
            return ripe * smoothstep(self._toothed(behind, down, bevel), 0.35, 0.8)

        pairs = ((stain, self.stain), (teeth, "lip"))
        return [
            Coat(opacity=where, colour=colour, inner=True, reach=1.0) for where, colour in pairs
        ]

    def idle_keys(self, marks: Landmarks) -> Iterator[tuple[str, str]]:
        needs = dict.fromkeys(("tooth_height", "ridges", "paired", "stain"), "teeth")
        for name, other in (needs | {"curl": "flare", "notch_at": "notch"}).items():
            if getattr(self, name) != getattr(OuterLip, name) and not getattr(self, other):
                yield name, f"{other} is 0"
