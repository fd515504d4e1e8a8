"""The walls that divide a nautilus or an ammonite into chambers."""

from math import tau

import numpy as np
import shapely

from ...base.checks import check_form
from ...base.keys import FRACTION, TURNS, Span, key, keyed
from ..arrays import Array, Indices
from ..meshes.detail import Fineness
from ..meshes.grids import face_normals_at
from ..meshes.part import MID_LIP, Part, Region, joined, part_in
from ..meshes.topology import border_edges, compacted
from ..sweep.sculptured import SculpturedSurface
from ..sweep.smooth import Sweep

ACROSS = 26  # mesh edges across the last septum, at the usual detail


@keyed
class Septa:
    """Saucer-shaped walls across the whorl, hollow towards the aperture."""

    # fmt: off
    per_turn: float = key(15.0, (0.1, 100), slider=Span(2, 40, label="In a turn"),
        about="How many there are in one turn.")
    body_chamber: float = key(0.35, (0.01, 100), TURNS, Span(0.05, 1),
        about="From the lip back to the rim of the last one.")
    dish: float = key(0.045, (0, 0.25), TURNS, Span(0, 0.15),
        about="How far the middle of each lies behind its rim.")
    thickness: float = key(0.7, (0.05, 5), about="As a multiple of the outer wall's.")
    siphuncle: float = key(0.04, (0, 0.25), slider=Span(0, 0.15),
        about="Radius of the hole through each, as a fraction of the chamber's width; 0 for none.")
    siphuncle_at: float = key(0.5, FRACTION,
        about="Where the hole is, from the whorl before to the outer wall.")
    # fmt: on

    def __post_init__(self) -> None:
        check_form.keys(self)


def septa_parts(surface: SculpturedSurface, septa: Septa, fineness: Fineness) -> list[Part]:
    """One part that holds every septum built so far, or none while there is no septum."""
    places = zip(*_places(surface.sweep, septa, fineness), strict=True)
    built = [piece for place in places if (piece := _septum(surface, septa, *place))]
    return [joined(built, name="septa", role="septa")] if built else []


def septa_triangles(sweep: Sweep, septa: Septa, fineness: Fineness) -> int:
    return int(6 * (_places(sweep, septa, fineness)[1] ** 2).sum())


def _places(sweep: Sweep, septa: Septa, fineness: Fineness) -> tuple[Array, Array]:
    """The angle of each septum, and how many edges of the mesh lie across it."""
    first = sweep.first + max(sweep.apex.protoconch, 1.5 * sweep.apex.dome) + septa.dish + 0.01
    angles = np.arange(-septa.body_chamber, first, -1 / septa.per_turn)
    angles = angles[angles <= sweep.until - septa.body_chamber + 1e-9]
    # Chambers that are as small as the mesh's own error are left undivided.
    angles = angles[sweep.curve.length * sweep.size(angles) > 30 * fineness.tolerance]
    return angles, np.maximum(ACROSS / fineness.coarseness * np.sqrt(sweep.size(angles)), 7)


def _septum(surface: SculpturedSurface, septa: Septa, angle: float, across: float) -> Part | None:
    sweep = surface.sweep
    chamber = _mid_wall(surface, angle)
    if angle - 1 > sweep.first:
        chamber = chamber.difference(_mid_wall(surface, angle - 1))
    size = float(sweep.size(np.array(angle)))
    # The horns of a crescent end inside the walls, where no mesh needs to follow them.
    sliver = 0.1 * sweep.thickness * size
    chamber = _largest(chamber.buffer(-sliver).buffer(sliver, quad_segs=2))
    if chamber.is_empty:
        return None
    step = chamber.area**0.5 / across
    outline = shapely.Polygon(chamber.exterior).simplify(0.2 * sliver).segmentize(0.7 * step)
    hole = _siphuncle(outline, septa)
    points, faces, rim = _triangulated(outline, hole, step)
    sag = _sag(points, faces, len(outline.exterior.coords) - 1)

    def side(offset: float) -> Array:
        # Each point slides back along its own spiral, and so stays inside the whorl.
        reach = np.maximum(tau * points[:, 0], 20 * sweep.thickness * size)
        at = angle - septa.dish * sag + offset * septa.thickness * sweep.thickness * size / reach
        radius, height = points.T * sweep.size(at) / size
        return np.stack([radius * np.cos(tau * at), -radius * np.sin(tau * at), height], -1)

    # Its two faces, and a band round the rim that has vertices of its own, for a sharp crease.
    front, back, count = side(0.5), side(-0.5), len(points)
    a, b = rim.T + 2 * count
    band = np.concatenate(
        [np.stack([b, a, a + count], -1), np.stack([b, a + count, b + count], -1)]
    )
    vertices = np.concatenate([front, back, front, back])
    used, faces = compacted(np.concatenate([faces, faces[:, ::-1] + count, band]), len(vertices))
    return part_in(
        Region.INTERIOR, vertices=vertices[used], faces=faces,
        normals=face_normals_at(vertices[used], faces), turn=angle, edge=MID_LIP,
    )  # fmt: skip


