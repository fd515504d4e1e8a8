"""Tables whose values are each a number or a formula."""

from collections.abc import Callable, Mapping
from graphlib import CycleError, TopologicalSorter

from ...base.checks import check_pattern
from ...base.errors import PatternError, brief
from ...base.frozen import FrozenMap
from .parser import SYMBOL, Tree, parse, plain, symbols

Value = float | str
MAX_ENTRIES = 128


def checked(key: str, value: Value) -> Value:
    """A finite number, or a formula that parses."""
    if not isinstance(value, str):
        return check_pattern.number(key, value)
    try:
        parse(value)
    except PatternError as error:
        raise PatternError(f"{key}: {error}") from None
    return value


def checked_table(
    key: str, table: Mapping[str, Value], spelling: Callable[[str], str] = plain
) -> FrozenMap[Value]:
    """The table frozen, with its values checked and its symbols in their one spelling."""
    if not isinstance(table, Mapping):
        raise PatternError(f"{key} must be a table, got {brief(table)}")
    if len(table) > MAX_ENTRIES:
        raise PatternError(f"{key} has more than the limit of {MAX_ENTRIES} entries")
    result: dict[str, Value] = {}
    for given, value in table.items():
        name = spelling(str(given))
        if not SYMBOL.fullmatch(name):
            raise PatternError(
                f"{key}: {brief(given)} cannot be a symbol; use a letter followed by at most 39 "
                "letters, digits or underscores"
            )
        if name in result:
            raise PatternError(f"{key}.{name} is given twice, in two spellings; remove one")
        result[name] = checked(f"{key}.{name}", value)
    return FrozenMap(result)


def tree_of(value: Value) -> Tree:
    return parse(value) if isinstance(value, str) else float(value)


def in_order(key: str, trees: Mapping[str, Tree], spelling: Callable[[str], str]) -> list[str]:
    """The names, each after all those that its formula uses."""
    uses = {
        name: [used for used in map(spelling, symbols(tree)) if used in trees]
        for name, tree in trees.items()
    }
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        raise PatternError(
            f"{key}.{circle[0]} is defined by itself: {' uses '.join(circle)}"
        ) from None
