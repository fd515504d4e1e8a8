"""The mesh of a hollow spine: a fold of the lip, which is open in front and may branch."""

from math import radians
from typing import NamedTuple

import numpy as np

from ..arrays import Array, norm, unit
from ..meshes.part import Part
from ..sweep.sculptured import SculpturedSurface
from .outgrowths import ROOT_DEPTH, blades, normals_at

FLESH = 0.55  # the thickness of its back, as a fraction of its radius
FLARE = 2.2  # the height to which the foot reaches, in its own half-breadths
MOST_FOOT = 0.12  # turns for which a foot may run back, round a slender canal
BRANCHING = (0.05, 0.85)  # the stretch of a spine that has branches
BRANCH_LENGTH = 0.4  # as a fraction of the spine's
BRANCH_ANGLES = (0, 85)  # degrees from the spine, at a branch's root and at its tip
BRANCH_OPENING = 170  # degrees, at least


class Stems(NamedTuple):
    """Centre lines, as (n, rings, ...) from root to tip."""

    centres: Array
    heading: Array
    side: Array  # towards the apex
    widths: Array  # radii


def trough_triangles(rings: int, half: int, branches: int) -> int:
    return 8 * half * rings + 2 * branches * 16 * (_branch_rings(rings) - 2)


def troughs(
    surface: SculpturedSurface, turn: Array, edge: Array, stems: Stems, random: Array, *,
    half: int, opening: float, foot: float, branches: int,
) -> list[Part]:  # fmt: skip
    """Spines that stand at (n,) places, with `half` columns on each side of their backs.

    random: (n, branches, 2, 2) from -1 to 1, for the length and the angle of each branch.
    """
    across = np.linspace(-1, 1, 2 * half + 1)
    sheets = _sheets(stems, across, opening)
    parts = []
    if branches:
        twigs = _branches(stems, (sheets[0] + sheets[1]) / 2, random)
        turns, edges = (np.repeat(x, 2 * branches)[:, None, None] for x in (turn, edge))
        back, front = _sheets(twigs, np.linspace(-1, 1, 5), max(opening, BRANCH_OPENING))
        parts = blades(back, front, turns, edges)

    # Near the root each sheet is drawn to its footprint on the wall, which leaves a fillet.
    radius = stems.widths[:, :1]
    travelled = np.cumsum(norm(np.diff(stems.centres, axis=1, prepend=stems.centres[:, :1])), 1)
    reach = np.minimum(FLARE * foot * radius, travelled[:, -1:])
    pull = (np.clip(1 - travelled / reach, 0, 1) ** 3)[..., None, None]
    turns, edges, ground, under = _footprints(surface, turn, edge, radius, across, foot)
    back, front = (
        np.concatenate([under[:, None], sheet + pull * (feet - sheet[:, 0])[:, None]], axis=1)
        for sheet, feet in zip(sheets, ground, strict=True)
    )
    back[:, 0, [0, -1]] = back[:, 1, [0, -1]]
    # Pigment runs on from the wall, up the foot.
    pull = np.concatenate([pull[:, :1], pull], axis=1)[..., 0]
    turn, edge = (
        own[:, None, None] + pull * (feet - own[:, None])[:, None]
        for own, feet in ((turn, turns), (edge, edges))
    )
    return [*blades(back, front, turn, edge, buried=1), *parts]


def _sheets(stems: Stems, across: Array, opening: float) -> tuple[Array, Array]:
    """The back and the hollow front of each stem: (n, rings, columns, 3), a crescent in section."""
    around = (across * (np.pi - radians(opening) / 2))[:, None]
    backward = np.cross(stems.side, stems.heading)
    spokes = np.cos(around) * backward[:, :, None] - np.sin(around) * stems.side[:, :, None]
    spokes *= stems.widths[..., None, None]
    hollow = 1 - FLESH * (1 - across**4)[:, None] * min(1, (360 - opening) / 220) ** 2
    return stems.centres[:, :, None] + spokes, stems.centres[:, :, None] + hollow * spokes


