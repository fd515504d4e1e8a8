"""Plain snails for the tests of anatomy, and ways to measure them."""

import numpy as np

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
    """The distances from `start` at which a line meets the surface, in order."""
    step = np.subtract([end], [start]) * 1.0
    return BVH(part.vertices[part.faces]).hits(np.array([start], float), step)[2] * np.linalg.norm(
        step
    )
