"""What the network's glance at a photograph adds to a search: evidence, and places to start.

An outline fits many sorts of shell, and either way up. The glance tells them apart as an eye does,
but it measures nothing, and a close enough fit can overrule it.
"""

from collections.abc import Sequence
from math import log

import numpy as np

from ...geometry.arrays import Array
from ..glance.network import SORTS
from .family import APEX, Candidate, Family
from .hints import KINDS
from .target import Target

# The cost of a factor e in the chance of a sort, an apex, an axis and a side.
WEIGHTS = np.array([14.0, 10.0, 6.0, 4.0])
DOUBTS = np.array([0.01, 0.01, 0.01, 0.03])  # none of those chances counts as less
RULED_OUT = 0.01  # times the likeliest sort's chance, a sort is not tried
LIKELY = 0.15  # times that chance, it is also started with its apex where the glance has it
STAND_INS = {"snail": {"nerite": 1.0}, "nerite": {"snail": 0.1}}  # how well one fits the other


def chances_of(candidate: Candidate, photograph: int, target: Target) -> Array:
    """Of its sort, and given that, of its apex, its axis and its side. A hint makes one sure."""
    glance, axes = target.glance, candidate.view(photograph).axes
    apex, sorts = candidate.at(APEX, photograph)[0, :2], _sorts(candidate.family, target)
    given = [
        (
            glance.of_apex(sort, apex),
            glance.of_way(sort, axes[:, 2]),
            glance.of_side(sort, is_front=axes[2, 1] < 0),
        )
        for sort in sorts
    ]
    has_apex, has_view = target.apex is not None, target.view is not None
    chances = np.average(given, axis=0, weights=list(sorts.values()))
    chances[[has_apex, has_apex or has_view, has_view]] = 1
    return np.append(sum(sorts.values()), chances)


def glanced(candidate: Candidate, photograph: int, target: Target) -> float:
    """The evidence for it, which is a cost and at most about 0."""
    return float(WEIGHTS @ np.log(DOUBTS + chances_of(candidate, photograph, target)))


def worth_trying(families: Sequence[Family], target: Target, part: float) -> list[Family]:
    """Those whose chance is at least this part of the likeliest one's."""
    chances = [sum(_sorts(family, target).values()) for family in families]
    return [x for x, own in zip(families, chances, strict=True) if own >= part * max(chances)]


def possible_kinds(targets: Sequence[Target]) -> list[str]:
    """Those that at least one photograph leaves open."""
    chances = np.max([each.glance.sorts / each.glance.sorts.max() for each in targets], axis=0)
    sorts = {sort for sort, own in zip(SORTS, chances, strict=True) if own >= RULED_OUT}
    return [kind for kind in KINDS if kind in sorts or (kind == "coil" and sorts - set(KINDS))]


def likely_apex(family: Family, target: Target) -> Array:
    sorts = _sorts(family, target)
    return target.glance.apex(max(sorts, key=sorts.__getitem__))


def nerite_odds(targets: Sequence[Target]) -> float:
    """The logarithm of how much likelier a snail is to be a nerite than not."""
    return sum(
        log(
            (each.glance.of_sort("nerite") + DOUBTS[0]) / (each.glance.of_sort("snail") + DOUBTS[0])
        )
        for each in targets
    )


def _sorts(family: Family, target: Target) -> dict[str, float]:
    shares = {family.sort: 1.0} | STAND_INS.get(family.sort, {})
    return {sort: share * target.glance.of_sort(sort) + 1e-9 for sort, share in shares.items()}
