"""The generated kernels against plain NumPy, written out by hand, bit for bit."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from shells.patterns import Event, Model, Pattern, State, preset
from shells.patterns.solver import simulation

DIFFUSION = Model(rates={"a": 0})


def along(u, ends="closed"):
    padded = np.pad(u, 1, "wrap" if ends == "periodic" else "edge")
    return padded[:-2] + padded[2:] - 2 * u


def around(u, ends, weights=None):
    p = np.pad(u, 1, "wrap" if ends == "periodic" else "edge")
    sides = p[:-2, 1:-1] + p[2:, 1:-1] + p[1:-1, :-2] + p[1:-1, 2:] - 4 * u
    corners = (p[:-2, :-2] + p[2:, :-2]) + (p[:-2, 2:] + p[2:, 2:]) - 4 * u
    return sides if weights is None else weights[0] * sides + weights[1] * corners


@pytest.mark.parametrize("ends", ["closed", "periodic"])
@pytest.mark.parametrize("cells", [1, 2, 7, 67])
def test_row_has_the_bits_of_numpy(cells, ends):
    values = dict(s=0.08, D_a=0.02, r_a=0.08, b_a=0.005, s_a=0.3, D_b=0.3, b_b=0.06, r_b=0.004)
    pattern = Pattern(
        model=24, ends=ends, cells=cells, rows=100, steps_per_row=7, fluctuation=0.2, dt=0.9,
        parameters=values, initial={"a": "1 + x/50", "b": 1},
    )  # fmt: skip
    record = pattern.run()
    s = record.final.parameters["s"]
    a, b = 1 + np.arange(cells) / 50, np.ones(cells)
    for row in range(100):
        for _ in range(7):
            q = s * b * (a * a / (1 + 0.3 * (a * a)) + 0.005)
            a, b = (
                a + 0.9 * (q - 0.08 * a + 0.02 * along(a, ends)),
                np.maximum(b + 0.9 * (0.06 - q - 0.004 * b + 0.3 * along(b, ends)), 0),
            )
        assert_array_equal(record.substances["a"][row], a)
        assert_array_equal(record.substances["b"][row], b)


def test_hormone_follows_the_mean_of_the_old_state():
    pattern = replace(preset("oliva").pattern, cells=103, rows=100, fluctuation=0)
    a, b, c = np.full(103, 1e-4), np.full(103, 0.1), 0.3
    a[[9, 21, 54, 74]] = 2.5
    for _ in range(400):
        q = 0.1 * a**2 / (1 + 0.25 * a**2) + 1e-4
        a, b, c = (
            a + q / (0.1 + b) - 0.1 * a + 0.015 * along(a),
            b + q - 0.018 / c * b,
            c + 0.1 * (a.mean() - c),
        )
    record = pattern.run()
    assert_allclose(record.substances["a"][-1], a, rtol=1e-9)
    assert_allclose(record.substances["c"][-1], np.full(103, c), rtol=1e-9)


@pytest.mark.parametrize("stencil", [5, 9])
@pytest.mark.parametrize("ends", ["closed", "periodic"])
@pytest.mark.parametrize(
    ("shape", "threads"), [((1, 5), 1), ((3, 2), 1), ((300, 19), 1), ((131, 23), 3)]
)
def test_sheet_has_the_bits_of_numpy(shape, threads, ends, stencil, monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", str(threads))
    monkeypatch.setattr("shells.patterns.solver.cells._CELLS_PER_THREAD", 100)
    u, v = np.random.default_rng(0).uniform(0.2, 0.6, (2, *shape))
    pattern = replace(preset("gray-scott-coral").pattern, ends=ends, stencil=stencil, steps=77)
    record = pattern.run(start=State(substances={"u": u, "v": v}))
    weights = None if stencil == 5 else (2 / 3, 1 / 6)
    for _ in range(77):
        q = u * v * v
        u, v = (
            u + (0.0545 * (1 - u) - q + 0.2 * around(u, ends, weights)),
            v + (q - (0.0545 + 0.062) * v + 0.1 * around(v, ends, weights)),
        )
    assert_array_equal(record.substances["u"], u)
    assert_array_equal(record.substances["v"], v)


@pytest.mark.parametrize("ends", ["closed", "periodic"])
def test_sheet_reads_parameters_at_the_right_place_and_time(ends):
    pattern = Pattern(
        model=Model(rates={"a": "f*g - k*a"}), domain="sheet", ends=ends, cells=9, rows=70,
        steps=30, parameters={"f": "x + y*y", "g": "t*y + 1", "k": "t/100", "D_a": 0.1},
    )  # fmt: skip
    (y, x), a = np.indices((70, 9)), np.zeros((70, 9))
    for t in range(30):
        a = a + ((x + y * y) * (t * y + 1.0) - t / 100 * a + 0.1 * around(a, ends))
    assert_array_equal(pattern.run().substances["a"], a)


def test_a_sheet_of_equal_rows_behaves_as_a_row_with_its_hormone():
    row = replace(preset("oliva").pattern, fluctuation=0, kicks=(), rows=30, steps_per_row=10)
    row = replace(row, initial=row.initial | {"a": "2.5*(mod(x, 40) < 2)"})
    sheet = replace(row, domain="sheet", rows=5, steps=300).run()
    for name, values in row.run().substances.items():
        assert_allclose(sheet.substances[name], np.tile(values[-1], (5, 1)), rtol=1e-8)


def test_every_function_and_operator_agrees_with_numpy():
    text = (
        "exp(-a) + log(a) - sqrt(a) + abs(1 - a)*sin(a)/cos(a/9) + tan(a/9) + tanh(a) + floor(a)"
        " + mod(-a, 0.7) + min(a, 2) - max(a, 2) + a^1.5 + a^-3 + (1 < a <= 2) + clip(a, 1, 2)"
        " + gauss(a, 2, 0.5) + step(a, 2, 1) + step(a, 1.01) + band(a, 1.01, 2.01) + pi*x*t + e"
    )
    a = np.linspace(0.1, 3, 37)
    u = np.clip(a - 1.5, 0, 1)
    rate = (
        np.exp(-a) + np.log(a) - np.sqrt(a) + abs(1 - a) * np.sin(a) / np.cos(a / 9) + np.tan(a / 9)
        + np.tanh(a) + np.floor(a) + -a % 0.7 - abs(a - 2) + a**1.5 + a**-3 + (a > 1) * (a <= 2)
        + np.clip(a, 1, 2) + np.exp(-2 * (a - 2) ** 2) + 3 * u**2 - 2 * u**3 + (a > 1.01)
        + (a > 1.01) * (a < 2.01) + np.e
    )  # fmt: skip
    pattern = Pattern(model=Model(rates={"a": text}), rows=1, steps_per_row=1)
    record = pattern.run(start=State(substances={"a": a}))
    assert_allclose(record.substances["a"][0], a + rate, rtol=1e-13)


@pytest.mark.parametrize("noise", [0, 0.05])
@pytest.mark.parametrize("ends", ["closed", "periodic"])
def test_diffusion_conserves_mass_even_with_noise(ends, noise):
    pattern = Pattern(
        model=DIFFUSION, ends=ends, noise=noise, parameters={"D_a": 0.3}, initial={"a": "5 + x/50"}
    )
    a = pattern.run().substances["a"]
    assert_allclose(a.sum(axis=1), 5 * 200 + 199 * 2, rtol=1e-12)
    assert (np.abs(np.diff(a[-1], 2)).max() > 0.05) == bool(noise)


def test_error_falls_with_the_square_of_the_cell_size():
    errors = []
    for cells in (10, 20, 40):
        pattern = Pattern(
            model=DIFFUSION, cells=cells, dx=1 / cells, dt=0.1 / cells**2, rows=1,
            steps_per_row=cells**2, parameters={"D_a": 1}, initial={"a": "cos(pi*across)"},
        )  # fmt: skip
        exact = np.exp(-0.1 * np.pi**2) * np.cos(np.pi * (np.arange(cells) + 0.5) / cells)
        errors.append(np.abs(pattern.run().substances["a"][0] - exact).max())
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx([2, 2], abs=0.05)


@pytest.mark.parametrize("name", ["clithon", "turing-ring", "amoria-seasons"])
def test_bits_do_not_depend_on_how_a_run_is_divided(name, monkeypatch):
    pattern = replace(preset(name).pattern, rows=20)
    whole = next(iter(pattern.run().substances.values()))
    monkeypatch.setattr(simulation, "_STRETCH_SECONDS", 0)
    idle = Event(step=3, every=17, substances={pattern.equations.substances[0]: 0}, where=0)
    assert_array_equal(
        next(iter(replace(pattern, events=(idle,)).run().substances.values())), whole
    )


def test_recording_does_not_change_the_run():
    pattern = preset("clithon").pattern
    finer = replace(pattern, rows=pattern.rows * 4, steps_per_row=5)
    assert_array_equal(finer.run().substances["a"][3::4], pattern.run().substances["a"])


def test_decay_ends_at_zero_and_not_among_the_subnormal_numbers():
    pattern = Pattern(model=24, rows=1000, parameters={"r_a": 0.08}, initial={"a": 1})
    a = pattern.run().substances["a"]
    assert a[-1].max() == 0 and a[a > 0].min() > 1e-110
