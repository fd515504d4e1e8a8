"""From a shell and a seed to an individual, which is a recipe like any other."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from typing import Any

from ..base.errors import ShellError, warn_of_no_effect
from ..files.schema import from_table, to_table
from ..geometry import DRAFT
from ..idle_keys import idle_keys
from ..shell import Shell, flat_activity
from .deviates import deviate
from .dotted_keys import Place, places, put, value_in
from .table import Drawn, Variation
from .traits import Table, Trait, traits_of

# What a deviate is multiplied by, in turn, until the shell can be built. Mirroring comes first, so
# that individuals do not pile up at a bound.
RETREATS = (1, -1, 1 / 2, -1 / 2, 1 / 4, -1 / 4, 1 / 16, -1 / 16)


def individual(shell: Shell, variation: Variation, seed: int) -> Shell:
    """The typical shell with each trait drawn afresh, even if `shell` is an individual itself."""
    typical = _typical(shell, variation.drawn)
    traits = traits_of(variation, seed)
    for name, trait in list(traits.items()):
        if not any(trait(typical, 1.0)):
            warn_of_no_effect(f"variation.{name}", _why_idle(name, variation))
            del traits[name]
    fixed = {place for key in variation.fixed for place in places(typical, key)}

    def built(deviates: Mapping[str, float]) -> Shell:
        table = _varied(typical, [(traits[name], each) for name, each in deviates.items()], fixed)
        result = from_table(Shell, table)
        # A colour that nothing wears is put back, or it would be warned of as the user's mistake.
        if unworn := _idle_colours(result, table):
            for place in unworn:
                put(table, place, value_in(typical, place))
            result = replace(from_table(Shell, table), form=result.form)
        drawn = Drawn(seed=seed, changes=dict(_differences(typical, table, "")))
        _try_to_build(result, drawn.changes)
        return replace(result, variation=replace(variation, drawn=drawn))

    wanted = {name: deviate(seed, name) for name in traits}
    with suppress(ShellError):
        return built(wanted)
    # A bound, or a check between keys, is in the way. Taking the traits one at a time finds which.
    # A fault of the typical shell itself is raised here.
    taken: dict[str, float] = {}
    result = built(taken)
    for name in wanted:
        for retreat in RETREATS:
            try:
                result = built(taken | {name: retreat * wanted[name]})
            except ShellError as error:
                fault = error
            else:
                taken[name] = retreat * wanted[name]
                break
        else:
            warn_of_no_effect(f"variation.{name}", f"with seed {seed} it has no room ({fault})")
    return result


def with_fixed(shell: Shell, keys: Iterable[str]) -> Shell:
    """The shell with those of these keys fixed that a seed would otherwise change."""
    if (variation := shell.variation) is None:
        return shell
    table = _tables(shell)
    moving = {place for each in traits_of(variation, 0).values() for place, _ in each(table, 1.0)}
    fixed = [key for key in keys if moving.intersection(places(table, key))]
    return replace(shell, variation=replace(variation, fixed=(*variation.fixed, *fixed)))


def _tables(shell: Shell) -> Table:
    """Read back once, since a script may have given a whole number where any number will do."""
    table = to_table(replace(shell, variation=None), defaults=True)
    return to_table(from_table(Shell, table), defaults=True)


def _typical(shell: Shell, drawn: Drawn | None) -> Table:
    """The tables with an earlier seed's changes undone. What was edited since then stands."""
    table = _tables(shell)
    if drawn is None:
        return table
    restored = deepcopy(table)
    for key, pair in drawn.changes.items():
        typical, own = to_table(pair)
        with suppress(LookupError, TypeError, ValueError):  # the key may have gone
            place = tuple(int(word) if word.isdecimal() else word for word in key.split("."))
            if value_in(table, place) == own:
                put(restored, place, typical)
    try:
        typical = from_table(Shell, restored)
        _try_to_build(typical, ())
    except ShellError as error:
        _try_to_build(shell, ())
        warn_of_no_effect("variation.drawn", f"its typical values no longer fit ({error})")
        return table
    return to_table(typical, defaults=True)


def _varied(typical: Table, traits: Iterable[tuple[Trait, float]], fixed: set[Place]) -> Table:
    table = deepcopy(typical)
    for trait, amount in traits:
        for place, value in list(trait(table, amount)):
            if place not in fixed:
                put(table, place, value)
    return table


def _idle_colours(shell: Shell, table: Table) -> list[Place]:
    keys = (key for key, _ in idle_keys(shell) if not key.startswith("form."))
    idle = (place for key in keys for place in places(table, key))
    return [place for place in idle if isinstance(value_in(table, place), str)]


def _differences(old: Any, new: Any, key: str) -> Iterator[tuple[str, tuple[Any, Any]]]:
    """Each dotted key whose value differs, with both. A list of numbers counts as one value."""
    if isinstance(old, dict):
        for name in old:
            yield from _differences(old[name], new[name], f"{key}.{name}" if key else name)
    elif isinstance(old, list) and old and isinstance(old[0], dict):
        for index, item in enumerate(old):
            yield from _differences(item, new[index], f"{key}.{index}")
    elif old != new:
        yield key, (old, new)


def _try_to_build(shell: Shell, changed: Iterable[str]) -> None:
    """Raise the errors that show only in growing, such as a wall that fills the aperture."""
    form, changed = shell.form, set(changed)
    relief = form.chart().has_relief
    if any(key.startswith("form.") for key in changed - {"form.length"}):
        form.parts(DRAFT, 0.0, flat_activity if relief else None)
    if shell.pattern and any(key.startswith("pattern.") for key in changed):
        shell.pattern.run(keep=shell.pattern.equations.substances[:1])


def _why_idle(name: str, variation: Variation) -> str:
    if isinstance(variation.numbers.get(name), float):
        return "the shell has no number there, or only 0, of which no fraction differs"
    if name in variation.numbers:
        return "the shell has no number there"
    return "nothing is irregular" if name == "irregularities" else "this form has no key for it"
