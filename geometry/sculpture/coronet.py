"""Coronet: stout spines that are the wall itself, drawn out from folds on the shoulder."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...base.keys import CURVE_UNITS, DEGREES, FRACTION, LARGEST, POSITIVE, REQUIRED, Span, key, keyed
from ..arrays import Array, smoothstep, unit
from ..sweep.displacement import NOWHERE, Activity, Displacement
from ..sweep.smooth import Sweep
from . import shared_keys as shared
from .kind import SculptureKind
from .ridges import Ridges
from .waves import Wave, wave_in_time

FOLD_SHARE = 0.3  # of the height
BLUNTNESS = 0.07  # the radius over which the tip is rounded, as a fraction of the foot's
FLARING = 1.7  # the power that hollows the flanks, so that they meet the wall at a tangent
BELOW = 1.6  # how much further the foot reaches down the whorl than up it
DEEPEST = 1.5  # furrow, in the spine's half-thicknesses; at 2 it would break through the back
# Where a mesh samples a spine, in radii from its tip: in time, and down the lip.
ROWS = np.array([-1, -0.6, -0.3, -0.11, 0, 0.11, 0.27, 0.45, 0.65, 1])
COLUMNS = np.array([-1, -0.7, -0.45, -0.3, -0.18, -0.08, 0, 0.08, 0.18, 0.3, 0.48, 0.75, 1.1, BELOW])
FIRST_SIZE, GROWING = 0.3, 0.75  # of their full height, and of `turns`
SMALL = 12  # tolerances; a lower spine has only every other row


@keyed
class Coronet(SculptureKind):
    """One row of stout spines on folds, as on a volute's shoulder. For slender ones, see Spines."""

    kind: ClassVar[str] = "coronet"
    profile: ClassVar[str] = "sine"
    width: ClassVar[float] = 1.0
    # fmt: off
    per_turn: float = shared.per_turn(bounds=(1, 200))
    at: float = key(REQUIRED, FRACTION, slider=Span(0, 1, label="Place"),
        about="The `edge` of the tips.")
    height: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.01, 0.3, "square"),
        about="Of a tip above the smooth surface.")
    radius: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.02, 0.3, "square"),
        about="Of a spine's foot, which reaches at most halfway to the next.")
    fold: float = key(0.0, (0, LARGEST), CURVE_UNITS, Span(0, 1),
        about="How far a fold runs down the whorl from each spine.")
    phase: float = shared.phase()
    curl: float = key(0.0, (-45, 45), DEGREES, Span(),
        about="How far the tips are bent towards the apex.")
    hook: float = key(0.0, (-45, 45), DEGREES, Span(), about="How far they are bent backward.")
    hollow: float = key(0.0, FRACTION, slider=Span(),
        about="How deeply they are furrowed on the side that faces the lip.")
    # fmt: on
    turns: tuple[float, float] | None = shared.turns()
    irregularity: float = shared.irregularity()
    seed: int = shared.seed()

    def displacements(self, sweep: Sweep, activity: Activity | None) -> list[Displacement]:
        arc = sweep.lip.arc_of_edge(np.array([self.at]))
        speed = float(sweep.curve.at(arc, sweep.motion.speed)[0])
        normals, forward = sweep.motion.normals, unit(sweep.motion.velocity)
        spines = _Spines(
            sweep=sweep, offsets=self.height * normals, turns=self.turns, coronet=self,
            row=wave_in_time(self, sweep.first), arc=float(arc[0]), speed=max(speed, 1e-9),
            axes=np.hstack([normals, -sweep.curve.tangents(), forward]),
        )  # fmt: skip
        return [spines]


@dataclass(frozen=True, kw_only=True, eq=False)
class _Spines(Ridges):
    """Cones on the wall's own grid, so that they share its normals and its pigment."""

    coronet: Coronet
    row: Wave
    arc: float  # of the tips
    speed: float  # of the lip there
    axes: Array  # (n, 9) along the curve: outward, towards the apex, and forward

    def weight(self, turn: Array, edge: Array) -> Array:
        """They begin as low knobs, and gain their height over most of `turns`."""
        weight = super().weight(turn, edge)
        if self.turns is None:
            return weight
        low, high = self.turns
        return weight * np.interp(turn, (low, low + GROWING * (high - low)), (FIRST_SIZE, 1))

    def at(self, turn: Array, arc: Array, inner: bool, kept: Array) -> Array:
        item = self.coronet
        down = (arc - self.arc) * self.sweep.curve.length
        grown = self.side(inner) * kept * self.weight(turn, down)
        near = (down > -item.radius) & (down < max(item.fold, BELOW * item.radius)) & (grown > 0)
        moved = np.zeros((*near.shape, 3))
        turn, arc, down, grown = (
            np.broadcast_to(x, near.shape)[near] for x in (turn, arc, down, grown)
        )
        steps = self._steps(turn, down, grown)
        axes = self.sweep.curve.at(arc, self.axes).reshape(-1, 3, 3)
        moved[near] = np.einsum("ij,ijk->ik", steps, axes)
        return moved

    def _steps(self, turn: Array, down: Array, grown: Array) -> Array:
        """(n, 3) along the three axes. down: the distance along the lip from the tips."""
        item, row = self.coronet, self.row
        i = np.searchsorted((row.crests[:-1] + row.crests[1:]) / 2, turn)
        past = turn - row.crests[i]
        room = np.where(past < 0, row.behind[i], row.ahead[i])
        u, v = past / np.minimum(room, item.radius / self.speed), down / item.radius
        stretched = v / (1 + (BELOW - 1) * smoothstep(v, 0, 0.6))
        distance = np.hypot(u, stretched)
        rounded = (np.hypot(distance, BLUNTNESS) - BLUNTNESS) / (np.hypot(1, BLUNTNESS) - BLUNTNESS)
        lift = np.maximum(1 - rounded, 0) ** FLARING
        if item.fold:
            fading = smoothstep(v, -1, 0) * np.maximum(1 - np.maximum(down, 0) / item.fold, 0) ** 2
            across = smoothstep(np.abs(past) / np.minimum(room, 1.3 * item.radius / self.speed), 1, 0)
            lift += FOLD_SHARE * (fading * across - lift)
        height = item.height * grown * row.heights[i]
        curl, hook = np.tan(np.radians([item.curl, item.hook]))
        # The middle of the leading face is pressed back towards the spine's axis.
        furrow = smoothstep(np.abs(v) / np.maximum(u, 1e-9), 0.85, 0.15) * smoothstep(u, 0.85, 0.4)
        pressed = DEEPEST * item.hollow * grown * furrow * np.maximum(past, 0) * self.speed
        bent = height * lift**2
        return np.stack([height * lift, curl * bent, -hook * bent - pressed], axis=-1)

    def wanted_turns(self, tolerance: float) -> Array:
        row = self.row
        room = np.where(ROWS < 0, row.behind[:, None], row.ahead[:, None])
        turns = row.crests[:, None] + ROWS * np.minimum(room, self.coronet.radius / self.speed)
        large = self.height * self.sweep.size(row.crests) > SMALL * tolerance
        return np.append(turns[large], turns[~large, ::2])

    def arc_knots(self, tolerance: float) -> Array:
        if self.height <= tolerance / 2:
            return NOWHERE
        return self.arc + COLUMNS * self.coronet.radius / self.sweep.curve.length

    def probes(self) -> tuple[Array, Array]:
        return self.row.crests[-4:], np.array([self.arc])
