"""Each of the book's 101 sets against signatures measured with an independent simulator."""

import tomllib
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from shells.patterns import Model, Pattern, State, preset

SETS = tomllib.loads(Path(__file__).with_name("signatures.toml").read_text())
TIMED = {"period", "fast_period", "slow_period", "speed"}


def signatures(pattern, level, timed):
    """Statistics of the second half of a run. A cell is pigmented above half of `level`."""
    split = pattern.steps_per_row if timed else 1  # onsets are sampled at every step
    gap = pattern.steps_per_row // split
    events = [replace(event, row=event.row * split) for event in pattern.events]
    record = replace(pattern, rows=pattern.rows * split, steps_per_row=gap, events=events).run(
        keep=["a"]
    )
    excess = record.substances["a"] - level / 2
    dark = excess[split - 1 :: split][pattern.rows // 2 :] > 0
    runs = (np.diff(dark.astype(int), axis=1, prepend=0) == 1).sum(axis=1)
    found = {
        "fraction": dark.sum() / record.counts[::split][pattern.rows // 2 :].sum(),
        "stripes": runs[-1],
        "runs": runs.mean(),
    }
    if timed:
        late = excess[len(excess) // 2 :].T
        cell, row = np.nonzero((late[:, :-1] <= 0) & (late[:, 1:] > 0))
        times = gap * (row + late[cell, row] / (late[cell, row] - late[cell, row + 1]))
        onsets = np.split(times, np.searchsorted(cell, np.arange(1, pattern.cells)))
        intervals = [np.diff(own) for own in onsets if len(own) > 1]
        means = [own.mean() for own in intervals]
        lags = [
            np.abs(one[:, None] - other).min(axis=1)
            for one, other in pairwise(onsets)
            if len(one) and len(other)
        ]
        found["period"] = np.median(np.concatenate(intervals or [[np.nan]]))
        found["fast_period"], found["slow_period"] = np.percentile(means or [np.nan], [10, 90])
        found["speed"] = 1 / np.maximum(np.median(np.concatenate(lags or [[np.nan]])), 1e-9)
    return found


def test_there_are_101_sets():
    assert len(SETS) == 101


def mismatches(name, pattern):
    """The signatures of a set that runs of a pattern do not have."""
    expected = {k: v for k, v in SETS[name].items() if k not in ("size", "level", "same_draws")}
    seeds = (1, 2, 3) if pattern.fluctuation else (1,)
    level, timed = SETS[name]["level"], TIMED & set(expected)
    runs = [signatures(replace(pattern, seed=seed), level, timed) for seed in seeds]
    missed = {}
    for key, (mean, spread) in expected.items():
        # Both are means of three seeds: 3.5 standard errors of their difference, as there are
        # over 200 comparisons, and 1% for details of measurement. However wide the spread, a
        # signature may not fall below a third of the other simulator's.
        tolerance = 3.5 * spread * np.sqrt(2 / 3) + 0.01 * mean
        found = np.mean([run[key] for run in runs])
        if not max(mean - tolerance, mean / 3) <= found <= mean + tolerance:
            missed[key] = found
    return missed


def blank(pattern):
    """A run of the same size that lays down no pigment."""
    size = {key: getattr(pattern, key) for key in ("cells", "rows", "growth")}
    return Pattern(model=Model(rates={"a": "0"}), steps_per_row=1, **size)


@pytest.mark.parametrize("name", SETS)
def test_preset_has_its_size_and_signatures(name):
    pattern = preset(name).pattern
    assert [pattern.cells, pattern.rows, pattern.steps_per_row] == SETS[name]["size"]
    assert mismatches(name, pattern) == {}


def test_a_blank_record_fails_every_signature_of_every_set():
    for name, expected in SETS.items():
        wanted = {k for k in expected.keys() - {"size", "level", "same_draws"} if expected[k][0]}
        assert wanted and set(mismatches(name, blank(preset(name).pattern))) == wanted, name
        fraction, spread = expected.get("same_draws", (1, 0))
        assert fraction > 1e-4 + 4 * spread, name


def fraction_with_same_draws(pattern, level, nudge=0.0):
    """The other simulator's seed 1 draws the fluctuation of s and then of n from NumPy."""
    draws = 1 + pattern.fluctuation * np.random.default_rng(1).uniform(-1, 1, (2, pattern.cells))
    carried = {"s": pattern.parameters["s"] * draws[0] * (1 + nudge), "n": draws[1]}
    first = replace(pattern, rows=1, steps_per_row=1, dt=1e-12).run().final.substances
    start = State(
        substances={name: values.round(8) for name, values in first.items()},
        parameters={name: carried[name] for name in pattern.equations.fluctuating},
    )
    return (pattern.run(start=start).substances["a"][pattern.rows // 2 :] > level / 2).mean()


@pytest.mark.parametrize("name", [name for name in SETS if "same_draws" in SETS[name]])
def test_the_same_draws_give_the_same_fraction_to_four_places(name):
    fraction, spread = SETS[name]["same_draws"]
    found = fraction_with_same_draws(preset(name).pattern, SETS[name]["level"])
    assert found == pytest.approx(fraction, abs=1e-4 + 4 * spread)
