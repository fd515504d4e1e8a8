"""Coils typed in published terms, against Cortie's formula and the conversions' own inverses."""

import itertools
import json
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

import shells
from shells.geometry import (
    DRAFT,
    Bezier,
    Bivalve,
    Coil,
    Cortie,
    Cowry,
    Detail,
    Ellipse,
    FormError,
    Frame,
    Okamoto,
    Raup,
    Spiral,
    TypedCoil,
    Wall,
    conversions,
)

ROWS = tomllib.loads(Path(__file__).with_name("published.toml").read_text())
BARE = Wall(thickness=0)
COARSE = Detail(tolerance=4e-3)
ACHATINA = {"alpha": 86.6, "beta": 8.5, "A": 109, "a": 32, "b": 48}


def cortie_points(c, theta, s):
    """Cortie's surface as published, in radians."""
    alpha, beta, phi, mu, omega, P, W1, W2 = np.radians(
        [c.alpha, c.beta, c.phi, c.mu, c.omega, c.P, c.W1, c.W2]
    )
    h = 1 / np.hypot(np.cos(s) / c.a, np.sin(s) / c.b)
    if c.N:
        knob = c.N * theta / (2 * np.pi)
        offset = 2 * np.pi / c.N * (knob - np.round(knob))
        aside = (s - P + np.pi) % (2 * np.pi) - np.pi
        h = h + c.L * np.exp(-((2 * aside / W1) ** 2) - (2 * offset / W2) ** 2)
    p, q, turned = h * np.cos(s + phi), h * np.sin(s + phi), theta + omega
    x = c.A * np.sin(beta) * np.cos(theta) + p * np.cos(turned) - q * np.sin(mu) * np.sin(turned)
    y = c.A * np.sin(beta) * np.sin(theta) + p * np.sin(turned) + q * np.sin(mu) * np.cos(turned)
    z = -c.A * np.cos(beta) + q * np.cos(mu)
    return np.exp(theta / np.tan(alpha))[:, None] * np.stack([c.D * x, -y, z], axis=-1)


def distance_from_formula(cortie):
    """The greatest gap between a mesh vertex and the formula's point, in shell lengths."""
    form = TypedCoil(length=1, cortie=cortie, wall=BARE)
    (part,) = form.parts(COARSE)
    sweep = form.coil.sweep()
    outward, up, _ = sweep.curve.at(sweep.lip.arc_of_edge(part.edge)).T
    lip = np.radians(cortie.theta[1]) if cortie.theta else 0.0
    expected = cortie_points(cortie, lip + 2 * np.pi * part.turn, np.arctan2(up, outward))
    # Our lip is always at the angle 0, and the size is set by `length`.
    cos, sin = np.cos(lip), cortie.D * np.sin(lip)
    expected = expected @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    return np.abs(part.vertices - expected / np.ptp(expected, axis=0).max()).max()


def slenderness(points):
    """Height over width, as seen facing the aperture."""
    return np.ptp(points[:, 2]) / np.ptp(points[:, 0])


def surface(coil):
    """Points of the smooth surface over the last turn, by polar angle on the ellipse."""
    sweep = replace(coil, wall=BARE).sweep()
    polar = np.linspace(0, 2 * np.pi, 9)
    curve = np.stack([coil.aperture.outward * np.cos(polar), coil.aperture.up * np.sin(polar)], -1)
    return sweep.placed(np.linspace(-1, 0, 7)[:, None], np.pad(curve, ((0, 0), (0, 1))))


@pytest.mark.parametrize("name", ROWS)
def test_published_row_lies_on_corties_surface(name):
    cortie = Cortie(**ROWS[name]["cortie"])
    # The curve is a table with an entry every 0.18 degrees, which blunts the narrowest knobs.
    assert distance_from_formula(cortie) < (5e-4 if 0 < cortie.W1 < 1 else 2e-4)


def test_left_hand_and_a_theta_range_keep_the_knobs_in_place():
    row = ROWS["Ammonite"]["cortie"] | {"D": -1, "beta": 60, "theta": (-500, 130)}
    assert distance_from_formula(Cortie(**row)) < 2e-4


