"""Plug: the callus that seals both navels of a nautilus, and the dark film above its mouth."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...base.keys import CURVE_UNITS, POSITIVE, REQUIRED, TURNS, Span, key, keyed
from ..arrays import Array, smoothstep
from ..coat import Coat
from ..grain import grain
from ..sweep.displacement import Activity, Displacement
from ..sweep.smooth import Sweep
from .kind import SculptureKind

FILLED = 0.98  # how nearly the wall rises to the plug's face. At 1 its triangles would collapse.
FILLET = 0.12  # the rounding where that face meets the wall, as a fraction of its height
FALL = 0.2  # how far the face has fallen at its rim, in the same
INTO_THE_MOUTH = (1.05, 1.3)  # turns behind the lip, between which it dies away
CRISP = 0.002  # the turns over which the film ends


@keyed
class Plug(SculptureKind):
    """Callus in the hollow on each side of a shell that coils in a plane."""

    kind: ClassVar[str] = "plug"
    # fmt: off
    height: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.01, 0.4),
        about="Of its face, over the middle plane of the shell.")
    radius: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.01, 0.4),
        about="How far from the axis it may reach.")
    film: float = key(0.0, (0, 0.4), TURNS, Span(),
        about="How far a film of the columella's colour reaches out of the mouth, on the whorl "
        "before.")
    # fmt: on

    def displacements(self, sweep: Sweep, activity: Activity | None) -> list[Displacement]:
        near = sweep.curve.arc[sweep.placement.radius + sweep.curve.points[:, 0] < 3 * self.radius]
        lines = near[:: len(near) // 30 + 1]
        return [_Filling(sweep=sweep, plug=self, outer=1, makes_outline=True, arc_lines=lines)]

    def coats(self, sweep: Sweep) -> list[Coat]:
        widest = sweep.curve.points[:, 0].max()

        def opacity(turn: Array, edge: Array, until: float) -> Array:
            """It is a tongue with a crisp edge, which is longest on the periphery."""
            arc = sweep.lip.arc_of_edge(edge)
            out = np.clip(sweep.curve.at(arc)[..., 0] / widest, 0, 1)
            passed = until - 1 - sweep.lead.angle(turn, arc)
            reach = self.film * (out**0.45 * (1 + 0.03 * grain(40 * edge, 0)))
            return smoothstep(passed + reach, -CRISP, CRISP) * smoothstep(out, 0.1, 0.13)

        return [Coat(opacity=opacity, colour="columella")] if self.film else []

    def idle_keys(self, sweep: Sweep) -> Iterator[tuple[str, str]]:
        if self.film and sweep.first > self.film - 1:
            yield "film", "there is no whorl before the mouth"


@dataclass(frozen=True, kw_only=True, eq=False)
class _Filling(Displacement):
    """The wall near the axis moves along it, out to a low dome that is the same for every turn."""

    plug: Plug

    def at(self, turn: Array, arc: Array, inner: bool, kept: Array) -> Array:
        sweep, (height, radius) = self.sweep, (self.plug.height, self.plug.radius)
        size, points = sweep.size(sweep.lead.angle(turn, arc) - sweep.until), sweep.curve.at(arc)
        out, up = size * (sweep.placement.radius + points[..., 0]) / radius, size * points[..., 1]
        lacking = height * (1 - FALL * out**2) - np.abs(up)
        rise = FILLET * height * np.logaddexp(0, lacking / (FILLET * height))
        rise *= smoothstep(out, 1.6, 1) * smoothstep(sweep.until - turn, *INTO_THE_MOUTH[::-1])
        rise *= FILLED * np.tanh(points[..., 1] / (0.1 * height)) / size
        return np.asarray(rise[..., None] * np.array([0.0, 1, 0]))
