"""Folds: cords on the lining."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar

from ...base.errors import FormError
from ...base.keys import keyed
from ..sweep.displacement import Activity, Displacement
from ..sweep.smooth import Sweep
from .cords import Cords
from .kind import NO_WALL


@keyed
class Folds(Cords):
    """Cords on the inside: plaits on the columella, where `edge` is above 1, or teeth."""

    kind: ClassVar[str] = "folds"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.lining:
            raise FormError("lining has no effect on folds, which are on the lining; remove it")

    def displacements(self, sweep: Sweep, activity: Activity | None) -> list[Displacement]:
        (cords,) = super().displacements(sweep, activity)
        return [replace(cords, offsets=self.height * sweep.curve.normals(), outer=0, inner=-1)]

    def idle_keys(self, sweep: Sweep) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys(sweep)
        if not sweep.thickness:
            yield "height", NO_WALL
