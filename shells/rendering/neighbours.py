"""The light that shells on a floor take from one another.

Each shell has its own shadows already. So only coarse copies of its neighbours are drawn here,
into depth maps that span that one shell, and the cost grows with the number of shells alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.arrays import Array, Floats, Indices
from ..geometry.meshes.occlusion import coarsened, hemisphere, in_unit_ball, left_by_others
from ..geometry.meshes.part import Part, joined
from ..quality import Quality
from .lamps import Beam
from .layout import Placed
from .lit_mesh import LitMesh

_NEAR = 4.0  # in its own radii; from farther off, a shell hides under 2% of the sky


class _Copy(NamedTuple):
    points: Array  # in the unit ball
    faces: Indices
    centre: Array
    radius: float


def _coarse_copy(parts: tuple[Part, ...], cells: int) -> _Copy:
    whole = joined(parts)
    points, centre, radius = in_unit_ball(whole.vertices.astype(float))
    return _Copy(*coarsened(points, whole.faces, cells), centre, radius)


class Neighbours:
    def __init__(self, placed: Sequence[Placed], quality: Quality) -> None:
        self._placed, self._quality = placed, quality
        cells = quality.map_size // 10
        distinct = {id(one.specimen.parts): one.specimen.parts for one in placed}
        copies = {key: _coarse_copy(parts, cells) for key, parts in distinct.items()}
        self._copies = [copies[id(one.specimen.parts)] for one in placed]
        pairs = list(zip(placed, self._copies, strict=True))
        self._centres = np.array([p.scale * p.rotation @ c.centre + p.shift for p, c in pairs])
        self._radii = np.array([p.scale * copy.radius for p, copy in pairs])

    def room_left(self, index: int, lit: LitMesh) -> Floats | float:
        """(n,) the fraction of the room's light that the others leave each vertex of a shell."""
        gaps = np.linalg.norm(self._centres - self._centres[index], axis=1) - self._radii[index]
        quality, near = self._quality, gaps < _NEAR * self._radii
        towards = hemisphere(quality.sky_directions // 2)
        return self._left(index, lit, near, towards, quality.map_size // 4, True)

    def beam_left(self, index: int, lit: LitMesh, beam: Beam, axes: Array) -> Floats | float:
        """The same of a beam, for a camera with these `axes`."""
        offsets = (self._centres - self._centres[index]) @ (beam.axes @ axes).T
        reach, along = self._radii + self._radii[index], offsets[:, 2]
        spread = np.tan(beam.radius) * np.maximum(along + reach, 0)
        between = (along > -reach) & (np.hypot(*offsets[:, :2].T) < reach + spread)
        quality = self._quality
        towards = beam.directions(quality.lamp_directions) @ axes
        return self._left(index, lit, between, towards, quality.map_size // 2, False)

    def _left(
        self, index: int, lit: LitMesh, chosen: Array, towards: Array, side: int, both_ways: bool
    ) -> Floats | float:
        rotation = self._placed[index].rotation
        points: list[Array] = []
        faces: list[Indices] = []
        for other in np.flatnonzero(chosen & (np.arange(len(chosen)) != index)).tolist():
            corners, triangles, _, _ = self._copies[other]
            in_scene = self._radii[other] * corners @ self._placed[other].rotation.T
            offset = self._centres[other] - self._centres[index]
            faces.append(triangles + sum(map(len, points)))
            points.append((in_scene + offset) @ rotation / self._radii[index])
        if not points:
            return 1.0
        others = np.concatenate(points), np.concatenate(faces)
        return left_by_others(
            lit.unit_points, lit.normals, lit.faces, others, towards @ rotation, side, both_ways
        )
