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
BROADENING = 0.85  # the most by which an umbo grows broader. Above 2.2 space would fold.
PLUMP = 0.3  # the plumpness at which it has gained two thirds of that
UMBO = (0.34, 0.25, 0.23)  # how far that reaches down, out and along: in heights, depths, heights


@dataclass(frozen=True, kw_only=True)
class Warp:
    curl: float  # degrees at the beak
    plumpness: float
    height: float  # from the hinge to the lowest point of the rim
    depth: float  # of the deeper valve

    @property
    def stretch_at_rim(self) -> float:
        """The factor by which a small distance from the plane of the rim grows."""
        return float(self._swelling(np.zeros(()))[1])

    def points(self, points: Array) -> Array:
        """Where points (..., 3) of a shut valve go."""
        x, y, z = np.moveaxis(points, -1, 0)
        z = z + self._broadening(x, y, z)[0]
        x, z = _turned(x, z, self._twist(np.sqrt(x * x + z * z))[0])
        return np.stack([x, self._swelling(y)[0], z], axis=-1)

    def part(self, part: Part) -> Part:
        """The same for a mesh, whose normals follow by the inverse transpose of the Jacobian."""
        if not self.curl and not self.plumpness:
            return part
        (x, y, z), (nx, ny, nz) = part.vertices.T, part.normals.T
        shift, by_x, by_y, by_z = self._broadening(x, y, z)
        z, nz = z + shift, nz / (1 + by_z)
        nx, ny = nx - by_x * nz, ny - by_y * nz
        radius = np.sqrt(x * x + z * z)
        (angle, rate), (swollen, stretch) = self._twist(radius), self._swelling(y)
        shear = rate * (nx * z - nz * x) / np.maximum(radius, 1e-300)
        nx, nz = _turned(nx - shear * x, nz - shear * z, angle)
        x, z = _turned(x, z, angle)
        normals = unit(np.stack([nx, ny / stretch, nz], axis=-1))
        return replace(part, vertices=np.stack([x, swollen, z], axis=-1), normals=normals)

    def _broadening(self, x: Array, y: Array, z: Array) -> tuple[Array, Array, Array, Array]:
        """How far the umbo's flanks move apart along Z, and the derivatives of that by x, y and z.

        A spiral alone gives an umbo that is as narrow as the young shell, and stands like a knob.
        """
        down, out, along = UMBO[0] * self.height, UMBO[1] * self.depth, UMBO[2] * self.height
        u, v, w = np.maximum(x, 0) / down, np.maximum(y, 0) / out, z / along
        gain = BROADENING * (1 - exp(-self.plumpness / PLUMP)) * np.exp(-u * u - w * w / 2)
        level = 1 / (1 + v * v)  # 1 in the plane of the rim, which stays as it is
        raised = gain * (1 - level)
        shift, by_y = raised * z, gain * z * v * level * level * (2 / out)
        return shift, shift * u * (-2 / down), by_y, raised * (1 - w * w)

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
