"""What every form offers: points without a mesh, a silhouette, and a mesh that only rescales."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy.spatial import KDTree

import shells
from shells.geometry import (
    DRAFT,
    Bivalve,
    Coil,
    Cowry,
    Detail,
    Raup,
    Relief,
    Ribs,
    Spines,
    Spiral,
    TypedCoil,
)
from shells.geometry.forms import coil, cowry
from shells.geometry.silhouettes import silhouette
from shells.patterns import preset
from shells.rendering import View

SPIRAL = Spiral(turns=4, expansion=1.9, drop=2.4, hand="left")
FORMS = {
    "coil": Coil(spiral=SPIRAL, sculpture=(Ribs(per_turn=7, height=0.05),)),
    "typed": TypedCoil(raup=Raup(W=2, T=2)),
    "bivalve": Bivalve(gape=25, right_expansion=1e5, shared_record=False),
    "cowry": Cowry(teeth=(0, 0)),
}
SPINY = Coil(spiral=SPIRAL, sculpture=(Spines(per_turn=3, at=(0.4,), length=(4,), radius=0.1),))


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_points_are_where_the_mesh_has_that_turn_and_edge(form):
    for index, part in enumerate(form.parts(DRAFT)):
        first = form.chart().first_turn
        shown = ~part.inner & (part.turn < 0) & (part.turn > max(0.9 * first, -0.9))
        points = form.points(part.turn[shown], part.edge[shown])[index]
        gaps = np.linalg.norm(points - part.vertices[shown], axis=1)
        assert np.quantile(gaps, 0.99) < 0.01 * form.length


def test_points_allow_for_the_spines_that_make_up_the_length():
    points = SPINY.points(*SPINY.chart().grid())[0].reshape(-1, 3)
    assert np.ptp(points, axis=0).max() < 0.8 * SPINY.length
    assert np.median(KDTree(SPINY.parts()[0].vertices).query(points)[0]) < 0.005 * SPINY.length


def overlap(form, view):
    """Of the silhouette with the draft mesh as Pillow draws it, over their union."""
    mask, centre, pixel = silhouette(form, view.axes, 200)
    drawn = Image.new("1", (800, 800))
    for part in form.parts(DRAFT):
        flat = (part.vertices - centre) @ view.axes[:2].T * (4, -4) / pixel + 400
        for corners in flat[part.faces].reshape(-1, 6).tolist():
            ImageDraw.Draw(drawn).polygon(corners, fill=1)
    true = np.asarray(drawn)[2::4, 2::4]
    return (mask & true).sum() / (mask | true).sum()


@pytest.mark.parametrize(
    "name", [*FORMS, "oliva-porphyria", "turritella-terebra", "patella-vulgata"]
)
def test_a_silhouette_is_the_outline_of_the_mesh(name):
    form = FORMS.get(name) or shells.load(name).form
    assert overlap(form, View(25, 15, 40)) > 0.96


@pytest.fixture
def meshings(monkeypatch):
    calls = []
    for module, name in ((coil, "tube_part"), (cowry, "grid_part")):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, real=real: calls.append(1) or real(*a))
    return calls


@pytest.mark.parametrize("form", [*FORMS.values(), SPINY], ids=[*FORMS, "spiny"])
def test_a_silhouette_meshes_nothing_and_a_new_length_only_rescales(form, meshings):
    silhouette(form, np.eye(3))
    assert not meshings
    detail = Detail(tolerance=0.00321)  # which no cache has seen
    small, count = form.parts(detail), len(meshings)
    large = replace(form, length=3 * form.length).parts(detail)
    assert len(meshings) == count > 0
    for one, other in zip(small, large, strict=True):
        assert np.allclose(3 * one.vertices, other.vertices)


def test_a_new_length_does_not_mesh_a_relief_again(meshings):
    form = Coil(spiral=SPIRAL, sculpture=(Relief(height=0.03),))
    shell, detail = (
        shells.Shell(form=form, pattern=replace(preset("lyria").pattern, rows=300)),
        Detail(tolerance=0.004),
    )
    for changed in (shell, replace(shell, form=replace(form, length=9)), shell.with_seed(2)):
        changed.grow(detail, texture_size=16)
    assert len(meshings) == 2
