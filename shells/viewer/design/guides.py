"""Lines that show how a coil is built: its spiral, its generating curve and the curve's frame."""

from dataclasses import dataclass

import numpy as np

from ...geometry import Form
from ...geometry.arrays import Array


@dataclass(frozen=True, eq=False)
class Line:
    role: str  # "axis", "spiral", "curve", or the frame's "outward", "up" or "forward"
    points: Array  # (n, 3) in mm, in the specimen's own axes


def guide_lines(form: Form, turn: float, guides: tuple[str, ...]) -> tuple[Line, ...]:
    """Those of the guides "spiral" and "curve" that are asked for, with the lip at `turn`."""
    if not guides or form.coil is None:
        return ()
    sweep, turn, matrix, shift = form.placed_sweeps(turn)[0]
    lip = np.array([turn])
    lines = {}
    if "spiral" in guides:
        turns = np.linspace(sweep.first, turn, 60 + round(90 * (turn - sweep.first)))
        lines["spiral"] = sweep.placed(turns, np.zeros((len(turns), 3)))
        heights = np.append(sweep.placed(lip, sweep.curve.points)[:, 2], lines["spiral"][:, 2])
        ends = heights.mean() + 1.15 * (np.array([heights.min(), heights.max()]) - heights.mean())
        lines["axis"] = np.outer(ends, (0, 0, 1))
    if "curve" in guides:
        lines["curve"] = sweep.placed(lip, sweep.curve.points)
        for role, arm in zip(("outward", "up", "forward"), np.eye(3), strict=True):
            lines[role] = sweep.placed(lip, np.outer((0, 0.09 * sweep.curve.length), arm))
    return tuple(Line(role, points @ matrix.T + shift) for role, points in lines.items())
