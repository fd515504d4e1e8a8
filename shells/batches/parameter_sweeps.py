"""Varying one or two keys of a shell, into a labelled plate or a data set."""

import csv
import io
import math
import os
import re
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from itertools import chain, product
from pathlib import Path
from typing import Any

from ..base.atomic import user_path, write_together
from ..base.checks import check
from ..base.errors import ShellError, warn_of_no_effect
from ..base.ownership import check_replaceable, start_of
from ..base.progress import counted
from ..exporting.writers.companions import companions_of
from ..files import override
from ..files.overrides import check_distinct
from ..idle_keys import idle_keys
from ..images import PICTURE_FORMATS, encoded
from ..quality import picture_size, quality_named
from ..rendering import Scene, render
from ..rendering.views import Views
from ..shell import Shell
from .jobs import Job, Product
from .plates import TILE, plate
from .runner import Batch, Run

MOST_VARIATIONS = 100_000
MOST_ON_A_PLATE = 2500
PICTURES, MESHES = ("png", "jpg"), ("glb", "obj", "ply", "stl", "3mf")
_NOT_FOLDERS = ("csv", "gif", "mp4", "pdf", "svg", "bmp", "tif", "tiff")
USUAL_SIZE = (400, 400)
SEED = "seed"  # a sweep's own key, which no file has
TABLE = "sweep.csv"
MEASURES = ("height", "width", "triangles")


def sweep(
    shell: Shell,
    vary: Mapping[str, Iterable[float]],
    path: str | os.PathLike[str],
    *,
    formats: Iterable[str] | None = None,
    size: tuple[int, int] = USUAL_SIZE,
    view: Views | None = None,
    quality: str = "normal",
    executor: Executor | None = None,
    workers: int | None = None,
    progress: bool = True,
    force: bool = False,
) -> Batch:
    """Grow a shell for every combination of values.

    vary: one or two dotted keys of the shell's file, each with its values. The key "seed" gives
        individuals, as `with_seed` does.
    path: a picture's name gives a labelled plate. Any other is a folder for a data set: files in
        each of the `formats` (png by default), and sweep.csv with values and measurements.
    size, view, quality: of each shell's own picture.
    executor, workers: where the work runs; by default on a process for each core.
    force: replace files in the folder that no sweep wrote.
    """
    check.instance("shell", shell, Shell, "a Shell (shells.load reads a name)")
    check.instance("vary", vary, Mapping, "a dict of dotted keys and their values")
    for key, values in vary.items():
        check.instance(key, values, Iterable, "a list of numbers to vary over")
    path, axes = user_path(path), {key: list(dict.fromkeys(values)) for key, values in vary.items()}
    formats = formats.split(",") if isinstance(formats, str) else formats
    is_plate = path.suffix.lower() in PICTURE_FORMATS
    if is_plate and formats is not None:
        raise ShellError(f"{path} is a plate; formats are for a data set, whose path is a folder")
    if path.suffix.lower()[1:] in (*MESHES, *_NOT_FOLDERS):
        raise ShellError(f"{path}: name a .png, .jpg or .webp plate, or a data set's folder")
    kinds = tuple(check.keyword("format", kind, PICTURES + MESHES) for kind in formats or ("png",))
    check_distinct(shell, axes)
    _check_axes(axes, MOST_ON_A_PLATE if is_plate else MOST_VARIATIONS)
    if not set(kinds) & set(PICTURES) and (view is not None or tuple(size) != USUAL_SIZE):
        warn_of_no_effect("size" if view is None else "view", "no format is a picture")
    size = picture_size(size)
    Scene(shell, view=view, quality=quality)  # refuses a bad view or quality once, not per shell

    variations = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    named = {_name(changes): changes for changes in variations}
    jobs, refused = [], {}
    options = kinds, size, view, quality
    for name, changes in counted(list(named.items()), "Checking", shown=progress):
        try:
            jobs.append(Job(name, _sample, _varied(shell, changes), options, _outputs(name, kinds)))
        except ShellError as error:
            refused[name] = str(error)
    if not jobs:
        raise ShellError(next(iter(refused.values())))

    # What does nothing at both ends of the sweep does nothing in between.
    first, last = (dict(idle_keys(job.shell)) for job in (jobs[0], jobs[-1]))
    for key in first.keys() & last.keys():
        warn_of_no_effect(key, first[key])

    run = Run(jobs, path.with_name(f".{path.name}.tiles") if is_plate else path, force=force)
    if is_plate:
        check_replaceable([path], force=force)
    else:  # the first release's table is known by its headings
        ours = re.match(rb"name,.*,height,width,triangles,error\r\n", start_of(path / TABLE))
        run.ledger.check([TABLE], force=force, vouched=[TABLE] if ours else [])
    run.failed |= refused
    run.finish(executor, workers, progress)
    if not is_plate:
        run.ledger.write({TABLE: _table(named, run)})
        return run.outcome(path / TABLE)
    tiles = [
        (run.folder / f"{name}.png" if name in run.facts else None, _label(changes))
        for name, changes in named.items()
    ]
    across = len(list(axes.values())[-1])
    columns = across if len(axes) == 2 or across <= 6 else math.ceil(math.sqrt(1.5 * across))
    if run.facts:
        write_together({path: encoded(plate(tiles, columns, size), path.suffix)})
    return run.outcome(path)


