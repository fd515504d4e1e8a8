"""The larval shell, as something of its own at the top of the spire."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from ...base.keys import CURVE_UNITS, FRACTION, POSITIVE, TURNS, Span, key, keyed
from ..arrays import Array, smoothstep
from ..coat import Coat
from ..meshes.detail import Fineness
from ..meshes.part import Part, Region
from ..sweep.displacement import Displacement
from ..sweep.sculptured import SculpturedSurface
from .kind import AnatomyKind, Patch
from .landmarks import Landmarks

MOST = 3.0  # factor by which it may differ from what the spiral gives
ROUNDNESS = 0.24  # the most that its whorls bulge, as a fraction of the height that shows
SPIKE = 0.07  # the radius of a point on its tip, as a fraction of its width
ONSET = 0.4  # turns in which the adult's shape and sculpture take over


@keyed
class LarvalShell(AnatomyKind):
    """The shape and finish of the first whorls. Its colour is `material.apex`."""

    finishes: ClassVar[tuple[str, ...]] = ("apex_gloss",)
    # fmt: off
    turns: float | None = key(None, (0.5, 8), TURNS, Span(0.5, 4, usual=lambda _: 1.0),
        about="How many whorls it has. If left out, as many as `protoconch` closes into the tip.")
    width: float | None = key(None, POSITIVE, CURVE_UNITS, Span(0.02, 0.5),
        about="A bulb in a volute, and minute in a cone. If left out, the spiral sets it.")
    height: float | None = key(None, POSITIVE, CURVE_UNITS, Span(0.02, 0.5),
        about="From its tip to where the adult's whorls begin.")
    dome: float = key(0.0, FRACTION, slider=Span(),
        about="0 leaves it a cone, and 1 makes it a bulb.")
    roundness: float = key(0.7, FRACTION, slider=Span(),
        about="How far its whorls bulge between their sutures. Glaze makes a volute's flat.")
    spike: float = key(0.0, FRACTION, slider=Span(),
        about="Height of a point on its tip, as a fraction of its own. Some volutes have one.")
    ribs: int = key(0, (0, 40), slider=Span(0, 30, "whole"), about="Riblets on its last turn.")
    # fmt: on

    def unfit(self, marks: Landmarks) -> str | None:
        if (self.turns or 0) > -marks.sweep.first - 1:
            return "it would leave less than a turn of adult shell"
        return None if marks.sweep.apex.tip else "the shell has no protoconch"

    def _end(self, marks: Landmarks) -> float:
        sweep = marks.sweep
        return sweep.first + (self.turns or sweep.apex.protoconch)

    def displacements(self, marks: Landmarks) -> list[Displacement]:
        return [self._whorls(marks), self._swelling(marks)]

    def _whorls(self, marks: Landmarks) -> Patch:
        """They are smooth or finely ribbed, and rounder than the adult's."""
        sweep, end = marks.sweep, self._end(marks)
        start = sweep.lip.start
        stop = max(marks.parietal[0], start + 0.02) if sweep.lip.touching else sweep.lip.end
        bulge = ROUNDNESS * (stop - start) * sweep.curve.length
        riblet = min(0.08 * float(marks.advance.max()) / max(self.ribs, 1), bulge)
        bulge *= self.roundness * (1 - 0.2 * self.dome)
        # The adult's shoulder is planed down to the chord between the two sutures.
        share = np.clip((marks.arcs - start) / (stop - start), 0, 1)[:, None]
        drawn = sweep.curve.at(np.clip(marks.arcs, start, stop))
        planed = (drawn[0] + share * (drawn[-1] - drawn[0]) - drawn) * sweep.lip.touching

        def offset(turn: Array, arc: Array, inner: bool) -> Array:
            ribs = np.sin(np.pi * self.ribs * (end - turn)) ** 2 * (turn < end)
            height = bulge + riblet * ribs * smoothstep(turn, end - 1.3, end - 0.9)
            height = height * np.sin(np.pi * np.clip((arc - start) / (stop - start), 0, 1))
            larval = smoothstep(turn, end + ONSET, end) * smoothstep(turn - sweep.first, 0.3, 1.2)
            larval = larval[..., None]
            if inner:
                return larval * marks.at(arc, planed)
            return larval * (
                height[..., None] * marks.at(arc, marks.normals) + marks.at(arc, planed)
            )

        def smooths(turn: Array, arc: Array) -> Array:
            return smoothstep(turn, end + ONSET, end)

        return Patch(
            sweep=sweep, inner=1, offset=offset, smooths=smooths, turns=(-np.inf, end + ONSET),
            turn_lines=np.linspace(end, end - 1.25, 5 * self.ribs + 1),
        )  # fmt: skip

    def _swelling(self, marks: Landmarks) -> Displacement:
        sweep, end = marks.sweep, self._end(marks)
        # What shows of it is above the suture of the next whorl.
        turns, edges = np.linspace(sweep.first, end, 40)[:, None], np.linspace(0, 0.7, 30)
        points = sweep.points(turns, sweep.lip.arc_of_edge(edges)).reshape(-1, 3)
        seam = sweep.points(np.array([min(end + 0.5, 0)]), np.array([sweep.lip.start]))
        height = max(float(points[:, 2].max() - seam[0, 2]), 1e-6 * marks.grain)
        base = float(points[:, 2].max()) - height
        width = 2 * float(np.hypot(*points[points[:, 2] >= base, :2].T).max()) + 1e-12
        for name, own in (("width", width), ("height", height)):
            wanted = getattr(self, name) or own
            marks.check_size(f"larval_shell.{name}", wanted, MOST * own, own / MOST)
        return _Swelling(
            sweep=sweep, makes_outline=True, base=base, span=height, dome=self.dome,
            spike=self.spike, girth=SPIKE * width,
            wider=(self.width or width) / width, taller=(self.height or height) / height,
            turn_lines=np.arange(sweep.first, end + 1, 0.05),
        )  # fmt: skip

    def finished(
        self, wall: Part, marks: Landmarks, surface: SculpturedSurface, fineness: Fineness
    ) -> Part:
        larval = (wall.region == Region.OUTSIDE) & (wall.turn <= self._end(marks))
        return replace(wall, region=np.where(larval, np.uint8(Region.PROTOCONCH), wall.region))

    def coats(self, marks: Landmarks) -> list[Coat]:
        end = self._end(marks)

        def bare(turn: Array, edge: Array, until: float) -> Array:
            return smoothstep(turn, end + 0.8, end)  # the adult's pigment sets in slowly

        def own(turn: Array, edge: Array, until: float) -> Array:
            return smoothstep(turn, end + 0.7, end - 0.5)

        return [Coat(opacity=bare, colour="ground", fades=True), Coat(opacity=own, colour="apex")]


@dataclass(frozen=True, kw_only=True, eq=False)
class _Swelling(Displacement):
    """Each level slice of the top is scaled as a whole, so no two walls can newly cross."""

    base: float
    span: float
    wider: float
    taller: float
    dome: float
    spike: float
    girth: float  # of that spike

    def warped(self, points: Array) -> Array:
        near = points[..., 2] > self.base - self.span
        if not near.any():
            return points
        x, y, z = (points[..., axis] for axis in range(3))
        up = (z[near] - self.base) / self.span
        pointed = self.spike * np.exp(-np.hypot(x[near], y[near]) / self.girth)
        if self.wider != 1:
            wider = 1 + (self.wider - 1) * smoothstep(up, -1 if self.wider < 1 else -0.35, 0.45)
            x[near] *= wider
            y[near] *= wider
        # It is stretched from a little below its base, so that the spire has no crease.
        eased = np.where(up < 0.25, np.square(np.maximum(up + 0.25, 0)), up)
        # Slices crowd together towards the tip, which turns a cone into a dome.
        within = np.clip(up, 0, 1)
        bulge = 0.9 * self.dome * within * (1 - within) + pointed * within**2
        z[near] += self.span * (self.taller * (eased + bulge) - eased)
        return points
