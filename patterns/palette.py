"""From concentrations to colours."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from ..base.checks import check_pattern
from ..base.colours import hex_colour, rgb
from ..base.errors import PatternError, suggestion
from ..base.frozen import store
from ..base.keys import COLOUR, FRACTION, REQUIRED, Span, key, keyed
from .equations.functions import band, step
from .record import Record

MAX_LAYERS = 64  # and as many bands, and colours in a layer
_SHADES = 1024
_BLOCK = 32_768  # texels coloured at a time, so that the work stays in the cache

_OPACITY = partial(key, 1.0, FRACTION, slider=Span(), about="How much it hides what is under it.")
_SOFT = partial(key, 0.02, FRACTION, about="The width of its borders, as a fraction of the edge.")
_LEVELS = (-1e30, 1e30)


@keyed
class Band:
    """A stripe of background colour that follows the growth, under the pigment."""

    # fmt: off
    across: tuple[float, float] = key(REQUIRED, FRACTION, slider=Span(label=("From", "To")),
        rising=True, about="Where it begins and ends along the edge.")
    colour: str = key(REQUIRED, unit=COLOUR, about='A CSS name, "#rgb" or "#rrggbb".')
    soft: float = _SOFT(slider=Span(0, 0.4, "square", "Softness"))
    opacity: float = _OPACITY()
    # fmt: on

    def __post_init__(self) -> None:
        check_pattern.keys(self)


@keyed
class Layer:
    """A pigment that a substance lays down: none at the concentration `low`, all at `high`."""

    # fmt: off
    substance: str | None = key(None, about="The first that is recorded, if left out.")
    colour: str | tuple[str, ...] = key("#4a2412",
        about="One colour, or several that follow each other at even steps from `low` to `high`.")
    low: float | None = key(None, _LEVELS,
        about="The concentration that gives no pigment; fitted to the record if left out.")
    high: float | None = key(None, _LEVELS,
        about="The concentration that gives all of it. Close to `low`, the edge is crisp. Below "
        "`low`, pigment marks where the substance is scarce.")
    opacity: float = _OPACITY()
    across: tuple[float, float] = key((0.0, 1.0), FRACTION, rising=True,
        about="The part of the edge that has this pigment.")
    soft: float = _SOFT()
    # fmt: on

    def __post_init__(self) -> None:
        check_pattern.keys(self)
        several = isinstance(self.colour, tuple | list)
        given: Any = self.colour if several else [self.colour]
        colours = tuple(hex_colour(colour, error=PatternError) for colour in given)
        if not 1 <= len(colours) <= MAX_LAYERS:
            raise PatternError(f"colour must list from 1 to {MAX_LAYERS} colours")
        store(self, "colour", colours if several else colours[0])
        if self.low is not None and self.low == self.high:
            raise PatternError("high must differ from low; a small gap gives a crisp edge")

    @cached_property
    def _shades(self) -> np.ndarray:
        """(4, shades) from low to high: red, green and blue times the cover, then the cover."""
        stops = np.array([rgb(c) for c in np.atleast_1d(self.colour)], float)
        place = np.linspace(0, len(stops), _SHADES)
        cover = self.opacity * step(place, 0.5, 1.0)
        channels = [np.interp(place, np.arange(len(stops)) + 1, channel) for channel in stops.T]
        return (np.array([*channels, np.ones(_SHADES)]) * cover).astype(np.float32)


@keyed
class Palette:
    """How concentrations become colours."""

    # fmt: off
    ground: str = key("#f6eedc", unit=COLOUR, about="The colour of bare shell.")
    bands: tuple[Band, ...] = key((), about="Stripes of background colour over the ground.")
    layers: tuple[Layer, ...] = key(lambda: (Layer(),), about="Pigments, the last on top.")
    # fmt: on

    def __post_init__(self) -> None:
        check_pattern.keys(self)
        for name in ("bands", "layers"):
            if len(getattr(self, name)) > MAX_LAYERS:
                raise PatternError(f"{name} has more than the limit of {MAX_LAYERS} entries")

    @property
    def substances(self) -> tuple[str, ...]:
        """Those that the layers name. After `fitted`, all that `colour` needs."""
        return tuple(dict.fromkeys(layer.substance for layer in self.layers if layer.substance))

    def check_substances(self, names: Collection[str]) -> None:
        """Refuse a layer whose substance is not among those of a pattern."""
        for index, layer in enumerate(self.layers):
            _substance(layer, names, index)

    def fitted(self, record: Record) -> Self:
        """This palette with each layer's substance and levels settled for a record.

        Fit once before colouring a record piece by piece, so that the pieces agree.
        """
        middle = len(record.counts) // 2  # a run often starts blank, or with a burst
        mature = {k: v[middle:, : record.counts[middle]] for k, v in record.substances.items()}
        return replace(self, layers=self._layers_for(mature))

    def colour(self, fields: Mapping[str, np.ndarray], across: Any) -> np.ndarray:
        """sRGB bytes (..., 3) for concentrations (...) at places along the edge, from 0 to 1."""
        layers = self._layers_for(fields)
        across = np.asarray(across, np.float32)
        shape = np.broadcast_shapes(across.shape, *(np.shape(v) for v in fields.values()))
        full = shape or (1,)
        across = across.reshape((1,) * (len(full) - across.ndim) + across.shape)
        result = np.empty((*full, 3), np.uint8)
        height = max(1, _BLOCK // max(1, int(np.prod(full[1:]))))
        for top in range(0, full[0], height):
            block = slice(top, top + height)
            place = across[block] if len(across) > 1 else across
            colour = self._background(place)
            for layer in layers:
                values = np.broadcast_to(fields[str(layer.substance)], full)[block]
                shades = layer._shades.take(_shade(layer, values), axis=1, mode="clip")
                if layer.across != (0, 1):
                    shades *= cover_of(layer, place)
                colour = colour * (1 - shades[3]) + shades[:3]
            for channel in range(3):
                result[block, ..., channel] = colour[channel] + 0.5
        return result.reshape(*shape, 3)

    def _layers_for(self, fields: Mapping[str, np.ndarray]) -> tuple[Layer, ...]:
        return tuple(_fitted(layer, fields, i) for i, layer in enumerate(self.layers) if fields)

    def _background(self, across: np.ndarray) -> np.ndarray:
        def column(colour: str) -> np.ndarray:
            return np.array(rgb(colour), np.float32).reshape(3, *(1,) * across.ndim)

        colour = column(self.ground)
        for stripe in self.bands:
            cover = stripe.opacity * cover_of(stripe, across)
            colour = colour + (column(stripe.colour) - colour) * cover
        return colour


def cover_of(part: Band | Layer, across: np.ndarray) -> np.ndarray:
    """How fully it lies at places along the edge. Where it reaches an end, it does not fade."""
    start, end = part.across
    return band(across, start or -1.0, end if end < 1 else 2.0, max(part.soft, 1e-6))


def _shade(layer: Layer, values: np.ndarray) -> np.ndarray:
    assert layer.low is not None and layer.high is not None
    gap = layer.high - layer.low
    scale = float(np.copysign((_SHADES - 1) / max(abs(gap), 1e-30), gap))
    with np.errstate(over="ignore"):
        return np.clip((values - layer.low) * scale + 0.5, 0, _SHADES - 1).astype(np.intp)


def _substance(layer: Layer, names: Collection[str], index: int) -> str:
    name = layer.substance or next(iter(names))
    alike = [name] if name in names else [n for n in names if n.casefold() == name.casefold()]
    if len(alike) != 1:
        raise PatternError(
            f'palette.layers[{index}].substance: the pattern has no "{name}"; '
            + suggestion(name, names)
        )
    return alike[0]


def _fitted(layer: Layer, fields: Mapping[str, np.ndarray], index: int) -> Layer:
    name = _substance(layer, fields, index)
    low, high = layer.low, layer.high
    if low is None or high is None:
        values = np.atleast_1d(fields[name])
        sample = values.flat[:: values.size // 200_000 | 1] if values.size else np.zeros(1)
        least, most = map(float, np.percentile(sample.astype(float), [1, 99.5]))
        if low is None:
            low = least if high is None else 0.0 if high > 0 else min(least, high - 1)
        if high is None:
            high = low + max(0.7 * (most - low), 1e-3 * abs(low), 1e-9)
    if (name, low, high) == (layer.substance, layer.low, layer.high):
        return layer
    return replace(layer, substance=name, low=low, high=high)
