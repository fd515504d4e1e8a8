"""A layer of callus as a closed mesh of its own, rooted in the wall.

So its edge is crisp and its wrinkles are fine, and the wall under it needs no more triangles.
"""

import numpy as np

from ..arrays import Array, dots, lengths_along, norm, quarter_circle, smoothstep, unit
from ..meshes.detail import Fineness
from ..meshes.grids import grid_normals, grid_part, smoothed_columns
from ..meshes.part import Part, Region
from .bed import Bed, samples_of

FILL = 4.5  # it bridges hollows of about this many grains
DEEPEST = 2.0  # and fills them by at most this many times its own height
FAIRING = 1.2  # the length over which a free edge is smoothed, in its greatest lifts
FEATHER = 0.03  # grains by which it dips under the wall where it runs out
# It dips by this many tolerances more at the very end, since the wall's mesh may sag by as much.
SAG = 2.5


def slab_triangles(fineness: Fineness, wrinkles: float) -> int:
    rows, inside, outside = samples_of(fineness, wrinkles)
    return 3 * rows * (inside + outside)


def slab_on(bed: Bed, height: Array, lift: Array, grain: float, tolerance: float) -> Part:
    """height: of its top over the bed. lift: how far top and underside both stand off."""
    pitch = float(np.median(norm(np.diff(bed.points, axis=0)))) + 1e-12
    smooth = smoothed_columns(bed.points, min(FILL * grain / pitch, len(bed.points) / 8))
    normals = grid_normals(smooth)
    normals, flows = -unit(smoothed_columns(normals, 1.5)), np.asarray(bed.flows)[..., None]
    normals = unit(flows * normals - (1 - flows) * grid_normals(bed.points))
    # Liquid enamel fills the hollows and leaves the ridges.
    filling = bed.flows * np.maximum(dots(smooth - bed.points, normals), 0)
    filling = DEEPEST * height * np.tanh(filling / (DEEPEST * height))
    base = bed.points
    rounded = quarter_circle(bed.from_edge / (1.5 * height + 0.5 * grain))
    layer = (0.25 + 0.75 * rounded) * height + rounded * filling
    top = bed.presence * (layer + FEATHER * grain) - FEATHER * grain
    dip = np.minimum(SAG * tolerance, 0.6 * bed.root) * smoothstep(bed.presence, 0.25, 0)
    # Where it stands free it no longer wraps round the pillar, but goes on to the side.
    lift = bed.presence * lift
    base = base + _standing_free(bed, base, lift, normals)
    under = np.minimum(-bed.root * smoothstep(lift, 3 * bed.root, 0), top - dip - 0.2 * bed.root)
    if lift.any():
        lifted = -unit(smoothed_columns(grid_normals(smooth + base - bed.points), 1.5))
        normals = unit(normals + flows * (lifted - normals))

    # Each row is a loop: over the top to the edge, and back underneath in longer steps.
    columns = base.shape[1]
    sparse = np.unique(np.append(np.arange(0, columns, 2), columns - 1))
    loop = np.concatenate([np.arange(columns), sparse[::-1], [0]])
    underside = base + under[..., None] * normals if bed.floor is None else bed.floor
    # At each end the top comes down onto the underside.
    ends = underside[[0, -1]][:, sparse[np.searchsorted(sparse, loop)]]

    def closed(top: Array) -> Array:
        upper = base + top[..., None] * normals
        points = np.hstack([upper, underside[:, sparse[::-1]], upper[:, :1]])
        return np.concatenate([ends[:1], points, ends[1:]])[:, ::-1]

    rows = np.pad(np.arange(len(base)), 1, "edge")
    turn, edge = (values[rows][:, loop[::-1]] for values in (bed.turn - bed.inset, bed.edge))
    # It is shaded as if it had no dip, or a line of light would show where it leaves the wall.
    shading = grid_normals(closed(top), ring=True)
    return grid_part(closed(top - dip), turn, edge, Region.GLAZE, shading)


def _standing_free(bed: Bed, base: Array, lift: Array, normals: Array) -> Array:
    """How far the slab leaves the bed: away from the aperture, and out to one fair curve."""
    if not lift.any():
        return np.zeros(3)
    upward = smoothstep(bed.down, 0.3, -0.05)[..., None]
    away = (1 - 0.7 * upward) * bed.sideways + upward * np.array([0, 0, 0.8])
    moved = lift[..., None] * unit(away + 0.8 * normals)
    # Its edge does not follow the shoulder or the waist of the whorl under it.
    edge = (base + moved)[:, -1]
    fairing = _faired(edge, FAIRING * lift.max()) - edge
    sinking = -dots(fairing + 0.7 * moved[:, -1], normals[:, -1])
    fairing += np.maximum(sinking, 0)[:, None] * normals[:, -1]
    way = unit(moved[:, -1])  # nor may it be drawn back so far that it folds
    fairing += np.maximum(-dots(fairing + 0.3 * moved[:, -1], way), 0)[:, None] * way
    free = np.minimum(lift / np.maximum(lift[:, -1:], 0.4 * lift.max()), 1)
    moved += free[..., None] * smoothed_columns(fairing, 2)[:, None]
    # No row climbs past the first, which is tucked under the wall, or the top would fold over.
    room = 0.7 * np.maximum(base[:1, :, 2] - base[..., 2], 1e-9)
    moved[..., 2] = np.minimum(moved[..., 2], room * np.tanh(np.maximum(moved[..., 2], 0) / room))
    return moved


def _faired(line: Array, width: float) -> Array:
    """A line (n, 3) smoothed over some of its length, without shrinking."""
    along = lengths_along(line)
    even = np.linspace(0, along[-1], len(line))
    points = np.column_stack([np.interp(even, along, values) for values in line.T])
    sigma = min(width / even[1], len(line) / 7)
    fair = smoothed_columns(points, sigma)
    fair += smoothed_columns(points - fair, sigma)
    return np.column_stack([np.interp(along, even, values) for values in fair.T])
