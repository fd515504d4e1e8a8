"""Aiming the camera, and depth of field."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

import shells
from shells import ShellError
from shells.rendering.scene import arrange, camera_for
from shells.rendering.stage import Stage


@pytest.mark.parametrize("layout", ["rows", "floor"])
def test_a_place_in_the_picture_aims_at_the_surface_that_is_seen_there(ball, layout):
    whole, close = (
        shells.Scene(ball(), layout=layout, **options)
        for options in ({}, {"aim": (0.4, 0.7), "zoom": 4})
    )
    placed = arrange(whole, 1.5)
    before, after = (camera_for(scene, placed, 1.5) for scene in (whole, close))
    assert before.pixels(after.target[None], (300, 200))[0] == pytest.approx((120, 140))
    outward = after.target - placed.placed[0].shift
    assert np.linalg.norm(outward) == pytest.approx(10, abs=0.03) and outward @ after.axes[2] > 0


@pytest.mark.parametrize("engine", ["raster", "path"])
@pytest.mark.parametrize("layout", ["rows", "floor"])
def test_the_aim_is_sharp_and_in_the_middle_and_the_rest_blurs_as_a_lens_would(
    draw, ball, engine, layout
):
    scene = shells.Scene(ball(), layout=layout, view="0:0", zoom=0.7)
    centre = scene.placed[0].shift

    def outline(nearer, depth):
        aim = centre - (0, nearer, 0)
        return draw(scene, (64, 64), aim=aim, depth_of_field=depth, engine=engine)[..., 3] / 255

    sharp, blurred = outline(0, 0.7), outline(10, 0.7)
    assert ndimage.center_of_mass(blurred) == pytest.approx((31.5, 31.5), abs=0.3)
    # 10 mm from the focus, the blur has a radius of 64 / 300 * 10 / 0.7 = 3 pixels. In
    # perspective the outline lies 8 mm behind the focus, which is 40 mm from the camera.
    radius = 3 if layout == "rows" else 3 * 0.8 * 40 / 48
    # Across an edge that a disc blurs, alpha (1 - alpha) sums to 0.29 of its radius.
    widths = [(a * (1 - a)).sum() / np.sqrt(4 * np.pi * a.sum()) for a in (sharp, blurred)]
    assert widths[0] < 0.3 and widths[1] == pytest.approx(0.29 * radius, rel=0.15)


def test_shadows_and_shells_are_seen_from_the_same_point_of_the_lens(ball):
    scene = shells.Scene(ball(), aim=(0.5, 0.5), zoom=0.5, quality="draft", shadow=False)
    with Stage(scene, (48, 48)) as stage:
        pinhole = replace(stage.camera, shear=(0.4, -0.2))
        stage.look_through(pinhole)
        row, column = ndimage.center_of_mass(np.asarray(stage._tile(0, 0, 48, 48, 1))[..., 3])
    expected = pinhole.pixels(scene.placed[0].shift[None], (48, 48))[0]
    assert (column + 0.5, row + 0.5) == pytest.approx(expected, abs=0.3)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"aim": (1,)}, r"\(across, down\) or \(x, y, z\)"),
        ({"aim": "apex"}, "aim must be"),
        ({"aim": (20, 5)}, "fraction of the picture"),
        ({"aim": (0, 0, float("nan"))}, "in mm"),
        ({"aim": (0, 0, 500)}, "z from -10 to 10 mm"),
        ({"depth_of_field": 0}, "depth_of_field"),
    ],
)
def test_a_mistake_is_named(draw, ball, options, message):
    with pytest.raises(ShellError, match=message):
        draw(ball(), **options)


def test_a_lens_cannot_open_without_end(draw, ball):
    with pytest.warns(UserWarning, match="depth_of_field is taken as 0.31 mm"):
        draw(ball(), (16, 16), depth_of_field=0.01)
