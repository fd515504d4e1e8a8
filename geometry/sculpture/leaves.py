"""Leaves: the great fluted scales of a giant clam, which fan out from a root astride their cord."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, dots, norm, smoothstep, unit
from ..filtering import gaussian_along
from ..meshes.grids import grid_normals
from ..sweep.sculptured import SculpturedSurface
from .outgrowths import normals_at, root_depth

SQUARED = 0.85  # how far a root turns from the old lip, to lie square to its cord
OUTRUN = 1.35  # how much further its free edge advances than the lip beside it
FLUTE_DEPTH = 0.24  # at the free edge, as a fraction of a flute's width
SCALLOP = 0.01  # how far each flute falls short there, as a fraction of the height
RUFFLE = 0.15  # the depth of the broad, uneven waves in the free edge, in the same
THICKNESS = 0.07  # at the root, in the same


class Leaf(NamedTuple):
    """The shape that all the leaves of one item share. See `Scales` for the meanings."""

    spread: float
    curl: float
    vault: float
    flutes: int

    def faces(
        self, surface: SculpturedSurface, turn: Array, edge: Array, reach: Array,
        half_breadth: Array, height: Array, random: Array, rows: int, columns: int,
    ) -> tuple[Array, Array]:  # fmt: skip
        """The back and the front (n, rows, columns, 3), from values (n, 1, 1) for each leaf."""
        sweep, (lean, ripple, chip) = surface.sweep, np.moveaxis(random, -1, 0)

        def smooth(turn: Array, edge: Array) -> Array:
            return sweep.points(turn, sweep.lip.arc_of_edge(edge))

        ahead = smooth(turn + reach, edge) - smooth(turn, edge)
        along_lip = (smooth(turn, edge + half_breadth) - smooth(turn, edge - half_breadth)) / 2
        onward = unit(ahead)
        aside = unit(along_lip - dots(along_lip, onward)[..., None] * onward)
        up = normals_at(sweep, turn, sweep.lip.arc_of_edge(edge))
        up = unit(up - dots(up, onward)[..., None] * onward)

        # Towards the ends of a valve the lip crosses the cords at a slant, and the root does not.
        around = np.linspace(-np.pi / 2, np.pi / 2, columns)
        across = (np.sin(around) + around * 2 / np.pi) / 2
        slant = SQUARED * dots(along_lip, ahead) / dots(ahead, ahead)
        rooted = turn + reach * (self.vault * across**2 - slant * across)
        rooted = np.clip(rooted, sweep.first, sweep.until)
        arc = sweep.lip.arc_of_edge(edge + half_breadth * across)
        root = surface.points(rooted, arc)
        breadth = np.abs(dots(root[:, :, -1:] - root[:, :, :1], aside))

        age = np.linspace(0, 1, rows)[:, None]
        fluting = np.cos(self.flutes * np.pi / 2 * across + 1.5 * chip) ** 2
        outline = (1 - np.abs(across) ** 2.3).round(12) ** 0.6 * (1 - SCALLOP * fluting)
        outline *= 1 + 0.3 * lean * across + 0.12 * ripple * np.cos(5 * across + 8 * chip)
        out = age * outline
        # The free part forgets the threads that it began on.
        plain = gaussian_along(root, 0.04 * columns, axis=2)
        back = root + smoothstep(out, 0.05, 0.4)[..., None] * (plain - root)
        # It leaves the cord at a low angle, and bends outward like the bell of a trumpet.
        fan = (self.spread * np.pi / 2 * across + 0.25 * lean)[..., None]
        rise = height * outline * (0.45 * age + 0.55 * age**2)
        back += rise[..., None] * (np.cos(fan) * up + np.sin(fan) * aside)
        forward = OUTRUN * norm(ahead) * outline * age * (2 - age)
        forward += self.curl * breadth * across**2 * out
        back += forward[..., None] * onward
        waves = RUFFLE * height * ripple * np.sin(4.5 * across + 9 * lean) * out**3
        waves += FLUTE_DEPTH * breadth / max(self.flutes, 4) * fluting * out**2
        back += waves[..., None] * grid_normals(back)

        depth = root_depth(surface, rooted, arc)
        sunk = np.minimum(depth, 0.06 * height) * (1 - np.minimum(out, 1)) ** 8
        back -= sunk[..., None] * normals_at(sweep, rooted, arc)
        thickness = np.minimum(THICKNESS * height * outline * (1 - age**4), 0.3 * depth + rise)
        return back, back - thickness[..., None] * grid_normals(back)
