"""Plaits: the ridges that wind up the pillar."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from ...base.keys import CURVE_UNITS, FRACTION, LARGEST, POSITIVE, REQUIRED, Span, key, keyed
from ..arrays import Array, smoothstep, unit
from ..coat import Coat
from ..sweep.displacement import Displacement
from .kind import AnatomyKind, Patch
from .landmarks import Landmarks

LOWEST = -255 / 360  # the lag at which a scroll's edge becomes the first plait
CREST = 0.05  # the half-width of a plait's rounded crest, in spacings
ACROSS = np.array([-0.26, -0.11, -0.045, 0, 0.045, 0.11, 0.26])  # lines of the mesh, likewise
GROOVE = 0.4  # how far the grooves take the lining's colour, since the callus is thin there
# They rise between these angles from the lip, within the callus. The mouth is at -1.
FIRST, FULLEST = -0.72, -0.94
SPREAD = 0.07  # turns by which their colour begins sooner
WRAPPED = -0.1  # the angle at which they rise if they wrap as far as they can


@keyed
class Plaits(AnatomyKind):
    """Ridges that rise out of the inner lip, break the pillar's outline and wind on inside."""

    needs_wall: ClassVar[bool] = True
    needs_whorl_before: ClassVar[bool] = True
    # fmt: off
    count: int = key(REQUIRED, (1, 30), slider=Span(1, 12, "whole"), about="How many there are.")
    height: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.005, 0.1),
        about="Of the strongest, as it shows in the aperture.")
    spacing: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.02, 0.25),
        about="From one crest to the next.")
    start: float = key(0.0, (0, LARGEST), CURVE_UNITS, Span(0, 0.4),
        about="How far above the pillar's foot the lowest stands.")
    taper: float = key(0.0, (-0.9, 0.9), slider=Span(),
        about="How much weaker the top one is than the lowest; negative for a mitre, whose top "
        "one is the strongest.")
    wrap: float = key(0.0, FRACTION, slider=Span(),
        about="How far they run out of the aperture and round the fasciole, as in an olive.")
    # fmt: on

    def _row(self, marks: Landmarks) -> tuple[float, float, float]:
        """The arc at which they begin, the signed step to the next, and their scale."""
        sweep = marks.sweep
        # On a scroll the pillar is the outside of the whorl before, and elsewhere it is lining.
        scale = 1 / float(sweep.size(-np.ones(1))[0]) if marks.is_scroll else 1.0
        if marks.is_scroll:
            foot, top, way = marks.lagging(LOWEST), marks.parietal[0], -1
        else:
            foot, top, way = marks.pillar_foot, marks.wall_ends[1], 1
        room = abs(top - foot) * sweep.curve.length / scale
        marks.check_size("plaits.start", self.start, room)
        marks.check_size("plaits.spacing", self.spacing, (room - self.start) / self.count)
        marks.check_size("plaits.height", self.height, 1.5 * self.spacing)
        per_length = way * scale / sweep.curve.length
        return foot + per_length * self.start, per_length * self.spacing, scale

    def _risen(self, marks: Landmarks, turn: Array, arc: Array, until: float) -> Array:
        """From 0 where they begin on a scroll to 1 at the mouth of the aperture."""
        front = np.minimum(marks.at(arc, marks.front), FIRST)
        fullest = np.minimum(front - 0.05, FULLEST)
        angle = marks.sweep.lead.angle(turn, arc) - until
        # Only those on the fasciole wrap round; the pigment above it stays.
        wrap = (
            self.wrap
            * (WRAPPED - front)
            * smoothstep(arc, 2 * marks.foot - marks.notch, marks.foot)
        )
        return smoothstep(angle, front + wrap, fullest + 0.6 * wrap)

    def idle_keys(self, marks: Landmarks) -> Iterator[tuple[str, str]]:
        if self.wrap and not marks.is_scroll:
            yield "wrap", "the shell has no canal"

    def displacements(self, marks: Landmarks) -> list[Displacement]:
        sweep, (foot, step, scale) = marks.sweep, self._row(marks)
        strengths = (
            1 - abs(self.taper) * np.linspace(0, 1, self.count)[:: 1 if self.taper > 0 else -1]
        )
        directions = (
            unit(marks.blurred(marks.normals, 3 * marks.grain))
            if marks.is_scroll
            else -marks.normals
        )

        def offset(turn: Array, arc: Array, inner: bool) -> Array:
            number = (arc - foot) / step
            index = np.clip(number.astype(int), 0, self.count - 1)
            height = strengths[index] * _blade(number - index - 0.5)
            if marks.is_scroll:
                height = height * self._risen(marks, turn, arc, sweep.until)
            height = height * smoothstep(marks.behind_lip(turn, arc), 0, 3 * marks.grain)
            height = height * marks.is_of_age(turn)
            return (scale * self.height * height)[..., None] * marks.at(arc, directions)

        crests = foot + step * (np.arange(self.count) + 0.5)
        ends = sorted((foot, foot + step * self.count))
        patch = Patch(
            sweep=sweep, outer=float(marks.is_scroll), inner=float(not marks.is_scroll),
            offset=offset,
            arcs=(ends[0], ends[1]), fullest=(np.empty(0), crests[[0, -1]]),
            arc_lines=np.add.outer(crests, abs(step) * ACROSS).ravel(),
        )  # fmt: skip
        return [patch]

    def coats(self, marks: Landmarks) -> list[Coat]:
        """They are solid callus, so neither pattern nor growth lines show on them."""
        if not marks.is_scroll:
            return []
        foot, step, _ = self._row(marks)

        def opacity(turn: Array, edge: Array, until: float) -> Array:
            arc = marks.sweep.lip.arc_of_edge(edge)
            among = smoothstep((arc - foot) / step, self.count + 0.6, self.count - 0.4)
            # The glaze under them spreads a little further out than they do.
            return among * smoothstep(self._risen(marks, turn - SPREAD, arc, until), 0, 0.6)

        def grooves(turn: Array, edge: Array, until: float) -> Array:
            arc = marks.sweep.lip.arc_of_edge(edge)
            number = (arc - foot) / step
            between = smoothstep(_blade(number % 1 - 0.5), 0.5, 0) * smoothstep(number, 0, 0.5)
            between = between * smoothstep(number, self.count, self.count - 0.5)
            return GROOVE * between * self._risen(marks, turn, arc, until)

        return [
            Coat(opacity=opacity, colour="columella", reach=2.0),
            Coat(opacity=grooves, colour="interior", reach=2.0),
        ]


def _blade(from_crest: Array) -> Array:
    """1 on a narrow crest, with hollow flanks that meet the next plait's half a spacing away."""
    rounded = (np.hypot(from_crest, CREST) - CREST) / (np.hypot(0.5, CREST) - CREST)
    return np.maximum(1 - rounded, 0) ** 5
