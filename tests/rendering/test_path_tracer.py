"""The path tracer draws the same scene as the raster engine."""

import sys

import numpy as np
import pytest

import shells
from shells.rendering import mitsuba_probe

mitsuba = pytest.importorskip("mitsuba")


@pytest.mark.parametrize("layout", ["rows", "floor"])
def test_both_engines_agree_on_outline_and_colour(draw, ball, snail, layout):
    texture = np.full((16, 16, 3), 60)
    texture[:8, :, 0] = texture[:, 8:, 2] = 220
    raster, path = (
        draw([ball(texture), snail], (80, 60), engine=engine, layout=layout, sizes="equal")
        for engine in ("raster", "path")
    )
    assert np.abs(raster - path)[..., 3].mean() < 4
    solid = (raster[..., 3] == 255) & (path[..., 3] == 255)
    assert np.abs(raster - path)[solid, :3].mean() < 16


def test_the_ground_has_the_colour_of_the_background_and_a_shadow(draw, ball):
    picture = draw(ball(), (64, 64), engine="path", background="#c0b090", zoom=0.3)
    assert picture[2:14, 2:14].mean(axis=(0, 1)) == pytest.approx((192, 176, 144), abs=8)
    assert picture[37:42, 38:43].mean() < picture[2:14, 2:14].mean() - 20


def test_a_variant_that_aborts_is_passed_over(monkeypatch):
    monkeypatch.setattr(mitsuba_probe, "_PROBE", "import os; os._exit(134)")
    monkeypatch.setattr(mitsuba_probe, "_works", mitsuba_probe._works.__wrapped__)
    assert mitsuba_probe.mitsuba_for(10**9).variant() == "scalar_rgb"


def test_the_probe_accepts_a_variant_that_works():
    assert mitsuba_probe._works("scalar_rgb")


def test_without_mitsuba_the_extra_is_named(snail, monkeypatch):
    monkeypatch.setitem(sys.modules, "mitsuba", None)
    with pytest.raises(shells.ShellError, match=r"\[path\]"):
        shells.render(snail, size=(32, 32), engine="path")


def test_apple_silicon_uses_its_gpu(monkeypatch):
    import mitsuba

    chosen = []
    monkeypatch.setattr(mitsuba, "variants", lambda: ["scalar_rgb", "llvm_ad_rgb", "metal_ad_rgb"])
    monkeypatch.setattr(mitsuba, "set_variant", chosen.append)
    monkeypatch.setattr(mitsuba_probe, "_works", lambda _: True)
    mitsuba_probe.mitsuba_for(10**9)
    assert chosen == ["metal_ad_rgb"]
