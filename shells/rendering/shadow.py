"""The soft shadow that a shell throws on the ground beneath or behind it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from PIL import Image

from ..geometry.arrays import Array
from ..geometry.meshes.occlusion import depth_range
from .camera import Camera
from .lit_mesh import LitMesh

REACH = 2.6  # half the side of a shadow's square, in radii of the shell
_SIDE = 224
_LAYERS = 14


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


def ground_shadow(lit: LitMesh, axes: Array, ground: float, light: Array) -> Array:
    """(side, side) darkness from 0 to 1, on a square centred under the shell.

    axes: (3, 3) in the shell's frame: along the columns, along the rows and up from the ground.
    ground: height of the ground above the shell's centre, in radii, so negative.
    light: the direction of the key light, in terms of `axes`.

    Each level slice of the shell is shifted and blurred in proportion to its height, as it is
    under a broad lamp. So the shadow is sharp and dark only where the shell touches.
    """
    side = 128
    low, high = depth_range(lit.unit_points, lit.faces, axes, side)
    low, high = low - ground, high - ground
    source = (np.arange(side) - (side - 1) / 2) * 2 / (side - 4)
    target = np.linspace(-REACH, REACH, _SIDE)

    def spread(mask: Array, shift: Array, blur: float) -> Array:
        offsets = target[:, None] - source - shift[:, None, None]
        across, along = np.exp(-0.5 * (offsets / blur) ** 2) * (source[1] - source[0]) / blur
        return along @ mask @ across.T / (2 * np.pi)

    lean = -light[:2] / max(light[2], 0.3)
    lean *= min(1.0, 0.5 / max(float(np.linalg.norm(lean)), 1e-9))  # long shadows crowd a plate
    key, room, contact = np.zeros((3, _SIDE, _SIDE))
    levels = max(float(high.max()), 1e-3) * np.linspace(0, 1, _LAYERS + 1) ** 1.6
    for bottom, top in pairwise(levels):
        mask = ((low <= top) & (high >= bottom)).astype(float)
        height = (bottom + top) / 2
        # A sum of high powers is a maximum without creases.
        key += spread(mask, lean * height, 0.016 + 0.2 * height) ** 5
        around = spread(mask, np.zeros(2), 0.016 + 0.55 * height)
        room += around**5
        contact = np.maximum(contact, around * np.exp(-height / 0.14))
    key, room = (np.tanh(1.2 * part**0.2) for part in (key, room))
    fade = np.clip((REACH - np.abs(target)) / 0.5, 0, 1)
    return (1 - (1 - 0.36 * key) * (1 - 0.3 * room**2) * (1 - 0.8 * contact)) * np.outer(fade, fade)
