"""The course and the shape of each tooth on a hinge plate, and of the socket that takes it.

A place is `ahead` of the beak, in depths of the plate, and a fraction of the way `across` to its
free edge. For a cardinal, `ahead` is where the ray from the beak through that place meets the free
edge. A positive height belongs to the right valve, and a negative one to the left.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Array, smoothstep

WALL = 0.035  # the breadth of a socket's wall, in plate depths
FAN = (1, 0.7, 0.4, 0.12, -0.15, -0.45, -0.8, -1.25, -1.8)  # the walls between eight teeth


class Cardinal(NamedTuple):
    """A wedge that has grown out from the beak. It shares its walls with the sockets beside it."""

    front: float
    back: float
    height: float  # about 1 if stout
    end: float = 0.95  # how far across it reaches
    crest: float = 0.0  # where its edge lies, from -1 at its back to 1 at its front
    root: float = -0.1  # the fraction of its length at which it begins to rise
    cleft: float = 0.0  # the depth of a groove along it, as a fraction of its height

    def tooth(self, ahead: Array, across: Array) -> Array:
        """1 at its cusp, and 0 on the plate."""
        aside = (2 * ahead - self.front - self.back) / (self.front - self.back)
        off_crest = np.abs(aside - self.crest) / (1 + np.sign(self.crest - aside) * self.crest)
        section = smoothstep(np.abs(aside), 1, 0.7) * (1 - 0.6 * np.minimum(off_crest, 1) ** 1.3)
        section *= 1 - self.cleft * np.exp(-(((aside - self.crest) / 0.25) ** 2))
        along = across / (self.end * (1 - 0.14 * np.minimum(off_crest, 1) ** 2))
        return np.asarray(section * smoothstep(along, self.root, 0.75) * smoothstep(along, 1, 0.8))

    def socket(self, ahead: Array, across: Array) -> Array:
        """That of a long tooth opens through the plate's free edge."""
        within = np.minimum(self.front - ahead, ahead - self.back)
        section = smoothstep(within, -WALL, WALL * (1 + 4 * (self.front - self.back)))
        along = across / self.end
        return section * smoothstep(along, 0.08, 0.55) * smoothstep(along, 1.22, 0.8)


class Lateral(NamedTuple):
    """A blade that lies along the rim. It rises to a cusp, and runs out to a point at each end."""

    near: float
    far: float
    across: tuple[float, float]  # at those two ends
    width: float  # to each side, as a fraction of the way across
    height: float
    cusp: float = 0.6  # how far along it is highest

    def tooth(self, ahead: Array, across: Array) -> Array:
        along = np.clip((ahead - self.near) / (self.far - self.near), 0, 1)
        rise = np.minimum(along / self.cusp, (1 - along) / (1 - self.cusp))
        width = self.width * (0.25 + 0.75 * np.sin(np.pi / 2 * rise))
        aside = np.abs(across - np.interp(along, (0, 1), self.across)) / width
        section = smoothstep(aside, 1, 0.55) * (1 - 0.5 * np.minimum(aside, 1))
        return np.asarray(section * smoothstep(rise, -0.2, 1.2) * smoothstep(rise, 0, 0.2))

    def socket(self, ahead: Array, across: Array) -> Array:
        return np.asarray(np.tanh(2 * self.tooth(ahead, across)))


Tooth = Cardinal | Lateral

# By how many each valve has. From the front they belong to the right valve and the left in turn.
CARDINALS: dict[int, tuple[Tooth, ...]] = {
    0: (),
    # One stout tooth that slants back along the rim, as in a giant clam.
    1: (
        Lateral(0.1, -2.0, (0.72, 0.78), 0.24, 1.1, 0.45),
        Lateral(0.1, -2.0, (0.3, 0.42), 0.22, -1.2, 0.45),
    ),
    # A cockle: a hooked peg, and a small one nearer to the rim.
    2: (
        Cardinal(1.15, 0.6, 0.6, end=0.65, root=0.2),
        Cardinal(0.6, 0.02, -1.15, end=0.85, root=0.2),
        Cardinal(0.02, -0.8, 1.4, end=1.0, crest=0.2, root=0.3),
        Cardinal(-0.8, -1.2, -0.4, end=0.45),
    ),
    # A venus: two thin blades, a stout wedge, and a long cleft tooth that lies along the nymph.
    3: (
        Cardinal(0.8, 0.55, 0.7, end=0.8),
        Cardinal(0.55, 0.26, -0.95),
        Cardinal(0.26, -0.14, 1.05, end=1.0, crest=0.35),
        Cardinal(-0.14, -0.8, -0.95, crest=-0.3),
        Cardinal(-0.8, -1.55, 0.85, crest=0.1, cleft=0.3),
        Cardinal(-1.55, -1.9, -0.4, end=0.6),
    ),
    4: tuple(
        Cardinal(front, back, (-1) ** k * (1 - 0.25 * abs(front)))
        for k, (front, back) in enumerate(pairwise(FAN))
    ),
}
# A scallop has only low ridges, which run from beside its pit nearly along the hinge.
CRURA = tuple(
    Lateral(side * near, side * far, across, width, height, 0.4)
    for side in (-1, 1)
    for near, far, across, width, height in (
        (0.5, 2.0, (0.4, 0.95), 0.2, 0.2), (0.6, 3.0, (0.25, 0.7), 0.14, -0.15),
        (0.7, 4.2, (0.12, 0.35), 0.12, 0.14),
    )
)  # fmt: skip


def laterals(middle: float, length: float) -> list[Tooth]:
    """The left valve's tooth lies between the rim and a tooth of the right valve.

    middle: how far ahead of the beak. length: to each side, as a fraction of that.
    """
    near, far = middle * (1 - 1.5 * length), middle * (1 + 1.3 * length)
    return [
        Lateral(near, far, (0.4, 0.36), 0.22, -0.85),
        Lateral(near, far, (0.8, 0.76), 0.22, 0.8),
    ]
