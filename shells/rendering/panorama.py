"""A panorama of the light from all round, as a latitude-longitude picture.

Its own frame has y up and z towards the middle of the picture, as Mitsuba's has.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
from PIL import Image

from ..base.errors import ShellError, path_error
from ..geometry.arrays import Array, Floats, frames_towards, rotation
from .lamps import Beam

# The shader's copies are blurred by these angles, in radians. Each is 2.4 times the one before.
BLURS = tuple(0.02 * 2.4**level for level in range(5))
MAP_ROWS = 128
_BRIGHTEST = 1e7  # far above the sun's radiance, and far below what overflows
_SPOT = 0.45  # radians from its middle, within which bright light counts as one beam
_LEAST_SHARE = 0.06  # of all the light, for a spot to become a beam


def sphere_grid(rows: int) -> tuple[Array, Array]:
    """Directions (rows, 2 rows, 3) of the pixels of a panorama, and their solid angles."""
    polar, around = (np.mgrid[:rows, : 2 * rows] + 0.5) * np.pi / rows
    level = np.sin(polar)
    directions = np.dstack([level * np.sin(around), np.cos(polar), -level * np.cos(around)])
    return directions, level * (4 * np.pi / level.sum())


def to_scene(turn: float) -> Array:
    """(3, 3) from a panorama's frame to the scene's, in which its middle starts out at +Y."""
    return rotation(0, 1, np.radians(turn)) @ np.array([[-1.0, 0, 0], [0, 0, 1], [0, 1, 0]])


@dataclass(frozen=True, eq=False)
class Panorama:
    pixels: Floats  # (rows, columns, 3) linear radiance

    def resized(self, rows: int) -> Array:
        """(rows, 2 rows, 3) with as much light as before, however small the sun is."""
        channels = (Image.fromarray(np.ascontiguousarray(self.pixels[..., k])) for k in range(3))
        smooth = Image.Resampling.BILINEAR
        return np.dstack([np.asarray(c.resize((2 * rows, rows), smooth), float) for c in channels])

    def seen(self, directions: Floats) -> Floats:
        """(..., 3) the radiance in directions (..., 3), which may have any length."""
        rows, columns, _ = self.pixels.shape
        x, y, z = np.moveaxis(directions, -1, 0)
        down = np.clip(np.arctan2(np.hypot(x, z), y) / np.pi * rows - 0.5, 0, rows - 1)
        across = np.arctan2(x, -z) / (2 * np.pi) * columns - 0.5
        i, j = down.astype(int), np.floor(across).astype(int)
        s, t = (across - j)[..., None], (down - i)[..., None]
        upper, lower = (
            (1 - s) * self.pixels[row, j % columns] + s * self.pixels[row, (j + 1) % columns]
            for row in (i, np.minimum(i + 1, rows - 1))
        )
        return np.asarray((1 - t) * upper + t * lower)

    @cached_property
    def _parted(self) -> tuple[tuple[Beam, ...], Array]:
        rest = self.resized(MAP_ROWS)
        directions, solid_angles = sphere_grid(MAP_ROWS)
        total = (rest.mean(axis=2) * solid_angles).sum()
        beams = []
        for _ in range(3):
            # What is over twice as bright as the mean may belong to a sun, a window or a lamp.
            grey = rest.mean(axis=2, keepdims=True)
            excess = rest * np.maximum(1 - total / (2 * np.pi) / np.maximum(grey, 1e-30), 0)
            brightest = _blurred(excess.mean(axis=2, keepdims=True), _bell(_SPOT / 2)).argmax()
            excess *= (directions @ directions.reshape(-1, 3)[brightest] > np.cos(_SPOT))[..., None]
            weights = excess.mean(axis=2) * solid_angles
            if weights.sum() <= _LEAST_SHARE * total:
                break
            mean = np.einsum("ij,ijk->k", weights / weights.sum(), directions)
            length = float(np.linalg.norm(mean))  # of a disc of radius r, about 1 - r^2 / 4
            radius = max(2 * max(1 - length, 0) ** 0.5, BLURS[0])
            light = np.einsum("ij,ijk->k", solid_angles, excess) * length / np.pi
            axes = frames_towards(mean[None] / length)[0].astype(float)
            beams.append(Beam(axes, radius, light, in_panorama=True))
            rest = rest - excess
        return tuple(beams), rest

    @property
    def beams(self) -> tuple[Beam, ...]:
        """Its few brightest spots, which can then cast shadows as lamps do."""
        return self._parted[0]

    @cached_property
    def on_matt(self) -> Array:
        """(rows, columns, 3) what white that faces each way reflects of all but the beams."""
        return _blurred(self._parted[1], np.maximum(_cosines(), 0))

    @cached_property
    def maps(self) -> Floats:
        """The whole panorama at each of the `BLURS`, and then `on_matt`, one below the other."""
        sharp = self.resized(MAP_ROWS)
        blurred = [_blurred(sharp, _bell(blur)) for blur in BLURS]
        return np.concatenate([*blurred, self.on_matt], dtype=np.float32)


def _cosines() -> Floats:
    """(rows, rows, columns) between the first pixel of each row and every pixel."""
    directions = sphere_grid(MAP_ROWS)[0].astype(np.float32)
    return np.tensordot(directions[:, 0], directions, axes=(1, 2))


def _bell(width: float) -> Floats:
    return np.exp(np.maximum((_cosines() - 1) * (2 / width**2), -40))


def _blurred(picture: Array, weights: Floats) -> Array:
    """A weighted mean over the sphere. Along a row it is a convolution, done by FFT."""
    weights = weights * sphere_grid(MAP_ROWS)[1]
    spectra = np.fft.rfft(weights).real / weights.sum(axis=(1, 2))[:, None, None]
    product = spectra.transpose(2, 0, 1) @ np.fft.rfft(picture, axis=1).transpose(1, 0, 2)
    return np.maximum(np.fft.irfft(product.transpose(1, 0, 2), axis=1), 0)


def panorama_in(path: Path) -> Panorama:
    """The last one is kept, since a batch of pictures asks for it again and again."""
    try:
        status = path.stat()
    except OSError as error:
        raise path_error(error, path) from None
    return _read(path, (status.st_ino, status.st_size, status.st_mtime_ns))


@lru_cache(maxsize=1)
def _read(path: Path, stamp: tuple[int, ...]) -> Panorama:
    from .radiance_file import read_radiance

    pixels = read_radiance(path)
    if not pixels.any():
        raise ShellError(f"{path}: the panorama is black all over, and so gives no light")
    return Panorama(np.minimum(pixels, _BRIGHTEST, out=pixels))
