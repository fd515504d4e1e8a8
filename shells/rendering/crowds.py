"""Growing so many shells for one picture that each of them is small in it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..quality import Quality
from ..specimen import Specimen

CROWD = 50  # shells; with more, each is grown only as finely as the picture needs
SPECK = 24  # pixels across; on a smaller shell in a crowd, nobody sees where a shadow falls
_MESH_ARRAYS = ("vertices", "normals", "faces", "turn", "edge")
_FULL_SIZE = 20  # so many shells in a picture still use all that a quality gives them
_USUAL_TEXTURE = 2560  # about the longer side of one that is left to the shell


def for_crowd(quality: Quality, count: int, zoom: float) -> Quality:
    """With coarser meshes and textures, in proportion to the side of each shell's room."""
    smaller = math.sqrt(count / _FULL_SIZE) / max(zoom, 1)
    if smaller <= 1:
        return quality
    return replace(
        quality,
        detail=replace(quality.detail, tolerance=quality.detail.tolerance * smaller),
        texture_size=round((quality.texture_size or _USUAL_TEXTURE) / smaller),
    )


def only_to_draw(specimen: Specimen) -> Specimen:
    """In single precision, and without the record or the means to grow it again."""
    parts = tuple(
        replace(part, **{name: _halved(getattr(part, name)) for name in _MESH_ARRAYS})
        for part in specimen.parts
    )
    uvs = tuple(map(_halved, specimen.uvs))
    return replace(specimen, parts=parts, uvs=uvs, record=None, _builder=None)  # type: ignore[arg-type]


def _halved(values: NDArray[Any]) -> Any:
    return values.astype(np.float32 if values.dtype.kind == "f" else np.int32)
