"""Types and small functions of arrays that meshing, rendering and export share."""

from collections.abc import Callable, Iterator
from math import cos, sin
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Floats = NDArray[Any]  # of float32, which NumPy's and PyVista's annotations lose track of
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]

BLOCK_ROWS = 1 << 15
THIN_ROWS = 1 << 13  # of vectors, which OpenBLAS multiplies by a matrix on one thread


def dots(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def times(vectors: Array, matrix: Array) -> Array:
    """`vectors @ matrix` for many vectors (n, 3), without waking OpenBLAS's other threads.

    They would save no time, and then spin for a tenth of a second.
    """
    product = np.empty((len(vectors), *matrix.shape[1:]))
    for start in range(0, len(vectors), THIN_ROWS):
        rows = slice(start, start + THIN_ROWS)
        np.matmul(vectors[rows], matrix, out=product[rows])
    return product


def norm(vectors: Array) -> Array:
    """Lengths along the last axis."""
    return np.sqrt(np.einsum("...i,...i->...", vectors, vectors))


def lengths_along(line: Array) -> Array:
    """(n,) from the start of a line (n, k) to each of its points."""
    return np.append(0, norm(np.diff(line, axis=0)).cumsum())


def unit(vectors: Array) -> Array:
    """Unit vectors along the last axis; a zero vector stays zero."""
    return vectors / np.maximum(norm(vectors), 1e-300)[..., None]


def unit_or_up(vectors: Array) -> Array:
    """The same, but a zero vector becomes +Z, for files whose normals must all have length 1."""
    lengths = norm(vectors)
    units = (vectors / np.maximum(lengths, 1e-300)[..., None]).astype(float, copy=False)
    units[~(lengths > 0)] = 0, 0, 1
    return units


def centres_of(corners: Array) -> Array:
    return (corners[:, 0] + corners[:, 1] + corners[:, 2]) / 3


def area_vectors(corners: Array) -> Array:
    """(m, 3) normals of triangles (m, 3, 3), each as long as its triangle's area."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def longest_side(points: Array) -> float:
    """Of the bounding box of points (..., 3)."""
    return float(np.ptp(points.reshape(-1, 3).T.copy(), axis=1).max())


def sums_by(index: Indices, values: Array, count: int) -> Array:
    """(count, k) sums of the rows of values (n, k) that share an index (n,)."""
    return np.column_stack([np.bincount(index, column, count) for column in values.T])


def smoothstep(x: ArrayLike, start: ArrayLike, stop: ArrayLike) -> Array:
    """0 at start and 1 at stop, level at both. Either may be the greater."""
    t = (np.subtract(x, start) / np.subtract(stop, start)).clip(0.0, 1.0)
    return t * t * (3 - 2 * t)


def quarter_circle(x: Array) -> Array:
    """Rises at a right angle from 0 at x = 0 and levels out at 1 for x >= 1."""
    return np.sqrt(1 - (1 - np.clip(x, 0.0, 1.0)) ** 2)


def blurred(values: Array, sigma: float, *, closed: bool) -> Array:
    """Gaussian smoothing of (n,) or (n, k) values; a closed table ends on its first entry."""
    reach = int(3 * sigma) + 1
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    weights /= weights.sum()

    def smooth(column: Array) -> Array:
        if closed:
            return np.convolve(np.pad(column[:-1], (reach, reach + 1), "wrap"), weights, "valid")
        return np.convolve(np.pad(column, reach, "edge"), weights, "valid")

    return np.apply_along_axis(smooth, 0, values)


def monotone_cubic(x: Array, knots: Array, values: Array) -> Array:
    """Smooth interpolation that never overshoots (Fritsch and Butland), level beyond the ends."""
    gaps = np.diff(knots)
    secants = np.diff(values) / gaps
    before, after = secants[:-1], secants[1:]
    rising = before * after > 0
    slopes = np.zeros_like(values)
    slopes[1:-1][rising] = (2 * before * after)[rising] / (before + after)[rising]
    i = np.clip(np.searchsorted(knots, x) - 1, 0, len(gaps) - 1)
    t = np.clip((x - knots[i]) / gaps[i], 0, 1)
    bend = gaps[i] * t * (1 - t) * ((1 - t) * slopes[i] - t * slopes[i + 1])
    return values[i] + smoothstep(t, 0, 1) * (values[i + 1] - values[i]) + bend


def rotation(axis: int, towards: int, angle: float) -> Array:
    """(3, 3) that turns one axis towards another by an angle in radians."""
    matrix = np.eye(3)
    matrix[axis, axis] = matrix[towards, towards] = cos(angle)
    matrix[towards, axis], matrix[axis, towards] = sin(angle), -sin(angle)
    return matrix


def frames_towards(directions: Array) -> Floats:
    """(k, 3, 3) orthonormal rows, of which the third is the given unit direction."""
    helper = np.where(np.abs(directions[:, :1]) < 0.7, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0])
    across = np.cross(helper, directions)
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    return np.stack([across, np.cross(directions, across), directions], axis=1).astype(np.float32)


def texture_axes(corners: Array, uvs: Array) -> tuple[Array, Mask]:
    """How position changes with u and v on each triangle (m, 3, 2), and where that is defined."""
    sides = (corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
    (a, c), (b, d) = (uvs[:, 1] - uvs[:, 0]).T, (uvs[:, 2] - uvs[:, 0]).T
    determinant = a * d - b * c
    mapped = np.abs(determinant) > 1e-4 * np.hypot(a, c) * np.hypot(b, d) + 1e-16
    inverse = np.array([[d, -b], [-c, a]]) * mapped / np.where(mapped, determinant, 1)
    return sides @ inverse.transpose(2, 0, 1), mapped


def blocks(count: int) -> Iterator[slice]:
    """Stretches of `count` rows, short enough that work on one needs little memory."""
    return (slice(start, start + BLOCK_ROWS) for start in range(0, max(count, 1), BLOCK_ROWS))


def by_blocks(function: Callable[[Any], Any], rows: NDArray[Any]) -> Any:
    """What a function of rows gives, without its temporary arrays for all of them at once."""
    return np.concatenate([function(rows[block]) for block in blocks(len(rows))])


def levelling(points: Array) -> Array:
    """The least rotation (3, 3) that lays the plane of points (n, 3) square to Z."""
    normal = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2][-1]
    x, y, z = normal if normal[2] > 0 else -normal
    cross = np.array([[0, 0, -x], [0, 0, -y], [x, y, 0]])
    return np.asarray(np.eye(3) + cross + cross @ cross / (1 + z))
