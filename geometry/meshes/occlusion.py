"""Depth maps of a mesh, and the ambient occlusion and shadows that they give at each vertex.

The kernels take points inside the unit ball, so that a map always spans -1 to 1.
"""

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from ...base.jit import kernel
from ..arrays import Array, Floats, Indices, frames_towards, norm

EMPTY = 1e6  # depth, in pixels, where a map shows nothing


@register_jitable
def _project(points: Floats, axes: Floats, side: int, out: Floats) -> None:
    """Pixel coordinates, in which the centres of pixels are whole numbers, and depth."""
    half = np.float32(0.5 * (side - 4))
    middle = np.float32(0.5 * (side - 1))
    for i in range(len(points)):
        x, y, z = points[i, 0], points[i, 1], points[i, 2]
        out[i, 0] = (x * axes[0, 0] + y * axes[0, 1] + z * axes[0, 2]) * half + middle
        out[i, 1] = (x * axes[1, 0] + y * axes[1, 1] + z * axes[1, 2]) * half + middle
        out[i, 2] = (x * axes[2, 0] + y * axes[2, 1] + z * axes[2, 2]) * half


@register_jitable
def _rasterise(p: Floats, faces: Indices, maps: Floats) -> None:
    """Fill maps[0] with the greatest depth at each pixel, and maps[1] with minus the least."""
    maps.fill(-EMPTY)
    edge = maps.shape[1] - 1
    for f in range(len(faces)):
        a, b, c = np.uint32(faces[f, 0]), np.uint32(faces[f, 1]), np.uint32(faces[f, 2])
        x0, x1, x2, y0, y1, y2 = p[a, 0], p[b, 0], p[c, 0], p[a, 1], p[b, 1], p[c, 1]
        first, last = max(int(min(y0, y1, y2)), 0) + 1, min(int(max(y0, y1, y2)), edge)
        if first > last or int(min(x0, x1, x2)) == int(max(x0, x1, x2)):
            continue
        area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)
        if abs(area) < 1e-5:
            continue
        xa, ya, za = x0, y0, p[a, 2]
        along_x = ((p[b, 2] - za) * (y2 - y0) - (p[c, 2] - za) * (y1 - y0)) / area
        along_y = ((p[c, 2] - za) * (x1 - x0) - (p[b, 2] - za) * (x2 - x0)) / area
        if y0 > y1:
            x0, y0, x1, y1 = x1, y1, x0, y0
        if y1 > y2:
            x1, y1, x2, y2 = x2, y2, x1, y1
        if y0 > y1:
            x0, y0, x1, y1 = x1, y1, x0, y0
        for row in range(first, last + 1):
            y = np.float32(row)
            long = x0 + (x2 - x0) * (y - y0) / (y2 - y0)
            if y <= y1:
                short = x0 + (x1 - x0) * (y - y0) / (y1 - y0)
            else:
                short = x1 + (x2 - x1) * (y - y1) / (y2 - y1)
            left, right = max(int(min(long, short)), 0), min(int(max(long, short)), edge)
            for column in range(left + 1, right + 1):
                z = za + along_x * (np.float32(column) - xa) + along_y * (y - ya)
                i, j = np.uint32(row), np.uint32(column)
                maps[0, i, j] = max(maps[0, i, j], z)
                maps[1, i, j] = max(maps[1, i, j], -z)


