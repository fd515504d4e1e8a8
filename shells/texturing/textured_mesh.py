"""A whole specimen as one mesh with its texture, which is what renderers and writers take."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from ..geometry.arrays import Array, Indices, unit_or_up
from ..geometry.meshes.part import Part, joined
from ..geometry.meshes.topology import has_three_corners
from ..images import Pixels
from ..material import Material
from ..specimen import Specimen


@dataclass(frozen=True, kw_only=True, eq=False)
class TexturedMesh(Part):
    part_names: tuple[str, ...]
    owner: Indices  # (n,) into part_names
    uvs: Array  # (n, 2), v = 1 at row 0 of the textures
    shade: Array | None = None  # (n, 3) linear factors that darken hollows
    texture: Pixels  # (h, w, 3) sRGB
    normal_map: Pixels | None = None  # (h, w, 3) tangent space, green along +v
    material: Material
    trimmed: bool = False  # True once hidden faces have been dropped

    _PER_VERTEX: ClassVar[tuple[str, ...]] = (*Part._PER_VERTEX, "owner", "uvs", "shade")

    def weld(self, *labels: Indices) -> tuple[Indices, Indices]:
        """Two parts that touch stay two."""
        return super().weld(self.owner, *labels)

    def without_slivers(self) -> Self:
        """Without the faces that a seam or a tip closes to a line."""
        return self.with_faces(self.faces[has_three_corners(self.weld()[1][self.faces])])

    def parts(self) -> list[tuple[str, Self]]:
        """Each part on its own, under the name that a 3D program should show."""
        if len(self.part_names) == 1:
            return [(self.name, self)]
        owner = self.owner[self.faces[:, 0]]
        return [
            (f"{self.name} {self.part_names[index]}", self.with_faces(self.faces[owner == index]))
            for index in np.unique(owner)
        ]


def textured_mesh(specimen: Specimen) -> TexturedMesh:
    parts = specimen.parts
    whole = joined(parts, name=specimen.name)
    return TexturedMesh(
        **vars(replace(whole, normals=unit_or_up(whole.normals))),
        part_names=tuple(part.name for part in parts),
        owner=np.repeat(np.arange(len(parts)), [len(part.vertices) for part in parts]),
        uvs=np.concatenate(specimen.uvs, dtype=float),
        texture=specimen.texture,
        material=specimen.material,
    )
