"""Small shells with simple patterns, and ways to read their maps."""

from dataclasses import replace
from functools import cache

import numpy as np
from snails import WHELK

import shells
from shells.geometry import DRAFT, Bivalve, Cords
from shells.patterns import Layer, Palette, preset

SIDE = 640
BROWN = Palette(ground="#f0e8d8", layers=(Layer(colour="#402818"),))
SNAIL = shells.Shell(form=WHELK)
COCKLE = shells.Shell(form=Bivalve(sculpture=(Cords(count=12, height=0.03, along=(0.15, 0.85)),)))


@cache
def _striped():
    """Stripes that run with the growth, and their record."""
    pattern = replace(preset("stripes-saturated").pattern, rows=300)
    return replace(SNAIL, pattern=pattern, palette=BROWN), pattern.run()


def striped(**tables):
    shell, record = _striped()
    return replace(shell, **tables).grow(DRAFT, record=record, texture_size=SIDE)


def plain(shell=SNAIL, **tables):
    return replace(shell, **tables).grow(DRAFT, texture_size=SIDE)


def read(picture, uv):
    """A map's values at texture coordinates (n, 2), as any other program would find them."""
    rows, columns = picture.shape[:2]
    return picture[((1 - uv[:, 1]) * rows).astype(int), (uv[:, 0] * columns).astype(int)] * 1.0


def at(specimen, turn, edge, name="texture", inner=False):
    """The same at turns and edges, which are broadcast."""
    turn, edge = np.broadcast_arrays(turn, edge)
    nowhere, flags = np.zeros((turn.size, 3)), np.full(turn.size, inner)
    probe = replace(
        specimen.parts[0], vertices=nowhere, normals=nowhere, turn=turn.ravel(), edge=edge.ravel(),
        inner=flags, region=flags.astype(np.uint8),
    )  # fmt: skip
    values = read(getattr(specimen, name), specimen.with_parts((probe,)).uvs[0])
    return values.reshape(turn.shape + values.shape[1:])


def last_whorl(specimen, name="texture"):
    """(turns, edges, ...) the part of it that no callus reaches."""
    return at(specimen, np.linspace(-0.8, -0.03, 200)[:, None], np.linspace(0.1, 0.8, 160), name)