@kernel
def _gather(
    points: Floats, normals: Floats, faces: Indices, frames: Floats, maps: Floats, out: Floats
) -> None:
    """Add to out (n, 6) the light from both ends of the third axis of each frame.

    Columns 0 to 2 sum the open directions and column 3 their number, weighted by the cosine.
    Column 4 sums all cosines. Column 5 counts the frames that are open at their positive end.
    Points beyond the n that have normals only cast shadows, and may lie outside the unit ball.
    """
    side = maps.shape[1]
    p = np.empty_like(points)
    for axes in frames:
        _project(points, axes, side, p)
        _rasterise(p, faces, maps)
        for v in range(len(normals)):
            nx, ny, nz = normals[v, 0], normals[v, 1], normals[v, 2]
            cosine = nx * axes[2, 0] + ny * axes[2, 1] + nz * axes[2, 2]
            end, sign = (0, 1.0) if cosine > 0 else (1, -1.0)
            # Lifted off its surface by more than a pixel, a vertex cannot shade itself.
            x = p[v, 0] + 1.45 * (nx * axes[0, 0] + ny * axes[0, 1] + nz * axes[0, 2])
            y = p[v, 1] + 1.45 * (nx * axes[1, 0] + ny * axes[1, 1] + nz * axes[1, 2])
            z = sign * (p[v, 2] + 1.45 * cosine) + 0.2
            i, j = int(y), int(x)
            s, t = x - j, y - i
            lit = (1 - t) * ((1 - s) * (maps[end, i, j] < z) + s * (maps[end, i, j + 1] < z))
            lit += t * ((1 - s) * (maps[end, i + 1, j] < z) + s * (maps[end, i + 1, j + 1] < z))
            for k in range(3):
                out[v, k] += lit * cosine * axes[2, k]
            out[v, 3] += lit * abs(cosine)
            out[v, 4] += abs(cosine)
            out[v, 5] += lit * max(cosine, 0.0)


@kernel
def _relax(values: Floats, faces: Indices, passes: int) -> None:
    """Replace each row of values (n, k) by its mean over the triangles around that vertex."""
    total = np.empty_like(values)
    count = np.zeros(len(values), np.float32)
    for vertex in faces.ravel():
        count[vertex] += 3
    for _ in range(passes):
        total.fill(0)
        for f in range(len(faces)):
            a, b, c = faces[f, 0], faces[f, 1], faces[f, 2]
            for k in range(values.shape[1]):
                corners = values[a, k] + values[b, k] + values[c, k]
                total[a, k] += corners
                total[b, k] += corners
                total[c, k] += corners
        for v in range(len(values)):
            if count[v]:
                for k in range(values.shape[1]):
                    values[v, k] = total[v, k] / count[v]


@kernel
def front_faces(points: Floats, faces: Indices, eye: Floats, parallel: bool) -> NDArray[np.bool_]:
    """(m,) which faces are not plainly turned away from an eye, or from a direction."""
    front = np.empty(len(faces), np.bool_)
    near = 0.0 if parallel else 1.0
    for f in range(len(faces)):
        a, b, c = faces[f, 0], faces[f, 1], faces[f, 2]
        dot = area = length = 0.0
        for k in range(3):
            i, j = (k + 1) % 3, (k + 2) % 3
            normal = (points[b, i] - points[a, i]) * (points[c, j] - points[a, j])
            normal -= (points[b, j] - points[a, j]) * (points[c, i] - points[a, i])
            way = eye[k] - near * points[a, k]
            dot, area, length = dot + normal * way, area + normal * normal, length + way * way
        front[f] = dot >= -0.02 * np.sqrt(area * length)
    return front


def in_unit_ball(vertices: Array) -> tuple[Floats, Array, float]:
    """The vertices as the kernels take them, and the centre and radius that they had."""
    centre = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
    radius = float(norm(vertices - centre).max())
    return ((vertices - centre) / radius).astype(np.float32), centre, radius


def hemisphere(count: int) -> Array:
    """(count, 3) directions that, with their opposites, cover the sphere evenly."""
    index = np.arange(count) + 0.5
    z, angle = index / count, index * np.pi * (3 - np.sqrt(5))
    return np.column_stack([np.cos(angle), np.sin(angle), z]) * np.column_stack(
        [np.sqrt(1 - z * z), np.sqrt(1 - z * z), np.ones(count)]
    )


def _light(points: Floats, normals: Floats, faces: Indices, towards: Array, side: int) -> Floats:
    sums = np.zeros((len(normals), 6), np.float32)
    maps = np.empty((2, side, side), np.float32)
    _gather(points, normals, faces, frames_towards(towards), maps, sums)
    return sums


