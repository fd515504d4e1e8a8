"""Spirals, frames and generating curves against their definitions."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.special import ellipe

from shells.geometry import Bezier, Coil, Ellipse, FormError, Frame, Profile, Ribs, Spiral, Wall
from shells.geometry.curves.frames import frenet_axes
from shells.geometry.curves.splines import spline_segments
from shells.geometry.sweep.wall import inner_points

TRIANGLE = Bezier(
    points=[
        *[(-0.6, 0.9), (-0.2, 0.6), (0.2, 0.3), (0.6, 0.0), (0.2, -0.3), (-0.2, -0.6)],
        *[(-0.6, -0.9), (-0.6, -0.3), (-0.6, 0.3), (-0.6, 0.9)],
    ]
)


def test_each_rate_is_the_growth_in_one_turn():
    spiral = Spiral(expansion=1.8, axial_expansion=2.2, curve_expansion=1.9)
    turn = np.array([-3.0, -2.0])
    for sizes, rate in [
        (spiral.radial(turn)[0], 1.8),
        (spiral.axial(turn)[0], 2.2),
        (spiral.size(turn), 1.9),
    ]:
        assert sizes[1] / sizes[0] == pytest.approx(rate, rel=1e-12)


def test_ageing_multiplies_the_rate_at_the_apex():
    spiral = Spiral(turns=5, expansion=1.4, ageing=2)
    value, slope, _ = spiral.radial(np.array([-5.0, 0.0]))
    assert np.exp(2 * np.pi * slope / value) == pytest.approx([1.4**2, 1.4])


def test_frenet_axes_agree_with_numerical_derivatives():
    spiral = Spiral(expansion=1.7, axial_expansion=2.1, ageing=1.5, axial_ageing=0.5)
    step = 1e-4
    turn = -1 + step * np.array([-1.0, 0, 1])
    radius, depth, angle = spiral.radial(turn)[0], 3 * spiral.axial(turn)[0], 2 * np.pi * turn
    path = np.stack([radius * np.cos(angle), -depth, radius * np.sin(angle)], axis=-1)
    tangent = (path[2] - path[0]) / np.linalg.norm(path[2] - path[0])
    bend = path[0] - 2 * path[1] + path[2]
    bend -= (bend @ tangent) * tangent
    outward, up, forward = frenet_axes(spiral.radial(turn), 3 * spiral.axial(turn))[1]
    assert forward == pytest.approx(tangent, abs=1e-6)
    assert outward == pytest.approx(-bend / np.linalg.norm(bend), abs=1e-5)
    assert np.cross(outward, up) == pytest.approx(forward)


def test_the_frenet_frame_is_a_constant_lean_and_swing():
    alpha, beta = np.radians([87, 7])  # Cortie's cone, which leans by 23 degrees
    spiral, lip = Spiral(expansion=np.exp(2 * np.pi / np.tan(alpha))), np.zeros(1)
    axes = frenet_axes(spiral.radial(lip), spiral.axial(lip) / np.tan(beta))[0]
    lean = np.degrees(np.arctan(np.cos(alpha) / np.tan(beta)))
    assert lean == pytest.approx(23, abs=0.2)
    assert axes == pytest.approx(Frame(lean=lean, swing=-3).rotation.T, abs=1e-12)


def test_an_ellipse_is_sampled_by_arc_length():
    curve = Ellipse(outward=3, up=1).sampled()
    points = curve.at(np.linspace(0, 1, 501))
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    assert curve.length == pytest.approx(12 * ellipe(8 / 9), rel=1e-7)
    assert steps == pytest.approx(curve.length / 500, rel=1e-3)
    assert (points[:, 0] / 3) ** 2 + points[:, 1] ** 2 == pytest.approx(1, abs=1e-4)


def test_an_arc_ends_at_its_polar_angles():
    curve = Ellipse(outward=2, up=3, arc=(-110, 65)).sampled()
    ends = curve.points[[0, -1]]
    assert not curve.closed
    assert np.degrees(np.arctan2(ends[:, 1], ends[:, 0])) == pytest.approx([65, -110])


def test_cusps_are_found_and_kept_exactly():
    curve = TRIANGLE.sampled()
    assert curve.closed
    assert curve.at(curve.cusps)[:, :2] == pytest.approx(np.array(TRIANGLE.points)[:-1:3])


def test_a_curve_drawn_backward_is_the_same_curve():
    backward = Bezier(points=TRIANGLE.points[::-1])
    assert backward.sampled().points == pytest.approx(TRIANGLE.sampled().points)


def test_a_profile_is_the_natural_spline_through_its_points():
    points = np.array([[1, 0, 0], [3, -1, 0], [4, -4, 0], [3.5, -6, 0], [1, -9, 0.0]])
    chord = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
    middles = np.array([1, 3, 3, 1]) / 8 @ spline_segments(points, (), closed=False)
    spline = CubicSpline(chord, points, bc_type="natural")
    assert middles == pytest.approx(spline((chord[1:] + chord[:-1]) / 2))


def test_the_lining_makes_no_loop_inside_a_corner():
    import shapely

    curve = TRIANGLE.sampled()
    lining = inner_points(curve, np.full(len(curve.arc), 0.1))[:, :2]
    exact = shapely.Polygon(curve.points[:, :2]).buffer(-0.1)
    assert shapely.hausdorff_distance(shapely.LineString(lining), exact.exterior) < 0.01


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: Spiral(turns=float("inf")), "turns"),
        (lambda: Spiral(expansion=1), "expansion"),
        (lambda: Spiral(drop=float("nan")), "drop"),
        (lambda: Spiral(hand="both"), "hand"),
        (lambda: Ellipse(outward=-1, up=1), "outward"),
        (lambda: Bezier(points=[(0, 0), (1, 1), (2, 0)]), "4, 7, 10"),
        (lambda: Profile(points=[(1, 9), (5, 5), (1, 1)]), "wrong way"),
        (lambda: Profile(points=[(1, 1), (5, 5), (5, 5), (1, 9)]), r"profile\[1\]"),
        (lambda: Ribs(per_turn=0, height=1), "per_turn"),
        (lambda: Coil(length=0), "length"),
        (lambda: Coil(spiral=Spiral(radius=0)), "Frenet"),
        (lambda: Coil(wall=Wall(thickness=5)).parts(), "wall.thickness"),
        (lambda: Coil(sculpture=[Ribs(per_turn=9, height=1e6)]).parts(), r"sculpture\[0\]"),
        (lambda: Coil(wall=Wall(lip=5)).parts(), "wall.lip"),
        (lambda: Coil().parts(until=0.5), "until"),
    ],
)
def test_a_bad_value_is_refused_by_name(make, named):
    with pytest.raises(FormError, match=named):
        make()
