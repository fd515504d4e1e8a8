"""Linear theory against simulation, and the command that reports it."""

import json
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from shells.patterns import Model, Pattern, PatternError, analyze, preset
from shells.patterns.analysis.steady_states import rates

BRUSSELATOR = Pattern(
    model=Model(rates={"u": "A - (B + 1)*u + u^2*v", "v": "B*u - u^2*v"}),
    parameters={"A": 2, "B": 3.1, "D_u": 1, "D_v": 8},
    initial={"u": "2 + 0.001*random()", "v": "B/A"},
    ends="periodic", cells=1000, dx=0.5, dt=0.01, rows=200, steps_per_row=100,
)  # fmt: skip


def test_simulated_spacing_and_growth_rate_agree_with_the_prediction():
    analysis, u = analyze(BRUSSELATOR), BRUSSELATOR.run().substances["u"]
    assert analysis.kind == "stationary waves (Turing)"
    crests = ((u[-1] > np.roll(u[-1], 1)) & (u[-1] >= np.roll(u[-1], -1))).sum()
    assert 500 / crests == pytest.approx(analysis.spacing, rel=0.05)
    wave = np.abs(np.fft.rfft(u, axis=1)[:, round(500 / analysis.spacing)])
    assert np.log(wave[30] / wave[10]) / 20 == pytest.approx(analysis.growth_rate, rel=0.02)


def test_spacing_on_a_sheet_agrees_with_the_prediction():
    pattern = preset("sheet-stripes").pattern
    a = pattern.run().substances["a"]
    k = 2 * np.pi * np.hypot(*np.meshgrid(*[np.fft.fftfreq(len(a))] * 2))
    weights = np.abs(np.fft.fft2(a - a.mean())) ** 4
    assert np.average(k, weights=weights) == pytest.approx(
        analyze(pattern).fastest_wavenumber, rel=0.15
    )


def test_simulated_period_agrees_with_the_prediction():
    pattern = replace(BRUSSELATOR, cells=1, dt=0.001, rows=4000, steps_per_row=10)
    pattern = pattern.with_parameters(B=5.02, D_v=1)
    analysis, u = analyze(pattern), pattern.run().substances["u"][:, 0]
    onsets = np.flatnonzero((u[:-1] < 2) & (u[1:] >= 2))
    assert analysis.case == "b" and analysis.unstable_band == pytest.approx((0, 0.1))
    assert np.diff(onsets).mean() * 0.01 == pytest.approx(analysis.period, rel=0.005)


def test_the_threshold_is_the_textbook_one():
    critical = (1 + 2 / np.sqrt(8)) ** 2
    below, above = (analyze(BRUSSELATOR.with_parameters(B=critical + d)) for d in (-1e-6, 1e-6))
    assert below.kind == "stable" and below.unstable_band is None
    assert above.unstable_band == pytest.approx([np.sqrt(2 / np.sqrt(8))] * 2, rel=0.002)
    assert all(above.conditions.values()) and not all(below.conditions.values())


def test_a_ripple_does_not_feel_an_edge_wide_substance():
    model = Model(rates={"a": "a - 3*h", "h": "2*(mean(a) - h)"}, edge_wide=("h",))
    analysis = analyze(Pattern(model=model, parameters={"D_a": 4}))
    assert analysis.dispersion(0).real == pytest.approx(-0.5)
    assert analysis.unstable_band == pytest.approx((0, 0.5))
    assert analysis.growth_rate == pytest.approx(1)


@pytest.mark.parametrize(
    "name", ["lyria", "oliva", "conus-marmoreus", "marginella", "triangles", "clithon", "nets"]
)
def test_reported_states_are_steady(name):
    pattern = preset(name).pattern
    analysis = analyze(pattern)
    parameters = dict.fromkeys(pattern.equations.parameters, 0.0)
    parameters |= {**pattern.equations.defaults, **pattern.parameters}
    for state in (analysis.steady_state, *analysis.other_steady_states):
        point = np.array(list(state.values()))
        assert point.min() >= 0 and np.abs(rates(pattern.equations, parameters, point)).max() < 1e-9


@pytest.mark.parametrize("rate", ["1 + a^2", "exp(-a)", "1"])
def test_no_steady_state_is_an_error(rate):
    with pytest.raises(PatternError, match="no uniform steady state"):
        analyze(Pattern(model=Model(rates={"a": rate})))


def test_command_ignores_the_time_step_and_plots(cli, tmp_path):
    plot = tmp_path / "new" / "plot.png"
    result = cli("analyze", "Bryan", "--set", "pattern.dt=1", "--json", "-o", plot)
    facts = json.loads(result.out)
    assert facts["steady_state"] == pytest.approx({"u": 2, "v": 4})
    assert facts["unstable_band"] == pytest.approx([0.29187, 0.59534], abs=1e-4)
    assert facts["fastest_wavenumber"] == pytest.approx(0.42535, abs=1e-4)
    assert facts["growth_rate"] == pytest.approx(0.07334, abs=1e-4)
    assert facts["case"] == "d" and np.asarray(Image.open(plot)).std() > 10


@pytest.mark.parametrize(
    ("name", "words"), [("lyria", "case (d)"), ("oliva", "stable"), ("natica-euzona", "mean of")]
)
def test_command_explains(cli, name, words):
    assert words in cli("analyze", name).out
