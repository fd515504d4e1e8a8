"""Joining a form to a record: the meshes and the texture of one individual at any age."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..base.errors import ShellError
from ..geometry import Detail, Part
from ..geometry.arrays import Array, smoothstep
from ..geometry.forms.protocol import Chart
from ..geometry.sweep.displacement import Activity
from ..images import Pixels
from ..patterns import Record
from .atlas import Atlas
from .coats import glazed_texture, pigment_picture
from .record_map import RecordMap

if TYPE_CHECKING:
    from ..shell import Shell


@dataclass(frozen=True, eq=False)
class SpecimenBuilder:
    shell: "Shell"
    detail: Detail
    record: Record | None
    texture_size: int | None

    @cached_property
    def chart(self) -> Chart:
        return self.shell.form.chart()

    @cached_property
    def atlas(self) -> Atlas:
        return Atlas(self.chart, self.texture_size)

    @cached_property
    def record_map(self) -> RecordMap | None:
        if self.record is None:
            return None
        return RecordMap(self.record, self._discard, self.shell.mapping, self.chart)

    def parts(self, until: float) -> tuple[Part, ...]:
        return self.shell.form.parts(self.detail, until, self._activity)

    def uvs(self, parts: tuple[Part, ...]) -> tuple[Array, ...]:
        return tuple(self.atlas.uv(part) for part in parts)

    def texture(self, until: float) -> Pixels:
        until = until if self.chart.is_history else 0.0
        material, ground = self.shell.material, self.shell.palette.ground
        return glazed_texture(self._pigment, self.atlas, self.chart, material, ground, until)

    def row_of_turn(self, turn: ArrayLike) -> Array:
        if self.record_map is None:
            raise ShellError("a shell without a pattern has no record, and so no rows")
        return self.record_map.row_of_turn(turn)

    @property
    def _discard(self) -> int:
        return self.shell.pattern.discard if self.shell.pattern else 0

    @cached_property
    def _pigment(self) -> Pixels:
        shell = self.shell
        return pigment_picture(
            self.atlas, self.chart, self.record_map, shell.palette, shell.material
        )

    @cached_property
    def _activity(self) -> Activity | None:
        if self.record_map is None or not self.chart.has_relief:
            return None
        name, values = next(iter(self.record_map.record.substances.items()))
        peak = max(float(np.nanpercentile(values[self._discard :], 97)), 1e-12)
        digest = hashlib.sha256(values.tobytes() + self.record_map.record.counts.tobytes()).digest()
        source = digest, self._discard, self.shell.mapping, self.record_map.first_turn
        return _PatternActivity(source, self.record_map, name, peak)

    def __getstate__(self) -> dict[str, object]:
        # The cached values hold closures, and can all be made again.
        return {name: getattr(self, name) for name in self.__dataclass_fields__}


@dataclass(frozen=True)
class _PatternActivity:
    """The record's first substance, from 0 to 1 at its usual peak. Equal ones share meshes."""

    source: tuple[object, ...]
    record_map: RecordMap = field(compare=False)
    substance: str
    peak: float

    def __call__(self, turn: Array, edge: Array) -> Array:
        return smoothstep(self.record_map.at(self.substance, turn, edge), 0, self.peak)
