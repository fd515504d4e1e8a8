"""Lamps, the maps of a finish, and the shade of one shell on another, in both engines."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

import shells
from shells import Lamp, ShellError
from shells.base.errors import NoEffectWarning
from shells.quality import QUALITIES
from shells.rendering.lamps import beam_of, lamp_of, linear
from shells.rendering.lighting import lighting_from
from shells.rendering.lit_mesh import LitMesh
from shells.rendering.neighbours import Neighbours
from shells.rendering.panorama import sphere_grid

both_engines = pytest.mark.parametrize("engine", ["raster", "path"])


def with_maps(specimen, roughness, normal=(128, 128, 255)):
    return replace(
        specimen,
        roughness_map=np.broadcast_to(roughness, (16, 16)).astype(np.uint8),
        normal_map=np.broadcast_to(normal, (16, 16, 3)).astype(np.uint8),
    )


@pytest.mark.parametrize("size", [2, 20, 90])
def test_a_lamp_gives_its_strength_whatever_its_size(size):
    lamp = Lamp(70, -35, strength=0.6, size=size)
    radiance = lighting_from([lamp], 0, None, np.eye(3), None).radiance(256)
    directions, solid_angles = sphere_grid(256)
    weights = np.maximum(directions @ beam_of(lamp).axes[2], 0) * solid_angles / np.pi
    assert (radiance[..., 1] * weights).sum() == pytest.approx(0.6, rel=1e-3)


@both_engines
def test_each_lamp_lights_its_own_side_in_its_own_colour(draw, ball, engine):
    lamps = [Lamp(-90, 0, colour="red"), "0:90:0.5:lime"]
    picture = draw(ball((200, 200, 200)), (48, 48), lamps=lamps, ambient=0, engine=engine)
    light = linear(picture[..., :3]) / linear(200)
    # The ball's radius is 21 pixels, so 12.5 pixels from its middle the cosine is 0.6.
    assert light[24, 11] == pytest.approx((0.6, 0, 0), abs=0.08)
    assert light[11, 24] == pytest.approx((0, 0.3, 0), abs=0.08)
    assert light[34, 34].max() < 0.03


@both_engines
def test_the_wall_behind_a_plate_does_not_stop_a_lamp(draw, ball, engine):
    picture = draw(ball(), (48, 48), lamps=["115:0:2"], background="gray", engine=engine)
    assert picture[24, 41, 1] > 170 > 110 > picture[24, 10, 1]


def test_the_shadow_and_the_plotter_follow_the_lamps(draw, ball):
    scene = shells.Scene(ball(), lamps=[Lamp(50, 0)], background="white", zoom=0.5, quality="draft")
    picture = np.asarray(shells.render(scene, size=(96, 96)))[..., 1].astype(int)
    assert picture[48, 22] < picture[48, 73] - 30
    plotter = scene.plotter((96, 96))
    live = plotter.screenshot(return_img=True)[..., 1].astype(int)
    plotter.close()
    assert np.abs(live - picture)[36:60, 36:60].mean() < 6


@both_engines
def test_the_roughness_map_decides_where_a_highlight_shows(draw, ball, engine):
    halves = with_maps(ball((10, 10, 10)), np.repeat([45, 178], 8))
    picture = draw(halves, (48, 48), lamps=["-50:0", "50:0"], engine=engine)[..., 1]
    assert picture[16:32, 8:22].max() > 170 and picture[16:32, 26:40].max() < 70


@both_engines
@pytest.mark.parametrize("mirrored", [False, True])
def test_the_normal_map_leans_towards_growing_u_and_v(draw, ball, engine, mirrored):
    leaning = with_maps(ball(), 178, (166, 192, 231))  # 0.3 along u and 0.5 along v
    if mirrored:
        leaning = replace(leaning, uvs=(leaning.uvs[0] * (1, -1) + (0, 1),))
    picture = draw(leaning, (32, 32), lamps=["45:45"], ambient=0, engine=engine)
    cosine = np.dot((0.3, -0.5 if mirrored else 0.5, 0.81), (0.5, 0.707, 0.5))
    light = linear(picture[15:17, 15:17, 1]).mean() / linear(200)
    assert light == pytest.approx(cosine, abs=0.09)


def test_a_glazed_lining_glints_and_a_chalky_one_does_not(draw, snail):
    def glint(gloss):
        material = shells.Material(gloss=0, interior_gloss=gloss)
        black = replace(snail, shell=replace(snail.shell, material=material))
        return draw(replace(black, texture=0 * snail.texture))[55:, 55:, 1].max()

    assert glint(0.9) > 170 > 70 > glint(0)


@both_engines
def test_nacre_turns_a_grey_lining_pink_and_green(draw, ball, engine):
    def tints(nacre):
        pearl = ball((170, 170, 170), nacre=nacre)
        (part,) = pearl.parts
        lined = replace(part, inner=~part.inner, region=None)
        picture = draw(replace(pearl, parts=(lined,)), (48, 48), engine=engine)[12:32, 12:32]
        return np.ptp(ndimage.gaussian_filter(1.0 * picture[..., 0] - picture[..., 1], 1))

    assert tints(1) > 12 and tints(1) > 2 * tints(0)


def test_one_shell_shades_another_as_the_path_tracer_finds(draw, ball):
    def right_ball(apart, engine):
        """The middle of its left side, which faces the lamp and the other ball."""
        picture = draw(
            [ball()] * 2, (32, 32), layout="floor", places=[(-21, apart), (0, 0)], view="0:90",
            lamps=[Lamp(-90, 0, size=5)], aim=(0, 0, 10), zoom=1 + apart / 40, engine=engine,
        )  # fmt: skip
        return linear(picture[15:17, 10:12, 1]).mean()

    beside, clear = right_ball(0, "raster"), right_ball(40, "raster")
    assert beside < 0.35 * clear
    assert beside == pytest.approx(right_ball(0, "path"), abs=0.04)


def test_a_neighbour_hides_as_much_of_the_room_as_its_solid_angle(ball):
    placed = shells.Scene([ball()] * 2, layout="floor", places=[(0, 0), (30, 0)]).placed
    lit = LitMesh(placed[0].specimen, QUALITIES["fine"])
    left = Neighbours(placed, lit.quality).room_left(0, lit)
    x = placed[0].points[:, 0]
    # A sphere of radius r, straight ahead at a distance d, hides (r / d)^2 of the light.
    assert left[x > 9.9].mean() == pytest.approx(1 - (10 / 20) ** 2, abs=0.03)
    assert left[x < -6].min() > 0.999


def test_text_and_value_give_the_same_lamp():
    assert lamp_of("\N{MINUS SIGN}40:30:0.8:#fed:5") == Lamp(
        -40, 30, strength=0.8, colour="#fed", size=5
    )


def test_a_lamp_beneath_the_floor_is_named(draw, ball):
    with pytest.warns(NoEffectWarning, match="beneath the floor"):
        draw(ball(), (16, 16), layout="floor", background="dark", lamps=["0:-60"])


@pytest.mark.parametrize(
    "options, message",
    [
        ({"lamps": ["40"]}, "AZIMUTH:ELEVATION"),
        ({"lamps": ["1:2:3:red:5:6"]}, "AZIMUTH:ELEVATION"),
        ({"lamps": ["1:2:red"]}, "STRENGTH"),
        ({"lamps": [(40, 30)]}, "or a Lamp"),
        ({"lamps": 3}, "lamps must be a list"),
        ({"lamps": ["0:nan"]}, "elevation"),
        ({"lamps": ["0:0:-1"]}, "strength"),
        ({"lamps": ["0:0:1:whte"]}, 'did you mean "white"'),
        ({"lamps": ["0:0:1:red:0"]}, "size"),
        ({"lamps": [Lamp()] * 9}, "number of lamps"),
        ({"lamps": [], "ambient": 0}, "no light"),
        ({"ambient": -1}, "ambient"),
    ],
)
def test_a_mistake_is_named(plain_shell, options, message):
    with pytest.raises(ShellError, match=message):
        shells.Scene(plain_shell, **options)
