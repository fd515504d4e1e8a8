"""Telling things from a plain background.

The background is whatever can be reached from the picture's edge without crossing a sharp line or
a change of colour. Light that fades and shadows are soft and keep the hue, so they are reached,
while even a white shell on white paper has a sharp outline. A graph cut then traces the border.
"""

from itertools import islice
from typing import NamedTuple

import cv2
import numpy as np
from numpy.polynomial.legendre import legvander, legvander2d

from ...geometry.arrays import Floats, Mask, norm
from ...images import Pixels
from .masks import core_of, depth_in, grown, joined_to, parts_of, rim_of, shrunk, smoothed
from .shadows import without_shadows
from .tracing import TRUST, lab_of, traced

# Colours are in CIELAB, where a difference of 2 is just visible. Lengths are in pixels.
_RIM = 0.025  # of the shorter side: the strip that is first taken for the background
_DEGREE = 4  # of the polynomial that follows its light
_LEAST_CHANGE = 4.0  # of colour, that is never put down to noise or compression
_LEAST_STEP = 1.6  # the faintest outline that counts
_RINGING = 0.12  # of a strong line: how high JPEG's ripples beside it are
_RIPPLES = 6  # and how far they reach
_WIDEST_GAP = 3  # half of a gap in an outline through which the background does not leak
_BLUR_OF_LINES = 8  # how far a sharp line shows on either side
_DEEPEST_SHADOW = 0.3  # of the background's lightness
_MOST_BLUR = 2.5  # which takes away the weave of a cloth, at some cost to fine spines
_LEAST_CLEAR = 0.4  # of the rim, if the background is plain
_BUSY = 7.0  # the typical change of colour in a background that is not plain


class Ground(NamedTuple):
    """The background as it would be with nothing on it."""

    colours: Floats  # (height, width, 3)
    noise: float  # the median distance from those, along the rim


def things_on_background(pixels: Pixels, frame: Mask) -> Mask | None:
    """Where something lies on the background within a frame, or None if that is not plain."""
    lab = lab_of(pixels)
    rim, grain = _quiet_rim(lab, frame)
    blur = min(1 + grain, _MOST_BLUR)
    colours = smoothed(lab, blur)
    ground = _ground(colours, frame, rim)
    if ground.noise > _BUSY:
        return None
    change = norm(colours - ground.colours)
    # JPEG keeps hue at half the size, so the ripples of that reach twice as far.
    ripples = _greatest_nearby(norm((colours - ground.colours)[..., 1:]), 2 * _RIPPLES)
    allowed = np.maximum(_LEAST_CHANGE + 2.5 * ground.noise, 1.5 * _RINGING * ripples)
    bare, shaded = change < allowed, _shaded(colours, ground)
    passable = (bare | shaded) & ~_sharp_lines(lab, rim, blur) & frame
    wide = shrunk(passable, _WIDEST_GAP)
    reached = grown(joined_to(rim & bare, wide), _WIDEST_GAP) | (rim & bare & passable)
    if reached[rim].mean() < _LEAST_CLEAR:
        return None
    outside = reached | ~frame
    outside |= _hard_shadows(shaded & ~bare & ~outside, outside, _light(colours, ground), blur)
    strong = change > np.maximum(2 * allowed, 0.3 * _greatest_nearby(change))
    inside = core_of(strong & ~shaded & ~outside, 2 * blur)
    enclosed = depth_in(~outside) > _BLUR_OF_LINES * blur
    # The less a pixel looks like the background, the more it leans to being part of a thing.
    leaning = np.where(bare, 0.005 * enclosed, np.where(shaded, 0.01, 0.03))
    halo = change < _greatest_nearby(change, round(2 * blur)) / 2
    leaning[halo & ~enclosed] = -0.005
    lab = smoothed(lab, 0.7 * blur)
    return without_shadows(traced(lab, inside, outside, leaning) & frame, lab, ground.colours)


def _quiet_rim(lab: Floats, frame: Mask) -> tuple[Mask, float]:
    """A strip of background round the frame, and its grain. It lies inside any printed border."""
    detail = norm(smoothed(lab, 0.8) - smoothed(lab, 2.5))
    width = max(2, _RIM * min(frame.shape))
    strip = np.ceil(depth_in(np.pad(frame, 1))[1:-1, 1:-1] / width)
    rims = [strip == number for number in (1, 2, 3)]
    grains = [float(np.quantile(detail[rim], 0.4)) for rim in rims if rim.any()]
    first = next(i for i, grain in enumerate(grains) if grain < 1.5 * min(grains) + 0.2)
    return rims[first], grains[first]