def _mid_wall(surface: SculpturedSurface, angle: float) -> shapely.Polygon:
    """The whorl's section in (radius, height), out to halfway through its wall."""
    arc = surface.sweep.lip.seam + np.linspace(0, 1, 161)
    turn = surface.sweep.sections(np.array([angle]), arc)[1][0]
    x, y, z = (surface.points(turn, arc) + surface.points(turn, arc, inner=True)).T / 2
    return _largest(shapely.Polygon(np.stack([np.hypot(x, y), z], -1)).buffer(0))


def _largest(region: shapely.Geometry) -> shapely.Polygon:
    return max(shapely.get_parts(region), key=lambda piece: piece.area, default=shapely.Polygon())


def _siphuncle(outline: shapely.Polygon, septa: Septa) -> shapely.Polygon:
    """The hole, on the level line through the chamber's centre and clear of its walls."""
    left, _, right, _ = outline.bounds
    radius = septa.siphuncle * outline.area**0.5
    level = shapely.LineString([(left, outline.centroid.y), (right, outline.centroid.y)])
    room = shapely.get_coordinates(level.intersection(outline.buffer(-1.8 * radius)))
    if not radius or not len(room):
        return shapely.Polygon()
    (low, height), (high, _) = np.sort(room, axis=0)[-2:] if len(room) > 1 else room[[0, 0]]
    return shapely.Point(low + septa.siphuncle_at * (high - low), height).buffer(
        radius, quad_segs=4
    )


def _triangulated(
    outline: shapely.Polygon, hole: shapely.Polygon, step: float
) -> tuple[Array, Indices, Indices]:
    """Points (n, 2) with the outline's first, anticlockwise faces, and the edges of the border."""
    from scipy.spatial import Delaunay

    region = outline.difference(hole)
    left, bottom, right, top = outline.bounds
    x, y = np.meshgrid(np.arange(left, right, step), np.arange(bottom, top, 0.87 * step))
    x[::2] += step / 2
    inside = np.stack([x, y], -1)[shapely.contains_xy(region.buffer(-0.55 * step), x, y)]
    borders = [shapely.get_coordinates(ring)[:-1] for ring in (outline, hole)]
    points = np.concatenate([*borders, inside])
    faces = Delaunay(points).simplices.astype(np.int64)
    # Points in line along the border give faces without area, which lie on it and not within.
    faces = faces[shapely.contains_xy(region.buffer(-1e-6 * step), points[faces].mean(axis=1))]
    return points, faces, border_edges(faces)


def _sag(points: Array, faces: Indices, fixed: int) -> Array:
    """The shape of a skin under even pressure, held at the first points: 0 there, 1 at most."""
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import spsolve

    sides = np.roll(points[faces], 1, axis=1) - np.roll(points[faces], -1, axis=1)
    area = np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]) / 2
    stiffness = np.einsum("fik,fjk->fij", sides, sides) / (4 * area[:, None, None])
    index = faces.repeat(3, axis=1).ravel(), np.tile(faces, 3).ravel()
    matrix = coo_array((stiffness.ravel(), index), shape=(len(points),) * 2).tocsr()
    load = np.bincount(faces.ravel(), area.repeat(3), len(points))
    free = np.flatnonzero((np.arange(len(points)) >= fixed) & (load > 0))
    sag = np.zeros(len(points))
    if len(free):
        sag[free] = spsolve(matrix[free][:, free], load[free])
        sag /= sag.max()
    return sag
