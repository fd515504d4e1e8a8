"""Framed pictures of a model, with what the network should say of each."""

from collections.abc import Iterator

import numpy as np

from .framing import SIDE, framed
from .models import Model
from .network import SORTS
from .picturing import pictured
from .posing import posed, warped

OF_A_WARP, OF_A_POSE = 6, 2  # so many pictures share each
ASKEW = 0.14  # radians by which a frame is turned at random
BYTE = 80  # the steps in a unit of a stored frame
# The apex is a place from the frame's middle, and the way is as in `network.WAYS`.
EXAMPLE = np.dtype([
    ("frame", np.int8, (2, SIDE, SIDE)), ("sort", int), ("apex", complex), ("way", float, 3),
    ("front", float),
])  # fmt: skip


def examples_of(model: Model, count: int, random: np.random.Generator) -> Iterator[tuple]:
    for index in range(count):
        if index % OF_A_WARP == 0:
            points = warped(model, random)
        if index % OF_A_POSE == 0:
            bare = posed(model, points, random)
        grey, mask = pictured(bare, model.sort, random)
        if mask.sum() < SIDE:  # a tusk or a valve may be seen end on
            continue
        frame = framed(grey, mask, random.normal(0, ASKEW))
        right, up, near = bare.axes[:, 2]
        flat = complex(right, -up) * frame.gain / abs(frame.gain)
        front = np.clip(0.5 - 1.5 * bare.axes[2, 1], 0, 1)
        yield (
            np.rint(BYTE * frame.layers), SORTS.index(model.sort), frame.place_of(bare.apex),
            (flat.real, flat.imag, near), front,
        )  # fmt: skip
