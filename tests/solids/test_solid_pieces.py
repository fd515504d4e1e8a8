"""The steps that make a solid, each against plain NumPy, trimesh or a known answer."""

import numpy as np
import pytest
import trimesh

from shells.geometry import Detail, FormError, Part
from shells.geometry.meshes import decimate_closed
from shells.geometry.meshes.bvh import BVH
from shells.geometry.solid.body import body_of
from shells.geometry.solid.lattice import MATERIAL
from shells.geometry.solid.marching_cubes import contour

COARSE = Detail(tolerance=8e-3)


def noise_surface(seed, side=14):
    """The worst case for marching cubes: random nodes, and vertices anywhere on their edges."""
    rng = np.random.default_rng(seed)
    lattice = np.pad(MATERIAL * (rng.random((side,) * 3) < 0.5), 1).astype(np.int8)
    starts, steps, faces = contour(lattice)
    return starts + rng.uniform(0.02, 0.98, (len(starts), 1)) * steps, faces


def part_of(*meshes, inner=()):
    whole = trimesh.util.concatenate(meshes)
    owner = np.repeat(np.arange(len(meshes)), [len(mesh.vertices) for mesh in meshes])
    return Part(
        name="shell",
        vertices=np.array(whole.vertices),
        faces=np.array(whole.faces),
        normals=np.array(whole.vertex_normals),
        turn=np.zeros(len(owner)),
        edge=np.zeros(len(owner)),
        inner=np.isin(owner, inner),
    )


def ball(radius, x=0.0, hollow=False):
    mesh = trimesh.creation.icosphere(3, radius).apply_translation((x, 0, 0))
    if hollow:
        mesh.invert()
    return mesh


def welded(body):
    return trimesh.Trimesh(body.part.vertices, body.part.faces)


def crossing_twin(corners):
    """Every edge against every face, by the signs of tetrahedra."""

    def sign(a, b, c, d):
        volume = (np.cross(b - a, c - a) * (d - a)).sum(-1)
        return np.sign(volume) * (np.abs(volume) > 1e-12)

    a, b, c = (corners[None, :, k] for k in range(3))
    pairs = np.zeros((len(corners),) * 2, dtype=bool)
    for k in range(3):
        p, q = corners[:, None, k], corners[:, None, k - 1]
        through = np.abs(sign(p, q, a, b) + sign(p, q, b, c) + sign(p, q, c, a)) == 3
        pairs |= through & (sign(a, b, c, p) * sign(a, b, c, q) < 0)
    return pairs.any(axis=0) | pairs.any(axis=1)


@pytest.fixture(scope="module")
def soup():
    rng = np.random.default_rng(1)
    return rng.uniform(0, 10, (300, 1, 3)) + rng.normal(0, 0.6, (300, 3, 3))


def test_crossings_are_those_that_brute_force_finds(soup):
    expected = crossing_twin(soup)
    assert 20 < expected.sum() < 280
    assert (BVH(soup).crossing() == expected).all()


def test_faces_that_share_a_corner_can_still_cross():
    flat = [(0, 0, 0), (2, -1, 0), (2, 1, 0)]
    assert BVH(np.array([flat, [(0, 0, 0), (1, 0, -1), (1, 0, 1)]])).crossing().all()
    assert not BVH(np.array([flat, [(0, 0, 0), (1, 0, 1), (1, 0, 2)]])).crossing().any()


def test_nearest_points_agree_with_trimesh(soup):
    points = np.random.default_rng(2).uniform(0, 10, (40, 3))
    expected = [
        np.linalg.norm(trimesh.triangles.closest_point(soup, [p] * len(soup)) - p, axis=1).min()
        for p in points
    ]
    assert np.linalg.norm(BVH(soup).nearest(points)[1], axis=1) == pytest.approx(expected)


def test_a_ray_meets_nested_boxes_in_order():
    boxes = np.concatenate([trimesh.creation.box((side,) * 3).triangles for side in (6, 2, 4)])
    start, step = np.array([[-5, 0.1, 0.3]]), np.array([[10.0, 0, 0]])
    assert BVH(boxes).hits(start, step)[2] == pytest.approx([0.2, 0.3, 0.4, 0.6, 0.7, 0.8])
    assert BVH(boxes).first_hits(start, step)[1] == pytest.approx([0.2])


@pytest.mark.parametrize("seed", range(4))
def test_any_lattice_gives_a_closed_surface_that_does_not_cross_itself(seed):
    vertices, faces = noise_surface(seed)
    mesh = trimesh.Trimesh(vertices, faces, process=False)
    assert mesh.is_watertight and mesh.is_winding_consistent and mesh.volume > 0
    assert not BVH(vertices[faces]).crossing().any()


def test_simplifying_undoes_the_moves_that_cross(monkeypatch):
    vertices, faces = noise_surface(0)
    arguments = vertices, faces, np.zeros(len(vertices), dtype=bool), 0.5, 5.0
    fewer = decimate_closed.simplified(*arguments)
    before, after = (trimesh.Trimesh(vertices, each) for each in (faces, fewer))
    assert len(fewer) < 0.8 * len(faces)
    assert after.is_watertight and after.euler_number == before.euler_number
    assert not BVH(vertices[fewer]).crossing().any()
    monkeypatch.setattr(decimate_closed, "MOST_REPAIRS", 0)
    assert BVH(vertices[decimate_closed.simplified(*arguments)]).crossing().any()


def test_overlapping_balls_become_their_union():
    one, other = ball(10), ball(10, x=8)
    mesh = welded(body_of(part_of(one, other), Detail(tolerance=3e-3)))
    assert mesh.is_watertight and mesh.euler_number == 2
    assert mesh.volume == pytest.approx(trimesh.boolean.union([one, other]).volume, rel=0.015)


def test_a_thin_wall_grows_inward_and_a_sealed_cavity_gets_a_drain():
    body = body_of(part_of(ball(10), ball(9.9, hollow=True), inner=[1]), COARSE, min_wall=2)
    mesh, radii = welded(body), np.linalg.norm(body.part.vertices, axis=1)
    assert body.drains == 1 and mesh.body_count == 1 and mesh.euler_number == 2
    assert radii.max() < 10.001
    assert 7.7 < radii.min() < 8


def test_a_bubble_is_filled():
    body = body_of(part_of(ball(10), ball(0.6, hollow=True), inner=[1]), COARSE)
    assert body.drains == 0 and np.linalg.norm(body.part.vertices, axis=1).min() > 9.9


def test_a_surface_with_a_hole_is_refused():
    torn = ball(10)
    torn.update_faces(torn.triangles_center[:, 2] < 8)
    with pytest.raises(FormError, match="has a hole"):
        body_of(part_of(torn), COARSE)
