"""The shipped species vary, and dog whelks do so as much as real ones."""

import numpy as np
import pytest

import shells


def test_every_species_varies_in_size_shape_and_tone():
    for name in shells.species():
        variation = shells.load(name).variation
        assert 0.05 <= variation.numbers["form.length"] <= 0.2 and variation.tone, name
        assert variation.slenderness or len(variation.numbers) > 1, name


def height_and_width(form):
    """As `measurements` takes them, but from points of the surface, which need no mesh."""
    points = form.points(*form.chart().grid())[0].reshape(-1, 3)
    angles = np.radians(np.arange(0, 180, 5))
    across = points[:, :2] @ [np.cos(angles), np.sin(angles)]
    return np.ptp(points[:, 2]), np.ptp(across, axis=0).max()


def test_dog_whelks_vary_as_measured():
    """The coefficients of variation of 1,578 shells (doi 10.3389/fmars.2022.894182).

    Ten seeds are enough, since they take one value from each tenth of every spread.
    """
    whelk = shells.load("nucella-lapillus")
    height, width = np.array([height_and_width(whelk.with_seed(n).form) for n in range(1, 11)]).T
    tall, wide = height_and_width(whelk.form)  # which test_catalogue.py holds to the real medians
    for ours, median, spread in ((height, tall, 0.11), (height / width, tall / wide, 0.06)):
        assert np.median(ours) == pytest.approx(median, rel=0.03)
        assert ours.std(ddof=1) / ours.mean() == pytest.approx(spread, rel=0.2)
