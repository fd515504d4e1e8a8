"""A seed makes an individual of a recipe, within the spreads of its [variation]."""

import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest
import trimesh

import shells
from shells import ShellError, Variation
from shells.base.errors import NoEffectWarning
from shells.files import dumps, override, value_at
from shells.files.reading import loads
from shells.geometry import Cortie, Raup, TypedCoil
from shells.patterns import preset
from shells.variation.deviates import FURTHEST, deviate
from shells.viewer.design.session import another_individual

pytestmark = pytest.mark.filterwarnings("error::shells.base.errors.NoEffectWarning")

BARE = """
format = 1
palette.ground = "#c9a070"
[form]
length = 30
spiral = { turns = 2.5, expansion = 2, drop = 2.5 }
aperture = { ellipse = [0.9, 1.2] }
sculpture = [
    { kind = "ribs", per_turn = 5, height = 0.04, irregularity = 0.5 },
    { kind = "cords", count = 4, height = 0.02 },
]
"""
VARIED = f"""{BARE}
[variation]
slenderness = 0.06
tone = 0.2
irregularities = true
form.length = 0.1
"form.sculpture.height" = 0.2
form.sculpture.cords.count = 0.3
form.frame.lean = "+-2"
"""
SNAIL = loads(VARIED)
PATTERN = replace(preset("oliva").pattern, rows=20, discard=0)
SLENDER = 8  # the seed of the most slender of the first ten


def varying(shell, numbers=(), **traits):
    return replace(shell, variation=Variation(numbers=dict(numbers), **traits))


def extent(form):
    return np.ptp(form.points(*form.chart().grid())[0].reshape(-1, 3), axis=0)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SHELLS_PREVIEW", "64")
    Path("snail.toml").write_text(VARIED)
    Path("bare.toml").write_text(BARE)


def test_deviates_are_normal_independent_and_fill_each_tenth():
    one, other = (np.array([deviate(seed, name) for seed in range(1, 2001)]) for name in "ab")
    assert abs(one.mean()) < 0.02 and one.std() == pytest.approx(0.987, abs=0.02)
    assert abs(np.corrcoef(one, other)[0, 1]) < 0.07 and abs(one).max() <= FURTHEST
    ranks = np.sort([NormalDist().cdf(each) for each in one[10:20]])
    assert ranks == pytest.approx(np.arange(0.05, 1, 0.1), abs=0.052)


def test_an_individual_is_the_same_on_every_machine():
    """People keep a seed as the name of a shell, so these numbers must never change."""
    one = SNAIL.with_seed(7)
    assert (one.form.length, one.form.frame.lean, one.palette.ground) == (33.5957, 0.782, "#cfa97c")


def test_a_fraction_and_an_amount_are_standard_deviations_about_the_typical_value():
    shell = varying(SNAIL, {"form.length": 0.1, "material.callus": "\N{PLUS-MINUS SIGN}0.2"})
    many = [shell.with_seed(seed) for seed in range(1, 61)]
    lengths, calluses = np.array([(x.form.length, x.material.callus) for x in many]).T
    assert (np.median(lengths), lengths.std() / 30) == pytest.approx((30, 0.1), rel=0.08)
    assert (calluses.mean(), calluses.std()) == pytest.approx((0.05, 0.2), abs=0.02)
    assert {replace(x.form, length=30.0) for x in many} == {SNAIL.form}


def test_items_vary_together_and_whole_numbers_stay_whole():
    one = SNAIL.with_seed(7)
    ribs, cords = one.form.sculpture
    assert ribs.height != 0.04 and ribs.height == pytest.approx(2 * cords.height, rel=1e-4)
    assert ribs.seed != 0 == cords.seed and isinstance(cords.count, int)
    fewer = override(SNAIL, {"variation.form.sculpture.height": False}).with_seed(7)
    assert fewer.form.sculpture[0].height == 0.04 and fewer.form.length == one.form.length


@pytest.mark.parametrize(
    "form",
    [
        replace(SNAIL.form, sculpture=()),
        TypedCoil(raup=Raup(W=2, T=2, turns=3)),
        TypedCoil(cortie=Cortie(alpha=83, beta=25, A=50, a=18, b=22, turns=3)),
        *("natica-undulata", "cypraea-ziczac", "lioconcha-hieroglyphica"),
    ],
    ids=["ellipse", "raup", "cortie", "profile", "cowry", "bivalve"],
)
def test_slenderness_stretches_any_form_along_its_axis(form):
    form = shells.load(form).form if isinstance(form, str) else form
    factor = np.exp(0.05 * deviate(SLENDER, "slenderness"))
    stretched = varying(shells.Shell(form=form), slenderness=0.05).with_seed(SLENDER).form
    x, y, z = extent(stretched) / extent(form)
    assert abs(factor - 1) > 0.06 and (z / x, z / y) == pytest.approx((factor, factor), rel=0.02)
    assert stretched.length == form.length


