"""The whole fit of a form: its families, the search, and the real form in each photograph."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from math import exp, log
from typing import Any

import numpy as np

from ...base.errors import FormError, ShellError
from ...geometry import Form
from ...geometry.arrays import Array, Mask, longest_side, norm
from ...geometry.silhouettes import silhouette
from ...rendering.views import View
from ..sighting import Cutout, Placing, Sighting
from .adjusting import Problem, adjusted
from .bivalves import bivalve_families
from .cords import with_cords
from .counting import with_whorls_counted
from .cowries import cowry_family
from .doubts import assumed_keys, doubts_about, hand_is_doubtful, measured_keys
from .family import (
    APEX,
    AZIMUTH,
    ELEVATION,
    SCALE,
    Aspect,
    Candidate,
    Family,
    Fitted,
    Impression,
    view_of,
)
from .glancing import nerite_odds, possible_kinds
from .hints import KINDS, Hints
from .lending import has_deck, wing_of
from .linear import rigid_family
from .markings import opening_of
from .oddities import odd_families, stretched_bivalve, stretched_coil, stretched_snail
from .relatives import relatives
from .result import FormFit
from .sampling import sampled
from .search import joint_readings, pinned, readings
from .snails import is_snail, snail_families
from .target import SIDE, Target, target_of

MOST_CUTOUTS = 6
CLOSER = (0.6, 0.4, 0.4)  # once the reading is chosen, the outline is trusted ever more
HELD = 0.02  # radians by which the real form may turn from the view that the search found
SPINY = 1.04  # times the area of its body that a shell with spines has
RETREATS = (0.0, 0.05, 0.15, 0.3, 0.6, 1.0)  # towards the usual shell, if a form cannot be built


def fit_form(cutouts: Sequence[Cutout], hints: Hints) -> FormFit:
    """The form of the one shell that all the cutouts show."""
    hand, start = hints.hand, hints.start
    if start and start.coil and hints.form_kind == "coil":
        hand = hand or start.coil.spiral.hand
        start = _with_hand(start.coil, hand)
    targets: Sequence[Target] = _targets(cutouts, hints)
    kind = "coil" if hand == "left" else hints.form_kind
    kinds = [kind] if kind else possible_kinds(targets)  # a family takes time to make
    families = tuple(x for each in kinds for x in families_for(each, start, hints.without_genus))
    if hand == "left" and not start:
        families = tuple(family for family in families if family.is_snail)
    targets, singles = zip(*(readings(each, families, hand) for each in targets), strict=True)
    ranked = joint_readings(singles, targets, hand) if len(targets) > 1 else singles[0]
    best = _polished(ranked[0], targets, hand)

    form, relative = _finished(best, targets)
    if best.left:
        form = _with_hand(form, "left")
    form = replace(form, length=hints.length or (hints.start or form).length)
    placed = [_placed(form, best, *each) for each in enumerate(targets)]
    smooth = form
    if start is None and _may_have_cords(form, best.family):
        form = with_cords(smooth, [each[0] for each in placed], targets)
    if form != smooth:
        placed = [_placed(form, best, *each) for each in enumerate(targets)]
    sightings, overlaps, apexes = zip(*placed, strict=True)

    measured = measured_keys(best.family.keys, Problem(best, targets).uncertainty())
    if form != smooth:
        measured += ["form.sculpture" + ".0.count" * (len(getattr(form, "sculpture", ())) > 1)]
    measured += ["form.length"] * bool(hints.length)
    measured += ["form.spiral.hand"] * (best.family.is_snail and not hand_is_doubtful(ranked))
    return FormFit(
        form=form, sightings=sightings, overlaps=overlaps, apexes=apexes, relative=relative,
        measured=tuple(measured), assumed=tuple(assumed_keys(form, measured)),
        doubts=tuple(doubts_about(ranked, targets, overlaps, hints)),
    )  # fmt: skip


def covered(form: Form, sighting: Sighting) -> Mask:
    """The pixels of a cutout that the form's own silhouette covers."""
    placing, shape = sighting.placing, sighting.cutout.mask.shape
    drawn = silhouette(form, placing.view.axes @ form.pose, side=2 * SIDE)
    pixels = np.indices(shape)[::-1].transpose(1, 2, 0) + 0.5
    offsets = (pixels - placing.project(drawn.centre, form.pose)[:2]) / (
        placing.scale * drawn.pixel
    )
    return np.asarray(sampled(drawn.mask[..., None].astype(float), offsets + SIDE)[..., 0] > 0.5)


@lru_cache(maxsize=16)
def families_for(kind: str | None, start: Any, without_genus: str | None) -> tuple[Family, ...]:
    if kind is None:
        return tuple(x for each in KINDS for x in families_for(each, None, without_genus))
    if without_genus and relatives(kind, without_genus).keys() == relatives(kind, None).keys():
        return families_for(kind, start, None)
    if start is None and kind != "cowry":
        free = snail_families if kind == "coil" else bivalve_families
        return (*free(without_genus), *odd_families(without_genus, kind))
    if kind == "cowry":
        return (cowry_family(without_genus, start),)
    if kind == "bivalve":
        return (stretched_bivalve(replace(start, gape=0.0), None),)
    if wing_of(start) and start.spiral.hand == "right":
        return (stretched_snail(start, None),)
    if is_snail(start):
        return tuple(snail_families(without_genus, start))
    return (stretched_coil(start, None),)


