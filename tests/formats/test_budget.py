"""Few triangles that keep the outline, the texture and the sculpture."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import trimesh
from hypothesis import given, strategies as st
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import KDTree

import shells
from shells.exporting.budget import within_budget
from shells.exporting.normal_maps import normal_map
from shells.exporting.vertex_colours import colours_at
from shells.exporting.writers.number_text import lines
from shells.files import override
from shells.geometry import DRAFT
from shells.geometry.arrays import area_vectors, unit_or_up
from shells.geometry.meshes.raster import fragments
from shells.texturing.textured_mesh import textured_mesh

DRESSED = Path(__file__).parents[1] / "files/format-1/dressed.toml"
SIDE = 200


@pytest.fixture(scope="module")
def ribbed():
    changes = {"pattern": False, "form.sculpture.0.per_turn": 50, "form.sculpture.0.height": 0.02}
    changes["form.sculpture.1"] = {"kind": "cords", "count": 20, "height": 0.02}
    return override(shells.load(DRESSED), changes).grow(DRAFT, texture_size=1024)


@pytest.fixture(scope="module")
def fine(ribbed):
    return textured_mesh(ribbed).without_slivers()


@pytest.fixture(scope="module")
def coarse(fine):
    mesh = within_budget(fine, fine, 2500, trim=True)
    return replace(mesh, normal_map=normal_map(fine, mesh))


def seen(model, fine, axis, sign):
    """For each pixel of a view along an axis, the nearest face (or -1) and its corners' weights."""
    low = fine.vertices.min(axis=0)
    points = (model.vertices - low) / fine.size * (SIDE - 4) + 2
    pixel, face, weights = fragments(np.delete(points, axis, 1)[model.faces], SIDE, SIDE)
    order = np.argsort(sign * (points[model.faces[face], axis] * weights).sum(axis=1))
    nearest, fractions = np.full(SIDE**2, -1), np.zeros((SIDE**2, 3))
    nearest[pixel[order]], fractions[pixel[order]] = face[order], weights[order]
    return nearest, fractions


def blend(model, values, faces, weights):
    return np.einsum("nk,nki->ni", weights, values[model.faces[faces]])


@pytest.mark.parametrize(("axis", "sign"), [(0, 1), (1, -1), (1, 1), (2, 1), (2, -1)])
def test_it_looks_the_same_from_every_side(fine, coarse, axis, sign):
    assert 2400 < len(coarse.faces) <= 2500 < len(fine.faces) / 10
    (a, wa), (b, wb) = (seen(model, fine, axis, sign) for model in (fine, coarse))
    both = (a >= 0) & (b >= 0)
    assert both.sum() / ((a >= 0) | (b >= 0)).sum() > 0.97  # the outline
    a, wa, b, wb = a[both], wa[both], b[both], wb[both]
    assert np.mean(fine.inner[fine.faces[a, 0]] == coarse.inner[coarse.faces[b, 0]]) > 0.98
    slip = np.abs(blend(fine, fine.uvs, a, wa) - blend(coarse, coarse.uvs, b, wb)).max(axis=1)
    assert np.median(slip) < 0.004
    facing = sign * area_vectors(coarse.vertices[coarse.faces[b]])[:, axis]
    assert np.mean(facing > 0) > 0.995  # no hole shows the back of a face


def test_the_normal_map_restores_the_ribs_as_gltf_reads_it(fine, coarse):
    b, wb = seen(coarse, fine, 1, 1)
    b, wb = b[b >= 0], wb[b >= 0]
    uvs, normal = blend(coarse, coarse.uvs, b, wb), unit_or_up(blend(coarse, coarse.normals, b, wb))
    # Red runs along +u and green up the picture, which is +v. The axes come from the faces alone.
    corners, corner_uvs = coarse.vertices[coarse.faces[b]], coarse.uvs[coarse.faces[b]]
    axes = np.linalg.pinv(np.diff(corner_uvs, axis=1)) @ np.diff(corners, axis=1)
    red = unit_or_up(np.cross(np.cross(normal, axes[:, 0]), normal))
    green = np.cross(normal, red)
    green *= np.sign(np.einsum("ij,ij->i", green, axes[:, 1]))[:, None]
    x, y, z = (colours_at(coarse.normal_map, uvs) / 127.5 - 1).T[:, :, None]
    outside = ~fine.inner & (fine.uvs[:, 1] < 0.6)
    true = LinearNDInterpolator(fine.uvs[outside], fine.normals[outside])(uvs)
    known = np.isfinite(true[:, 0])
    assert known.mean() > 0.5

    def error(normals):
        return np.median(np.linalg.norm(unit_or_up(normals) - unit_or_up(true), axis=1)[known])

    assert error(x * red + y * green + z * normal) < error(normal) / 3


