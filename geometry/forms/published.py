"""Raup's, Cortie's and Okamoto's numbers for a coil, each turned into the book's terms."""

from functools import cached_property
from math import cos, exp, hypot, log, radians, sin, sqrt, tan, tau
from typing import Literal

from ...base.checks import check_form
from ...base.errors import FormError
from ...base.keys import ANY_SIZE, DEGREES, LARGEST, POSITIVE, REQUIRED, Span, key, keyed
from ..curves.apertures import Ellipse
from ..curves.frames import Frame
from ..curves.spiral import EXPANSIONS, GROWTH_SLIDER, TURNS_SLIDER, Spiral, hand_key, turns_key
from ..sculpture import Bumps
from .coil import Coil

USUAL_TURNS = 6.0


def _half_axes(cortie: "Cortie") -> tuple[float, float]:
    return 1e-4 * cortie.A, 1e4 * cortie.A


@keyed
class Raup:
    """Raup's (1966) coil: an ellipse in the plane of the axis. Lengths are in spiral radii."""

    # fmt: off
    W: float = key(REQUIRED, EXPANSIONS, slider=GROWTH_SLIDER._replace(label="W  growth"),
        about="Factor by which the whorl grows in one turn.")
    D: float = key(0.0, (-0.999, 0.999), slider=Span(-0.6, 0.9, label="D  distance"),
        about="Distance of the aperture's inner edge from the axis, over that of its outer edge.")
    T: float = key(0.0, (-1e3, 1e3), slider=Span(0, 12, label="T  drop"),
        about="Depth of the aperture's centre below the apex, over its distance from the axis.")
    S: float = key(1.0, (0.01, 100), slider=Span(0.3, 4, "log", "S  shape"),
        about="Height of the aperture over its width.")
    turns: float = turns_key()
    hand: Literal["right", "left"] = hand_key()
    # fmt: on

    def __post_init__(self) -> None:
        check_form.keys(self)
        _ = self.coil

    @cached_property
    def coil(self) -> Coil:
        outward = (1 - self.D) / (1 + self.D)
        return Coil(
            spiral=Spiral(turns=self.turns, expansion=self.W, drop=self.T, hand=self.hand),
            frame=Frame(kind="axial"),
            aperture=Ellipse(outward=outward, up=self.S * outward),
        )


