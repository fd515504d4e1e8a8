"""The flat pictures of a record that stand beside the shell."""

from dataclasses import dataclass, replace

from PIL.Image import Image

from ...patterns import Palette, Record
from ...patterns.plots import picture

SIZE = (120, 600)  # of their place, in points
MOST_SQUEEZE = 2.0  # a whole record that needs more than this to fit also gets a close-up


@dataclass(frozen=True, eq=False)
class Flat:
    palette: Palette  # with its levels fitted to the record
    whole: Image
    close: Image | None = None
    rows: tuple[int, int] = (0, 0)  # of the close-up


def whole_picture(record: Record, palette: Palette, *, fine: bool) -> Image:
    every = 1 if fine else max(len(record.counts) // SIZE[1], 1)
    return _picture(record, slice(None, None, every), palette, fine)


def close_rows(record: Record, lip_row: float) -> tuple[int, int] | None:
    """The rows about the lip that fill the place with square cells, if a close-up is needed."""
    rows, fitting = len(record.counts), round(record.counts[-1] * SIZE[1] / SIZE[0])
    if rows <= MOST_SQUEEZE * fitting:
        return None
    start = min(max(round(lip_row - 0.8 * fitting), 0), rows - fitting)
    return start, start + fitting


def close_picture(record: Record, rows: tuple[int, int], palette: Palette, *, fine: bool) -> Image:
    return _picture(record, slice(*rows), palette, fine)


def _picture(record: Record, rows: slice, palette: Palette, fine: bool) -> Image:
    counts = record.counts[rows]
    substances = {name: v[rows, : counts.max()] for name, v in record.substances.items()}
    width, height = (2 * side if fine else side // 2 for side in SIZE)
    return picture(
        replace(record, substances=substances, counts=counts), palette, size=(width, height)
    )
