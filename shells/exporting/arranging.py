"""From what a user hands to `export` to specimens, and where each goes."""

from collections.abc import Iterable

import numpy as np

from ..base.errors import ShellError
from ..geometry.arrays import Array
from ..rendering import Scene
from ..shell import Shell
from ..specimen import Specimen

Exportable = Shell | Specimen | Scene | Iterable[Shell | Specimen]
GAP = 0.15  # between shells in a row, as a fraction of their mean width


def members_of(what: Exportable) -> list[Shell | Specimen]:
    """The shells or specimens, one for each place."""
    if isinstance(what, Scene):
        return [placed.specimen for placed in what.placed]
    members = list(what) if isinstance(what, Iterable) and not isinstance(what, str) else [what]
    for member in members:
        if not isinstance(member, Shell | Specimen):
            advice = "; shells.load reads a name" if isinstance(member, str) else ""
            raise ShellError(f"expected a Shell, a Specimen or a Scene, got {member!r:.60}{advice}")
    if not members:
        raise ShellError("there is nothing to export: the list of shells is empty")
    return members  # type: ignore[return-value]


def places_of(what: Exportable, specimens: list[Specimen]) -> list[tuple[Array, Array]]:
    """A matrix (3, 3) and a shift (3,) for each specimen.

    A scene has its own places. One shell stays where it is, and several stand in a row along X.
    """
    if isinstance(what, Scene):
        return [(placed.scale * placed.rotation, placed.shift) for placed in what.placed]
    if len(specimens) == 1:
        return [(np.eye(3), np.zeros(3))]
    points = [np.concatenate([part.vertices for part in one.parts]) for one in specimens]
    lows, widths = np.array([p.min(axis=0) for p in points]), [np.ptp(p[:, 0]) for p in points]
    steps = np.array(widths) + GAP * np.mean(widths)
    lefts = np.cumsum(steps) - steps - (steps.sum() - GAP * np.mean(widths)) / 2
    return [
        (np.eye(3), np.array([left - low[0], 0, -low[2]]))
        for left, low in zip(lefts, lows, strict=True)
    ]
