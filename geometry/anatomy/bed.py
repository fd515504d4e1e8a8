"""The surface on which the inner lip is laid: a grid down the aperture's inner side, and across it.

On a scroll it is all the outside of the whorl before. Any other shell has a pillar of its own wall,
so there the bed goes on down the pillar's lining and out over its rim.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, norm, smoothstep, unit
from ..meshes.detail import Fineness
from ..sweep.contact import contact_of
from ..sweep.sculptured import SculpturedSurface
from .landmarks import Landmarks

ROWS, INSIDE, OUTSIDE = 150, 18, 18  # samples down the lip, within the aperture and in front of it
DEPTH = 0.5  # turns into the aperture, where the callus has thinned to nothing
LAST = -290 / 360  # the lag beyond which a scroll's edge is too near the axis to carry any
PER_WRINKLE = 7  # rows


@dataclass(frozen=True, kw_only=True, eq=False)
class Bed:
    """Rows run from the suture to the base, and columns from deep in the aperture to the edge."""

    points: Array  # (rows, columns, 3)
    turn: Array  # (rows, columns)
    edge: Array
    angle: Array  # in turns from the lip
    down: Array  # 0 at the top and 1 at the foot
    presence: Array  # (rows, columns) 0 where the callus has run out into the wall
    from_edge: Array  # the distance from its free edge
    root: Array  # how deep it may be sunk
    sideways: Array  # (3,) from the aperture towards the far side of the shell
    joint: int | None = None  # the first row that lies on the pillar and not on the whorl before


def bed_of(
    marks: Landmarks, surface: SculpturedSurface, fineness: Fineness, wrinkles: float
) -> Bed:
    sweep, (top, bottom) = marks.sweep, marks.parietal
    rows = max(
        fineness.samples(ROWS, 40),
        min(round(PER_WRINKLE * wrinkles / fineness.coarseness**0.5), 600),
    )
    inward = 1 - np.linspace(1, 0, fineness.samples(INSIDE, 5) + 1)[:-1] ** 1.5
    outward = np.sin(
        np.linspace(0, np.pi / 2, fineness.samples(OUTSIDE * (2 if wrinkles else 1), 8))
    )

    last = marks.lagging(LAST) if marks.is_scroll else bottom
    arc = np.linspace(top, max(last, bottom), rows if marks.is_scroll else rows * 2 // 3)[:, None]
    front = marks.at(arc, marks.front)
    if marks.is_scroll:
        front = np.minimum(front, marks.at(arc, marks.leads) - 1e-4)
    mouth = np.minimum(marks.at(arc, marks.mouth), front - 0.003)
    angle = np.hstack([mouth - DEPTH * (1 - inward), mouth + (front - mouth) * outward])
    # Its top is tucked under the wall, wherever that stands.
    standing = (
        contact_of(sweep).covered(angle + sweep.until)[0]
        + 0.2 * sweep.thickness / sweep.curve.length
    )
    arcs = arc + np.clip(standing - top, -0.04, 0.04) * np.clip(
        1 - (arc - top) / (0.6 * (bottom - top) + 0.04), 0, 1
    )
    turn = np.clip(sweep.lead.turn(angle + sweep.until, arcs), sweep.first, sweep.until)
    points = surface.points(turn, arcs)

    size = float(sweep.size(np.array(sweep.until)))
    presence = smoothstep(angle - mouth, -DEPTH, -0.3 * DEPTH) * smoothstep(
        arc, top, top + 3 * marks.grain / sweep.curve.length
    )
    root = 0.4 * sweep.thickness * sweep.size(angle + sweep.until)
    if marks.is_scroll:
        presence *= smoothstep(marks.behind_lip(turn, arcs), 0, 4 * marks.grain)
        presence *= smoothstep(arc, arc[-1], min(bottom, arc[-1] - 0.01))
        from_edge = size * np.maximum(marks.within_callus(turn, arcs, sweep.until), 0)
        return Bed(
            points=points, turn=turn, edge=sweep.lip.edge_of_arc(arcs), angle=angle,
            down=marks.down_the_callus(angle, arcs),
            presence=presence, from_edge=from_edge, root=root, sideways=marks.sideways,
        )  # fmt: skip

    pillar = _pillar(marks, surface, rows - len(arc), inward, outward)
    points = np.concatenate([points, pillar])
    count, ending = len(pillar), smoothstep(np.linspace(0, 1, len(pillar)), 1, 0.55)[:, None]
    steps = norm(np.diff(points, axis=1))
    lengths = np.append(0, norm(np.diff(points[:, len(inward)], axis=0)).cumsum())
    lengths[len(arc) :] -= lengths[len(arc)] - lengths[len(arc) - 1]

    def onward(values: Array) -> Array:
        """The pillar's stretch of callus is coloured like that at the aperture's mouth above it."""
        return np.concatenate([values, np.full((count, values.shape[1]), values[-1, len(inward)])])

    return Bed(
        points=points, turn=onward(turn), angle=onward(angle),
        edge=onward(sweep.lip.edge_of_arc(arcs)),
        down=lengths[:, None] / lengths[-1],
        presence=np.concatenate([presence, presence[-1] * ending]),
        from_edge=np.pad(steps[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1))),
        root=onward(root), sideways=marks.sideways, joint=len(arc),
    )  # fmt: skip


def _pillar(
    marks: Landmarks, surface: SculpturedSurface, rows: int, inward: Array, outward: Array
) -> Array:
    """(rows, columns, 3) down the pillar's lining, round its rim and over the umbilicus."""
    sweep = marks.sweep
    until = np.array([sweep.until])
    start = float(contact_of(sweep).inner(until)[1][0])
    end = min(marks.pillar_foot, start - 0.02)
    arc = np.linspace(start - 0.006, end, rows)[:, None]
    lining = surface.points(sweep.until - DEPTH * (1 - inward), arc, inner=True)
    rim, outside = (surface.points(until, arc, inner=side) for side in (True, False))
    across = unit(outside - rim)
    ahead = unit(np.cross(unit(np.gradient(rim + outside, axis=0)), across))
    ahead *= np.sign(np.sum(ahead * (rim - lining[:, -1:])))
    thickness = norm(outside - rim)[..., None]
    width = (
        thickness
        + float(sweep.size(until)[0]) * marks.ledge(np.linspace(0, 1, rows))[:, None, None]
    )
    turned = 0.62 * np.pi * outward[:, None]
    over = (1 - np.cos(turned)) / (1 - np.cos(turned[-1]))
    return np.concatenate(
        [lining, rim + 0.45 * thickness * np.sin(turned) * ahead + width * over * across], axis=1
    )
