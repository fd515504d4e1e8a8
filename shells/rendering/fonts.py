"""Fonts for any script: the DejaVu fonts that come with matplotlib, and then the system's own."""

import unicodedata
import warnings
from contextlib import suppress
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

from PIL import ImageFont, features

from ..base.errors import brief

_LAST_LATIN = "\u024f"  # DejaVu Serif has every letter up to this one


def font_file(italic: bool = False, family: str = "Serif") -> Path:
    # Found without importing matplotlib, which takes most of a second.
    package = Path(str(getattr(find_spec("matplotlib"), "origin", ""))).parent
    return package / "mpl-data/fonts/ttf" / f"DejaVu{family}{'-Italic' if italic else ''}.ttf"


@lru_cache(maxsize=32)
def font(size: float, file: Path) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(file, max(size, 1.0))


@lru_cache(maxsize=256)
def runs_by_font(text: str, italic: bool) -> list[tuple[str, Path]]:
    """The text in pieces, each with a font that has its letters."""
    usual = font_file(italic)
    if max(text, default="") <= _LAST_LATIN:
        return [(text, usual)]
    if {"R", "AL"} & set(map(unicodedata.bidirectional, text)) and not features.check("raqm"):
        warnings.warn(f"{brief(text)} is drawn left to right; install FriBiDi", stacklevel=2)
    # One font for all of it lets the letters join, and the words run in their own direction.
    if file := _font_with(text, usual):
        return [(text, file)]
    files = [_font_with(letter, usual) for letter in text]
    if missing := "".join(letter for letter, file in zip(text, files, strict=True) if not file):
        warnings.warn(f"no font here has {brief(missing)}; install one, such as Noto", stacklevel=2)
    runs = groupby(zip(text, files, strict=True), key=lambda pair: pair[1] or usual)
    return [("".join(letter for letter, _ in run), file) for file, run in runs]


@cache
def _font_with(text: str, usual: Path) -> Path | None:
    from matplotlib.font_manager import findSystemFonts
    from matplotlib.ft2font import FT2Font

    def has_all(file: Path) -> bool:
        with suppress(OSError, RuntimeError):
            face = FT2Font(str(file))
            return face.scalable and all(face.get_char_index(ord(letter)) for letter in text)
        return False

    if shipped := next(filter(has_all, (usual, font_file(family="Sans"))), None):
        return shipped
    # Regular weights first. A last-resort font has every letter, but only as a box.
    files = sorted(findSystemFonts(), key=lambda name: ("Regular" not in name, name))
    return next(filter(has_all, (Path(name) for name in files if "LastResort" not in name)), None)
