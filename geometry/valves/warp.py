"""Curl and plumpness: a smooth bending of the space in which a shut valve lies.

It is one to one and keeps the plane of the rim. So whatever met or stood clear before still does.
"""

from dataclasses import dataclass, replace
from math import exp, radians

import numpy as np

from ..arrays import Array, unit
from ..meshes.part import Part

CURL_REACH = 0.75  # of the valve's height, from the beak
BLUNTNESS = 2.2  # the higher, the nearer to the rim a plump valve gains its depth


@dataclass(frozen=True, kw_only=True)
class Warp:
    curl: float  # degrees at the beak
    plumpness: float
    height: float  # from the hinge to the lowest point of the rim
    depth: float  # of the deeper valve

    def points(self, points: Array) -> Array:
        """Where points (..., 3) of a shut valve go."""
        x, y, z = np.moveaxis(points, -1, 0)
        x, z = self.curled(x, z)
        return np.stack([x, self._swelling(y)[0], z], axis=-1)

    def curled(self, x: Array, z: Array) -> tuple[Array, Array]:
        return _turned(x, z, self._twist(np.sqrt(x * x + z * z))[0])

    def part(self, part: Part) -> Part:
        """The same for a mesh, whose normals follow by the inverse transpose of the Jacobian."""
        if not self.curl and not self.plumpness:
            return part
        (x, y, z), (nx, ny, nz) = part.vertices.T, part.normals.T
        radius = np.sqrt(x * x + z * z)
        (angle, rate), (swollen, stretch) = self._twist(radius), self._swelling(y)
        shear = rate * (nx * z - nz * x) / np.maximum(radius, 1e-300)
        nx, nz = _turned(nx - shear * x, nz - shear * z, angle)
        x, z = _turned(x, z, angle)
        normals = unit(np.stack([nx, ny / stretch, nz], axis=-1))
        return replace(part, vertices=np.stack([x, swollen, z], axis=-1), normals=normals)

    def _twist(self, radius: Array) -> tuple[Array, Array]:
        """The angle by which a circle about the beak turns, and its derivative by the radius."""
        reach = CURL_REACH * self.height
        within = np.maximum(1 - radius / reach, 0)
        share = radians(self.curl) * within**2
        return share * within, -3 * share / reach

    def _swelling(self, y: Array) -> tuple[Array, Array]:
        """The new distance from the plane of the rim, and its derivative by the old one."""
        gain = self.plumpness / (1 - exp(-BLUNTNESS))
        fading = np.exp(-BLUNTNESS * np.abs(y) / self.depth)
        return y + np.sign(y) * gain * self.depth * (1 - fading), 1 + gain * BLUNTNESS * fading


def _turned(x: Array, z: Array, angle: Array) -> tuple[Array, Array]:
    """A positive angle turns what stands above the hinge towards the front."""
    cos, sin = np.cos(angle), np.sin(angle)
    return x * cos + z * sin, z * cos - x * sin
