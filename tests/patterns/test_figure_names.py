"""Presets by the figures of the book, their lists, and their printed equations."""

import json
import warnings
from pathlib import Path

import pytest

from shells.files import load_pattern
from shells.files.reading import loads
from shells.patterns import Event, Model, Pattern, PatternError, equations_of, preset, presets
from shells.patterns.figures import chapters_in, figures_in, preset_showing
from shells.patterns.shipped_presets import preset_of


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("figure", "name"),
    [("6.1", "oliva"), ("S61", "oliva"), ("s6.1", "oliva"), (" Fig. 6.1", "oliva"),
     ("figure 6.6B", "oliva-bundles"), ("S414c", "amoria-turneri"), ("S1018", "oliva-large"),
     ("5.6e", "bankivia-staggered"), ("S128", "gene-switch"), ("4.11", "dots-columns")],
)  # fmt: skip
def test_a_figure_names_its_preset(figure, name):
    assert preset(figure) is preset(name) and load_pattern(figure).name == name


@pytest.mark.parametrize(
    ("figure", "name", "words"),
    [("S414", "lines-mismatched", r"several .* \(4\.14b\); see also amoria-turneri \(4\.14c\)"),
     ("2.4e", "cepaea", "see also stripes-paired"), ("4.6", "cypraea-diluculum", "4.6b"),
     ("S23a", "lyria", "2.3a has no preset of its own")],
)  # fmt: skip
def test_where_there_is_a_choice_a_warning_says_which_was_made(figure, name, words):
    with pytest.warns(UserWarning, match=words):
        assert preset(figure).name == name


def test_what_cannot_be_chosen_is_refused():
    with pytest.raises(PatternError, match=r'figure "6\.99".*--chapter'):
        preset("6.99")
    with pytest.raises(PatternError, match=r"choose from oliva-thinning \(6\.6a\)"):
        preset("6.6z")
    with pytest.raises(PatternError, match=r"figure 1\.21 or 12\.1; write one"):
        preset_showing("S121", {"one": "Fig. 1.21", "other": "Fig. 12.1"})


def test_citations_are_read_with_all_their_figures_and_parts():
    assert figures_in("Figs. 2.4a, d-f, 10.13 and 7.8/7.9") == [
        ("2.4", "adef"), ("10.13", ""), ("7.8", ""), ("7.9", ""),
    ]  # fmt: skip
    assert figures_in("After fig. 6.1") == [] and chapters_in("After fig. 6.1") == {6}
    assert chapters_in("Turing 1952, section 4") == set()
    with warnings.catch_warnings(action="ignore"):
        for one in map(preset, presets()):
            for number, parts in figures_in(one.figure):
                assert number in preset(number + parts[:1]).figure


def test_a_figure_serves_in_a_file_and_yields_to_a_file_of_that_name(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert loads('format = 1\npattern.preset = "6.1"').pattern == preset("oliva").pattern
    assert cli("new", "S61", "-o", "mine.toml").code == 0
    assert load_pattern("mine.toml").pattern == preset("oliva").pattern
    assert '"shells pattern oliva"' in cli("animate", "6.1", "-o", "a.gif").err
    Path("S61").write_text('format = 1\npattern.preset = "hydra"')
    assert load_pattern("S61").pattern == preset("hydra").pattern
    assert load_pattern("preset:S61").pattern == preset("oliva").pattern


def test_the_list_shows_figures_and_one_chapter_in_their_order(cli):
    assert any(
        line.split()[:3] == ["oliva", "Fig.", "6.1"]
        for line in cli("list", "patterns").out.splitlines()
    )
    listed = json.loads(cli("list", "patterns", "--chapter", 6, "--json").out)
    figures = [entry["figure"] for entry in listed]
    assert figures[:4] == ["Fig. 6.1", "Fig. 6.3, 10.18", "Fig. 6.5a", "Fig. 6.5b"]
    assert "After fig. 6.1" in figures and all("6." in figure for figure in figures)
    for words in (("patterns", "--chapter", 99), ("species", "--chapter", 6)):
        assert cli("list", *words).code == 2


def test_equations_are_printed_with_the_values_that_will_run(cli):
    result = cli("pattern", "6.1", "--equations", "--set", "pattern.parameters.RB=0.02")
    lines = [line.strip() for line in result.out.splitlines()]
    assert (result.code, result.err) == (0, "") and "eq. 6.1" in lines[0]
    assert {
        "∂a/∂t = q/(s_b + b) - r_a*a + D_a*∇²a", "∂b/∂t = q + b_b - r_b/c*b", "r_b = 0.02",
        "b_b = 0", "s = 0.1, varied by up to 15% from cell to cell", "a = 2.5 in standard cells",
    } <= set(lines)  # fmt: skip


def test_events_are_printed_and_diffusion_that_begins_late_is_too():
    events = [
        Event(row=5, every=9, parameters={"D_u": 0.1}),
        Event(step=70, pieces=[(0, 4), (8, 2)], substances={"u": 0}, cells=(1, 3)),
    ]
    text = equations_of(Pattern(model=Model(rates={"u": "1 - u"}), events=events))
    assert "1 - u + D_u*∇²u" in text and "row 5 and every 9 rows: D_u = 0.1" in text
    assert "step 70: keep cells 0 to 3 and 7 to 2, u = 0 in cells 1 to 2" in text


def test_a_preset_is_known_by_its_values_even_if_it_inherits_its_cells():
    assert [name for name in presets() if not preset_of(preset(name).pattern)] == []
