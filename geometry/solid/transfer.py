"""Carrying `turn`, `edge`, regions and normals from a part to a new mesh of the same shell."""

from dataclasses import replace

import numpy as np

from ..arrays import Array, Indices, Mask, area_vectors, centres_of, dots, norm, sums_by, unit
from ..meshes.bvh import BVH
from ..meshes.part import IS_INNER, MID_LIP, Part, Region
from ..meshes.topology import welded

JUMP = np.array([0.12, 0.12])  # more turn or edge than this within one face is a seam or a suture
CREASE = 0.75  # cosine between a face and a vertex's normal, nearest which the face uses its own


def with_attributes(
    vertices: Array, faces: Indices, source: Part, cut: Mask, lid: Mask, near: float
) -> Part:
    """The mesh as a part, with vertices doubled where the source has a seam or a crease.

    cut, lid: (m,) faces of a cut, which is flat, and of a filled aperture. They get one colour.
    near: the distance within which a vertex counts as lying on the source.
    """
    bvh, plain = BVH(source.vertices[source.faces]), cut | lid
    places = np.column_stack([source.turn, source.edge])
    corners = vertices[faces]
    areas, centres = area_vectors(corners), centres_of(corners)

    # Each vertex takes the attributes of the nearest point of the source.
    nearest, gaps = bvh.nearest(vertices)
    weights = _weights(bvh.corners[nearest], (vertices - gaps)[:, None])
    own_place = (weights @ places[source.faces[nearest]])[:, 0]
    own_region = source.region[source.faces[nearest, 0]]
    normals = unit(sums_by(faces[~cut].ravel(), areas[~cut].repeat(3, axis=0), len(vertices)))
    given = unit((weights @ source.normals[source.faces[nearest]])[:, 0])
    normals = np.where(
        ((norm(gaps) < near) & (dots(given, normals) > 0.9))[:, None], given, normals
    )

    # A face that straddles a seam takes the side that its centre is on, and its far corners are
    # extrapolated from there.
    place, region = own_place[faces], own_region[faces[:, 0]]
    torn = (np.ptp(place, axis=1) > JUMP / 2).any(axis=1)
    torn |= (own_region[faces] != region[:, None]).any(axis=1)
    torn = np.flatnonzero(torn & ~plain)
    nearest, gaps = bvh.nearest(centres[torn])
    known, region[torn] = places[source.faces[nearest]], source.region[source.faces[nearest, 0]]
    middle = _weights(bvh.corners[nearest], (centres[torn] - gaps)[:, None]) @ known
    continued = _weights(bvh.corners[nearest], corners[torn]) @ known
    continued = np.clip(continued, middle - JUMP / 2, middle + JUMP / 2)
    continued[..., 0] = np.clip(continued[..., 0], source.turn.min(), source.turn.max())
    fits = (np.abs(place[torn] - middle) < JUMP).all(axis=2)
    fits &= own_region[faces[torn]] == region[torn, None]
    place[torn] = np.where(fits[..., None], place[torn], continued)
    place[plain], region[plain] = (source.turn.min(), MID_LIP), Region.CUT

    # A corner that now differs from its vertex, in normal, place or region, gets a new vertex.
    facing = unit(areas)[:, None]
    smooth = (dots(normals[faces], facing) > CREASE) & ~cut[:, None]
    normal = np.where(smooth[..., None], normals[faces], facing).reshape(-1, 3)
    place, region, index = place.reshape(-1, 2), region.repeat(3), faces.ravel()
    odd = ~smooth.ravel() | (place != own_place[index]).any(axis=1) | (region != own_region[index])
    keys = index.copy()
    rows = np.column_stack([index[odd], region[odd], place[odd], normal[odd].round(6)])
    keys[odd] = len(vertices) + welded(*rows.T)[1]
    _, first, faces = np.unique(keys, return_index=True, return_inverse=True)
    return replace(
        source,
        vertices=vertices[index[first]],
        faces=faces.reshape(-1, 3),
        normals=normal[first],
        turn=place[first, 0],
        edge=place[first, 1],
        inner=IS_INNER[region[first]],
        region=region[first],
    )


def _weights(corners: Array, points: Array) -> Array:
    """Barycentric coordinates (m, k, 3) of points (m, k, 3) in the planes of triangles."""
    a, b, c = (corners[:, None, k] for k in range(3))
    normal = np.cross(b - a, c - a)
    normal /= dots(normal, normal)[..., None] + 1e-300
    s, t = dots(points - a, np.cross(c - a, normal)), dots(points - a, np.cross(normal, b - a))
    return np.stack([1 - s - t, s, t], axis=-1)
