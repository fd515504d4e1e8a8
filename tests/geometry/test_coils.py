"""Meshes of coils against what must be true of any shell."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from mesh_facts import fraction_facing_against_normals, unmatched_edges, volume, winding_numbers
from scipy.spatial import cKDTree

from shells.geometry import (
    DRAFT,
    NORMAL,
    Bezier,
    Blend,
    Coil,
    Cords,
    Detail,
    Ellipse,
    Flare,
    Folds,
    FormError,
    Frame,
    Knobs,
    Profile,
    Relief,
    Ribs,
    Spines,
    Spiral,
    Wall,
)
from shells.geometry.sculpture.waves import wave_in_time
from shells.geometry.sweep.contact import contact_of

AXIAL, BARE = Frame(kind="axial"), Wall(thickness=0)
SNAIL = Coil(
    spiral=Spiral(turns=5, expansion=1.9, drop=2.6),
    frame=AXIAL,
    aperture=Ellipse(outward=0.8, up=1.2),
    wall=Wall(thickness=0.06),
)
WORM = replace(
    SNAIL, spiral=Spiral(turns=2, expansion=2, drop=6), aperture=Ellipse(outward=0.5, up=0.5)
)
SECTION = [(20, 8), (26, 10), (27, 14), (22, 40), (6, 88), (3, 96), (0, 97)]
CONE = Coil(
    spiral=Spiral(turns=6, expansion=1.3),
    aperture=Profile(points=SECTION),
    wall=Wall(thickness=1.2, lip=0.5, columella=2),
)
NOTCHED = replace(CONE, aperture=Profile(points=[*SECTION[:4], (6, 88, 0), (3, 96, -120), (0, 97)]))
TWISTED = Bezier(
    points=[
        *[(-0.5, 0.8), (0.3, 1.2, 0.2), (0.8, 0.5, 0.3), (0.8, 0, 0.2)],
        *[(0.8, -0.6, 0.1), (0.2, -1.2, -0.2), (-0.6, -0.7)],
    ]
)
WALLED = {
    "snail": SNAIL,
    "left": replace(SNAIL, spiral=replace(SNAIL.spiral, hand="left")),
    "tilted": replace(SNAIL, frame=Frame(roll=20, lean=10, swing=-15)),
    "across the axis": replace(SNAIL, aperture=Ellipse(outward=1.2, up=1.3)),
    "open, not planar": replace(SNAIL, aperture=TWISTED),
    "worm": WORM,
    "tusk": replace(WORM, spiral=Spiral(turns=0.15, expansion=1e4), open_apex=True),
    "flat": replace(
        SNAIL, spiral=Spiral(turns=3, expansion=3), aperture=Ellipse(outward=1, up=0.7)
    ),
    "cone": CONE,
    "notched": NOTCHED,
    "sculptured": replace(
        SNAIL,
        sculpture=(
            Ribs(per_turn=9, height=0.08, profile="shingle", irregularity=0.5),
            Cords(count=5, height=0.04, lining=0.5),
            Knobs(per_turn=9, height=0.1, along=(0.2, 0.4), profile="bead"),
            Folds(count=2, height=0.03, along=(0.4, 0.6), turns=(-0.2, 0)),
            Spines(per_turn=3, at=(0.3, 0.5), length=(0.8,), radius=0.06, curl=30),
            Flare(aperture=Ellipse(outward=0.95, up=1.5)),
        ),
    ),
}


def ring(part, turn):
    return part.vertices[np.isclose(part.turn, turn, atol=1e-12) & ~part.inner]


def heights_above_the_smooth_surface(coil, part):
    """In units of the curve at each vertex's own size, for the outside of the last half turn."""
    sweep = coil.sweep()
    shown = ~part.inner & (part.turn > -0.5)
    turn, edge = part.turn[shown], part.edge[shown]
    steps = part.vertices[shown] / coil.scale() - sweep.points(turn, sweep.lip.arc_of_edge(edge))
    return turn, edge, steps / coil.spiral.size(turn)[:, None]


@pytest.mark.parametrize("name", WALLED)
def test_a_wall_is_closed_faces_outward_and_has_its_length(name):
    (part,) = WALLED[name].parts(DRAFT)
    assert unmatched_edges(part) == 0
    assert volume(part) > 0
    assert fraction_facing_against_normals(part) < 0.005
    assert np.linalg.norm(part.normals, axis=1) == pytest.approx(1)
    assert np.ptp(part.vertices, axis=0).max() == pytest.approx(50)
    assert (part.inner[part.faces] == part.inner[part.faces[:, :1]]).all()


