"""Labelled plates, put together from pictures of single shells."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PIL import Image, ImageOps

from ..rendering.lettering import draw_text, text_extent

GROUND = "#1b1d21"
# How a tile is drawn. A shadow would be cut off at its border.
TILE: dict[str, Any] = {"background": GROUND, "shadow": False}
LONGEST_PLATE = 8000  # pixels; more shells get smaller tiles
_INK = (226, 222, 214)


def plate(
    tiles: Sequence[tuple[Path | None, str]], columns: int, size: tuple[int, int]
) -> Image.Image:
    """Pictures in rows, each above its label. They are read one at a time; None leaves a gap."""
    rows = -(-len(tiles) // columns)
    lines = max(label.count("\n") + 1 for _, label in tiles)
    foot = 0.065 * size[0] * (lines + 0.6)
    shrink = min(1, LONGEST_PLATE / max(columns * size[0], rows * (size[1] + foot)))
    width, height, foot = (max(round(side * shrink), 1) for side in (*size, foot))
    sheet = Image.new("RGB", (columns * width, rows * (height + foot)), GROUND)
    for index, (path, label) in enumerate(tiles):
        left, top = index % columns * width, index // columns * (height + foot)
        if path is not None:
            with Image.open(path) as tile:
                sheet.paste(
                    ImageOps.pad(tile.convert("RGB"), (width, height), color=GROUND), (left, top)
                )
        letters = min(0.05 * width, 0.94 * width / max(text_extent(label)[0], 1))
        draw_text(sheet, label, left + width / 2, top + height, letters, _INK)
    return sheet