def test_a_mesh_for_printing_stays_closed_and_on_the_surface(ribbed, fine, tmp_path):
    shells.export(ribbed, tmp_path / "a.stl", max_triangles=6000)
    mesh = trimesh.load_mesh(tmp_path / "a.stl")
    assert len(mesh.faces) <= 6000 and mesh.is_watertight and mesh.is_winding_consistent
    assert KDTree(fine.vertices).query(mesh.vertices)[0].max() < 1e-4


def test_a_budget_that_is_met_already_changes_nothing(ribbed, tmp_path):
    shells.export(ribbed, tmp_path / "a.stl")
    shells.export(ribbed, tmp_path / "b.stl", max_triangles=10**7)
    assert (tmp_path / "a.stl").read_bytes() == (tmp_path / "b.stl").read_bytes()


def test_a_ply_is_dense_enough_for_its_vertex_colours_to_show_the_pattern(tmp_path):
    specimen = shells.load(DRESSED.with_name("bare-snail.toml")).grow(DRAFT, texture_size=64)
    rows, columns = np.mgrid[:512, :512] // 32
    chequer = np.repeat(((rows + columns) % 2 * 255)[..., None], 3, 2).astype(np.uint8)
    shells.export(replace(specimen, texture=chequer), tmp_path / "a.ply")
    header = (tmp_path / "a.ply").read_bytes().partition(b"end_header")[0]
    assert all(b"property uchar " + word in header for word in (b"red", b"green", b"blue"))

    model, mesh = (
        textured_mesh(specimen).without_slivers(),
        trimesh.load_mesh(tmp_path / "a.ply", process=False),
    )
    (a, wa), (b, wb) = seen(model, model, 1, 1), seen(mesh, model, 1, 1)
    both = (a >= 0) & (b >= 0)
    truth = colours_at(chequer, blend(model, model.uvs, a[both], wa[both]))
    before = blend(model, colours_at(chequer, model.uvs), a[both], wa[both])
    found = blend(mesh, mesh.visual.vertex_colors[:, :3], b[both], wb[both])
    assert np.abs(found - truth).mean() < min(10, np.abs(before - truth).mean() / 3)


def test_vertex_colours_keep_to_the_budget_and_say_what_it_costs(tmp_path):
    specimen = shells.load(DRESSED.with_name("bare-snail.toml")).grow(DRAFT, texture_size=64)
    speckled = np.random.default_rng(1).integers(0, 255, specimen.texture.shape, np.uint8)
    budget = len(specimen.parts[0].faces) + 1000
    with pytest.warns(UserWarning, match="--ply-texture"):
        shells.export(replace(specimen, texture=speckled), tmp_path / "a.ply", max_triangles=budget)
    assert budget - 1000 < len(trimesh.load_mesh(tmp_path / "a.ply", process=False).faces) <= budget


@given(st.lists(st.floats(-1e9, 1e9), min_size=2, max_size=2), st.integers(0, 6))
def test_numbers_are_written_as_python_reads_them(pair, decimals):
    words = b"".join(lines("v {} {}\n", np.array([pair, [0, 1]]), decimals)).decode().split()
    assert words[3:] == ["v", f"{0:.{decimals}f}", f"{1:.{decimals}f}"]
    assert [float(word) for word in words[1:3]] == pytest.approx(
        pair, abs=0.7 * 10**-decimals, rel=0
    )
