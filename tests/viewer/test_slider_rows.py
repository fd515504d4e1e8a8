"""Sliders hold their values, and change the keys that they name."""

from dataclasses import replace

import pytest
from hypothesis import given, strategies as st

import shells
from shells.files import value_at
from shells.geometry import DRAFT, Bivalve, Cortie, Cowry, Okamoto, Raup, TypedCoil
from shells.patterns import preset, presets
from shells.viewer.design.form_rows import form_rows, sculpture_rows
from shells.viewer.design.pigment_rows import colour_rows, finish_rows, mixing_rows, pattern_rows
from shells.viewer.design.sliders import Buttons, Slider, Swatch, typed

FORMS = {
    "raup": TypedCoil(raup=Raup(W=2, T=2)),
    "cortie": TypedCoil(cortie=Cortie(alpha=86, beta=10, A=90, a=20, b=25)),
    "okamoto": TypedCoil(okamoto=Okamoto(E=0.05, C=0.5, T=0.1)),
    "bivalve": Bivalve(),
    "cowry": Cowry(),
}


def sliders_of(shell):
    makers = (form_rows, sculpture_rows, pattern_rows, finish_rows)
    rows = [row for make in makers for row in make(shell)]
    rows += colour_rows(shell, shell.palette)
    return {row.key: row.widened() for row in rows if isinstance(row, Slider)}


def test_every_species_and_preset_has_sliders_that_hold_its_values(snail):
    worn = (replace(snail, pattern=preset(name).pattern) for name in presets())
    for shell in (*map(shells.load, shells.species()), *worn):
        for slider in sliders_of(shell).values():
            assert slider.low <= slider.value <= slider.high, (shell.name, slider.key)
            assert 0 <= slider.fraction_of(slider.value) <= 1


@pytest.mark.parametrize("kind", ["coil", *FORMS])
def test_a_slider_sets_the_key_that_it_names(kind, snail):
    shell = snail if kind == "coil" else shells.Shell(form=FORMS[kind])
    sliders = sliders_of(shell)
    assert sum(key.startswith("form.") for key in sliders) >= 6
    for key, slider in sliders.items():
        fraction = slider.fraction_of(slider.value)
        value = slider.value_at(fraction + (0.03 if fraction < 0.5 else -0.03))
        assert value_at(slider.set(value)(shell), key) == value


def test_a_profile_is_stretched_from_its_axis_and_its_suture():
    olive = shells.load("oliva-porphyria")
    for key, axis in (("form.aperture: width", 0), ("form.aperture: height", 1)):
        slider = sliders_of(olive)[key]
        changed = slider.set(1.5 * slider.value)(olive)
        assert sliders_of(changed)[key].value == pytest.approx(1.5 * slider.value, rel=5e-3)
        old, new = olive.form.aperture.points, changed.form.aperture.points
        assert [p[1 - axis] for p in new] == pytest.approx([p[1 - axis] for p in old], abs=0.06)
        assert [p[2:] for p in new] == [p[2:] for p in old] and new[0][1] == old[0][1]


@pytest.mark.parametrize("form", [None, Bivalve()], ids=["coil", "bivalve"])
def test_added_sculpture_shows_and_can_be_removed(form, snail):
    shell = replace(snail, form=form or snail.form)
    plain = sum(len(part.faces) for part in shell.form.parts(DRAFT))
    (buttons,) = (row for row in sculpture_rows(shell) if isinstance(row, Buttons))
    for add in buttons.edits.values():
        sculptured = add(shell)
        assert sum(len(part.faces) for part in sculptured.form.parts(DRAFT)) > plain
        (remove,) = filter(None, (getattr(r, "remove", None) for r in sculpture_rows(sculptured)))
        assert remove(sculptured) == shell


@given(st.sampled_from(["linear", "square", "log", "rate"]), st.floats(1.01, 50), st.floats(0, 1))
def test_a_knob_lands_where_it_was_dragged(scale, low, fraction):
    slider = Slider("key", "Label", low, low, 40 * low, scale)
    assert slider.fraction_of(slider.value_at(fraction)) == pytest.approx(fraction, abs=0.005)


def test_a_colour_is_mixed_by_its_hue_or_typed_by_its_name(snail):
    swatch = Swatch("palette.ground", "Colour", "#ff0000")
    hue, saturation, lightness = mixing_rows(swatch)
    assert (hue.value, saturation.value, lightness.value) == (0, 100, 50)
    assert hue.set(359 / 3)(snail).palette.ground == "#00ff00"
    assert typed(swatch, "navy")(snail).palette.ground == "#000080"
    with pytest.raises(ValueError, match="Hue"):
        typed(hue, "nan")