def test_a_spire_rises_over_the_same_last_whorl():
    typical = shells.Shell(form=shells.load("natica-undulata").form)
    old, new = (
        np.array([point[:2] for point in shell.form.aperture.points])
        for shell in (typical, varying(typical, spire=0.1).with_seed(4))
    )
    assert new - new[0] == pytest.approx(old - old[0], abs=1e-3)
    assert new[0, 1] / old[0, 1] == pytest.approx(np.exp(0.1 * deviate(4, "spire")), rel=1e-4)


def test_tone_is_more_of_one_dye_and_spares_white_and_what_is_fixed():
    shell = override(SNAIL, {"material.lip": "white"})
    one = varying(shell, tone=0.3, fixed=["material.interior"]).with_seed(7)
    old, new = (np.array(list(bytes.fromhex(x.palette.ground[1:]))) / 255 for x in (shell, one))
    assert np.log(new) / np.log(old) == pytest.approx(np.exp(0.3 * deviate(7, "tone")), rel=0.02)
    assert (one.material.lip, one.material.interior) == ("#ffffff", shell.material.interior)
    turned = varying(shell, hue=20).with_seed(7).palette.ground
    assert turned != shell.palette.ground and max(bytes.fromhex(turned[1:])) == 0xC9


def test_seeds_do_not_add_up_even_through_a_file():
    three, seven = SNAIL.with_seed(3), SNAIL.with_seed(7)
    assert three != seven == three.with_seed(7)
    for commented in (False, True):
        assert loads(dumps(three, commented=commented)) == three
    assert loads(dumps(three)).with_seed(7) == seven
    assert another_individual(another_individual(SNAIL)) == SNAIL.with_seed(2)


def test_an_edit_of_an_individual_counts_as_typical():
    edit = {"form.length": 50, "material.gloss": 0.1}
    assert override(SNAIL.with_seed(3), edit).with_seed(7) == override(SNAIL, edit).with_seed(7)


def test_saving_an_individual_over_its_recipe_keeps_the_comments(tmp_path):
    (path := tmp_path / "Shell.toml").write_text(f"# mine{VARIED}")
    shells.save(one := SNAIL.with_seed(3), path)
    assert shells.load(path) == one and path.read_text().startswith("# mine")


def test_every_table_with_a_seed_gets_it():
    tables = {"ink": shells.Ink(), "history": shells.History(), "lining": shells.Lining()}
    tables["wear"] = shells.Wear()
    for shell in (loads(BARE), replace(SNAIL, pattern=PATTERN)):
        one = replace(shell, **tables).with_seed(5)
        assert {getattr(one, name).seed for name in tables} == {5}
        assert another_individual(one).wear.seed == 6
    assert one.pattern.seed == 5
    with pytest.raises(ShellError, match="seed must be"):
        SNAIL.with_seed(-1)


def test_bounds_and_checks_between_keys_turn_a_value_back():
    """The gloss is at its bound, and the wall nearly fills the aperture."""
    shell = override(loads(BARE), {"form.sculpture": [], "material.gloss": 1})
    shell = varying(
        override(shell, {"form.wall.thickness": 0.7}),
        {"material.gloss": 0.2, "form.wall.thickness": 0.5},
    )
    with pytest.raises(ShellError, match="fills the whole aperture"):
        override(shell, {"form.wall.thickness": 1.0}).grow(shells.geometry.DRAFT)
    seed = max(range(1, 11), key=lambda seed: deviate(seed, "form.wall.thickness"))
    one = shell.with_seed(seed)
    assert one.form.wall.thickness < 0.7 and one.material.gloss < 1
    assert one.grow(shells.geometry.DRAFT, texture_size=16).parts


def test_a_pattern_that_would_blow_up_is_not_drawn():
    model = {"rates": {"a": "k*a^2 - a"}}  # which runs away from a = 1 if k is above 1
    table = {"model": model, "cells": 4, "rows": 20, "parameters": {"k": 0.99}, "initial": {"a": 1}}
    shell = varying(override(loads(BARE), {"pattern": table}), {"pattern.parameters.k": 0.3})
    with pytest.raises(ShellError):
        shell.pattern.with_parameters(k=1.2).run()
    assert all(shell.with_seed(seed).pattern.parameters["k"] <= 1 for seed in range(1, 7))


@pytest.mark.parametrize("key", ["form.sculpture.2.height", "pattern.noise", "form.frame.roll"])
def test_a_key_that_this_shell_cannot_vary_warns_when_a_seed_is_used(key):
    shell = varying(SNAIL, {key: 0.1, "form.length": 0.1})
    with pytest.warns(NoEffectWarning, match=f"variation.{key} has no effect"):
        assert shell.with_seed(7).form.length == SNAIL.with_seed(7).form.length


