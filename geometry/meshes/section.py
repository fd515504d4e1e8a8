"""Cutting a part by a plane, and covering the cut with a flat face."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..arrays import Array
from .part import MID_LIP, Part, Region, joined, part_in
from .topology import distinct_edges


@dataclass(frozen=True, kw_only=True)
class Plane:
    """A cut across one axis (0 to 2) at a level in mm. side: 1 keeps what is above, -1 below."""

    axis: int
    level: float
    side: int

    @property
    def normal(self) -> Array:
        """The way that the cut face looks."""
        return -self.side * np.eye(3)[self.axis]


def cut_parts(parts: tuple[Part, ...], plane: Plane) -> tuple[Part, ...]:
    """What remains of the parts. Each has a face where it is cut, unless an earlier one has."""
    size = max(part.size for part in parts)
    # Whole rings of vertices lie in the planes through the axis, so cut just beside them.
    plane = replace(plane, level=plane.level + plane.side * 3.1e-6 * size)
    turn = min(float(part.turn.min()) for part in parts)
    remains, covered = [], shapely.Polygon()
    for part in parts:
        piece, outline = _clipped(part, plane)
        if part.closed and len(outline):
            region = _region(outline, 1e-8 * size)
            face = _face(shapely.difference(region, covered), plane, turn)
            piece, covered = joined([piece, face]), shapely.union(covered, region)
        if len(piece.faces):
            remains.append(piece)
    return tuple(remains)


def _clipped(part: Part, plane: Plane) -> tuple[Part, Array]:
    """The faces on the kept side, and their border in the plane as segments (k, 2, 2)."""
    height = plane.side * (part.vertices[:, plane.axis] - plane.level)
    kept = (height > 0)[part.faces]
    count = kept.sum(axis=1)
    rows = np.flatnonzero((count == 1) | (count == 2))
    tip = count[rows] == 1
    # a is the corner that has its side to itself; ab and ac are new vertices on its edges.
    lone = (kept[rows] == tip[:, None]).argmax(axis=1)
    a, b, c = (part.faces[rows, (lone + k) % 3] for k in range(3))
    low, high, new = distinct_edges(np.column_stack([np.append(a, a), np.append(b, c)]))
    ab, ac = len(height) + new.reshape(2, -1)
    split = part.with_vertices_between(low, high, height[low] / (height[low] - height[high]))
    split.vertices[len(height) :, plane.axis] = plane.level
    faces = np.concatenate(
        [
            part.faces[count == 3],
            np.stack([a, ab, ac], -1)[tip],
            np.stack([ab, b, c], -1)[~tip],
            np.stack([ab, c, ac], -1)[~tip],
        ]
    )
    border = np.where(tip[:, None], np.stack([ab, ac], -1), np.stack([ac, ab], -1))
    return split.with_faces(faces), split.vertices[border][..., _across(plane)]


def _across(plane: Plane) -> list[int]:
    """The plane's own two axes, anticlockwise as seen from where the cut face looks."""
    return [(plane.axis + 1) % 3, (plane.axis + 2) % 3][:: -plane.side]


def _region(segments: Array, precision: float) -> shapely.Geometry:
    """Where directed segments (k, 2, 2), which form loops, have a winding number other than 0."""
    lines = shapely.multilinestrings(shapely.linestrings(segments))
    cells = shapely.get_parts(shapely.polygonize([shapely.union_all(lines, grid_size=precision)]))
    (x0, y0), (x1, y1) = segments.transpose(1, 2, 0)

    def winding(x: float, y: float) -> float:
        rising = (y1 > y).astype(int) - (y0 > y)
        return float(rising[rising * ((x0 - x) * (y1 - y) - (x1 - x) * (y0 - y)) > 0].sum())

    samples = shapely.get_coordinates(shapely.point_on_surface(cells))
    return shapely.union_all(cells[[winding(*sample) != 0 for sample in samples]])


def _face(region: shapely.Geometry, plane: Plane, turn: float) -> Part:
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(region))
    corners = shapely.get_coordinates(shapely.orient_polygons(triangles)).reshape(-1, 4, 2)[:, :3]
    flat, faces = np.unique(corners @ (1, 1j), return_inverse=True)
    vertices = np.full((len(flat), 3), plane.level)
    vertices[:, _across(plane)] = np.stack([flat.real, flat.imag], axis=-1)
    return part_in(
        Region.CUT, vertices=vertices, faces=faces.reshape(-1, 3),
        normals=np.tile(plane.normal, (len(flat), 1)), turn=turn, edge=MID_LIP,
    )  # fmt: skip
