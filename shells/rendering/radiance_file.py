"""Reading a Radiance picture (.hdr), row by row, so that its size never decides the memory.

VTK has a reader, but that holds the whole picture, and for a broken file it logs a message and
returns memory that it never filled.
"""

import math
import re
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..base.errors import ShellError, path_error
from ..base.jit import kernel
from ..geometry.arrays import Floats

WIDEST = 16_384
KEPT_WIDTH = 4096  # a wider picture is shrunk as it is read
_LONGEST_HEADER = 65_536
_CUT_SHORT, _DAMAGED = -1, -2


def read_radiance(path: Path) -> Floats:
    """(rows, columns, 3) linear radiance, with the top row first."""
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            raise ShellError("it is not an ordinary file")  # a pipe would never answer
        with path.open("rb") as file:
            height, width, steps = _header(file)
            return _pixels(file, height, width)[:: steps[0], :: steps[1]]
    except OSError as error:
        raise path_error(error, path) from None
    except ShellError as error:
        raise ShellError(f"{path}: {error}") from None


def _header(file: BinaryIO) -> tuple[int, int, tuple[int, int]]:
    """The height and the width, and -1 for each direction in which the picture is reversed."""
    start = file.read(_LONGEST_HEADER)
    if not start.startswith(b"#?"):
        raise ShellError("it is not a Radiance .hdr picture; convert the panorama to that format")
    end = re.search(rb"\n\r?\n([^\n]*)\n", start)
    if end is None:
        raise ShellError("its header is cut short or damaged")
    kind = re.search(rb"^FORMAT=\s*(\S*)", start[: end.start()], re.MULTILINE)
    if kind and kind[1] != b"32-bit_rle_rgbe":
        raise ShellError("its colours are not RGB; save it in the format 32-bit_rle_rgbe")
    size = re.fullmatch(rb"([-+])Y +(\d{1,18}) +([-+])X +(\d{1,18})\s*", end[1])
    if size is None:
        raise ShellError('its header does not end with a size such as "-Y 512 +X 1024"')
    height, width = int(size[2]), int(size[4])
    if not (0 < width <= WIDEST and 0 < height <= WIDEST // 2):
        raise ShellError(
            f"it is {width:,} by {height:,} pixels, and a panorama's size may be from 1 by 1 to "
            f"{WIDEST:,} by {WIDEST // 2:,}"
        )
    file.seek(end.end())
    return height, width, (1 if size[1] == b"-" else -1, 1 if size[3] == b"+" else -1)


def _pixels(file: BinaryIO, height: int, width: int) -> Floats:
    step = math.ceil(max(width, 2 * height) / KEPT_WIDTH)
    rows, columns = np.arange(height) // step, np.arange(width) // step
    shares = 1 / np.bincount(columns)[columns]
    picture = np.zeros((rows[-1] + 1, columns[-1] + 1, 3), np.float32)
    line, unread = np.empty((width, 4), np.uint8), b""
    longest = 4 + 8 * width  # if every value were a run of its own
    for index, (row, count) in enumerate(zip(rows, np.bincount(rows)[rows], strict=True)):
        unread += file.read(longest - len(unread))
        used = _decode(np.frombuffer(unread, np.uint8), line)
        if used < 0:
            fault = "cut short" if used == _CUT_SHORT else "damaged"
            raise ShellError(f"it is {fault} at row {index + 1:,} of {height:,}")
        unread = unread[used:]
        _add(line, columns, shares / count, picture[row])
    return picture


@kernel
def _decode(data: NDArray[np.uint8], line: NDArray[np.uint8]) -> int:
    """Fill line (width, 4) with red, green, blue and exponent. Gives the bytes used, or a fault."""
    width = len(line)
    if len(data) < 4:
        return _CUT_SHORT
    if 8 <= width < 0x8000 and data[0] == 2 and data[1] == 2 and data[2] < 128:
        # Each channel in turn, as runs of one value and stretches of plain values.
        if int(data[2]) * 256 + int(data[3]) != width:
            return _DAMAGED
        at = 4
        for channel in range(4):
            x = 0
            while x < width:
                if at >= len(data):
                    return _CUT_SHORT
                is_run = data[at] > 128
                count = int(data[at]) - (128 if is_run else 0)
                if count == 0 or x + count > width:
                    return _DAMAGED
                taken = 1 if is_run else count
                if at + taken >= len(data):
                    return _CUT_SHORT
                for i in range(count):
                    line[x + i, channel] = data[at + 1 + (0 if is_run else i)]
                x, at = x + count, at + 1 + taken
        return at
    # Whole pixels, among which 1, 1, 1, n repeats the one before.
    x, at, unit = 0, 0, 1
    while x < width:
        if at + 4 > len(data):
            return _CUT_SHORT
        if data[at] == 1 and data[at + 1] == 1 and data[at + 2] == 1:
            count = int(data[at + 3]) * unit
            if x == 0 or unit > width or x + count > width:
                return _DAMAGED
            for i in range(count):
                for channel in range(4):
                    line[x + i, channel] = line[x - 1, channel]
            x, unit = x + count, unit * 256
        else:
            for channel in range(4):
                line[x, channel] = data[at + channel]
            x, unit = x + 1, 1
        at += 4
    return at


@kernel
def _add(line: NDArray[np.uint8], columns: Floats, shares: Floats, row: Floats) -> None:
    for x in range(len(line)):
        if line[x, 3]:
            scale = math.ldexp(shares[x], int(line[x, 3]) - 136)
            for channel in range(3):
                row[columns[x], channel] += line[x, channel] * scale
