"""The places where a table of format 1 is not simply the fields of a dataclass."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache, partial
from types import NoneType
from typing import Any, Literal, get_args, get_type_hints

from ..base.errors import brief, suggestion
from ..base.keys import REQUIRED, key, keyed, options_of
from ..base.tables import TableError, join, match_keys, read, read_fields, write, write_fields
from ..geometry import Bezier, Coil, Ellipse, Profile, TypedCoil
from ..geometry.forms.typed_coil import CONVENTIONS
from ..mapping import FLAT_ASPECT
from ..patterns import Palette, Pattern
from ..patterns.shipped_presets import preset, preset_of
from ..shell import Shell

FORMAT = 1

# A curve is known by one key, whose value fills these fields.
CURVES: dict[Any, tuple[str, tuple[str, ...]]] = {
    Ellipse: ("ellipse", ("outward", "up")),
    Bezier: ("bezier", ("points",)),
    Profile: ("profile", ("points",)),
}


@keyed
class Pigment:
    """A pattern and its colours, without a form."""

    name: str = key(REQUIRED, about="What pictures and lists call it.")
    pattern: Pattern
    palette: Palette = key(Palette, about="How concentrations become colours.")


def from_table(cls: Any, table: Mapping[str, Any]) -> Any:
    """The Shell or Pigment that a document describes, once its `format` key is taken out."""
    settings = table.get("pattern")
    rows = key_in(settings, "rows") if isinstance(settings, Mapping) else None
    if rows and str(table["pattern"][rows]).casefold() == "auto":
        return _with_fitting_rows(cls, table, rows)
    recipe = read(cls, table, "", _readers())
    if recipe.pattern is not None:
        recipe.palette.check_substances(recipe.pattern.equations.substances)
    return recipe


def _with_fitting_rows(cls: Any, table: Mapping[str, Any], rows: str) -> Any:
    """rows = "auto" gives as many as keep the proportions of a preset, or else square cells."""
    settings = {name: value for name, value in table["pattern"].items() if name != rows}
    discard = key_in(settings, "discard")  # which can be judged only against the rows
    rest = {name: value for name, value in settings.items() if name != discard}
    recipe = from_table(cls, {**table, "pattern": rest})
    pattern, shipped = recipe.pattern, preset_of(recipe.pattern)
    if named := key_in(settings, "preset"):
        shipped = preset(settings[named])
    flat = round(
        pattern.cells * (shipped.pattern.rows / shipped.pattern.cells if shipped else FLAT_ASPECT)
    )
    if cls is Shell:
        flat = recipe.mapping.fitting_rows(recipe.form.chart(), pattern, max(flat, 1))
    more = read(int, settings[discard], "pattern.discard") - pattern.discard if discard else 0
    return from_table(cls, {**table, "pattern": {**settings, rows: flat + more}})


def to_table(value: Any, *, defaults: bool = False) -> Any:
    """The TOML value that describes a shell or any piece of one."""
    writers: dict[Any, Any] = {curve: partial(_write_curve, defaults=defaults) for curve in CURVES}

    def write_coil(coil: Coil | TypedCoil) -> dict[str, Any]:
        table = write_fields(coil, writers, defaults=defaults)
        table.pop("kind", None)
        return table

    writers[Coil] = writers[TypedCoil] = write_coil
    return write(value, writers, defaults=defaults)


def key_in(table: Mapping[str, Any], name: str) -> str | None:
    """The key of the table that spells `name`, in any letter case."""
    return next((key for key in table if key.casefold() == name), None)


@cache
def _readers() -> dict[Any, Any]:
    """A reader for each type under Shell that may hold a form or a curve."""
    readers: dict[Any, Any] = {}
    for hint in hints_under(Shell, set()):
        options = options_of(hint)
        if Coil in options:
            readers[hint] = partial(_read_form, options)
        elif any(option in CURVES for option in options):
            readers[hint] = partial(_read_curve, options)
    return readers


def hints_under(hint: Any, seen: set[Any]) -> Iterator[Any]:
    if hint not in seen:
        seen.add(hint)
        yield hint
        for inner in get_type_hints(hint).values() if is_dataclass(hint) else get_args(hint):
            yield from hints_under(inner, seen)


def _read_form(options: tuple[Any, ...], table: Any, key: str) -> Any:
    if not isinstance(table, Mapping):
        raise TableError(key, f"expected a table, got {brief(table)}")
    kinds = {option.kind: option for option in options}
    kinds["coil"] = TypedCoil if any(key_in(table, word) for word in CONVENTIONS) else Coil
    rest = dict(table)
    given = rest.pop(key_in(rest, "kind") or "kind", "coil")
    form = kinds[read(Literal[tuple(kinds)], given, join(key, "kind"))]
    return read_fields(form, rest, key, _readers())


def _read_curve(options: tuple[Any, ...], table: Any, key: str) -> Any:
    if table is False and NoneType in options:
        return None
    if not isinstance(table, Mapping):
        raise TableError(key, f"expected a table like {{ ellipse = [1, 1] }}, got {brief(table)}")
    words = {CURVES[option][0]: option for option in options if option in CURVES}
    present = [word for word in words if key_in(table, word)]
    if len(present) != 1:
        for given in () if present else table:
            if (advice := suggestion(given, words)).endswith("?"):
                raise TableError(join(key, given[:60]), f"unknown key; {advice}")
        raise TableError(key, f"needs exactly one of the keys {', '.join(words)}")
    curve = words[present[0]]
    word, filled = CURVES[curve]
    others = [each.name for each in fields(curve) if each.init and each.name not in filled]
    rest = match_keys(table, [word, *others], key)
    values = [rest.pop(word)]
    if len(filled) > 1:
        values = list(read(tuple[float, float], values[0], join(key, word)))
    try:
        return read_fields(curve, rest | dict(zip(filled, values, strict=True)), key, _readers())
    except TableError as error:
        # Blame the key that the file has, not the field that it fills.
        for index, name in enumerate(filled):
            if error.key.startswith(join(key, name)):
                place = f"[{index}]" if len(filled) > 1 else error.key.removeprefix(join(key, name))
                raise TableError(join(key, word) + place, error.problem) from error
        raise


def _write_curve(curve: Any, *, defaults: bool) -> dict[str, Any]:
    word, filled = CURVES[type(curve)]
    values = [write(getattr(curve, name)) for name in filled]
    table = write_fields(curve, defaults=defaults)
    rest = {name: value for name, value in table.items() if name not in (*filled, "kind")}
    return {word: values if len(filled) > 1 else values[0], **rest}
