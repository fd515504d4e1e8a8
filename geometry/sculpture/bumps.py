"""Bumps: the knobs of Cortie's model."""

from math import ceil
from typing import ClassVar

import numpy as np

from ...base.keys import DEGREES, REQUIRED, Span, key, keyed
from ..arrays import Array, unit
from ..sweep.displacement import Activity, Displacement
from ..sweep.smooth import Sweep
from . import shared_keys as shared
from .kind import SculptureKind
from .ridges import Ridges
from .waves import Wave


@keyed
class Bumps(SculptureKind):
    """Cortie's knobs: bell-shaped swellings of the curve, straight away from the spiral."""

    kind: ClassVar[str] = "bumps"
    per_turn: float = shared.per_turn()
    height: float = shared.height()
    # fmt: off
    at: float = key(0.0, (-360, 360), DEGREES, Span(-180, 180, label="Place"),
        about="Their polar angle on the curve, with 0 outward and 90 up (P).")
    spread: tuple[float, float] = key(REQUIRED, (0.01, 3600), DEGREES,
        about="Their widths round the curve and along the growth (W1, W2).")
    # fmt: on
    phase: float = shared.phase()

    def displacements(self, sweep: Sweep, activity: Activity | None) -> list[Displacement]:
        points = sweep.curve.points
        angle = (np.degrees(np.arctan2(points[:, 1], points[:, 0])) - self.at + 180) % 360 - 180
        bell = np.exp(-((2 * angle / self.spread[0]) ** 2))
        count = ceil(-sweep.first * self.per_turn) + 3
        crests = (1 - self.phase - np.arange(count)[::-1]) / self.per_turn
        reach = np.full(count, self.spread[1] / 720)
        ridges = Ridges(
            sweep=sweep, offsets=self.height * bell[:, None] * unit(points),
            in_time=_Bells(crests, np.ones(count), reach, reach, ""),
            cusps=sweep.curve.arc[[bell.argmax()]],
        )  # fmt: skip
        return [ridges]


class _Bells(Wave):
    """Gaussian ridges, which fall to 1 / e at their reach and end halfway to their neighbours."""

    def __call__(self, x: Array) -> Array:
        i = np.searchsorted((self.crests[:-1] + self.crests[1:]) / 2, x)
        return np.exp(-(((x - self.crests[i]) / self.ahead[i]) ** 2))

    def knots(self) -> Array:
        halfway = (self.crests[1] - self.crests[0]) / 2
        offsets = self.ahead[0] * np.array([-2.6, -1.5, -0.7, 0, 0.7, 1.5, 2.6])
        return (self.crests[:, None] + np.clip(offsets, -halfway, halfway)).ravel()
