"""Radiance files, and the light and the background that they give."""

import tracemalloc

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import shells
from shells import ShellError
from shells.base.errors import NoEffectWarning
from shells.rendering import radiance_file
from shells.rendering.lamps import linear
from shells.rendering.panorama import Panorama, sphere_grid
from shells.rendering.radiance_file import read_radiance

HEADER = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n"


def written(path, pixels, size=b"-Y %d +X %d\n"):
    """Without compression: three fractions that share one exponent."""
    exponent = np.frexp(pixels.max(axis=2, keepdims=True))[1]
    values = np.dstack([np.ldexp(pixels, 8 - exponent), exponent + 128]).astype(np.uint8)
    path.write_bytes(HEADER + size % pixels.shape[:2] + values.tobytes())
    return path


@pytest.fixture(scope="module")
def sunny(tmp_path_factory):
    """A blue sky, green ground, and an orange sun above and behind the camera's left shoulder."""
    pixels = np.empty((32, 64, 3))
    pixels[:16], pixels[16:] = (0.1, 0.15, 0.4), (0.05, 0.15, 0.05)
    pixels[10:12, 9:11] = 70, 45, 20
    return written(tmp_path_factory.mktemp("light") / "sunny.hdr", pixels)


@pytest.fixture(scope="module")
def compressed(tmp_path_factory):
    """A picture with runs and with noise, and its file as Mitsuba writes it."""
    import mitsuba

    mitsuba.set_variant("scalar_rgb")
    pixels = np.random.default_rng(0).lognormal(0, 3, (8, 300, 1)) * (1, 0.7, 0.4)
    pixels[2:5, 20:290] = 0.5
    path = tmp_path_factory.mktemp("light") / "compressed.hdr"
    mitsuba.Bitmap(pixels.astype(np.float32)).write(str(path))
    return pixels, path


def test_a_file_from_another_program_is_read(compressed):
    pixels, path = compressed
    assert path.stat().st_size < 4 * 8 * 300
    assert read_radiance(path) == pytest.approx(pixels, rel=0.02)


def test_reversed_rows_and_the_old_kind_of_run_are_read(tmp_path):
    pixels = np.arange(1.0, 25).reshape(2, 4, 3)
    path = written(tmp_path / "a.hdr", pixels, b"+Y %d -X %d\n")
    assert (read_radiance(path) == pixels[::-1, ::-1]).all()
    path.write_bytes(HEADER + b"-Y 1 +X 260\n" + bytes([128, 64, 32, 129, 1, 1, 1, 3, 1, 1, 1, 1]))
    assert (read_radiance(path) == np.tile((1, 0.5, 0.25), (1, 260, 1))).all()


def test_a_wide_picture_is_shrunk_to_the_means_of_its_pixels(compressed, monkeypatch):
    whole = read_radiance(compressed[1])
    monkeypatch.setattr(radiance_file, "KEPT_WIDTH", 75)
    means = whole.reshape(2, 4, 75, 4, 3).mean(axis=(1, 3))
    assert read_radiance(compressed[1]) == pytest.approx(means, rel=1e-5)


def test_a_file_that_is_cut_short_or_damaged_anywhere_gives_an_error_or_a_picture(
    compressed, tmp_path
):
    data, path, random = compressed[1].read_bytes(), tmp_path / "a.hdr", np.random.default_rng(1)
    for length in [*range(90), *random.integers(90, len(data), 60), len(data) - 1]:
        path.write_bytes(data[:length])
        with pytest.raises(ShellError, match=r"a\.hdr: it.* (cut short|not a Radiance)"):
            read_radiance(path)
    refused = 0
    for _ in range(200):
        damaged = np.frombuffer(data, np.uint8).copy()
        damaged[random.integers(60, len(data), 20)] = random.integers(0, 256, 20)
        path.write_bytes(damaged.tobytes())
        try:
            assert np.isfinite(read_radiance(path)).all()
        except ShellError:
            refused += 1
    assert 20 < refused < 200


@pytest.mark.parametrize(
    "data, message",
    [
        (b"\x89PNG\r\n", "not a Radiance"),
        (HEADER + b"-Y 100000 +X 200000\n", "200,000 by 100,000 pixels"),
        (HEADER + b"-Y 0 +X 0\n", "0 by 0 pixels"),
        (HEADER + b"-Y 8192 +X 16384\n" + bytes(64), "cut short at row 1 of 8,192"),
        (HEADER + b"+X 8 -Y 4\n", "size such as"),
        (HEADER.replace(b"rgbe", b"xyze") + b"-Y 1 +X 2\n", "not RGB"),
        (HEADER + b"-Y 1 +X 8\n\2\2\0\x08\xff\1", "damaged at row 1"),
        (HEADER + b"-Y 1 +X 2\n" + bytes(8), "black all over"),
        (None, "No such file"),
    ],
)
def test_a_bad_file_gets_one_error_and_little_memory(plain_shell, tmp_path, data, message):
    if data is not None:
        (tmp_path / "bad.hdr").write_bytes(data)
    tracemalloc.start()
    try:
        with pytest.raises(ShellError, match=message):
            shells.Scene(plain_shell, environment=tmp_path / "bad.hdr")
        assert tracemalloc.get_traced_memory()[1] < 120e6
    finally:
        tracemalloc.stop()


