"""From many starts to a few well-fitted candidates, with ever fewer of them and more care."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import cos

import numpy as np

from ...geometry.arrays import norm
from ...rendering.views import View
from .adjusting import COARSE, FINE, Problem, adjusted
from .family import APEX, AZIMUTH, ROLL, Candidate, Family
from .glancing import LIKELY, RULED_OUT, glanced, likely_apex, worth_trying
from .hints import KINDS
from .markings import markings
from .starts import first_guesses, other_whorls, turned_over
from .target import SIDE, Target
from .whorls import BODY, RATE, SLANT, WITHOUT_CANAL

ROLLS = 7  # the axes that are tried from each usual aspect
LOOSEST = 3.0  # how many times as far as the closest a first guess may be from the outline
SMOOTH, ROUGHEST = 85.0, 3.0  # the cost at which a smooth shell is fitted, and the most roughness
RAGGED = 1.5  # the roughness from which a snail is tried again with a wing
SAME_AXIS = 0.35  # radians
SAME_APEX = 0.2 * SIDE
LEFT_RARITY = 28.0  # left-handed shells are rare, and must fit better by this much
SURE = 35.0  # the lead over every other sort of shell with which one photograph settles the sort
BOTH_SIDES = 30.0  # the cost of two photographs that show the same side
# A spire that is flat or grows fast shows little that could be checked, and so fits anything.
POINTED, FLAT, FLAT_RARITY = 0.33, 0.48, 9.0  # the bluntness of two tips, and the second's cost
FAST, FAST_RARITY = -0.3, 8.0  # the RATE from which each further unit has this cost
KIN = 9.0  # the squared distance from the nearest known snail, in spreads, that is usual
HOPELESS = 60.0  # the lag behind the best that no further care makes up, besides half its cost


def readings(
    target: Target, families: Sequence[Family], hand: str | None
) -> tuple[Target, list[Candidate]]:
    """The photograph with its roughness known, and the ways to read it, best first."""
    hands = [side == "left" for side in ((hand,) if hand else ("right", "left"))]
    # Unless the view is known, one search finds the outlines of both hands.
    searched = hands if target.view else hands[:1]
    families = worth_trying(families, target, RULED_OUT)
    found = [_roughed(each, target) for each in _started(target, families, searched, ROLLS)]
    if target.apex is None:
        found += _about_the_glance(target, families, searched)
    nearly = {each.family for each in _hopeful(found, 0.5)}
    if hand != "left" and (kin := [x for each in families if each in nearly for x in each.kin()]):
        found += [_roughed(each, target) for each in _started(target, kin, searched, ROLLS)]
        families = [*families, *kin]
    # A rare family may yet win by its markings, so each keeps its best.
    own = [x for family in families for x in best_few((x for x in found if x.family is family), 1)]
    found = list(dict.fromkeys([*best_few(found, 20, 3), *_hopeful(own, 4.0)]))

    # What no form explains is sculpture or damage, and must not drown the prior and the markings.
    least = min(adjusted(each, [target], 8, COARSE).cost for each in found[:3])
    target = target.but(roughness=float(np.clip(least / SMOOTH, 1, ROUGHEST)))
    targets = [target]
    found = [judged(adjusted(each, targets, 8, COARSE), targets, hand) for each in found]
    for axis in _hopeful(best_few([x for x in _hopeful(found) if x.family.is_snail], 3, 1), 0.8):
        found += _with_other_whorls(axis, target, families)
    if target.apex is None and target.focus is not None:
        found += _about_the_focus(target, families, searched, min(found, key=_score))
    found = [adjusted(each, targets, 3) for each in _varied(_hopeful(found), 20)]
    found = [judged(each, targets, hand) for each in found]
    if len(hands) > len(searched):
        snails = best_few([each for each in found if each.family.is_snail], 6, 4)
        found += [judged(replace(each, left=True), targets, hand) for each in snails]
    found = _varied([pinned(each, targets, hand, 4, 0.3) for each in _varied(found, 18)], 18)
    again = [pinned(each, targets, hand, 8, 0.15) for each in found[:5]]
    return target, _varied(again + found[5:], 18)


def joint_readings(
    singles: Sequence[Sequence[Candidate]], targets: Sequence[Target], hand: str | None
) -> list[Candidate]:
    """One form for all the photographs, started from the readings of each. Best first."""
    # Some sides tell nothing, and must not outvote one that plainly shows what the shell is.
    surest = max(singles, key=_lead_of_its_sort)
    sort = surest[0].family.called if _lead_of_its_sort(surest) > SURE else None
    found = []
    for own, candidates in enumerate(singles):
        leads = [each for each in _hopeful(candidates) if sort in (None, each.family.called)]
        snails = best_few([each for each in leads if each.family.is_snail], 2, 2)
        for lead in dict.fromkeys([*best_few(leads, 3, 2), *snails]):
            seen = [
                lead if index == own else _posed(lead, target, singles[index])
                for index, target in enumerate(targets)
            ]
            poses, foci = np.vstack([x.poses for x in seen]), tuple(x.focus() for x in seen)
            joint = adjusted(replace(lead, poses=poses, foci=foci), targets, 12, COARSE)
            found.append(judged(joint, targets, hand))
    found = best_few([pinned(each, targets, hand, 5, 0.3) for each in best_few(found, 8, 4)], 5, 3)
    return best_few([pinned(each, targets, hand, 8, 0.15) for each in found], 5, 3)


def judged(candidate: Candidate, targets: Sequence[Target], hand: str | None) -> Candidate:
    evidence = sum(
        markings(candidate, *each).evidence + glanced(candidate, *each)
        for each in enumerate(targets)
    )
    if candidate.family.is_snail:
        evidence -= FAST_RARITY * max(candidate.numbers[RATE] - FAST, 0)
        evidence += _kinship(candidate)
        if all(focus is None for focus in candidate.foci):
            tips = (each.bluntness(candidate.at(APEX, i)[0, :2]) for i, each in enumerate(targets))
            evidence -= np.interp(min(tips), (POINTED, FLAT), (0, FLAT_RARITY))
    if len(targets) == 2 and _same_side(candidate.view(0), candidate.view(1)):
        evidence -= BOTH_SIDES
    return replace(candidate, evidence=evidence - LEFT_RARITY * (candidate.left and not hand))


def pinned(
    candidate: Candidate,
    targets: Sequence[Target],
    hand: str | None,
    trials: int,
    reach: float,
    lines: int = FINE,
) -> Candidate:
    """With its lines pulled on to those of the photographs. The pull is no part of its cost."""
    pins = [markings(candidate, *each, reach).pins for each in enumerate(targets)]
    moved = Problem(candidate, targets, lines, pins).solved(trials)
    return judged(adjusted(moved, targets, 0, lines), targets, hand)


def same_axis(one: Candidate, other: Candidate, photograph: int = 0) -> bool:
    apart = one.at(APEX, photograph)[0, :2] - other.at(APEX, photograph)[0, :2]
    turned = one.poses[photograph, ROLL] - other.poses[photograph, ROLL]
    return bool(cos(turned) > cos(SAME_AXIS) and np.hypot(*apart) < SAME_APEX)


def _kinship(snail: Candidate) -> float:
    """A snail that is much like a known one is likelier than the broad prior says."""
    family = snail.family
    if not family.examples:
        return 0.0
    apart = ((np.array(family.examples) - snail.numbers) / family.prior.spread)[:, :SLANT]
    return max(KIN - np.square(apart).sum(axis=1).min(), -KIN)


def _same_side(one: View, other: View) -> bool:
    return bool(one.axes[2] @ other.axes[2] > 0.5)


def _lead_of_its_sort(ranked: Sequence[Candidate]) -> float:
    others = (each.score for each in ranked if each.family.called != ranked[0].family.called)
    return min(others, default=np.inf) - ranked[0].score


def _started(
    target: Target, families: Sequence[Family], hands: Sequence[bool], rolls: int
) -> list[Candidate]:
    found = [
        start
        for family in families
        for left in (hands if family.is_snail else [False])
        for start in first_guesses(target, family, left, rolls)
    ]
    closest = min((start.cost for start in found), default=0)
    return [start for start in found if start.cost < LOOSEST * closest + 0.02]


def _roughed(start: Candidate, target: Target) -> Candidate:
    moved = adjusted(start, [target], 5, COARSE)
    return replace(moved, evidence=glanced(moved, 0, target))


def _about_the_glance(
    target: Target, families: Sequence[Family], hands: Sequence[bool]
) -> list[Candidate]:
    """Readings whose apex is held at first where the network sees it."""
    found = []
    for family in worth_trying(families, target, LIKELY):
        hinted = target.but(apex=likely_apex(family, target))
        for start in best_few(_started(hinted, [family], hands, ROLLS), 4):
            found.append(_roughed(adjusted(start, [hinted], 4, COARSE), target))
    return found


def _about_the_focus(
    target: Target, families: Sequence[Family], hands: Sequence[bool], best: Candidate
) -> list[Candidate]:
    """Readings whose apex is where the grain points. A round outline alone would never find it."""
    assert target.focus is not None
    if norm(best.at(APEX)[0, :2] - target.focus) < 0.3 * SAME_APEX and best.family.is_snail:
        return []
    found = best_few(_started(target.but(apex=target.focus), families, hands, ROLLS), 14, 2)
    found = [adjusted(replace(x, foci=(target.focus,)), [target], 10, COARSE) for x in found]
    found = best_few([judged(each, [target], None) for each in found], 14)
    found += [pinned(each, [target], None, 6, 0.3, COARSE) for each in found[:8]]
    for axis in best_few([each for each in _hopeful(found) if each.family.is_snail], 1):
        found += _with_other_whorls(axis, target, families)
    return best_few(_hopeful(found), 8, 3)


def _with_other_whorls(
    axis: Candidate, target: Target, families: Sequence[Family]
) -> list[Candidate]:
    def improved(starts: Iterable[Candidate], trials: int) -> list[Candidate]:
        return [adjusted(start, [target], trials, COARSE) for start in starts]

    sides = [axis] if target.view else [axis, *improved([turned_over(axis)], 10)]
    found = improved((start for side in _hopeful(sides, 0.6) for start in other_whorls(side)), 2)
    found = improved(best_few(found, 9), 5)
    for other in families:
        if (
            other.is_snail
            and other is not axis.family
            and (target.roughness > RAGGED or not other.has_wing)
        ):
            base = other.prior.mean[WITHOUT_CANAL:]
            starts = (
                replace(each, family=other, numbers=np.append(each.numbers[:WITHOUT_CANAL], base))
                for each in best_few(found, 3)
            )
            found += improved(starts, 8)
    return found + sides[1:]


def _posed(lead: Candidate, target: Target, own: Sequence[Candidate]) -> Candidate:
    """A candidate's form in its best pose in a further photograph."""
    prior = lead.family.prior
    fixed = replace(
        lead.family, prior=replace(prior, mean=lead.numbers, covariance=prior.covariance / 25)
    )
    starts = [each for each in best_few(own, 3, 2) if each.family.is_snail and fixed.is_snail]
    starts += first_guesses(target, fixed, lead.left, 4, varied=False)
    if target.focus is not None:
        focused = first_guesses(target.but(apex=target.focus), fixed, lead.left, 2, varied=False)
        starts += [replace(each, foci=(target.focus,)) for each in focused]
    posed = (replace(lead, family=fixed, poses=each.poses, foci=each.foci) for each in starts)

    def score(each: Candidate) -> float:
        return each.score + BOTH_SIDES * _same_side(each.view(), lead.view())

    found = [adjusted(replace(each, evidence=0.0), [target], 4, COARSE) for each in posed]
    found = [adjusted(each, [target], 4, COARSE) for each in sorted(found, key=score)[:6]]
    return min((judged(each, [target], None) for each in found), key=score)