@pytest.mark.parametrize("name", [name for name in ROWS if "expect" in ROWS[name]])
def test_published_row_has_its_tabulated_proportions(name):
    expect = ROWS[name]["expect"]
    cortie = Cortie(**ROWS[name]["cortie"] | {"L": 0, "turns": 40})
    form = TypedCoil(cortie=cortie, wall=BARE)
    assert form.coil.spiral.expansion == pytest.approx(expect["W"], abs=0.006)
    assert form.coil.anchor == pytest.approx((expect["r0"], expect["z0"]), abs=6e-4)
    (part,) = form.parts(COARSE)
    theta, s = np.meshgrid(
        -2 * np.pi * np.append(np.linspace(0, 1, 100), np.linspace(1, 40, 200)),
        np.radians(np.linspace(*cortie.arc or (-180, 180), 60)),
    )
    whole = slenderness(part.vertices)
    assert whole == pytest.approx(
        slenderness(cortie_points(cortie, theta.ravel(), s.ravel())), 0.01
    )
    # The table does not say how much of the tip it left off, and rounds to two places.
    blunt = slenderness(part.vertices[form.coil.spiral.size(part.turn) > 0.08])
    assert blunt - 0.01 < expect["slenderness"] < whole + 0.01


@pytest.mark.parametrize("name", ROWS)
def test_published_row_builds_with_a_wall(name):
    (part,) = TypedCoil(cortie=Cortie(**ROWS[name]["cortie"])).parts(Detail(tolerance=0.02))
    assert part.closed and np.isfinite(part.vertices).all() and np.isfinite(part.normals).all()


@given(st.floats(1.05, 50), st.floats(-0.8, 0.8), st.floats(0, 10), st.floats(0.3, 3))
def test_raups_numbers_come_back(W, D, T, S):
    terms = conversions(TypedCoil(raup=Raup(W=W, D=D, T=T, S=S)))
    assert terms["raup"].status == terms["cortie"].status == "exact"
    assert terms["raup"].values == pytest.approx({"W": W, "D": D, "T": T, "S": S})
    assert terms["okamoto"].status == "approximate"


@given(st.floats(0.01, 0.3), st.floats(0.1, 1), st.floats(-0.5, 0.5))
def test_okamotos_numbers_come_back(E, C, T):
    terms = conversions(TypedCoil(okamoto=Okamoto(E=E, C=C, T=T)))["okamoto"]
    assert terms.status == "exact"
    assert terms.values == pytest.approx({"E": E, "C": C, "T": T})


def test_okamotos_numbers_are_the_curvature_and_torsion_of_the_path():
    sweep = Okamoto(E=0.05, C=0.4, T=0.15).coil.sweep()
    step = 1e-3
    turns = step * np.arange(-2, 3)
    path = sweep.placed(turns, np.zeros((5, 3)))
    _, first, second, third = np.polynomial.polynomial.polyfit(turns, path, 4)[:4]
    bend = np.cross(first, 2 * second)
    speed = np.linalg.norm(first)
    assert np.linalg.norm(bend) / speed**3 == pytest.approx(0.4, rel=1e-4)
    assert abs(bend @ (6 * third)) / (bend @ bend) == pytest.approx(0.15, rel=1e-3)
    assert np.log(sweep.placement.spiral.expansion) / speed == pytest.approx(0.05, rel=1e-4)


@pytest.mark.parametrize("kind", ["frenet", "axial"])
def test_any_elliptic_coil_is_exactly_a_cortie_coil(kind):
    coil = Coil(
        spiral=Spiral(expansion=1.7, drop=3),
        frame=Frame(kind=kind, roll=35, lean=-12, swing=20),
        aperture=Ellipse(outward=0.6, up=1.1),
    )
    terms = conversions(coil)
    assert terms["cortie"].status == "exact" and terms["raup"].status == "approximate"
    again = surface(Cortie(**terms["cortie"].values).coil) * terms["cortie"].values["A"]
    assert again == pytest.approx(surface(coil), abs=1e-12)


def test_frenet_frame_is_a_constant_lean_and_swing():
    c = conversions(Coil(spiral=Spiral(expansion=1.39, drop=8.14)))["cortie"].values
    alpha, beta, mu = np.radians([c["alpha"], c["beta"], c["mu"]])
    assert c["omega"] == pytest.approx(c["alpha"] - 90)
    assert np.tan(mu) == pytest.approx(np.cos(alpha) / np.tan(beta))


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        (Coil(spiral=Spiral(axial_expansion=2.3)), "exact approximate approximate approximate"),
        (Coil(spiral=Spiral(ageing=2)), "approximate approximate approximate approximate"),
        (TypedCoil(cortie=Cortie(**ROWS["Tonna"]["cortie"])), "exact absent exact absent"),
        (TypedCoil(cortie=Cortie(**ROWS["Lyria"]["cortie"])), "exact absent exact absent"),
        (Bivalve(), "exact approximate approximate approximate"),
        (Cowry(), "absent absent absent absent"),
    ],
)
def test_conversions_say_how_far_they_hold(form, expected):
    terms = conversions(form).values()
    assert [each.status for each in terms] == expected.split()
    assert all(each.reason for each in terms if each.status != "exact")


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"alpha": 90}, "alpha"),
        ({"alpha": float("nan")}, "alpha"),
        ({"turns": float("inf")}, "turns"),
        ({"A": 0}, "A"),
        ({"D": 0}, "D"),
        ({"N": -1}, "N"),
        ({"arc": (10, -10)}, "arc"),
        ({"turns": 3, "theta": (0, 90)}, "theta"),
    ],
)
def test_bad_cortie_number_is_named(change, named):
    with pytest.raises(FormError, match=f"^{named}"):
        Cortie(**ACHATINA | change)


