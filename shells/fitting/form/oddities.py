"""Families that each stretch one species which the free families cannot describe.

They are scallops, flat coils, limpets, abalones, tusks, nerites, and snails with a wing.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from math import exp, pi
from typing import Any, cast

import numpy as np

from ...geometry import Bivalve, Coil, Ellipse, Form, Profile
from ...geometry.arrays import Array
from .bivalves import ASPECTS as VALVE_ASPECTS
from .family import Aspect, Family, Fitted, Impression, Prior
from .lending import has_deck, wing_of, with_mouth_pinched
from .linear import EDGES, FINE_EDGES, linear_family, loosened
from .relatives import dressed, genus_of, relatives, rounded, scaled

RARITY, EARS_RARITY = -12.0, -32.0  # nothing else has ears, so that a rough fit says much
FACES = (Aspect(0, 0, 0.15, 0.15), Aspect(pi, 0, 0.15, 0.15))
ASPECTS = {
    "spire": (Aspect(0, 0), Aspect(pi, 0)),
    "wheel": FACES,
    "cap": (Aspect(0, pi / 2, 0.05, 0.15), Aspect(0, -pi / 2, 0.05, 0.15, rarity=2), *FACES),
}
CAP_RARITY, CAP_SLACK = 6.0, (0.03, 0.05, 0.04)
NERITE_RARITY, NERITE_SMOOTHNESS = 26.0, 25.0  # its deck is no loan to make lightly
NERITE_SPREADS, WING_SPREADS = (0.12, 0.1, 0.45), (0.07, 0.07, 0.17, 0.17)
NO_LIPS: dict[str, Any] = dict.fromkeys(("inner_lip", "outer_lip", "plaits"))  # they fit few shapes
VALVE_SPREADS = (0.1, 0.07, 0.35, 0.15, 0.2, 0.2)
STUMPS = 0.3  # the part of a finger that counts as the body
WING_ASPECTS = (Aspect(0, 0, 0.3, 0.12), Aspect(pi, 0, 0.3, 0.12))
# A nerite lies on its mouth, which slants, or shows that to the camera.
NERITE_ASPECTS = (
    Aspect(0.3, -0.5, 0.4, 0.3), Aspect(pi + 0.3, 0.6, 0.4, 0.35), Aspect(pi, 1.3, 1.0, 0.2, 6),
)  # fmt: skip


def odd_families(without_genus: str | None, kind: str) -> Iterator[Family]:
    """One for each genus that the other families cannot describe."""
    if kind == "coil":
        coils = relatives("coil", without_genus).items()
        for name, coil in {genus_of(n): (n, c) for n, c in coils if c.stance != "spire"}.values():
            yield stretched_coil(coil, name)
        for name, coil in [(n, c) for n, c in coils if has_deck(c)][-1:]:
            yield stretched_snail(coil, name)
    else:
        valves = relatives("bivalve", without_genus).items()
        for name, form in {genus_of(n): (n, form) for n, form in valves if form.ears}.values():
            yield stretched_bivalve(form, name)


def winged_families(without_genus: str | None) -> list[Family]:
    """One for each genus with a wing. Only these have fingers."""
    winged = {n: c for n, c in relatives("coil", without_genus).items() if wing_of(c)}
    return [stretched_snail(winged[n], n) for n in {genus_of(n): n for n in winged}.values()]


@lru_cache(maxsize=16)
def stretched_coil(coil: Coil, name: str | None) -> Family:
    """Its numbers are logarithms: of the rate of growth, and of the curve's width and height."""

    def made(numbers: Array) -> Coil:
        rate, wider, taller = np.exp(numbers).tolist()
        curve = coil.aperture
        if isinstance(curve, Ellipse):
            curve = replace(
                curve, outward=rounded(curve.outward * wider), up=rounded(curve.up * taller)
            )
        else:
            points = ((rounded(x * wider), rounded(y * taller), *z) for x, y, *z in curve.points)
            curve = replace(curve, points=tuple(points))
        spiral = replace(coil.spiral, expansion=rounded(coil.spiral.expansion**rate, 4))
        return replace(coil, spiral=spiral, aperture=curve)

    def bare(numbers: Array) -> Coil:
        return replace(made(numbers), sculpture=(), septa=None)

    keys = "spiral.expansion", "aperture", "aperture"
    family = _family(name, keys, (0.12, 0.1, 0.1), ASPECTS[coil.stance], bare, made)
    if name and coil.stance == "cap":
        return loosened(replace(family, rarity=CAP_RARITY, is_shallow=True), CAP_SLACK)
    return family


