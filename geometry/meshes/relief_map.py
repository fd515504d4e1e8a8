"""A mesh as it is seen from one side: how far its nearest surface stands forward at each place."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array, Indices, dots
from ..filtering import bilinear
from .raster import fragments


@dataclass(frozen=True, eq=False)
class ReliefMap:
    heights: Array  # (rows, columns) at the centres of square cells
    corner: Array  # (2,) the least x and y that it covers
    cell: float

    @classmethod
    def of(cls, points: Array, faces: Indices, places: Array, cell: float, floor: float) -> Self:
        """Round places (..., 2). points: (n, 3) with the height last. floor: the least height."""
        places = places.reshape(-1, 2)
        corner = places.min(axis=0) - 2 * cell
        width, height = np.ceil((places.max(axis=0) - corner) / cell + 2).astype(int)
        corners = points.take(faces, axis=0)
        pixel, face, weights = fragments((corners[..., :2] - corner) / cell, width, height)
        heights = np.full(width * height, floor)
        np.maximum.at(heights, pixel, dots(corners[face, :, 2], weights))
        return cls(heights.reshape(height, width), corner, cell)

    def centres(self) -> tuple[Array, Array]:
        """The y of each row, and the x of each column."""
        y, x = (self.cell * (np.arange(count) + 0.5) for count in self.heights.shape)
        return y + self.corner[1], x + self.corner[0]

    def widened(self, cells: int) -> Self:
        """Each cell takes the greatest height that lies within so many of it."""
        windows = sliding_window_view(np.pad(self.heights, cells, "edge"), (2 * cells + 1,) * 2)
        return replace(self, heights=windows.max(axis=(-2, -1)))

    def at(self, places: Array) -> Array:
        index = (places - self.corner) / self.cell - 0.5
        return bilinear(self.heights, index[..., 1], index[..., 0])
