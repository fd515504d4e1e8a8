"""Generating curves (book, 10.4). Each yields a `SampledCurve`: the same, by arc length."""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from ...base.checks import check_form
from ...base.errors import FormError
from ...base.frozen import store
from ...base.keys import ANY_SIZE, CURVE_UNITS, DEGREES, POSITIVE, REQUIRED, key, keyed
from ..arrays import Array, norm
from .sampled import SampledCurve, sampled_polyline, sampled_segments
from .splines import spline_segments

corners_key = partial(key, (), about="Indices of the points, from 0, at which it turns sharply.")


@keyed
class Ellipse:
    """An ellipse centred on the spiral, given by its half-axes."""

    # fmt: off
    outward: float = key(REQUIRED, POSITIVE, CURVE_UNITS, about="Half the width.")
    up: float = key(REQUIRED, POSITIVE, CURVE_UNITS, about="Half the height.")
    arc: tuple[float, float] | None = key(None, ANY_SIZE, DEGREES, rising=True,
        about="The range of polar angle that is shell, with 0 outward and 90 up.")
    # fmt: on

    def __post_init__(self) -> None:
        check_form.keys(self)
        if self.arc is not None:
            check_form.number("arc's extent", self.arc[1] - self.arc[0], 1, 360)

    def sampled(self) -> SampledCurve:
        low, high = self.arc or (-180, 180)
        polar = np.radians(np.linspace(high, low, 721))
        ends = np.unwrap(np.arctan2(self.outward * np.sin(polar), self.up * np.cos(polar)))
        angle = np.linspace(ends[0], ends[-1], 16385)
        points = np.stack([self.outward * np.cos(angle), self.up * np.sin(angle), 0 * angle], -1)
        return sampled_polyline(points, closed=high - low == 360)


@keyed
class Bezier:
    """Cubic Bézier segments, with the spiral at the origin."""

    # fmt: off
    points: tuple[tuple[float, ...], ...] = key(REQUIRED,
        about="3n + 1 of [outward, up] or [outward, up, forward]; every third lies on the curve. "
        "The curve is closed if the last repeats the first, and has a cusp wherever the two "
        "handles of a point are out of line.")
    # fmt: on

    def __post_init__(self) -> None:
        store(self, "points", check_form.points("bezier", self.points, (2, 3)))
        if len(self.points) < 4 or len(self.points) % 3 != 1:
            raise FormError(f"bezier needs 4, 7, 10, ... points, got {len(self.points)}")
        if np.ptp(self._controls()[:, :2], axis=0).max() < 1e-6:
            raise FormError("bezier has no extent: its points coincide")

    def sampled(self) -> SampledCurve:
        controls = self._controls()
        if _counter_clockwise(controls):
            controls = controls[::-1]
        segments = controls[np.arange(0, len(controls) - 1, 3)[:, None] + np.arange(4)]
        return sampled_segments(segments, closed=bool((controls[0] == controls[-1]).all()))

    def _controls(self) -> Array:
        return np.array([(*point, 0.0)[:3] for point in self.points])


@keyed
class Profile:
    """The last whorl as drawn on a section through the axis: a smooth line through points."""

    # fmt: off
    points: tuple[tuple[float, ...], ...] = key(REQUIRED,
        about="[radius, depth], from the axis and below the apex, in any unit. They run from the "
        "suture round the outer lip to the base, and on up the columella. The spiral passes "
        "through the first. A third number is the degrees by which the lip runs ahead there "
        "(negative: behind), and holds until the next is given. That cuts a siphonal notch.")
    corners: tuple[int, ...] = corners_key()
    lip_end: int | None = key(None, lambda profile: (1, len(profile.points) - 1),
        about="Index of the point at which the outer lip ends; the deepest if left out.")
    closed: bool = key(False,
        about="Join the last point smoothly to the first, as for a valve or a limpet.")
    # fmt: on

    def __post_init__(self) -> None:
        store(self, "points", check_form.points("profile", self.points, (2, 3)))
        if len(self.points) < 3:
            raise FormError(f"profile needs at least 3 points, got {len(self.points)}")
        check_form.keys(self)
        _check_line("profile", self._offsets(), self)
        if _counter_clockwise(self._offsets()):
            raise FormError("profile runs the wrong way: go from the suture outward and down")

    def sampled(self) -> SampledCurve:
        points = self._offsets()
        segments = spline_segments(points, self.corners, closed=self.closed)
        if self.closed:
            return sampled_segments(segments, closed=True)
        # Close the line up beside the axis and across to the suture. That stretch lies inside the
        # whorl before, so only the first whorl builds it.
        hidden = np.array([points[-1], [min(points[-1, 0], 0), 0, 0], points[0]])
        hidden = hidden[np.append(norm(np.diff(hidden, axis=0)) > 1e-9, True)]
        lines = spline_segments(hidden, range(len(hidden)), closed=False)
        lip_end = self.lip_end or max(int(points[:, 1].argmin()), 1)
        return sampled_segments(np.concatenate([segments, lines]), closed=True, lip_end=lip_end)

    @property
    def has_leads(self) -> bool:
        return any(len(point) == 3 for point in self.points)

    def leads(self) -> Array:
        """Degrees by which the lip runs ahead at each point."""
        leads = [0.0]
        for point in self.points:
            leads.append(point[2] if len(point) == 3 else leads[-1])
        return np.array(leads[1:])

    def _offsets(self) -> Array:
        section = np.array([point[:2] for point in self.points])
        radius, depth = (section - section[0]).T
        return np.stack([radius, -depth, 0 * radius], axis=-1)


Curve = Ellipse | Bezier | Profile


@dataclass(frozen=True, kw_only=True)
class Outline:
    """The rim of a valve: a smooth, closed line through [behind the beak, below the hinge]."""

    points: tuple[tuple[float, ...], ...]
    corners: tuple[int, ...] = ()
    closed: ClassVar[bool] = True

    def __post_init__(self) -> None:
        store(self, "points", check_form.points("outline", self.points, (2,)))
        if not 3 <= len(self.points) <= 300:
            raise FormError(f"outline needs 3 to 300 points, got {len(self.points)}")
        points = np.array(self.points)
        _check_line("outline", points, self)
        if _doubled_area(points) >= 0:
            raise FormError("outline runs the wrong way: go from the beak forward and down")
        if points[:, 1].min() < 0:
            lowest = points[:, 1].argmin()
            raise FormError(f"outline[{lowest}] lies above the hinge; depths start at 0")


def _check_line(name: str, points: Array, line: Profile | Outline) -> None:
    store(line, "corners", check_form.listed("corners", line.corners))
    for corner in line.corners:
        check_form.whole("corners", corner, 0, len(points) - 1)
    gaps = norm(np.roll(points, -1, axis=0) - points)
    if gaps.min() < 1e-6:
        raise FormError(f"{name}[{gaps.argmin()}] coincides with the point after it")


def _doubled_area(points: Array) -> float:
    """By the shoelace formula; positive if the points run counter-clockwise."""
    x, y = points[:, 0], points[:, 1]
    return float((x * np.roll(y, -1) - np.roll(x, -1) * y).sum())


def _counter_clockwise(points: Array) -> bool:
    area, up = _doubled_area(points), points[:, 1]
    # A straight line has no area; it should run downward.
    return bool(area > 0 if abs(area) > 1e-12 else up[-1] > up[0])
