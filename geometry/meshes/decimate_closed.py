"""Fewer faces for a closed mesh, without letting it pinch or cross itself.

A vertex moves onto a neighbour when the quadric error allows (Garland and Heckbert 1997), so all
that remain lie on the true surface. Crossings are rare and dear to foresee. They are found
afterwards, and the recorded moves are then made again without those that led to them.
"""

import numpy as np
from numpy.typing import NDArray

from ...base.jit import kernel
from ..arrays import Array, Indices, Mask
from .bvh import BVH
from .primitives import Vector, cross, dot, helper, minus, point

PASSES = (0.3, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1, 1, 1)  # fractions of the tolerance
MOST_NEIGHBOURS = 32
MOST_REPAIRS = 12
MOST_COARSENINGS = 40

Numbers = NDArray[np.int32]  # half the memory of Indices, on millions of faces
CornerTable = tuple[Numbers, ...]  # see _corner_table


def simplified(
    vertices: Array,
    faces: Indices,
    flat: Mask,
    tolerance: float,
    longest: float,
    budget: int | None = None,
) -> Indices:
    """Fewer faces on the same vertices, of which none crosses another unless it did before.

    flat: (n,) vertices of a cut face, which may move only onto each other.
    tolerance, longest: the root mean square distance from the first faces, and the longest edge.
    budget: both of those give way until no more faces than this remain, if that can be done.
    """
    start = _corner_table(faces.astype(np.int32).ravel(), len(vertices))
    table = tuple(each.copy() for each in start)
    quadrics = _quadrics(vertices, faces)
    moves, made = np.empty((len(vertices), 2), np.int32), 0
    for fraction in PASSES:
        made = _collapse_pass(
            vertices, *table, flat, quadrics, fraction * tolerance, longest, moves, made
        )
    left, table = _untangled(vertices, start, table, moves[:made])
    for coarser in 1.25 ** np.arange(1, MOST_COARSENINGS):
        if budget is None or len(left) <= budget:
            break
        # Each move removes two faces. A few more are made, since some may have to be undone.
        moves = np.empty(((len(left) - int(0.99 * budget)) // 2 + 1, 2), np.int32)
        start = tuple(each.copy() for each in table)
        made = _collapse_pass(
            vertices, *table, flat, quadrics, coarser * tolerance, coarser * longest, moves, 0
        )
        left, table = _untangled(vertices, start, table, moves[:made])
    return left


def _untangled(
    vertices: Array, start: CornerTable, table: CornerTable, moves: Numbers
) -> tuple[Indices, CornerTable]:
    """The faces and the table, once those moves from `start` that caused crossings are undone."""
    held = np.zeros(len(vertices), dtype=bool)
    for repair in range(MOST_REPAIRS + 1):
        left = table[0][table[0] >= 0].reshape(-1, 3).astype(np.int64)
        if repair == MOST_REPAIRS or not (crossing := BVH(vertices[left]).crossing()).any():
            break
        blamed = np.zeros(len(vertices), dtype=bool)
        blamed[left[crossing]] = True
        # At first only the last moves onto the faces at fault are undone, and later their causes.
        for _ in range(repair + 1):
            blamed[moves[blamed[moves[:, 1]], 0]] = True
        held |= blamed
        table = tuple(each.copy() for each in start)
        _replay(vertices, *table, moves[~held[moves[:, 0]]])
    return left, table


@helper
def _next(corner: int) -> int:
    return corner - 2 if corner % 3 == 2 else corner + 1


@helper
def _previous(corner: int) -> int:
    return corner + 2 if corner % 3 == 0 else corner - 1


@kernel
def _corner_table(ends: Numbers, count: int) -> CornerTable:
    """Each corner's vertex, the twin of the edge that leaves it, and a corner of each vertex."""
    home, chain = np.empty(count, np.int32), np.empty(len(ends), np.int32)
    for vertex in range(count):
        home[vertex] = -1
    for corner in range(len(ends)):
        chain[corner], home[ends[corner]] = home[ends[corner]], corner
    twins = np.empty(len(ends), np.int32)
    for corner in range(len(ends)):
        other = home[ends[_next(corner)]]
        while other >= 0 and ends[_next(other)] != ends[corner]:
            other = chain[other]
        twins[corner] = other
    return ends, twins, home


@kernel
def _quadrics(vertices: Array, faces: Indices) -> Array:
    """(n, 11): the ten terms of each vertex's squared distance to its faces, and their area."""
    quadrics = np.zeros((len(vertices), 11))
    for face in range(len(faces)):
        a = point(vertices, faces[face, 0])
        b, c = point(vertices, faces[face, 1]), point(vertices, faces[face, 2])
        x, y, z = normal = cross(minus(b, a), minus(c, a))
        d, square = -dot(normal, a), dot(normal, normal)
        terms = x * x, y * y, z * z, x * y, x * z, y * z, x * d, y * d, z * d, d * d, square
        weight = 1 / (square**0.5 + 1e-300)
        for corner in range(3):
            for k in range(11):
                quadrics[faces[face, corner], k] += terms[k] * weight
    return quadrics


@helper
def _error(q: Array, n: int, p: Vector) -> float:
    x, y, z = p
    return (
        x * (q[n, 0] * x + 2 * (q[n, 3] * y + q[n, 4] * z + q[n, 6]))
        + y * (q[n, 1] * y + 2 * (q[n, 5] * z + q[n, 7]))
        + z * (q[n, 2] * z + 2 * q[n, 8])
        + q[n, 9]
    )


@helper
def _fan(ends: Numbers, twins: Numbers, first: int, fan: Indices) -> int:
    """List the corners round a vertex and their far ends. Returns how many, or 0 if too many."""
    corner = first
    for count in range(MOST_NEIGHBOURS):
        fan[count, 0], fan[count, 1] = corner, ends[_next(corner)]
        corner = twins[_previous(corner)]
        if corner == first:
            return count + 1
    return 0


@helper
def _collapse(
    vertices: Array,
    ends: Numbers,
    twins: Numbers,
    home: Numbers,
    fan: Indices,
    count: int,
    slot: int,
    longest: float,
) -> bool:
    """Move a vertex onto the neighbour in one slot of its fan, if that leaves a valid mesh."""
    corner, target = fan[slot, 0], fan[slot, 1]
    old, new = point(vertices, ends[corner]), point(vertices, target)
    x = y = z = 0.0
    for k in range(count):
        a, b = point(vertices, fan[k, 1]), point(vertices, fan[k + 1 if k + 1 < count else 0, 1])
        normal = cross(minus(a, old), minus(b, old))
        x, y, z = x + normal[0], y + normal[1], z + normal[2]
    mean = x, y, z
    for k in range(count):
        after = k + 1 if k + 1 < count else 0
        if slot in (k, after):
            continue
        a, b = point(vertices, fan[k, 1]), point(vertices, fan[after, 1])
        was, now = cross(minus(a, old), minus(b, old)), cross(minus(a, new), minus(b, new))
        square, facing, kept = dot(now, now), dot(now, mean), dot(now, was)
        base = dot(minus(a, b), minus(a, b))
        reach = max(dot(minus(a, new), minus(a, new)), dot(minus(b, new), minus(b, new)))
        before = max(dot(minus(a, old), minus(a, old)), dot(minus(b, old), minus(b, old)), base)
        if facing <= 0 or reach > longest * longest:
            return False
        level = facing * facing > 0.75 * square * dot(mean, mean)
        if not level and (kept <= 0 or kept * kept < 0.75 * square * dot(was, was)):
            return False
        # No new slivers: twice the area over the longest side squared stays above 0.04.
        if square < max(reach, base) ** 2 * min(0.0016, dot(was, was) / before**2):
            return False

    # Two vertices with a third neighbour in common would pinch the surface.
    twin = twins[corner]
    other, common, around = twin, 0, 0
    while True:
        for k in range(count):
            common += fan[k, 1] == ends[_next(other)]
        other, around = twins[_previous(other)], around + 1
        if other == twin:
            break
    if common != 2 or not 7 <= around + count <= MOST_NEIGHBOURS:
        return False

    home[ends[corner]] = -1
    for k in range(count):
        ends[fan[k, 0]] = target
    for side in range(2):
        gone = twin if side else corner
        left, right = twins[_next(gone)], twins[_previous(gone)]
        twins[left], twins[right] = right, left
        home[ends[left]], home[target] = left, right
        ends[gone] = ends[_next(gone)] = ends[_previous(gone)] = -1
    return True


@kernel
def _collapse_pass(
    vertices: Array,
    ends: Numbers,
    twins: Numbers,
    home: Numbers,
    flat: Mask,
    quadrics: Array,
    tolerance: float,
    longest: float,
    moves: Numbers,
    made: int,
) -> int:
    """Offer each vertex one move, to its nearest fit neighbour. Returns the moves made so far."""
    fan, ranks = np.empty((MOST_NEIGHBOURS, 2), np.int64), np.empty(MOST_NEIGHBOURS)
    grown = np.zeros(len(vertices), np.bool_)  # these wait for the next pass
    for vertex in range(len(vertices)):
        if home[vertex] < 0 or grown[vertex] or made == len(moves):
            continue
        count, old = _fan(ends, twins, home[vertex], fan), point(vertices, vertex)
        for k in range(count):
            target, ranks[k] = fan[k, 1], np.inf
            if grown[target] or (flat[vertex] and not flat[target]):
                continue
            new = point(vertices, target)
            error = _error(quadrics, vertex, new) + _error(quadrics, target, new)
            error /= (quadrics[vertex, 10] + quadrics[target, 10]) * tolerance * tolerance
            if error < 1:
                ranks[k] = dot(minus(new, old), minus(new, old)) * (0.5 + error)
        for _ in range(min(count, 3)):
            slot = 0
            for k in range(count):
                slot = k if ranks[k] < ranks[slot] else slot
            if ranks[slot] == np.inf:
                break
            if _collapse(vertices, ends, twins, home, fan, count, slot, longest):
                target = fan[slot, 1]
                for k in range(11):
                    quadrics[target, k] += quadrics[vertex, k]
                moves[made, 0], moves[made, 1], grown[target] = vertex, target, True
                made += 1
                break
            ranks[slot] = np.inf
    return made


@kernel
def _replay(vertices: Array, ends: Numbers, twins: Numbers, home: Numbers, moves: Numbers) -> None:
    """Make those of the moves (k, 2) that are still valid."""
    fan = np.empty((MOST_NEIGHBOURS, 2), np.int64)
    for move in range(len(moves)):
        count = _fan(ends, twins, home[moves[move, 0]], fan)
        for slot in range(count):
            if fan[slot, 1] == moves[move, 1]:
                _collapse(vertices, ends, twins, home, fan, count, slot, np.inf)
                break
