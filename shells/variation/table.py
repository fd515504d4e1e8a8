"""The [variation] table: how much the individuals of a recipe differ."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, Self

from ..base import tables
from ..base.checks import check
from ..base.errors import ShellError, brief
from ..base.frozen import FrozenMap, store
from ..base.keys import DEGREES, FRACTION, LARGEST, REQUIRED, SEEDS, key, keyed, keys_of

PLUS_OR_MINUS = "\N{PLUS-MINUS SIGN}"
DEEPEST = 32  # the most words in a dotted key, and lists within lists in a value


@keyed
class Drawn:
    """What a seed made of the typical shell. Remove this table to make this the typical one."""

    # fmt: off
    seed: int = key(REQUIRED, SEEDS, about="The seed that gave this individual.")
    changes: Mapping[str, tuple[Any, Any]] = key(FrozenMap,
        about="The typical value and this shell's, by key. The next seed starts from the first.")
    # fmt: on

    def __post_init__(self) -> None:
        check.keys(self)
        pairs = {name: _frozen(f"changes.{name}", pair) for name, pair in self.changes.items()}
        store(self, "changes", FrozenMap(pairs))


@keyed
class Variation:
    """How much a seed changes the shell. Any number can be named, as in form.length = 0.1 for 10%.

    Each spread is a standard deviation. In a file, the entries of `numbers` stand in the table
    itself.
    """

    # fmt: off
    slenderness: float = key(0.0, FRACTION,
        about="The spread of height over width: the form is stretched along its coiling axis.")
    spire: float = key(0.0, FRACTION,
        about="The spread of the spire's height, over a last whorl of the same shape.")
    tone: float = key(0.0, FRACTION, about="The spread of the depth of all colours.")
    hue: float = key(0.0, (0, 60), DEGREES, about="The spread of their hue.")
    irregularities: bool = key(False,
        about="Each individual has irregularities of its own in sculpture, teeth and wandering.")
    numbers: Mapping[str, float | str] = key(FrozenMap,
        about='Spreads by dotted key: a fraction of the value, or an amount such as "+-2".')
    fixed: tuple[str, ...] = key((), about="Dotted keys that stay as they are in any individual.")
    drawn: Drawn | None = key(None, about="Only an individual has this, which --seed writes.")
    # fmt: on

    def __post_init__(self) -> None:
        from .dotted_keys import number_key, spelt_key  # they need Shell, which holds this table

        check.keys(self)
        check.instance("irregularities", self.irregularities, bool, "true or false")
        check.instance("numbers", self.numbers, Mapping, "a dict of dotted keys and spreads")
        numbers: dict[str, float | str] = {}
        for given, spread in self.numbers.items():
            if (name := number_key(given, OWN_KEYS)) in numbers:
                raise ShellError(f"{name} is given twice; remove one")
            numbers[name] = _checked_spread(name, spread)
        store(self, "numbers", FrozenMap({name: each for name, each in numbers.items() if each}))
        fixed = check.listed("fixed", self.fixed)
        try:
            store(self, "fixed", tuple(dict.fromkeys(map(spelt_key, fixed))))
        except ShellError as error:
            raise ShellError(f"fixed: {error}") from None

    def without(self, *tables: str) -> Self:
        """With nothing that concerns these tables of the shell, for when they are replaced."""

        def kept(entries: Mapping[str, Any]) -> dict[str, Any]:
            return {name: x for name, x in entries.items() if name.split(".")[0] not in tables}

        drawn = self.drawn and replace(self.drawn, changes=kept(self.drawn.changes))
        fixed = tuple(kept(dict.fromkeys(self.fixed)))
        return replace(self, numbers=kept(self.numbers), fixed=fixed, drawn=drawn)

    @classmethod
    def _from_table(cls, table: Any, key: str) -> "Variation":
        if not isinstance(table, Mapping):
            raise tables.TableError(key, f"expected a table, got {brief(table)}")
        own = {name: x for name, x in table.items() if tables.spelling_among(name, OWN_KEYS)}
        numbers: dict[str, Any] = {}
        for name, spread in _flattened({k: v for k, v in table.items() if k not in own}):
            if name in numbers:
                raise tables.TableError(tables.join(key, name), "given twice; remove one")
            numbers[name] = spread
        plain = tables.read_fields(cls, own, key)
        with tables.blaming(key, [re.split(r"\W", name)[0] for name in numbers]):
            return replace(plain, numbers=numbers)

    def _to_table(self, defaults: bool) -> dict[str, Any]:
        table = tables.write_fields(self, defaults=defaults)
        numbers = table.pop("numbers", {})
        return table | numbers


OWN_KEYS = tuple(name for name in keys_of(Variation) if name != "numbers")


def _checked_spread(name: str, spread: Any) -> float | str:
    """A fraction, or an amount in its one spelling. `false` and any zero come to 0."""
    if spread is False:
        return 0.0
    with suppress(ValueError):
        if not isinstance(spread, str):
            return check.number(name, spread, *FRACTION)
        if found := re.fullmatch(rf"\s*(?:{PLUS_OR_MINUS}|\+/?-)(.+)", spread):
            amount = check.number(name, float(found[1]), 0, LARGEST)
            return f"+-{amount:.15g}" if amount else 0.0
    raise ShellError(
        f"{name} must be a fraction from 0 to 1, as in 0.1 for 10%, or an amount in the key's own "
        f'unit, as in "+-2"; got {brief(spread)}'
    )


def _flattened(table: Mapping[str, Any], path: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads a dotted key without quotes as tables within tables."""
    for name, value in table.items():
        if isinstance(value, Mapping) and value and path.count(".") < DEEPEST:
            yield from _flattened(value, tables.join(path, name))
        else:
            yield tables.join(path, name), value


def _frozen(name: str, value: Any, depth: int = 0) -> Any:
    """A number or a colour as it is, and lists of them as tuples."""
    if isinstance(value, list | tuple) and depth < DEEPEST:
        return tuple(_frozen(name, item, depth + 1) for item in value)
    if not isinstance(value, str):
        check.number(name, value)
    return value
