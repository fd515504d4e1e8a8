"""What only the mesh can tell a texel: its crests and hollows, its sutures and its regions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.jit import kernel
from ..geometry.arrays import Indices
from ..geometry.meshes.part import Part, Region
from ..life.randomness import Field
from .fields import blur, ramp, resized
from .sheet import Sheet

STEP = 2  # texels of the sheet to one of those into which the mesh is drawn
REACH = 0.03  # of a stride, over which a crest is compared with what lies round it
CREST = 0.0022  # the height of a plain one, in lengths of the shell


class Skin(NamedTuple):
    """Fields on a sheet."""

    convexity: Field  # 1 on a crest and -1 in a hollow
    suture: Field  # 1 where two whorls meet
    callus: Field  # 1 under the inner lip
    protoconch: Field


def skin_of(parts: Sequence[Part], sheet: Sheet, until: float) -> Skin:
    """For the parts that lie on this sheet, of a shell whose lip is at the turn `until`."""
    rows, columns = (-(-side // STEP) for side in sheet.shape)
    surface, flags = np.zeros((7, rows, columns), "f4"), np.zeros((2, 1, rows, columns), "f4")
    for part in parts:
        texels = (sheet.atlas.uv_on_page(part) * (1, -1) + (0, 1)) * (columns, rows) - 0.5
        texels, region = texels.astype(np.float32), part.region[part.faces[:, 0]]
        faces, ones = np.asarray(part.faces, np.int64), np.ones((len(texels), 1), np.float32)
        values = np.hstack([part.vertices / sheet.places.length, part.normals, ones], dtype="f4")
        shown = (region == Region.OUTSIDE) | (region == Region.PROTOCONCH)
        # The wall comes first, and is drawn last: over any spines that borrow its texels.
        _draw(texels, faces[::-1].compress(shown[::-1], axis=0), values, surface)
        for flag, wanted in zip(flags, (Region.GLAZE, Region.PROTOCONCH), strict=True):
            _draw(texels, faces.compress(region == wanted, axis=0), ones, flag)
    points, normals, drawn = surface[:3], surface[3:6], surface[6]

    # A crest stands above the mean of what is round it, by more than the whorl's own curve gives.
    reach = max(REACH * columns / sheet.places.breadth**0.5, 2)
    near, far = (np.maximum(blur(drawn, each), 0.05) for each in (reach, 2.5 * reach))
    means = np.array([blur(axis, reach) for axis in points]) / near
    bulge = ((points - means) * normals).sum(axis=0)
    bulge = bulge - drawn * blur(bulge, 2.5 * reach) / far
    size = resized(sheet.size, (rows, 1))
    convexity = np.tanh(resized(bulge / (CREST * size**0.7), sheet.shape))

    suture = np.zeros(sheet.shape, np.float32)
    if sheet.places.chart.cover is not None:
        # The mesh ends where the next whorl covers it, and each whorl begins at an edge of 0.
        buried = ramp(resized(near, sheet.shape), 0.98, 0.55) * (sheet.turns < until - 1)[:, None]
        suture = np.maximum(buried, ramp(np.abs(sheet.edges), 0.022, 0.004)) * ~sheet.inner
    # A glaze thickens gradually, so the growth lines under it do not end in a seam.
    glazed = flags[0, 0] * ramp(blur(flags[0, 0], reach) / near, 0.55, 1)
    callus, protoconch = (resized(flag, sheet.shape) for flag in (glazed, flags[1, 0]))
    return Skin(convexity, suture, callus, protoconch)


@kernel
def _draw(texels: Field, faces: Indices, values: Field, out: Field) -> None:
    """Interpolate the values (n, k) of vertices at texels (n, 2) into out (k, rows, columns)."""
    rows, columns = out.shape[1:]
    for f in range(len(faces)):
        a, b, c = faces[f, 0], faces[f, 1], faces[f, 2]
        x0, x1, x2 = texels[a, 0], texels[b, 0], texels[c, 0]
        y0, y1, y2 = texels[a, 1], texels[b, 1], texels[c, 1]
        area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)
        if abs(area) < 1e-9:
            continue
        left, right = int(min(x0, x1, x2) + 1), min(int(max(x0, x1, x2) + 1), columns)
        for y in range(int(min(y0, y1, y2) + 1), min(int(max(y0, y1, y2) + 1), rows)):
            for x in range(left, right):
                s = ((x - x0) * (y2 - y0) - (x2 - x0) * (y - y0)) / area
                t = ((x1 - x0) * (y - y0) - (x - x0) * (y1 - y0)) / area
                if min(s, t, 1 - s - t) > -1e-4:
                    for k in range(len(out)):
                        first = values[a, k]
                        out[k, y, x] = (
                            first + s * (values[b, k] - first) + t * (values[c, k] - first)
                        )
