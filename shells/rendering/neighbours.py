"""The light that shells on a floor take from one another.

Each shell has its own shadows already. So only coarse copies of its neighbours are drawn here,
into depth maps that span that one shell, and the cost grows with the number of shells alone.
"""

from collections.abc import Sequence

import numpy as np

from ..geometry.arrays import Array, Indices
from ..geometry.meshes.occlusion import Floats, hemisphere, left_by_others
from .lamps import Beam
from .layout import Placed
from .lit_mesh import LitMesh

_NEAR = 4.0  # in its own radii; from farther off, a shell hides under 2% of the sky


class Neighbours:
    def __init__(self, placed: Sequence[Placed], meshes: Sequence[LitMesh]) -> None:
        self._placed, self._meshes = placed, meshes
        pairs = list(zip(placed, meshes, strict=True))
        self._centres = np.array([p.scale * p.rotation @ lit.centre + p.shift for p, lit in pairs])
        self._radii = np.array([p.scale * lit.radius for p, lit in pairs])

    def room_left(self, index: int) -> Floats | float:
        """(n,) the fraction of the room's light that the others leave each vertex of a shell."""
        gaps = np.linalg.norm(self._centres - self._centres[index], axis=1) - self._radii[index]
        quality = self._meshes[index].quality
        towards = hemisphere(quality.sky_directions // 2)
        return self._left(index, gaps < _NEAR * self._radii, towards, quality.map_size // 4, True)

    def beam_left(self, index: int, beam: Beam, axes: Array) -> Floats | float:
        """The same of a beam, for a camera with these `axes`."""
        offsets = (self._centres - self._centres[index]) @ (beam.axes @ axes).T
        reach, along = self._radii + self._radii[index], offsets[:, 2]
        spread = np.tan(beam.radius) * np.maximum(along + reach, 0)
        between = (along > -reach) & (np.hypot(*offsets[:, :2].T) < reach + spread)
        quality = self._meshes[index].quality
        towards = beam.directions(quality.lamp_directions) @ axes
        return self._left(index, between, towards, quality.map_size // 2, False)

    def _left(
        self, index: int, chosen: Array, towards: Array, side: int, both_ways: bool
    ) -> Floats | float:
        rotation, lit = self._placed[index].rotation, self._meshes[index]
        points: list[Array] = []
        faces: list[Indices] = []
        for other in np.flatnonzero(chosen & (np.arange(len(chosen)) != index)).tolist():
            corners, triangles = self._meshes[other].coarse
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