@keyed
class Cortie:
    """Cortie's (1989) coil. The wall's lengths are in units of `A`."""

    # fmt: off
    alpha: float = key(REQUIRED, (0.8, 89.99), DEGREES, Span(70, 89.5, label="alpha"),
        about="Between the spiral and its radius, seen along the axis; 90 would be no growth.")
    beta: float = key(REQUIRED, (-180, 180), DEGREES, Span(0, 90, label="beta"),
        about="Between the axis and the line from the apex to the aperture's centre.")
    phi: float = key(0.0, (-360, 360), DEGREES, Span(-90, 90, label="phi"),
        about="Turns the aperture in its own plane.")
    mu: float = key(0.0, (-85, 85), DEGREES, Span(-60, 60, label="mu"), about="Leans it over.")
    omega: float = key(0.0, (-85, 85), DEGREES, Span(-60, 60, label="omega"),
        about="Swings it about the vertical.")
    A: float = key(REQUIRED, POSITIVE, about="From the apex to the aperture's centre.")
    a: float = key(REQUIRED, _half_axes, slider=Span(0.02, 2, "log", "a  width", times="A"),
        about="Half the aperture's width.")
    b: float = key(REQUIRED, _half_axes, slider=Span(0.02, 2, "log", "b  height", times="A"),
        about="Half its height.")
    L: float = key(0.0, lambda own: (-min(own.a, own.b), 1e4 * own.A),
        slider=Span(0, 0.5, "square", "L  knobs", times="A"), about="The height of the knobs.")
    P: float = key(0.0, (-360, 360), DEGREES, Span(-180, 180, label="P  place"),
        about="Their place round the aperture, in s.")
    W1: float = key(0.0, (0, 3600), DEGREES, Span(0, 120, "whole", "W1  breadth"),
        about="Their width round the aperture.")
    W2: float = key(0.0, (0, 3600), DEGREES, Span(0, 120, "whole", "W2  width"),
        about="Their width along the growth, in theta.")
    N: float = key(0.0, (0, 2000), slider=Span(0, 40, "whole", "N  in a turn"),
        about="How many there are in one turn.")
    D: int = key(1, about="1 for a right-handed shell and -1 for a left-handed one.")
    arc: tuple[float, float] | None = key(None, ANY_SIZE, DEGREES, rising=True,
        about="The range of s that is shell; the whole ellipse if left out.")
    turns: float | None = key(None,
        slider=TURNS_SLIDER._replace(usual=lambda own: None if own.theta else USUAL_TURNS),
        about="Revolutions from the apex to the lip, which is at theta = 0; 6 if left out.")
    theta: tuple[float, float] | None = key(None, ANY_SIZE, DEGREES, rising=True,
        about="The range of the coiling angle, in place of `turns`.")
    # fmt: on

    def __post_init__(self) -> None:
        check_form.keys(self)
        for name in ("W1", "W2", "N"):
            if 0 < getattr(self, name) < 0.01:
                raise FormError(f"{name} must be 0 or at least 0.01, got {getattr(self, name)}")
        if self.D not in (1, -1):
            raise FormError(f"D must be 1 (right-handed) or -1 (left-handed), got {self.D!r}")
        if self.theta is not None:
            if self.turns is not None:
                raise FormError("theta and turns say the same thing; give one of them")
            check_form.number("theta's extent", self.theta[1] - self.theta[0], 0.36, 36_000)
        _ = self.coil

    @cached_property
    def coil(self) -> Coil:
        turns = USUAL_TURNS if self.turns is None else self.turns
        start, stop = self.theta or (None, 0.0)
        knobs: tuple[Bumps, ...] = ()
        if self.L and self.N and self.W1 and self.W2:
            knobs = (
                Bumps(
                    per_turn=self.N,
                    height=self.L / self.A,
                    at=self.P,
                    spread=(self.W1, self.W2),
                    phase=stop * self.N / 360 % 1,
                ),
            )
        return Coil(
            spiral=Spiral(
                turns=turns if start is None else (stop - start) / 360,
                expansion=exp(tau / tan(radians(self.alpha))),
                radius=sin(radians(self.beta)),
                depth=cos(radians(self.beta)),
                hand="right" if self.D == 1 else "left",
            ),
            frame=Frame(kind="axial", roll=self.phi, lean=self.mu, swing=self.omega),
            aperture=Ellipse(outward=self.a / self.A, up=self.b / self.A, arc=self.arc),
            sculpture=knobs,
        )


@keyed
class Okamoto:
    """Okamoto's (1988) growing tube, round and square to its path. Lengths are in tube radii."""

    # fmt: off
    E: float = key(REQUIRED, (0, LARGEST), slider=Span(0.005, 1, "log", "E  widening"),
        about="Logarithm of the factor by which the tube widens as it advances by its own radius.")
    C: float = key(REQUIRED, (0, 100), slider=Span(0, 1.5, label="C  curvature"),
        about="Curvature of the path, times the tube's radius.")
    T: float = key(0.0, (-100, 100), slider=Span(-0.6, 0.6, label="T  torsion"),
        about="Torsion of the path, times the tube's radius.")
    turns: float = turns_key()
    hand: Literal["right", "left"] = hand_key()
    # fmt: on

    def __post_init__(self) -> None:
        check_form.keys(self)
        if not (least := max(1e-3 * hypot(self.C, self.T) / tau, 1e-6)) <= self.E:
            raise FormError(f"E must be at least {least:.3g}, or the tube hardly widens at all")
        _ = self.coil

    @cached_property
    def coil(self) -> Coil:
        # A straight tube has no axis to coil about. So it gets a trace of curvature, and just
        # enough torsion for it to turn about its own line: under a degree as it doubles in size.
        slowest = self.E * tau / log(1e199)
        curvature = max(self.C, 1e-6 * slowest)
        torsion = self.T if hypot(curvature, self.T) >= slowest else sqrt(slowest**2 - curvature**2)
        turning = hypot(curvature, torsion)
        k = self.E / turning
        return Coil(
            spiral=Spiral(
                turns=self.turns if self.C or self.T else USUAL_TURNS,
                expansion=exp(tau * k),
                radius=curvature / turning**2 / sqrt(1 + k * k),
                depth=torsion / turning**2 / k,
                hand=self.hand,
            ),
            aperture=Ellipse(outward=1, up=1),
        )
