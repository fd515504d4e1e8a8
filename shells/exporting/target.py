"""A file to write: its format, its units and its up axis."""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..base.atomic import user_path
from ..base.errors import ShellError
from ..geometry.arrays import Array

USUAL = {
    "obj": ("mm", "y"),
    "ply": ("mm", "z"),
    "glb": ("m", "y"),
    "stl": ("mm", "z"),
    "3mf": ("mm", "z"),
}
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
# Y up is a quarter turn about X. Merely swapping two axes would mirror the coiling.
UP_ROTATIONS = {"y": ((1, 0, 0), (0, 0, 1), (0, -1, 0)), "z": ((1, 0, 0), (0, 1, 0), (0, 0, 1))}


@dataclass(frozen=True)
class Target:
    path: Path
    format: str
    units: str
    up: str

    @property
    def matrix(self) -> Array:
        """(3, 3) from millimetres with Z up to the file's coordinates."""
        return np.array(UP_ROTATIONS[self.up]) / MILLIMETRES[self.units]

    @property
    def for_printing(self) -> bool:
        return self.format in ("stl", "3mf")

    @property
    def holds_maps(self) -> bool:
        """Whether the format has room for maps of roughness and relief."""
        return self.format in ("obj", "glb")


def target_of(path: str | os.PathLike[str], units: str | None, up: str | None) -> Target:
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in USUAL:
        advice = "; .glb is glTF in one file" if suffix == "gltf" else ""
        raise ShellError(
            f"{os.fspath(path)}: the suffix picks the format, and must be "
            f".obj, .ply, .glb, .stl or .3mf{advice}"
        )
    usual_units, usual_up = USUAL[suffix]
    units, up = str(units or usual_units).lower(), str(up or usual_up).lower()
    if units not in MILLIMETRES:
        raise ShellError(f"units must be mm, cm, m or in, got {units!r}")
    if up not in UP_ROTATIONS:
        raise ShellError(f"up must be y or z, got {up!r}")
    return Target(user_path(path), suffix, units, up)
