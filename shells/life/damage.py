"""The wear that a form is meshed with: blunted spines and a drilled hole."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..geometry import Form, Holes
from ..geometry.arrays import norm
from .randomness import stream
from .wear import Wear

BLUNTING = 0.55  # of a spine's length, that a beach shell has lost
BORE = 0.075  # the width of a moon snail's hole, as a fraction of its prey's length
COUNTERSINK = 0.55  # its width at the bottom, as a fraction of that at the top


def damaged(form: Form, wear: Wear | None) -> Form:
    """The form with its sculpture worn down, and drilled if `wear` says so."""
    if wear is None or form.coil is None:
        return form
    lost = min(BLUNTING * wear.blunting * wear.amount**1.5, 0.9)
    keys: dict[str, Any] = vars(form)
    changes = {
        name: tuple(item.blunted(lost) if lost else item for item in keys[name])
        for name in ("sculpture", "right_sculpture")
        if keys.get(name) is not None
    }
    if wear.drilled:
        if "right_sculpture" in keys:  # only the left valve is drilled
            changes.setdefault("right_sculpture", changes["sculpture"])
        changes["sculpture"] += (_drill_hole(form, wear.seed),)
    if all(keys[name] == value for name, value in changes.items()):
        return form
    return replace(form, **changes)  # type: ignore[arg-type]


def _drill_hole(form: Form, seed: int) -> Holes:
    """A round, countersunk hole in the back of the last whorl, or high on a valve."""
    assert form.coil is not None
    coil, random = form.coil, stream(seed, "drill")
    chart = coil.chart()
    turns = np.linspace(max(chart.first_turn, -random.uniform(0.18, 0.4)), 0, 200)
    turn = float(np.interp(random.uniform(0.45, 0.6), chart.size(turns), turns))
    turn, edge = min(turn, 0.01 * turns[0]), random.uniform(0.35, 0.5)

    # The millimetres that a unit of turn and a unit of edge span there make it round.
    nudges = np.array([[0.1 * turn, 0], [0, 0.05]])
    ends = np.array([turn, edge]) + np.stack([nudges, -nudges])
    ahead, behind = coil.points(ends[..., 0], ends[..., 1])[0]
    spans = norm(ahead - behind) / np.abs(2 * nudges.diagonal())
    across = min(BORE * form.length, 0.25 * spans[1], -0.5 * turn * spans[0])
    width, breadth = across / COUNTERSINK / spans
    per_turn = max(1 / (0.1 - chart.first_turn), 0.01)  # so that there is no second hole
    return Holes(
        per_turn=per_turn, phase=-turn * per_turn, width=max(width * per_turn, 1e-3),
        along=(edge - breadth / 2, edge + breadth / 2), open=1, bore=COUNTERSINK,
        height=-0.6 * coil.sweep().thickness,
    )  # fmt: skip
