"""Labels, captions and the scale bar."""

import textwrap
import unicodedata
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from .fonts import font, runs_by_font
from .studio import Colour

_LONGEST_LINE = 100  # characters
LEADING = 1.3
FOOT = 0.07  # fraction of a picture's height kept for one line of caption and the scale bar


def _runs(text: str) -> list[list[tuple[str, Path]]]:
    """Each line as pieces of text with their fonts. What is *between asterisks* is italic."""
    lines, italic, paired = [], False, text.count("*") % 2 == 0
    for given in unicodedata.normalize("NFC", text).splitlines():
        clean = "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in given)
        for line in textwrap.wrap(clean, _LONGEST_LINE) or [""]:
            pieces = line.split("*") if paired else [line]
            styled = [(piece, italic != index % 2) for index, piece in enumerate(pieces)]
            lines.append([run for each in styled for run in runs_by_font(*each)])
            italic = styled[-1][1]
    return lines


def _width(line: list[tuple[str, Path]], size: float) -> float:
    return sum(font(size, file).getlength(piece) for piece, file in line)


def text_extent(text: str) -> tuple[float, float]:
    """Width and height, in units of the size of the letters."""
    lines = _runs(text)
    return max((_width(line, 64) / 64 for line in lines), default=0.0), LEADING * len(lines)


def draw_text(
    image: Image.Image, text: str, x: float, y: float, size: float, ink: Colour, align: float = 0.5
) -> None:
    """Draw text whose top is at y. `align` is the fraction of each line that lies left of x."""
    # Small letters are drawn large and shrunk, because hinting would space them unevenly.
    factor = int(np.clip(64 // size, 1, 8))
    large = max(size * factor, 1.0)
    for number, line in enumerate(_runs(text)):
        width = _width(line, large)
        left, top = x - align * width / factor - size, y + number * LEADING * size
        mask = Image.new("L", (round(width + 2 * large) + factor, round(1.5 * large) + factor))
        pen = large + left % 1 * factor
        for piece, file in line:
            face = font(large, file)
            ImageDraw.Draw(mask).text((pen, large + top % 1 * factor), piece, 255, face, "ls")
            pen += face.getlength(piece)
        ImageDraw.Draw(image).bitmap((int(left // 1), int(top // 1)), mask.reduce(factor), ink)


def foot_of(caption: str, scale_bar: bool) -> float:
    """The fraction of a picture's height that the caption and the scale bar take."""
    lines = max(len(_runs(caption)), int(scale_bar))
    return min(FOOT * (0.45 + 0.55 * lines), 0.3) if lines else 0.0


def round_length(most: float) -> float:
    """The greatest of 1, 2 and 5 times a power of ten that is at most `most`."""
    power = 10.0 ** np.floor(np.log10(most))
    return float(max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9)))


def write_foot(image: Image.Image, caption: str, pixels_per_mm: float | None, ink: Colour) -> None:
    """The caption, in the middle or else to the left of a scale bar."""
    width, height = image.size
    margin = 0.045 * min(width, height)
    size = 0.028 * min(height, 1.1 * width)
    bottom, room = height - margin, width - 2 * margin
    if pixels_per_mm:
        length = round_length(0.2 * width / pixels_per_mm)
        right, bar = round(width - margin), round(length * pixels_per_mm)
        top = round(bottom) - max(1, round(0.13 * size))
        ImageDraw.Draw(image).rectangle((right - bar, top, right - 1, round(bottom) - 1), ink)
        draw_text(image, f"{length:g} mm", right - bar / 2, top - 1.25 * size, 0.85 * size, ink)
        room -= bar + margin
    if caption.strip():
        across, down = text_extent(caption)
        size = min(size, room / max(across, 1), 0.26 * height / down)
        x, align = (margin, 0.0) if pixels_per_mm else (width / 2, 0.5)
        draw_text(image, caption, x, bottom - (down - 0.3) * size, size, ink, align)
