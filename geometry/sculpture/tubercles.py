"""Tubercles: solid round knobs, each a small closed mesh that is rooted in the wall."""

from math import tau

import numpy as np

from ..arrays import Array, Mask, dots, norm, unit, unit_or_up
from ..meshes.grids import grid_part
from ..meshes.part import Part, Region, joined
from ..sweep.sculptured import SculpturedSurface
from ..sweep.smooth import Sweep
from .outgrowths import normals_at

CLOSEST = 1.7  # the least spacing in a row, in their widths
TALLEST = 1.25  # in radii
FOOT = 1.4  # the radius at which one enters the wall, in its own
BURIED = 0.12  # how far its underside lies from the surface towards the lining


def tubercle_triangles(steps: int) -> int:
    return 2 * _sides(steps) * (steps + 1)


def _sides(steps: int) -> int:
    return 2 * steps + 3


def uncrowded(sweep: Sweep, edge: Array, breadth: float, per_turn: float, count: int) -> Mask:
    """(count, rows) which of them stand. Where the lip advances slowly, some are left out."""

    def at(turn: float, edge: Array) -> Array:
        return sweep.points(np.full_like(edge, turn), sweep.lip.arc_of_edge(edge))

    width = norm(at(0, edge + breadth / 2) - at(0, edge - breadth / 2))
    share = np.minimum(norm(at(0, edge) - at(-1 / per_turn, edge)) / (CLOSEST * width + 1e-12), 1)
    return np.diff(np.ceil(np.arange(count + 1)[:, None] * share), axis=0) > 0


def tubercles(
    surface: SculpturedSurface, turn: Array, edge: Array, reach: Array, half_breadth: Array,
    height: Array, steps: int,
) -> Part:  # fmt: skip
    """Each value is (n, 1, 1). A knob is at least as long as it is broad."""
    sweep, arc = surface.sweep, surface.sweep.lip.arc_of_edge(edge)
    up = normals_at(sweep, turn, arc)
    left, right = (
        sweep.points(turn, sweep.lip.arc_of_edge(edge + x)) for x in (-half_breadth, half_breadth)
    )
    ahead, along_lip = sweep.points(turn + reach / 2, arc) - sweep.points(turn, arc), right - left
    # Where the lip crosses a cord at a slant, the knob is still round.
    slant = dots(along_lip / 2, ahead) / dots(ahead, ahead)
    radius = norm(along_lip / 2 - slant[..., None] * ahead)
    length = np.maximum(radius / norm(ahead), 1)

    # From a point under it, out to its buried foot, and up over a blunt cone that it flares into.
    out = np.concatenate([[0, FOOT], np.linspace(1, 0, steps + 1)[1:] ** 1.15 * FOOT])[:, None]
    around = np.arange(_sides(steps) + 1) % _sides(steps) * tau / _sides(steps)
    aside, onward = out * np.cos(around), out * np.sin(around)
    turns = np.minimum(turn + reach / 2 * (length * onward - slant * aside), sweep.until)
    edges = edge + half_breadth * aside
    arcs = sweep.lip.arc_of_edge(edges)
    points = surface.points(turns, arcs)
    lining = surface.points(turns[:, :2], arcs[:, :2], inner=True)
    points[:, :2] += BURIED * (lining - points[:, :2])
    rise = np.minimum(height, TALLEST * radius) * np.cos(np.pi / 2 * out / FOOT) ** 2
    points[:, 2:] += rise[:, 2:, :, None] * up

    # Its foot is shaded as the surface round it is, so no seam shows.
    def ground(by_turn: Array | float, by_edge: Array | float) -> Array:
        return surface.points(turns + by_turn, sweep.lip.arc_of_edge(edges + by_edge))

    across = ground(0, 0.1 * half_breadth) - ground(0, -0.1 * half_breadth)
    level = unit(np.cross(across, ground(0, 0) - ground(-0.05 * reach, 0)))
    level *= np.sign(dots(level, up))[..., None]
    outward = points - points[:, -1:]
    outward = unit_or_up(outward - dots(outward, up)[..., None] * up)
    slope = rise[:, -1:] / radius * np.pi / 2 / FOOT * np.sin(np.pi * out / FOOT)
    normals = unit(level + slope[..., None] * outward)
    faces = (slice(2), -normals), (slice(1, None), normals)
    return joined([
        grid_part(points[:, rows], turns[:, rows], edges[:, rows], Region.OUTSIDE, facing[:, rows])
        for rows, facing in faces
    ])  # fmt: skip