@pytest.mark.parametrize("frame", [AXIAL, Frame(), Frame(roll=30, lean=15, swing=10)])
def test_a_triangle_swept_for_ten_whorls_does_not_twist(frame):
    sides = np.array([(-0.6, 0.9), (0.6, 0), (-0.6, -0.9), (-0.6, 0.9)])
    controls = np.stack([np.interp(np.arange(10) / 3, range(4), axis) for axis in sides.T], -1)
    spiral = Spiral(turns=10, expansion=1.5, drop=3)
    (part,) = Coil(spiral=spiral, frame=frame, aperture=Bezier(points=controls), wall=BARE).parts()
    assert ring(part, 0) == pytest.approx(1.5**10 * ring(part, -10), abs=1e-9)


def test_a_right_hand_puts_the_aperture_on_the_right_and_a_left_mirrors_it():
    (right,), (left,) = SNAIL.parts(DRAFT), WALLED["left"].parts(DRAFT)
    lip, just_behind = right.turn == 0, (right.turn < -0.02) & (right.turn > -0.1)
    assert right.vertices[lip, 0].mean() > 0
    assert right.vertices[just_behind, 1].min() > 0  # so the opening faces -Y
    assert right.vertices[right.turn < -4, 2].min() > right.vertices[lip, 2].max()
    assert left.vertices == pytest.approx(right.vertices * (-1, 1, 1))


def test_a_free_tube_has_the_volume_of_pappus():
    (part,) = WORM.parts()
    tube = np.pi * (0.5**2 - 0.44**2) * 2 * np.pi * (1 - 2.0**-6) / (3 * np.log(2))
    # The helix leans by a third of a radian, and the wall's section is that much wider in places.
    assert 1 < volume(part) / WORM.scale() ** 3 / tube < 1.2


def test_normals_are_the_surfaces_own_and_the_seam_is_clean():
    coil = replace(WORM, wall=BARE, frame=Frame())
    (part,), sweep = coil.parts(), coil.sweep()
    inside = (part.turn < 0) & (part.turn > -2)
    turn, arc, step = part.turn[inside], part.edge[inside], 1e-3
    exact = np.cross(
        sweep.points(turn + step, arc) - sweep.points(turn - step, arc),
        sweep.points(turn, arc + step) - sweep.points(turn, arc - step),
    )
    exact /= np.linalg.norm(exact, axis=1)[:, None]
    assert np.abs(part.normals[inside] - exact).max() < 0.005
    assert (part.vertices[part.edge == 0] == part.vertices[part.edge == 1]).all()
    assert (part.normals[part.edge == 0] == part.normals[part.edge == 1]).all()


@pytest.mark.parametrize("name", ["snail", "tilted", "cone", "across the axis"])
def test_no_wall_stands_in_an_earlier_whorls_cavity(name):
    coil = WALLED[name]
    (part,), sweep = coil.parts(DRAFT), coil.sweep()
    # Where the hidden side of the last tube would run, midway through its thickness.
    low, high = (limit.item() for limit in contact_of(sweep).inner(np.array([-0.4])))
    arc = np.linspace(high, low + 1, 30)[2:-2] if name != "cone" else np.linspace(-0.05, -0.02, 9)
    turn = np.full_like(arc, -0.4)
    ghosts = (sweep.points(turn, arc) + sweep.points(turn, arc, inner=True)) / 2
    ghosts = ghosts[np.hypot(*ghosts[:, :2].T) > 2 * sweep.thickness] * coil.scale(DRAFT)
    assert len(ghosts) >= 3
    assert np.mean(winding_numbers(part, ghosts) < 0.5) > 0.6
    built = sweep.lip.arc_of_edge(np.linspace(0.2, 0.7, 5))
    walls = (sweep.points(turn[:1], built) + sweep.points(turn[:1], built, inner=True)) / 2
    assert winding_numbers(part, walls * coil.scale(DRAFT)) == pytest.approx(1)


