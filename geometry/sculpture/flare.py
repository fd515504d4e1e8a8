"""Flare: the adult's spreading lip."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from ...base.keys import REQUIRED, key, keyed
from ..arrays import Array, monotone_cubic, norm, smoothstep
from ..curves.apertures import Curve, Profile
from ..curves.sampled import SampledCurve
from ..sweep.displacement import Activity, Displacement
from ..sweep.lead import rounded_lead, with_ends_joined
from ..sweep.smooth import Sweep
from .kind import SculptureKind


@keyed
class Flare(SculptureKind):
    """A last generating curve, reached over the final `turns`: a flared or fingered lip."""

    kind: ClassVar[str] = "flare"
    aperture: Curve = key(REQUIRED, about="The curve at the lip, with any leads of its own.")
    turns: float = key(0.15, (1e-3, 10), about="How far behind the lip it begins to spread.")

    def displacements(self, sweep: Sweep, activity: Activity | None) -> list[Displacement]:
        other = sweep.matched(self.aperture)
        spreading = _Spreading(
            sweep=sweep, offsets=other.points - sweep.curve.points, cusps=other.cusps,
            outer=1, inner=1, makes_outline=True, turn_lines=np.linspace(-self.turns, 0, 9),
            curve=other, turns=self.turns, leads=self._further_leads(sweep, other),
        )  # fmt: skip
        return [spreading]

    def _further_leads(self, sweep: Sweep, other: SampledCurve) -> Array | None:
        """In turns, at the arcs of the sweep's lead. A profile without leads keeps the coil's."""
        if not isinstance(self.aperture, Profile) or not self.aperture.has_leads:
            return None
        arcs, wanted, given = sweep.lead.arcs, self.aperture.leads(), sweep.lead.at_joints
        degrees = monotone_cubic(arcs, other.joints[: len(wanted)], wanted)
        if given is not None:
            degrees -= monotone_cubic(arcs, sweep.curve.joints[: len(given)], given)
        if not degrees.any():
            return None
        degrees = rounded_lead(sweep.lip, sweep.motion, arcs, degrees)
        return with_ends_joined(degrees, sweep.curve) / 360


@dataclass(frozen=True, kw_only=True, eq=False)
class _Spreading(Displacement):
    curve: SampledCurve
    turns: float
    leads: Array | None

    def lead(self, turn: Array, arc: Array) -> Array | float:
        if self.leads is None:
            return 0.0
        # A lag builds up slowly enough that no point of the lip ever moves backward.
        onset = max(self.turns, -2 * self.leads.min())
        return smoothstep(turn, -onset, 0) * np.interp(arc, self.sweep.lead.arcs, self.leads)

    @cached_property
    def _lining_change(self) -> Array:
        return self.sweep.lining.offsets_of(self.curve) - self.sweep.lining.offsets

    def at(self, turn: Array, arc: Array, inner: bool, kept: Array) -> Array:
        sweep, progress = self.sweep, np.clip(1 + turn / self.turns, 0, 1)
        reach = self.curve.at(arc) - sweep.curve.at(arc)
        offset = progress[..., None] ** 3 * reach
        if not inner:
            return offset
        taper = sweep.lining.taper(turn, arc)
        offset = offset + (progress**3 * taper)[..., None] * sweep.curve.at(
            arc, self._lining_change
        )
        # Where the lip spreads out like a plate, its thickness lies along the growth.
        spreading = 3 * progress**2 * norm(reach) / self.turns
        advancing = sweep.curve.at(arc, sweep.motion.speed)
        offset[..., 2] += (
            sweep.curve.facing
            * sweep.thickness
            * taper
            * spreading
            / np.hypot(spreading, advancing + 1e-9)
        )
        return offset
