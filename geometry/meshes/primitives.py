"""Points, rays and triangles, for use inside kernels. A vector is a tuple of three floats."""

from math import nan

from numba.extending import register_jitable

from ..arrays import Array

Vector = tuple[float, float, float]
Triangle = tuple[Vector, Vector, Vector]

# Without reference counts, handing an array to a helper costs nothing. Helpers cannot allocate.
helper = register_jitable(error_model="numpy", _nrt=False, forceinline=True)


@helper
def point(points: Array, index: int) -> Vector:
    return points[index, 0], points[index, 1], points[index, 2]


@helper
def triangle(corners: Array, index: int) -> Triangle:
    return (
        (corners[index, 0, 0], corners[index, 0, 1], corners[index, 0, 2]),
        (corners[index, 1, 0], corners[index, 1, 1], corners[index, 1, 2]),
        (corners[index, 2, 0], corners[index, 2, 1], corners[index, 2, 2]),
    )


@helper
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@helper
def ahead(start: Vector, direction: Vector, distance: float) -> Vector:
    return (
        start[0] + distance * direction[0],
        start[1] + distance * direction[1],
        start[2] + distance * direction[2],
    )


@helper
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@helper
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@helper
def gap(corners: Triangle, p: Vector) -> Vector:
    """The step to p from the nearest point of a triangle, by its Voronoi regions."""
    a, b, c = corners
    ab, ac, ap = minus(b, a), minus(c, a), minus(p, a)
    bb, bc, cc, pb, pc = dot(ab, ab), dot(ab, ac), dot(ac, ac), dot(ap, ab), dot(ap, ac)
    area = bb * cc - bc * bc
    s, t = cc * pb - bc * pc, bb * pc - bc * pb
    if s >= 0 and t >= 0 and s + t <= area and area > 1e-12 * bb * cc:
        return ahead(ahead(ap, ab, -s / area), ac, -t / area)
    best = ahead(ap, ab, -min(max(pb / (bb + 1e-300), 0.0), 1.0))
    other = ahead(ap, ac, -min(max(pc / (cc + 1e-300), 0.0), 1.0))
    if dot(other, other) < dot(best, best):
        best = other
    side, bp = minus(c, b), minus(p, b)
    other = ahead(bp, side, -min(max(dot(bp, side) / (dot(side, side) + 1e-300), 0.0), 1.0))
    return other if dot(other, other) < dot(best, best) else best


@helper
def pierce(corners: Triangle, start: Vector, direction: Vector, margin: float) -> float:
    """Where a line meets a triangle, in lengths of `direction`; NaN if it does not.

    margin: how far inside the edges it must pass, in barycentric terms (Möller and Trumbore 1997).
    """
    a, b, c = corners
    ab, ac, offset = minus(b, a), minus(c, a), minus(start, a)
    across = cross(direction, ac)
    facing = dot(ab, across)
    s = dot(offset, across) / facing
    if s >= margin and s <= 1 and facing * facing > 1e-20 * dot(ab, ab) * dot(across, across):
        other = cross(offset, ab)
        t = dot(direction, other) / facing
        if t >= margin and s + t <= 1 - margin:
            return dot(ac, other) / facing
    return nan
