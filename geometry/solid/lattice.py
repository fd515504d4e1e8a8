"""Which nodes of a lattice lie in the material. The nodes are at whole coordinates."""

from math import ceil, floor

import numpy as np
from numpy.typing import NDArray

from ...base.errors import FormError
from ...base.jit import kernel
from ..arrays import Array
from ..meshes.primitives import cross, dot, gap, minus, triangle

Lattice = NDArray[np.int8]
OUTSIDE, CAVITY, MATERIAL, DRILLED = range(4)


def sorted_nodes(corners: Array, envelope: Array, shape: tuple[int, ...]) -> Lattice:
    """MATERIAL where the triangles wind round a node, else CAVITY where the envelope does."""
    material = winding_numbers(corners, shape)
    if material[:, :, -1].any():
        raise FormError("the shell's surface has a hole, so it encloses no volume")
    lattice = winding_numbers(envelope, shape)
    for slab, winding in zip(lattice, material, strict=True):
        np.clip(slab, OUTSIDE, CAVITY, out=slab)
        slab[winding != 0] = MATERIAL
    return lattice


def winding_numbers(corners: Array, shape: tuple[int, ...]) -> Lattice:
    """How many times triangles (m, 3, 3) wrap each node; 1 inside a closed, outward surface."""
    lattice = np.zeros(shape, dtype=np.int8)
    _wind(np.ascontiguousarray(corners), lattice)
    return lattice


@kernel
def _wind(corners: Array, lattice: Lattice) -> None:
    """Count the faces below each node, by the way that they face."""
    for face in range(len(corners)):
        a, b, c = triangle(corners, face)
        for i in range(ceil(min(a[0], b[0], c[0])), floor(max(a[0], b[0], c[0])) + 1):
            for j in range(ceil(min(a[1], b[1], c[1])), floor(max(a[1], b[1], c[1])) + 1):
                # Two faces get opposite values for the edge between them, to the last bit.
                u = (b[0] - i) * (c[1] - j) - (b[1] - j) * (c[0] - i)
                v = (c[0] - i) * (a[1] - j) - (c[1] - j) * (a[0] - i)
                w = (a[0] - i) * (b[1] - j) - (a[1] - j) * (b[0] - i)
                if (u > 0 and v > 0 and w > 0) or (u < 0 and v < 0 and w < 0):
                    above = ceil((u * a[2] + v * b[2] + w * c[2]) / (u + v + w))
                    lattice[i, j, above] += -1 if u > 0 else 1
    for i in range(lattice.shape[0]):
        for j in range(lattice.shape[1]):
            total = 0
            for k in range(lattice.shape[2]):
                total += lattice[i, j, k]
                lattice[i, j, k] = total


@kernel
def fill_near(corners: Array, radius: float, lattice: Lattice, least: int, value: int) -> None:
    """Raise to a value the nodes within a radius of triangles (m, 3, 3), unless below `least`."""
    for face in range(len(corners)):
        a, b, c = each = triangle(corners, face)
        normal = cross(minus(b, a), minus(c, a))
        slab = radius * radius * dot(normal, normal)
        low = min(a[0], b[0], c[0]), min(a[1], b[1], c[1]), min(a[2], b[2], c[2])
        high = max(a[0], b[0], c[0]), max(a[1], b[1], c[1]), max(a[2], b[2], c[2])
        for i in range(ceil(low[0] - radius), floor(high[0] + radius) + 1):
            for j in range(ceil(low[1] - radius), floor(high[1] + radius) + 1):
                x, y = max(low[0] - i, i - high[0], 0.0), max(low[1] - j, j - high[1], 0.0)
                rest = radius * radius - x * x - y * y
                if rest < 0:
                    continue
                rest = rest**0.5
                for k in range(ceil(low[2] - rest), floor(high[2] + rest) + 1):
                    if least <= lattice[i, j, k] < value:
                        node = float(i), float(j), float(k)
                        height = dot(minus(node, a), normal)
                        if height * height <= slab:
                            away = gap(each, node)
                            if dot(away, away) < radius * radius:
                                lattice[i, j, k] = value
