"""The network's layers, and what its answers mean. A fit runs it with NumPy alone."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...geometry.arrays import Array, Floats
from .framing import SIDE

PATH = Path(__file__).with_suffix(".npz")
SORTS = ("snail", "nerite", "cowry", "bivalve", "limpet", "abalone", "wheel", "tusk")
CELLS = 12  # along each side of the frame. One of them holds the apex
_MIDDLES = (np.arange(CELLS) + 0.5 - CELLS / 2) * SIDE / CELLS
PLACES = (_MIDDLES + 1j * _MIDDLES[:, None]).ravel()  # of the cells, from the frame's middle


def _ring(count: int, rise: float) -> Array:
    level = np.cos(rise) * np.exp(2j * np.pi * np.arange(count) / count)
    return np.column_stack([level.imag, level.real, np.full(count, np.sin(rise))])


# (40, 3) the ways in which a posed shell's top may point: right, down and towards the camera.
WAYS = np.vstack([_ring(n, np.pi / 4 * k) for k, n in enumerate((1, 10, 18, 10, 1), -2)])


class Layer(NamedTuple):
    """A convolution. All but the last of each branch are rectified."""

    inputs: int
    outputs: int
    size: int = 1
    stride: int = 1
    margin: int = 0
    is_last: bool = False


LAYERS = {
    "to_24": Layer(2, 32, 8, 4, 2),
    "to_12": Layer(32, 48, 3, 2, 1),
    "at_12": Layer(48, 48, 3, 1, 1),
    "to_6": Layer(48, 80, 3, 2, 1),
    "at_6": Layer(80, 80, 3, 1, 1),
    "to_3": Layer(80, 80, 3, 2, 1),
    "whole": Layer(80, 128, 3),
    "from_6": Layer(80, 48),
    "from_whole": Layer(128, 48),
    "local": Layer(48, 32),
    "sort": Layer(128, len(SORTS), is_last=True),
    "tip": Layer(32, len(SORTS), is_last=True),
    "apex": Layer(128, CELLS**2, is_last=True),
    "way": Layer(128, len(SORTS) * len(WAYS), is_last=True),
    "side": Layer(128, len(SORTS) * 2, is_last=True),
}


class Answers(NamedTuple):
    """Logits for n frames. The last three hold if the shell is of each sort."""

    sort: Any  # (n, SORTS)
    apex: Any  # (n, SORTS, PLACES)
    way: Any  # (n, SORTS, WAYS)
    side: Any  # (n, SORTS, 2) the back, and the aperture


def answers(frames: Any, layer: Callable[[str, Any], Any]) -> Answers:
    """frames: (n, 2, SIDE, SIDE), as an array or as a tensor that is being trained on."""
    fine = layer("to_12", layer("to_24", frames))
    fine = fine + layer("at_12", fine)
    coarse = layer("to_6", fine)
    coarse = coarse + layer("at_6", coarse)
    whole = layer("whole", layer("to_3", coarse))
    doubled = [cell // 2 for cell in range(CELLS)]
    context = (layer("from_6", coarse) + layer("from_whole", whole))[:, :, doubled][..., doubled]
    tip = layer("tip", layer("local", fine + context))
    each = len(frames), len(SORTS), -1
    return Answers(
        sort=layer("sort", whole).reshape(len(frames), -1),
        apex=tip.reshape(each) + layer("apex", whole).reshape(len(frames), 1, -1),
        way=layer("way", whole).reshape(each),
        side=layer("side", whole).reshape(each),
    )


def shipped_layer(name: str, maps: Floats) -> Floats:
    layer, stored = LAYERS[name], _stored()
    padded = np.pad(maps, [(0, 0)] * 2 + [(layer.margin,) * 2] * 2)
    windows = sliding_window_view(padded, (layer.size,) * 2, (2, 3))
    windows = windows[:, :, :: layer.stride, :: layer.stride]
    sums = np.tensordot(windows, stored[name].astype(np.float32), ((1, 4, 5), (1, 2, 3)))
    step, bias = stored[f"{name}_scaling"]
    found = (sums * step + bias).transpose(0, 3, 1, 2)
    return np.asarray(found if layer.is_last else np.maximum(found, 0))


def packed(name: str, weights: Floats, bias: Floats) -> dict[str, Any]:
    """A layer's arrays in the file. Its weights are bytes, with a step for each output."""
    step = np.abs(weights).max(axis=(1, 2, 3), keepdims=True) / 127 + 1e-12
    scaling = np.array([step.ravel(), bias], np.float32)
    return {name: np.round(weights / step).astype(np.int8), f"{name}_scaling": scaling}


@cache
def _stored() -> dict[str, Any]:
    with np.load(PATH) as arrays:
        return dict(arrays)