def test_the_wall_is_as_thick_as_asked_along_the_normal():
    (part,) = SNAIL.parts(Detail(tolerance=2e-5))
    lining = part.inner & (np.abs(part.turn + 0.3) < 0.1) & (np.abs(part.edge - 0.45) < 0.25)
    distance, _ = cKDTree(part.vertices[~part.inner]).query(part.vertices[lining])
    wanted = 0.06 * SNAIL.scale() * SNAIL.spiral.size(part.turn[lining])
    assert np.median(distance / wanted) == pytest.approx(1, abs=0.04)


def test_a_notch_cuts_the_lip_and_leaves_the_surface():
    plain, notched = CONE.sweep(), NOTCHED.sweep()
    arc, turn = plain.curve.joints[5:6], np.zeros(1)
    lag = notched.lead.angle(turn, arc)
    assert lag == pytest.approx(-1 / 3, abs=0.04)  # its corners are rounded
    assert notched.points(turn, arc) == pytest.approx(plain.points(lag, arc), abs=1e-9)


def test_a_slower_axial_rate_makes_the_spire_concave():
    def bow(axial):
        sweep = replace(CONE, spiral=replace(CONE.spiral, axial_expansion=axial)).sweep()
        radius, _, height = sweep.points(np.array([-4.0, -2, 0]), np.zeros(1)).T
        return height[1] - np.interp(radius[1], radius[::2], height[::2])

    assert bow(1.2) < -0.05 and bow(1.4) > 0.05
    assert bow(1.3) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("profile", ["sine", "sharp", "blade", "bead", "shingle"])
def test_ribs_stand_along_the_normal_in_proportion_to_size(profile):
    coil = replace(WORM, wall=BARE, sculpture=(Ribs(per_turn=8, height=0.1, profile=profile),))
    turn, edge, steps = heights_above_the_smooth_surface(coil, coil.parts()[0])
    heights, sweep = np.linalg.norm(steps, axis=1), coil.sweep()
    assert heights.max() == pytest.approx(0.1)
    assert len(np.unique(turn[heights > 0.1 - 1e-9].round(1))) >= 4
    growth = sweep.points(turn + 1e-5, edge) - sweep.points(turn - 1e-5, edge)
    assert np.abs((steps * growth).sum(axis=1) / np.linalg.norm(growth, axis=1)).max() < 1e-3


def test_cords_keep_to_their_part_of_the_edge():
    coil = replace(WORM, wall=BARE, sculpture=(Cords(count=4, height=0.05, along=(0.2, 0.6)),))
    _, edge, steps = heights_above_the_smooth_surface(coil, coil.parts()[0])
    heights = np.linalg.norm(steps, axis=1)
    assert np.unique(edge[heights > 0.05 - 1e-6].round(9)) == pytest.approx(
        [0.25, 0.35, 0.45, 0.55]
    )
    assert heights[(edge < 0.2) | (edge > 0.6)].max() < 1e-9


def test_relief_follows_the_activity():
    def stripe(turn, edge):
        return np.exp(-(((edge - 0.5 - 0.3 * turn) / 0.03) ** 2))

    coil = replace(WORM, wall=BARE, sculpture=(Relief(height=0.05),))
    part = coil.parts(DRAFT, activity=stripe)[0]
    smooth = coil.sweep().points(part.turn, part.edge)
    heights = np.linalg.norm(part.vertices / coil.scale(DRAFT, stripe) - smooth, axis=1)
    wanted = 0.05 * coil.spiral.size(part.turn) * stripe(part.turn, part.edge)
    assert heights == pytest.approx(wanted, rel=1e-5, abs=1e-9)
    with pytest.raises(FormError, match="pattern"):
        coil.parts()


def test_blends_and_flares_reach_their_curves():
    wide = Ellipse(outward=0.7, up=0.7)
    for item, turn in [
        (Blend(aperture=wide, per_turn=2, phase=0.5), -0.25),
        (Flare(aperture=wide), 0),
    ]:
        coil = replace(WORM, wall=BARE, sculpture=(item,))
        (part,) = coil.parts()
        assert np.ptp(ring(part, turn)[:, 2]) / coil.scale() == pytest.approx(
            1.4 * 2**turn, rel=1e-3
        )
        assert np.ptp(ring(part, -2)[:, 2]) / coil.scale() == pytest.approx(1 / 4, rel=1e-3)


