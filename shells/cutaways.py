"""Cut-aways that show the inside, and the planes that a `cut` names."""

import re

import numpy as np

from .base.errors import ShellError
from .geometry import NORMAL
from .geometry.meshes.section import Plane, cut_parts
from .shell import Shell, grown
from .specimen import Specimen

_PLANE = re.compile(r"(?P<other>-?)(?:half|(?P<axis>[xyz])(?:=(?P<level>.+))?)")
_KEPT_SIDES = (-1, 1, -1)  # so that the side, aperture and apex views look at the cut


def cutaway(shell: Shell | Specimen, cut: str = "half") -> Specimen:
    """The shell sawn open, to draw or to export. For one that prints, see `solid`.

    cut: "half" removes the side that faces the viewer. "x", "y" or "z" cuts across that axis,
        and "z=-12" at that place in mm. A leading "-" keeps the other side.
    """
    parsed_cut(cut)
    specimen = grown(shell, NORMAL)
    return specimen.with_parts(cut_parts(specimen.parts, plane_of(cut, specimen)))


def parsed_cut(cut: str) -> tuple[int, int | None, float | None]:
    """-1 if the other side is kept, then the axis and the level where they are given."""
    text = "".join(cut.split()).lower().replace("\u2212", "-") if isinstance(cut, str) else ""
    match = _PLANE.fullmatch(text)
    try:
        level = float(match["level"]) if match and match["level"] else None
    except ValueError:
        match = level = None
    if match is None or not np.isfinite(level or 0):
        raise ShellError(f"cut must be half, x, y or z, or a place in mm like z=-12.5; got {cut!r}")
    axis = "xyz".index(match["axis"]) if match["axis"] else None
    return -1 if match["other"] else 1, axis, level


def plane_of(cut: str, specimen: Specimen) -> Plane:
    sign, axis, level = parsed_cut(cut)
    if axis is None:
        away = specimen.pose[1]  # from the viewer, in the shell's own axes
        axis = int(np.abs(away).argmax())
        side = 1 if away[axis] > 0 else -1
    else:
        side = _KEPT_SIDES[axis]
    along = np.concatenate([part.vertices[:, axis] for part in specimen.parts])
    low, high = float(along.min()), float(along.max())
    if level is None:
        # Through the coiling axis, unless that only grazes the shell, as it does a tusk.
        central = axis < 2 and min(-low, high) > 0.15 * (high - low)
        level = 0.0 if central else (low + high) / 2
    if not low < level < high:
        raise ShellError(
            f"cut {cut} misses {specimen.name}, which spans {'xyz'[axis]} = {low:.1f} to {high:.1f}"
        )
    return Plane(axis=axis, level=level, side=sign * side)
