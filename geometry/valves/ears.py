"""A scallop's ears: flat wings beside the beak, and the notch for the byssus under one of them."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from ...base.checks import check_form
from ...base.keys import CURVE_UNITS, POSITIVE, REQUIRED, Span, key, keyed
from ..arrays import smoothstep, unit
from ..sweep.displacement import Displacement
from ..sweep.smooth import Sweep
from .feature import RIGHT, Pair, ValveFeature
from .sectors import Inset, Vaulting

STEP = 0.7  # the stretch of rim over which the disc rises from an ear, in depths of the ear
NOTCH_WIDTH = 0.55  # in the same


@keyed
class Ears(ValveFeature):
    """Flattens the wings that the outline draws beside the beak, and sets them off by a step."""

    is_handed: ClassVar[bool] = True
    # fmt: off
    depth: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.05, 0.4),
        about="How far below the hinge they join the disc.")
    flatness: float = key(0.6, (0, 0.8), slider=Span(),
        about="The fraction of the valve's arch that they lack.")
    notch: float = key(0.0, lambda own: (0, 0.6 * own.depth), CURVE_UNITS, Span(0, 0.15),
        about="How far the notch for the byssus cuts in under the right valve's front ear.")
    # fmt: on

    def check(self, pair: Pair) -> None:
        check_form.number("ears.depth", self.depth, 0, pair.warp.height / 2)

    def displacements(self, sweep: Sweep, pair: Pair, side: int) -> list[Displacement]:
        curve = sweep.curve
        front, back = curve.arc[curve.points[:, 0] >= self.depth][[0, -1]]
        depth = self.depth / curve.length
        on_disc = smoothstep(np.minimum(curve.arc - front, back - curve.arc), 0, STEP * depth)
        steps = STEP * depth * np.linspace(0, 1, 5)
        found: list[Displacement] = [
            Vaulting(
                sweep=sweep,
                gains=self.flatness * (on_disc - 1),
                arc_lines=np.append(front + steps, back - steps),
            )
        ]
        if self.notch and side == RIGHT:
            # The rim lags on its way from the beak, so earlier notches lie flush in the ear.
            across = (curve.arc - front) / (NOTCH_WIDTH * depth)
            lag = self.notch * smoothstep(across, -1.3, -0.25) * smoothstep(across, 0.5, -0.25)
            offsets = -lag[:, None] * unit(curve.points * (1, 1, 0))
            knots = front + NOTCH_WIDTH * depth * np.linspace(-1.3, 0.5, 9)
            notch = Inset(
                sweep=sweep, offsets=offsets, lining_offsets=offsets, outer=1, inner=1,
                arc_lines=knots, makes_outline=True,
            )  # fmt: skip
            found.append(notch)
        return found

    def idle_keys(self, pair: Pair) -> Iterator[tuple[str, str]]:
        if not self.flatness and not self.notch:
            yield "ears", "they have neither flatness nor a notch"
