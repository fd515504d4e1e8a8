"""One printable body from closed parts that overlap each other and themselves.

The material is where the parts' winding number is not 0, together with a ball that has rolled
along every thin wall. A lattice settles which side of the surface each node is on, and so the
topology. Each vertex then slides along its edge of the lattice to the exact surface.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...base.errors import FormError
from ..arrays import Array, Mask, area_vectors, centres_of, norm
from ..meshes.bvh import BVH
from ..meshes.decimate_closed import simplified
from ..meshes.detail import NORMAL, Detail
from ..meshes.part import Part
from ..meshes.section import Plane
from ..meshes.topology import compacted
from .boundary import Enclosure, boundary
from .cavities import drains_for, pieces
from .envelope import lids_of
from .lattice import CAVITY, DRILLED, MATERIAL, OUTSIDE, fill_near, sorted_nodes
from .thickening import ball_paths, mending_paths
from .transfer import with_attributes

CELLS = 700_000  # squares of the lattice that the surface's area would cover, at the usual detail
MOST_CELLS = 4_000_000
MOST_NODES = 300_000_000
THINNEST = 1.9  # in steps; a wall thicker than the diagonal of a cube cannot slip between nodes
DRAIN_RADIUS = 1.5  # mm, where the cavity has room
MEND_FRACTION = 0.008  # of the surface; if more is too thin, the body is thickened there and remade
MOST_MENDS = 2
LEAST_VOLUME = 0.002  # fraction of the volume below which a loose piece is left out
# Shells have whole rings of vertices at round coordinates, which no line of nodes may meet.
SKEW = np.array([0.4142135623, 0.7320508076, 0.2360679775])


@dataclass(frozen=True, kw_only=True, eq=False)
class Body:
    """A solid in mm, whose coordinates are exact in single precision."""

    part: Part
    cut: Mask  # (m,) True on a cut face
    step: float  # of the lattice
    drains: int
    dropped: int  # loose pieces that were left out, specks aside
    thickened: float = 0.0  # mm to which walls were thickened; 0 if next to none was thinner

    def shifted(self, shift: Array) -> Self:
        vertices = (self.part.vertices + shift).astype(np.float32).astype(float)
        return replace(self, part=replace(self.part, vertices=vertices))


def body_of(
    source: Part,
    detail: Detail = NORMAL,
    *,
    min_wall: float = 0.0,
    filled: bool = False,
    plane: Plane | None = None,
    budget: int | None = None,
) -> Body:
    """The solid that a closed part encloses. A cut may leave it in several pieces."""
    # Work in steps of a lattice, and sort its nodes into outside, cavity and material.
    step = _step(source, detail, min_wall)
    # Chords cut across a ball, and so take back a little of what it adds.
    radius = max(THINNEST, min_wall / step + 0.6 * step / max(min_wall, step)) / 2
    origin, counts = _lattice_box(source, step, 2 * radius + 3, plane)
    part = replace(source, vertices=(source.vertices - origin) / step)
    bvh, inner = BVH(part.vertices[part.faces]), part.inner_faces
    floors, mouth = lids_of(part, -origin[:2] / step)
    lattice = sorted_nodes(
        bvh.corners, np.concatenate([bvh.corners[~inner], floors, mouth]), counts
    )

    # Add the balls that thicken thin walls.
    confined, free = ball_paths(part, bvh, mouth, radius)
    thin = _area(free) + (0 if filled else _area(confined))
    if filled:
        np.multiply(lattice > OUTSIDE, np.int8(MATERIAL), out=lattice)
    else:
        fill_near(confined, radius, lattice, CAVITY, MATERIAL)
    fill_near(free, radius, lattice, OUTSIDE, MATERIAL)
    shape = Enclosure(
        faces=BVH(np.concatenate([bvh.corners, floors, mouth])) if filled else bvh,
        confined=BVH(confined),
        free=BVH(free),
        radius=radius,
        cut=None if plane is None else (plane.axis, _layer(plane, origin, step), plane.side),
    )

    # Mesh the boundary, drain its cavities and simplify it. Thicken it where it is still thin.
    size = source.size
    tolerance = min(0.5 * detail.tolerance * size, 0.04 * step * radius)
    for mends in range(MOST_MENDS + 1):
        vertices, faces, flat = boundary(lattice, shape)
        if not len(faces):
            raise FormError("cut leaves nothing of the shell")
        found = pieces(vertices, faces)
        if found.roomy.any() and not filled:
            drains = drains_for(vertices[faces], found, bvh, inner, DRAIN_RADIUS / step)
            for drain in drains:
                fill_near(drain.corners, drain.radius, lattice, MATERIAL, DRILLED)
            shape = replace(shape, drains=(*shape.drains, *drains))
            vertices, faces, flat = boundary(lattice, shape)
            found = pieces(vertices, faces)
        # Dropping the surface of a cavity fills it.
        kept = found.volumes > LEAST_VOLUME * found.volumes.max()
        vertices = (origin + step * vertices).astype(np.float32).astype(float)
        faces = simplified(
            vertices, faces[kept[found.of_face]], flat, tolerance, 0.03 * size, budget
        )
        cut, corners = flat[faces].min(axis=1), (vertices[faces] - origin) / step
        if not min_wall or mends == MOST_MENDS:
            break
        more, fraction = mending_paths(corners, cut, 0.92 * min_wall / step)
        if fraction < MEND_FRACTION:
            break
        fill_near(more, radius, lattice, OUTSIDE, MATERIAL)
        shape = replace(shape, free=BVH(np.concatenate([shape.free.corners, more])))

    # The faces that close a filled aperture are coloured like a cut.
    lid = BVH(mouth).nearest(centres_of(corners), 0.3)[0] >= 0 if filled else cut
    used, faces = compacted(faces, len(vertices))
    return Body(
        part=with_attributes(vertices[used], faces, source, cut, lid, 0.1 * step),
        cut=cut,
        step=step,
        thickened=2 * radius * step * (thin > MEND_FRACTION * _area(bvh.corners[~inner])),
        drains=len(shape.drains),
        dropped=int(np.count_nonzero(found.volumes[~kept] > (4 * radius) ** 3)),
    )


def _area(corners: Array) -> float:
    return float(norm(area_vectors(corners)).sum())


def _step(source: Part, detail: Detail, min_wall: float) -> float:
    """The lattice's spacing in mm. The work follows the area that it has to cover."""
    area = _area(source.vertices[source.faces])
    cells = min(CELLS * NORMAL.tolerance / detail.tolerance, MOST_CELLS)
    usual = (area / cells) ** 0.5
    # A thin wall asks for a finer lattice. A thick one hides fine detail, and is slow on it.
    step = float(np.clip(usual, min_wall / 8, min_wall / 2.2)) if min_wall else usual
    box = float(np.prod(np.ptp(source.vertices, axis=0) + 2 * min_wall + 10 * usual))
    return max(step, usual / 1.4, (area / MOST_CELLS) ** 0.5, (box / MOST_NODES) ** (1 / 3))


def _layer(plane: Plane, origin: Array, step: float) -> int:
    return round(float(plane.level - origin[plane.axis]) / step)


def _lattice_box(
    source: Part, step: float, margin: float, plane: Plane | None
) -> tuple[Array, tuple[int, ...]]:
    """The lattice's first node in mm, and its shape. A layer of nodes lies in any cut."""
    anchor = step * SKEW
    if plane is not None:
        anchor[plane.axis] = plane.level + 1e-4 * plane.side * anchor[plane.axis]
    low = np.floor((source.vertices.min(axis=0) - anchor) / step - margin)
    high = np.ceil((source.vertices.max(axis=0) - anchor) / step + margin)
    return anchor + step * low, tuple(int(count) for count in high - low + 1)
