"""How much work goes into a picture, and how large it may be."""

import os
from dataclasses import dataclass

from .base.checks import check
from .base.errors import ShellError
from .geometry.meshes.detail import DRAFT, FINE, NORMAL, Detail

SMALLEST_SIDE = 16
LARGEST_SIDE = 12_000


@dataclass(frozen=True, kw_only=True)
class Quality:
    detail: Detail
    texture_size: int | None  # None leaves the choice to the shell
    supersampling: tuple[int, int]  # samples along a pixel's side, in small and large pictures
    sky_directions: int  # pairs of opposite directions from which occlusion is gathered
    lamp_directions: int  # points of a lamp that cast a shadow
    lens_points: int  # from which a picture with depth of field is drawn
    map_size: int  # side of a depth map
    paths: int  # per pixel, in the path tracer


QUALITIES = {
    "draft": Quality(
        detail=DRAFT, texture_size=1024, supersampling=(2, 2),
        sky_directions=20, lamp_directions=6, lens_points=16, map_size=160, paths=4,
    ),
    "normal": Quality(
        detail=NORMAL, texture_size=None, supersampling=(3, 2),
        sky_directions=56, lamp_directions=12, lens_points=48, map_size=288, paths=16,
    ),
    "fine": Quality(
        detail=FINE, texture_size=6144, supersampling=(4, 3),
        sky_directions=160, lamp_directions=48, lens_points=160, map_size=512, paths=64,
    ),
}  # fmt: skip


def preview_side() -> int | None:
    """The longest side that SHELLS_PREVIEW allows a picture, if it is set."""
    text = os.environ.get("SHELLS_PREVIEW", "").strip()
    if not text:
        return None
    side = int(text) if text.isdecimal() and len(text) < 10 else text
    return check.whole("SHELLS_PREVIEW", side, SMALLEST_SIDE, LARGEST_SIDE)


def quality_named(name: str) -> Quality:
    name = check.keyword("quality", name, QUALITIES)
    return QUALITIES["draft" if preview_side() else name]


def picture_size(size: tuple[int, int]) -> tuple[int, int]:
    """The checked width and height in pixels, reduced if SHELLS_PREVIEW asks for it."""
    try:
        width, height = size
    except (TypeError, ValueError):
        raise ShellError(f"size must be (width, height) in pixels, got {size!r}") from None
    width = check.whole("the picture's width", width, SMALLEST_SIDE, LARGEST_SIDE)
    height = check.whole("the picture's height", height, SMALLEST_SIDE, LARGEST_SIDE)
    factor = min(1.0, (preview_side() or LARGEST_SIDE) / max(width, height))
    return max(SMALLEST_SIDE, round(width * factor)), max(SMALLEST_SIDE, round(height * factor))
