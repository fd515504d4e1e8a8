"""The real controls, worked by pointer and keys, without a window."""

import time
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image

import shells
from shells.geometry import Bezier
from shells.rendering.views import VIEWS
from shells.viewer.design.designer import Designer
from shells.viewer.design.sliders import setting
from shells.viewer.opening import session_of
from shells.viewer.widgets.interface import Interface
from shells.viewer.widgets.sidebar import TABS


def click(ui, name, button="left"):
    x, y = ui.area(name).box.middle
    ui.press(x * ui.scale, y * ui.scale, button)
    ui.release()


def drag(ui, name, right, down=0):
    x, y = ui.area(name).box.middle
    ui.press(x, y)
    ui.move(x + right, y + down)
    ui.release()


def keys(ui, *names):
    for name in names:
        ui.key(name)


@pytest.mark.parametrize("size", [(1280, 800), (500, 900), (2560, 1600)])
def test_no_control_hides_the_shell(ui, size):
    ui.size = size
    for tab in TABS:
        click(ui, tab)
        assert ui.sidebar.tab == tab
        clear = np.asarray(ui.picture().getchannel("A")) == 0
        left, top, width, height = (round(side * ui.scale) for side in ui.hole)
        assert clear[top + 1 : top + height - 1, left + 1 : left + width - 1].all()
        assert 0.4 < clear.mean() <= (width + 2) * (height + 2) / clear.size


def test_every_tab_is_painted_for_each_kind_of_form(ui):
    kinds = {}
    for shell in map(shells.load, shells.species()):
        kinds[type(shell.form), type(getattr(shell.form, "aperture", None))] = shell
    assert len(kinds) >= 3
    for shell in kinds.values():
        ui.designer.session.edit(lambda _, shell=shell: shell)
        pictures = set()
        for _ in TABS:
            ui.key("tab")
            pictures.add(ui.picture().crop((0, 90, 360, 800)).tobytes())
        assert len(pictures) == len(TABS)


def test_a_slider_is_dragged_put_back_and_typed(ui, snail):
    session = ui.designer.session
    drag(ui, "form.spiral.drop", 500)
    assert session.shell.form.spiral.drop == 12 and ui.designer.title == "Test snail * - shells"
    click(ui, "form.spiral.drop", "right")
    assert session.shell == snail
    click(ui, "type form.spiral.drop")
    keys(ui, *"1,5", "return")
    assert "form.spiral.drop" in ui.designer.prompt.error and session.shell == snail
    keys(ui, "backspace", "backspace", *".5", "return")
    assert session.shell.form.spiral.drop == 1.5 and ui.designer.prompt is None


def test_the_curve_is_dragged_in_its_panel(ui):
    session = ui.designer.session
    click(ui, "Curve")
    drag(ui, "point 0", -30)
    assert session.shell.form.aperture.outward < 0.7
    click(ui, "Make it a Bézier curve")
    before = session.shell.form.aperture
    drag(ui, "point 9", 0, 25)
    after = session.shell.form.aperture
    assert isinstance(after, Bezier) and after.points[9][1] < before.points[9][1] - 0.1
    click(ui, "point 3", "right")
    assert len(session.shell.form.aperture.points) == 10
    keys(ui, "u", "ctrl+z")
    assert session.shell.form.aperture == before


def test_the_shell_turns_and_zooms_about_the_pointer(ui):
    designer, hole = ui.designer, ui.hole
    drag(ui, "shell", -100, 50)
    assert 0 < designer.orbit.view.azimuth < 90 and designer.orbit.view.elevation > 0
    ui.key("2")
    assert designer.orbit.view == VIEWS["back"]

    def pixel():
        camera = designer.orbit.camera(hole.width / hole.height)
        return camera.pixels(np.array([[0.3, 0, 0.5]]), hole[2:])[0] + hole[:2]

    before = pixel()
    ui.wheel(*before, 3)
    assert designer.orbit.zoom > 1.5 and pixel() == pytest.approx(before)


def test_the_slider_and_the_record_wind_the_shell_back(ui):
    drag(ui, "growth", -1000)
    ui.designer.settle()
    assert ui.designer.grown.lit.radius < 0.2 * ui.designer.grown.radius
    click(ui, "record")
    ui.designer.settle()
    grown = ui.designer.grown
    assert grown.specimen.row_of_turn(grown.turn) == pytest.approx(150, abs=3)


def test_growth_plays_from_the_apex_to_the_adult(ui, monkeypatch):
    monkeypatch.setattr("shells.viewer.design.designer.PLAY_SECONDS", 0.3)
    ui.key("space")
    assert ui.designer.age == 0
    while ui.designer.playing:
        ui.designer.tick(0.05)
    assert ui.designer.age == 1


def test_a_run_that_fails_shows_why_and_keeps_the_last_good_shell(ui):
    designer, session = ui.designer, ui.designer.session
    session.edit(setting("form.spiral.drop", 3))
    designer.settle()
    good, past = session.shell, list(session.past)
    session.edit(setting("pattern.parameters.D_a", 5))
    designer.settle()
    assert designer.message.is_error and "D_a" in designer.message.text
    assert session.shell == designer.grown.specimen.shell == good and session.past == past
    session.edit(setting("pattern.parameters.D_a", 5))
    ui.key("s")
    assert "Nothing was saved" in designer.message.text and not list(Path().iterdir())


def test_a_mistake_in_the_watched_file_becomes_a_message(recipe, snail):
    with Designer(session_of(recipe)) as designer:
        recipe.write_text("format = 1\n[form]\nlenght = 3\n")
        deadline = time.monotonic() + 120
        while not designer.message.is_error and time.monotonic() < deadline:
            designer.tick(0.05)
        assert "lenght" in designer.message.text and designer.session.shell == snail


def test_no_file_is_replaced_without_asking(recipe, snail):
    with Designer(session_of(recipe)) as designer:
        ui = Interface(designer, (1280, 800))
        keys(ui, "n", "s", "escape", "s", "x", "n")
        assert shells.load(recipe) == snail and designer.session.unsaved
        keys(ui, "s", "k")
        other = recipe.with_name("snail-2.toml")
        assert shells.load(recipe) == snail and shells.load(other) == designer.session.shell
        keys(ui, "n", "s")
        click(ui, "answer y")
        assert shells.load(other).pattern.seed == snail.pattern.seed + 2
        assert designer.session.rescue() == []


def test_the_files_that_go_with_a_mesh_are_not_replaced_either(ui):
    Path("out.mtl").write_text("mine")
    keys(ui, "E", *"out.obj", "return")
    assert "out.mtl" in ui.designer.prompt.question and not Path("out.obj").exists()
    keys(ui, "k")
    assert Path("out.mtl").read_text() == "mine"
    assert trimesh.load_mesh("out-mesh.obj").extents.max() == pytest.approx(50, rel=1e-3)


def test_the_saved_recipe_renders_the_saved_picture(ui):
    drag(ui, "form.spiral.expansion", -10)
    keys(ui, "n", "3", "p", "s")
    again = shells.render(shells.load("test-snail.toml"), view="side")
    assert np.array_equal(Image.open("test-snail.png"), again)


def test_the_manual_lists_every_key(ui):
    manual = (Path(__file__).parents[2] / "docs/viewer.md").read_text("utf-8")
    for line in (line for group in ui.commands.values() for line in group if line.keys):
        for key in set(line.written.split()) - {"to", "scroll"}:
            assert f"`{key}`" in manual
