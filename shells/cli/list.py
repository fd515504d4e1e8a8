"""shells list: the names of what is shipped."""

from enum import StrEnum
from typing import Annotated, Any

import typer

from .options import Json, print_json, show


class Kind(StrEnum):
    species = "species"
    patterns = "patterns"
    models = "models"


def command(
    kind: Annotated[
        Kind, typer.Argument(case_sensitive=False, help="What to list.")
    ] = Kind.species,
    as_json: Json = False,
) -> None:
    """List the shipped species, pattern presets or models."""
    entries, columns = _entries(kind)
    if as_json:
        print_json(entries)
        return
    rows = [[str(entry[column] or "") for column in columns] for entry in entries]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        show("  ".join(map(str.ljust, row, widths)).rstrip())


def _entries(kind: Kind) -> tuple[list[dict[str, Any]], tuple[str, ...]]:
    """The entries, and the keys that plain text shows."""
    if kind is Kind.species:
        from ..files.names import summaries

        return summaries(), ("name", "common_name", "family")
    from ..patterns import model, models, preset, presets

    if kind is Kind.patterns:
        return [
            {"name": one.name, "title": one.title, "figure": one.figure}
            for one in map(preset, presets())
        ], ("name", "title")
    return [
        {"name": one.name, "number": one.number, "title": one.title, "source": one.source}
        for one in map(model, models())
    ], ("name", "number", "title")
