"""Millions of numbers as lines of text, made by array arithmetic and not one at a time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...geometry.arrays import blocks


def lines(template: str, values: NDArray[np.number], decimals: int = 0) -> Iterator[bytes]:
    """The template once for each row of values (n, k), with its k "{}" filled in."""
    pieces = [np.frombuffer(piece.encode(), np.uint8) for piece in template.split("{}")]
    for block in blocks(len(values)) if len(values) else ():
        numbers, fields = _characters(values[block].T, decimals), []
        for index, piece in enumerate(pieces):
            fields.append(np.broadcast_to(piece[:, None], (len(piece), numbers.shape[2])))
            fields.extend(numbers[index : index + 1])
        yield np.concatenate(fields).T.tobytes().replace(b"\0", b"")


def decimals_for(values: NDArray[np.floating], digits: int = 8) -> int:
    """The decimals that give the largest of the values this many significant digits."""
    return max(1, digits - 1 - int(np.floor(np.log10(np.abs(values).max() or 1))))


def _characters(values: NDArray[np.number], decimals: int) -> NDArray[np.uint8]:
    """(k, width, n) ASCII codes of the numbers (k, n), with 0 where there is no character."""
    scaled = np.rint(np.ascontiguousarray(values) * 10.0**decimals)
    largest = int(np.abs(scaled).max())
    rest: NDArray[Any] = np.abs(scaled).astype(np.uint32 if largest < 2**32 else np.uint64)
    columns = []
    for place in range(max(len(str(largest)), decimals + 1)):
        higher = rest // 10
        digit = (rest - higher * 10).astype(np.uint8) + np.uint8(ord("0"))
        columns.append(digit if place <= decimals else digit * (rest > 0))
        if place == decimals - 1:
            columns.append(np.full_like(digit, ord(".")))
        rest = higher
    columns.append((scaled < 0) * np.uint8(ord("-")))
    return np.stack(columns[::-1], axis=1)
