"""What holds for every command, and the commands list, info and new."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main

import shells
from shells.base.extras import require
from shells.cli.running import application
from shells.files import load_pattern
from shells.patterns import models, preset, presets

ROOT = Path(__file__).parents[2]
SNAIL = ROOT / "tests/files/format-1/bare-snail.toml"
COMMANDS = typer.main.get_command(application()).commands
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and resource limits")


def in_new_process(*arguments, before="", **environment):
    """Run a command, and end standard error with the heavy libraries that it imported."""
    script = (
        f"import sys\n{before}\nfrom shells.cli import main\ntry:\n    main()\nfinally:\n"
        "    heavy = {'numpy', 'numba', 'vtkmodules', 'pyvista'} & set(sys.modules)\n"
        "    print(*sorted(heavy), file=sys.stderr)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, *map(str, arguments)],
        capture_output=True,
        text=True,
        env=os.environ | environment,
        timeout=600,
    )
    *messages, heavy = done.stderr.splitlines()
    return done, messages, set(heavy.split())


@pytest.mark.parametrize("arguments", [["--help"], ["list"]])
def test_help_and_list_import_nothing_heavy(arguments):
    done, _, heavy = in_new_process(*arguments)
    assert done.returncode == 0 and done.stdout and not heavy


def test_listing_patterns_imports_neither_numba_nor_vtk():
    done, _, heavy = in_new_process("list", "patterns")
    assert done.returncode == 0 and heavy <= {"numpy"}


def test_export_never_loads_vtk(tmp_path):
    outputs = [word for kind in ("obj", "ply", "glb") for word in ("-o", tmp_path / f"a.{kind}")]
    done, _, heavy = in_new_process(
        "export", SNAIL, "--max-triangles", 2000, "--texture-size", 64, *outputs
    )
    assert done.returncode == 0 and not heavy & {"vtkmodules", "pyvista"}


def test_python_dash_m():
    done = subprocess.run([sys.executable, "-m", "shells", "--version"], capture_output=True)
    assert done.stdout.decode().split() == ["meinhardt-shells", shells.__version__]


def test_completion_of_commands_and_species():
    def complete(words):
        line = {"COMP_WORDS": words, "COMP_CWORD": str(len(words.split()) - 1)}
        done, _, heavy = in_new_process(_SHELLS_COMPLETE="complete_bash", **line)
        assert not heavy
        return done.stdout.split()

    assert complete("shells ex") == ["export"]
    assert complete("shells render oliva-po") == ["oliva-porphyria"]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_and_is_in_the_manual(cli, name):
    result = cli(name, "--help")
    assert result.code == 0 and f"shells {name}" in result.out
    assert f"`shells {name}" in (ROOT / "docs/command-line.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("kind", "names"), [("species", shells.species), ("PATTERNS", presets), ("models", models)]
)
def test_list(cli, kind, names):
    assert [entry["name"] for entry in json.loads(cli("list", kind, "--json").out)] == [*names()]
    assert [line.split()[0] for line in cli("list", kind).out.splitlines()] == [*names()]


def test_info_measures_the_shell(cli):
    facts = json.loads(cli("info", SNAIL, "--json", "--set", "form.length=40").out)
    assert max(facts["height"], facts["width"]) == pytest.approx(40, rel=0.05)
    assert facts["expansion"] == pytest.approx(2) and facts["triangles"] > 1000
    assert facts["parameters"]["form"]["spiral"]["hand"] == "left"
    text = cli("info", SNAIL).out
    assert re.search(r"Height +\d+\.\d mm", text) and "Bare snail" in text and "[form]" in text


def test_info_runs_a_pattern_that_shapes_the_shell(cli):
    relief = 'form.sculpture=[{kind="relief", height=0.05}]'
    result = cli("info", SNAIL.with_name("dressed.toml"), "--set", relief, "--json")
    assert result.code == 0 and json.loads(result.out)["triangles"] > 1000


def test_new_writes_an_equal_commented_copy_and_keeps_an_edited_one(cli, tmp_path):
    path = tmp_path / "new" / "mine.toml"
    assert cli("new", "Conus marmoreus", "-o", path).out == f"{path}\n"
    assert shells.load(path) == shells.load("conus-marmoreus")
    assert re.search(r"^turns = .* # \w+", path.read_text(encoding="utf-8"), re.MULTILINE)
    refused = cli("new", SNAIL, "-o", path)
    assert refused.code == 2 and "--force" in refused.err
    assert shells.load(path).name == "Conus marmoreus"
    assert cli("new", SNAIL, "-o", path, "--force").code == 0
    assert shells.load(path).name == "Bare snail"


def test_pattern_then_set_then_seed(cli, tmp_path):
    flags = ["--seed", 9, "--set", "pattern.rows=777", "--pattern", "oliva-large"]
    cli("new", SNAIL, "-o", tmp_path / "a.toml", *flags)
    pattern = shells.load(tmp_path / "a.toml").pattern
    assert (pattern.seed, pattern.rows) == (9, 777)
    assert pattern.parameters == preset("oliva-large").pattern.parameters


def test_new_from_a_preset_holds_just_the_pattern(cli, tmp_path):
    cli("new", "oliva-large", "-o", tmp_path / "a.toml")
    assert load_pattern(tmp_path / "a.toml") == load_pattern("oliva-large")
    assert "[form]" not in (tmp_path / "a.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["info", "olivia-porphyria"], "oliva-porphyria"),
        (["info", "conus-marmoreus", "--seed", "-1"], "seed"),
        (["info", SNAIL, "--pattern", SNAIL], "plain"),
        (["new", SNAIL, "-o", SNAIL / "x.toml"], "x.toml: Not a directory"),
        (["list", "snails"], "species"),
        (["exprot"], "export"),
    ],
)
def test_a_mistake_exits_with_2_and_one_message(cli, arguments, words):
    result = cli(*arguments)
    assert (result.code, result.out, result.err.count("Error:")) == (2, "", 1)
    assert words in result.err


def test_a_bug_is_not_passed_off_as_a_mistake(cli, monkeypatch):
    monkeypatch.setattr("shells.files.names.summaries", lambda: int("bug"))
    with pytest.raises(ValueError, match="bug"):
        cli("list")


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "manifold3d", None)
    with pytest.raises(shells.ShellError, match=re.escape('pip install ".[solid]"')):
        require("manifold3d", extra="solid", purpose="a solid")


SIGNAL_WHILE_WRITING = """
import os, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
os.fsync = lambda _: signal.raise_signal({})
"""
NO_ROOM = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))"


@posix
@pytest.mark.parametrize(
    ("before", "code", "message"),
    [
        (SIGNAL_WHILE_WRITING.format(int(signal.SIGINT)), 130, ""),
        (SIGNAL_WHILE_WRITING.format(int(signal.SIGTERM)), 143, ""),
        (NO_ROOM, 2, "Error: {}: File too large"),
    ],
    ids=["Ctrl-C", "kill", "no room"],
)
def test_a_write_that_is_cut_short_leaves_the_earlier_file(tmp_path, before, code, message):
    path = tmp_path / "a.obj"
    path.write_text("earlier")
    arguments = ("export", SNAIL, "--texture-size", 32, "-o", path)
    done, messages, _ = in_new_process(*arguments, before=before, PYTHONDONTWRITEBYTECODE="1")
    assert (done.returncode, "".join(messages)) == (code, message.format(path))
    assert path.read_text() == "earlier" and list(tmp_path.iterdir()) == [path]
