"""All the light of a scene, in the one form that both engines read."""

from dataclasses import dataclass

import numpy as np

from ..geometry.arrays import Array
from .lamps import STUDIO, Beam, beam_of

ROOM = 0.12  # mean radiance of the studio's walls
# How it changes to the right, upwards and towards the camera, in red, green and blue. The walls
# are brighter behind the camera, and the light from below is dim and warm, as off a table.
ROOM_SLOPE = np.array([(0.0, 0.0, 0.0), (0.3, 0.52, 0.85), (0.35, 0.35, 0.3)])
MOST_SHADOWS = 3
_FAINT = 0.2  # of the strongest beam; the shadows of a fainter one are only estimated


@dataclass(frozen=True, kw_only=True, eq=False)
class Lighting:
    """Directions are in the camera's frame: x right, y up and z towards the camera."""

    beams: tuple[Beam, ...]  # the strongest first
    room: float

    @property
    def casting(self) -> tuple[Beam, ...]:
        """The first few beams, whose shadows are worth working out."""
        strong = (b for b in self.beams if b.strength > _FAINT * self.beams[0].strength)
        return tuple(strong)[:MOST_SHADOWS]

    def radiance(self, directions: Array, solid_angles: Array) -> Array:
        """(..., 3) the light from directions (..., 3) that cover the sphere."""
        radiance = self.room * (1 + directions @ ROOM_SLOPE)
        for beam in self.beams:
            face = beam.face(directions)
            caught = (face * solid_angles * (directions @ beam.axes[2])).sum()
            radiance += face[..., None] * np.pi * beam.light / caught
        return radiance


def studio_lighting() -> Lighting:
    return Lighting(beams=tuple(map(beam_of, STUDIO)), room=ROOM)
