from dataclasses import replace

import numpy as np
import pytest
import trimesh

from shells.geometry import DRAFT, Coil, FormError, Profile, Shelf, Spiral, Wall
from shells.geometry.meshes.detail import Fineness
from shells.geometry.sculpture.kind import sculptured

SHELF = Shelf(along=(0.15, 0.9), reach=30)
GLOBE = Coil(
    spiral=Spiral(turns=3, expansion=2.8),
    aperture=Profile(points=((16, 10), (45, 28), (61, 66), (41, 96), (25, 97), (0, 66))),
    wall=Wall(thickness=2.5),
)


def plate(until=0.0):
    return SHELF.attachments(None, sculptured(GLOBE.sweep(until), (), None), Fineness(0.01, 1.0))[0]


def test_a_shelf_is_a_closed_body_that_faces_outward():
    mesh = trimesh.Trimesh(plate().vertices, plate().faces)
    assert mesh.is_volume


def test_a_shelf_lies_flat_in_the_aperture_and_leaves_the_outer_lip_free():
    vertices = plate().vertices
    face = vertices[np.abs(vertices[:, 1]) < 0.3]  # this lip lies in the plane y = 0
    assert vertices[:, 1].min() > -1e-6
    assert np.ptp(face[:, 0]) > 0.6 * SHELF.reach
    assert vertices[:, 0].max() < 45


def test_a_shelf_grows_with_the_shell():
    assert plate(-1.0).vertices * 2.8 == pytest.approx(plate().vertices, abs=0.1)


def test_a_coil_carries_its_shelf():
    (bare,), (shelved,) = GLOBE.parts(DRAFT), replace(GLOBE, sculpture=(SHELF,)).parts(DRAFT)
    added = shelved.inner[len(bare.vertices) :]
    assert len(added) and added.all()


def test_a_shelf_must_span_the_aperture():
    with pytest.raises(FormError, match="along's end"):
        Shelf(along=(0.1, 0.2), reach=1)


def test_a_shelfs_free_edge_is_a_bay_between_its_two_corners():
    vertices = plate().vertices
    top, bottom = vertices[vertices[:, 2].argmax()], vertices[vertices[:, 2].argmin()]
    middle = (top + bottom) / 2
    level = vertices[np.abs(vertices[:, 2] - middle[2]) < 2]
    assert level[:, 0].max() < middle[0] - 0.05 * SHELF.reach
