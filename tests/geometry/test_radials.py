"""A limpet's ribs, and the points in which they end."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from mesh_facts import unmatched_edges, volume
from scipy.signal import find_peaks
from test_facing_outward import between, seen_from_behind

import shells
from shells.geometry import DRAFT, Bivalve, Coil, FormError
from shells.geometry.sculpture import Radials

CAP = replace(shells.load("patella-vulgata").form, sculpture=(), lip=())
EDGE = np.linspace(0, 1, 2001)


def moved(**keys):
    """How far each point of the margin is moved, in the units of the curve."""
    ribbed = replace(CAP, sculpture=(Radials(**keys),))
    return ribbed.unscaled_points(np.zeros(1), EDGE) - CAP.unscaled_points(np.zeros(1), EDGE)


def test_each_rib_runs_out_into_a_point_that_reaches_below_the_margin():
    steps = moved(count=13, height=0, point=3)
    lengths = np.linalg.norm(steps, axis=1)
    peaks, _ = find_peaks(lengths, prominence=1)
    assert len(peaks) == 13
    assert lengths[peaks] == pytest.approx(3, rel=0.06)
    assert (steps[peaks] @ CAP.pose[2] < -1).all()


def test_the_points_are_where_the_ribs_are_and_as_unequal():
    keys = {"count": 11, "riblets": 2, "irregularity": 1, "width": 0.4}
    ribs = np.linalg.norm(moved(height=2, **keys), axis=1)
    points = np.linalg.norm(moved(height=0, point=2, **keys), axis=1)
    assert points == pytest.approx(ribs, abs=0.12)
    main = np.sort(ribs[find_peaks(ribs)[0]])[-11:]
    assert main.max() == pytest.approx(2, rel=0.02) and main.min() < 1.2


def test_riblets_lie_between_the_main_ribs():
    ribs = np.linalg.norm(moved(count=9, height=2, riblets=2, riblet_size=0.3, width=0.3), axis=1)
    assert ribs[find_peaks(ribs)[0]] == pytest.approx([0.6, 2, 0.6] * 9, rel=0.02)


def test_the_margin_joins_up_where_the_ring_closes():
    steps = moved(count=7, height=2, point=3, riblets=3, irregularity=1)
    assert steps[0] == pytest.approx(steps[-1], abs=1e-9)


@settings(max_examples=6, derandomize=True, deadline=None)
@given(
    st.builds(
        Radials, count=st.integers(1, 24), height=between(0, 4), point=between(0, 8),
        riblets=st.integers(0, 3), lining=between(0, 1), width=between(0.2, 1),
        profile=st.sampled_from(["sine", "sharp", "bead"]), irregularity=between(0, 1),
    ),
    st.sampled_from(["left", "right"]), between(-0.02, 0, 0),
)  # fmt: skip
def test_any_limpet_is_closed_and_faces_outward(radials, hand, until):
    form = replace(CAP, sculpture=(radials,), spiral=replace(CAP.spiral, hand=hand))
    (part,) = form.parts(DRAFT, until)
    assert unmatched_edges(part) == 0 and volume(part) > 0
    assert seen_from_behind(part) <= 0.01


@pytest.mark.parametrize(("form", "size"), [(Coil(), 0.04), (Bivalve(), 0.02)])
def test_other_forms_stay_closed(form, size):
    ribbed = replace(form, sculpture=(Radials(count=6, height=size, point=2 * size),))
    assert all(unmatched_edges(part) == 0 < volume(part) for part in ribbed.parts(DRAFT))


def test_a_point_that_is_too_long_is_named():
    with pytest.raises(FormError, match="point must be at most"):
        moved(count=5, height=1, point=500)


def test_a_riblets_size_is_idle_without_riblets():
    form = replace(CAP, sculpture=(Radials(count=5, height=1, riblet_size=0.5),))
    assert [key for key, _ in form.idle_keys()] == ["sculpture[0].riblet_size"]
