"""The larval shell, as something of its own at the top of the spire."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from ...base.keys import CURVE_UNITS, FRACTION, POSITIVE, Span, key, keyed
from ..arrays import Array, smoothstep
from ..coat import Coat
from ..meshes.detail import Fineness
from ..meshes.part import Part, Region
from ..sweep.displacement import Displacement
from ..sweep.sculptured import SculpturedSurface
from .kind import AnatomyKind, Patch
from .landmarks import Landmarks

MOST = 3.0  # factor by which it may differ from what the spiral gives


@keyed
class LarvalShell(AnatomyKind):
    """The size and finish of the `protoconch`. Its colour is `material.apex`."""

    finishes: ClassVar[tuple[str, ...]] = ("apex_gloss",)
    # fmt: off
    width: float | None = key(None, POSITIVE, CURVE_UNITS, Span(0.02, 0.5),
        about="A bulb in a volute, and minute in a cone. If left out, the spiral sets it.")
    height: float | None = key(None, POSITIVE, CURVE_UNITS, Span(0.02, 0.5),
        about="From its tip to where the adult's whorls begin.")
    dome: float = key(0.0, FRACTION, slider=Span(), about="0 leaves it a cone, and 1 makes it a bulb.")
    ribs: int = key(0, (0, 40), slider=Span(0, 30, "whole"), about="Riblets on its last turn.")
    # fmt: on

    def unfit(self, marks: Landmarks) -> str | None:
        return None if marks.sweep.apex.tip else "the shell has no protoconch"

    def displacements(self, marks: Landmarks) -> list[Displacement]:
        sweep, end = marks.sweep, _end(marks)
        # What shows of it is above the suture of the next whorl.
        seam = np.array([sweep.lip.start])
        turns = np.linspace(sweep.first, end, 40)[:, None]
        points = sweep.points(turns, sweep.lip.arc_of_edge(np.linspace(0, 0.7, 30))).reshape(-1, 3)
        top, base = points[:, 2].max(), float(sweep.points(np.array([end + 0.5]), seam)[0, 2])
        base = min(base, top - 1e-6 * marks.grain)
        shown = points[points[:, 2] >= base]
        width, height = 2 * float(np.hypot(shown[:, 0], shown[:, 1]).max()) + 1e-12, top - base
        for name, natural in (("width", width), ("height", height)):
            marks.check_size(
                f"larval_shell.{name}",
                getattr(self, name) or natural,
                MOST * natural,
                natural / MOST,
            )
        found: list[Displacement] = [
            _Swelling(
                sweep=sweep, makes_outline=True, base=base, span=height, dome=self.dome,
                wider=(self.width or width) / width, taller=(self.height or height) / height,
                turn_lines=np.arange(sweep.first, end + 1, 0.05),
            )
        ]  # fmt: skip
        if self.ribs:
            found.append(self._riblets(marks))
        return found

    def _riblets(self, marks: Landmarks) -> Patch:
        end = _end(marks)
        height = 0.09 * float(marks.advance.max()) / max(self.ribs, 12)

        def offset(turn: Array, arc: Array, inner: bool) -> Array:
            wave = np.sin(np.pi * self.ribs * (end - turn)) ** 2 * smoothstep(
                turn, end - 1, end - 0.6
            )
            shown = smoothstep(marks.sweep.lip.edge_of_arc(arc), 0, 0.08) * smoothstep(
                arc, marks.parietal[0] + 0.02, marks.parietal[0]
            )
            return (height * wave * shown)[:, None] * marks.at(arc, marks.normals)

        lines = np.linspace(end - 1, end, 4 * self.ribs + 1)
        return Patch(sweep=marks.sweep, offset=offset, turns=(end - 1, end), turn_lines=lines)

    def finished(
        self, wall: Part, marks: Landmarks, surface: SculpturedSurface, fineness: Fineness
    ) -> Part:
        larval = (wall.region == Region.OUTSIDE) & (wall.turn <= _end(marks))
        return replace(wall, region=np.where(larval, np.uint8(Region.PROTOCONCH), wall.region))

    def coats(self, marks: Landmarks) -> list[Coat]:
        def opacity(turn: Array, edge: Array, until: float) -> Array:
            return smoothstep(turn, _end(marks) + 0.01, _end(marks))

        return [Coat(opacity=opacity, colour="apex")]


def _end(marks: Landmarks) -> float:
    return marks.sweep.first + marks.sweep.apex.protoconch


@dataclass(frozen=True, kw_only=True, eq=False)
class _Swelling(Displacement):
    """Each level slice of the top is scaled as a whole, so no two walls can newly cross."""

    base: float
    span: float
    wider: float
    taller: float
    dome: float

    def warped(self, points: Array) -> Array:
        near = points[..., 2] > self.base - self.span
        if not near.any():
            return points
        points, top = points.copy(), points[near]
        up = (top[:, 2] - self.base) / self.span
        top[:, :2] *= (
            1 + (self.wider - 1) * smoothstep(up, -1 if self.wider < 1 else -0.35, 0.45)
        )[:, None]
        eased = np.where(up < 0.25, np.square(np.maximum(up + 0.25, 0)), up)
        # Slices crowd together towards the tip, which turns a cone into a dome.
        within = np.clip(up, 0, 1)
        bulge = 0.9 * self.dome * within * (1 - within)
        top[:, 2] += self.span * (self.taller * (eased + bulge) - eased)
        points[near] = top
        return points
