"""Depth maps, occlusion and shadows, against cases with a known answer."""

import numpy as np
import pytest

from shells.geometry.meshes.occlusion import depth_range, lamp_visibility
from shells.quality import QUALITIES
from shells.rendering import View
from shells.rendering.lit_mesh import LitMesh
from shells.rendering.shadow import REACH, Cast, ground_shadow

NORMAL = QUALITIES["normal"]


def test_depth_maps_of_a_ball_are_its_two_hemispheres(ball):
    surface = LitMesh(ball(), NORMAL)
    low, high = depth_range(surface.unit_points, surface.faces, View(30, 40).axes, 64)
    y, x = (np.mgrid[:64, :64] - 31.5) / 30
    inside = np.hypot(x, y) < 0.9
    height = np.sqrt(1 - x[inside] ** 2 - y[inside] ** 2)
    assert high[inside] == pytest.approx(height, abs=0.01)
    assert low[inside] == pytest.approx(-height, abs=0.01)
    assert (low > high)[np.hypot(x, y) > 1].all()


def test_a_convex_body_never_shades_itself(ball):
    surfaces = [LitMesh(ball(), quality) for quality in QUALITIES.values()]
    assert min(surface.sky[:, 3].min() for surface in surfaces) > 0.99
    # The cosine-weighted mean of a hemisphere's directions is two thirds of its normal.
    draft, normal, fine = (np.abs(s.sky[:, :3] - s.normals * 2 / 3).mean() for s in surfaces)
    assert fine < normal < min(draft, 0.01)


@pytest.mark.parametrize("opening", [40, 60, 90])
def test_all_of_a_hollow_sphere_sees_its_opening_in_proportion_to_area(ball, opening):
    """The principle of the integrating sphere."""
    surface = LitMesh(ball(opening=opening), NORMAL)
    inside = np.einsum("ij,ij->i", surface.normals, surface.mesh.vertices) < 0
    seen = surface.sky[inside & (surface.mesh.vertices[:, 1] > 3), 3]
    assert seen.mean() == pytest.approx((1 - np.cos(np.radians(opening))) / 2, abs=0.02)
    assert seen.std() < 0.02


def test_a_lamp_reaches_a_bowl_only_through_its_opening(ball):
    surface = LitMesh(ball(opening=30), NORMAL)
    towards = np.array([[0.0, -1.0, 0.0]])
    lit = lamp_visibility(
        surface.unit_points, surface.normals, surface.faces, surface.sky, towards, 200
    )
    floor = (surface.mesh.vertices[:, 1] > 3) & (surface.normals[:, 1] < 0)
    off_axis = np.hypot(*surface.mesh.vertices[:, ::2].T)
    assert lit[floor & (off_axis < 3)].min() > 0.99
    assert lit[floor & (off_axis > 7)].max() < 0.01


def test_a_shadow_is_darkest_at_the_contact_and_falls_away_from_the_lamp(ball):
    light = [Cast(lean=np.array([0.5, 0.0]), softness=0.2, depth=0.36)]
    darkness = ground_shadow(LitMesh(ball(), NORMAL), np.eye(3), -1.0, light)
    place = np.linspace(-REACH, REACH, len(darkness))
    row, column = np.unravel_index(darkness.argmax(), darkness.shape)
    assert np.hypot(place[row], place[column]) < 0.3
    assert darkness.sum(axis=0) @ place > 0.1 * darkness.sum()
    assert darkness == pytest.approx(darkness[::-1], abs=0.01)
    assert darkness[[0, -1]].max() == darkness[:, [0, -1]].max() == 0


def test_growth_lines_are_spaced_by_the_distance_that_the_lip_moves(ball):
    assert LitMesh(ball(), NORMAL).lip_speed == pytest.approx(2 * np.pi, rel=0.02)
