"""Putting a gallery together."""

import math
import os
import re
from collections.abc import Iterable
from concurrent.futures import Executor
from pathlib import Path

from ..base.atomic import write_together
from ..base.checks import check
from ..base.errors import ShellError
from ..base.slugs import ascii_slug
from ..batches.jobs import Job
from ..batches.plates import plate
from ..batches.runner import Batch, Run
from ..files import load, species
from ..images import encoded
from ..quality import QUALITIES, picture_size
from ..rendering.scene import title
from ..shell import Shell
from .exhibit import THUMBNAIL, exhibit
from .pages import site_files

_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d")  # Windows has no files of these names


def gallery(
    shells: Iterable[Shell] | None,
    path: str | os.PathLike[str],
    *,
    size: tuple[int, int] = (900, 900),
    quality: str = "normal",
    executor: Executor | None = None,
    workers: int | None = None,
    progress: bool = True,
) -> Batch:
    """Write index.html, contact-sheet.jpg and a page for each shell; None means every species.

    path: the folder.
    size, quality: of each view of a shell.
    executor, workers: where the work runs; by default on a process for each core.
    """
    folder, size = Path(path), picture_size(size)
    quality = check.keyword("quality", quality, QUALITIES)
    named = _named(map(load, species()) if shells is None else shells)
    run = Run([Job(name, exhibit, shell, (size, quality)) for name, shell in named.items()], folder)
    run.finish(executor, workers, progress)
    shown = {name: shell for name, shell in named.items() if name in run.facts}
    if shown:
        tiles = [(folder / name / THUMBNAIL, title(shell)) for name, shell in shown.items()]
        columns = min(math.ceil(math.sqrt(1.6 * len(tiles))), len(tiles))
        files = site_files(shown, run.facts)
        files["contact-sheet.jpg"] = encoded(plate(tiles, columns, (320, 320)), ".jpg")
        write_together({folder / name: data for name, data in files.items()})
    return run.outcome(folder / "index.html")


def _named(shells: Iterable[Shell]) -> dict[str, Shell]:
    """Each shell under a folder's name that is plain, short and its own."""
    named: dict[str, Shell] = {}
    for shell in [shells] if isinstance(shells, Shell) else shells:
        if not isinstance(shell, Shell):
            raise ShellError(f"expected a Shell, got {shell!r:.60}; shells.load reads a name")
        base = ascii_slug(shell.name, 60)
        name, copy = base, 1
        while name in named or _RESERVED.fullmatch(name):
            copy += 1
            name = f"{base}-{copy}"
        named[name] = shell
    if not named:
        raise ShellError("a gallery needs at least one shell")
    return named
