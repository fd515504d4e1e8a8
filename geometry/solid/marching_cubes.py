"""Marching cubes (Lorensen and Cline 1987), with a table whose surface never crosses itself.

That holds wherever the vertices lie on their edges. In one cube the surface meets the faces in
loops that a plane can separate, and each loop is spanned by a cone from one of its own vertices.
The cube is convex, so such a cone is embedded unless it has a triangle in a face of the cube.
"""

from functools import cache
from itertools import product

import numpy as np

from ...base.jit import kernel
from ..arrays import Array, Indices
from .lattice import MATERIAL, Lattice

Edge = tuple[int, int]  # two corners of a cube, each numbered 4x + 2y + z


def contour(lattice: Lattice) -> tuple[Array, Array, Indices]:
    """The surface round the material, which must keep off the lattice's border.

    Each vertex is an edge of the lattice. Returns its node in the air (n, 3), the step from there
    to its node in the material (n, 3), and the faces (m, 3).
    """
    table = _table()
    vertices, faces = _march(
        lattice, MATERIAL, table, np.empty((0, 6), np.int32), np.empty((0, 3), np.int64)
    )
    edges, triangles = np.empty((vertices, 6), np.int32), np.empty((faces, 3), np.int64)
    _march(lattice, MATERIAL, table, edges, triangles)
    return edges[:, :3].astype(float), edges[:, 3:].astype(float), triangles


@cache
def _table() -> Indices:
    """(256, 16): for each set of corners in the material, a count and then the faces' edges.

    An edge is numbered 3 times its lower corner, plus its axis.
    """
    table = np.zeros((256, 16), dtype=np.int64)
    for case in range(256):
        edges = [
            3 * min(a, b) + (4, 2, 1).index(a ^ b)
            for loop in _loops(case)
            for k in range(2, len(loop))
            for a, b in (loop[0], loop[k - 1], loop[k])
        ]
        table[case, : len(edges) + 1] = len(edges) // 3, *edges
    return table


def _loops(case: int) -> list[list[Edge]]:
    """The loops of one case, each beginning at a vertex that can be its cone's apex."""
    following: dict[Edge, Edge] = {}
    for (x, y, z), side in product(((4, 2, 1), (2, 1, 4), (1, 4, 2)), (0, 1)):
        ring = [x * side + corner for corner in (0, y, y + z, z)][:: 2 * side - 1]
        inside = [case >> corner & 1 for corner in ring] * 2
        # Each run of corners in the air is cut off, so material that touches diagonally is joined.
        for start in range(4):
            if inside[start] and not inside[start + 1]:
                stop = inside.index(1, start + 1)
                following[ring[stop % 4], ring[(stop - 1) % 4]] = ring[start], ring[(start + 1) % 4]
    loops = []
    while following:
        loop = [next(iter(following))]
        while (edge := following.pop(loop[-1])) != loop[0]:
            loop.append(edge)
        turns = (loop[k:] + loop[:k] for k in range(len(loop)))
        loops.append(next(t for t in turns if not any(_on_a_face(t[0], e) for e in t[2:-1])))
    return loops


def _on_a_face(one: Edge, other: Edge) -> bool:
    return any(len({corner & bit for corner in one + other}) == 1 for bit in (4, 2, 1))


@kernel
def _march(
    lattice: Lattice, solid: int, table: Indices, edges: Indices, faces: Indices
) -> tuple[int, int]:
    """Count the vertices and faces, and write them if there is room."""
    nx, ny, nz = lattice.shape
    numbers = np.empty((2, ny, nz, 3), np.int32)
    vertex = face = 0
    for i in range(nx - 1):
        for j in range(ny - 1):
            case = 0
            for k in range(nz - 1):
                case = case >> 1 & 0x55
                case |= (lattice[i, j, k + 1] == solid) << 1
                case |= (lattice[i, j + 1, k + 1] == solid) << 3
                case |= (lattice[i + 1, j, k + 1] == solid) << 5
                case |= (lattice[i + 1, j + 1, k + 1] == solid) << 7
                if case == 0 or case == 255:
                    continue
                # The three edges at the last corner are new; earlier cubes numbered the others.
                last = case >> 7
                for axis in range(3):
                    corner = 7 - (4 >> axis)
                    if case >> corner & 1 == last:
                        continue
                    y, z = j + (corner >> 1 & 1), k + (corner & 1)
                    numbers[(i + (corner >> 2)) & 1, y, z, axis] = vertex
                    if vertex < len(edges):
                        edges[vertex, 0], edges[vertex, 1], edges[vertex, 2] = i + 1, j + 1, k + 1
                        edges[vertex, 3] = edges[vertex, 4] = edges[vertex, 5] = 0
                        edges[vertex, axis] -= last
                        edges[vertex, 3 + axis] = 2 * last - 1
                    vertex += 1
                if face < len(faces):
                    for slot in range(3 * table[case, 0]):
                        corner, axis = table[case, slot + 1] // 3, table[case, slot + 1] % 3
                        y, z = j + (corner >> 1 & 1), k + (corner & 1)
                        number = numbers[(i + (corner >> 2)) & 1, y, z, axis]
                        faces[face + slot // 3, slot % 3] = number
                face += table[case, 0]
    return vertex, face