def _varied(shell: Shell, changes: Mapping[str, float]) -> Shell:
    """Spreads change before the seed is used. Other keys change after, so labels are true."""
    spreads = {k: v for k, v in changes.items() if k.casefold().startswith("variation.")}
    seeds: list[Any] = [value for key, value in changes.items() if key.casefold() == SEED]
    rest = {k: v for k, v in changes.items() if k not in spreads and k.casefold() != SEED}
    shell = override(shell, spreads)
    if spreads and not seeds:
        if shell.variation and shell.variation.drawn:
            seeds = [shell.variation.drawn.seed]
        else:
            warn_of_no_effect(next(iter(spreads)), "without a seed this is the typical shell")
    return override(shell.with_seed(seeds[0]) if seeds else shell, rest)


def _check_axes(axes: Mapping[str, list[float]], most: int) -> None:
    if not 1 <= len(axes) <= 2:
        raise ShellError(f"a sweep varies one or two keys, got {len(axes)}")
    for key, values in axes.items():
        try:
            finite = bool(values) and all(map(math.isfinite, values))
        except TypeError:
            finite = False
        if not finite:
            raise ShellError(f"{key} needs one or more finite numbers to vary over")
    count = math.prod(map(len, axes.values()))
    if count > most:
        raise ShellError(f"{count:,} variations are more than the limit of {most:,}")


def _name(changes: Mapping[str, float]) -> str:
    """From the values, so that a wider sweep reuses the work of a narrower one."""
    words = [f"{key.rpartition('.')[2][:40]}_{value:.15g}" for key, value in changes.items()]
    return "".join(
        c if c.isascii() and (c.isalnum() or c in "._-") else "_" for c in "__".join(words)
    )


def _outputs(name: str, kinds: Iterable[str]) -> tuple[str, ...]:
    files = [Path(f"{name}.{kind}") for kind in kinds]
    beside = (companions_of(file, 1, textured_ply=False, normal_maps=False) for file in files)
    return tuple(file.name for file in chain(files, *beside))


def _label(changes: Mapping[str, float]) -> str:
    leaves = [key.rpartition(".")[2] for key in changes]
    keys = leaves if len(set(leaves)) == len(leaves) else list(changes)
    return "\n".join(
        f"{key} = {value:.4g}" for key, value in zip(keys, changes.values(), strict=True)
    )


def _table(named: Mapping[str, Mapping[str, float]], run: Run) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["name", *next(iter(named.values())), *MEASURES, "error"])
    for name, changes in named.items():
        measures = [run.facts.get(name, {}).get(measure, "") for measure in MEASURES]
        writer.writerow([name, *changes.values(), *measures, run.failed.get(name, "")])
    return text.getvalue().encode()


def _sample(
    shell: Shell, name: str, kinds: tuple[str, ...], size: tuple[int, int], view: Any, quality: str
) -> Product:
    level = quality_named(quality)
    specimen = shell.grow(level.detail, texture_size=level.texture_size)
    files: dict[str, bytes] = {}
    if pictures := [kind for kind in kinds if kind in PICTURES]:
        picture = render(specimen, size=size, view=view, quality=quality, **TILE)
        files |= {f"{name}.{kind}": encoded(picture, f".{kind}") for kind in pictures}
    if meshes := [f"{name}.{kind}" for kind in kinds if kind in MESHES]:
        from ..exporting.pipeline import mesh_files  # it loads numba, which only workers need

        files |= {path.name: data for path, data in mesh_files(specimen, *meshes).items()}
    return Product(files, specimen.measurements())
