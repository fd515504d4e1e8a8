"""Pointing the camera at one place, and opening its lens."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base.errors import ShellError
from ..geometry.arrays import Array
from .camera import Camera
from .layout import Layout

_SHARP = 1 / 300  # of the picture's height: the widest blur that still looks sharp
_WIDEST_LENS = 0.25  # its radius over its distance, which is about f/1 at life size
_FARTHEST = 0.7  # of the camera's reach, so that every shell stays in front of the lens


def aimed(whole: Camera, layout: Layout, aim: Sequence[float], aspect: float) -> Camera:
    """The camera that shows everything, moved sideways until `aim` is in the middle and in focus.

    aim: a point of the scene, or two fractions of that camera's picture from its top left.
    """
    point = np.array(aim, float) if len(aim) == 3 else _seen_at(whole, layout, aim, aspect)
    if len(aim) == 3 and np.linalg.norm(point - whole.target) > _FARTHEST * whole.reach:
        outline = layout.outline()
        ends = zip("xyz", outline.min(axis=0), outline.max(axis=0), strict=True)
        spans = ", ".join(f"{name} from {low:.0f} to {high:.0f}" for name, low, high in ends)
        raise ShellError(f"aim is far from the shells, which have {spans} mm")
    nearer = float((point - whole.target) @ whole.axes[2])
    distance = whole.distance - nearer
    half_height = whole.half_height * (1 if whole.parallel else distance / whole.distance)
    return replace(
        whole, target=point, distance=distance, half_height=half_height,
        reach=whole.reach + abs(nearer),
    )  # fmt: skip


def with_depth_of_field(camera: Camera, depth: float) -> Camera:
    """With the lens that keeps sharp a slab `depth` mm thick, about the target."""
    least = _SHARP * 2 * camera.half_height / _WIDEST_LENS
    if depth < least:
        warnings.warn(
            f"depth_of_field is taken as {least:.2g} mm, the least for a picture of this extent",
            stacklevel=2,
        )
    return replace(camera, lens=_WIDEST_LENS * least / max(depth, least))


def _seen_at(camera: Camera, layout: Layout, place: Sequence[float], aspect: float) -> Array:
    """The nearest point of a shell at a place in the picture, or else one as far as the target."""
    flat = (2 * np.array(place) - 1) * (aspect, -1) * camera.half_height
    on_plane = camera.target + flat @ camera.axes[:2]
    way = camera.axes[2] if camera.parallel else camera.position - on_plane
    way = way / (way @ camera.axes[2])
    depths = []
    for placed in layout.placed:
        for part in placed.specimen.parts:
            points = placed.scale * part.vertices @ placed.rotation.T + placed.shift - on_plane
            depth = points @ camera.axes[2]
            # Slid along the line of sight, a triangle that it meets surrounds the origin.
            x, y = ((points - depth[:, None] * way) @ camera.axes[:2].T).T
            if not (x.min() <= 0 <= x.max() and y.min() <= 0 <= y.max()):
                continue
            after, before = np.roll(part.faces, -1, axis=1), np.roll(part.faces, 1, axis=1)
            areas = x[after] * y[before] - x[before] * y[after]
            met = ((areas >= 0).all(axis=1) | (areas <= 0).all(axis=1)) & areas.any(axis=1)
            weights = areas[met] / areas[met].sum(axis=1, keepdims=True)
            depths += (weights * depth[part.faces[met]]).sum(axis=1).tolist()
    return np.asarray(on_plane + max(depths, default=0.0) * way)
