"""A whole specimen as one mesh with its texture, which is what renderers and writers take."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from ..geometry.arrays import Array, Indices, by_blocks, unit_or_up
from ..geometry.meshes.part import Part, joined
from ..geometry.meshes.topology import has_three_corners
from ..images import Pixels
from ..material import Material
from ..specimen import Specimen


@dataclass(frozen=True, kw_only=True, eq=False)
class TexturedMesh(Part):
    part_names: tuple[str, ...]
    owner: NDArray[np.int16]  # (n,) into part_names
    uvs: Array  # (n, 2), v = 1 at row 0 of the textures
    shade: NDArray[np.uint8] | None = None  # (n, 3) linear factors that darken hollows, of 255
    texture: Pixels  # (h, w, 3) sRGB
    normal_map: Pixels | None = None  # (h, w, 3) tangent space, green along +v
    roughness_map: Pixels | None = None  # (h, w), in place of the material's gloss
    material: Material
    trimmed: bool = False  # True once hidden faces have been dropped

    _PER_VERTEX: ClassVar[tuple[str, ...]] = (*Part._PER_VERTEX, "owner", "uvs", "shade")

    def weld(self, *labels: NDArray[Any]) -> tuple[Indices, Indices]:
        """Two parts that touch stay two."""
        return super().weld(self.owner, *labels)

    def without_slivers(self) -> Self:
        """Without the faces that a seam or a tip closes to a line."""
        point = self.weld()[1]
        real = by_blocks(lambda faces: has_three_corners(point[faces]), self.faces)
        return self if real.all() else self.with_faces(self.faces[real])

    def parts(self) -> Iterator[tuple[str, Self]]:
        """Each part on its own, under the name that a 3D program should show."""
        if len(self.part_names) == 1:
            yield self.name, self
            return
        owner = self.owner[self.faces[:, 0]]
        for index in np.unique(owner):
            yield (
                f"{self.name} {self.part_names[index]}",
                self.with_faces(self.faces[owner == index]),
            )


def textured_mesh(specimen: Specimen) -> TexturedMesh:
    parts = specimen.parts
    whole = joined(parts, name=specimen.name)
    return TexturedMesh(
        **vars(replace(whole, normals=by_blocks(unit_or_up, whole.normals))),
        part_names=tuple(part.name for part in parts),
        owner=np.repeat(
            np.arange(len(parts), dtype=np.int16), [len(part.vertices) for part in parts]
        ),
        uvs=np.concatenate(specimen.uvs, dtype=float),
        texture=specimen.texture,
        normal_map=specimen.normal_map,
        roughness_map=specimen.roughness_map,
        material=specimen.material,
    )
