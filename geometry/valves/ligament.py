"""The ligament: the horny band behind the beaks that joins the valves."""

from math import cos, radians, sin, tau

import numpy as np

from ..arrays import Array, smoothstep, unit
from ..curves.sampled import SampledCurve
from ..meshes.grids import grid_normals, grid_part
from ..meshes.part import MID_LIP, Part, Region, joined
from .feature import arc_from_beak
from .shut_valve import ShutValve
from .warp import Warp

GIRTH = 0.055  # its radius, as a fraction of its length
STOUT_GIRTH = 0.075  # that of one that follows a shaped rim, of which more is sunk
PROUD = 0.04  # how far a torn face stands out of the rim's, in radii
SUNK = 0.35  # how far its middle lies within the rim, in radii
ARCH = 0.5  # how far its back stands over its middle, in radii
WRINKLES = 0.05  # across it, in radii
RINGS = 70
TEARS_AT = 70  # degrees of gape
ALONG = (1 - np.cos(np.linspace(0, np.pi, 25))) / 2
AROUND = np.arange(17) % 16 * tau / 16


def plain_ligament(
    outline: SampledCurve, length: float, gape: float, valves: list[Part], scale: float
) -> Array:
    """Rings of a spindle along the outline's hind slope, wide enough to root in both valves."""
    # Its centre line follows the rim from the beak backward.
    rim = outline.points[::-1] * scale
    rim = rim[: (-rim[:, 1]).argmax() + 1]
    behind = ALONG * length * scale
    below = np.interp(behind, -rim[:, 1], rim[:, 0])
    girth = GIRTH * length * scale * np.sqrt(ALONG * (1 - ALONG) * 4)
    opening = radians(gape / 2)
    centres = np.stack([below * cos(opening), 0 * below, -behind], axis=-1)
    # It is as much wider than it is deep as the valves stand apart there.
    apart = max(max(np.abs(part.vertices[:, 1]).min() for part in valves), 0)
    width = girth + (below * sin(opening) + apart) * smoothstep(girth, 0, 0.3 * girth.max())
    spokes = np.stack([np.outer(girth, np.cos(AROUND)), np.outer(width, np.sin(AROUND))], -1)
    return centres[:, None] + np.pad(spokes, ((0, 0), (0, 0), (0, 1)))


def half_ligament(valve: ShutValve, warp: Warp, length: float) -> Array:
    """Rings (along, around, 3) of the half that lies in a shut valve's rim. One side is flat."""
    along = (1 - np.cos(np.linspace(0, np.pi, RINGS))) / 2
    rim = valve.rim(arc_from_beak(valve.sweep, along * length, forward=False), inner=False)
    rim = warp.points(rim * (1, 0, 1))
    inward = unit(np.cross(np.gradient(rim, axis=0), (0, 1, 0)))
    # It has grown backward from a point under the beaks, so it is stoutest near its blunt end.
    girth = min(STOUT_GIRTH * length, 0.025 * warp.height) * 1.35 * along**0.4 * (1 - along) ** 0.2
    rim += SUNK * girth[:, None] * inward
    girth *= 1 + WRINKLES * np.random.default_rng(0).uniform(-1, 1, RINGS)
    across = np.where(np.sin(AROUND) > 1e-9, np.abs(np.sin(AROUND)) ** 0.7, -PROUD)
    deep = np.cos(AROUND) * np.where(np.cos(AROUND) < 0, ARCH, 1)
    spokes = deep[:, None] * inward[:, None] + across[:, None] * np.array([0, 1, 0])
    return rim[:, None] + girth[:, None, None] * spokes


def joined_halves(left: Array, right: Array, gape: float) -> list[Array]:
    """The two halves in their places: stretched into one band, or torn if the valves gape wide."""
    right = right[:, ::-1]  # it is a mirror image
    if gape > TEARS_AT:
        return [left, right]
    band = np.concatenate([left[:, :8], right[:, 8:]], axis=1)
    band[:, [0, 8, 16]] = (left[:, [0, 8, 0]] + right[:, [0, 8, 0]]) / 2
    band[[0, -1]] = band[[0, -1]].mean(axis=1, keepdims=True)
    return [band]


def ligament_part(spindles: list[Array], turn: float) -> Part:
    pieces = [
        grid_part(rings, turn, MID_LIP, Region.HINGE, grid_normals(rings, ring=True))
        for rings in spindles
    ]
    return joined(pieces, name="ligament", role="ligament")
