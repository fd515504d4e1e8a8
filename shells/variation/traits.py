"""What each entry of a variation does to the tables of a file, for a given deviate."""

import colorsys
import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ..base.colours import rgb
from ..base.keys import SEEDS
from .dotted_keys import Place, places, value_in
from .table import Variation

Table = dict[str, Any]
Changes = Iterator[tuple[Place, Any]]
Trait = Callable[[Table, float], Changes]  # from the tables and a deviate to their new values

DIGITS = 6  # that an individual's numbers keep
SEED_STEP = 1000  # between the irregularities of successive individuals

# A coil's own curve, and those of a blend or a flare, which must go on matching it.
CURVES = ("form.aperture", "form.sculpture.aperture")
SPIRE = ("form.spiral.drop", "form.spiral.depth", "form.raup.T")
SHIELD = ("form.inner_lip.outline.*.1", "form.inner_lip.outline.*.3")  # its depths
# The lengths that lie along the coiling axis. A bivalve's hinge does, and a cowry's `length`.
ALONG_THE_AXIS = (
    *(f"{curve}.{key}" for curve in CURVES for key in ("ellipse.1", "bezier.*.1", "profile.*.1")),
    *SHIELD,
    *SPIRE,
    "form.raup.S",
    "form.cortie.b",
    "form.outline.*.0",
    "form.ligament",
    "form.lunule.length",
    "form.escutcheon.length",
    "form.teeth.front",
    "form.teeth.back",
    *(f"form.scars.{scar}.{index}" for scar in ("front", "back") for index in (0, 2)),
)
ACROSS_THE_AXIS = ("form.width", "form.height")  # a cowry's, as fractions of its length


def traits_of(variation: Variation, seed: int) -> dict[str, Trait]:
    """Each thing that varies, by its key in the variation."""
    named = {"slenderness": _stretched, "spire": _spire_raised, "tone": _toned, "hue": _hue_turned}
    traits: dict[str, Trait] = {
        name: partial(trait, spread)
        for name, trait in named.items()
        if (spread := getattr(variation, name))
    }
    for key in sorted(variation.numbers):
        traits[key] = partial(_spread_out, key, variation.numbers[key])
    if variation.irregularities:
        traits["irregularities"] = partial(_reseeded, seed)
    return traits


def _spread_out(key: str, spread: float | str, table: Table, deviate: float) -> Changes:
    if isinstance(spread, str):
        return _changed(table, [key], lambda value: value + float(spread[2:]) * deviate)
    # A factor keeps the sign, and makes the typical value the median.
    return _scaled(table, [key], math.exp(spread * deviate))


def _stretched(spread: float, table: Table, deviate: float) -> Changes:
    factor = math.exp(spread * deviate)
    yield from _scaled(table, list(ALONG_THE_AXIS), factor)
    yield from _scaled(table, list(ACROSS_THE_AXIS), 1 / factor)
    yield from _cortie_deepened(table, factor)


def _spire_raised(spread: float, table: Table, deviate: float) -> Changes:
    factor = math.exp(spread * deviate)
    yield from _scaled(table, list(SPIRE), factor)
    yield from _cortie_deepened(table, factor)
    if table["form"].get("stance") == "cap":  # a limpet's rim is drawn ahead of its apex
        yield from _scaled(table, [f"{curve}.bezier.*.2" for curve in CURVES], factor)
    # A profile begins at the suture, whose depth is the height of the spire.
    for suture in places(table, "form.aperture.profile.0.1"):
        if rise := (factor - 1) * value_in(table, suture):
            depths = [f"{curve}.profile.*.1" for curve in CURVES] + list(SHIELD)
            yield from _changed(table, depths, partial(float.__add__, rise))


def _cortie_deepened(table: Table, factor: float) -> Changes:
    """Cortie gives the aperture's centre by an angle and a distance, and both change with depth."""
    if cortie := table["form"].get("cortie"):
        beta = math.radians(cortie["beta"])
        radius, depth = math.sin(beta), factor * math.cos(beta)
        yield ("form", "cortie", "beta"), rounded(math.degrees(math.atan2(radius, depth)))
        yield ("form", "cortie", "A"), rounded(cortie["A"] * math.hypot(radius, depth))


def _toned(spread: float, table: Table, deviate: float) -> Changes:
    """More or less of the same dye, by the Beer-Lambert law. White stays white."""
    density = math.exp(spread * deviate)
    return _recoloured(table, lambda *channels: tuple(each**density for each in channels))


def _hue_turned(spread: float, table: Table, deviate: float) -> Changes:
    def turned(*channels: float) -> tuple[float, ...]:
        hue, saturation, value = colorsys.rgb_to_hsv(*channels)
        return colorsys.hsv_to_rgb((hue + spread * deviate / 360) % 1, saturation, value)

    return _recoloured(table, turned)


def _reseeded(seed: int, table: Table, _deviate: float) -> Changes:
    """Items that share a seed, as ribs and the knobs on them do, go on sharing one."""
    for place in places(table, "form"):
        holder = value_in(table, place[:-1])
        if place[-1] == "seed" and (holder.get("irregularity") or holder.get("wander")):
            yield place, (holder["seed"] + SEED_STEP * (seed + 1)) % SEEDS[1]


def _scaled(table: Table, keys: list[str], factor: float) -> Changes:
    scaled = _changed(table, keys, lambda value: value * factor)
    return ((place, value) for place, value in scaled if value_in(table, place) != 0)


def _changed(table: Table, keys: list[str], change: Callable[[float], float]) -> Changes:
    for place in (place for key in keys for place in places(table, key)):
        value = value_in(table, place)
        if type(value) is int:
            yield place, round(change(value))
        elif type(value) is float:
            yield place, rounded(change(value))


def _recoloured(table: Table, change: Callable[..., tuple[float, ...]]) -> Changes:
    for name in (name for name, each in table.items() if isinstance(each, dict)):
        for place in places(table, name):
            if re.fullmatch("#[0-9a-f]{6}", colour := str(value_in(table, place))):
                channels = change(*(each / 255 for each in rgb(colour)))
                yield place, "#" + bytes(round(255 * each) for each in channels).hex()


def rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")
