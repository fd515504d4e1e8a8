"""Binary PLY, with vertex colours or with a texture."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from ...base.atomic import Contents
from ...geometry.arrays import blocks
from ...images import Pixels, png
from ...texturing.atlas import LONGEST_SIDE
from ...texturing.textured_mesh import TexturedMesh
from ..vertex_colours import colours_at
from .companions import picture_path


def ply_files(
    meshes: Sequence[TexturedMesh], path: Path, *, textured: bool
) -> dict[Path, Contents]:
    """The PLY file, and after it the texture if it has one."""
    if not textured:
        return {path: _ply(meshes, None)}
    meshes, atlas = _one_texture(meshes)
    return {path: _ply(meshes, picture_path(path)), picture_path(path): png(atlas)}


def _ply(meshes: Sequence[TexturedMesh], texture: Path | None) -> Iterator[bytes]:
    paint = ["float s", "float t"] if texture else ["uchar red", "uchar green", "uchar blue"]
    header = [
        "ply",
        "format binary_little_endian 1.0",
        *([f"comment TextureFile {texture.name}"] if texture else []),
        f"element vertex {sum(len(mesh.vertices) for mesh in meshes)}",
        *(f"property float {name}" for name in ("x", "y", "z", "nx", "ny", "nz")),
        *(f"property {each}" for each in paint),
        f"element face {sum(len(mesh.faces) for mesh in meshes)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    yield "\n".join(header).encode()
    for mesh in meshes:
        for block in blocks(len(mesh.vertices)):
            place, uvs = np.hstack([mesh.vertices[block], mesh.normals[block]]), mesh.uvs[block]
            colour = (
                uvs.astype("<f4")
                if texture
                else np.rint(colours_at(mesh.texture, uvs)).astype("u1")
            )
            columns = (
                np.ascontiguousarray(x).view(np.uint8) for x in (place.astype("<f4"), colour)
            )
            yield np.hstack(list(columns)).tobytes()
    start = 0
    for mesh in meshes:
        for block in blocks(len(mesh.faces)):
            faces = np.empty(len(mesh.faces[block]), [("count", "u1"), ("corners", "<i4", 3)])
            faces["count"], faces["corners"] = 3, mesh.faces[block] + start
            yield faces.tobytes()
        start += len(mesh.vertices)


def _one_texture(meshes: Sequence[TexturedMesh]) -> tuple[Sequence[TexturedMesh], Pixels]:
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
