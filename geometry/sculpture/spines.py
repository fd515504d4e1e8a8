"""Spines: bent cones, each closed and rooted in the wall."""

from functools import partial
from math import ceil, tau
from typing import ClassVar, Literal

import numpy as np

from ...base.errors import FormError
from ...base.keys import ANY_SIZE, CURVE_UNITS, DEGREES, POSITIVE, REQUIRED, Span, key, keyed
from ..arrays import Array, norm, unit
from ..meshes.detail import Fineness, check_triangles
from ..meshes.grids import grid_normals, grid_part
from ..meshes.part import Part, Region
from ..sweep.sculptured import SculpturedSurface
from ..sweep.smooth import Sweep
from . import shared_keys as shared
from .kind import SculptureKind

ROOT_DEPTH = 0.6  # under the surface, in wall thicknesses
WOBBLE = 15  # degrees by which the most irregular spines stray

_angle = partial(key, 0.0, (-120, 120), DEGREES)


@keyed
class Spines(SculptureKind):
    """Rows of slender spines, which leave the surface at right angles unless told otherwise."""

    kind: ClassVar[str] = "spines"
    # fmt: off
    per_turn: float = shared.per_turn(bounds=(0.01, 200))
    at: tuple[float, ...] = key(REQUIRED, ANY_SIZE, slider=Span(0, 1, label="Place"),
        about="The `edge` of each spine in a row.")
    length: tuple[float, ...] = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.02, 2, "square"),
        about="One for all, or one for each.")
    radius: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.005, 0.2, "square"),
        about="At the root of the longest.")
    phase: float = shared.phase()
    rise: float = _angle(Span(-90, 90), about="How far they lean towards the apex.")
    sweep: float = _angle(Span(-90, 90), about="How far they lean backward.")
    curl: float = _angle(Span(), about="How much further the tip bends towards the apex.")
    hook: float = _angle(about="How much further the tip bends backward.")
    profile: Literal["needle", "cone"] = key("needle", slider=Span(), about="How they taper.")
    # fmt: on
    turns: tuple[float, float] | None = shared.turns()
    irregularity: float = shared.irregularity()
    seed: int = shared.seed()

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.length) not in (1, len(self.at)):
            raise FormError(f"length needs 1 or {len(self.at)} values, got {len(self.length)}")

    def attachments(self, surface: SculpturedSurface, fineness: Fineness) -> list[Part]:
        sweep, sides, rings = surface.sweep, fineness.samples(10, 4), fineness.samples(12, 3)
        count, spacing = ceil(-sweep.first * self.per_turn) + 1, 1 / self.per_turn
        check_triangles(2 * count * len(self.at) * sides * rings, "spines", "use fewer")

        # Every place that could have a spine, and three random numbers: for length, rise and sweep.
        rows = -self.phase * spacing - spacing * np.arange(count)
        turn, edge = np.meshgrid(rows, self.at, indexing="ij")
        random = np.random.default_rng(self.seed).uniform(-1, 1, (*turn.shape, 3))
        random *= self.irregularity
        size, arc = sweep.size(turn), sweep.lip.arc_of_edge(edge)
        fraction = np.array(self.length) / max(self.length) * (1 + 0.4 * random[..., 0])
        length, radius = size * fraction * max(self.length), size * self.radius * np.sqrt(fraction)

        # Keep those that have grown, are large enough to see, and are not yet dissolved.
        low, high = self.turns or (sweep.first + sweep.apex.protoconch, 0)
        in_path, passed = surface.coverage(turn, arc)
        kept = (turn >= max(low, sweep.first)) & (turn <= min(high, sweep.until))
        kept &= (length > 4 * fineness.tolerance) & ((in_path < 0.05) | (passed < -0.03))
        if not kept.any():
            return []
        turn, edge, arc, length, radius = (x[kept] for x in (turn, edge, arc, length, radius))

        # Each centre line starts inside the wall, and follows its heading from ring to ring.
        along = np.linspace(0, 1, rings) ** 1.4
        normal, heading, side = self._headings(sweep, turn, arc, along, random[kept])
        roots = (
            surface.points(turn, arc)
            - (ROOT_DEPTH * sweep.thickness * size[kept])[:, None] * normal
        )
        steps = heading * (length[:, None] * np.diff(along, prepend=0))[..., None]
        widths = radius[:, None] * _taper(along, self.profile)
        points = _tubes(roots[:, None] + steps.cumsum(axis=1), heading, side, widths, sides)
        normals = grid_normals(points, ring=True)
        # The ring at the root takes the next ring's normals, and so ignores the cap under it.
        normals[:, 1] = np.where(norm(normals[:, 2])[..., None] > 0, normals[:, 2], normals[:, 1])
        return [
            grid_part(points, turn[:, None, None], edge[:, None, None], Region.OUTSIDE, normals)
        ]

    def _headings(
        self, sweep: Sweep, turn: Array, arc: Array, along: Array, random: Array
    ) -> tuple[Array, Array, Array]:
        """The wall's normal (n, 3), and each ring's heading and side (n, rings, 3)."""
        angle, curve = sweep.lead.angle(turn, arc), sweep.unplaced(turn, arc)
        lifted = curve + 1e-3 * sweep.curve.length * sweep.curve.at(arc, sweep.motion.normals)
        normal = unit(sweep.placed(angle, lifted) - sweep.placed(angle, curve))
        upward = unit(sweep.points(turn, arc - 2e-3) - sweep.points(turn, arc + 2e-3))[:, None]
        backward = -unit(np.cross(normal[:, None], upward))
        rise = np.radians(self.rise + WOBBLE * random[:, 1:2] + self.curl * along)[..., None]
        aft = np.radians(self.sweep + WOBBLE * random[:, 2:] + self.hook * along)[..., None]
        level = np.cos(aft) * normal[:, None] + np.sin(aft) * backward
        cos, sin = np.cos(rise), np.sin(rise)
        return normal, cos * level + sin * upward, cos * upward - sin * level


def _tubes(centres: Array, heading: Array, side: Array, widths: Array, sides: int) -> Array:
    """(n, rings + 2, sides + 1, 3): circles round each centre line, between two closing points."""
    around = (np.arange(sides + 1) % sides * tau / sides)[:, None]
    spokes = (
        np.cos(around) * side[:, :, None] + np.sin(around) * np.cross(side, heading)[:, :, None]
    )
    circles = centres[:, :, None] + widths[..., None, None] * spokes
    ends = centres[:, [0, -1], None].repeat(sides + 1, axis=2)
    ends[:, 1] += (widths[:, -1:] * heading[:, -1])[:, None]
    return np.concatenate([ends[:, :1], circles, ends[:, 1:]], axis=1)


def _taper(along: Array, profile: str) -> Array:
    """Radius from root (0) to tip (1), as a fraction of the root's."""
    if profile == "cone":
        return 0.05 + 0.95 * (1 - along) ** 1.25
    return 0.1 + 0.55 * (1 - along) ** 0.9 + 0.35 * np.exp(-12 * along)
