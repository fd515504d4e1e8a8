"""The coats of the lining: its stain, its bands, its ripples and the colours of its nacre."""

import numpy as np

from ..base.colours import rgb
from ..geometry.arrays import Array
from ..life.lining import Lining
from ..life.randomness import Field
from ..material import Material
from ..patterns.palette import cover_of
from .fields import ramp
from .stack import Stack

THROAT = (0.03, 0.45)  # strides behind the lip, from where the stain begins to where it is full
DEEPER = np.array([0.25, 0.42, 0.75])  # depths of a stain that has no colour of its own
RIPPLES = 0.0005  # their height, in lengths of the shell
CRINKLES = 0.0035  # the same for those of nacre
# The depths of nacre's two hues. They are faint, as light that bounces in a throat multiplies them.
PINK, GREEN = (-0.006, 0.012, 0.002), (0.012, -0.003, -0.003)


def lay_stain(stack: Stack, lining: Lining, material: Material, plain: Field, until: float) -> None:
    """plain: 1 where the lining has no coat of its anatomy, such as a lip or a scar."""
    sheet, seed = stack.sheet, lining.seed
    behind = ((until - sheet.turns) * sheet.places.pace)[:, None]
    furrows, rings = sheet.streaks(seed, "furrows", 2, 26), sheet.streaks(seed, "rings", 11, 2, 2)
    clouds = sheet.blotches(seed, "mottling", 7, 2)
    uneven = np.exp(lining.mottling * (0.22 * rings + 0.25 * clouds + 0.12 * furrows)) * plain

    for band in lining.bands:
        cover = (band.opacity * cover_of(band, sheet.edges)).astype(np.float32)
        stack.cover(cover * ramp(behind, 0, THROAT[0] * 2) * uneven**0.5, rgb(band.colour))
    depths = _depths(lining, material)
    stack.absorb(uneven * (0.3 + 0.7 * ramp(behind, *THROAT)) * lining.stain, depths)
    ripples = 0.5 * furrows + 0.7 * rings + sheet.blotches(seed, "ripples", 16)
    stack.height += RIPPLES * lining.ripples * ripples * sheet.inner * sheet.size


def throat_colour(lining: Lining, material: Material) -> str:
    """That of the lining where its stain is full."""
    stained = rgb(material.interior) * np.exp(-lining.stain * _depths(lining, material))
    return "#" + bytes(np.minimum(stained, 255).round().astype(np.uint8)).hex()


def _depths(lining: Lining, material: Material) -> Array:
    interior = np.maximum(rgb(material.interior), 1)
    if lining.colour:
        return np.asarray(np.log(interior / np.maximum(rgb(lining.colour), 1)))
    return np.asarray(DEEPER - 0.8 * np.log(interior / interior.max()))


def lay_nacre(stack: Stack, nacre: float, seed: int, plain: Field) -> None:
    """Its plates vary in thickness, so its hue runs in wavy bands that follow the growth."""
    sheet = stack.sheet
    swell = sheet.blotches(seed, "nacre", 7, 4, 0.5) + 0.15 * sheet.streaks(seed, "plates", 9, 5, 2)
    for phase, depths in ((0.0, PINK), (2.4, GREEN)):
        stack.absorb((1 + np.sin(2.2 * swell + phase)) * plain * nacre, depths)
    # Only the richest nacre is crinkled, and not beside the suture, where texels are sheared.
    crinkles = CRINKLES * nacre**6 * ramp(sheet.edges, 0.03, 0.3)
    stack.height += crinkles * swell * plain * sheet.size
