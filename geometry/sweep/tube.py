"""Meshing a coil's wall: outside, rounded lip, lining, and the ends that close it."""

from dataclasses import replace
from math import ceil

import numpy as np

from ..arrays import Array, norm, unit
from ..meshes.detail import Fineness, check_triangles
from ..meshes.grids import grid_normals, grid_part
from ..meshes.part import Part, Region, joined
from .contact import contact_of
from .displacement import PROBES
from .sampling import merged, refined
from .sculptured import SculpturedSurface


def tube_part(surface: SculpturedSurface, fineness: Fineness) -> Part:
    """The wall, which is watertight unless it has no thickness."""
    sweep = surface.sweep
    arcs = _arcs(surface, fineness)
    turns = _turns(surface, arcs, fineness, inner=False)
    if not sweep.thickness:
        _check_size(len(turns), len(arcs))
        points, edge = surface.points(turns[:, None], arcs), sweep.lip.edge_of_arc(arcs)
        normals = grid_normals(points, ring=sweep.curve.closed)
        sheet = grid_part(points, turns[:, None], edge, Region.OUTSIDE, normals)
        return replace(sheet, closed=False)

    # The outside runs from the apex to the lip and the lining back again. Each row is squeezed into
    # the stretch of the curve that is built at its turn.
    inner_turns = _turns(surface, arcs, fineness, inner=True)[::-1]
    _check_size(len(turns) + len(inner_turns), len(arcs))
    outer_arcs = np.clip(arcs, *contact_of(sweep).outer(turns[:, None]))
    inner_arcs = np.clip(arcs, *contact_of(sweep).inner(inner_turns[:, None]))
    outer = surface.points(turns[:, None], outer_arcs)
    inner = surface.points(inner_turns[:, None], inner_arcs, inner=True)
    half, wall = fineness.samples(4, 1), sweep.lining.wall
    thickest = max(sweep.thickness, wall.lip or 0, wall.columella or 0)
    rim = _rim(outer[-2:], inner[0], 2 * half, thickest * sweep.size(turns[-1:]))

    # With the rounded rim between them they make one grid, which is cut in two along its crest.
    points = np.concatenate([outer, rim, inner])
    turn = np.concatenate([turns, np.full(len(rim), sweep.until), inner_turns])[:, None]
    arc = np.concatenate([outer_arcs, outer_arcs[[-1] * len(rim)], inner_arcs])
    edge, normals = sweep.lip.edge_of_arc(arc), grid_normals(points, ring=sweep.lip.is_ring)
    crest = len(turns) + half - 1
    pieces = [
        grid_part(points[rows], turn[rows], edge[rows], region, normals[rows])
        for rows, region in (
            (slice(crest + 1), Region.OUTSIDE),
            (slice(crest, None), Region.LINING),
        )
    ]
    # Strips close it at the apex and along its two sides.
    pieces.append(grid_part(np.stack([inner[-1], outer[0]]), sweep.first, edge[0], Region.OUTSIDE))
    return joined(pieces + _side_strips(points, turn[:, 0], edge, crest))


def _check_size(rows: int, columns: int) -> None:
    check_triangles(2 * rows * columns, "sculpture", "use fewer ribs or cords, or a coarser detail")


def _arcs(surface: SculpturedSurface, fineness: Fineness) -> Array:
    """The columns of the grid, fine enough for the last whorl."""
    sweep = surface.sweep
    span = min(1, 1 / sweep.placement.rate, sweep.until - sweep.first)
    crests = (each.probes()[0] for each in surface.displacements)
    probes = np.concatenate([sweep.until - span * np.linspace(0, 1, 7), *crests])
    probes = np.clip(probes, sweep.first, sweep.until)

    def lines(arc: Array) -> Array:
        sides = (False, True) if sweep.thickness else (False,)
        return np.hstack([surface.points(probes, arc[:, None], inner=side) for side in sides])

    even = sweep.lip.seam + np.linspace(0, 1, fineness.samples(96, 8) + 1)
    return refined(merged(surface.arc_knots(fineness.tolerance), even), lines, fineness.tolerance)


def _turns(surface: SculpturedSurface, arcs: Array, fineness: Fineness, *, inner: bool) -> Array:
    """The rows of the grid. The lining is seen less, and may be twice as far out."""
    sweep = surface.sweep
    first = min(sweep.apex.first_turn(inner), (sweep.first + sweep.until) / 2)
    knots = [surface.turn_knots(fineness.tolerance, inner=inner)]
    knots.append(first + sweep.apex.turns * np.linspace(0, 0.7, 6) ** 2)
    if inner and sweep.lining.wall.lip is not None:
        knots.append(sweep.until - sweep.lining.taper_turns * np.linspace(0, 1, 5))
    per_turn = max(36 / fineness.coarseness, 6) * max(1, sweep.placement.rate / 2)
    even = np.linspace(first, sweep.until, ceil(per_turn * (sweep.until - first)) + 3)
    samples = merged(np.concatenate(knots), even)
    _check_size(len(samples), len(arcs))
    crests = (each.probes()[1] for each in surface.displacements)
    probes = np.concatenate([arcs[np.linspace(0, len(arcs) - 1, PROBES).astype(int)], *crests])

    def lines(turn: Array) -> Array:
        return surface.points(turn[:, None], probes, inner=inner)

    return refined(samples, lines, fineness.tolerance * (2 if inner else 1))


def _rim(outer: Array, inner: Array, steps: int, most: Array) -> Array:
    """Half circles from the last row of the outside to the lining: (steps - 1, columns, 3).

    most: how far they may bulge. In a canal that the wall fills, the lining is a long way off.
    """
    radius = (outer[1] - inner) / 2
    along = unit(np.gradient(outer[1] + inner, axis=0))
    growth = unit(outer[1] - outer[0])
    # The lip rounds off square to itself; where it has no direction, it follows the growth.
    forward = np.cross(along, unit(radius))
    forward = unit(forward + 0.3 * (1 - norm(forward))[:, None] * growth)
    if (outer[1, 0] == outer[1, -1]).all():
        forward[0] = forward[-1] = unit(forward[0] + forward[-1])
    angle = np.linspace(0, np.pi, steps + 1)[1:-1, None, None]
    bulge = 0.8 * np.minimum(norm(radius), most)[:, None]
    return inner + radius * (1 + np.cos(angle)) + bulge * forward * np.sin(angle)


def _side_strips(points: Array, turn: Array, edge: Array, crest: int) -> list[Part]:
    """The two strips on which the wall stands, between the borders of outside and lining."""
    outer, inner = np.arange(crest + 1), np.arange(len(turn) - 1, crest - 1, -1)
    # Step along whichever border is behind, so that every edge of both is used once.
    order = np.argsort(np.append(turn[outer[1:]], turn[inner[1:]]), kind="stable")
    steps = np.append(0, np.cumsum(order < crest))
    rows = np.stack([outer[steps], inner[np.arange(len(steps)) - steps]], axis=-1)
    # Where the whorl is a whole ring the two strips would lie back to back.
    whole = (points[rows, 0] == points[rows, -1]).all(axis=(1, 2))
    cells = np.stack([rows[:-1], rows[1:]], axis=1)[~(whole[:-1] & whole[1:])]
    if not len(cells):
        return []
    return [
        grid_part(points[index, column], turn[index], edge[index, column], Region.LINING)
        for index, column in ((cells[..., ::-1], 0), (cells, -1))
    ]
