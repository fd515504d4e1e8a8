"""What a kind of sculpture may do to a coil, and putting several of them on one."""

from collections.abc import Iterable
from typing import ClassVar, Self

from ...base.checks import check_form
from ...base.errors import FormError
from ..meshes.detail import Fineness
from ..meshes.part import Part
from ..sweep.displacement import Activity, Displacement
from ..sweep.sculptured import SculpturedSurface
from ..sweep.smooth import Sweep


class SculptureKind:
    """A kind is a frozen dataclass of its keys, and overrides whichever of these steps it needs."""

    kind: ClassVar[str]  # its name in a file
    needs_pattern: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_form.keys(self)

    def displacements(self, sweep: Sweep, activity: Activity | None) -> list[Displacement]:
        """How it moves the surface, before that is meshed."""
        return []

    def cut(self, wall: Part, surface: SculpturedSurface, fineness: Fineness) -> Part:
        """The meshed wall, after whatever it takes away."""
        return wall

    def attachments(
        self, wall: Part | None, surface: SculpturedSurface, fineness: Fineness
    ) -> list[Part]:
        """Closed meshes of its own, which are rooted in the wall. That may not be meshed."""
        return []

    def triangles(self, surface: SculpturedSurface, fineness: Fineness) -> int:
        """About how many its attachments will have, if that can be enough to matter."""
        return 0

    def on_other_valve(self) -> Self:
        """The same sculpture as a bivalve's right valve has it."""
        return self


def sculptured(
    sweep: Sweep, sculpture: Iterable[SculptureKind], activity: Activity | None
) -> SculpturedSurface:
    displacements = []
    for index, item in enumerate(sculpture):
        for each in item.displacements(sweep, activity):
            # The smooth shell sets the mesh's tolerance, which would be far too fine for this.
            if each.height > 2 * sweep.curve.length:
                raise FormError(
                    f"sculpture[{index}] stands out by {each.height:g}, more than twice the "
                    f"length of the generating curve ({sweep.curve.length:.3g})"
                )
            displacements.append(each)
    return SculpturedSurface(sweep, tuple(displacements))
