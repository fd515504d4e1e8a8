"""Help for frozen dataclasses: a mapping that they can hold, and storing a checked value."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

V = TypeVar("V")


class FrozenMap(Mapping[str, V]):
    """Read-only, hashable and picklable. `old | {"key": new}` makes a changed copy."""

    def __init__(self, items: Mapping[str, V] | Iterable[tuple[str, V]] = ()) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> V:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __or__(self, other: Mapping[str, V]) -> "FrozenMap[V]":
        return FrozenMap({**self, **other})

    def __repr__(self) -> str:
        return repr(self._items)


def store(table: object, name: str, value: object) -> None:
    """Put the checked value into a field of a frozen dataclass, while that is being made."""
    object.__setattr__(table, name, value)