@pytest.mark.parametrize("change", [{"alpha": 1}, {"beta": 0}, {"beta": -19}, {"beta": 120}])
@pytest.mark.parametrize("wall", [BARE, Wall()])
def test_extreme_cortie_numbers_give_a_finite_mesh(change, wall):
    (part,) = TypedCoil(cortie=Cortie(**ACHATINA | change), wall=wall).parts(COARSE)
    assert np.isfinite(part.vertices).all() and np.isfinite(part.normals).all()
    assert np.ptp(part.vertices, axis=0).max() == pytest.approx(50)


def test_frenet_frame_on_the_axis_names_the_radius():
    with pytest.raises(FormError, match="radius"):
        Coil(spiral=Spiral(radius=0, depth=1))


@pytest.mark.parametrize("kind", ["frenet", "axial"])
def test_swept_triangle_does_not_twist(kind):
    corners = np.array([(0, 0.5), (0.6, 0), (-0.2, -0.4), (0, 0.5)])
    sides = [a + (b - a) * t for a, b in itertools.pairwise(corners) for t in (0, 0.3, 0.7)]
    coil = Coil(
        spiral=Spiral(turns=10, expansion=1.4, drop=5),
        frame=Frame(kind=kind),
        aperture=Bezier(points=[*sides, corners[0]]),
        wall=BARE,
    )
    rings = coil.sweep().points(np.arange(-9.7, 0)[:, None], np.linspace(0, 1, 13))
    assert rings[1:] == pytest.approx(1.4 * rings[:-1], rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("commented", [False, True])
@pytest.mark.parametrize(
    "terms",
    [
        {"cortie": Cortie(**ROWS["Lyria"]["cortie"], theta=(-900, 45))},
        {"raup": Raup(W=2, D=0.1, T=2, S=1.3, turns=5, hand="left")},
        {"okamoto": Okamoto(E=0.04, C=0.5, T=0.1)},
    ],
)
def test_saved_file_keeps_the_terms(terms, commented, tmp_path):
    shell = shells.Shell(form=TypedCoil(length=30, **terms))
    shells.save(shell, tmp_path / "typed.toml", commented=commented)
    assert f"{next(iter(terms))}" in tomllib.loads((tmp_path / "typed.toml").read_text())["form"]
    assert shells.load(tmp_path / "typed.toml") == shell


def test_two_conventions_in_one_form_are_refused(tmp_path):
    path = tmp_path / "both.toml"
    path.write_text("format = 1\n[form]\nraup = { W = 2 }\nokamoto = { E = 0.1, C = 0.5 }")
    with pytest.raises(ValueError, match="exactly one of"):
        shells.load(path)


def test_info_prints_every_convention(cli, tmp_path):
    path = tmp_path / "raup.toml"
    path.write_text("format = 1\n[form.raup]\nW = 3\nT = 1\nturns = 2")
    facts = json.loads(cli("info", str(path), "--json").out)
    assert facts["expansion"] == 3
    assert facts["conventions"]["cortie"]["values"]["beta"] == pytest.approx(45)
    assert "W=3 D=0 T=1 S=1 (exact)" in cli("info", str(path)).out


def test_draft_mesh_resolves_a_knob_under_a_degree_wide():
    cortie = Cortie(**ROWS["Comm. trochus"]["cortie"] | {"turns": 2})
    reaches = []
    for each in (cortie, replace(cortie, L=0)):
        coil = TypedCoil(cortie=each, wall=BARE).coil
        points = coil.parts(DRAFT)[0].vertices / coil.scale(DRAFT)
        reaches.append(np.hypot(*points[:, :2].T).max())
    tip = cortie_points(cortie, np.zeros(1), np.radians([cortie.P]))[0] / cortie.A
    assert reaches[0] == pytest.approx(np.hypot(*tip[:2]), rel=0.02) and reaches[0] > reaches[1]
