"""How the generating curve is held as it travels (book, 10.5).

Vectors here are (outward, up, forward): away from the axis, towards the apex and along growth.
"""

from math import radians
from typing import Literal

import numpy as np

from ...base.checks import check_form
from ...base.keys import DEGREES, Span, key, keyed
from ..arrays import Array, rotation, unit


@keyed
class Frame:
    """The curve's plane, and three rotations, applied in the order given here."""

    # fmt: off
    kind: Literal["frenet", "axial"] | None = key(None,
        about='"frenet" is square to the spiral and "axial" holds the coiling axis. Left out, it '
        "is Frenet's, except for a profile, which is a section through the axis.")
    roll: float = key(0.0, (-360, 360), DEGREES, Span(-90, 90),
        about="Turns the curve in its own plane, outward towards up (Cortie's phi).")
    lean: float = key(0.0, (-85, 85), DEGREES, Span(-60, 60),
        about="Tips the top of the curve forward (mu).")
    swing: float = key(0.0, (-85, 85), DEGREES, Span(-60, 60),
        about="Brings the outer side of the curve forward (omega).")
    # fmt: on

    def __post_init__(self) -> None:
        check_form.keys(self)

    @property
    def rotation(self) -> Array:
        """(3, 3), to multiply column vectors."""
        swing, lean, roll = map(radians, (self.swing, self.lean, self.roll))
        return rotation(0, 2, swing) @ rotation(1, 2, lean) @ rotation(0, 1, roll)


def frenet_axes(radius: Array, depth: Array) -> Array:
    """The Frenet frame (eq. 10.3) as rows outward, up, forward: (..., 3, 3).

    radius, depth: (3, ...), each a value and its first two derivatives by angle.
    """
    velocity = np.stack([radius[1], -depth[1], radius[0]], axis=-1)
    acceleration = np.stack([radius[2] - radius[0], -depth[2], 2 * radius[1]], axis=-1)
    forward = unit(velocity)
    up = unit(np.cross(acceleration, forward))
    return np.stack([np.cross(up, forward), up, forward], axis=-2)
