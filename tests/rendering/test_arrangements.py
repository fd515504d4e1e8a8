"""Where a scene puts its shells, and the plotter that it hands out."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import pyvista
from hypothesis import given, strategies as st
from scipy.spatial import ConvexHull

from shells import Scene, Shell, View, load
from shells.geometry import DRAFT, Cowry
from shells.rendering.camera import framing
from shells.rendering.lettering import round_length
from shells.rendering.resting import centre_of_mass
from shells.rendering.scene import arrange
from shells.rendering.stage import Stage

ANGLES = st.floats(-360, 360)


@given(ANGLES, ANGLES, ANGLES)
def test_a_view_is_a_rotation_and_never_a_reflection(azimuth, elevation, roll):
    axes = View(azimuth, elevation, roll).axes
    assert axes @ axes.T == pytest.approx(np.eye(3), abs=1e-12)
    assert np.linalg.det(axes) == pytest.approx(1)


@given(ANGLES, ANGLES, st.integers(50, 2000), st.booleans(), st.integers(0, 99))
def test_framing_holds_every_point_and_wastes_little(azimuth, elevation, width, parallel, seed):
    points = np.random.default_rng(seed).normal(40, (30, 5, 12), (30, 3))
    size = np.array([width, 400])
    camera = framing(points, View(azimuth, elevation).axes, width / 400, parallel=parallel)
    fraction = camera.pixels(points, tuple(size)) / size
    assert fraction.min() > 0 and fraction.max() < 1 and np.ptp(fraction, axis=0).max() > 0.85


@given(st.floats(1e-4, 1e6))
def test_a_scale_bar_has_a_round_length(most):
    length = round_length(most)
    assert most / 2.5001 < length < most * 1.0001 and f"{length:e}"[:4] in ("1.00", "2.00", "5.00")


@pytest.mark.parametrize("layout, plane", [("rows", [0, 2]), ("floor", [0, 1])])
@pytest.mark.parametrize("sizes", ["true", "equal"])
def test_shells_touch_the_ground_and_not_each_other(snail, ball, layout, plane, sizes):
    scene = Scene([snail, ball(), None, snail, ball()], layout=layout, sizes=sizes, labels=True)
    clouds = [placed.points for placed in scene.placed]
    assert len(clouds) == 4
    for cloud in clouds:
        assert (cloud[:, 2] if layout == "floor" else -cloud[:, 1]).min() == pytest.approx(0)
    for one, other in combinations([cloud[:, plane] for cloud in clouds], 2):
        assert ((one.min(0) > other.max(0)) | (other.min(0) > one.max(0))).any()
    ratio = scene.placed[1].scale / scene.placed[0].scale
    assert ratio == pytest.approx(1 if sizes == "true" else 60 / 20, rel=0.01)


def test_rows_fill_from_the_top_left_with_labels_beneath(ball):
    scene = Scene([ball()] * 3 + [None] * 3 + [ball()], columns=3, labels=list("abcdefg"))
    layout = arrange(scene, 1.0)
    x, _, z = np.array([placed.points.mean(axis=0) for placed in layout.placed]).T
    assert x[0] < x[1] < x[2] and x[3] == pytest.approx(x[0])
    assert z[0] == pytest.approx(z[2]) and z[3] < z[0] - 40
    assert layout.labels[0].anchor[2] < z[0] - 10


@pytest.mark.parametrize("turned_over", [False, True])
def test_a_shell_at_rest_would_not_topple(snail, turned_over):
    (placed,) = Scene(snail, layout="floor", places=[(5, 7, 90, turned_over)]).placed
    feet = placed.points[placed.points[:, 2] < 1e-3, :2]
    below = (placed.matrix @ [*centre_of_mass(snail), 1])[:2]
    assert (ConvexHull(feet).equations @ [*below, 1] < 1e-6).all()
    assert np.linalg.det(placed.rotation) == pytest.approx(1)
    apex, aperture = placed.rotation @ (0, 0, 1), placed.rotation @ (0, -1, 0)
    assert apex[0] < -0.5 and apex[1] == pytest.approx(0, abs=1e-9)
    assert (aperture[2] > 0) == turned_over


def test_views_apply_after_the_pose(plain_shell):
    wheel = replace(plain_shell, form=replace(plain_shell.form, stance="wheel"))
    (placed,) = Scene(wheel.grow(DRAFT, texture_size=32)).placed
    assert placed.rotation == pytest.approx(wheel.form.pose)


def test_the_plotter_is_an_ordinary_one(ball):
    plotter = Scene(ball((200, 20, 20)), quality="draft", labels=True).plotter((120, 90))
    try:
        assert type(plotter) is pyvista.Plotter
        plotter.add_mesh(pyvista.Cube(center=(14, -10, 0), x_length=4, z_length=4), color="blue")
        picture = plotter.screenshot(return_img=True).astype(int)
    finally:
        plotter.close()
    assert picture.shape == (90, 120, 3)
    assert picture[40, 60, 0] > 3 * picture[40, 60, 2]
    assert (picture[..., 2] > picture[..., 0] + 80).any()


def test_a_swap_draws_what_a_fresh_stage_would(draw, ball):
    red, bowl = ball((200, 20, 20)), ball((20, 200, 20), opening=30, gloss=1)
    blue = replace(red, texture=np.ascontiguousarray(red.texture[..., ::-1]))
    with Stage(Scene(red, quality="draft", background="transparent"), (96, 96)) as stage:
        stage.photograph()
        mesh = stage.actors[0].GetMapper().GetInput()
        stage.show(replace(stage.placed[0], specimen=blue))
        assert stage.actors[0].GetMapper().GetInput() is mesh
        assert np.array_equal(stage.photograph(), draw(blue))
        stage.show(replace(stage.placed[0], specimen=bowl))
        assert np.abs(np.asarray(stage.photograph()) - draw(bowl)).mean() < 0.1


def test_a_shell_grows_once_for_all_pictures_of_its_scene(draw, plain_shell, snail, monkeypatch):
    calls = []
    monkeypatch.setattr(type(plain_shell), "grow", lambda *a, **k: calls.append(a) or snail)
    scene = Scene([plain_shell, plain_shell])
    assert not calls
    assert not np.array_equal(draw(scene, view="apex"), draw(scene, view="side"))
    assert len(calls) == 1


def test_a_cowry_shows_its_back_unless_a_view_is_given(snail):
    cowry = Shell(form=Cowry()).grow(DRAFT, texture_size=32)
    facing = [(p.rotation @ (0, -1, 0))[1] for p in Scene([cowry, snail]).placed]
    assert facing == pytest.approx([1, -1])
    assert Scene(cowry, view="aperture").placed[0].rotation == pytest.approx(np.eye(3))


def test_a_squat_shell_rests_on_its_base():
    (placed,) = Scene(load("architectonica-perspectiva"), layout="floor", quality="draft").placed
    assert (placed.rotation @ (0, 0, 1))[2] > 0.9


def test_a_crowd_is_grown_sparingly_for_a_picture_and_in_full_when_asked_for(plain_shell):
    scene = Scene([plain_shell] * 60, quality="draft")
    spare, full = (arrange(scene, 1.0, for_picture=flag).placed[0] for flag in (True, False))
    assert spare.specimen.parts[0].faces.nbytes < 0.4 * full.specimen.parts[0].faces.nbytes
    assert spare.specimen.texture.size < 0.4 * full.specimen.texture.size
    assert np.ptp(spare.points, axis=0) == pytest.approx(np.ptp(full.points, axis=0), rel=0.01)
    assert arrange(scene, 1.0, for_picture=True).placed[0].specimen is scene.specimens[0]


@pytest.mark.parametrize("layout", ["rows", "floor"])
def test_leaving_out_the_faces_that_are_turned_away_changes_nothing(striped, layout):
    pictures = []
    for once in (False, True):
        with Stage(Scene(striped, layout=layout, quality="draft"), (96, 96), once=once) as stage:
            pictures.append(np.asarray(stage.photograph()).astype(int))
    assert np.abs(pictures[0] - pictures[1]).max() <= 1
