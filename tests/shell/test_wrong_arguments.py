"""Slips that a script makes end in the error of the layer that was called."""

import pickle
from dataclasses import replace
from pathlib import Path

import pytest

from shells import Mapping, Material, Scene, Shell, ShellError, export, save, sweep
from shells.files import dumps, override
from shells.geometry import DRAFT, Coil, FormError, Wall
from shells.patterns import (
    Kick,
    Layer,
    Model,
    Pattern,
    PatternError,
    Record,
    analyze,
    picture,
    preset,
)

PATTERN = Pattern(model=Model(rates={"ink": "1", "b": "0"}), cells=8, rows=10)
SHELL = Shell(form=Coil(), pattern=PATTERN)
LONGER = replace(SHELL, pattern=replace(PATTERN, rows=50, discard=10))


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda: Material(gloss=2), "gloss must be a number from 0 to 1"),
        (lambda: Material(lip="mauvish"), "lip is not a colour"),
        (lambda: Mapping(along=(1, 0)), "along must be"),
        (lambda: Shell(form=Coil(), name=3), "name must be text"),
        (lambda: SHELL.grow("draft"), "detail must be a Detail"),
        (lambda: SHELL.grow(DRAFT, record=PATTERN), "record must be a Record"),
        (lambda: SHELL.grow(DRAFT, texture_size=2), "texture_size must be"),
        (lambda: LONGER.grow(DRAFT, record=PATTERN.run()), "10 rows and the pattern discards 10"),
        (lambda: SHELL.grow(DRAFT, texture_size=16).at(1), "turn must be a number from -6 to 0"),
        (lambda: SHELL.with_pattern(preset("oliva")), r"preset\(name\).pattern"),
        (lambda: export(SHELL, []), "list of paths is empty"),
        (lambda: override(SHELL, {"palette.layers.0.substance": "inc"}), 'did you mean "ink"'),
        (lambda: Scene(SHELL, labels=None), "labels must be"),
        (lambda: Scene(SHELL, layout="floor", places=3), "places must be"),
        (lambda: Scene(SHELL, zoom=10**400), "zoom must be"),
        (lambda: sweep(SHELL, {"form.length": 3}, "plate.png"), "form.length must be a list"),
    ],
)
def test_shells_refuses(slip, words):
    with pytest.raises(ShellError, match=words):
        slip()


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda: PATTERN.run(start=PATTERN.run()), "record.final"),
        (lambda: replace(PATTERN, growth=20), "growth must be a Growth"),
        (lambda: Kick(cells=3, values={"a": 1}), "cells must be a list"),
        (lambda: Layer(across=0.5), "across must be"),
        (lambda: Layer(substance=0), "substance must be"),
        (lambda: Model(rates={"a": "0", "b": "0", "ab": "0"}, floor="ab"), "floor must be a list"),
        (lambda: analyze(preset("oliva")), "must be a Pattern"),
        (lambda: picture(PATTERN), "must be a Record"),
        (lambda: picture(PATTERN.run(), size=500), "size must be"),
    ],
)
def test_patterns_refuses(slip, words):
    with pytest.raises(PatternError, match=words):
        slip()


def test_one_text_is_not_taken_for_a_list_of_letters():
    assert 'sources = ["A book"]' in dumps(replace(SHELL, sources="A book"))
    assert list(PATTERN.run(keep="ink").substances) == ["ink"]


@pytest.mark.parametrize(
    ("slip", "kind"),
    [
        (lambda: Coil(length=-1), FormError),
        (lambda: Shell(form=Coil(wall=Wall(thickness=9))).grow(DRAFT), FormError),
        (lambda: SHELL.with_seed(-1), PatternError),
        (lambda: Layer(colour="mauvish"), PatternError),
        (lambda: Record.load(__file__), PatternError),
        (lambda: Record.load("no such record.npz"), FileNotFoundError),
        (lambda: save(SHELL, Path(__file__).parent), IsADirectoryError),
        (lambda: save(SHELL, Path(__file__, "a.toml")), NotADirectoryError),
    ],
)
def test_every_mistake_is_a_shell_error_and_still_of_its_own_kind(slip, kind):
    with pytest.raises(ShellError) as caught:
        slip()
    assert isinstance(caught.value, kind)
    assert type(pickle.loads(pickle.dumps(caught.value))) is type(caught.value)
