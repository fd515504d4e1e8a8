"""shells sweep"""

from __future__ import annotations

import math
import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from ..base.errors import ShellError, warn_of_no_effect
from . import options
from .batch import Scheduler, TileSize, Workers, report
from .options import option, output_option, parse_size, resolve_shell, warn_of_settings

if TYPE_CHECKING:
    from ..shell import Shell


def command(
    shell: options.OneShell,
    vary: Annotated[
        list[str],
        option(
            "KEY=START:STOP:COUNT",
            "A key of the file and its range, as in form.spiral.drop=0:4:5. Give it twice "
            "for rows and columns. The key seed gives individuals.",
        ),
    ],
    output: Annotated[Path, output_option("A picture for a plate, or a folder for a data set.")],
    formats: Annotated[
        str | None,
        option("KINDS", "A data set's files: png, jpg, glb, obj, ply, stl, 3mf.", "--format"),
    ] = None,
    size: TileSize = "400x400",
    view: options.ViewNames = None,
    quality: options.Level = "normal",
    workers: Workers = None,
    scheduler: Scheduler = None,
    seed: options.Seed = None,
    wear: options.WearAmount = None,
    pattern: options.Worn = None,
    settings: options.Settings = None,
    force: options.Force = False,
) -> None:
    """Vary one or two keys into a labelled plate, or into a data set with a CSV."""
    from ..batches import sweep
    from ..batches.cluster import cluster_at

    recipe = resolve_shell(shell, seed, pattern, settings, wear)
    axes = dict(_axis(text, recipe) for text in vary)
    if len(axes) < len(vary):
        raise ShellError("--vary names one key twice")
    for key in axes:
        warn_of_settings(re.escape(key), "--vary replaces it")
    if wear is not None and "wear.amount" in map(str.casefold, axes):
        warn_of_no_effect("--wear", "--vary replaces it")
    if "seed" in map(str.casefold, axes):
        recipe = options.fixed_as_given(recipe, wear)
        if seed is not None:
            warn_of_no_effect("--seed", "--vary replaces it")
    else:
        options.warn_if_typical(seed)
    with cluster_at(scheduler) as executor:
        batch = sweep(
            recipe, axes, output, formats=None if formats is None else formats.split(","),
            size=parse_size(size), view=view, quality=quality, executor=executor, workers=workers,
            force=force,
        )  # fmt: skip
    report(batch)


def _axis(text: str, recipe: Shell) -> tuple[str, list[float]]:
    """The key and the evenly spaced values of one --vary, rounded if the key counts things."""
    from ..batches.parameter_sweeps import MOST_VARIATIONS
    from ..files import value_at

    key, _, numbers = (piece.strip() for piece in text.partition("="))
    try:
        start, stop, count = map(float, numbers.replace("\N{MINUS SIGN}", "-").split(":"))
    except ValueError:
        raise ShellError(
            f"--vary needs KEY=START:STOP:COUNT, as in form.spiral.drop=0:4:5, got {text!r}"
        ) from None
    if not (math.isfinite(stop - start) and count.is_integer() and 1 <= count <= MOST_VARIATIONS):
        raise ShellError(
            f"--vary {key}: START and STOP must be finite, and COUNT a whole number "
            f"from 1 to {MOST_VARIATIONS:,}"
        )
    values = [
        float(f"{start + (stop - start) * i / max(count - 1, 1):.12g}") for i in range(int(count))
    ]
    with suppress(ShellError):  # a key that the file leaves out is checked when it is set
        if type(value_at(recipe, key)) is int:
            return key, [round(value) for value in values]
    return key, [int(value) if value.is_integer() else value for value in values]
