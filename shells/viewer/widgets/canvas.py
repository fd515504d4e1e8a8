"""Painting controls with Pillow. Each control notes where it lies and what the pointer does there.

Lengths are in points, which `scale` turns into pixels, from the window's top left corner.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

from ...rendering.fonts import font_file

PANEL = "#1c1e22"
WELL = "#131417"
RAISED = "#2b2e34"
HOVER = "#3b3f47"
INK = "#e6e2da"
MUTED = "#9a9ca3"
FAINT = "#5d6068"
ACCENT = "#e3a857"
ERROR = "#ff8f7d"
READY = "#7cc28b"

FACES = {"plain": "DejaVuSans", "bold": "DejaVuSans-Bold", "italic": "DejaVuSerif-Italic"}
ELLIPSIS = "\N{HORIZONTAL ELLIPSIS}"


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    @property
    def middle(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    def holds(self, x: float, y: float) -> bool:
        return self.x <= x < self.right and self.y <= y < self.bottom

    def inset(self, by: float) -> Box:
        return Box(self.x + by, self.y + by, self.width - 2 * by, self.height - 2 * by)


class Pointer(NamedTuple):
    x: float
    y: float
    shift: bool = False
    button: str = "left"


Drag = Callable[[Pointer], None]


@dataclass(frozen=True, kw_only=True)
class Area:
    """press: may return a function, which then follows the pointer until the button is let go."""

    name: str
    box: Box
    press: Callable[[Pointer], Drag | None] | None = None
    wheel: Callable[[Pointer, int], None] | None = None
    hint: str = ""
    clip: Box | None = None

    def holds(self, x: float, y: float) -> bool:
        return self.box.holds(x, y) and (self.clip is None or self.clip.holds(x, y))


class Canvas:
    def __init__(self, size: tuple[int, int], scale: float, hovered: str = "") -> None:
        self.image = Image.new("RGBA", size)
        self.scale, self.hovered = scale, hovered
        self.areas: list[Area] = []
        self._clip: Box | None = None
        self._origin = 0, 0

    def pixels(self, box: Box) -> tuple[int, int, int, int]:
        """Left, top, right and bottom in the image that is being painted."""
        (x, y), scale = self._origin, self.scale
        return (
            round(box.x * scale) - x, round(box.y * scale) - y,
            round(box.right * scale) - x, round(box.bottom * scale) - y,
        )  # fmt: skip

    @contextmanager
    def panel(self, box: Box, colour: str = PANEL) -> Iterator[None]:
        """An opaque rectangle, beyond which nothing painted in the block shows or responds."""
        left, top, right, bottom = self.pixels(box)
        outer = self.image, self._clip, self._origin
        self.image = Image.new("RGB", (max(right - left, 1), max(bottom - top, 1)), colour)
        self._clip, self._origin = box, (left + outer[2][0], top + outer[2][1])
        yield
        inner, (self.image, self._clip, self._origin) = self.image, outer
        self.image.paste(inner, (left, top))

    def add(self, area: Area) -> bool:
        """Later areas lie over earlier ones. Returns whether the pointer is on this one."""
        self.areas.append(replace(area, clip=self._clip))
        return area.name == self.hovered

    def fill(self, box: Box, colour: str, radius: float = 0) -> None:
        left, top, right, bottom = self.pixels(box)
        if right > left and bottom > top:
            mask = _rounded(right - left, bottom - top, radius * self.scale) if radius else None
            self.image.paste(colour, (left, top, right, bottom), mask)

    def dot(self, x: float, y: float, radius: float, colour: str) -> None:
        self.fill(Box(x - radius, y - radius, 2 * radius, 2 * radius), colour, radius)

    def picture(self, box: Box, image: Image.Image) -> None:
        left, top, right, bottom = self.pixels(box)
        size = max(right - left, 1), max(bottom - top, 1)
        if image.size == (2 * size[0], 2 * size[1]):
            image = image.reduce(2)
        self.image.paste(image.resize(size, Image.Resampling.BILINEAR), (left, top))

    def width_of(self, text: str, size: float = 13, face: str = "plain") -> float:
        return _length(text, size * self.scale, face) / self.scale

    def text(
        self, x: float, y: float, text: str, colour: str = INK,
        *, size: float = 13, face: str = "plain", align: float = 0, room: float = 2000,
    ) -> float:  # fmt: skip
        """One line whose middle is at y, cut short to fit the room. Returns its width."""
        mask = _lettering(text[:400], size * self.scale, face, room * self.scale)
        width = mask.width / self.scale
        left, middle, _, _ = self.pixels(Box(x - align * width, y, 0, 0))
        self.image.paste(colour, (left, middle - mask.height // 2), mask)
        return width

    def wrapped(self, text: str, room: float, size: float = 13, most: int = 99) -> list[str]:
        """Lines that fit the room, except that the last of `most` takes all that is left."""
        lines = [""]
        for word in text[:1000].split():
            longer = f"{lines[-1]} {word}".strip()
            if len(lines) < most and lines[-1] and self.width_of(longer, size) > room:
                lines.append(word)
            else:
                lines[-1] = longer
        return lines

    def button(
        self, box: Box, label: str, action: Callable[[], object],
        *, on: bool = False, enabled: bool = True, hint: str = "", name: str = "", size: float = 12,
    ) -> None:  # fmt: skip
        hovered = self.add(Area(name=name or label, box=box, press=clicking(action), hint=hint))
        self.fill(box, ACCENT if on else HOVER if hovered and enabled else RAISED, 5)
        colour = WELL if on else INK if enabled else FAINT
        self.text(*box.middle, label, colour, size=size, align=0.5, room=box.width - 4)

    def button_box(self, x: float, y: float, label: str) -> Box:
        return Box(x, y, self.width_of(label, 12) + 20, 26)


def clicking(action: Callable[[], object]) -> Callable[[Pointer], None]:
    def press(pointer: Pointer) -> None:
        if pointer.button == "left":
            action()

    return press


@lru_cache(maxsize=32)
def _font(size: float, face: str) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(font_file().with_stem(FACES[face]), max(size, 1))


@lru_cache(maxsize=2048)
def _length(text: str, size: float, face: str) -> float:
    return _font(size, face).getlength(text)


@lru_cache(maxsize=1024)
def _lettering(text: str, size: float, face: str, room: float) -> Image.Image:
    font = _font(size, face)
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    while len(text) > 1 and (excess := font.getlength(text) - room) > 0:
        text = text[: -2 - int(excess / size / 2)].rstrip() + ELLIPSIS
    mask = Image.new("L", (int(font.getlength(text)) + 2, 2 * round(size)))
    ImageDraw.Draw(mask).text((0, round(1.36 * size)), text, 255, font, anchor="ls")
    return mask


@lru_cache(maxsize=256)
def _rounded(width: int, height: int, radius: float) -> Image.Image:
    """Pillow's shapes have jagged edges, so they are drawn large and reduced."""
    mask = Image.new("L", (4 * width, 4 * height))
    ImageDraw.Draw(mask).rounded_rectangle((0, 0, 4 * width - 1, 4 * height - 1), 4 * radius, 255)
    return mask.reduce(4)
