"""The pictures that Jupyter asks for."""

import io

import numpy as np
import pytest
from PIL import Image

import shells
from shells.geometry import DRAFT


def blue_fraction(data):
    image = Image.open(io.BytesIO(data))
    assert image.format == "PNG"
    red, _, blue = np.moveaxis(np.asarray(image).astype(int), -1, 0)
    return (blue > red + 40).mean()


def test_a_shell_and_a_specimen_show_their_pigment(snail):
    assert blue_fraction(snail._repr_png_()) > 0.01
    assert blue_fraction(snail.grow(DRAFT, texture_size=256)._repr_png_()) > 0.01


def test_a_record_shows_dark_where_the_activator_is_high(snail):
    record = snail.pattern.run()
    image = Image.open(io.BytesIO(record._repr_png_()))
    grey = np.asarray(image.convert("L").resize((100, 300))).ravel()
    assert np.corrcoef(grey, record.substances["a"].ravel())[0, 1] < -0.7


def test_without_opengl_a_shell_falls_back_to_text(snail, monkeypatch):
    def refuse(*_, **__):
        raise shells.ShellError("rendering needs OpenGL")

    monkeypatch.setattr("shells.notebook.render", refuse)
    with pytest.warns(UserWarning, match="OpenGL"):
        assert snail._repr_png_() is None
