"""Meshing beside ktch's Raup surface and beside PyVista's first frame: python benchmarks/meshing.py

ktch returns points alone, on a grid that it is given. Ours also chooses the grid and makes normals
and triangles. Time is CPU time, and ratios are medians over rounds in which the two take turns.
"""

from __future__ import annotations

import itertools
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

import shells
from shells.geometry import DRAFT, Cowry, Form, Raup, TypedCoil, Wall
from shells.geometry.silhouettes import silhouette

_nudges = itertools.count(1)

# In a process of its own, since only the first frame pays for the context and the shaders.
FIRST_FRAME = """
import time, pyvista
mesh, Plotter = pyvista.Sphere(theta_resolution=400, phi_resolution=252), pyvista.Plotter
start = time.process_time()
plotter = Plotter(off_screen=True, window_size=[1600, 1200])
plotter.add_mesh(mesh)
plotter.screenshot()
print(time.process_time() - start)
"""


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def beside_ktch() -> None:
    try:
        from ktch.coiling import raup
    except ModuleNotFoundError:
        print("ktch is left out, as it is not installed")
        return
    form = TypedCoil(raup=Raup(W=1.9, D=0.1, T=2.6, turns=6), wall=Wall(thickness=0))
    (part,) = form.parts()
    angles = np.linspace(0, 12 * np.pi, len(np.unique(part.turn)))
    around = np.linspace(0, 2 * np.pi, len(part.vertices) // len(angles))
    rounds = [
        # Other numbers each round, or the mesh would come from the cache.
        (
            seconds(replace(form, raup=replace(form.raup, S=1 + (n + 1) / 1e6)).parts),
            seconds(raup, 1.9, 1.43, 0.1, 0, 0, 1, angles, around),
        )
        for n in range(7)
    ]
    ours, theirs = (statistics.median(times) for times in zip(*rounds, strict=True))
    ratio = statistics.median(a / b for a, b in rounds)
    print(f"Raup surface of {len(part.vertices):,} vertices: {ours:.3f} s, ktch {theirs:.3f} s")
    print(f"  {ratio:.2f} x ktch's time")


def beside_the_first_frame() -> None:
    def first_frame() -> float:
        command = [sys.executable, "-c", FIRST_FRAME]
        return float(subprocess.run(command, capture_output=True, check=True).stdout)

    first_frame()
    forms = {name: shells.load(name).form for name in shells.species()}
    times, frames = {}, []
    for index, (name, form) in enumerate(forms.items()):
        if index % 20 == 0:
            frames.append(first_frame())
        if not form.chart().has_relief:
            times[name] = seconds(nudged(form).parts)
    frame, typical = statistics.median(frames), statistics.median(times.values())
    slowest = max(times, key=times.__getitem__)
    print(f"PyVista's first frame: {frame:.2f} s")
    for name, time_taken in ((f"the median of {len(times)}", typical), (slowest, times[slowest])):
        print(f"  {name} meshes in {time_taken:.2f} s, {time_taken / frame:.2f} x that")


def silhouettes() -> None:
    """Each from a fresh form, as a fit would ask for them, beside a draft mesh of that form."""
    ratios = {}
    silhouette(Cowry(), np.eye(3))  # loads the kernel
    for name in shells.species():
        form = shells.load(name).form
        if not form.chart().has_relief:
            times = [
                min(seconds(work, nudged(form)) for _ in range(3))
                for work in (lambda x: silhouette(x, np.eye(3)), lambda x: x.parts(DRAFT))
            ]
            ratios[name] = times[0] / times[1]
    worst = max(ratios, key=ratios.__getitem__)
    print(f"A silhouette takes {statistics.median(ratios.values()):.2f} x a draft mesh's time")
    print(f"  at worst {ratios[worst]:.2f} x, for {worst}")


def nudged(form: Form) -> Form:
    """A form that no cache has seen."""
    factor = 1 + next(_nudges) / 1e9
    if form.coil is None:
        return replace(form, width=form.width * factor)
    thickness = form.coil.placement().thickness * factor
    return replace(form, wall=replace(form.wall, thickness=thickness))


if __name__ == "__main__":
    beside_ktch()
    beside_the_first_frame()
    silhouettes()
