"""Turntables and growth films."""

import errno
import os
import sys
from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image, ImageSequence
from scipy import ndimage

import shells
from shells.films import encoders, shots
from shells.films.panel import Panel
from shells.geometry import DRAFT, Cowry


def frames_of(path):
    with Image.open(path) as film:
        return [np.asarray(f.convert("RGBA")).astype(int) for f in ImageSequence.Iterator(film)]


def shot(frames):
    return [np.asarray(frame).astype(int) for frame in frames]


def bare(specimen, **options):
    return shells.Scene(specimen, quality="draft", background="transparent", **options)


def test_a_turntable_makes_one_whole_turn_inside_the_frame(snail):
    alpha = [f[..., 3] for f in shot(shots.turntable(bare(snail, view="aperture"), (80, 80), 4))]
    for first, opposite in ((0, 2), (1, 3)):
        assert np.abs(alpha[first] - alpha[opposite][:, ::-1]).mean() < 2
        assert np.abs(alpha[first] - alpha[opposite]).mean() > 5
    assert not any(a[[0, -1]].any() or a[:, [0, -1]].any() for a in alpha)


def test_a_shell_only_gains_material_and_its_pigment_never_moves(striped):
    frames = shot(shots.growth_frames(bare(striped, view="back"), (400, 240), 12, follow=False))
    frames = [frame[:, :216] for frame in frames]
    solid = [frame[..., 3] == 255 for frame in frames]
    assert solid[0].sum() < 0.1 * solid[-1].sum()
    for young, old in pairwise(solid):
        assert old[ndimage.binary_erosion(young)].all()
    top = np.flatnonzero(solid[-1].any(axis=1))
    spire = ndimage.binary_erosion(solid[-2])
    spire[top[0] + len(top) // 3 :] = False
    before, after = frames[-2][spire, 1], frames[-1][spire, 1]
    assert after.std() > 20 and np.corrcoef(before, after)[0, 1] > 0.98


@pytest.mark.parametrize("hand", ["right", "left"])
def test_a_following_camera_sees_every_age_from_the_same_side(plain_shell, hand):
    form = replace(plain_shell.form, spiral=replace(plain_shell.form.spiral, hand=hand))
    shell = replace(plain_shell, form=form, material=shells.Material(interior="#ff0000"))
    scene = bare(shell.grow(DRAFT, texture_size=128), view="aperture")
    frames = shot(shots.growth_frames(scene, (120, 120), 7, follow=True))[3:]
    fractions = [(f[..., 0] > 2 * f[..., 1] + 20).sum() / (f[..., 3] > 127).sum() for f in frames]
    assert min(fractions) > 0.2 and np.ptp(fractions) < 0.06


def test_the_panel_plots_the_row_that_the_lip_is_laying(striped):
    panel = Panel(striped, -2.0, (2400, 900), 0.0, (255, 255, 255))
    turn = -0.7
    graph = np.asarray(panel._curves(turn)).astype(int)
    heights = ((graph[..., 0] > graph[..., 2] + 100) & (graph[..., 3] > 60)).sum(axis=0)
    rows = next(iter(striped.record.substances.values()))
    centres = (np.arange(rows.shape[1]) + 0.5) / rows.shape[1] * len(heights) - 0.5
    plotted = np.interp(centres, np.arange(len(heights)), heights)
    likeness = (rows @ (plotted - plotted.mean())) / (rows.std(axis=1) + 1e-9)
    assert likeness.argmax() == pytest.approx(float(striped.row_of_turn(turn)), abs=1)


def test_a_cowry_swells_without_a_line_on_its_lip():
    cowry = shells.Shell(form=Cowry()).grow(DRAFT, texture_size=32)
    frames = shot(shots.growth_frames(bare(cowry), (64, 64), 3, follow=True))
    assert (np.diff([frame[..., 3].sum() for frame in frames]) > 0).all()
    assert not any((frame[..., 2] > frame[..., 0] + 60).any() for frame in frames)


@pytest.mark.parametrize("name", ["a.gif", "a.WEBP"])
def test_a_looping_film_has_its_frames_and_its_rate(striped, tmp_path, name):
    shells.animate(striped, tmp_path / name, frames=4, fps=15, size=(160, 100), quality="draft")
    frames = frames_of(tmp_path / name)
    assert [frame.shape for frame in frames] == [(100, 160, 4)] * 4
    assert np.abs(frames[0] - frames[-1])[:3, -3:].max() <= 2  # the paper does not flicker
    with Image.open(tmp_path / name) as film:
        times = [f.load() and f.info["duration"] for f in ImageSequence.Iterator(film)]
        assert film.info["loop"] == 0 and sum(times[:3]) == 200 and times[3] > 1500


def test_an_mp4_reads_back_in_its_colours(ball, tmp_path):
    ffmpeg = pytest.importorskip("imageio_ffmpeg")
    path = tmp_path / "-a b.mp4"
    options = {"kind": "turntable", "frames": 3, "size": (66, 50), "quality": "draft"}
    shells.animate(ball(), path, background="#c04020", **options)
    about, *frames = ffmpeg.read_frames(str(path))
    assert (about["size"], about["fps"], len(frames)) == ((66, 50), 15, 3)
    assert list(frames[0][:3]) == pytest.approx([192, 64, 32], abs=6)


@pytest.mark.parametrize("name", ["a.gif", "a.mp4"])
def test_an_interrupted_film_leaves_the_old_file(tmp_path, name):
    pytest.importorskip("imageio_ffmpeg")

    def pictures():
        yield Image.new("RGB", (32, 32))
        raise KeyboardInterrupt

    (tmp_path / name).write_text("old")
    with pytest.raises(KeyboardInterrupt):
        encoders.write_film(pictures(), tmp_path / name, (32, 32), 15, 0)
    assert os.listdir(tmp_path) == [name] and (tmp_path / name).read_text() == "old"


def test_a_failing_encoder_is_reported(tmp_path):
    pytest.importorskip("imageio_ffmpeg")
    with pytest.raises(shells.ShellError, match="ffmpeg could not"):
        encoders.write_film([Image.new("RGB", (33, 33))], tmp_path / "a.mp4", (33, 33), 15, 0)
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize(
    "name, options, message",
    [
        ("a.avi", {}, ".gif, .webp or .mp4"),
        ("a.gif", {"frames": 1}, "frames"),
        ("a.gif", {"fps": float("nan")}, "fps"),
        ("a.gif", {"kind": "turntabel"}, 'did you mean "turntable"'),
        ("a.gif", {"frames": 3000, "size": (2000, 2000)}, "fewer or smaller"),
        ("a.gif", {"background": "transparent"}, "only a .webp"),
        ("a.gif", {"view": "back,apex"}, "one view"),
        ("a.mp4", {"size": (101, 100)}, "even"),
        ("a.mp4", {}, r"\[video\]"),
    ],
)
def test_a_mistake_is_named_first(plain_shell, tmp_path, monkeypatch, name, options, message):
    monkeypatch.delattr(shells.Shell, "grow")
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    with pytest.raises(shells.ShellError, match=message):
        shells.animate(plain_shell, tmp_path / name, **options)
    assert not os.listdir(tmp_path)


def test_the_command_films_a_shell_without_a_pattern(cli, plain_shell, tmp_path, monkeypatch):
    monkeypatch.setenv("SHELLS_PREVIEW", "80")
    shells.save(plain_shell, source := tmp_path / "plain.toml")
    result = cli("animate", source, "-o", tmp_path / "a.webp", "--background", "transparent")
    assert (result.code, result.err) == (0, "")
    areas = [(frame[..., 3] > 127).sum() for frame in frames_of(tmp_path / "a.webp")]
    assert len(areas) == 6 and areas == sorted(set(areas))


def test_an_mp4_says_that_it_is_srgb(tmp_path):
    encoders.write_film([Image.new("RGB", (32, 32))] * 2, tmp_path / "a.mp4", (32, 32), 10, 0)
    # Primaries of BT.709, the transfer of IEC 61966-2-1, and the matrix of BT.709.
    assert b"colrnclx\0\x01\0\x0d\0\x01" in (tmp_path / "a.mp4").read_bytes()


def test_a_dead_encoder_gives_its_reason_on_windows_too(tmp_path, monkeypatch):
    class Pipe:
        def write(self, *_):
            raise OSError(errno.EINVAL, "Invalid argument")

        close = write

    def encoder(command, stdin, stderr):
        stderr.write(b"No space left on device")
        return SimpleNamespace(stdin=Pipe(), returncode=1, wait=lambda: 1)

    monkeypatch.setattr(encoders, "_ffmpeg", lambda: "ffmpeg")
    monkeypatch.setattr(encoders.subprocess, "Popen", encoder)
    with pytest.raises(shells.ShellError, match="No space left"):
        encoders.write_film([Image.new("RGB", (2, 2))], tmp_path / "a.mp4", (2, 2), 10, 0)
