"""How far the growing edge runs ahead of its curve or behind it, as in a notch or a slanting lip.

A self-similar surface looks the same at every age. So a lead only chooses where the surface is cut
off, and leaves its shape as it was.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, blurred, monotone_cubic, smoothstep
from ..curves.sampled import SampledCurve
from .lip import Lip
from .motion import Motion

ONSET_TURNS = 1.5  # after the apex, in which the lead builds up from nothing
ROUNDING = 0.025  # of a notch's corners, as a fraction of the outer lip's length


@dataclass(frozen=True, eq=False)
class Lead:
    first_turn: float
    arcs: Array  # (n,) from the seam onward
    turns: Array  # (n,) by which the lip runs ahead there
    at_joints: Array | None  # the degrees of that which the generating curve itself gave

    def angle(self, turn: Array, arc: Array) -> Array:
        if not self.turns.any():
            return turn
        grown = np.clip((turn - self.first_turn) / min(ONSET_TURNS, -self.first_turn), 0, 1)
        return turn + grown * np.interp(arc, self.arcs, self.turns)

    def turn(self, angle: Array, arc: Array) -> Array:
        """The inverse of `angle`."""
        lead, onset = np.interp(arc, self.arcs, self.turns), min(ONSET_TURNS, -self.first_turn)
        young = self.first_turn + (angle - self.first_turn) / (1 + lead / onset)
        return np.where(young < self.first_turn + onset, young, angle - lead)


def lead_of(
    lip: Lip,
    motion: Motion,
    by_edge: Sequence[Sequence[float]],
    at_joints: Array | None,
    further: Array | float = 0.0,
    rounding: float = ROUNDING,
) -> Lead:
    """The sum of leads in degrees: [edge, degrees] pairs, one for each joint, and a whole table."""
    curve = motion.placement.curve
    arc = lip.seam + curve.arc
    degrees = np.zeros_like(arc) + further
    if len(by_edge) > 1:
        degrees += monotone_cubic(lip.edge_of_arc(arc), *np.array(by_edge).T)
    elif by_edge:
        degrees += by_edge[0][1]
    if at_joints is not None:
        degrees += monotone_cubic(arc, curve.joints[: len(at_joints)], at_joints)
    if degrees.any():
        degrees = rounded_lead(lip, motion, arc, degrees, rounding)
        if curve.closed:
            degrees = with_ends_joined(degrees, curve)
    return Lead(motion.placement.spiral.first_turn, arc, degrees / 360, at_joints)


def with_ends_joined(degrees: Array, curve: SampledCurve) -> Array:
    """Leads along a closed curve, whose last few ease over to the first."""
    return degrees + (degrees[0] - degrees[-1]) * smoothstep(curve.arc, 0.97, 1)


def rounded_lead(
    lip: Lip, motion: Motion, arc: Array, degrees: Array, rounding: float = ROUNDING
) -> Array:
    """Smooth the lip along its own length, so that a notch has no square corners."""
    curve = motion.placement.curve
    across = np.diff(arc) * curve.length
    around = np.diff(degrees) / 360 * curve.at(arc[1:], motion.speed)
    travelled = np.append(0, np.hypot(across, around).cumsum())
    even = np.linspace(0, travelled[-1], len(arc))
    line = np.stack([np.interp(even, travelled, values) for values in (arc, degrees)], axis=-1)
    sigma = rounding * (lip.end - lip.start) * curve.length / even[1]
    return np.interp(arc, *blurred(line, sigma, closed=False).T)
