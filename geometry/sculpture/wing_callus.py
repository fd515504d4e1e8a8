"""The callus opposite a wing: one pad from the spire to the pillar, which bridges the sutures."""

from math import tau

import numpy as np

from ..arrays import Array, quarter_circle, smoothstep
from ..meshes.detail import Fineness
from ..meshes.grids import grid_normals, grid_part, smoothed_columns
from ..meshes.part import MID_LIP, Part, Region
from ..sweep.sculptured import SculpturedSurface
from .wing_root import FOOT, Root

ROWS, COLUMNS, ARCS = 56, 18, 40  # at normal detail; the samples down each whorl under it
BEHIND = 0.14  # turns by which it runs on into the aperture
CLEAR = 0.05  # turns more, so that its top shows in front of the web
NARROWER = 0.72  # its width, as a fraction of the glaze's
BRIDGING, BRIDGES = 0.06, 4  # the smoothing that fills a suture, in its length, and how often
ROOT = 0.5  # the depth of its underside, in thicknesses of the wall


def callus_part(
    surface: SculpturedSurface, root: Root, top: float, width: float, height: float,
    fineness: Fineness,
) -> Part:  # fmt: skip
    """A closed slab. top: the level at which the wing leaves the spire. width: of its glaze."""
    rows, columns = fineness.samples(ROWS, 20), fineness.samples(COLUMNS, 8)
    levels = np.linspace(top, root.foot, rows)
    down = np.linspace(0, 1, rows)[:, None]
    ending = quarter_circle(2.2 * (1 - down)) * 0.8 + 0.2
    front = ending * (NARROWER * root.spread(levels, width, top)[:, None] + CLEAR)
    # Any higher, it would come out through the roof of the aperture.
    inside = smoothstep((root.suture - levels) / (root.suture - root.foot), -0.12, 0.4)
    back = -BEHIND * inside[:, None]
    across = (1 - np.cos(np.linspace(0, np.pi, columns))) / 2
    ahead = back + (front - back) * across

    wall, outward = _wall(surface, root, levels, ahead)
    radii = (wall * outward).sum(axis=-1)
    bridged = radii
    for _ in range(BRIDGES):
        bridged = smoothed_columns(np.maximum(bridged, radii), BRIDGING * rows)
    depth = ROOT * surface.sweep.thickness * surface.sweep.size(np.array([-2.0]))
    # Its free edge is rounded, and it runs out gently into the throat and on to the pillar.
    body = quarter_circle(2.2 * (1 - across)) * quarter_circle(10 * down) * smoothstep(down, 1, 0.6)
    body = body * (0.6 + 0.4 * smoothstep(across, 0, 0.4)) * quarter_circle(12 * across)
    rise = body * height + smoothstep(body, 0, 0.3) * (bridged - radii + depth) - depth
    upper, under = wall + rise[..., None] * outward, wall - 1.2 * depth * outward

    points = np.hstack([upper, under[:, ::-1], upper[:, :1]])
    ends = np.hstack([under, under[:, ::-1], under[:, :1]])[[0, -1]]
    points = np.concatenate([ends[:1], points, ends[1:]])
    normals = grid_normals(points, ring=True)
    if (normals[1:-1, :columns] * outward).sum() < 0:
        points, normals = points[::-1], -normals[::-1]
    return grid_part(points, surface.sweep.until, MID_LIP, Region.CALLUS, normals)


def _wall(
    surface: SculpturedSurface, root: Root, levels: Array, ahead: Array
) -> tuple[Array, Array]:
    """(rows, columns, 3) on the earlier whorls, and the level direction away from the axis.

    levels: (rows,) falling. ahead: (rows, columns) turns round from the wing.
    """
    sweep, columns = surface.sweep, ahead.shape[1]
    stations = np.linspace(ahead.min(), ahead.max(), columns)
    whorls = 1 + np.arange(root.whorls_up_to(levels[0]))
    angle = (root.angle + stations[:, None] - whorls)[..., None]
    arc = sweep.lip.arc_of_edge(np.linspace(0, 1.15 * FOOT, ARCS))
    turn = np.clip(sweep.lead.turn(angle, arc), sweep.first, sweep.until)
    sections = surface.points(turn, arc + np.zeros_like(turn))  # (stations, whorls, arcs, 3)
    flat = sections[..., 0] + 1j * sections[..., 1]

    # At each level the widest whorl is the one in sight.
    found = np.zeros((len(levels), columns), complex)
    for station, whorl in np.ndindex(sections.shape[:2]):
        depths = np.maximum.accumulate(-sections[station, whorl, :, 2])
        here = np.interp(-levels, depths, flat[station, whorl], left=0)
        wider = np.abs(here) > np.abs(found[:, station])
        found[wider, station] = here[wider]
    turned = np.exp(-1j * tau * stations)
    rings = [np.interp(at, stations, ring / turned) for at, ring in zip(ahead, found, strict=True)]
    flat, way = (
        np.array(rings) * np.exp(-1j * tau * ahead),
        np.exp(-1j * tau * (root.angle + ahead)),
    )
    outward = np.stack([way.real, way.imag, 0 * ahead], axis=-1)
    return np.stack([flat.real, flat.imag, levels[:, None] + 0 * ahead], axis=-1), outward
