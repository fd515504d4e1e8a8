"""The soft shadow that a shell throws on the ground beneath or behind it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PIL import Image

from ..geometry.arrays import Array
from ..geometry.meshes.occlusion import depth_range
from .camera import Camera
from .lighting import Lighting
from .lit_mesh import LitMesh

REACH = 2.6  # half the side of a shadow's square, in radii of the shell
FINEST = 128  # pixels across the shell
_LAYERS = 14


class Cast(NamedTuple):
    """How one beam throws a shadow."""

    lean: Array  # (2,) how far along the ground it falls, for each unit of height
    softness: float  # its blur, for each unit of height
    depth: float  # how much it darkens the picture, from 0 to 1


def casts_of(lighting: Lighting, ground: Array, longest: float) -> list[Cast]:
    """ground: (3, 3) its axes in the camera's frame. longest: the greatest lean."""
    all_light = max(float(lighting.on_matt(ground[2]).mean()), 1e-9)
    casts = []
    for beam in lighting.casting:
        towards = ground @ beam.axes[2]
        if towards[2] > 0:
            lean = -towards[:2] / max(towards[2], np.linalg.norm(towards[:2]) / longest)
            # The paper's own glow leaves a little light, and a picture holds about its root.
            depth = 1 - (1 - 0.9 * beam.strength * towards[2] / all_light) ** 0.45
            casts.append(Cast(lean, 0.05 + beam.radius, float(depth)))
    return casts


@dataclass(frozen=True, eq=False)
class Shadow:
    darkness: Array  # (side, side) from 0 to 1, over the square from -1 to 1 in X and Y
    matrix: Array  # (4, 4) that puts this square into the scene

    def draw(self, picture: Image.Image, camera: Camera) -> None:
        """Darken an RGBA picture that `camera` took."""
        square = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
        corners = square @ self.matrix[:3, :2].T + self.matrix[:3, 3]
        left, top, right, bottom = camera.box(corners, picture.size)
        if left >= right or top >= bottom:
            return
        # The projective map from the picture to the square, from its four corners.
        seen, side = camera.pixels(corners, picture.size) - (left, top), len(self.darkness)
        texels = (square + 1) / 2 * (side - 1) + 0.5
        equations = [
            row
            for (x, y), (u, v) in zip(seen, texels, strict=True)
            for row in ([x, y, 1, 0, 0, 0, -u * x, -u * y], [0, 0, 0, x, y, 1, -v * x, -v * y])
        ]
        mapping = np.linalg.lstsq(np.array(equations), texels.ravel(), rcond=None)[0].tolist()
        alpha = Image.fromarray(np.rint(255 * self.darkness).astype(np.uint8)).transform(
            (right - left, bottom - top), Image.Transform.PERSPECTIVE, mapping,
            Image.Resampling.BILINEAR,
        )  # fmt: skip
        picture.paste((0, 0, 0, 255), (left, top), alpha)


def shadows_picture(
    shadows: Iterable[Shadow], camera: Camera, size: tuple[int, int]
) -> Image.Image:
    """All of them on a transparent ground, as RGBA."""
    picture = Image.new("RGBA", size)
    # They are soft already, so a few points of the lens are enough.
    for count, pinhole in enumerate(camera.through_lens(8)):
        layer = Image.new("RGBA", size) if count else picture
        for shadow in shadows:
            shadow.draw(layer, pinhole)
        picture = Image.blend(picture, layer, 1 / (count + 1)) if count else layer
    return picture


def ground_shadow(
    lit: LitMesh, axes: Array, ground: float, casts: Sequence[Cast], side: int = FINEST
) -> Array:
    """Darkness from 0 to 1, on a square centred under the shell.

    axes: (3, 3) in the shell's frame: along the columns, along the rows and up from the ground.
    ground: height of the ground above the shell's centre, in radii, so negative.
    side: pixels across the shell.

    Each level slice of the shell is shifted and blurred in proportion to its height, as it is
    under a broad lamp. So the shadow is sharp and dark only where the shell touches.
    """
    low, high = depth_range(lit.unit_points, lit.faces, axes, side)
    low, high = low - ground, high - ground
    source = ((np.arange(side) - (side - 1) / 2) * 2 / (side - 4)).astype(np.float32)
    target = np.linspace(-REACH, REACH, side * 7 // 4, dtype=np.float32)
    offsets, pixel = target[:, None] - source, 2 / (side - 4)

    def spread(mask: Array, shift: Array, blur: float) -> Array:
        blur = float(pixel + blur)
        apart = (offsets - shift.astype(np.float32)[:, None, None]) / blur
        # The floors keep the numbers from becoming so small that the processor crawls.
        across, along = np.exp(np.maximum(-0.5 * apart**2, -20)) * (pixel / blur)
        return np.maximum(along @ mask @ across.T / (2 * np.pi), 1e-4)

    def fifth_power(value: Array) -> Array:
        return np.square(np.square(value)) * value

    room, contact, *beams = np.zeros((2 + len(casts), len(target), len(target)), np.float32)
    levels = max(float(high.max()), 1e-3) * np.linspace(0, 1, _LAYERS + 1) ** 1.6
    for bottom, top in pairwise(levels.tolist()):
        mask = ((low <= top) & (high >= bottom)).astype(np.float32)
        height = (bottom + top) / 2
        # A sum of high powers is a maximum without creases.
        for total, (lean, softness, _) in zip(beams, casts, strict=True):
            total += fifth_power(spread(mask, lean * height, softness * height))
        around = spread(mask, np.zeros(2), 0.55 * height)
        room += fifth_power(around)
        contact = np.maximum(contact, around * math.exp(-height / 0.14))
    left = (1 - 0.3 * np.tanh(1.2 * room**0.2) ** 2) * (1 - 0.8 * contact)
    for total, cast in zip(beams, casts, strict=True):
        left *= 1 - cast.depth * np.tanh(1.2 * total**0.2)
    fade = np.clip((REACH - np.abs(target)) / 0.5, 0, 1)
    return np.asarray((1 - left) * np.outer(fade, fade))
