"""A coil typed straight from a published table."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import ClassVar, Literal

from ...base.checks import check_form
from ...base.errors import FormError
from ...base.keys import key, keyed, keys_of
from ..anatomy.features import Anatomy
from ..arrays import Array
from ..curves.apertures import Curve, Outline
from ..meshes.detail import NORMAL, Detail
from ..meshes.part import Part
from ..sculpture import Sculpture
from ..sculpture.septa import Septa
from ..sweep.displacement import Activity
from ..sweep.wall import Wall
from .coil import Coil, coil_length_key, sculpture_key, septa_key, stance_key, wall_key
from .protocol import Chart, PlacedSweep
from .published import Cortie, Okamoto, Raup

CONVENTIONS = ("raup", "cortie", "okamoto")


@keyed
class TypedCoil(Anatomy):
    """A coil in Raup's, Cortie's or Okamoto's terms, which it keeps when it is saved."""

    kind: ClassVar[str] = "coil"
    length: float = coil_length_key()
    raup: Raup | None = key(None, about="Raup's numbers. Give exactly one of these three tables.")
    cortie: Cortie | None = key(None, about="Cortie's numbers.")
    okamoto: Okamoto | None = key(None, about="Okamoto's numbers.")
    wall: Wall = wall_key()
    sculpture: tuple[Sculpture, ...] = sculpture_key()
    septa: Septa | None = septa_key()
    stance: Literal["spire", "cap", "wheel"] = stance_key()

    def __post_init__(self) -> None:
        check_form.keys(self)
        if sum(getattr(self, name) is not None for name in CONVENTIONS) != 1:
            raise FormError(f"give exactly one of {', '.join(CONVENTIONS)}")
        _ = self.coil

    @cached_property
    def coil(self) -> Coil:
        """The same form in the book's terms."""
        terms = self.raup or self.cortie or self.okamoto
        assert terms is not None
        coil = terms.coil
        return replace(
            coil,
            length=self.length,
            wall=self.wall,
            sculpture=coil.sculpture + self.sculpture,
            septa=self.septa,
            stance=self.stance,
            **{name: getattr(self, name) for name in keys_of(Anatomy)},
        )

    @property
    def pose(self) -> Array:
        return self.coil.pose

    def parts(
        self, detail: Detail = NORMAL, until: float = 0.0, activity: Activity | None = None
    ) -> tuple[Part, ...]:
        return self.coil.parts(detail, until, activity)

    def triangles(self, detail: Detail, activity: Activity | None) -> int:
        return self.coil.triangles(detail, activity)

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.cortie and not self.cortie.coil.sculpture:
            for name in ("L", "P", "W1", "W2", "N"):
                if getattr(self.cortie, name):
                    yield f"cortie.{name}", "knobs need all of L, W1, W2 and N"
        if self.okamoto and not (self.okamoto.C or self.okamoto.T):
            for name in ("turns", "hand"):
                if getattr(self.okamoto, name) != getattr(Okamoto, name):
                    yield f"okamoto.{name}", "the tube is straight"
        yield from replace(self.coil, sculpture=self.sculpture).idle_keys()

    def chart(self) -> Chart:
        return self.coil.chart()

    def points(self, turn: Array, edge: Array) -> tuple[Array, ...]:
        return self.coil.points(turn, edge)

    def placed_sweeps(self, until: float) -> tuple[PlacedSweep, ...]:
        return self.coil.placed_sweeps(until)

    def drawn_curves(self) -> dict[str, Curve | Outline]:
        return {}
