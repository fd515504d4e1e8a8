"""Shells are cut from plain backgrounds, and any other picture gets advice."""

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy.ndimage import gaussian_filter
from snapshots import agreement, snapshot, whelk

from shells import ShellError
from shells.fitting.photo import cutouts, picked_cutouts, the_cutout

pytestmark = pytest.mark.filterwarnings("error")

TRUTH = whelk()
LEFT, RIGHT = whelk((95, 160), 170, 90), whelk((305, 140), 170, -80)


@pytest.mark.parametrize(
    "scene",
    [
        {"paper": (30, 60, 150)},
        {"penumbra": 8},
        {"penumbra": 0.7},
        {"paper": (60, 150, 80), "penumbra": 5},
        {"paper": (240, 240, 240), "shell": (236, 234, 226), "penumbra": 8},
        {"paper": (8, 8, 8), "shell": (36, 30, 28)},
    ],
    ids=["blue", "soft shadow", "hard shadow", "shadow on green", "white on white", "on black"],
)
def test_the_mask_is_the_shell(scene):
    assert agreement(the_cutout(snapshot(TRUTH, **scene)), TRUTH) > 0.97


@pytest.mark.parametrize("paper", [(235, 232, 225), (70, 110, 180)])
def test_a_hard_shadow_that_deepens_towards_the_shell_is_left_out(paper):
    cast = gaussian_filter(np.roll(TRUTH, (12, 5), (0, 1)) * 1.0, 1.2)
    light = np.where(TRUTH, 1, 1 - cast * (0.3 + 0.9 * gaussian_filter(TRUTH * 0.5, 6)))
    pixels = (snapshot(TRUTH, paper) * light[..., None]).astype(np.uint8)
    assert agreement(the_cutout(pixels), TRUTH) > 0.97


def test_a_grey_band_on_the_shell_is_no_shadow():
    pixels = snapshot(TRUTH)
    pixels[TRUTH & (np.abs(np.arange(400) - 215) < 20)] = 130, 128, 124
    assert agreement(the_cutout(pixels), TRUTH) > 0.97


def test_a_shell_may_nearly_fill_the_frame():
    truth = whelk((200, 120), 392, 0, (400, 240))
    assert agreement(the_cutout(snapshot(truth)), truth) > 0.98


def test_a_sheet_of_paper_on_a_table_is_the_background():
    pixels = np.pad(snapshot(TRUTH), ((40, 30), (50, 60), (0, 0)), constant_values=60)
    assert agreement(the_cutout(pixels), np.pad(TRUTH, ((40, 30), (50, 60)))) > 0.97


@pytest.mark.parametrize("colour", [(40, 170, 150), None], ids=["green", "only marks"])
@pytest.mark.parametrize("foot", [280, 300])
def test_rulers_and_crumbs_are_left_out(colour, foot):
    pixels = snapshot(TRUTH)
    if colour:
        pixels[20:foot, 340:375] = colour
    pixels[20:foot:4, 340:360] = pixels[250:262, 40:50] = 20
    assert agreement(the_cutout(pixels), TRUTH) > 0.97


@pytest.mark.parametrize("gap", [0, 12], ids=["touching", "clear"])
@pytest.mark.parametrize("has_caption", [False, True])
def test_a_box_that_is_drawn_round_a_shell_is_left_out(gap, has_caption):
    truth = whelk(length=130)
    picture = Image.fromarray(snapshot(truth))
    box = np.add(Image.fromarray(truth).getbbox(), (gap + 1) * np.array([-1, -1, 1, 1])).tolist()
    ImageDraw.Draw(picture).rectangle(box, outline="red", width=2)
    if has_caption:
        ImageDraw.Draw(picture).rectangle((box[0], box[1] - 8, box[0] + 60, box[1]), fill="red")
    assert agreement(the_cutout(np.asarray(picture)), truth) > 0.92


def test_several_shells_are_numbered_as_in_reading():
    places = [(80, 80), (310, 65), (100, 220), (290, 230)]
    truths = [whelk(place, 90 + 10 * i) for i, place in enumerate(places)]
    found = cutouts(snapshot(np.any(truths, axis=0)))
    assert all(agreement(*pair) > 0.95 for pair in zip(found, truths, strict=True))


def test_one_of_several_must_be_picked():
    pixels = snapshot(LEFT | RIGHT)
    with pytest.raises(
        ShellError, match=r"2 shells.*--pick 1,2\n  1: left.* 9\d,1\d\d\n  2: right"
    ):
        picked_cutouts(pixels)
    second, first = picked_cutouts(pixels, [2, 1])
    assert agreement(first, LEFT) > 0.96 and agreement(second, RIGHT) > 0.96
    for pick, words in [(3, "no number 3"), (0, "whole number"), ([1, 1], "twice")]:
        with pytest.raises(ShellError, match=words):
            picked_cutouts(pixels, pick)


def gravel():
    noise = gaussian_filter(np.random.default_rng(1).normal(size=(300, 400, 3)), (5, 5, 0))
    return np.where(TRUTH[..., None], snapshot(TRUTH), np.clip(128 + 900 * noise, 0, 255))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: snapshot(TRUTH & False), "no shell was found"),
        (lambda: np.zeros((50, 50, 4), np.uint8), "no shell was found"),
        (lambda: np.zeros((40, 9000), np.uint8), "no shell was found"),
        (lambda: snapshot(whelk((350, 150))), "runs off the edge"),
        (gravel, "too busy"),
    ],
)
def test_a_picture_without_a_whole_shell_gets_advice(make, words):
    with pytest.raises(ShellError, match=words):
        cutouts(make())


def test_transparency_is_the_mask_whatever_the_colours():
    pixels = np.dstack([np.random.default_rng(0).integers(0, 256, (300, 400, 3)), 255 * TRUTH])
    image = Image.fromarray(pixels.astype(np.uint8))
    assert agreement(the_cutout(image), TRUTH) == 1
    with pytest.warns(UserWarning, match="touches the edge"):
        assert the_cutout(image.crop(image.getbbox())).mask.sum() == TRUTH.sum()
