"""The keys of a pattern that are valid, and yet can change nothing in its run."""

from collections.abc import Iterable, Iterator

from .equations.parser import nodes
from .equations.values import tree_of
from .events import Kick
from .pattern import Pattern
from .validation import formulas_of, total_steps


def idle_settings(pattern: Pattern) -> Iterator[tuple[str, str]]:
    """Each such key, with the reason."""
    model, steps = pattern.equations, total_steps(pattern)
    for index, event in enumerate(pattern.events):
        times = event._times(pattern.steps_per_row, steps)
        if not times:
            yield f"events[{index}]", "the run is over before it happens"
        elif event.every and len(times) == 1:
            yield f"events[{index}].every", "the run is over before the event comes again"
    for index, kick in enumerate(pattern.kicks):
        if kick.spacing != Kick.spacing and kick.cells not in ("random", "regular"):
            yield f"kicks[{index}].spacing", 'it spaces only "random" and "regular" kicks'
    if pattern.growth and pattern.growth.to == pattern.cells:
        yield "growth", "it ends with as many cells as it begins with"
    for term in model.terms.keys() - model.needs(model.rates):
        if not isinstance(pattern.model, str):
            yield f"model.terms.{term}", "no rate uses it"
    if pattern.fluctuation and _all_zero(pattern, model.fluctuating):
        yield "fluctuation", "the parameters that it varies are 0"
    if pattern.noise and not _is_noisy(pattern):
        yield "noise", "it disturbs named terms and diffusion, and the model has neither"
    if pattern.seed != Pattern.seed and not uses_random_numbers(pattern):
        yield "seed", "this pattern uses no random numbers"
    if _all_zero(pattern, model.diffusion.values()):
        used = _words(pattern)
        if pattern.dx != Pattern.dx and not used & {"x", "y", "length"}:
            yield "dx", "nothing diffuses, and no formula uses a place"
        if pattern.ends != Pattern.ends and "smooth" not in used and not pattern.kicks:
            yield "ends", "nothing diffuses"
        if pattern.stencil != Pattern.stencil:
            yield "stencil", "nothing diffuses"


def uses_random_numbers(pattern: Pattern) -> bool:
    return bool(
        (pattern.fluctuation and not _all_zero(pattern, pattern.equations.fluctuating))
        or (pattern.noise and _is_noisy(pattern))
        or pattern.growth
        or any(kick.cells == "random" for kick in pattern.kicks)
        or _words(pattern) & {"random", "noise"}
    )


def _is_noisy(pattern: Pattern) -> bool:
    model = pattern.equations
    has_terms = bool(model.terms.keys() & model.needs(model.diffusion))
    return has_terms or not _all_zero(pattern, model.diffusion.values())


def _all_zero(pattern: Pattern, names: Iterable[str]) -> bool:
    """Whether these parameters are 0 throughout the run."""
    tables = [{**pattern.equations.defaults, **pattern.parameters}]
    tables += [dict(event.parameters) for event in pattern.events]
    return all(table.get(name, 0) == 0 for name in names for table in tables)


def _words(pattern: Pattern) -> set[str]:
    """The symbols and functions of all its formulas."""
    trees = [*pattern.equations.trees.values(), *(tree_of(v) for _, v, _ in formulas_of(pattern))]
    parts = (node[0] if isinstance(node, tuple) else node for tree in trees for node in nodes(tree))
    return {part for part in parts if isinstance(part, str)}
