"""Any input gives a shell that survives saving, or our own error. `make fuzz` runs for longer."""

import copy
from dataclasses import replace
from functools import cache
from pathlib import Path

from hypothesis import given, strategies as st

import shells
from shells import ShellError
from shells.files import dumps, override
from shells.files.overrides import parse_settings
from shells.files.reading import loads
from shells.files.schema import to_table
from shells.files.writing import toml_text

FIXTURES = sorted((Path(__file__).parent / "format-1").glob("*.toml"))
load = cache(shells.load)
SHELLS = st.sampled_from([*FIXTURES, *shells.species()]).map(load)
VALUES = st.recursive(
    st.one_of(
        st.booleans(),
        st.integers(),
        st.floats(allow_nan=False, allow_infinity=False),
        st.floats(0, 3),
        st.text(max_size=8),
        st.sampled_from([0, -1, 1e308, 5e-324, 10**400, "a", "x^2", "1/0", "red", "left", "cowry"]),
    ),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.dictionaries(st.sampled_from(["kind", "a", "ellipse", "raup", "preset", ""]), inner)
    ),
    max_leaves=6,
)


def check(make):
    try:
        shell = make()
    except ShellError as error:
        assert str(error)
    else:
        assert loads(dumps(shell)) == shell == loads(dumps(shell, commented=True))


def paths_in(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value[:3])
    for step, inner in items:
        yield (*path, step)
        if isinstance(inner, dict | list):
            yield from paths_in(inner, (*path, step))


@given(st.sampled_from(FIXTURES), st.integers(0, 2000), st.integers(0, 12), st.binary(max_size=6))
def test_damaged_bytes(path, start, length, inserted):
    data = path.read_bytes()
    start %= len(data)
    check(lambda: loads(data[:start] + inserted + data[start + length :]))


@given(SHELLS, st.integers(0, 10_000), VALUES, st.booleans())
def test_any_value_at_any_key_or_none(shell, index, value, remove):
    table = holder = {"format": 1} | to_table(shell, defaults=True)
    paths = list(paths_in(table))
    *steps, last = paths[index % len(paths)]
    for step in steps:
        holder = holder[step]
    if remove:
        del holder[last]
    else:
        holder[last] = copy.deepcopy(value)
    check(lambda: loads(toml_text(table)))


@given(SHELLS, st.integers(0, 10_000), st.text(max_size=12) | st.floats().map(str))
def test_any_setting(shell, index, text):
    paths = list(paths_in(to_table(shell, defaults=True)))
    key = ".".join(map(str, paths[index % len(paths)]))
    check(lambda: override(shell, parse_settings([f"{key}={text}"])))
    check(lambda: override(shell, parse_settings([f"{key}{text}=1"])))


@given(st.text(), st.lists(st.text(), max_size=3))
def test_any_text_survives_saving(name, sources):
    shell = replace(load(FIXTURES[0]), name=name, notes=name * 20, sources=sources)
    assert loads(dumps(shell).encode()) == shell
