"""Plain snails for the tests of anatomy, and ways to measure them."""

import numpy as np
from mesh_facts import area_vectors

from shells.geometry import DRAFT, Coil, Ellipse, Profile, Spiral, Wall
from shells.geometry.meshes.bvh import BVH

# All are about 100 units high, and as thick as a whelk.
WALL = Wall(thickness=1.7)
WHELK = Coil(
    spiral=Spiral(turns=5, expansion=1.6),
    aperture=Profile(points=[(14.4, 45), (26.3, 54.6), (31.8, 75), (23.6, 95.5), (15, 101)]),
    wall=WALL,
)
VOLUTE = Coil(
    spiral=Spiral(turns=5, expansion=1.45),
    aperture=Profile(points=[(14, 18), (21, 27), (25, 50), (21.5, 82), (15, 99)]),
    wall=WALL,
)
MOON = Coil(
    spiral=Spiral(turns=4, expansion=2),
    aperture=Profile(points=[(24, 18.5), (47.5, 34), (57.5, 71), (42, 100), (20, 99), (8, 75)]),
    wall=WALL,
)
ROUND = Coil(
    spiral=Spiral(turns=5, expansion=1.55, radius=21, drop=3.4),
    aperture=Ellipse(outward=19, up=26),
    wall=WALL,
)


def wall_of(coil, detail=DRAFT, until=0.0):
    """In the units of the curve, which the keys are in."""
    return coil.unscaled_parts(detail, until, None)[0]


def rim_of(coil, edges=(0, 1)):
    """(n, 3) points of the outside at the lip."""
    return coil.unscaled_points(np.zeros(1), np.linspace(*edges, 600))


def crossings(part, start, end):
    """The distances from `start` at which a line enters the material, and then leaves or enters."""
    bvh, found, gone = BVH(part.vertices[part.faces]), [], 0.0
    start, way = np.array(start, float), np.subtract(end, start) * 1.0
    while len(found) < 40:
        hit, fraction = bvh.first_hits((start + gone * way)[None], ((1 - gone) * way)[None])
        if hit[0] < 0:
            break
        gone += (1 - gone) * fraction[0] + 1e-7
        found.append(gone * np.linalg.norm(way))
    return np.array(found)


def seen_from_behind(part):
    """The fraction of sight lines that first meet the back of a face."""
    corners = (part.vertices[part.faces] - part.vertices.mean(axis=0)) / part.size
    normals, rng = area_vectors(part), np.random.default_rng(0)
    areas = np.linalg.norm(normals, axis=1)
    targets = corners[rng.choice(len(areas), 600, p=areas / areas.sum())].mean(axis=1)
    lines = rng.normal(size=targets.shape)
    lines /= np.linalg.norm(lines, axis=1, keepdims=True)
    hit, _ = BVH(corners).first_hits(targets - 3 * lines, 6 * lines)
    return ((normals[hit] * lines).sum(axis=1) > 0)[hit >= 0].mean()
