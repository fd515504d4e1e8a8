"""Taking off a shadow whose edge was sharp enough to pass for a part of the thing that casts it.

Colour alone would also take a grey flank. So a shadow must besides be smooth, end at a line, and
be the shape of the rest, moved to one side.
"""

from itertools import islice

import cv2
import numpy as np

from ...geometry.arrays import Floats, Mask, norm
from .masks import core_of, depth_in, grown, joined_to, parts_of, smoothed
from .tracing import traced

_DIM = (0.22, 0.9)  # the lightness of a shadow, as a fraction of the background's
_TINT, _TINT_OF_COLOUR = 9.0, 0.25  # its most in CIELAB, and more for each unit of the ground's
_SIDE = (0.15, 0.75)  # the part of an outline along which it lies
_OWN_TINT, _OWN_LIGHT = 5.0, 0.16  # how far it strays from its usual colour, and how much lighter
_LEANING = 0.08  # what a pixel gains by lying on its own side of the cut; see `traced`
_GRAIN = 1.0  # its most, in L and beyond the background's
_CAST = 0.7  # the least overlap of what is dark with the shadow that the rest would cast
_LARGEST = 0.9  # of the rest's area
_MOST_THINGS, _MARGIN = 12, 24


def without_shadows(things: Mask, lab: Floats, ground: Floats) -> Mask:
    """lab: the picture, slightly smoothed. ground: its background with nothing on it."""
    things = things.copy()
    for thing in islice(parts_of(things, 0.004 * things.size), _MOST_THINGS):
        left, top, width, height = cv2.boundingRect(thing.astype(np.uint8))
        box = np.s_[
            max(top - _MARGIN, 0) : top + height + _MARGIN,
            max(left - _MARGIN, 0) : left + width + _MARGIN,
        ]
        if (shadow := _shadow_in(thing[box], lab[box], ground[box])) is not None:
            things[box] &= ~shadow
    return things


def _shadow_in(thing: Mask, lab: Floats, ground: Floats) -> Mask | None:
    light = (lab[..., 0] + 16) / np.maximum(ground[..., 0] + 16, 1)
    tint = lab[..., 1:] - light[..., None] * ground[..., 1:]
    is_dim = (light > _DIM[0]) & (light < _DIM[1])
    is_dim &= norm(tint) < _TINT + _TINT_OF_COLOUR * norm(ground[..., 1:])
    depth = depth_in(thing)
    rim = (depth > 2) & (depth < 5)
    if thing.all() or not rim.any() or is_dim[rim].mean() < _SIDE[0]:
        return None
    # The darker half of the rim is the likelier to be shadow.
    sample = rim & is_dim & (light <= np.median(light[rim & is_dim]))
    apart = np.maximum(
        norm(tint - np.median(tint[sample], axis=0)) / _OWN_TINT,
        (light - np.median(light[sample])) / _OWN_LIGHT * np.clip(depth / 3 - 0.5, 0, 1),
    )
    alike = is_dim & (apart < 1)
    if not _SIDE[0] < alike[rim].mean() < _SIDE[1]:
        return None
    patch = joined_to(rim, alike & thing)
    doubtful = grown(patch, 5) & thing & ~core_of(thing & ~alike & (depth > 3), 3)
    rest = traced(lab, thing & ~doubtful, ~thing, _LEANING * np.clip(2 * (apart - 1), -1, 1))
    rest = next(parts_of(rest, 1), rest)
    shadow = thing & ~rest
    if not 0.01 * rest.sum() < shadow.sum() < _LARGEST * rest.sum():
        return None
    grain = np.abs(lab[..., 0] - smoothed(lab[..., 0], 1.5))
    if np.quantile(grain[core_of(shadow, 3)], 0.4) > _GRAIN + 2 * np.median(grain[~thing]):
        return None
    return _cast_part(shadow, rest)


def _cast_part(shadow: Mask, rest: Mask) -> Mask | None:
    """What of it lies on the side where the rest, moved some way, would cover much the same."""
    step = 1 + max(rest.shape) // 200
    dark, body = shadow[::step, ::step], rest[::step, ::step]
    reach = int(np.sqrt(body.sum()) / 2) + 1

    def covered(area: Mask) -> Floats:
        padded = np.pad(area, reach).astype(np.float32)
        return cv2.matchTemplate(padded, body.astype(np.float32), cv2.TM_CCORR)

    shared, cast = covered(dark), body.sum() - covered(body)
    overlaps = shared / np.maximum(cast + dark.sum() - shared, 1)
    if overlaps.max() < _CAST:
        return None
    shift = step * (np.array(np.unravel_index(overlaps.argmax(), overlaps.shape)) - reach)
    moved = np.roll(rest, shift, (0, 1)) & ~rest
    return joined_to(moved, core_of(shadow, 1)) | shadow & grown(
        moved, 0.5 * float(norm(shift)) + 2
    )
