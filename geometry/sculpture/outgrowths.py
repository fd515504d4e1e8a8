"""What scales, hollow spines and rims share: where they may stand, and their two-sided meshes."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, Indices, Mask, dots, unit
from ..meshes.grids import grid_normals, grid_part
from ..meshes.part import Part, Region
from ..sweep.sculptured import SculpturedSurface
from ..sweep.smooth import Sweep

ROOT_DEPTH = 0.6  # under the surface, in wall thicknesses


def standing(
    surface: SculpturedSurface, turn: Array, arc: Array, turns: tuple[float, float] | None
) -> Mask:
    """Which of these places lie within `turns`, have grown, and are not yet dissolved."""
    sweep = surface.sweep
    low, high = turns or (sweep.first + sweep.apex.protoconch, 0)
    in_path, passed = surface.coverage(turn, arc)
    grown = (turn >= max(low, sweep.first)) & (turn <= min(high, sweep.until))
    return grown & ((in_path < 0.05) | (passed < -0.03))


def root_depth(surface: SculpturedSurface, turn: Array, arc: Array) -> Array:
    """How deep a root may go. The wall is thinner at the lip, and over a furrow in the lining."""
    sweep = surface.sweep
    wall = surface.points(turn, arc) - surface.points(turn, arc, inner=True)
    wall = np.maximum(dots(wall, normals_at(sweep, turn, arc)), 0)
    return np.asarray(ROOT_DEPTH * np.minimum(wall, sweep.thickness * sweep.size(turn)))


def normals_at(sweep: Sweep, turn: Array, arc: Array) -> Array:
    """The smooth surface's outward unit normals, in space: (..., 3)."""
    angle, curve = sweep.lead.angle(turn, arc), sweep.unplaced(turn, arc)
    lifted = curve + 1e-3 * sweep.curve.length * sweep.curve.at(arc, sweep.motion.normals)
    return unit(sweep.placed(angle, lifted) - sweep.placed(angle, curve))


def by_steps(size: Array, tolerance: float, most: int) -> Iterator[tuple[int, Indices]]:
    """Things grouped by the steps, from 2 to `most`, that a quarter circle of their size needs."""
    steps = np.clip(np.rint(0.5 * np.sqrt(size / tolerance)), 2, most).astype(int)
    return ((int(count), np.flatnonzero(steps == count)) for count in np.unique(steps))


def blades(back: Array, front: Array, turn: Array, edge: Array, buried: int = 0) -> list[Part]:
    """Closed meshes, each between two grids (n, rows, columns, 3) that meet along their borders.

    Rows run away from the root, and columns along the lip. `front` takes the border of `back`.
    buried: how many of the first rows lie within the wall, and must not shade those above it.
    """
    front = front.copy()
    front[:, [0, -1]], front[:, :, [0, -1]] = back[:, [0, -1]], back[:, :, [0, -1]]
    labels = [np.broadcast_to(x, back.shape[:-1]) for x in (turn, edge)]
    parts = []
    for points, turn, edge in ((back, *labels), [x[:, :, ::-1] for x in (front, *labels)]):
        normals = grid_normals(points[:, buried:])
        normals = np.concatenate([normals[:, [0] * buried], normals], axis=1)
        parts.append(grid_part(points, turn, edge, Region.OUTSIDE, normals))
    return parts
