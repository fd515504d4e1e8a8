"""What the network makes of one photograph, and how likely it finds any reading of that."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from ...geometry.arrays import Array, Mask
from .framing import LENGTH, framed
from .network import PLACES, SORTS, WAYS, answers, shipped_layer

TURNS = np.radians([-9, 0, 9, 171, 180, 189])  # at which it looks. Its answers are averaged
APEX_SPREAD = 0.1  # of the shell's length: how far a right reading's apex may be from its own
WAY_SHARPNESS = 7.0  # the same for the axis, as the concentration of a von Mises distribution


@dataclass(frozen=True, kw_only=True, eq=False)
class Glance:
    """Probabilities. Those of the apex, the way and the side hold if the shell is of each sort."""

    sorts: Array  # (SORTS,)
    apexes: Array  # (SORTS, n) of each of the places
    places: Array  # (n,) in the picture, as complex numbers
    ways: Array  # (SORTS, m) of each of the directions
    directions: Array  # (m, 3) to the right, upwards and towards the camera
    fronts: Array  # (SORTS,) that the aperture is in sight
    length: float  # of the shell, in pixels

    def of_sort(self, sort: str) -> float:
        return float(self.sorts[SORTS.index(sort)])

    def of_apex(self, sort: str, place: Array) -> float:
        """That the apex is near a place (x, y)."""
        return float(self.apexes[SORTS.index(sort)] @ self._near(complex(*place)))

    def of_way(self, sort: str, top: Array) -> float:
        """That the top of the posed shell points about this way."""
        near = np.exp(WAY_SHARPNESS * (self.directions @ top - 1))
        return float(self.ways[SORTS.index(sort)] @ near)

    def of_side(self, sort: str, *, is_front: bool) -> float:
        front = float(self.fronts[SORTS.index(sort)])
        return front if is_front else 1 - front

    def apex(self, sort: str) -> Array:
        """Its likeliest place (x, y)."""
        chances = self.apexes[SORTS.index(sort)]
        place = self.places[chances.argmax()]
        for _ in range(3):
            place = np.average(self.places, weights=chances * self._near(place))
        return np.array([place.real, place.imag])

    def _near(self, place: complex) -> Array:
        return np.exp(-0.5 * (np.abs(self.places - place) / (APEX_SPREAD * self.length)) ** 2)


def glance_at(colours: Array, mask: Mask) -> Glance:
    """colours: (height, width, 3) sRGB from 0 to 1."""
    grey = colours.mean(axis=-1)
    frames = [framed(grey, mask, turn) for turn in TURNS]
    found = answers(np.array([frame.layers for frame in frames]), shipped_layer)
    apexes, ways, sides = (softmax(each, axis=-1) / len(frames) for each in found[1:])
    flat = np.concatenate([(WAYS[:, :2] @ (1, 1j)) * abs(x.gain) / x.gain for x in frames])
    return Glance(
        sorts=softmax(found.sort, axis=-1).mean(axis=0),
        apexes=np.hstack(apexes),
        places=np.concatenate([frame.middle + PLACES / frame.gain for frame in frames]),
        ways=np.hstack(ways),
        directions=np.column_stack([flat.real, -flat.imag, np.tile(WAYS[:, 2], len(frames))]),
        fronts=sides.sum(axis=0)[:, 1],
        length=LENGTH / abs(frames[1].gain),
    )
