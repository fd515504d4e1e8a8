"""Relief: ridges that the pattern raises."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...base.errors import FormError
from ...base.keys import key, keyed
from ..arrays import Array
from ..sweep.displacement import Activity, Displacement
from ..sweep.smooth import Sweep
from . import shared_keys as shared
from .kind import SculptureKind
from .ridges import Ridges, lip_window, raised

SPACING = 13  # of the samples, in chord tolerances


@keyed
class Relief(SculptureKind):
    """Ridges wherever the shell's simulated pattern is active (book, 1.8)."""

    kind: ClassVar[str] = "relief"
    needs_pattern: ClassVar[bool] = True
    height: float = shared.height()
    lining: float = shared.lining()
    along: tuple[float, float] | None = shared.along()
    turns: tuple[float, float] | None = shared.turns()
    fade: float = shared.fade()
    # fmt: off
    grain: float = key(1.0, (0.25, 10),
        about="Spacing of the mesh that carries them; 2 is twice the usual, for broad ridges.")
    # fmt: on

    def displacements(self, sweep: Sweep, activity: Activity | None) -> list[Displacement]:
        if activity is None:
            raise FormError("sculpture of kind relief needs a shell with a pattern")
        window = lip_window(sweep, self.along, self.fade)
        return raised(self, sweep, _PatternRidges, window=window, relief=self, activity=activity)


@dataclass(frozen=True, kw_only=True, eq=False)
class _PatternRidges(Ridges):
    """They may lie anywhere, so the mesh gets evenly spaced samples in both directions."""

    relief: Relief
    activity: Activity

    def weight(self, turn: Array, edge: Array) -> Array:
        return super().weight(turn, edge) * self.activity(turn, edge)

    def wanted_turns(self, tolerance: float) -> Array:
        turns = np.linspace(self.sweep.first, 0, 2000)
        speed = self.sweep.motion.speed.max() * self.sweep.size(turns)
        travelled = np.cumsum(speed) * (turns[1] - turns[0])
        even = np.arange(0, travelled[-1], SPACING * (self.relief.grain * tolerance))
        return np.interp(even, travelled, turns)

    def arc_knots(self, tolerance: float) -> Array:
        start, end = self.sweep.lip.arc_of_edge(np.clip(self.relief.along or (0, 1), -1, 2))
        return np.arange(
            start, end, SPACING * self.relief.grain * tolerance / self.sweep.curve.length
        )
