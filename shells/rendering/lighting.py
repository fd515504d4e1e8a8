"""All the light of a scene, in the one form that both engines read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..geometry.arrays import Array
from .lamps import Beam, Lamp, beam_of
from .panorama import MAP_ROWS, Panorama, sphere_grid

ROOM = 0.12  # mean radiance of the studio's walls
# How it changes to the right, upwards and towards the camera, in red, green and blue. The walls
# are brighter behind the camera, and the light from below is dim and warm, as off a table.
ROOM_SLOPE = np.array([(0.0, 0.0, 0.0), (0.3, 0.52, 0.85), (0.35, 0.35, 0.3)])
PALEST_GROUND = 0.4  # the most that it reflects on to the shells, which more would wash out
MOST_SHADOWS = 3
_FAINT = 0.2  # of the strongest beam; the shadows of a fainter one are only estimated


@dataclass(frozen=True, kw_only=True, eq=False)
class Lighting:
    """Directions are in the camera's frame: x right, y up and z towards the camera."""

    beams: tuple[Beam, ...]  # the strongest first
    ambient: float  # multiplies the light of the panorama, or else of the studio's walls
    panorama: Panorama | None
    frame: Array  # (3, 3) from the panorama's frame to the camera's
    floor: Array | None  # (3,) its normal, if the shells lie on one

    @property
    def casting(self) -> tuple[Beam, ...]:
        """The first few beams, whose shadows are worth working out."""
        strong = (b for b in self.beams if b.strength > _FAINT * self.beams[0].strength)
        return tuple(strong)[:MOST_SHADOWS]

    def radiance(self, rows: int) -> Array:
        """(rows, 2 rows, 3) all the light as one panorama, in `frame`."""
        directions, solid_angles = sphere_grid(rows)
        directions = directions @ self.frame.T
        if self.panorama is None:
            radiance = self.ambient * ROOM * (1 + directions @ ROOM_SLOPE)
        else:
            radiance = self.ambient * self.panorama.resized(rows)
        for beam in self.beams:
            if not beam.in_panorama:
                face = beam.face(directions)
                caught = (face * solid_angles * (directions @ beam.axes[2])).sum()
                radiance += face[..., None] * np.pi * beam.light / caught
        return radiance

    def room_on_matt(self, normals: Array) -> Array:
        """(..., 3) what white with these normals (..., 3) reflects of all but the beams."""
        if self.panorama is None:
            return self.ambient * ROOM * (1 + normals @ ROOM_SLOPE * 2 / 3)
        return self.ambient * Panorama(self.panorama.on_matt).seen(normals @ self.frame)

    def on_matt(self, normals: Array) -> Array:
        """The same of all the light."""
        light = self.room_on_matt(normals)
        for beam in self.beams:
            light = light + np.maximum(normals @ beam.axes[2], 0)[..., None] * beam.light
        return light

    def off_floor(self, paper: Array) -> Array:
        """(3,) the radiance of a floor of this linear colour, unless a panorama supplies it."""
        if self.floor is None or self.panorama is not None:
            return np.zeros(3)
        return np.minimum(paper, PALEST_GROUND) * self.on_matt(self.floor)

    @cached_property
    def brightest(self) -> float:
        """The most that white reflects, whichever way it faces."""
        return float(self.on_matt(sphere_grid(MAP_ROWS // 8)[0]).mean(axis=2).max())

    @cached_property
    def in_hollows(self) -> Array:
        """(3,) the light that enters a hollow which faces the camera; about 1 in the studio.

        The rim of the hollow stops most of a beam that comes from the side.
        """
        beams = sum(b.light * max(b.axes[2, 2], 0) ** 2 for b in self.beams)
        return 2.2 * self.room_on_matt(np.array([0.0, 0.0, 1.0])) + beams


def lighting_from(
    lamps: Sequence[Lamp], ambient: float, panorama: Panorama | None, frame: Array,
    floor: Array | None,
) -> Lighting:  # fmt: skip
    """floor: the normal of one that stops whatever shines from beneath it."""
    beams = [beam_of(lamp) for lamp in lamps]
    for beam in panorama.beams if panorama else ():
        beams.append(replace(beam, axes=beam.axes @ frame.T, light=ambient * beam.light))
    shining = [b for b in beams if b.strength > 0 and (floor is None or b.axes[2] @ floor > -1e-6)]
    return Lighting(
        beams=tuple(sorted(shining, key=lambda beam: -beam.strength)),
        ambient=ambient, panorama=panorama, frame=frame if panorama else np.eye(3), floor=floor,
    )  # fmt: skip
