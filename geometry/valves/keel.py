"""The keel: a ridge from the beak to the rim, which sets one slope off from the flank."""

import numpy as np

from ...base.keys import REQUIRED, Span, key, keyed
from ..sweep.displacement import Displacement
from ..sweep.smooth import Sweep
from .feature import Pair, ValveFeature
from .sectors import Vaulting

ROUNDING = 0.25  # of the crest, as a fraction of the keel's width


@keyed
class Keel(ValveFeature):
    """A ridge from the beak to the rim, behind which the valve falls away. The outline stays."""

    # fmt: off
    at: float = key(REQUIRED, (0.05, 0.95), slider=Span(label="Place"),
        about="The `edge` at which it meets the rim: 0.5 is about the middle, and 0.7 is behind.")
    rise: float = key(0.2, (0.01, 0.6), slider=Span(),
        about="How much higher the valve arches there, as a fraction.")
    width: float = key(0.12, (0.04, 0.4), slider=Span(),
        about="The stretch of `edge` over which it falls away on each side.")
    # fmt: on

    def displacements(self, sweep: Sweep, pair: Pair, side: int) -> list[Displacement]:
        offset = ((sweep.curve.arc - self.at + 0.5) % 1 - 0.5) / self.width
        away = (np.hypot(offset, ROUNDING) - ROUNDING) / (np.hypot(1, ROUNDING) - ROUNDING)
        gains = self.rise * np.maximum(1 - away, 0) ** 2
        gains[-1] = gains[0]
        knots = self.at + self.width * ROUNDING * np.linspace(-2, 2, 5)
        return [Vaulting(sweep=sweep, gains=gains, arc_lines=knots)]
