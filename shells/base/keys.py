"""A key of a file is a field of a dataclass. Its meaning, bounds and unit stand with that field.

The checks, the viewer's sliders and the comments of `shells new` all read them from here.
"""

import inspect
import typing
from collections.abc import Callable
from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from types import UnionType
from typing import Any, Literal, NamedTuple, TypeVar, Union, dataclass_transform

REQUIRED: Any = MISSING  # in place of a default

Bounds = tuple[float, float]
LARGEST = 1e6  # no length, in any unit, comes near this
ANY_SIZE, POSITIVE, FRACTION = (-LARGEST, LARGEST), (1e-6, LARGEST), (0, 1)
SEEDS = (0, 2**63 - 1)

MM, DEGREES, TURNS, COLOUR = "mm", "degrees", "turns", "colour"
CURVE_UNITS = "units of the curve"  # whatever the generating curve is drawn in

Scale = Literal["linear", "whole", "square", "log", "whole log", "rate"]
Class = TypeVar("Class", bound=type)


class Span(NamedTuple):
    """The useful part of a key's bounds, which its slider covers. By default it is all of them.

    In CURVE_UNITS, `low` and `high` are multiples of the curve's size.
    label: if the key's name will not do. A list may have one for each entry.
    usual: what the key comes to when it is left out, given the table that holds it.
    times: another key of that table, of which `low` and `high` are multiples.
    """

    low: float | None = None
    high: float | None = None
    scale: Scale = "linear"
    label: str | tuple[str, ...] = ""
    usual: Callable[[Any], Any] | None = None
    times: str = ""


class Key(NamedTuple):
    about: str
    bounds: Bounds | Callable[[Any], Bounds] | None
    unit: str
    slider: Span | None
    rising: bool

    def bounds_in(self, table: object) -> Bounds | None:
        """The least and the greatest value, which may depend on earlier keys of the table."""
        return self.bounds(table) if callable(self.bounds) else self.bounds

    @property
    def description(self) -> str:
        """The meaning, with the unit and with bounds that are near enough to matter."""
        remarks = []
        if isinstance(self.bounds, tuple) and max(map(abs, self.bounds)) < 1000:
            remarks.append("{:g} to {:g}".format(*self.bounds))
        if self.unit not in ("", COLOUR):
            remarks.append(self.unit)
        return f"{self.about} ({' '.join(remarks)})" if remarks else self.about


def key(
    default: Any,
    bounds: Bounds | Callable[[Any], Bounds] | None = None,
    unit: str = "",
    slider: Span | None = None,
    *,
    about: str,
    rising: bool = False,
) -> Any:
    """A field with all that there is to know about it.

    default: a value, a function that makes one, or REQUIRED.
    bounds: of the number, or of each number of a list.
    rising: it is a range, [low, high].
    """
    metadata = {"key": Key(about, bounds, unit, slider, rising)}
    if callable(default):
        return field(default_factory=default, metadata=metadata)
    return field(default=default, metadata=metadata)


def keys_of(table: Any) -> dict[str, Key]:
    """The keys of a dataclass or of one of its values, by name."""
    return {each.name: each.metadata["key"] for each in fields(table) if "key" in each.metadata}


@dataclass_transform(kw_only_default=True, frozen_default=True)
def keyed(cls: Class) -> Class:
    """Make a frozen, keyword-only dataclass, and list its keys where `help` shows them."""
    dataclass(frozen=True, kw_only=True)(cls)
    lines = [f"{name}: {each.description}" for name, each in keys_of(cls).items()]
    cls.__doc__ = "\n".join([inspect.cleandoc(cls.__doc__ or ""), "", *lines])
    return cls


hints_of: Callable[[Any], dict[str, Any]] = cache(typing.get_type_hints)


def options_of(hint: Any) -> tuple[Any, ...]:
    """The members of a union of types, or else the one type."""
    return typing.get_args(hint) if typing.get_origin(hint) in (Union, UnionType) else (hint,)
