"""The surface of a solid: a lattice gives its topology, and exact crossings give its shape."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Indices, Mask, dots
from ..meshes.bvh import BVH
from .cavities import Drain
from .lattice import DRILLED, OUTSIDE, Lattice
from .marching_cubes import contour

OFF_NODE = 0.02  # in steps, so that no two vertices meet in single precision


@dataclass(frozen=True, kw_only=True, eq=False)
class Enclosure:
    """All that bounds the material, in steps of the lattice."""

    faces: BVH
    confined: BVH  # the paths of balls that count only in the cavity
    free: BVH  # and of those that count everywhere
    radius: float
    cut: tuple[int, int, int] | None  # the axis, the last layer of nodes, and the side that is kept
    drains: tuple[Drain, ...] = ()


def boundary(lattice: Lattice, shape: Enclosure) -> tuple[Array, Indices, Mask]:
    """Vertices, faces, and which vertices lie in the cut. The cut is made in the lattice too."""
    if shape.cut is not None:
        axis, layer, side = shape.cut
        beyond = slice(max(layer, 0)) if side > 0 else slice(max(layer + 1, 0), None)
        np.moveaxis(lattice, axis, 0)[beyond] = OUTSIDE
    starts, steps, faces = contour(lattice)
    air = lattice[tuple(starts.astype(np.int32).T)]

    # Coming from the air, the first face or ball that an edge meets is the true surface.
    fraction = np.minimum(shape.faces.first_hits(starts, steps)[1], 1)
    _back_out_of(
        shape.confined, shape.radius, starts, steps, fraction, np.flatnonzero(air != OUTSIDE)
    )
    _back_out_of(shape.free, shape.radius, starts, steps, fraction, np.arange(len(starts)))
    if shape.drains:
        bored = air == DRILLED
        fraction[bored] = _out_of_drains(shape.drains, starts[bored], steps[bored])
    fraction = np.clip(fraction, OFF_NODE, 1 - OFF_NODE)

    flat = np.zeros(len(starts), dtype=bool)
    if shape.cut is not None:
        fraction[starts[:, axis] == layer - side] = 1
        flat = starts[:, axis] + fraction * steps[:, axis] == layer
    return starts + fraction[:, None] * steps, faces, flat


def _back_out_of(
    paths: BVH, radius: float, starts: Array, steps: Array, fraction: Array, edges: Indices
) -> None:
    """Lessen the fractions of some edges until their points are out of every ball."""
    for _ in range(3):
        points = starts[edges] + fraction[edges, None] * steps[edges]
        face, gaps = paths.nearest(points, radius - 0.005)
        edges, gaps = edges[face >= 0], gaps[face >= 0]
        # The ball round the nearest point of a path is in the material, so this never overshoots.
        fraction[edges] = np.maximum(fraction[edges] - _exit(gaps, -steps[edges], radius), 0)


def _out_of_drains(drains: tuple[Drain, ...], starts: Array, steps: Array) -> Array:
    lines = BVH(np.concatenate([drain.corners for drain in drains]))
    radii, fraction = np.array([drain.radius for drain in drains]), np.zeros(len(starts))
    for _ in range(3):
        line, gaps = lines.nearest(starts + fraction[:, None] * steps)
        fraction += _exit(gaps, steps, radii[line])
    return fraction


def _exit(offsets: Array, directions: Array, radius: Array | float) -> Array:
    """How far points at these offsets from the centre of a ball must go to leave it."""
    along = dots(offsets, directions)
    room = np.maximum(radius**2 - dots(offsets, offsets), 0)
    return np.where(room > 0, np.sqrt(along**2 + room) - along, 0)
