"""shells gallery"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from ..base.errors import ShellError
from . import options
from .batch import Scheduler, TileSize, Workers, report
from .options import output_option, parse_size, resolve_shell


def command(
    output: Annotated[Path, output_option("The folder.", "DIR")],
    shells: options.OptionalShells = None,
    size: TileSize = "900x900",
    quality: options.Level = "normal",
    workers: Workers = None,
    scheduler: Scheduler = None,
    seed: options.Seed = None,
    wear: options.WearAmount = None,
    pattern: options.Worn = None,
    settings: options.Settings = None,
    force: options.Force = False,
) -> None:
    """Write a contact sheet and a static site, of all species or of the shells named."""
    from ..batches.cluster import cluster_at
    from ..files import species
    from ..site import gallery

    recipes, unread = [], {}
    for name in shells or species():
        try:
            recipes.append(resolve_shell(name, seed, pattern, settings, wear))
        except ShellError as error:
            unread[name] = error
    if not recipes:
        raise next(iter(unread.values()))
    with cluster_at(scheduler) as executor:
        batch = gallery(
            recipes, output, size=parse_size(size), quality=quality, executor=executor,
            workers=workers,
            force=force,
        )  # fmt: skip
    report(replace(batch, failed={k: str(error) for k, error in unread.items()} | batch.failed))
