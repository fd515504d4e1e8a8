"""A wing reaches as far as it is told, is thick and grooved, and leaves the wall closed."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from mesh_facts import fraction_facing_against_normals, unmatched_edges, volume

from shells.geometry import DRAFT, Coil, Cords, FormError, Profile, Spiral, Wall
from shells.geometry.meshes.part import Region
from shells.geometry.sculpture import Wing
from shells.geometry.sculpture.kind import sculptured

BODY = ((14, 22), (22, 30), (21, 46), (16, 62), (9, 76), (4, 88), (0, 100))
CONCH = Coil(
    spiral=Spiral(turns=2.5, expansion=1.5), aperture=Profile(points=BODY), wall=Wall(thickness=1.5)
)
HAND = Wing(reach=10, thickness=3, at=(0.2, 0.5), length=(30, 20), width=6, rise=(30, 0))
DRAWN = Wing(reach=30, thickness=3, margin=((0.1, 1, 60), (0.4, 0.5, 0), (0.7, 0.4, -30, 30)))


def lip(wing, edge, inner=False, before=()):
    """Points of the lip as outward, forward and up."""
    sweep = CONCH.sweep()
    arc = sweep.lip.arc_of_edge(np.array(edge))
    surface = sculptured(sweep, [*before, wing] if wing else [], None)
    return surface.points(np.zeros_like(arc), arc, inner=inner) * (1, -1, 1)


@settings(max_examples=5)
@given(
    st.builds(
        Wing, reach=st.floats(0, 30), turns=st.floats(0.03, 0.3), sweep=st.floats(-30, 30),
        thickness=st.none() | st.floats(1, 5), at=st.sampled_from([None, (0.3,), (0.1, 0.2, 0.6)]),
        length=st.floats(1, 40), width=st.none() | st.floats(2, 10), curl=st.floats(-50, 50),
        hook=st.floats(-50, 50), margin=st.sampled_from([DRAWN.margin, None]),
        rim=st.floats(0, 2), blunt=st.floats(0, 1), groove=st.floats(0, 0.9),
        pointed=st.floats(0, 1), fillet=st.floats(0, 8), glaze=st.floats(0, 15),
        wrinkles=st.floats(0, 0.5), irregularity=st.floats(0, 0.6), callus=st.floats(0, 2),
    ),
    st.sampled_from([0.0, -0.02]),
    st.sampled_from(["right", "left"]),
)  # fmt: skip
def test_a_winged_shell_is_closed_and_faces_outward(wing, until, hand):
    coil = replace(CONCH, spiral=replace(CONCH.spiral, hand=hand), sculpture=(wing,))
    (wall,) = coil.parts(DRAFT, until)
    assert unmatched_edges(wall) == 0 and volume(wall) > 0
    assert fraction_facing_against_normals(wall) < 0.01


def test_a_finger_has_its_length_and_direction():
    moved = lip(HAND, HAND.at) - lip(None, HAND.at)
    assert np.hypot(moved[:, 0], moved[:, 2]) == pytest.approx([40, 30], abs=0.1)
    assert np.degrees(np.arctan2(moved[:, 2], moved[:, 0])) == pytest.approx([30, 0], abs=0.1)


def test_curl_and_hook_bend_a_finger_up_and_back():
    straight = lip(HAND, [0.5])[0]
    # The end of a circular arc of 60 degrees stands off its first tangent by 0.477 of its length.
    assert lip(replace(HAND, curl=60), [0.5])[0, 2] - straight[2] == pytest.approx(9.5, abs=0.3)
    assert lip(replace(HAND, hook=60), [0.5])[0, 1] - straight[1] == pytest.approx(-9, abs=0.7)


def test_the_web_has_its_thickness_and_a_finger_has_a_groove():
    web = Wing(reach=20, thickness=3)
    assert lip(web, [0.4], inner=True) - lip(web, [0.4]) == pytest.approx(
        np.array([[0, 3, 0]]), abs=0.03
    )
    left, middle, right = lip(HAND, [0.48, 0.5, 0.52], inner=True)[:, 1]
    assert middle < min(left, right) - 1


def test_a_drawn_margin_passes_through_its_rows():
    outward, forward, up = (lip(DRAWN, [0.1, 0.4, 0.7]) - lip(None, [0.1, 0.4, 0.7])).T
    assert np.sqrt(outward**2 + forward**2 + up**2) == pytest.approx([30, 15, 12])
    assert np.degrees(np.arctan2(up, outward)) == pytest.approx([60, 0, -30])
    assert forward == pytest.approx([0, 0, -6])
    assert lip(DRAWN, DRAWN.along) == pytest.approx(lip(None, DRAWN.along))


def test_a_cord_runs_on_over_the_back_of_a_drawn_web():
    cord = Cords(count=1, height=1, along=(0.35, 0.45))
    assert (lip(DRAWN, [0.4], before=[cord]) - lip(DRAWN, [0.4]))[0, 1] == pytest.approx(-1, 0.02)


def test_a_rim_thickens_the_front_alone():
    rimmed = replace(DRAWN, rim=2)
    assert lip(rimmed, [0.1]) == pytest.approx(lip(DRAWN, [0.1]))
    assert (lip(rimmed, [0.1], inner=True) - lip(rimmed, [0.1]))[0, 1] == pytest.approx(5, abs=0.03)


CLIMBING = replace(DRAWN, reach=7, margin=((0.03, 1, 125), *DRAWN.margin[1:]))


def test_a_fillet_spreads_both_ways_round_the_spire_and_leaves_the_free_web_alone():
    filleted, edges = replace(CLIMBING, fillet=6), [0.03, 0.4]
    front, back = (
        lip(filleted, edges, side) - lip(CLIMBING, edges, side) for side in (True, False)
    )
    assert front[0, 1] > 0.3 and back[0, 1] < -0.1
    assert not front[1].any() and not back[1].any()


def test_a_glaze_lies_on_the_adult_spire_just_in_front_of_the_wing():
    (coat,) = replace(CONCH, sculpture=(replace(CLIMBING, glaze=6),)).chart().coats
    turns, shoulder = np.array([[-0.97], [-0.75], [-0.5], [-1.1], [-0.01]]), np.array([0.1])
    assert coat.opacity(turns, shoulder, 0.0).ravel() == pytest.approx([1, 0, 0, 0, 0])
    assert not coat.opacity(turns, shoulder, -0.2).any()


def wall_with(until=0.0, **changes):
    form = replace(CONCH, sculpture=(replace(CLIMBING, **changes),))
    return form.unscaled_parts(DRAFT, until, None)[0]


def test_the_wall_under_a_glaze_is_polished():
    wall = wall_with(glaze=10)
    glazed = wall.vertices[wall.region == Region.GLAZE]
    assert len(glazed) and (glazed[:, 0] > 0).all()
    assert not (wall_with().region == Region.GLAZE).any()


def test_a_callus_is_a_closed_pad_that_grows_with_its_thickness_on_the_adult_alone():
    walls = [wall_with(glaze=10, callus=x) for x in (1, 2)]
    thin, thick = (x.with_faces(x.faces[x.region[x.faces[:, 0]] == Region.CALLUS]) for x in walls)
    assert unmatched_edges(thin) == 0 and 0 < volume(thin) < volume(thick)
    raised = np.linalg.norm(thick.vertices - thin.vertices, axis=1)
    assert raised.max() == pytest.approx(1, abs=0.1)
    assert not (wall_with(-0.2, glaze=10, callus=1).region == Region.CALLUS).any()


def test_wrinkles_cross_the_back_of_the_web_and_not_its_front():
    sweep, turn = CONCH.sweep(), np.linspace(-0.06, 0, 300)
    arc = sweep.lip.arc_of_edge(np.array([0.4]))
    wrinkled, plain = (sculptured(sweep, [x], None) for x in (replace(DRAWN, wrinkles=0.6), DRAWN))
    assert wrinkled.points(turn, arc, inner=True) == pytest.approx(
        plain.points(turn, arc, inner=True)
    )
    depth = np.linalg.norm(wrinkled.points(turn, arc) - plain.points(turn, arc), axis=-1)
    assert np.count_nonzero(np.diff(np.sign(np.diff(depth)))) > 16


def test_an_irregular_margin_ripples_by_less_than_the_web_is_thick():
    edges = np.linspace(0.1, 0.7, 100)
    one, other = (
        lip(replace(DRAWN, irregularity=0.5, seed=k), edges) - lip(DRAWN, edges) for k in (0, 1)
    )
    assert 0.2 < one[:, 1].std() < np.abs(one).max() < DRAWN.thickness
    assert np.abs(one - other).max() > 0.3


def widths(wing, near=3):
    """How far the lower finger reaches, and its widths near its tip and near its root."""
    outward, _, up = lip(wing, np.linspace(0.4, 0.6, 801)).T
    return outward.max(), [np.ptp(up[outward > outward.max() - back]) for back in (near, 15)]


def test_a_pointed_finger_is_as_long_and_has_a_narrower_tip():
    length, (tip, root) = widths(HAND, near=0.5)
    its_length, pointed = widths(replace(HAND, pointed=1), near=0.5)
    assert its_length == pytest.approx(length, abs=0.2)
    assert pointed[0] / pointed[1] < 0.7 * tip / root


def test_a_blunt_finger_is_as_long_and_has_more_nearly_parallel_sides():
    (length, (tip, root)), (blunt_length, blunt) = widths(HAND), widths(replace(HAND, blunt=1))
    assert blunt_length == pytest.approx(length, abs=0.2)
    assert blunt[0] / blunt[1] > 1.3 * tip / root


@pytest.mark.parametrize(
    "rows",
    [
        [[0.3, 1, 0]],
        [[0.3, 1], [0.5, 1]],
        [[0.5, 1, 0], [0.3, 1, 0]],
        [[0.3, 1, 0], [0.95, 1, 0]],
        [[0.3, 20, 0], [0.5, 1, 0]],
        [[0.3, 1, 0, 90], [0.5, 1, 0]],
    ],
)
def test_a_margin_that_cannot_be_built_is_named(rows):
    with pytest.raises(FormError, match=r"^margin"):
        replace(DRAWN, margin=rows)


def test_a_young_shell_has_no_wing():
    turn, edge = np.array([[-0.11]]), np.linspace(0, 1, 9)
    winged = replace(CONCH, sculpture=(HAND,))
    assert winged.unscaled_points(turn, edge) == pytest.approx(CONCH.unscaled_points(turn, edge))


@pytest.mark.parametrize(
    "change", [{"rise": (0, 30)}, {"at": (0.5, 0.2)}, {"length": None}, {"curl": (1, 2, 3)}]
)
def test_fingers_that_cannot_be_built_name_their_key(change):
    with pytest.raises(FormError, match=f"^{next(iter(change))} "):
        replace(HAND, **change)


def test_the_keys_of_fingers_are_idle_without_any():
    coil = replace(CONCH, sculpture=(Wing(reach=5, curl=20),))
    assert [name for name, _ in coil.idle_keys()] == ["sculpture[0].curl"]
