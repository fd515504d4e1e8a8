"""The backdrops of the studio."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from PIL import Image, ImageFilter

from ..base.colours import rgb
from ..base.errors import ShellError
from .camera import Camera
from .lamps import shoulder, srgb
from .lighting import Lighting

Colour = tuple[int, int, int]

_PARALLEL_VIEW = 0.36  # tangent of half the height of what is seen of a panorama behind a plate


@dataclass(frozen=True)
class Backdrop:
    """Paper behind the shells, whose colour runs from `centre` to `corner`. None is no paper."""

    centre: Colour | None
    corner: Colour | None = None
    painter: Callable[[tuple[int, int]], Image.Image] | None = None  # of a picture in its place

    @property
    def is_dark(self) -> bool:
        return self.centre is not None and np.dot(self.centre, (0.3, 0.59, 0.11)).item() < 125

    @property
    def ink(self) -> Colour:
        """A colour for lettering that reads well on it."""
        if self.centre is None:
            return (118, 118, 118)  # as legible on a white page as on a black one
        return (228, 224, 215) if self.is_dark else (44, 41, 38)

    def image(self, size: tuple[int, int]) -> Image.Image:
        if self.painter is not None:
            return self.painter(size)
        if self.centre is None:
            return Image.new("RGBA", size)
        if self.corner is None:
            return Image.new("RGB", size, self.centre)
        across, down = (
            np.exp(-0.75 * (np.linspace(-1, 1, side, dtype=np.float32) + offset) ** 2)
            for side, offset in zip(size, (0.15, 0.2), strict=True)
        )
        # A grain of one level hides the steps of so slow a gradient.
        grain = np.resize(np.random.default_rng(0).random((64, 61), np.float32).T, (size[0], 64)).T
        pixels = np.empty((size[1], size[0], 3), np.uint8)
        for top in range(0, size[1], 64):
            near = np.outer(down[top : top + 64], across)
            for channel, (centre, corner) in enumerate(zip(self.centre, self.corner, strict=True)):
                pixels[top : top + 64, :, channel] = (
                    corner + (centre - corner) * near + grain[: len(near)]
                )
        return Image.fromarray(pixels)


BACKDROPS = {
    "dark": Backdrop((56, 59, 64), (15, 16, 19)),
    "light": Backdrop((240, 238, 234), (219, 216, 211)),
    "transparent": Backdrop(None),
    "environment": Backdrop((128, 128, 128)),  # until `panorama_backdrop` has a camera
}


def panorama_backdrop(lighting: Lighting, camera: Camera) -> Backdrop:
    """What the camera sees of the panorama. Lettering must read against the lower part of it."""
    painter = partial(_panorama_picture, lighting, camera)
    red, green, blue = np.asarray(painter((16, 16)))[10:].mean(axis=(0, 1)).astype(int).tolist()
    return Backdrop((red, green, blue), painter=painter)


def _panorama_picture(lighting: Lighting, camera: Camera, size: tuple[int, int]) -> Image.Image:
    assert lighting.panorama is not None
    # Parallel rays would all meet one point of it, so they are spread as by an ordinary lens.
    half = _PARALLEL_VIEW if camera.parallel else camera.half_height / camera.distance
    pitch = 2 * half / size[1]
    x, y = ((np.arange(side) - (side - 1) / 2) * pitch for side in size)
    right, up, back = lighting.frame
    pixels = np.empty((size[1], size[0], 3), np.uint8)
    for top in range(0, size[1], 32):
        rays = x[:, None] * right - y[top : top + 32, None, None] * up - back
        light = lighting.ambient * lighting.panorama.seen(rays)
        pixels[top : top + 32] = np.rint(255 * srgb(shoulder(light)))
    picture = Image.fromarray(pixels)
    # It is infinitely far, so the lens blurs it by the angle of its own radius.
    blur = ImageFilter.GaussianBlur(camera.lens / pitch / 2)
    return picture.filter(blur) if camera.lens else picture


def backdrop_named(name: str) -> Backdrop:
    """One of the named backdrops, or plain paper of any colour."""
    if isinstance(name, str) and name.strip().lower() in BACKDROPS:
        return BACKDROPS[name.strip().lower()]
    try:
        return Backdrop(rgb(name))
    except ShellError:
        raise ShellError(
            f'background must be {", ".join(BACKDROPS)} or a colour such as "white" or "#1c2b3a",'
            f" got {name!r}"
        ) from None
