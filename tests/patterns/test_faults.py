"""Runs that go wrong, caches that are damaged, and Ctrl-C."""

import errno
import os
import re
import signal
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import pytest

from shells.patterns import Event, Model, Pattern, PatternError, preset
from shells.patterns.solver import compiling

LYRIA = preset("lyria").pattern
SOURCE = """\
from numba import njit
@njit("i8(i8)", cache=CACHE)
def advance(n):
    return n + 1
"""
RUN = f"from shells.patterns.solver.compiling import compiled; print(compiled({SOURCE!r})(1))"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"D_b": 0.6}, r"diffusion \(D_b = 0.6\) of b"),
        ({"r_a": 2.5}, r"decay \(at the rate 2.5\) of a"),
    ],
)
def test_a_step_too_long_is_refused_with_a_remedy_that_works(changes, words):
    pattern = LYRIA.with_parameters(**changes)
    with pytest.raises(PatternError, match=words) as refusal:
        pattern.run()
    dt, steps = re.search(r"try dt = (\S+) and steps_per_row = (\d+)", str(refusal.value)).groups()
    a = replace(pattern, dt=float(dt), steps_per_row=int(steps)).run().substances["a"]
    finer = replace(pattern, dt=float(dt) / 8, steps_per_row=8 * int(steps), rows=20).run()
    assert a.min() > 0 and a[:20] == pytest.approx(finer.substances["a"], rel=0.01)


def test_later_changes_are_held_to_the_same_limits():
    for pattern in (
        replace(LYRIA, events=(Event(row=400, parameters={"D_b": 0.6}),)),
        LYRIA.with_parameters(D_b="0.4 + row/2000"),
        LYRIA.with_parameters(r_b=f"{LYRIA.parameters['r_b']} + 3*band(t, 50, 60)"),
    ):
        with pytest.raises(PatternError, match="too long a step"):
            pattern.run()
    with pytest.raises(PatternError, match="cannot be negative"):
        LYRIA.with_parameters(D_b=-0.1).run()


def test_an_inhibitor_that_starts_at_zero_is_named():
    with pytest.raises(PatternError, match=r"a diverged at step 1: .* divides by b, .*b = 0\.1"):
        replace(LYRIA, initial={"a": 1}).run()


@pytest.mark.parametrize("keys", [{}, {"domain": "sheet", "steps": 4000, "rows": 20}])
def test_divergence_is_traced_to_its_substance_and_step(keys):
    pattern = Pattern(model=Model(rates={"a": 0, "b": "b"}), initial={"b": 1}, **keys)
    with pytest.raises(PatternError, match=r"b diverged at step 100; try dt"):  # 2^100 > 1e30
        pattern.run()


def test_a_floor_does_not_hide_divergence():
    with pytest.raises(PatternError, match="diverged at step 1"):
        Pattern(model=Model(rates={"a": "-1/a"}, floor=("a",))).run()


def test_no_picture_is_made_of_a_failed_run(cli, tmp_path):
    result = cli("pattern", "lyria", "--set", "pattern.initial.b=0", "-o", tmp_path / "a.png")
    assert result.code == 2 and "divides by b" in result.err and not list(tmp_path.iterdir())