@lru_cache(maxsize=16)
def stretched_snail(coil: Coil, name: str | None) -> Family:
    """A nerite or a winged snail. Its numbers are logarithms: of the rate of growth, of the
    profile's width, of the spire's height, and of the reach of any wing.
    """
    assert isinstance(coil.aperture, Profile)
    wing, suture = wing_of(coil), coil.aperture.points[0][1]

    def made(numbers: Array) -> Coil:
        rate, wider, spire, *reach = np.exp(numbers).tolist()

        def moved(x: float, depth: float) -> tuple[float, float]:
            return rounded(x * wider), rounded(depth + suture * (spire - 1))

        def stretched(curve: Any) -> Any:
            return replace(curve, points=tuple((*moved(x, y), *z) for x, y, *z in curve.points))

        lip = coil.inner_lip and scaled(coil.inner_lip, wider)
        if lip and lip.outline:
            lip = replace(lip, outline=tuple(moved(*x[:2]) + moved(*x[2:]) for x in lip.outline))

        def following(item: Any) -> Any:
            if item is wing:
                return replace(item, reach=rounded(item.reach * reach[0]))
            curves = {k: stretched(v) for k, v in vars(item).items() if isinstance(v, Profile)}
            return replace(item, **curves)

        spiral: Any = coil.spiral
        rates = {k: v for k in ("expansion", "axial_expansion") if (v := getattr(spiral, k))}
        return replace(
            coil,
            spiral=replace(spiral, **{k: rounded(v**rate, 4) for k, v in rates.items()}),
            aperture=stretched(coil.aperture),
            sculpture=tuple(map(following, coil.sculpture)),
            inner_lip=lip,
        )

    def bare(numbers: Array) -> Coil:
        """A search reads an outline without its fingers, though the web between them stays."""
        form = made(numbers)
        web = wing_of(form)
        if web and web.at:
            web = replace(web, length=tuple(STUMPS * each for each in web.length))
        return replace(form, sculpture=(web,) if web else (), **NO_LIPS)

    if not wing:
        keys = "spiral.expansion", "aperture", "aperture"
        family = _family(name, keys, NERITE_SPREADS, NERITE_ASPECTS, bare, made)
        return replace(family, sort="nerite", rarity=NERITE_RARITY, smoothness=NERITE_SMOOTHNESS)
    winged = partial(_family, name, ("", "aperture", "aperture", ""), WING_SPREADS, WING_ASPECTS)

    def sharpened(numbers: Array) -> Family:
        return winged(lambda at: replace(made(at), **NO_LIPS), made, FINE_EDGES)

    return replace(winged(bare, made), has_wing=True, sharpened=sharpened)


def stretched_bivalve(form: Bivalve, name: str | None) -> Family:
    """Its numbers widen the outline, shear it, widen it further towards the hinge, towards the
    margin and at the ears alone, and move its middle down.
    """
    behind, below = np.array(form.outline, dtype=float).T

    def outline(numbers: Array) -> tuple[tuple[float, ...], ...]:
        (wider, shear, hinge, margin, ears, sag), down = numbers, below / below.max()
        widths = exp(wider) * (1 + hinge * (1 - down) ** 3 + margin * down**3)
        widths *= np.exp(ears * np.exp(-((down / 0.2) ** 4)))
        moved = behind * widths + shear * below, below * (1 + sag * down * (1 - down))
        return tuple(zip(*(map(rounded, each) for each in moved), strict=True))

    def bare(numbers: Array) -> Bivalve:
        kept = "corners", "expansion", "right_expansion", "beak", "curl", "plumpness", "ears"
        return Bivalve(outline=outline(numbers), **{key: getattr(form, key) for key in kept})

    def made(numbers: Array) -> Bivalve:
        return replace(form, outline=outline(numbers))

    family = _family(name, ("outline",) * 6, VALVE_SPREADS, VALVE_ASPECTS, bare, made)
    return replace(family, rarity=EARS_RARITY)


def _family(
    name: str | None,
    keys: tuple[str, ...],
    spreads: tuple[float, ...],
    aspects: tuple[Aspect, ...],
    bare: Callable[[Array], Form],
    made: Callable[[Array], Form],
    edges: int = EDGES,
) -> Family:
    spread = np.array(spreads)
    prior = Prior(mean=0 * spread, covariance=np.diag(spread**2), low=-3 * spread, high=3 * spread)

    def finished(numbers: Array, seen: Impression) -> Fitted:
        form = dressed(made(prior.clipped(numbers)), {})
        if name and form.kind == "coil" and has_deck(coil := cast(Coil, form)):
            form = with_mouth_pinched(coil, seen)
        return Fitted(form, name)

    return linear_family(
        called=f"a shell like {name}", keys=keys, prior=prior, aspects=aspects, rarity=RARITY,
        edges=edges, bare=bare, finished=finished,
    )  # fmt: skip
