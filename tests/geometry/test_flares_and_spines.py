"""A flared lip leads and keeps its fingers, spines stay out of the cavity, and all are counted."""

from dataclasses import replace

import numpy as np
import pytest
from mesh_facts import unmatched_edges, winding_numbers
from scipy.signal import find_peaks

from shells import Shell, ShellError, export, solid
from shells.geometry import DRAFT, NORMAL, Coil, Cords, Flare, Profile, Ribs, Spines, Spiral, Wall
from shells.geometry.meshes.bvh import BVH

CANAL = ((4, 88, 0), (3, 100, -100), (0, 112, -200))
CONCH = Coil(
    spiral=Spiral(turns=5, expansion=1.5),
    aperture=Profile(points=((14, 22), (22, 30), (21, 46), (16, 62), (9, 76), *CANAL)),
    wall=Wall(thickness=1.8),
)
WING = ((14, 22), (34, 8), (52, 36), (42, 64), (16, 80), *CANAL)


def flared(points, *others, **keys):
    return replace(CONCH, sculpture=(Flare(aperture=Profile(points=points, **keys)), *others))


def lip_of(coil):
    """The radius, the degrees ahead and the depth of the outer lip, in order along it."""
    wall = coil.unscaled_parts(DRAFT, 0.0, None)[0]
    rim = np.flatnonzero((wall.turn == 0) & ~wall.inner & (wall.edge > 0) & (wall.edge < 1))
    x, y, z = wall.vertices[rim[np.unique(wall.edge[rim], return_index=True)[1]]].T
    return np.hypot(x, y), np.degrees(np.arctan2(-y, x)), -z


@pytest.mark.parametrize("degrees", [-30, 20])
def test_a_third_number_makes_the_flared_lip_lead_or_lag(degrees):
    points = (WING[0], (*WING[1], degrees), WING[2], (*WING[3], degrees), (*WING[4], 0), *CANAL)
    radius, ahead, _ = lip_of(flared(points))
    assert ahead[radius.argmax()] == pytest.approx(degrees, abs=2)
    assert np.abs(ahead[:2]).max() < 0.3 * abs(degrees)


@pytest.mark.parametrize("fingers", [3, 6])
def test_all_fingers_stay_in_the_plane_of_the_lip_whatever_the_number_of_points(fingers):
    depths = np.linspace(15, 68, 2 * fingers + 1)
    hand = [(62 if i % 2 else 32, depth) for i, depth in enumerate(depths)]
    points = ((14, 22), *hand, (12, 80), (5, 88), (3, 100), (0, 112))
    radius, ahead, _ = lip_of(flared(points, corners=tuple(range(1, len(hand) + 1))))
    tips = find_peaks(radius, height=50, prominence=10)[0]
    assert len(tips) == fingers and np.abs(ahead[tips]).max() < 3


def test_the_roots_of_spines_on_a_wing_stay_in_the_wall():
    spines = Spines(per_turn=1, phase=0.02, turns=(-0.2, 0), at=(0.2, 0.35), length=20, radius=4)
    (wall,), (whole,) = (flared(WING, *x).unscaled_parts(DRAFT, 0.0, None) for x in ((), (spines,)))
    added = whole.vertices[len(wall.vertices) :]
    loose = added[winding_numbers(wall, added) < 0.5]
    nearest, _ = BVH(wall.vertices[wall.faces]).nearest(loose)
    behind_rim = wall.turn[wall.faces[nearest]].min(axis=1) < 0
    assert len(loose) and not (wall.inner_faces[nearest] & behind_rim).any()
    assert unmatched_edges(whole) == 0


def test_the_limit_counts_all_the_sculpture_before_any_is_meshed(monkeypatch):
    monkeypatch.setattr("shells.geometry.forms.coil.tube_part", None)
    row = Spines(per_turn=200, at=np.linspace(0.05, 0.9, 18), length=0.5, radius=0.01)
    coil = Coil(spiral=Spiral(turns=13, expansion=1.05, drop=60), sculpture=(row,))
    assert 10e6 < coil.triangles(NORMAL, None) < 20e6
    with pytest.raises(ShellError, match="limit is 20,000,000"):
        replace(coil, sculpture=(row, row)).parts()
    with pytest.raises(ShellError, match="60,000,000 triangles together"):
        export([Shell(form=coil)] * 6, "never.stl")
    with pytest.raises(ShellError, match="a solid can start from at most 6,000,000"):
        solid(Shell(form=coil))


def test_the_count_is_that_of_the_mesh():
    row = Spines(per_turn=9, at=(0.2, 0.4), length=9, radius=1)
    coil = flared(WING, row, Ribs(per_turn=9, height=1), Cords(count=9, height=1))
    assert 0.6 < len(coil.parts(DRAFT)[0].faces) / coil.triangles(DRAFT, None) < 1.05
