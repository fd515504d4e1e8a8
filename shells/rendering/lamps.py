"""Lamps, and those of the studio. They move with the camera, so every view is lit alike."""

from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..base.checks import check
from ..base.colours import rgb
from ..base.errors import ShellError, brief
from ..geometry.arrays import Array
from .views import View

MOST_LAMPS = 8


@dataclass(frozen=True)
class Lamp:
    """A round lamp, far away. `Lamp()` stands beside the camera.

    azimuth: degrees to the camera's right; 180 is behind the shells.
    elevation: degrees above the camera's line of sight.
    strength: at 1, a matt surface that faces the lamp shows its own colour.
    colour: a name or a hex code.
    size: degrees across. A small lamp gives sharp shadows and small, bright glints.
    """

    azimuth: float = 0.0
    elevation: float = 0.0
    _: KW_ONLY
    strength: float = 1.0
    colour: str = "white"
    size: float = 20.0

    def __post_init__(self) -> None:
        check.number("a lamp's azimuth", self.azimuth, -3600, 3600)
        check.number("a lamp's elevation", self.elevation, -90, 90)
        check.number("a lamp's strength", self.strength, 0, 100)
        check.number("a lamp's size", self.size, 2, 90)
        try:
            rgb(self.colour)
        except ShellError as error:
            raise ShellError(f"a lamp's colour: {error}") from None


@dataclass(frozen=True, eq=False)
class Beam:
    """The light of a lamp, or of a bright spot in a panorama, as the engines need it."""

    axes: Array  # (3, 3) rows: across it, up it and towards it
    radius: float  # in radians
    light: Array  # (3,) linear; what white that faces it reflects
    in_panorama: bool = False  # and so its mirror image is there already

    @property
    def strength(self) -> float:
        return float(self.light.mean())

    def directions(self, count: int) -> Array:
        """(count, 3) unit vectors spread evenly over its face."""
        index = np.arange(count) + 0.5
        off, around = self.radius * np.sqrt(index / count), index * np.pi * (3 - np.sqrt(5))
        across, up = np.sin(off) * np.cos(around), np.sin(off) * np.sin(around)
        return np.column_stack([across, up, np.cos(off)]) @ self.axes

    def face(self, directions: Array) -> Array:
        """How bright it is in directions (..., 3), to no scale. `glare` in shell.frag agrees."""
        local = directions @ self.axes.T
        x, y = local[..., 0] / self.radius, local[..., 1] / self.radius
        off = np.sqrt(np.maximum(2 - 2 * local[..., 2], 0)) / self.radius
        # An uneven face, like a window with things before it, breaks up its mirror image.
        uneven = np.sin(4.6 * y + 1.9 * x + 1) * np.sin(3.7 * x - 1.3 * y + 0.6)
        return np.asarray(np.clip(2.5 * (1.2 - off), 0, 1) * np.clip(1 + 2 * uneven, 0.05, 1.95))


def beam_of(lamp: Lamp) -> Beam:
    """In the camera's frame: x right, y up and z towards the camera."""
    axes = View(lamp.azimuth, lamp.elevation).axes @ View().axes.T
    return Beam(axes, float(np.radians(lamp.size / 2)), lamp.strength * linear(rgb(lamp.colour)))


def lamp_of(lamp: Lamp | str) -> Lamp:
    """A lamp, or the text AZIMUTH:ELEVATION[:STRENGTH[:COLOUR[:SIZE]]] for one."""
    if isinstance(lamp, Lamp):
        return lamp
    words = lamp.replace("\N{MINUS SIGN}", "-").split(":") if isinstance(lamp, str) else []
    names = ("azimuth", "elevation", "strength", "colour", "size")
    values: dict[str, Any] = {}
    with suppress(ValueError):
        pairs = zip(names, words, strict=False)
        values = {name: word if name == "colour" else float(word) for name, word in pairs}
    if not 2 <= len(words) == len(values):
        raise ShellError(
            "a lamp is AZIMUTH:ELEVATION[:STRENGTH[:COLOUR[:SIZE]]], as in -40:30:0.8:ivory, or a "
            f"Lamp; got {brief(lamp)}"
        )
    return Lamp(**values)


def shoulder(light: Array) -> Array:
    """Compress what is too bright for a picture, as shell.frag does."""
    over = np.maximum(light - 0.7, 0)
    return light - over + over / (1 + over / 0.36)


def linear(srgb: object) -> Array:
    """Amounts of light from 0 to 1, for sRGB values from 0 to 255."""
    value = np.asarray(srgb, np.float32) / 255
    return np.where(value <= 0.04045, value / 12.92, ((value + 0.055) / 1.055) ** 2.4)


def srgb(light: Array) -> Array:
    """sRGB values from 0 to 1, for amounts of light."""
    value = np.clip(light, 0, 1)
    return np.where(value <= 0.0031308, 12.92 * value, 1.055 * value ** (1 / 2.4) - 0.055)


STUDIO = (
    # By the convention of scientific illustration, the key light comes from the upper left.
    Lamp(-25, 35, strength=1.0, colour="#fffdf9", size=17),
    # Only a lamp near the camera reaches into an aperture, and makes its glaze glint.
    Lamp(-16, -8, strength=0.13, size=6),
    # The fill hangs low, where the flank of a cone, which faces downwards, can mirror it.
    Lamp(48, -22, strength=0.08, colour="#fff0dc", size=7),
)
