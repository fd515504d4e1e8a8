"""The operculum: the door that the animal carries on its foot."""

from dataclasses import replace
from math import tau
from typing import ClassVar, Literal

import numpy as np
import shapely

from ...base.errors import FormError
from ...base.keys import CURVE_UNITS, POSITIVE, TURNS, Span, key, keyed
from ..arrays import Array, quarter_circle
from ..meshes.detail import Fineness
from ..meshes.grids import grid_normals, grid_part
from ..meshes.part import MID_LIP, Part, Region
from ..sweep.placement import in_space
from ..sweep.sculptured import SculpturedSurface
from .kind import AnatomyKind
from .landmarks import Landmarks

RINGS, SPOKES = 56, 96
CLEARANCE = 1.2  # grains between it and the wall, which leave room for the inner lip
NUCLEI = {"concentric": (0.35, 0.0), "claw": (0.0, -0.85), "spiral": (-0.3, -0.45)}


@keyed
class Operculum(AnatomyKind):
    """A plate that shuts the aperture. It is a part of its own, coloured `material.operculum`."""

    needs_wall: ClassVar[bool] = True
    finishes: ClassVar[tuple[str, ...]] = ("operculum",)
    # fmt: off
    kind: Literal["concentric", "claw", "spiral"] = key("concentric", slider=Span(),
        about="It grows in rings as a whelk's does, from its lower tip, or in a spiral.")
    recess: float = key(0.05, (0.01, 0.4), TURNS, Span(), about="How far behind the lip it sits.")
    size: float = key(1.0, (0.2, 1), slider=Span(),
        about="As a fraction of the opening. Many are too small to shut it.")
    thickness: float | None = key(None, POSITIVE, CURVE_UNITS,
        about="Half the wall's if left out.")
    # fmt: on

    def triangles(self, fineness: Fineness) -> int:
        return 2 * (fineness.samples(RINGS, 12) + 4) * fineness.samples(SPOKES, 24)

    def parts(self, marks: Landmarks, surface: SculpturedSurface, fineness: Fineness) -> list[Part]:
        sweep = marks.sweep
        marks.check_size("operculum.thickness", self.thickness or 0, 12 * marks.grain)
        on_lip = (marks.arcs >= sweep.lip.start) & (marks.arcs <= marks.foot)
        angle = sweep.until + float(np.median(marks.leads[on_lip])) - self.recess
        size = float(sweep.size(np.array(angle)))
        opening = (
            _opening(marks, surface, angle, size * marks.grain)
            if angle > sweep.first + sweep.apex.turns
            else None
        )
        if opening is None:
            if sweep.until < 0:
                return []
            raise FormError("operculum finds no room in this aperture; remove it")

        spokes, rings = fineness.samples(SPOKES, 24), fineness.samples(RINGS, 12)
        centre = np.array(opening.centroid.coords[0])
        border = shapely.get_coordinates(
            opening.exterior.interpolate(np.arange(spokes + 1) % spokes / spokes, normalized=True)
        )
        border = centre + self.size * (border - centre)
        nucleus = centre + 0.5 * np.ptp(border, axis=0) * NUCLEI[self.kind]
        while (
            not opening.buffer(-0.02 * np.ptp(border)).contains(
                shapely.Point(centre + (nucleus - centre) / self.size)
            )
            and np.abs(nucleus - centre).max() > 1e-9
        ):
            nucleus = centre + 0.85 * (nucleus - centre)

        # From the nucleus out over its face, and back behind it.
        out = np.concatenate([np.sin(np.linspace(0, np.pi / 2, rings)), [0.99, 0.9, 0.5, 0]])[
            :, None
        ]
        flat = nucleus + out[..., None] * (border - nucleus)
        side = np.where(np.arange(len(out)) < rings, 1, -1)[:, None]
        thickness = size * (self.thickness or sweep.thickness / 2)
        lines = self._lines(out, np.arange(spokes + 1) % spokes / spokes) * (side > 0)
        height = (
            side * thickness / 2 + min(0.35 * thickness, 0.4 * size * marks.grain) * lines
        ) * quarter_circle((1 - out) / 0.12)
        height -= 0.04 * np.ptp(border[:, 0]) * (1 - out**2)  # it is dished
        points = in_space(np.array(angle), np.dstack([flat, height]))[
            :, :: 1 if opening.exterior.is_ccw else -1
        ]
        part = grid_part(
            points, sweep.until, MID_LIP, Region.OPERCULUM, grid_normals(points, ring=True)
        )
        return [replace(part, name="operculum", role="operculum")]

    def _lines(self, out: Array, around: Array) -> Array:
        """Its growth lines, from 0 to 1, by the fractions of the way out and round."""
        if self.kind == "spiral":
            return np.cos(np.pi * (1.6 * np.log(out + 0.04) + around)) ** 8 * np.minimum(8 * out, 1)
        return np.sin(tau * 4.5 * out + 1.5 * np.sin(11 * out)) ** 2 + 0 * around


def _opening(
    marks: Landmarks, surface: SculpturedSurface, angle: float, grain: float
) -> shapely.Polygon | None:
    """The cavity in the half-plane of an angle, without its canal and its corners."""
    sweep, arcs = marks.sweep, marks.arcs[::2]

    def section(at: float, inner: bool) -> shapely.Geometry:
        turn = sweep.lead.turn(np.full(len(arcs), at), arcs)
        points = surface.points(np.clip(turn, sweep.first, sweep.until + 1), arcs, inner=inner)
        outward = in_space(np.array(at), np.array([1.0, 0, 0]))
        return shapely.make_valid(
            shapely.Polygon(np.column_stack([points @ outward, points[:, 2]]))
        ).buffer(0)

    room = section(angle, True)
    if sweep.lip.touching and angle - 1 > sweep.first:
        room = room.difference(section(angle - 1, False))
    rounding = 0.2 * room.area**0.5
    for _ in range(3):
        pieces = shapely.get_parts(room.buffer(-rounding - CLEARANCE * grain).buffer(rounding))
        if len(pieces) and (largest := max(pieces, key=lambda piece: piece.area)).area:
            return largest
        rounding /= 2
    return None
