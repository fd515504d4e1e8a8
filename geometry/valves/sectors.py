"""Two ways to shape a sector of a valve, which runs from the beak to a stretch of the rim."""

from dataclasses import dataclass
from math import tau

import numpy as np

from ..arrays import Array
from ..sweep.displacement import Displacement
from ..sweep.smooth import Sweep
from .feature import one_row


@dataclass(frozen=True, kw_only=True, eq=False)
class Inset(Displacement):
    """The rim was always drawn in here, which leaves a hollow. `offsets` lie in its plane."""

    lining_offsets: Array

    def at(self, turn: Array, arc: Array, inner: bool, kept: Array) -> Array:
        offsets = self.lining_offsets if inner else self.offsets
        return kept[..., None] * self.sweep.curve.at(one_row(arc), offsets)


def inset(sweep: Sweep, depths: Array, knots: Array, grooves: Array | float = 0.0) -> Inset:
    """depths: (n,) along the curve. grooves: further depths that the lining does not follow."""
    inward = -sweep.curve.normals()
    inward[-1] = inward[0]
    return Inset(
        sweep=sweep, offsets=(depths + grooves)[:, None] * inward, outer=1, inner=1,
        lining_offsets=depths[:, None] * inward, arc_lines=knots, makes_outline=True,
    )  # fmt: skip


@dataclass(frozen=True, kw_only=True, eq=False)
class Vaulting(Displacement):
    """The valve arches higher or lower over the plane of its rim, and the rim stays as it is."""

    gains: Array  # (n,) along the curve, as fractions of the arch
    outer: float = 1.0
    inner: float = 1.0
    makes_outline: bool = True

    def at(self, turn: Array, arc: Array, inner: bool, kept: Array) -> Array:
        curve, angle = self.sweep.curve, tau * (self.sweep.until - turn)
        below = curve.points[:, 0] + (self.sweep.lining.offsets[:, 0] if inner else 0)
        # Over the hinge the beak curls back towards the other valve, and must stay clear of it.
        rise = kept * np.maximum(np.sin(angle), 0) * curve.at(one_row(arc), self.gains * below)
        return rise[..., None] * np.stack([np.sin(angle), 0 * angle, -np.cos(angle)], axis=-1)