def _footprints(
    surface: SculpturedSurface, turn: Array, edge: Array, radius: Array, across: Array, foot: float
) -> tuple[Array, Array, Array, Array]:
    """The turns and edges (n, columns) at which the back meets the wall, the points (2, n, columns,
    3) at which back and front do, and a line under them on which the two close."""
    sweep, arc, step = surface.sweep, surface.sweep.lip.arc_of_edge(edge), 1e-4
    here = sweep.points(turn, arc)
    by_turn, by_arc = (
        np.maximum(norm(there - here) / step, 1e-12)[:, None]
        for there in (sweep.points(turn - step, arc), sweep.points(turn, arc + step))
    )
    sin, cos = np.sin(across * np.pi / 2), np.cos(across * np.pi / 2)
    behind = np.stack([(0.8 + foot) * cos**2, 1.25 * cos**2])[:, None] - 0.8
    aside = foot * np.stack([sin, (across + across**3) / 2])[:, None]
    turns = turn[:, None] - np.clip(radius * behind / by_turn, -MOST_FOOT, MOST_FOOT)
    turns = np.clip(turns, sweep.first, sweep.until)
    arcs = np.clip(arc[:, None] + radius * aside / by_arc, sweep.lip.seam, sweep.lip.seam + 1)
    depth = ROOT_DEPTH * sweep.thickness * sweep.size(turns)
    sunk = depth[..., None] * normals_at(sweep, turns, arcs)
    ground = surface.points(turns, arcs)
    under = (ground - sunk).mean(axis=0)
    return turns[0], sweep.lip.edge_of_arc(arcs[0]), ground - 0.12 * sunk, under


def _branch_rings(rings: int) -> int:
    return max(rings // 2 + 1, 4)


def _branches(stems: Stems, middle: Array, random: Array) -> Stems:
    """Lesser stems in pairs, rooted in the middle surfaces (n, rings, columns, 3) of these."""
    count, rings, columns = random.shape[1], *middle.shape[1:3]
    lengths = np.cumsum(norm(np.diff(stems.centres, axis=1)), axis=1)
    places = np.linspace(*BRANCHING, 2 * count + 1)[1::2]
    index = np.interp(places, np.append(0, lengths[0] / lengths[0, -1]), np.arange(rings))
    low = index.astype(int)

    def there(values: Array) -> Array:
        """(n, count, 1, ...) from (n, rings, ...)."""
        past = (index - low).reshape(-1, *[1] * (values.ndim - 2))
        return ((1 - past) * values[:, low] + past * values[:, low + 1])[:, :, None]

    along, hand = np.linspace(0, 1, _branch_rings(rings)), np.array([1, -1])[:, None]
    angle = np.interp(along, (0, 1), BRANCH_ANGLES) * (1.2 - 0.4 * places[:, None, None])
    angle = (hand * np.radians(angle * (1 + 0.7 * random[..., 1:])))[..., None]
    ahead, aside = (unit(there(x))[..., None, :] for x in (stems.heading, stems.side))
    cos, sin = np.cos(angle), np.sin(angle)
    heading, side = cos * ahead + sin * aside, cos * aside - sin * ahead
    # The tips also turn back, by turns more and less, so that a frond is crisped and not flat.
    crisp = 0.3 + 0.4 * (-1) ** np.arange(count)[:, None, None] * hand + random[..., :1]
    heading = unit(heading + (crisp * along**2)[..., None] * np.cross(side, heading))
    size = (1.05 - 0.35 * places[:, None]) * (1 + 0.6 * random[..., 0])
    length = BRANCH_LENGTH * lengths[:, -1, None, None] * size
    steps = heading * (length[..., None] * np.diff(along, prepend=0))[..., None]
    flanks = [columns // 2 - max(columns // 5, 1), columns // 2 + max(columns // 5, 1)]
    roots = there(middle[:, :, flanks])[:, :, 0, :, None]
    girth = np.minimum(0.3 * stems.widths[:, :1, None] + 0.45 * there(stems.widths), 0.3 * length)
    widths = girth[..., None] * np.minimum(3.5 * along, 1) * (1 - along**1.6) ** 0.8
    fields = roots + steps.cumsum(axis=3), heading, side, widths
    return Stems(*(values.reshape(-1, *values.shape[3:]) for values in fields))
