"""A small patterned shell, and the viewer's parts around it without a window."""

import pytest

import shells
from shells.files.reading import loads
from shells.viewer.design.designer import Designer
from shells.viewer.design.session import Session
from shells.viewer.widgets.interface import Interface

RECIPE = """
format = 1
name = "Test snail"

[form]
spiral = { turns = 3, expansion = 2.0, drop = 2.5 }
aperture = { ellipse = [0.8, 1.1] }

[pattern]
preset = "waves-zigzag"
cells = 100
rows = 300
fluctuation = 0.05

[palette]
layers = [{ colour = "#1040c0" }]
"""


@pytest.fixture(autouse=True)
def _small_and_apart(monkeypatch, tmp_path):
    monkeypatch.setenv("SHELLS_PREVIEW", "160")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def snail():
    return loads(RECIPE)


@pytest.fixture
def recipe(snail, tmp_path):
    shells.save(snail, path := tmp_path / "snail.toml")
    return path


@pytest.fixture
def designer(snail):
    with Designer(Session(snail)) as opened:
        yield opened


@pytest.fixture
def ui(designer):
    return Interface(designer, (1280, 800))
