"""Thickening: where a wall is too thin, the path of a ball that makes it thick enough.

Every inward normal of a union of balls is at least a diameter long. So once each thin face lies
within a ball, the whole solid has that thickness, whatever its shape.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Indices, Mask, area_vectors, centres_of, dots, norm, unit
from ..meshes.bvh import BVH
from ..meshes.part import Part
from ..meshes.topology import welded

INSET = 1.03  # depth of a ball's centre under the outside, in radii, so that it does not show
LONGEST = 4.0  # edge that one measurement of thickness stands for, in radii
SPACING = 0.3  # in radii; balls this close leave no visible ripple
PUSHES = 4


@dataclass(frozen=True, kw_only=True, eq=False)
class Patches:
    """Pieces of the surface that are too thin, and what their inward normals meet."""

    corners: Array  # (k, 3, 3)
    face: Indices
    wall: Array  # the distance to the air
    span: Array  # where the far side is of the same kind, outside or lining, its distance; or 0
    far_face: Indices


def ball_paths(part: Part, bvh: BVH, mouth: Array, radius: float) -> tuple[Array, Array]:
    """Triangles (k, 3, 3) over which the centres move: of the balls that count only in the cavity,
    and of the others.

    Walls and septa grow into the cavity, so the sculpture stays as it is. What has the outside on
    both of its sides, like a spine or a blade, grows both ways.
    bvh: the part's faces. mouth: (k, 3, 3) the lid over its aperture.
    """
    normals, inner = unit(area_vectors(bvh.corners)), part.inner_faces
    thin = _thin_patches(bvh, normals, inner, radius)
    # A ball lies just under the outside, or midway between two sides of the same kind.
    outward, both = normals[thin.face], thin.span > 0
    lined = inner[thin.face]
    depth = np.where(lined, thin.wall - INSET * radius, INSET * radius)
    depth[both] = thin.span[both] / 2
    # In a wedge the ball sinks away from the sharp edge, so that a rib keeps its height.
    smooth = unit(part.normals[part.faces].sum(axis=1))
    crest = smooth[thin.face] + smooth[thin.far_face]
    crest *= (both * (radius - depth) / np.maximum(norm(crest), 1))[:, None]
    paths = thin.corners - (depth[:, None] * outward + crest)[:, None]

    proud = both & ~lined
    # A ball that counts only in the cavity is cut off by the lid over the aperture, which would
    # leave the lip a sharp edge. So balls near the lid count everywhere.
    middles = centres_of(paths)
    face, gaps = BVH(mouth).nearest(middles, 3.5 * radius)
    lip = (face >= 0) & (
        norm(gaps) < radius + norm(paths - middles[:, None]).max(axis=1, initial=0)
    )
    # Those, and the ones in a septum, are drawn back from the outside as far as they stay attached.
    near = (lined & both) | (lip & ~proud)
    limit = np.where(both, radius, 0.9 * thin.wall)[near].repeat(3)
    outside = BVH(bvh.corners[~inner])
    shifts = _clearance(outside, normals[~inner], paths[near].reshape(-1, 3), radius, limit)
    paths[near] += shifts.reshape(-1, 3, 3)
    return paths[~(proud | lip)], paths[proud | lip]


def mending_paths(corners: Array, cut: Mask, least: float) -> tuple[Array, float]:
    """Paths for the faces of a finished body thinner than `least`, and their fraction of it.

    Confining the balls can leave such places. These paths are for balls that count everywhere.
    """
    areas = area_vectors(corners)
    step = -least * unit(areas)
    hit, fraction = BVH(corners).first_hits(centres_of(corners) + 1e-4 * step, step)
    thin = (hit >= 0) & ~cut & ~cut[hit]
    paths = corners[thin] + (fraction[thin, None] / 2 * step[thin])[:, None]
    return paths, float(norm(areas[thin]).sum() / norm(areas[~cut]).sum())


def _thin_patches(bvh: BVH, normals: Array, inner: Mask, radius: float) -> Patches:
    real = np.flatnonzero(norm(normals) > 0.5)
    corners, face = _bisected(bvh.corners[real], real, LONGEST * radius)
    kept = _spaced(corners, normals[face], inner[face], radius)
    corners, face = corners[kept], face[kept]
    # Look inward from each piece, as far as a ball is wide, for where the material ends.
    centres, step = centres_of(corners), -2 * radius * normals[face]

    ray, hit, fraction = bvh.hits(centres + 1e-7 * step, step)
    leaves = _windings(ray, dots(normals[hit], step[ray]) > 0, 1) == 0
    wall, across = _first(ray, leaves, 2 * radius * fraction, hit, len(face))
    last = np.append(np.diff(ray) > 0, True)[: len(ray)]
    whole, beyond = _first(ray, leaves & last & ~inner[hit], 2 * radius * fraction, hit, len(face))
    lined = inner[face]
    # A thin wall is seen from its outside, except under a groove, whose flanks look past it.
    backed = lined & (np.bincount(ray, ~inner[hit], len(face)) > 0)
    seen = np.zeros(len(inner), dtype=bool)
    seen[face[across >= 0]] = True
    groove = backed & ~inner[across] & ~seen[across] & (wall > radius)
    thin = np.flatnonzero((across >= 0) & (groove | ~backed))
    thin = thin[_exposed(bvh, normals, centres[thin], -1.5 * step[thin])]
    return Patches(
        corners=corners[thin],
        face=face[thin],
        wall=wall[thin],
        span=np.where(lined, (wall + 1e-9) * ~groove, whole)[thin],
        far_face=np.where(lined, across, beyond)[thin],
    )


def _bisected(corners: Array, face: Indices, longest: float) -> tuple[Array, Indices]:
    """Triangles cut until no edge is too long, each with the face that it came from."""
    done = []
    while True:
        lengths = norm(corners - np.roll(corners, -1, axis=1))
        long = lengths.max(axis=1, initial=0) > longest
        done.append((corners[~long], face[~long]))
        if not long.any():
            return np.concatenate([c for c, _ in done]), np.concatenate([f for _, f in done])
        rows, first = np.flatnonzero(long), lengths[long].argmax(axis=1)
        a, b, c = (corners[rows, (first + k) % 3] for k in range(3))
        corners = np.stack([a, (a + b) / 2, c, (a + b) / 2, b, c], axis=1).reshape(-1, 3, 3)
        face = face[long].repeat(2)


def _spaced(corners: Array, normals: Array, inner: Mask, radius: float) -> Mask:
    """Of the faces that are small beside the ball, as most near the apex are, one in each place."""
    kept = norm(corners - np.roll(corners, 1, axis=1)).max(axis=1) > 1.5 * radius
    small = np.flatnonzero(~kept)
    cells = np.column_stack([centres_of(corners[small]) / (SPACING * radius), 1.5 * normals[small]])
    kept[small[welded(*np.rint(cells).T, inner[small])[0]]] = True
    return kept


def _windings(ray: Indices, leaving: Mask, start: int) -> Indices:
    """The winding number after each hit, for hits in order along rays that begin at `start`."""
    change = np.where(leaving, -1, 1)
    total = np.cumsum(change)
    return start + total - (total - change)[np.searchsorted(ray, ray)]


def _first(
    ray: Indices, wanted: Mask, distance: Array, hit: Indices, count: int
) -> tuple[Array, Indices]:
    """The distance and the face of each ray's first wanted hit; 0 and -1 if it has none."""
    rays, at = np.unique(ray[wanted], return_index=True)
    distances, faces = np.zeros(count), np.full(count, -1)
    distances[rays], faces[rays] = distance[wanted][at], hit[wanted][at]
    return distances, faces


def _exposed(bvh: BVH, normals: Array, points: Array, steps: Array) -> Mask:
    """False for points of a root, where a step outward leaves some other material.

    One that is buried deeper than its step passes, but then its ball is buried too.
    """
    ray, hit, _ = bvh.hits(points + 1e-7 * steps, steps)
    exposed = np.ones(len(points), dtype=bool)
    exposed[ray[_windings(ray, dots(normals[hit], steps[ray]) > 0, 0) < 0]] = False
    return exposed


def _clearance(outside: BVH, normals: Array, centres: Array, radius: float, limit: Array) -> Array:
    """Shifts, each within its limit, that draw balls back where they show through the outside."""
    shifts, showing = np.zeros_like(centres), np.arange(len(centres))
    for _ in range(PUSHES):
        face, gaps = outside.nearest(centres[showing] + shifts[showing], radius)
        behind = (face >= 0) & (dots(gaps, np.append(normals, [[0, 0, 0]], axis=0)[face]) < 0)
        showing, gaps = showing[behind], gaps[behind]
        shifts[showing] += INSET * radius * unit(gaps) - gaps
        shifts[showing] *= np.minimum(limit[showing] / norm(shifts[showing]), 1)[:, None]
    return shifts
