"""The checks of what a user gives. Each message begins with the name of the value at fault."""

import math
from collections.abc import Collection, Container, Iterable
from dataclasses import dataclass, is_dataclass
from numbers import Integral, Real
from types import NoneType
from typing import Any, Literal, get_args, get_origin

from .colours import hex_colour
from .errors import FormError, PatternError, ShellError, brief, suggestion
from .frozen import store
from .keys import ANY_SIZE, COLOUR, Bounds, Key, hints_of, keys_of, options_of

MOST_POINTS = 1000


@dataclass(frozen=True)
class Checks:
    """The same checks serve every layer, and raise that layer's error."""

    error: type[ShellError]

    def keys(self, table: Any) -> None:
        """Check each key of a frozen dataclass by its type and bounds, and store it tidied."""
        hints = hints_of(type(table))
        for name, each in keys_of(table).items():
            value, options = getattr(table, name), options_of(hints[name])
            if value is not None or NoneType not in options:
                options = tuple(option for option in options if option is not NoneType)
                store(table, name, self._key(name, value, options, each, each.bounds_in(table)))

    def _key(self, name: str, value: Any, options: tuple, key: Key, bounds: Bounds | None) -> Any:
        hint, inner = options[0], get_args(options[0])
        if key.unit == COLOUR:
            return hex_colour(value, name, self.error)
        if bounds and get_origin(hint) is tuple:
            sizes = None if inner[-1] is ... else (len(inner),)
            entries = self.listed(name, value)
            self.numbers(name, entries, sizes)
            if key.rising and entries[0] >= entries[1]:
                raise self.error(f"{name} must be [low, high] with low < high, got {list(entries)}")
            entry = self.whole if inner[0] is int else self.number
            return tuple(entry(name, each, *bounds) for each in entries)
        if bounds and hint is int:
            return self.whole(name, value, *bounds)
        if bounds:
            self.number(name, value, *bounds)
        elif options == (str,):
            self.instance(name, value, str, "text")
        elif len(options) == 1 and get_origin(hint) is Literal:
            self.one_of(name, value, inner)
        elif all(map(is_dataclass, options)):
            self.instance(name, value, options, f"a {_names(options)}")
        elif get_origin(hint) is tuple and all(map(is_dataclass, options_of(inner[0]))):
            return self.all_of(name, value, *options_of(inner[0]))
        return value

    def number(
        self, name: str, value: object, low: float = -math.inf, high: float = math.inf
    ) -> float:
        """Refuse anything but a finite number from low to high."""
        if isinstance(value, Real) and not isinstance(value, bool):
            result = float(value) if value < 1e308 and not value < -1e308 else math.nan
            if low <= result <= high:
                return result
        if math.isinf(high):
            wanted = "a finite number" + ("" if math.isinf(low) else f" of at least {low:g}")
        else:
            wanted = f"a number from {low:g} to {high:g}"
        raise self.error(f"{name} must be {wanted}, got {brief(value)}")

    def whole(self, name: str, value: object, low: float, high: float) -> int:
        if (
            isinstance(value, Integral)
            and not isinstance(value, bool)
            and low <= int(value) <= high
        ):
            return int(value)
        raise self.error(
            f"{name} must be a whole number from {low} to {high:,}, got {brief(value)}"
        )

    def one_of(self, name: str, value: object, choices: tuple[str, ...]) -> None:
        if value not in choices:
            raise self.error(f"{name} must be one of {', '.join(choices)}, got {brief(value)}")

    def keyword(self, name: str, value: object, choices: Collection[str]) -> str:
        """One of `choices`, given in any letter case and with spaces or hyphens."""
        word = "-".join(str(value).lower().replace("_", " ").split())
        if word not in choices:
            raise self.error(f"unknown {name} {brief(value)}; {suggestion(word, choices)}")
        return word

    def instance(self, name: str, value: object, kind: Any, wanted: str) -> None:
        """Refuse a value of another type. wanted: the type in words, as in "a Palette"."""
        if not isinstance(value, kind):
            raise self.error(f"{name} must be {wanted}, got {brief(value)}")

    def listed(self, name: str, values: Any) -> tuple[Any, ...]:
        """Any sequence as a tuple, so that recipes stay hashable. One item alone is refused."""
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise self.error(f"{name} must be a list or a tuple, got {brief(values)}")
        return tuple(values)

    def all_of(self, name: str, values: Any, *kinds: type) -> tuple[Any, ...]:
        items = self.listed(name, values)
        for item in items:
            self.instance(name, item, kinds, f"a tuple of {_names(kinds)}")
        return items

    def numbers(self, name: str, values: Any, sizes: Container[int] | None) -> tuple[float, ...]:
        row = self.listed(name, values)
        if not 0 < len(row) <= MOST_POINTS or (sizes is not None and len(row) not in sizes):
            raise self.error(f"{name} has the wrong number of values ({len(row)})")
        return tuple(self.number(name, value, *ANY_SIZE) for value in row)

    def points(
        self, name: str, values: Any, sizes: Container[int]
    ) -> tuple[tuple[float, ...], ...]:
        if not isinstance(values, Collection) or len(values) > MOST_POINTS:
            raise self.error(f"{name} must be a list of at most {MOST_POINTS} points")
        return tuple(self.numbers(f"{name}[{i}]", row, sizes) for i, row in enumerate(values))


check, check_form, check_pattern = Checks(ShellError), Checks(FormError), Checks(PatternError)


def _names(kinds: tuple[type, ...]) -> str:
    return " or ".join(kind.__name__ for kind in kinds)
