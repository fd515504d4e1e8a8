"""Any form in the book's, Raup's, Cortie's and Okamoto's terms."""

from dataclasses import dataclass
from math import asin, atan2, degrees, hypot, log, sqrt, tau

import numpy as np

from ..arrays import Array
from ..curves.apertures import Ellipse
from . import Form
from .coil import Coil

TINY = 1e-9


@dataclass(frozen=True, kw_only=True)
class Terms:
    """One convention's numbers for a form's smooth surface; none if it has no meaning there.

    reason: why they are approximate or absent. Empty if they give back the same surface.
    """

    values: dict[str, float]
    reason: str = ""

    @property
    def status(self) -> str:
        return "absent" if not self.values else "approximate" if self.reason else "exact"


def conversions(form: Form) -> dict[str, Terms]:
    """The form's numbers under the names "book", "raup", "cortie" and "okamoto"."""
    coil = form.coil
    if coil is None:
        absent = Terms(values={}, reason="the form is not a swept curve")
        return dict.fromkeys(("book", "raup", "cortie", "okamoto"), absent)
    spiral = coil.spiral
    rates = [x or spiral.expansion for x in (None, spiral.axial_expansion, spiral.curve_expansion)]
    ages = spiral.uncoils or spiral.ageing != 1 or spiral.axial_ageing not in (None, 1)
    ageing = "growth changes with age" if ages else ""
    flaw = ageing or ("the growth rates differ" if len(set(rates)) > 1 else "")
    if not isinstance(coil.aperture, Ellipse):
        flaw = flaw or "the aperture is not an ellipse"
    book = dict(
        zip(("lambda_r", "lambda_z", "lambda_c"), (w ** (1 / 36) for w in rates), strict=True)
    )
    book |= dict(zip(("r0", "z0"), coil.anchor, strict=True))
    # Its columns are the curve's own axes at the lip, in (outward, up, forward).
    axes = coil.placement().lip_axes.T
    return {
        "book": Terms(values=book, reason=ageing),
        "raup": _raup(coil, axes, flaw),
        "cortie": _cortie(coil, axes, flaw),
        "okamoto": _okamoto(coil, axes, flaw),
    }


def _raup(coil: Coil, axes: Array, flaw: str) -> Terms:
    radius, depth, a, b = _section(coil, axes)
    if radius < TINY * a or a < TINY * b:
        return Terms(values={}, reason="the aperture's centre is not outside the axis")
    if isinstance(coil.aperture, Ellipse):
        upright = abs(axes[0, 0] * axes[0, 1]) < TINY or coil.aperture.outward == coil.aperture.up
        if abs(axes[2, 2]) < 1 - TINY or not upright:
            flaw = flaw or "the aperture is tilted"
    values = {"W": coil.spiral.expansion, "D": (radius - a) / (radius + a), "T": depth / radius}
    return Terms(values=values | {"S": b / a}, reason=flaw or _open(coil))


def _cortie(coil: Coil, axes: Array, flaw: str) -> Terms:
    if isinstance(coil.aperture, Ellipse):
        (radius, depth), a, b = coil.anchor, coil.aperture.outward, coil.aperture.up
    else:
        radius, depth, a, b = _section(coil, axes)
        axes = np.eye(3)
    if hypot(radius, depth) < TINY * a:
        return Terms(values={}, reason="the aperture's centre is at the apex")
    # The axes are swing @ lean @ roll, and swinging leaves their upward row alone.
    values = {
        "alpha": degrees(atan2(tau, log(coil.spiral.expansion))),
        "beta": degrees(atan2(radius, depth)),
        "phi": degrees(atan2(axes[1, 0], axes[1, 1])) + 0.0,
        "mu": degrees(asin(np.clip(-axes[1, 2], -1, 1))) + 0.0,
        "omega": degrees(atan2(-axes[0, 2], axes[2, 2])) + 0.0,
    }
    return Terms(values=values | {"A": hypot(radius, depth), "a": a, "b": b}, reason=flaw)


def _okamoto(coil: Coil, axes: Array, flaw: str) -> Terms:
    radius, depth, a, b = _section(coil, axes)
    if radius < TINY * a or a * b == 0:
        return Terms(values={}, reason="the aperture's centre is not outside the axis")
    if isinstance(coil.aperture, Ellipse):
        a, b = coil.aperture.outward, coil.aperture.up
    k = log(coil.spiral.expansion) / tau
    path = np.array([k * radius, -k * depth, radius])
    speed = float(np.linalg.norm(path))
    if abs(a - b) > TINY * a:
        flaw = flaw or "the aperture is not a circle"
    if abs(axes[:, 2] @ path) < (1 - TINY) * speed:
        flaw = flaw or "the aperture is not square to its path"
    tube = sqrt(a * b)
    values = {
        "E": k * tube / speed,
        "C": tube * radius * sqrt(1 + k * k) / speed**2,
        "T": tube * k * depth / speed**2,
    }
    return Terms(values=values, reason=flaw or _open(coil))


def _open(coil: Coil) -> str:
    arc = getattr(coil.aperture, "arc", None)
    return "only an arc of the aperture is shell" if arc and arc[1] - arc[0] < 360 else ""


def _section(coil: Coil, axes: Array) -> tuple[float, float, float, float]:
    """The middle of the aperture's extent, as radius and depth, and half of that extent."""
    radius, depth = coil.anchor
    if isinstance(coil.aperture, Ellipse):
        a, b = np.hypot(*(axes[:2, :2] * (coil.aperture.outward, coil.aperture.up)).T)
        return radius, depth, float(a), float(b)
    points = (coil.aperture.sampled().points @ axes.T)[:, :2]
    (outward, up), (a, b) = (points.max(0) + points.min(0)) / 2, np.ptp(points, axis=0) / 2
    return radius + float(outward), depth - float(up), float(a), float(b)