def _ground(colours: Floats, frame: Mask, rim: Mask) -> Ground:
    """Fit a smooth surface to the rim's commonest colour, and then to all that agrees with it."""
    height, width = frame.shape
    step = max(1, min(height, width) // 80)
    few = np.s_[step // 2 :: step, step // 2 :: step]
    y, x = np.linspace(-1, 1, height), np.linspace(-1, 1, width)
    terms = legvander2d(*np.meshgrid(y[few[0]], x[few[1]], indexing="ij"), (_DEGREE, _DEGREE))
    terms, samples, on_rim = terms[frame[few]], colours[few][frame[few]], rim[few][frame[few]]
    # Where the shell hides the background, the higher terms must not run wild.
    orders = np.add.outer(np.arange(_DEGREE + 1), np.arange(_DEGREE + 1)).ravel()
    stiffness = np.diag(2e-5 * len(samples) * orders**2.0)
    change = norm(samples - np.median(samples[on_rim], axis=0))
    for attempt in range(8):
        plain = change <= 3 * np.median(change[on_rim]) + 1
        if attempt < 4:
            plain &= on_rim
        known = terms[plain]
        weights = np.linalg.solve(known.T @ known + stiffness, known.T @ samples[plain])
        change = norm(samples - terms @ weights)
    down, across = (legvander(axis, _DEGREE) for axis in (y, x))
    surface = np.einsum(
        "yi,xj,ijc->yxc", down, across, weights.reshape(_DEGREE + 1, -1, 3), optimize=True
    )
    return Ground(surface.astype(np.float32), float(np.median(change[on_rim])))


def _light(colours: Floats, ground: Ground) -> Floats:
    """Lightness as a fraction of the background's. Less light scales L + 16, a and b alike."""
    return (colours[..., 0] + 16) / np.maximum(ground.colours[..., 0] + 16, 1)


def _hard_shadows(darkened: Mask, outside: Mask, light: Floats, blur: float) -> Mask:
    """The sun or a flash casts a shadow with a sharp edge, which is known by other signs.

    It is evenly dark, is smaller than the thing that casts it, and lies along that thing's side.
    darkened: what has the background's hue in less light, but could not be reached.
    """
    level = cv2.morphologyEx(light, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8)) < 0.025
    shadows = np.zeros_like(darkened)
    reach = _BLUR_OF_LINES * blur + _WIDEST_GAP
    near_outside = depth_in(~outside) < reach
    for patch in islice(parts_of(darkened & level, 0.002 * level.size), 8):
        darker, lighter = np.quantile(light[patch], (0.25, 0.9))
        is_even = lighter < 0.9 and lighter - darker < 0.06
        if is_even and near_outside[rim_of(patch, 1)].mean() > 0.35:
            rest = joined_to(patch, ~outside) & (depth_in(~patch) > reach)
            if rest.sum() > patch.sum():
                shadows |= patch
    return shadows


def _shaded(colours: Floats, ground: Ground) -> Mask:
    """Where the colour is the background's in less light, or in a little more."""
    light = _light(colours, ground)
    tint = norm(colours[..., 1:] - light[..., None] * ground.colours[..., 1:])
    # A shadow is tinted by the sky and by the shell, the more so the deeper it is.
    allowed = 4 + 2 * ground.noise + 14 * np.maximum(1 - light, 0)
    return (light > _DEEPEST_SHADOW) & (light < 1.15) & (tint < allowed)


def _sharp_lines(lab: Floats, rim: Mask, blur: float) -> Mask:
    """Where the colour changes abruptly, and by more than the background's own grain."""
    detail = TRUST * blur * (smoothed(lab, 0.9 * blur) - smoothed(lab, 1.6 * blur))
    slopes = [cv2.Sobel(detail, cv2.CV_32F, dx, 1 - dx) for dx in (0, 1)]
    steps = np.hypot(*map(norm, slopes))  # about the height of a step that would give them
    least = max(_LEAST_STEP, 4 * float(np.quantile(steps[rim], 0.35)))
    return steps > np.maximum(least, _RINGING * _greatest_nearby(steps))


def _greatest_nearby(values: Floats, reach: int = _RIPPLES) -> Floats:
    return cv2.dilate(values, np.ones((2 * reach + 1,) * 2, np.uint8))
