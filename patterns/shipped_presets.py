"""The shipped patterns, read from data/presets."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..base.errors import PatternError, brief, suggestion
from ..base.slugs import slug
from ..base.tables import read
from .equations.shipped_models import DATA, tables_in
from .figures import names_a_figure, preset_showing
from .palette import Palette
from .pattern import Pattern


@dataclass(frozen=True, kw_only=True)
class Preset:
    """A pattern with a palette that suits it.

    figure: where the book, or another source, shows it.
    credit: whose values these are.
    """

    name: str
    title: str
    figure: str
    credit: str
    pattern: Pattern
    palette: Palette


def presets() -> tuple[str, ...]:
    """The names of the shipped patterns, in the order of the book."""
    return tuple(_tables())


def preset(name: str) -> Preset:
    """A shipped pattern, by its name in any letter case, or by its figure, as in "6.1" or "S61"."""
    if names_a_figure(str(name)):
        return _build(preset_showing(str(name), {k: v["figure"] for k, v in _tables().items()}))
    if slug(str(name)) not in _tables():
        raise PatternError(
            f"there is no preset {brief(name)}; {suggestion(slug(str(name)), presets())}"
        )
    return _build(slug(str(name)))


@cache
def _build(name: str) -> Preset:
    return read(Preset, _tables()[name] | {"name": name}, name)


@cache
def _tables() -> dict[str, dict[str, Any]]:
    return tables_in(sorted((DATA / "presets").glob("*.toml")))


@cache
def _widths() -> set[int]:
    """Every `cells` that a preset gives. Most species have another, and are spared the parsing."""
    texts = (file.read_text(encoding="utf-8") for file in (DATA / "presets").glob("*.toml"))
    return {int(cells) for text in texts for cells in re.findall(r"cells *= *(\d[\d_]*)", text)}


def _cells_of(name: str) -> int:
    """Without building it. A preset may take them from another."""
    table = _tables()[name]["pattern"]
    if "cells" not in table and "preset" in table:
        return _cells_of(table["preset"])
    return int(table.get("cells", Pattern.cells))


def preset_of(pattern: Pattern) -> Preset | None:
    """The preset that runs the same model on the same cells with the same values, if any."""
    if pattern.cells != Pattern.cells and pattern.cells not in _widths():
        return None
    for name in _tables():
        if _cells_of(name) == pattern.cells:
            own = _build(name).pattern
            if (own.model, own.parameters) == (pattern.model, pattern.parameters):
                return _build(name)
    return None