def _targets(cutouts: Sequence[Cutout], hints: Hints) -> list[Target]:
    count = len(cutouts)
    if not 1 <= count <= MOST_CUTOUTS:
        raise ShellError(f"a fit takes 1 to {MOST_CUTOUTS} views of one shell, got {count}")
    for name, given in (("apex", hints.apex), ("view", hints.view)):
        if len(given) > count:
            raise ShellError(
                f"{name} is given {len(given)} times, which is more than once a photograph"
            )
    apexes, views = (*hints.apex, *[None] * count), (*hints.view, *[None] * count)
    return [target_of(*each) for each in zip(cutouts, apexes, views, strict=False)]


def _may_have_cords(form: Any, family: Family) -> bool:
    """Whether they should be counted. A scallop keeps its ribs, on which its other keys rest."""
    if form.kind == "bivalve":
        return not form.sculpture
    return family.is_snail or (form.kind == "coil" and has_deck(form))


def _with_hand(coil: Any, hand: str) -> Any:
    return replace(coil, spiral=replace(coil.spiral, hand=hand))


def _polished(best: Candidate, targets: Sequence[Target], hand: str | None) -> Candidate:
    if best.family.is_snail:
        return with_whorls_counted(best, targets)
    if best.family.has_wing:  # fingers ask for no closer outline, and their grain misleads
        return adjusted(_sharpened(best), [target.with_spines() for target in targets], 15)
    best = _sharpened(best)
    for part in CLOSER:
        closer = [target.but(roughness=target.roughness - 1 + part) for target in targets]
        best = pinned(best, closer, hand, 10, 0.1)
    return best


def _sharpened(best: Candidate) -> Candidate:
    if best.family.sharpened is None:
        return best
    numbers = best.numbers[: len(best.family.keys)]
    try:
        family = best.family.sharpened(numbers)
    except FormError:
        family = best.family.sharpened(best.family.prior.mean[: len(numbers)])
    # Every surface is 1 long, so that one which has gained fingers has a smaller body.
    shrunk = _bulk(best.family, best.numbers) / _bulk(family, numbers)
    poses = best.poses + log(shrunk) * best.family.has_wing * (np.arange(6) == SCALE)
    return replace(best, family=family, numbers=numbers, poses=poses)


def _finished(best: Candidate, targets: Sequence[Target]) -> Fitted:
    seen = Impression(
        roughness=float(np.mean([target.roughness for target in targets])),
        is_spiny=all(target.mask.sum() > SPINY * target.body.sum() for target in targets),
        opening=min(opening_of(best, *each) for each in enumerate(targets)),
        nerite=nerite_odds(targets),
    )
    family, usual = best.family, best.family.prior.mean
    for retreat in RETREATS[:-1]:
        with suppress(FormError):
            return family.finished(best.numbers + retreat * (usual - best.numbers), seen)
    return family.finished(usual, seen)


def _placed(
    form: Form, found: Candidate, photograph: int, target: Target
) -> tuple[Sighting, float, tuple[float, float]]:
    """The real form, moved on to the outline from where the search left its stand-in."""
    view, pose = found.view(photograph), found.poses[photograph].copy()
    pose[AZIMUTH], pose[ELEVATION] = np.radians([view.azimuth, view.elevation])
    family = rigid_family(form, (Aspect(pose[AZIMUTH], pose[ELEVATION], HELD, HELD),))
    family = replace(family, has_wing=found.family.has_wing)
    sizes = (_size(found.family, found.numbers), _size(family, family.prior.mean))
    pose[SCALE] += log(sizes[0] / sizes[1])
    start = Candidate(family=family, numbers=family.prior.mean, poses=pose[None])
    real = adjusted(start, [target.but(view=None, apex=None)], 12)
    pose, view = real.poses[0], view_of(real.poses[0])
    x, y = target.in_cutout(SIDE * pose[:2]).tolist()
    placing = Placing(
        view=View(*(round(angle, 1) + 0.0 for angle in (view.azimuth, view.elevation, view.roll))),
        scale=float(SIDE * exp(pose[SCALE]) / target.zoom / form.length),
        origin=(x, y),
    )
    sighting = Sighting(cutout=target.cutout, placing=placing)
    drawn, mask = covered(form, sighting), target.cutout.mask
    x, y = target.in_cutout(real.at(APEX)[0, :2]).tolist()
    return sighting, float((drawn & mask).sum() / (drawn | mask).sum()), (x, y)


def _bulk(family: Family, numbers: Array) -> float:
    return float(np.median(norm(family.surface.grid(numbers, 0.0)[0])))


def _size(family: Family, numbers: Array) -> float:
    return longest_side(family.surface.grid(numbers, 0.0)[0].reshape(-1, 3))
