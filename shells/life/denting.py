"""What a life does to a finished mesh: steps, chips, an eroded apex and lumps.

Vertices only move, so a mesh that was closed stays closed. Lumps and erosion bend space itself,
and can make no wall cross another.
"""

from dataclasses import replace

import numpy as np

from ..geometry.arrays import Array, dots, smoothstep, sums_by, unit
from ..geometry.meshes.part import EVEN, Part, Region
from .history import History
from .places import Places
from .randomness import noise, stream
from .story import Story
from .wear import Wear

# Waves across the shell's length, and their height as a fraction of it.
LUMPS = ((1.1, 0.0036), (2.6, 0.0013), (6.0, 0.0004))
WAVES = 5  # of each size
CHIP = 0.03  # the depth of a large one on a beach shell, in strides
CHIP_REACH = 0.12  # strides behind the lip, over which the mesh gives way to a chip
ERODED = 0.13  # the size of the whorls that a beach shell has lost, as a fraction of the last
MOST_ERODED = 0.05  # of the length
SPARED = (0.7, 0.5)  # sizes of the lip between which its work comes within reach of that
UNMOVED = -20  # so far under an eroded tip, a vertex would move by a billionth of what was lost
SUNKEN = 0.05  # an apex is, where a whorl that is larger by this fraction of the last stands higher


def dented(
    parts: tuple[Part, ...], places: Places, story: Story | None, history: History | None,
    wear: Wear | None,
) -> tuple[Part, ...]:  # fmt: skip
    """The parts as this individual has them."""
    parts = tuple(_marked(part, places, story, wear) for part in parts)
    if wear and wear.amount * wear.apex and places.chart.is_history:
        parts = tuple(_eroded(part, places, wear) for part in parts)
    if history and history.lumps:
        parts = tuple(_lumpy(part, places.length, history) for part in parts)
    return parts


def _marked(part: Part, places: Places, story: Story | None, wear: Wear | None) -> Part:
    """A wall or a valve with the steps of its pauses, and with chips out of its lip."""
    chipped = wear and wear.amount * wear.chips and places.chart.is_history
    if part.role not in ("wall", "valve") or not (story or chipped):
        return part
    moves, turn = np.zeros_like(part.vertices), part.turn
    if story:
        # An old lip only ever stands out, so no wall grows thinner.
        turns = np.linspace(story.turns.min() - 1, 0, 6000)
        height = np.interp(turn + story.bite(turn, part.edge), turns, story.traces(turns).step)
        height *= story.prominence(turn, part.edge) * _within_lip(part.edge, places)
        moves += (places.length * height * (part.region == Region.OUTSIDE))[:, None] * part.normals
    if wear and chipped:
        near = np.flatnonzero((turn * places.pace > -CHIP_REACH) & ~np.isin(part.region, EVEN))
        lost = _chips(part.edge[near], part.side, places, wear) / places.pace
        lost *= smoothstep(turn[near] * places.pace, -CHIP_REACH, 0)
        moves[near] -= lost[:, None] * places.growth_at(part.side, part.edge[near])
        turn = turn.copy()
        turn[near] = np.maximum(turn[near] - lost, places.turns[0])  # pigment stays where it was
    # Vertices that are doubled along a seam must move as one.
    point = part.weld()[1]
    count = np.bincount(point)
    moves = (sums_by(point, moves, len(count)) / count[:, None]).take(point, axis=0)
    return replace(part, vertices=part.vertices + moves, turn=turn)


def _within_lip(edge: Array, places: Places) -> Array:
    """1 on the outer lip, and 0 at a suture, a pillar or a hinge."""
    own = edge * 2 % 1 if places.halves else edge
    return smoothstep(np.abs(own - 0.5), 0.48, 0.38)


def _chips(edge: Array, side: int, places: Places, wear: Wear) -> Array:
    """How much of the lip is missing, in strides. More wear makes more chips, and deeper ones."""
    edges, random = np.linspace(0, 1, 801), stream(wear.seed, f"chips {side}")
    line = noise(random, np.zeros(1), edges, 11 * places.breadth, octaves=3, gain=0.5)[0]
    depth = CHIP * wear.chips * np.sqrt(wear.amount) * np.maximum(line - 1.1 + wear.amount, 0) / 2
    return np.interp(edge, edges, np.minimum(depth, CHIP_REACH / 3)) * _within_lip(edge, places)


def _eroded(part: Part, places: Places, wear: Wear) -> Part:
    """Press the tip of a spire or a cap into a blunt dome. A sunken apex is out of harm's way."""
    rings = places.points[0].mean(axis=1)
    sizes, tip = places.chart.size(places.turns), rings[0]
    upward = unit(tip - rings[places.turns >= -1].mean(axis=0))
    if abs(upward[2]) > 0.8:  # the whorls wind round the coiling axis
        upward = np.array([0, 0, np.sign(upward[2])])
    tops = (places.points[0] @ upward).max(axis=1)
    stump = np.interp(sizes[0] + ERODED * wear.amount * wear.apex, sizes, tops)
    lost = min(tops.max() - stump, MOST_ERODED * places.length)
    is_sunken = sizes[tops.argmax()] > sizes[0] + SUNKEN
    if len(places.points) > 1 or places.halves or is_sunken or lost < 1e-6 * places.length:
        return part
    # Heights well under the new tip stay, and those above it close up.
    above = (dots(part.vertices, upward) - tops.max() + lost) / (0.4 * lost)
    near, vertices, normals = above > UNMOVED, part.vertices.copy(), part.normals.copy()
    sunk = (np.logaddexp(0, above[near]) * _exposed(part, places, above)[near])[:, None]
    along = dots(normals[near], upward)[:, None] * upward
    normals[near] = unit((normals[near] - along) * np.exp(-sunk) + along)
    vertices[near] -= 0.9 * 0.4 * lost * sunk * upward
    return replace(part, vertices=vertices, normals=normals)


def _exposed(part: Part, places: Places, above: Array) -> Array:
    """1, except on a finger of the lip that stands as high as the apex."""
    high = above > 0
    if (places.chart.size(part.turn[high]) <= SPARED[1]).all():
        return np.ones_like(above)
    point = part.weld()[1]  # vertices that are doubled along a seam must move as one
    young = smoothstep(places.chart.size(part.turn), *SPARED)
    return np.asarray(np.bincount(point, young) / np.bincount(point))[point]


def _lumpy(part: Part, length: float, history: History) -> Part:
    """Move all of space by a few slow waves."""
    random = stream(history.seed, "lumps")
    counts, heights = np.repeat(LUMPS, WAVES, axis=0).T
    across, along = unit(random.standard_normal((2, len(counts), 3)))
    rates = (across * (2 * np.pi * counts / length)[:, None]).astype(np.float32)
    swings = along * (history.lumps * length * heights * np.sqrt(2 / WAVES))[:, None]
    # Sums by hand give doubled vertices the same bits, which a matrix product does not promise.
    x, y, z = part.vertices.T.astype(np.float32)
    moves, tilts = np.zeros((2, 3, len(x)), np.float32)
    normals = part.normals.T.astype(np.float32)
    for rate, swing, phase in zip(
        rates, swings.astype("f4"), random.random(len(rates)), strict=True
    ):
        angle = rate[0] * x + rate[1] * y + rate[2] * z + np.float32(2 * np.pi * phase)
        moves += swing[:, None] * np.sin(angle)
        tilts += rate[:, None] * (np.cos(angle) * (swing @ normals))
    return replace(part, vertices=part.vertices + moves.T, normals=unit(part.normals - tilts.T))
