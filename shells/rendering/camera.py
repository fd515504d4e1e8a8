"""A camera that frames a set of points."""

from dataclasses import dataclass, replace

import numpy as np

from ..geometry.arrays import Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Camera:
    axes: Array  # (3, 3) rows: right, up, towards the camera
    target: Array  # (3,) the point at the middle of the picture
    half_height: float  # of the picture, in the plane of the target
    distance: float  # from the target
    parallel: bool
    reach: float  # no point is nearer or farther than the target by more than this
    lens: float = 0.0  # its radius over its distance; 0 keeps everything sharp
    shear: tuple[float, float] = (0.0, 0.0)  # the same for the point of it that we look through

    @property
    def position(self) -> Array:
        return self.target + self.distance * self.axes[2]

    def through_lens(self, count: int) -> list["Camera"]:
        """Pinholes spread evenly over the lens, whose pictures average to its own."""
        if not self.lens:
            return [self]
        index = np.arange(count) + 0.5
        spots = self.lens * np.sqrt(index / count) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * index)
        return [replace(self, lens=0.0, shear=(spot.real, spot.imag)) for spot in spots]

    def pixels(self, points: Array, size: tuple[int, int]) -> Array:
        """(n, 2) where points (n, 3) fall in a picture, from its top left corner."""
        local = (points - self.target) @ self.axes.T
        if any(self.shear):
            local[:, :2] += local[:, 2:] * self.shear
        flat = local[:, :2] if self.parallel else _foreshortened(local, self.distance)
        return np.array(size) / 2 + flat * (1, -1) * size[1] / (2 * self.half_height)

    def box(self, points: Array, size: tuple[int, int]) -> tuple[int, int, int, int]:
        """Left, top, right and bottom of the pixels that points touch, within the picture."""
        x, y = self.pixels(points, size).T
        ends = np.clip([x.min() - 2, y.min() - 2, x.max() + 3, y.max() + 3], 0, size * 2)
        left, top, right, bottom = ends.astype(int).tolist()
        return left, top, right, bottom


def _foreshortened(local: Array, distance: float) -> Array:
    return local[:, :2] * distance / (distance - local[:, 2:])


def framing(
    points: Array, axes: Array, aspect: float, *, parallel: bool, zoom: float = 1, foot: float = 0
) -> Camera:
    """The camera that shows all points (n, 3) with a margin, in a picture `aspect` times as wide
    as it is high. The lowest fraction `foot` of the picture stays free."""
    local = points @ axes.T
    centre = (local.min(axis=0) + local.max(axis=0)) / 2
    radius = float(np.linalg.norm(local - centre, axis=1).max())
    distance = 5 * radius
    for _ in range(3):  # in perspective, moving the target shifts the outline a little
        flat = (local - centre)[:, :2] if parallel else _foreshortened(local - centre, distance)
        low, high = flat.min(axis=0), flat.max(axis=0)
        centre[:2] += (low + high) / 2
    margin = 0.13 * min(1.0, aspect)
    room = np.array([aspect - margin, 1 - margin - foot])
    half_height = float(((high - low) / 2 / room).max()) / zoom
    centre[1] -= foot * half_height
    return Camera(
        axes=axes, target=centre @ axes, half_height=half_height,
        distance=distance, parallel=parallel, reach=2 * radius,
    )  # fmt: skip
