"""The rows of a panel, as plain values that say which key of the file they change."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self, get_args

from ...base.checks import check
from ...base.keys import CURVE_UNITS, Key, Scale, hints_of, keys_of
from ...files import override
from ...files.overrides import parse_settings
from ...shell import Shell
from .session import Edit

# Each scale as a function that the knob follows evenly, and its inverse.
_EVEN: dict[str, tuple[Callable[[float], float], Callable[[float], float]]] = {
    "linear": (float, float),
    "square": (math.sqrt, lambda x: x * x),
    "log": (math.log, math.exp),
    "rate": (lambda x: math.log(math.log(x)), lambda x: math.exp(math.exp(x))),
}
_BELOW = {"linear": -math.inf, "square": -1e-300, "log": 0.0, "rate": 1.0}  # what each cannot reach


@dataclass(frozen=True)
class Heading:
    title: str
    remove: Edit | None = None


@dataclass(frozen=True)
class Slider:
    """A number. The scale "rate" suits a growth factor, which is above 1 and may be vast.

    automatic: the file leaves the key out, and `value` is what that comes to.
    write: sets the value where that takes more than changing one key.
    track: colours to paint along it.
    """

    key: str
    label: str
    value: float
    low: float
    high: float
    scale: Scale = "linear"
    automatic: bool = False
    write: Callable[[Shell, float], Shell] | None = None
    track: tuple[str, ...] = ()

    def widened(self) -> Self:
        """With a range that holds its value, and leaves it some room if it had to be widened."""
        value, low, high = self.value, self.low, self.high
        scale = self.scale if value > _BELOW[self._even] else "linear"
        less, more = (
            (value**0.5, value**1.25) if scale == "rate" else sorted((value / 2, 1.5 * value))
        )
        low, high = less if value < low else low, more if value > high else high
        return replace(self, low=low, high=high if high > low else low + 1, scale=scale)

    def fraction_of(self, value: float) -> float:
        """Where a value lies along the track, from 0 to 1."""
        even = _EVEN[self._even][0]
        value = min(max(value, self.low), self.high)
        return (even(value) - even(self.low)) / (even(self.high) - even(self.low))

    def value_at(self, fraction: float) -> float:
        """The value at a place on the track, with no more digits than a hand can choose."""
        even, back = _EVEN[self._even]

        def exact(at: float) -> float:
            return back(even(self.low) + at * (even(self.high) - even(self.low)))

        fraction = min(max(fraction, 0.0), 1.0)
        if self.scale.startswith("whole"):
            return round(exact(fraction))
        digits = -math.floor(math.log10(abs(exact(fraction + 0.005) - exact(fraction))))
        return min(max(round(exact(fraction), digits), self.low), self.high)

    def set(self, value: float) -> Edit:
        write = self.write
        return setting(self.key, value) if write is None else lambda shell: write(shell, value)

    @property
    def _even(self) -> str:
        return self.scale.removeprefix("whole").strip() or "linear"


@dataclass(frozen=True)
class Choice:
    key: str
    label: str
    value: str
    options: tuple[str, ...]


@dataclass(frozen=True)
class Formula:
    key: str
    label: str
    value: str


@dataclass(frozen=True)
class Swatch:
    key: str
    label: str
    value: str


@dataclass(frozen=True)
class Buttons:
    edits: dict[str, Edit]


@dataclass(frozen=True)
class Note:
    text: str


Row = Heading | Slider | Choice | Formula | Swatch | Buttons | Note


def setting(key: str, value: Any) -> Edit:
    return lambda shell: override(shell, {key: value})


def typed(row: Slider | Formula | Swatch, text: str) -> Edit:
    """Set a row to what was typed, which is read as the value of `--set` is."""
    (value,) = parse_settings([f"{row.key}={text}"]).values()
    if isinstance(row, Slider) and row.write is not None:
        check.number(row.label, value, row.low, row.high)
        return row.set(value)
    return setting(row.key, value)


def removing(key: str, items: tuple[Any, ...], index: int) -> Edit:
    return setting(key, items[:index] + items[index + 1 :])


def tidy(value: float) -> float:
    return float(f"{value:.3g}")


def key_rows(path: str, table: Any, *names: str, size: float = 1.0, **usual: Any) -> Iterator[Row]:
    """The rows of those keys of a table that have a slider, or of the named ones.

    size: of the generating curve. usual: what keys that are left out come to.
    """
    keys = keys_of(table)
    for name in names or keys:
        key, given, span = keys[name], getattr(table, name), keys[name].slider
        if span is None:
            continue
        dotted, label = f"{path}.{name}", span.label or name.replace("_", " ").capitalize()
        if isinstance(given, str):
            yield Choice(dotted, str(label), given, get_args(hints_of(type(table))[name]))
            continue
        value = given
        if value is None:
            value = span.usual(table) if span.usual else usual.get(name)
        slider = partial(_slider, key, table, size, automatic=given is None)
        if isinstance(value, tuple):
            for index, number in enumerate(value):
                numbered = f"{label} {index + 1}" if len(value) > 1 else label
                entry = label[index] if isinstance(label, tuple) else str(numbered)
                write = partial(_set_entry, dotted, value, index) if given is None else None
                yield slider(f"{dotted}.{index}", entry, number, write=write)
        elif value is not None:
            yield slider(dotted, str(label), value)


def _slider(
    key: Key, table: Any, size: float, path: str, label: str, value: float, **more: Any
) -> Slider:
    """It covers the key's useful span, as far as the key's bounds allow."""
    assert key.slider is not None
    low, high, scale, *_, times = key.slider
    least, most = key.bounds_in(table) or (-math.inf, math.inf)
    unit = getattr(table, times) if times else size if key.unit == CURVE_UNITS else 1
    low = least if low is None else max(tidy(low * unit), least)
    high = most if high is None else min(tidy(high * unit), most)
    if value < 0 <= low:  # as for grooves, which are shallow
        low, high, scale = -tidy(high / 5), tidy(high / 5), "linear"
    return Slider(path, label, value, low, high, scale, **more)


def _set_entry(key: str, values: tuple[float, ...], index: int, shell: Shell, new: float) -> Shell:
    return setting(key, (*values[:index], new, *values[index + 1 :]))(shell)
