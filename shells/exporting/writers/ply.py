"""Binary PLY, with vertex colours or with a texture."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from ...geometry.meshes.part import joined
from ...images import Pixels, png
from ...texturing.atlas import LONGEST_SIDE
from ...texturing.textured_mesh import TexturedMesh
from ..vertex_colours import colours_at
from .companions import picture_path

_TYPES = {"f": "float", "u": "uchar"}


def ply_files(meshes: Sequence[TexturedMesh], path: Path, *, textured: bool) -> dict[Path, bytes]:
    """The PLY file, and after it the texture if it has one."""
    header = ["ply", "format binary_little_endian 1.0"]
    pictures = {}
    if textured:
        meshes, atlas = _fraction_texture(meshes)
        pictures[picture_path(path)] = png(atlas)
        header.append(f"comment TextureFile {picture_path(path).name}")
    whole = joined(meshes)
    if textured:
        paint = {"s t": whole.uvs.astype("<f4")}
    else:
        colours = np.concatenate([colours_at(mesh.texture, mesh.uvs) for mesh in meshes])
        paint = {"red green blue": np.rint(colours).astype(np.uint8)}
    columns = {
        "x y z": whole.vertices.astype("<f4"),
        "nx ny nz": whole.normals.astype("<f4"),
        **paint,
    }
    vertices = np.hstack([np.ascontiguousarray(block).view(np.uint8) for block in columns.values()])
    faces = np.empty(len(whole.faces), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, whole.faces

    header.append(f"element vertex {len(vertices)}")
    for names, block in columns.items():
        header += [f"property {_TYPES[block.dtype.kind]} {name}" for name in names.split()]
    header += [
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    return {path: "\n".join(header).encode() + vertices.tobytes() + faces.tobytes(), **pictures}


def _fraction_texture(meshes: Sequence[TexturedMesh]) -> tuple[Sequence[TexturedMesh], Pixels]:
    """A PLY has one texture, so those of several shells become the tiles of a grid."""
    if len(meshes) == 1:
        return meshes, meshes[0].texture
    across = int(np.ceil(np.sqrt(len(meshes))))
    down = -(-len(meshes) // across)
    height = min(max(mesh.texture.shape[0] for mesh in meshes) + 2, LONGEST_SIDE // down)
    width = min(max(mesh.texture.shape[1] for mesh in meshes) + 2, LONGEST_SIDE // across)
    atlas = np.zeros((down * height, across * width, 3), np.uint8)
    moved = []
    for index, mesh in enumerate(meshes):
        top, left = height * (index // across), width * (index % across)
        # A border of one texel keeps neighbours from bleeding into each other.
        tile = np.asarray(Image.fromarray(mesh.texture).resize((width - 2, height - 2)))
        atlas[top : top + height, left : left + width] = np.pad(
            tile, ((1, 1), (1, 1), (0, 0)), mode="edge"
        )
        u = (left + 1 + mesh.uvs[:, 0] * (width - 2)) / atlas.shape[1]
        v = 1 - (top + 1 + (1 - mesh.uvs[:, 1]) * (height - 2)) / atlas.shape[0]
        moved.append(replace(mesh, uvs=np.column_stack([u, v])))
    return moved, atlas