def test_thin_blades_are_crisp_on_few_rows():
    blades = Ribs(per_turn=8, height=0.3, profile="blade", width=8 / 360)  # one degree wide
    coil = replace(WORM, wall=BARE, sculpture=(blades,))
    (part,) = coil.parts()
    assert np.linalg.norm(heights_above_the_smooth_surface(coil, part)[2], axis=1).max() > 0.299
    assert len(np.unique(part.turn)) < 600


def test_irregularity_comes_from_the_seed():
    def crests(seed, first_turn):
        return wave_in_time(
            Ribs(per_turn=9, height=0.1, irregularity=0.8, seed=seed), first_turn
        ).crests

    assert np.diff(crests(1, -3)).std() > 0.1 / 9
    assert (crests(1, -3) != crests(2, -3)).all()
    assert (crests(1, -3)[-20:] == crests(1, -6)[-20:]).all()


def test_a_finer_tolerance_gives_a_smaller_error():
    coil = replace(WORM, wall=BARE)
    sweep = coil.sweep()

    def error(detail):
        (part,) = coil.parts(detail)
        turn, edge = part.turn[part.faces].mean(axis=1), part.edge[part.faces].mean(axis=1)
        gap = part.vertices[part.faces].mean(axis=1) - coil.scale(detail) * sweep.points(turn, edge)
        return np.abs((gap * part.normals[part.faces[:, 0]]).sum(axis=1)).max() / coil.length

    assert error(NORMAL) < error(DRAFT) / 3
    assert error(NORMAL) < 2 * NORMAL.tolerance


def test_a_young_shell_lies_within_the_adult():
    (adult,), (young,) = SNAIL.parts(), SNAIL.parts(until=-1.3)
    assert young.turn.max() == -1.3 and unmatched_edges(young) == 0
    behind = young.vertices[~young.inner & (young.turn < -1.31)]
    assert cKDTree(adult.vertices).query(behind)[0].max() < 0.015 * SNAIL.length


def test_sculpture_too_fine_to_mesh_is_refused():
    sculpture = (Ribs(per_turn=2000, height=0.2), Cords(count=500, height=0.05))
    with pytest.raises(FormError, match="triangles"):
        replace(SNAIL, sculpture=sculpture).parts()


@settings(max_examples=40)
@given(
    turns=st.floats(0.05, 9),
    expansion=st.floats(1.05, 12),
    drop=st.floats(-2, 8),
    outward=st.floats(0.1, 2),
    up=st.floats(0.1, 4),
    kind=st.sampled_from(["axial", "frenet"]),
    lean=st.floats(-40, 40),
)
def test_any_coil_is_finite_and_closed(turns, expansion, drop, outward, up, kind, lean):
    coil = Coil(
        spiral=Spiral(turns=turns, expansion=expansion, drop=drop),
        frame=Frame(kind=kind, lean=round(lean, -1)),
        aperture=Ellipse(outward=outward, up=up),
        wall=Wall(thickness=0.08 * min(outward, up)),
    )
    (part,) = coil.parts(Detail(tolerance=0.01))
    assert np.isfinite(part.vertices).all() and np.isfinite(part.normals).all()
    assert unmatched_edges(part) == 0


def test_a_curve_that_does_not_grow_makes_a_tube_of_even_bore():
    spiral = Spiral(turns=2, drop=3, curve_expansion=1)
    coil = Coil(spiral=spiral, frame=Frame(kind="axial"), aperture=Ellipse(outward=0.2, up=0.2))
    (part,) = coil.parts(DRAFT)
    assert unmatched_edges(part) == 0
    rings = [part.turn[np.abs(part.turn - turn).argmin()] for turn in (-1.5, -0.5)]
    heights = [np.ptp(part.vertices[(part.turn == turn) & ~part.inner, 2]) for turn in rings]
    assert heights == pytest.approx([0.4 * coil.scale(DRAFT)] * 2, rel=0.02)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Cords(count=3, height=0.1, fade=0.2), "fade has no effect"),
        (lambda: Knobs(per_turn=3, height=0.1, fade=0.2), "fade has no effect"),
        (lambda: Folds(count=3, height=0.1, lining=0.5), "lining has no effect"),
        (lambda: Coil(sculpture=Ribs(per_turn=3, height=0.1)), "sculpture must be a list"),
        (lambda: Profile(points=((1, 0), (2, 1), (1, 2)), corners=1), "corners must be a list"),
    ],
)
def test_idle_keys_and_lone_items_are_refused(make, words):
    with pytest.raises(FormError, match=words):
        make()