def _hopeful(candidates: Sequence[Candidate], lenience: float = 1.0) -> list[Candidate]:
    least = min((each.cost for each in candidates), default=0)
    worst = min(map(_score, candidates), default=0) + lenience * (0.5 * least + HOPELESS)
    return [each for each in candidates if each.score < worst]


def best_few(candidates: Iterable[Candidate], count: int, per_axis: int = 99) -> list[Candidate]:
    """The best few, without twins, and with only so many of one sort on any one axis."""
    kept: list[Candidate] = []
    for each in sorted(candidates, key=_score):
        alike = [other for other in kept if _same_sort(each, other)]
        if len(alike) < per_axis and not any(_are_twins(each, other) for other in alike):
            kept.append(each)
        if len(kept) == count:
            break
    return kept


def _varied(candidates: Sequence[Candidate], count: int) -> list[Candidate]:
    """The best, in order. Half the places are kept for other kinds and other axes."""
    kinds = ([each for each in candidates if each.family.kind == kind] for kind in KINDS)
    kept = [*(x for kind in kinds for x in best_few(kind, 1)), *best_few(candidates, count // 2, 1)]
    kept += best_few(candidates, count, count // 2)
    return sorted(list(dict.fromkeys(kept))[:count], key=_score)


def _same_sort(one: Candidate, other: Candidate) -> bool:
    if one.family.called != other.family.called or one.left != other.left:
        return False
    return bool((np.cos(one.poses[:, ROLL] - other.poses[:, ROLL]) > cos(SAME_AXIS)).all())


def _are_twins(one: Candidate, other: Candidate) -> bool:
    if (
        one.family is not other.family
        or np.abs(np.sin((one.poses - other.poses)[:, AZIMUTH:] / 2)).max() > 0.15
    ):
        return False
    return not one.family.is_snail or np.abs(one.numbers - other.numbers)[[RATE, BODY]].max() < 0.05


def _score(candidate: Candidate) -> float:
    return candidate.score
