"""Facts about triangle meshes, worked out without the code under test."""

import numpy as np


def unmatched_edges(part):
    """Directed edges, by position, that no face runs along the other way. 0 if it is closed."""
    _, welded = np.unique(part.vertices + 0.0, axis=0, return_inverse=True)
    faces = welded.ravel()[part.faces]
    start, end = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    _, edge = np.unique(
        np.minimum(start, end) * (faces.max() + 1) + np.maximum(start, end), False, True
    )
    return np.count_nonzero(np.bincount(edge, np.sign(end - start)))


def area_vectors(part):
    a, b, c = part.vertices[part.faces].transpose(1, 0, 2)
    return np.cross(b - a, c - a) / 2


def volume(part):
    return (area_vectors(part) * part.vertices[part.faces[:, 0]]).sum() / 3


def fraction_facing_against_normals(part):
    areas = area_vectors(part)
    against = (areas * part.normals[part.faces].sum(axis=1)).sum(axis=1) < 0
    sizes = np.linalg.norm(areas, axis=1)
    return sizes[against].sum() / sizes.sum()


def winding_numbers(part, points):
    """How many layers of material enclose each point (van Oosterom and Strackee's solid angle)."""
    numbers = []
    for point in points:
        a, b, c = (part.vertices[part.faces] - point).transpose(1, 0, 2)
        la, lb, lc = (np.linalg.norm(v, axis=1) for v in (a, b, c))
        below = la * lb * lc + (a * b).sum(1) * lc + (b * c).sum(1) * la + (c * a).sum(1) * lb
        numbers.append(np.arctan2((a * np.cross(b, c)).sum(1), below).sum() / (2 * np.pi))
    return np.array(numbers)