def test_another_pattern_drops_the_spreads_of_the_old_one():
    shell = varying(SNAIL, {"pattern.parameters.r_a": 0.1, "form.length": 0.1})
    assert dict(shell.with_pattern(PATTERN).variation.numbers) == {"form.length": 0.1}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("form.lenght = 0.1", 'variation.form.lenght: unknown key; did you mean "length"?'),
        ("tonne = 0.1", 'did you mean "tone"?'),
        ("form.length = 11", "variation.form.length: must be a fraction from 0 to 1"),
        ('form.length = "+-nan"', "must be a fraction"),
        ("form.spiral = 0.1", "not a number"),
        ("palette.ground = 0.1", "not a number"),
        ("pattern.seed = 0.1", "cannot have a spread"),
        ('form.length = 0.1\n"Form.length" = 0.2', "given twice"),
        ('fixed = ["form.lenght"]', "variation.fixed: form.lenght: unknown key"),
        ("drawn = { seed = 1, changes.a = [1, nan] }", "finite number"),
    ],
)
def test_a_wrong_entry_is_refused(line, message):
    with pytest.raises(ShellError, match=re.escape(message)):
        loads(f"{BARE}[variation]\n{line}")


def test_what_the_command_line_gives_is_not_varied_unless_it_gives_the_spread(cli, files):
    def made(*flags):
        result = cli("new", "snail.toml", "--seed", 7, *flags, "-o", "a.toml", "--force")
        assert (result.code, result.err) == (0, "")
        return shells.load("a.toml")

    usual = made()
    assert usual == shells.load("snail.toml").with_seed(7)
    one = made("--set", "form.length=60", "--wear", 0.8, "--set", "variation.wear.amount=0")
    assert (one.form.length, one.wear.amount, one.wear.seed) == (60, 0.8, 7)
    assert one.form.spiral == usual.form.spiral
    cli("new", "a.toml", "--seed", 7, "--set", "variation.form.length=0.1", "-o", "b.toml")
    assert shells.load("b.toml").form.length == pytest.approx(2 * usual.form.length, rel=1e-4)
    one = made("--set", "form.length=60", "--set", "variation.form.length=0.1")
    assert one.form.length == pytest.approx(2 * usual.form.length, rel=1e-4)
    assert value_at(one, "variation.form.length") == 0.1


def test_a_batch_has_both_its_ends_and_each_file_is_that_seeds(cli, files):
    result = cli("export", "snail.toml", "--seeds", "2:3", "--quality", "draft", "-o", "{seed}.stl")
    assert result.out.split() == ["2.stl", "3.stl"] and "no effect" not in result.err
    for seed in (2, 3):
        length = trimesh.load(f"{seed}.stl").extents.max()
        assert length == pytest.approx(SNAIL.with_seed(seed).form.length, rel=1e-3)
    result = cli("render", "snail.toml", "--seeds", "2:3", "--quality", "draft", "-o", "{seed}.png")
    assert result.out.split() == ["2.png", "3.png"]
    assert Path("2.png").read_bytes() != Path("3.png").read_bytes()


def test_a_sweep_over_seeds_measures_individuals(files):
    with ThreadPoolExecutor(1) as pool:
        shells.sweep(SNAIL, {"seed": [2, 3]}, "set", formats="stl", quality="draft", executor=pool)
    table = np.genfromtxt("set/sweep.csv", delimiter=",", names=True)
    heights = [extent(SNAIL.with_seed(seed).form)[2] for seed in table["seed"].astype(int)]
    assert len(heights) == 2 and table["height"] == pytest.approx(heights, rel=0.01)


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("render snail.toml --seeds 1:3 -o a.png", 2, "needs {seed} in its name"),
        ("render snail.toml --seeds 3:1 -o {seed}.png", 2, "the lower first"),
        ("export snail.toml --seeds 1-3 -o {seed}.stl", 2, "as in 1:20"),
        ("export snail.toml --seeds 1:9999999 -o {seed}.stl", 2, "more than the limit"),
        ("export snail.toml --seeds 1:3 --seed 2 -o {seed}.stl", 2, "not both"),
        ("info snail.toml --wear 1.5", 2, "--wear must be a number from 0 to 1"),
        ("new oliva-large --wear 1 -o a.toml", 0, "--wear has no effect"),
        ("export bare.toml --set variation.tone=0.1 -o a.stl", 0, "without --seed"),
        ("export bare.toml --set variation.hue=9 --seed 2 -o a.stl", 0, "--seed has no effect"),
    ],
)
def test_a_wrong_or_idle_flag_is_named(cli, files, line, code, message):
    warnings.simplefilter("always")
    result = cli(*line.split())
    assert result.code == code and message in result.err
    assert code == 0 or len(list(Path().iterdir())) == 2
