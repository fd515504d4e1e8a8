"""The sliders of a form and of its sculpture, read off the keys of their tables."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any

from ...base.keys import keys_of
from ...geometry import Cords, Ellipse, Form, Knobs, Ribs, Spines
from ...geometry.curves.apertures import Curve
from ...geometry.forms.typed_coil import CONVENTIONS
from ...shell import Shell
from .drawings import Drawing, drawings_of, sampled
from .sliders import Buttons, Heading, Note, Row, Slider, key_rows, removing, setting, tidy


def form_rows(shell: Shell) -> Iterator[Row]:
    form, size = shell.form, _size(shell.form)
    names = [name for name in keys_of(form) if name != "length"]
    if own := list(key_rows("form", form, *names, size=size)):
        yield from (Heading(form.kind.title()), *own)
    # A coil's anatomy comes after its outline, like all that may be taken away.
    optional = {each.name for each in fields(form) if each.default is None} - set(CONVENTIONS)
    for name in sorted(names, key=optional.__contains__):
        table = getattr(form, name)
        if isinstance(table, Curve):
            yield from (Heading("Aperture"), *_aperture_rows(table))
        elif is_dataclass(table):
            remove = setting(f"form.{name}", False) if name in optional else None
            yield Heading(name.replace("_", " ").capitalize(), remove)
            yield from key_rows(f"form.{name}", table, size=size, **_usual_wall(form))
    yield from (Heading("Size"), *key_rows("form", form, "length"))


def _usual_wall(form: Form) -> dict[str, Any]:
    """What a wall's thicknesses come to when they are left out. A bare sheet can have no lip."""
    if form.coil is None:
        return {}
    thickness = form.coil.wall.thickness_on(sampled(form.coil.aperture))
    return {"thickness": thickness, "lip": thickness or None}


def sculpture_rows(shell: Shell) -> Iterator[Row]:
    form = shell.form
    if form.coil is None:
        yield Note(f"A {form.kind} takes no sculpture. Shape it under Form.")
        return
    size, items = _size(form), form.sculpture
    fresh = {
        "+ Ribs": Ribs(per_turn=16, height=tidy(0.04 * size), width=0.7),
        "+ Cords": Cords(count=14, height=tidy(0.02 * size)),
        "+ Knobs": Knobs(per_turn=10, height=tidy(0.1 * size), along=(0.1, 0.4)),
        "+ Spines": Spines(
            per_turn=8, at=(0.25,), length=(tidy(0.5 * size),), radius=tidy(0.06 * size)
        ),
    }
    if form.coil.spiral.turns < 1:  # as a valve or a limpet, which needs many more to the turn
        fresh["+ Ribs"] = Ribs(per_turn=120, height=tidy(0.01 * size))
        fresh["+ Knobs"] = Knobs(per_turn=60, count=12, height=tidy(0.03 * size))
    yield Buttons({name: setting("form.sculpture", (*items, new)) for name, new in fresh.items()})
    if not items:
        yield Note("Ribs run along the lip, and cords follow the growth.")
    for index, item in reversed(list(enumerate(items))):  # the newest is in sight
        yield Heading(item.kind.title(), removing("form.sculpture", items, index))
        yield from key_rows(f"form.sculpture.{index}", item, size=size)


def _aperture_rows(aperture: Curve) -> Iterator[Row]:
    """The half-axes of an ellipse, or the width and height to which another curve is stretched."""
    drawing = Drawing("form.aperture", "Aperture", aperture)
    for axis, label in enumerate(("Width", "Height")):
        if isinstance(aperture, Ellipse):
            value = (aperture.outward, aperture.up)[axis]
            key, write = f"form.aperture.ellipse.{axis}", None
        else:
            value = drawing.extent[axis]
            key, write = f"form.aperture: {label.lower()}", partial(_stretch, axis)
        if value > 0:
            yield Slider(key, label, value, tidy(value / 4), tidy(4 * value), "log", write=write)


def _stretch(axis: int, shell: Shell, value: float) -> Shell:
    drawing = drawings_of(shell)[0]
    return drawing.stretched(axis, value / drawing.extent[axis]).put(shell)


def _size(form: Form) -> float:
    """The mean diameter of the generating curve, in its own units."""
    if form.coil is None:
        return 1.0
    width, height = Drawing("", "", form.coil.aperture).extent
    return (width * height) ** 0.5 or max(width, height)