def test_the_beams_and_the_rest_add_up_to_the_whole(sunny):
    panorama = Panorama(read_radiance(sunny))
    (sun,), (directions, solid_angles) = panorama.beams, sphere_grid(32)
    assert sun.axes[2] @ directions[10:12, 9:11].mean(axis=(0, 1)) > 0.995
    for normal in directions[3::8, ::13].reshape(-1, 3):
        weights = np.maximum(directions @ normal, 0) * solid_angles / np.pi
        parted = Panorama(panorama.on_matt).seen(normal) + sun.light * max(sun.axes[2] @ normal, 0)
        assert parted == pytest.approx(np.einsum("ij,ijk", weights, panorama.pixels), abs=0.025)


@pytest.mark.parametrize("layout, turn", [("rows", 0), ("floor", 100)])
def test_both_engines_are_lit_alike(draw, ball, sunny, layout, turn):
    options = {"environment": sunny, "environment_turn": turn, "layout": layout}
    raster, path = (
        draw(ball((150, 150, 150), gloss=0.8), (48, 48), engine=engine, **options)
        for engine in ("raster", "path")
    )
    solid = (raster[..., 3] == 255) & (path[..., 3] == 255)
    assert np.abs(raster - path)[solid, :3].mean() < 8
    glints = [ndimage.maximum_position(one[..., 0] * solid) for one in (raster, path)]
    assert np.abs(np.subtract(*glints)).max() <= 2
    assert glints[0][0] < 28 and (glints[0][1] > 24) == bool(turn)


def test_in_even_light_a_matt_ball_shows_its_colour_times_the_ambient(draw, ball, tmp_path):
    even = written(tmp_path / "even.hdr", np.full((4, 8, 3), 2.0))
    picture = draw(ball((180, 120, 60)), (32, 32), environment=even, ambient=0.25)
    assert linear(picture[16, 16, :3]) == pytest.approx(linear((180, 120, 60)) / 2, abs=0.025)


def test_the_background_is_the_panorama_the_right_way_round(draw, ball, sunny):
    # Turned so, the sun lies a little to the left of straight ahead.
    options = {"environment": sunny, "environment_turn": -110, "background": "environment"}
    scene = shells.Scene(ball(), layout="rows", zoom=0.3, quality="draft", **options)
    picture = np.asarray(shells.render(scene, size=(120, 60))).astype(int)
    assert linear(picture[10, 110]) == pytest.approx((0.1, 0.15, 0.4), abs=0.01)
    assert linear(picture[50, 110]) == pytest.approx((0.05, 0.15, 0.05), abs=0.01)
    plotter = scene.plotter((120, 60))
    live = plotter.screenshot(return_img=True)
    plotter.close()
    assert np.abs(live - picture).mean() < 2
    marked = np.full((32, 64, 3), 0.3)
    marked[:, 34:38, 0] = 0.9  # to the right of its middle
    options |= {"environment": written(sunny.with_name("b.hdr"), marked), "environment_turn": 0}
    red = draw(ball(), (120, 60), zoom=0.3, **options)[3, :, 0]
    assert red[90] > red[30] + 60


def test_what_cannot_work_is_named(draw, ball, tmp_path):
    with pytest.raises(ShellError, match="needs an environment"):
        shells.Scene(ball(), background="environment")
    with pytest.warns(NoEffectWarning, match="environment_turn"):
        shells.Scene(ball(), environment_turn=30)
    with pytest.warns(UserWarning, match="very bright; an ambient of 0.016"):
        draw(ball(), (16, 16), environment=written(tmp_path / "a.hdr", np.full((4, 8, 3), 64.0)))


def test_the_command_passes_on_light_and_lens(cli, plain_shell, sunny, tmp_path, monkeypatch):
    scenes = []

    def render(scene, **_):
        scenes.append(scene)
        return Image.new("RGB", (16, 16))

    monkeypatch.setattr("shells.rendering.render", render)
    shells.save(plain_shell, source := tmp_path / "plain.toml")
    flags = "--environment-turn -30 --ambient 2 --lamp -40:30 --lamp 9:9:2 --aim 1,-2,3"
    start = "render", source, "-o", tmp_path / "a.png", "--environment"
    assert cli(*start, sunny, *flags.split(), "--depth-of-field", 4).code == 0
    (scene,) = scenes
    assert (scene.environment, scene.environment_turn, scene.ambient) == (sunny, -30, 2)
    assert scene.lamps == (shells.Lamp(-40, 30), shells.Lamp(9, 9, strength=2))
    assert (scene.aim, scene.depth_of_field) == ((1, -2, 3), 4)
    refused = cli(*start, source)
    assert refused.code == 2 and "not a Radiance" in refused.err and refused.err.count("\n") == 1
