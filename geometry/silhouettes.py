"""The outline of any form as a picture, from points of its surface and without building a mesh."""

from typing import NamedTuple

import numpy as np

from .arrays import Array, Mask
from .forms.protocol import FormProtocol
from .meshes.grids import grid_faces
from .meshes.occlusion import depth_range, in_unit_ball


class Silhouette(NamedTuple):
    """A square picture in parallel projection. Spines, shelves and holes are left out."""

    mask: Mask  # (side, side), with row 0 at the top
    centre: Array  # (3,) the point at the middle of the picture, in mm
    pixel: float  # the width of one, in mm


def silhouette(form: FormProtocol, axes: Array, side: int = 256) -> Silhouette:
    """axes: (3, 3) whose rows point to the picture's right, to its top and towards the viewer."""
    grids = np.stack(form.points(*form.chart().grid()))
    points, centre, radius = in_unit_ball(grids.reshape(-1, 3))
    least, greatest = depth_range(points, grid_faces(grids), axes, side)
    return Silhouette((least <= greatest)[::-1], centre, 2 * radius / (side - 4))
