"""A key or a flag that can have no effect gets a warning that names it, and still works."""

import re
from pathlib import Path

import pytest

import shells
from shells.files import load_pattern
from shells.idle_keys import warn_of_idle_keys
from shells.patterns import preset
from shells.patterns.idle_settings import idle_settings

RIBS = 'form.sculpture = [{{ kind = "ribs", per_turn = 9, height = 0.1, {} }}]'.format
STILL = 'pattern = {{ model.rates.a = "1", cells = 9, rows = 9, {} }}'.format
FREE = "form.spiral = { turns = 2, drop = 30 }\n"
KEYS = {
    "form.sculpture[0].turns": RIBS("turns = [1, 3]"),
    "form.sculpture[0].along": RIBS("along = [20, 60]"),
    "form.sculpture[0].seed": RIBS("seed = 3"),
    "form.sculpture[0].fade": RIBS("fade = 0.2"),
    "form.sculpture[0].lining": RIBS("lining = 1") + "\nform.wall.thickness = 0",
    "form.open_apex": "form.open_apex = true",
    "form.spiral.uncoiled": "form.spiral = { drop = 2, uncoiled = 2 }",
    "form.spiral.axial_expansion": "form.spiral.axial_expansion = 3",
    "form.wall.columella": FREE + "form.wall.columella = 0.1",
    "form.septa": "form.septa.body_chamber = 9",
    "form.cortie.L": "form.cortie = { alpha = 80, beta = 40, A = 2, a = 1, b = 1, L = 0.1 }",
    "form.okamoto.turns": "form.okamoto = { E = 0.1, C = 0, turns = 2 }",
    "form.hinge": 'form = { kind = "bivalve", hinge = 0.1, wall.thickness = 0 }',
    "form.shared_record": 'form = { kind = "bivalve", shared_record = false }',
    "form.tooth_length": 'form = { kind = "cowry", teeth = [0, 0], tooth_length = 0.5 }',
    "mapping": "form = {}\nmapping.blur = 1",
    "palette.layers": 'form = {}\npalette.layers = [{ colour = "red" }]',
    "palette.layers[0].soft": STILL("dt = 1") + "\npalette.layers = [{ soft = 0.3 }]",
    "material.nacre": "form.wall.thickness = 0\nmaterial.nacre = 1",
    "material.callus": FREE + "material.callus = 0.3",
    "material.columella": FREE + 'material.columella = "red"',
    "pattern.events[0]": STILL("events = [{ row = 9, pause = 1 }]"),
    "pattern.events[0].every": STILL("events = [{ row = 5, every = 5, pause = 1 }]"),
    "pattern.kicks[0].spacing": STILL("kicks = [{ cells = [1], spacing = 3, a = 1 }]"),
    "pattern.noise": STILL("noise = 0.1"),
    "pattern.seed": STILL("seed = 2"),
    "pattern.dx": STILL("dx = 2"),
    "pattern.growth": STILL("growth.to = 9"),
    "pattern.model.terms.q": STILL('model.terms.q = "a"'),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SHELLS_PREVIEW", "32")
    Path("plain.toml").write_text("format = 1\nform.spiral.turns = 2")
    Path("still.toml").write_text(f"format = 1\n{STILL('dt = 1')}")


@pytest.mark.parametrize("key", KEYS)
def test_an_idle_key_is_named_once(cli, key):
    Path("a.toml").write_text(f"format = 1\n{KEYS[key]}")
    result = cli("new", "a.toml", "-o", "b.toml")
    assert result.code == 0 and re.findall("Warning: (.*) has no effect: ", result.err) == [key]


def test_a_script_is_warned_as_the_shell_grows():
    with pytest.warns(UserWarning, match=r"form\.open_apex has no effect"):
        shells.Shell(form=shells.geometry.Coil(open_apex=True)).grow(
            shells.geometry.DRAFT, texture_size=16
        )


@pytest.mark.filterwarnings("error")
def test_no_shipped_species_or_preset_has_an_idle_key():
    for name in shells.species():
        warn_of_idle_keys(shells.load(name))
    assert [
        name for name in shells.patterns.presets() if any(idle_settings(preset(name).pattern))
    ] == []


@pytest.mark.parametrize(
    ("named", "line"),
    [
        ("seed", "info plain.toml --seed 2"),
        ("seed", "pattern still.toml --seed 2 -o a.png"),
        ("--texture-size", "export plain.toml -o a.stl --texture-size 64"),
        ("--ply-texture", "export plain.toml -o a.stl --ply-texture"),
        ("--no-occlusion", "export plain.toml -o a.stl --no-occlusion"),
        ("--pattern", "export plain.toml -o a.stl --pattern still.toml"),
        ("columns", "render plain.toml -o a.png --columns 2"),
        ("--zoom", "render plain.toml -o a.png --zoom 2 --zoom 1"),
        ("--no-follow", "animate plain.toml -o a.gif --kind turntable --frames 2 --no-follow"),
        ("palette.ground", "pattern still.toml -o a.npz --set palette.ground=red"),
        ("pattern.dt", "analyze lyria --set pattern.dt=0.5"),
    ],
)
def test_an_idle_flag_is_named(cli, named, line):
    result = cli(*line.split())
    assert result.code == 0
    assert len(re.findall(rf"Warning: .*{named}\)? has no effect", result.err)) == 1, result.err


def test_a_stretched_preset_is_named_and_auto_fits_it_as_the_flag_does(cli):
    Path("a.toml").write_text('format = 1\nform = {}\npattern = { preset = "oliva" }')
    assert 'rows = "auto"' in cli("new", "a.toml", "-o", "b.toml").err
    fitted = shells.load("a.toml").with_pattern(preset("oliva").pattern).pattern
    assert not cli("new", "a.toml", "--set", "pattern.rows=auto", "-o", "c.toml").err
    Path("a.toml").write_text(
        'format = 1\nform = {}\npattern = { preset = "oliva", rows = "auto" }'
    )
    assert shells.load("a.toml").pattern == shells.load("c.toml").pattern == fitted


def test_a_name_of_both_a_preset_and_a_species_says_so(cli):
    assert "species:conus-marmoreus" in cli("analyze", "conus-marmoreus").err
    assert not cli("analyze", "preset:conus-marmoreus").err
    own = load_pattern("species:conus-marmoreus").pattern
    assert own == shells.load("conus-marmoreus").pattern != preset("conus-marmoreus").pattern


def test_analyze_says_what_it_left_out(cli):
    event = "pattern.events=[{ row = 3, substances.a = 1 }]"
    assert re.search("Left out +events", cli("analyze", "lyria", "--set", event).out)
