"""No command replaces a file that the user did not name and that it did not write itself."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from pathlib import Path

import pytest
from PIL import Image

import shells
from shells import Shell, ShellError
from shells.geometry import DRAFT, Coil, Spiral

SNAIL = Shell(name="Mine", form=Coil(spiral=Spiral(turns=2, drop=2)))
SMALL = ("--quality", "draft", "--size", "32x32")
GALLERY = ("gallery", "snail.toml", "-o", ".", *SMALL)
SWEEP = (
    "sweep",
    "snail.toml",
    "--vary",
    "form.length=9:9:1",
    "--format",
    "png,obj",
    "-o",
    ".",
    *SMALL,
)
EXPORT = ("export", "snail.toml", "--quality", "draft", "--texture-size", "16", "--ply-texture")
EXPORT += ("-o", "a.obj", "-o", "a.ply", "--max-triangles", "900")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr("shells.batches.runner._processes", ThreadPoolExecutor)
    with chdir(tmp_path):
        shells.save(SNAIL, "snail.toml")
        yield


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def as_the_first_release_left_it():
    Path(".done/written.txt").unlink(missing_ok=True)
    for picture in Path().glob("*.*.png"):
        Image.open(picture).save(picture)  # without the signature
    for stamp in Path().glob(".done/*.json"):
        stamp.write_text(json.dumps(json.loads(stamp.read_text()) | {"key": "of other code"}))


@pytest.mark.parametrize("command", [GALLERY, SWEEP, EXPORT], ids=lambda words: words[0])
def test_a_users_file_is_refused_in_any_place_that_the_command_writes(cli, command, tmp_path):
    assert cli(*command).code == cli(*command).code == 0
    written = set(files()) - set(map(Path, ("snail.toml", "a.obj", "a.ply", ".done/written.txt")))
    assert len(written) >= 4
    as_the_first_release_left_it()
    assert cli(*command).code == 0
    for index, path in enumerate(written):
        (tmp_path / str(index) / path.parent).mkdir(parents=True)
        with chdir(str(index)):
            shells.save(SNAIL, "snail.toml")
            path.write_text("hours of my work")
            before, result = files(), cli(*command)
            assert result.code == 2 and str(path) in result.err and "--force" in result.err
            assert files() == before
    with chdir("0"):
        assert cli(*command, "--force").code == 0
        assert b"hours of my work" not in files().values()


def test_a_gallery_does_not_write_over_a_recipe_that_it_reads(cli):
    assert cli(*GALLERY).code == 0
    before = files()
    result = cli("gallery", "mine/mine.toml", "-o", ".", "--set", "form.length=9", *SMALL)
    assert result.code == 2 and "mine.toml is also read" in result.err and files() == before


@pytest.mark.parametrize(
    ("command", "name"),
    [("render", "a.png"), ("export", "a.stl"), ("animate", "a.gif"), ("analyze", "a.png"),
     ("pattern", "a.npz")],
)  # fmt: skip
def test_no_command_writes_over_its_input_even_through_a_link(cli, command, name):
    Path("in.toml").write_text('format = 1\npattern = { preset = "lyria", rows = 9 }')
    Path(name).symlink_to("in.toml")
    result = cli(command, "in.toml", "-o", name)
    assert result.code == 2 and "is also read" in result.err
    assert shells.load("in.toml").pattern.rows == 9


def test_a_script_is_refused_too_and_can_insist():
    Path("a.mtl").write_text("newmtl mine")
    with pytest.raises(ShellError, match=r"a\.mtl is in the way"):
        shells.export(SNAIL, "a.obj")
    assert Path("a.mtl") in shells.export(SNAIL, "a.obj", detail=DRAFT, texture_size=16, force=True)