def _exposed(faces: Indices, light: Floats) -> Indices:
    lit = light > 0
    return faces[lit[faces[:, 0]] | lit[faces[:, 1]] | lit[faces[:, 2]]]


def ambient_occlusion(
    points: Floats, normals: Floats, faces: Indices, count: int, side: int
) -> Floats:
    """(n, 4): the mean direction in which each vertex sees the sky, and how much it sees."""
    directions, first = hemisphere(count), np.arange(count) % 4 == 1
    sums = _light(points, normals, faces, directions[first], side)
    # Half of a coil lies where no light has come. Those faces cast no shadow of their own.
    sums += _light(points, normals, _exposed(faces, sums[:, 3]), directions[~first], side)
    sky = np.ascontiguousarray(sums[:, :4] / np.maximum(sums[:, 4:5], 1e-6))
    _relax(sky, faces, 2)
    return sky


def lamp_visibility(
    points: Floats, normals: Floats, faces: Indices, sky: Floats, towards: Array, side: int
) -> Floats:
    """(n,) the fraction of a lamp's light, coming from `towards` (k, 3), that no shadow stops."""
    lit = _light(points, normals, _exposed(faces, sky[:, 3]), towards, side)[:, 5]
    return _fraction(lit, _facing(normals, towards), faces)


def left_by_others(
    points: Floats, normals: Floats, faces: Indices, others: tuple[Array, Indices],
    towards: Array, side: int, both_ways: bool,
) -> Floats:  # fmt: skip
    """(n,) the fraction of the light from `towards` (k, 3) that other meshes let pass.

    others: their points and faces. both_ways: light comes from the opposite directions too.
    """
    together = np.concatenate([points, others[0]], dtype=np.float32)
    sums = _light(together, normals, others[1] + len(points), towards, side)
    if both_ways:
        return _fraction(sums[:, 3], sums[:, 4], faces)
    return _fraction(sums[:, 5], _facing(normals, towards), faces)


def coarsened(points: Floats, faces: Indices, cells: int) -> tuple[Array, Indices]:
    """A rough copy that casts the same shadow: the vertices in each cell of a grid become one."""
    place = ((points + 1) * (cells / 2)).astype(np.int64) @ (cells + 1) ** np.arange(3)
    _, cell, counts = np.unique(place, return_inverse=True, return_counts=True)
    means = np.column_stack([np.bincount(cell, axis) for axis in points.T]) / counts[:, None]
    a, b, c = cell[faces].T
    corners = np.sort(np.column_stack([a, b, c])[(a != b) & (b != c) & (a != c)], axis=1)
    return means, corners[np.unique(corners @ len(means) ** np.arange(3), return_index=True)[1]]


def _facing(normals: Floats, towards: Array) -> Floats:
    return np.asarray(np.maximum(towards.astype(np.float32) @ normals.T, 0).sum(axis=0))


def _fraction(lit: Floats, facing: Floats, faces: Indices) -> Floats:
    # Smoothing the two apart keeps vertices that face away from darkening their neighbours.
    both = np.column_stack([lit, facing])
    _relax(both, faces, 2)
    return np.minimum(both[:, 0] / np.maximum(both[:, 1], 1e-3), 1, dtype=np.float32)


def depth_range(points: Floats, faces: Indices, axes: Array, side: int) -> tuple[Array, Array]:
    """Least and greatest depth along axes[2], each (side, side). Where empty, least > greatest.

    Rows run along axes[1] and columns along axes[0]. A pixel is 2 / (side - 4) wide.
    """
    maps = np.empty((2, side, side), np.float32)
    frames = np.ascontiguousarray(axes[None], np.float32)
    _gather(points, np.zeros((0, 3), "f4"), faces, frames, maps, np.zeros((0, 6), "f4"))
    depth = maps.astype(np.float64) * 2 / (side - 4)
    return -depth[1], depth[0]
