"""Cells spread evenly over a unit sphere, and diffusion between them (Turing's section 12)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

_BLOCK = 50_000  # places on a map that are interpolated at a time


@dataclass(frozen=True, eq=False)
class Sphere:
    """laplacian(u)[i] is the sum over j of weights[i, j] * (u[neighbours[i, j]] - u[i]).

    points: (n, 3) unit vectors. areas: (n,), which add up to nearly 4 pi.
    """

    points: np.ndarray
    triangles: np.ndarray
    areas: np.ndarray
    neighbours: np.ndarray
    weights: np.ndarray
    stiffness: float  # the largest eigenvalue of -laplacian, which limits the time step

    def flatten(self, values: np.ndarray, rows: int, cells: int) -> np.ndarray:
        """Values (..., n) as maps (..., rows, cells): north at the top, longitude along a row."""
        from scipy.spatial import KDTree

        corners = self.points[self.triangles]
        centres, to_weights = KDTree(corners.mean(axis=1)), np.linalg.inv(corners)
        maps = np.empty((*values.shape[:-1], rows * cells))
        for start in range(0, rows * cells, _BLOCK):
            row, cell = np.divmod(np.arange(start, min(start + _BLOCK, rows * cells)), cells)
            rays = _direction(np.cos((row + 0.5) * np.pi / rows), (cell + 0.5) * 2 * np.pi / cells)
            near = centres.query(rays, k=4)[1]
            fractions = np.einsum("pi,pkij->pkj", rays, to_weights[near])
            inside = np.arange(len(rays)), fractions.min(axis=2).argmax(axis=1)
            fractions = fractions[inside] / fractions[inside].sum(axis=1, keepdims=True)
            blended = values[..., self.triangles[near[inside]]] * fractions
            maps[..., start : start + _BLOCK] = blended.sum(axis=-1)
        return maps.reshape(*values.shape[:-1], rows, cells)


@lru_cache(maxsize=2)
def sphere(count: int) -> Sphere:
    """A Fibonacci lattice with the cotangent Laplacian of its Delaunay triangles."""
    from scipy import sparse
    from scipy.sparse.linalg import eigsh
    from scipy.spatial import ConvexHull

    index = np.arange(count)
    points = _direction(1 - (2 * index + 1) / count, index * np.pi * (3 - np.sqrt(5)))
    triangles = ConvexHull(points).simplices
    apex, one, other = (np.roll(triangles, -shift, axis=1).ravel() for shift in range(3))
    u, v = points[one] - points[apex], points[other] - points[apex]
    cotangent = (u * v).sum(axis=1) / np.linalg.norm(np.cross(u, v), axis=1)
    half = sparse.csr_array((cotangent / 2, (one, other)), shape=(count, count))
    walls = (half + half.T).tocoo()
    lengths = ((points[walls.row] - points[walls.col]) ** 2).sum(axis=1)
    areas = np.bincount(walls.row, walls.data * lengths / 4)  # of the Voronoi cells

    slot = np.arange(walls.nnz) - np.searchsorted(walls.row, walls.row)
    neighbours = np.repeat(index[:, None], slot.max() + 1, axis=1).astype(np.int64)
    weights = np.zeros(neighbours.shape)
    neighbours[walls.row, slot] = walls.col
    weights[walls.row, slot] = walls.data / areas[walls.row]

    scale = sparse.diags_array(areas**-0.5)
    symmetric = scale @ (sparse.diags_array(walls.sum(axis=1)) - walls) @ scale
    largest = eigsh(symmetric, k=1, v0=np.cos(index**2.0), tol=1e-3, return_eigenvectors=False)
    return Sphere(points, triangles, areas, neighbours, weights, float(largest[0]))


def _direction(height: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    ring = np.sqrt(1 - height**2)
    return np.stack([ring * np.cos(longitude), ring * np.sin(longitude), height], axis=-1)
