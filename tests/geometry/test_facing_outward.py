"""Every walled coil faces outward and keeps its size, over the ranges of all three conventions."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from mesh_facts import area_vectors, unmatched_edges, volume

from shells.geometry import (
    DRAFT,
    Coil,
    Cortie,
    Ellipse,
    Frame,
    Okamoto,
    Raup,
    Spiral,
    TypedCoil,
    Wall,
)
from shells.geometry.meshes.bvh import BVH


def seen_from_behind(part):
    """The fraction of sight lines that first meet the back of a face."""
    corners = (part.vertices[part.faces] - part.vertices.mean(axis=0)) / part.size
    normals, rng = area_vectors(part), np.random.default_rng(0)
    areas = np.linalg.norm(normals, axis=1)
    targets = corners[rng.choice(len(areas), 600, p=areas / areas.sum())].mean(axis=1)
    lines = rng.normal(size=targets.shape)
    lines /= np.linalg.norm(lines, axis=1, keepdims=True)
    hit, _ = BVH(corners).first_hits(targets - 3 * lines, 6 * lines)
    return ((normals[hit] * lines).sum(axis=1) > 0)[hit >= 0].mean()


def sizes(points):
    """The longest side of the box round some points, and their greatest distance from the axis."""
    points = points.reshape(-1, 3)
    return np.array([np.ptp(points, axis=0).max(), np.hypot(*points[:, :2].T).max()])


def sizes_of_the_faster_side(sheet):
    """As fractions of the whole surface's. Both are 1 unless the aperture crosses the axis.

    If it does, one side of the lip moves backward through its own plane, and gets no wall.
    """
    turns, edge = sheet.chart().grid()[0], np.linspace(*sheet.chart().edges, 200)
    lip, behind = sheet.points(np.array([[0], [-1e-5]]), edge)[0]
    advance = (lip - behind) @ np.linalg.svd(lip - lip.mean(axis=0))[2][2]
    (grid,) = sheet.points(turns, edge)
    sides = [side > 0 for side in (advance, -advance) if side.max() > 0.95 * abs(advance).max()]
    return np.min([sizes(grid[:, side]) for side in sides], axis=0) / sizes(grid)


def check(form, most_behind):
    sheet = replace(form, wall=Wall(thickness=0))
    walled, bare = (each.coil.unscaled_parts(DRAFT, 0.0, None)[0] for each in (form, sheet))
    assert unmatched_edges(walled) == 0 and volume(walled) > 0
    assert seen_from_behind(walled) <= most_behind
    kept = sizes(walled.vertices) / sizes(bare.vertices)
    assert (kept > 0.85 * sizes_of_the_faster_side(sheet)).all() and (kept < 1.1).all()
    return kept[0]


def between(low, high, *limits):
    """Evenly spread numbers. Hypothesis's own floats crowd at 0 and at the ends."""
    inside = st.integers(0, 1000).map(lambda n: low + (high - low) * n / 1000)
    return st.one_of(inside, *map(st.just, limits)) if limits else inside


def conventions(limits):
    def span(low, high, least, most):
        return between(low, high, *(least, most) * limits)

    turns, tilt = between(0.3, 8), st.just(0) | span(-20, 20, -85, 85)
    raup = st.builds(
        Raup, W=span(1.1, 30, 1.001, 1e200), D=span(-0.9, 0.9, -0.999, 0.999),
        T=span(-3, 12, -1000, 1000), S=span(0.3, 4, 0.01, 100), turns=turns,
    )  # fmt: skip
    cortie = st.builds(
        Cortie, alpha=span(30, 88.5, 0.8, 89.99), beta=between(-180, 180), phi=between(-180, 180),
        mu=tilt, omega=tilt, A=st.just(1), a=between(0.1, 1.5), b=between(0.1, 1.5), turns=turns,
    )  # fmt: skip
    okamoto = st.builds(
        Okamoto, E=between(0.03, 1), C=span(0.05, 2, 0, 100), T=span(-1, 1, 0, 100), turns=turns
    )
    pairs = {"raup": raup, "cortie": cortie, "okamoto": okamoto}.items()
    return st.one_of(st.builds(TypedCoil, **{name: terms}) for name, terms in pairs)


@given(conventions(limits=False))
def test_a_coil_faces_outward_and_keeps_its_size(form):
    check(form, most_behind=0.05)


@settings(max_examples=15)
@given(conventions(limits=True))
def test_so_does_a_coil_at_the_limits(form):
    """A hair of a tube, or an aperture seen edge on, shows more of the mesh's error."""
    check(form, most_behind=0.5)


def test_a_trace_of_tilt_changes_little_where_the_aperture_crosses_the_axis():
    level, swung = (
        TypedCoil(cortie=Cortie(alpha=87, beta=4, phi=-35, A=45, a=6, b=25, omega=omega))
        for omega in (0, 0.1)
    )
    assert check(swung, most_behind=0.01) > 0.9
    assert volume(swung.parts(DRAFT)[0]) == pytest.approx(volume(level.parts(DRAFT)[0]), rel=0.02)


def test_the_same_in_the_frenet_frame():
    spiral, aperture = Spiral(expansion=1.4, drop=14), Ellipse(outward=2, up=8)
    assert check(Coil(spiral=spiral, aperture=aperture, frame=Frame(roll=-35)), 0.01) > 0.9


def test_an_aperture_beyond_the_axis_gives_the_shell_of_one_before_it():
    near, far = (
        TypedCoil(cortie=Cortie(alpha=82, beta=sign * 40, phi=sign * 30, A=1, a=0.4, b=0.6))
        for sign in (1, -1)
    )
    assert volume(far.parts(DRAFT)[0]) == pytest.approx(volume(near.parts(DRAFT)[0]), rel=1e-3)


def test_okamotos_tube_without_curvature_is_a_straight_cone():
    (cone,) = TypedCoil(okamoto=Okamoto(E=0.04, C=0)).parts()
    x, y, z = cone.vertices[~cone.inner & (cone.turn < 0) & (cone.vertices[:, 2] < -1)].T
    assert np.hypot(x, y) == pytest.approx(-0.04 * z, rel=1e-3)
