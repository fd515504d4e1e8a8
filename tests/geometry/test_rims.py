"""The rims of an abalone's holes have their height, and only the sealed ones are plugged."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from mesh_facts import unmatched_edges, volume, winding_numbers

from shells.geometry import DRAFT, Coil, Ellipse, Holes, Spiral, Wall
from shells.geometry.meshes.bvh import BVH

TUBE = Coil(
    spiral=Spiral(turns=0.9, expansion=1.2),
    aperture=Ellipse(outward=0.5, up=0.5),
    wall=Wall(thickness=0.04),
)
HOLES = Holes(per_turn=10, phase=0.6, along=(0.15, 0.35), height=0, open=2, rim=0.1)


def wall_and_rims(holes, until=0.0):
    (wall,), (whole,) = (
        replace(TUBE, sculpture=(each,)).unscaled_parts(DRAFT, until, None)
        for each in (replace(holes, rim=0), holes)
    )
    return wall, whole.with_faces(whole.faces[len(wall.faces) :])


@settings(max_examples=4)
@given(st.floats(0.02, 0.3), st.floats(0, 1), st.floats(0.1, 0.7), st.sampled_from([0.0, -0.33]))
def test_rims_are_closed_and_face_outward(rim, plug, bore, until):
    _, rims = wall_and_rims(replace(HOLES, rim=rim, plug=plug, bore=bore), until)
    assert unmatched_edges(rims) == 0 and volume(rims) > 0


def test_a_rim_has_its_height():
    wall, rims = wall_and_rims(replace(HOLES, open=0, plug=0))
    gaps = BVH(wall.vertices[wall.faces]).nearest(rims.vertices)[1]
    # It stands a quarter higher behind the hole.
    assert np.linalg.norm(gaps, axis=1).max() == pytest.approx(1.25 * HOLES.rim, rel=0.04)


def test_the_last_holes_are_open_and_the_others_plugged():
    _, rims = wall_and_rims(HOLES)
    turns = -(0.6 + np.arange(5)) / 10
    centres = TUBE.unscaled_points(turns, np.full(5, 0.25))
    tube = TUBE.unscaled_points(turns[:, None], np.linspace(0, 1, 40, endpoint=False)).mean(axis=1)
    above = centres + 0.06 * (centres - tube)
    assert winding_numbers(rims, above) == pytest.approx([0, 0, 1, 1, 1], abs=1e-6)


def test_a_plug_needs_a_rim():
    coil = replace(TUBE, sculpture=(replace(HOLES, rim=0, plug=0.2),))
    assert [name for name, _ in coil.idle_keys()] == ["sculpture[0].plug"]
