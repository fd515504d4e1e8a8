"""A shell as the network sees it: small, grey, without a background, and with its length upright.

A place is a complex number, x to the right and y downwards, with the middles of pixels at halves.
"""

from typing import NamedTuple

import cv2
import numpy as np

from ...geometry.arrays import Floats, Mask

SIDE, LENGTH = 96, 88  # pixels of the frame, and of the shell in it
FAINT = 0.06  # the spread of greys below which their contrast is no longer raised


class Frame(NamedTuple):
    layers: Floats  # (2, SIDE, SIDE) the mask, and the tone within it, which is mostly -1 to 1
    middle: complex  # its place in the picture
    gain: complex  # turns and scales the picture's offsets into its own

    def place_of(self, in_picture: complex) -> complex:
        """From the frame's middle."""
        return (in_picture - self.middle) * self.gain


def framed(grey: Floats, mask: Mask, askew: float = 0.0) -> Frame:
    """Either end may come out on top. askew: a further turn, in radians."""
    rows, columns = np.nonzero(mask)
    places = columns + 0.5 + 1j * (rows + 0.5)
    lengthwise = np.angle(np.square(places - places.mean()).sum()) / 2
    turn = np.exp(1j * (np.pi / 2 - lengthwise + askew))
    x, y = (places * turn).real, (places * turn).imag
    middle = complex(x.min() + x.max(), y.min() + y.max()) / 2 / turn
    gain = turn * LENGTH / (max(np.ptp(x), np.ptp(y)) + 1)

    greys = grey[mask]
    tone = np.tanh((grey - greys.mean()) / (2 * (greys.std() + FAINT))) * 1.5
    layers = np.dstack([mask, tone * mask]).astype(np.float32)
    blurred = cv2.GaussianBlur(layers, (0, 0), 0.35 / abs(gain))
    # OpenCV puts the middle of a pixel at a whole number.
    shift = (SIDE - 1) / 2 * (1 + 1j) - gain * (middle - 0.5 - 0.5j)
    matrix = np.array([[gain.real, -gain.imag, shift.real], [gain.imag, gain.real, shift.imag]])
    small = cv2.warpAffine(blurred, matrix, (SIDE, SIDE))
    return Frame(small.transpose(2, 0, 1), complex(middle), complex(gain))
