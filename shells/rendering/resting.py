"""How a shell lies when it is put down on a table."""

import numpy as np
from scipy.spatial import ConvexHull

from ..geometry.arrays import Array, area_vectors, norm
from ..specimen import Specimen


def centre_of_mass(specimen: Specimen) -> Array:
    """Of a wall of even thickness, which is close enough to balance a shell."""
    corners = np.concatenate([part.vertices[part.faces] for part in specimen.parts])
    area = norm(area_vectors(corners))
    return area @ corners.mean(axis=1) / area.sum()


def resting_rotation(specimen: Specimen, upwards: Array) -> Array:
    """(3, 3) the stable position that is nearest to having `upwards` (3,) on top.

    The apex then points towards +Y. A shell is stable on a face of
    its convex hull if the centre of mass lies above that face.
    """
    points = np.concatenate([part.vertices for part in specimen.parts]) - centre_of_mass(specimen)
    hull = ConvexHull(points, qhull_options="QJ")
    normals, heights = hull.equations[:, :3], -hull.equations[:, 3]
    corners = points[hull.simplices] - (normals * heights[:, None])[:, None]
    sweep = np.einsum("fck,fk->fc", np.cross(corners, np.roll(corners, 1, axis=1)), normals)
    stable = (sweep >= 0).all(axis=1) | (sweep <= 0).all(axis=1)
    stable[heights.argmin()] = True
    # A rounded hull has faces on which a shell would balance only just; prefer lying low.
    merit = -normals @ upwards - 1.5 * heights / heights.min()
    # A squat shell could also lie on its spire, where nobody would leave it.
    merit -= 4 * np.maximum(normals @ specimen.pose[2] - 0.5, 0)
    up = -normals[np.where(stable, merit, -np.inf).argmax()]
    apex = specimen.pose[2] if abs(specimen.pose[2] @ up) < 0.95 else specimen.pose[1]
    right = np.cross(apex, up)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(up, right), up])