def test_new_values_compile_nothing():
    LYRIA.run()
    misses = compiling.compiled.cache_info().misses
    replace(LYRIA, cells=33, dt=0.5, dx=2, ends="periodic", fluctuation=0).with_parameters(
        D_a=0
    ).run()
    assert compiling.compiled.cache_info().misses == misses


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Get the kernel as a new process would, and say whether it came from the disk."""
    monkeypatch.setenv("SHELLS_CACHE_DIR", str(tmp_path / "cache"))

    def from_disk():
        kernel = compiling.compiled.__wrapped__(SOURCE)
        assert kernel(1) == 2
        return bool(kernel.stats.cache_hits)

    return from_disk


@pytest.mark.parametrize("name", ["*.nbc", "*.nbi", "kernel.py", "seal"])
@pytest.mark.parametrize("damage", [lambda b: b[: len(b) // 2], lambda b: b[:40] + b[:39:-1]])
def test_a_damaged_cache_mends_itself(load, tmp_path, name, damage):
    assert [load(), load()] == [False, True]
    (file,) = tmp_path.rglob(name)
    file.write_bytes(damage(file.read_bytes()))
    load()
    assert load()


def test_a_stale_source_is_never_run(load, tmp_path):
    load()
    (file,) = tmp_path.rglob("kernel.py")
    file.write_text(SOURCE.replace("n + 1", "n + 5"))
    load()
    assert file.read_text() == SOURCE


def test_a_cache_that_cannot_be_written_is_done_without(load, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's place, which stops even root")
    assert [load(), load()] == [False, False]


def test_a_full_disk_leaves_no_half_written_cache_or_record(load, tmp_path, monkeypatch):
    record, path = LYRIA.run(), tmp_path / "record.npz"
    path.write_text("earlier")

    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    assert not load()
    with pytest.raises(OSError, match="No space"):
        record.save(path)
    assert [f for f in tmp_path.rglob("*") if f.is_file()] == [
        path
    ] and path.read_text() == "earlier"


def test_two_processes_may_start_cold_together(load):
    both = [subprocess.Popen([sys.executable, "-c", RUN], stdout=-1, stderr=-1) for _ in range(2)]
    assert [(out.strip(), err) for out, err in (p.communicate() for p in both)] == [(b"2", b"")] * 2
    load()
    assert load()


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["lyria", "sheet-spots"])
def test_ctrl_c_stops_a_long_run(name):
    pattern = preset(name).pattern
    pattern.run()
    endless = replace(pattern, **{"steps" if pattern.steps else "steps_per_row": 2 * 10**6})
    earlier = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    began = time.process_time()
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.3)
    try:
        with pytest.raises(KeyboardInterrupt):
            endless.run()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)
    assert time.process_time() - began < 1.3  # processor time, so a busy machine cannot fail it


def test_ctrl_c_is_not_lost_while_compiling(load):
    swallowing = (
        "import signal\ntry: signal.raise_signal(signal.SIGINT)\nexcept BaseException: pass\n"
    )
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            compiling.compiled.__wrapped__(swallowing + SOURCE)
    finally:
        signal.signal(signal.SIGINT, earlier)


def test_recipes_and_theory_load_no_heavy_library():
    script = (
        "import sys, shells.patterns as p; p.analyze(p.preset('oliva').pattern);"
        "print(*{'numba', 'scipy', 'matplotlib', 'vtkmodules'} & set(sys.modules))"
    )
    assert not subprocess.check_output([sys.executable, "-c", script]).strip()


def test_results_are_finite_where_a_set_swings_negative():
    a = preset("conus-marmoreus-strong").pattern.run().substances["a"]
    assert np.isfinite(a).all() and a.min() < 0


def test_a_zeroed_block_in_a_mesh_kernel_is_rebuilt(tmp_path):
    script = (
        "import numpy as np\n"
        "from shells.geometry.solid.lattice import winding_numbers\n"
        "print(winding_numbers(np.zeros((1, 3, 3)), (2, 2, 2)).sum())"
    )
    places = {"SHELLS_CACHE_DIR": str(tmp_path / "ours"), "NUMBA_CACHE_DIR": str(tmp_path / "not")}

    def run():
        return subprocess.check_output([sys.executable, "-c", script], env=os.environ | places)

    assert run() == b"0\n"
    (code,) = tmp_path.rglob("*.nbc")
    whole = code.read_bytes()
    code.write_bytes(damaged := whole[:1024] + bytes(4096) + whole[5120:])
    assert run() == b"0\n" and code.read_bytes() != damaged
    assert code.is_relative_to(tmp_path / "ours")
