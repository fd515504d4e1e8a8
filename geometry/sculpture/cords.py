"""Cords: ridges that follow the growth."""

from dataclasses import replace
from typing import ClassVar, Self

from ...base.keys import REQUIRED, keyed
from ..sweep.displacement import Activity, Displacement
from ..sweep.smooth import Sweep
from . import shared_keys as shared
from .kind import SculptureKind
from .ridges import raised
from .waves import RidgeProfile, wave_along_lip


@keyed
class Cords(SculptureKind):
    """Ridges that follow the direction of growth. For ridges along the lip, see `Ribs`."""

    kind: ClassVar[str] = "cords"
    count: int = shared.count(REQUIRED)
    height: float = shared.height()
    lining: float = shared.lining()
    profile: RidgeProfile = shared.profile()
    width: float = shared.width()
    along: tuple[float, float] | None = shared.along()
    turns: tuple[float, float] | None = shared.turns()
    fade: float = shared.no_fade()
    irregularity: float = shared.irregularity()
    seed: int = shared.seed()

    def __post_init__(self) -> None:
        super().__post_init__()
        shared.refuse_fade(self.fade)

    def displacements(self, sweep: Sweep, activity: Activity | None) -> list[Displacement]:
        return raised(self, sweep, along_lip=wave_along_lip(self, self.width, self.irregularity))

    def on_other_valve(self) -> Self:
        """Cords that fold the whole wall alternate on the two valves, as a cockle's do."""
        if not self.lining:
            return self
        low, high = self.along or (0, 1)
        half = (high - low) / self.count / 2
        return replace(self, along=(low + half, high + half))
