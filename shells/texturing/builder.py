"""Joining a form to a record: the meshes and the texture of one individual at any age."""

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..base.errors import ShellError
from ..geometry import Detail, Form, Part
from ..geometry.arrays import Array, smoothstep
from ..geometry.forms.protocol import Chart
from ..geometry.sweep.displacement import Activity
from ..images import Pixels
from ..life.damage import damaged
from ..life.denting import dented
from ..life.places import Places, places_of
from ..life.story import Story, story_of
from ..patterns import Record
from .atlas import Atlas
from .coats import faded, glazed_texture, pigment_picture
from .overlaying import Overlaid, overlaid
from .record_map import RecordMap

if TYPE_CHECKING:
    from ..shell import Shell


def has_lived(shell: "Shell") -> bool:
    """Whether it gets maps of roughness and relief beside that of its colours."""
    return bool(shell.ink or shell.history or shell.lining or shell.wear)


@dataclass(frozen=True, eq=False)
class SpecimenBuilder:
    shell: "Shell"
    detail: Detail
    record: Record | None
    texture_size: int | None

    @cached_property
    def chart(self) -> Chart:
        return self.form.chart()

    @cached_property
    def form(self) -> Form:
        return damaged(self.shell.form, self.shell.wear)

    @cached_property
    def atlas(self) -> Atlas:
        return Atlas(
            self.chart, self.texture_size, self.chart.sides if has_lived(self.shell) else 1
        )

    @cached_property
    def record_map(self) -> RecordMap | None:
        if self.record is None:
            return None
        return RecordMap(self.record, self._discard, self.shell.mapping, self.chart)

    def parts(self, until: float) -> tuple[Part, ...]:
        parts = self.form.parts(self.detail, until, self._activity)
        history, wear = self.shell.history, self.shell.wear
        if not (history or wear):
            return parts
        size, parts = parts[0].size, dented(parts, self._places, self._story, history, wear)
        # The adult keeps the length that its form asks for, and each earlier age its scale.
        if until == 0:
            self._scale[:] = [size / parts[0].size]
        elif not self._scale:
            self.parts(0.0)
        return tuple(replace(part, vertices=part.vertices * self._scale[0]) for part in parts)

    def scale_over_estimate(self) -> float:
        """The size of the meshes over that of `form.points`, once `parts` has made one."""
        coil, dents = self.form.coil, self._scale[0] if self._scale else 1.0
        if coil is None or self.form.stance == "valves":
            return dents
        return dents * coil.scale(self.detail, self._activity) / coil.estimated_scale

    def uvs(self, parts: tuple[Part, ...]) -> tuple[Array, ...]:
        return tuple(self.atlas.uv(part) for part in parts)

    def maps(self, parts: tuple[Part, ...], until: float) -> dict[str, Any]:
        """The texture and any other maps, by their names in a `Specimen`, for these parts."""
        outside, lining = (each and each.at(until) for each in self._overlays)
        shell, until = self.shell, until if self.chart.is_history else 0.0
        pigment = faded(self._pigment, self.atlas, self.chart, shell.palette.ground, until)
        glazed = glazed_texture(
            pigment, self.atlas, self.chart, shell.material, shell.palette.ground, until,
            bareness=has_lived(self.shell), over_outside=outside, over_lining=lining,
            throat=self._throat,
        )  # fmt: skip
        if not has_lived(self.shell):
            return {"texture": glazed}
        from .maps import maps_of

        rest = pigment, self.atlas, self._places, self._story, until
        embossed = any(imprint.follows_pattern for imprint in self.chart.imprints)
        return maps_of(shell, parts, glazed, *rest, self._plenty if embossed else None)._asdict()

    def row_of_turn(self, turn: ArrayLike) -> Array:
        if self.record_map is None:
            raise ShellError("a shell without a pattern has no record, and so no rows")
        return self.record_map.row_of_turn(turn)

    @property
    def _discard(self) -> int:
        return self.shell.pattern.discard if self.shell.pattern else 0

    @property
    def _throat(self) -> str | None:
        if self.shell.lining is None:
            return None
        from .staining import throat_colour

        return throat_colour(self.shell.lining, self.shell.material)

    @cached_property
    def _pigment(self) -> Pixels:
        shell, dye = self.shell, None
        if shell.ink or self._story:
            from .inking import inked

            dye = partial(inked, places=self._places, ink=shell.ink, story=self._story)
        return pigment_picture(
            self.atlas, self.chart, self.record_map, shell.palette, shell.material, dye
        )

    @cached_property
    def _overlays(self) -> tuple[Overlaid | None, ...]:
        """Of the outside, and of the lining."""
        lining = self.shell.lining
        tables = self.shell.overlay, lining.overlay if lining else None
        return tuple(
            overlaid(table, self.atlas, self.chart, inner=inner) if table else None
            for table, inner in zip(tables, (False, True), strict=True)
        )

    @cached_property
    def _places(self) -> Places:
        return places_of(self.form)

    @cached_property
    def _story(self) -> Story | None:
        return story_of(self.shell.history, self._places) if self.shell.history else None

    @cached_property
    def _scale(self) -> list[float]:
        """Empty until the adult has been dented."""
        return []

    @cached_property
    def _activity(self) -> Activity | None:
        return self._plenty if self.chart.has_relief else None

    @cached_property
    def _plenty(self) -> Activity | None:
        if self.record_map is None:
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
