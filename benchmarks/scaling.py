"""Time and memory at ten times the usual job: python benchmarks/scaling.py

Each figure is the larger job's over the usual one's, so 10 is linear. Time is CPU time. Memory is
the peak of what Python and NumPy allocate, in a run of its own. For pixels, see render.py.
"""

from __future__ import annotations

import itertools
import statistics
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import shells
from shells.files import override
from shells.geometry import Detail
from shells.patterns import preset

PATTERN = replace(preset("oliva-large").pattern, rows=2000)
SNAIL = shells.Shell(form=shells.load("natica-euzona").form)
_nudges = itertools.count(1)  # another spiral each time, or the mesh would come from the cache


def cells(factor: int) -> int:
    return replace(PATTERN, cells=PATTERN.cells * factor).run().counts.sum()


def rows(factor: int) -> int:
    return replace(PATTERN, rows=PATTERN.rows * factor).run().counts.sum()


def triangles(factor: int) -> int:
    """Meshing and writing. The count grows as one over the tolerance."""
    shell = override(SNAIL, {"form.spiral.drop": SNAIL.form.spiral.drop + next(_nudges) / 1e9})
    specimen = shell.grow(Detail(tolerance=2.5e-4 / factor), texture_size=64)
    with tempfile.TemporaryDirectory() as folder:
        shells.export(specimen, Path(folder, "snail.stl"))
    return len(specimen.parts[0].faces)


def peak(job: Callable[[int], int], factor: int) -> int:
    tracemalloc.start()
    job(factor)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def seconds(job: Callable[[int], int], factor: int) -> float:
    start = time.process_time()
    job(factor)
    return time.process_time() - start


def long_sweep() -> None:
    """The resident memory of one process that draws shell after shell. Needs Unix."""
    import resource

    peaks = []
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(1) as thread:
        for count in (20, 200):
            vary = {"form.spiral.drop": [step / 1e6 for step in range(count)]}
            options = {"size": (100, 100), "quality": "draft", "progress": False}
            shells.sweep(SNAIL, vary, folder, executor=thread, **options)
            peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    print(f"peak memory after a sweep of 200 shells: {peaks[1] / peaks[0]:.2f} x that after 20")


if __name__ == "__main__":
    long_sweep()
    print(f"{'':12}{'x work':>8}{'x time':>8}{'x memory':>10}")
    for job in (cells, rows, triangles):
        work = job(10) / job(1)
        slower = statistics.median(seconds(job, 10) / seconds(job, 1) for _ in range(3))
        print(f"{job.__name__:12}{work:8.1f}{slower:8.1f}{peak(job, 10) / peak(job, 1):10.1f}")
