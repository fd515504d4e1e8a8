"""Dragging, adding and removing the points of each kind of curve."""

import numpy as np
import pytest
from scipy.spatial import KDTree

import shells
from shells.geometry import Bivalve, Ellipse, Profile
from shells.viewer.design.drawings import STEPS, Drawing, drawings_of

PROFILE = Profile(
    points=((10, 10, -5), (20, 14), (26, 30), (20, 50, 7), (8, 60), (2, 40)),
    corners=(1, 4),
    lip_end=4,
)


def drawn(curve):
    return Drawing("form.aperture", "Aperture", curve)


def gap(drawing, other):
    """The farthest that one curve strays from the other."""
    return KDTree(other.curve.sampled().points).query(drawing.curve.sampled().points)[0].max()


@pytest.fixture
def bezier():
    return drawn(Ellipse(outward=0.8, up=1.2)).as_bezier()


@pytest.mark.parametrize("arc", [None, (-120, 70)])
def test_an_ellipse_becomes_a_bezier_curve_of_the_same_shape(arc):
    ellipse = drawn(Ellipse(outward=0.8, up=1.2, arc=arc))
    assert gap(ellipse, ellipse.as_bezier()) < 3e-3 and gap(ellipse.as_bezier(), ellipse) < 3e-3
    assert ellipse.as_bezier().curve.sampled().closed == (arc is None)


def test_either_end_of_an_axis_sets_the_half_axis():
    ellipse = drawn(Ellipse(outward=0.8, up=1.2))
    assert ellipse.moved(2, np.array([-0.5, 0.3])).curve == Ellipse(outward=0.5, up=1.2)
    assert ellipse.moved(1, np.array([0.4, 2.0])).curve == Ellipse(outward=0.8, up=2.0)


@pytest.mark.parametrize("index", range(13))
def test_a_smooth_closed_bezier_curve_stays_so(bezier, index):
    to = bezier.handles[index] + (0.15, 0.1)
    moved = bezier.moved(index, to)
    assert moved.handles[index] == pytest.approx(to, abs=1e-3)
    assert moved.curve.sampled().closed and not len(moved.curve.sampled().cusps)


def test_a_handle_moved_alone_makes_a_cusp(bezier):
    moved = bezier.moved(4, bezier.handles[4] + (0, 0.4), alone=True)
    assert len(moved.curve.sampled().cusps) == 1


def test_a_new_bezier_point_leaves_the_curve_as_it_was(bezier):
    split, index = bezier.inserted(STEPS + 9)
    assert split.handles[index] == pytest.approx(bezier.line[STEPS + 9], abs=1e-3)
    assert len(split.handles) == 16 and gap(split, bezier) < 3e-3
    assert len(split.removed(index).handles) == 13
    with pytest.raises(shells.ShellError, match="between two segments"):
        split.removed(1)


def test_a_profile_point_keeps_its_lead_and_stops_at_the_axis():
    moved = drawn(PROFILE).moved(3, np.array([-4.0, -52.0])).curve
    assert moved.points == (*PROFILE.points[:3], (0, 52, 7), *PROFILE.points[4:])


def test_corners_and_the_lips_end_stay_with_their_points():
    longer, index = drawn(PROFILE).inserted(2 * STEPS + STEPS // 2)
    assert (index, longer.curve.corners, longer.curve.lip_end) == (3, (1, 5), 5)
    assert longer.removed(index).curve == PROFILE
    assert drawn(PROFILE).removed(1).curve.corners == (3,)
    assert drawn(PROFILE).cornered(1).cornered(2).curve.corners == (2, 4)


def test_the_line_drawn_is_the_curve_that_is_swept():
    swept = PROFILE.sampled().points[:, :2] + drawn(PROFILE).handles[0]
    assert KDTree(swept).query(drawn(PROFILE).line)[0].max() < 0.05


def test_a_bivalves_outline_is_edited_below_its_hinge():
    clam = shells.Shell(form=Bivalve())
    (outline,) = drawings_of(clam)
    assert outline.moved(1, np.array([-0.3, 0.2])).put(clam).form.outline[1] == (-0.3, 0)
