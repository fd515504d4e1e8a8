"""Wavefront OBJ, with its own material library and textures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from ...base.atomic import Contents
from ...base.slugs import ascii_slug
from ...geometry.arrays import blocks
from ...images import png
from ...texturing.textured_mesh import TexturedMesh
from ..finish import Finish, finishes
from .companions import companion_stem, library_path, picture_path
from .number_text import decimals_for, lines


def obj_files(meshes: Sequence[TexturedMesh], path: Path) -> dict[Path, Contents]:
    """The OBJ file first, then its companions."""
    stem, library = companion_stem(path), library_path(path)
    names = [f"{stem}.{n + 1}" if len(meshes) > 1 else stem for n in range(len(meshes))]
    pictures, materials = {}, []
    for mesh, name in zip(meshes, names, strict=True):
        label = name.removeprefix(stem)
        pictures[picture_path(path, label)] = png(mesh.texture)
        maps = f"map_Kd {picture_path(path, label).name}\n"
        if mesh.normal_map is not None:
            relief = picture_path(path, f"{label}.normal")
            pictures[relief] = png(mesh.normal_map)
            maps += f"map_Bump -bm 1 {relief.name}\nnorm {relief.name}\n"
        surfaces = finishes(mesh)
        if mesh.roughness_map is not None:
            roughness = picture_path(path, f"{label}.roughness")
            pictures[roughness] = png(mesh.roughness_map)
            maps += f"map_Pr {roughness.name}\n"
            # A coat can have no map here, and an even one would polish what is worn.
            surfaces = [replace(finish, coat=0, specular=1) for finish in surfaces]
        materials += [_material(name, finish) + maps for finish in surfaces]
    geometry = chain([f"mtllib {library.name}\n".encode()], obj_geometry(meshes, names))
    return {path: geometry, library: "\n".join(materials).encode(), **pictures}


def obj_geometry(meshes: Sequence[TexturedMesh], materials: Sequence[str]) -> Iterator[bytes]:
    """An object for each part. Positions are shared across seams, so it arrives in one piece."""
    points_before = vertices_before = 1  # OBJ counts from 1, through the whole file
    for mesh, material in zip(meshes, materials, strict=True):
        for name, part in mesh.parts():
            first, point = part.weld()
            yield f"o {ascii_slug(name)}\n".encode()
            yield from lines("v {} {} {}\n", part.vertices[first], decimals_for(part.vertices))
            yield from lines("vt {} {}\n", part.uvs, 7)
            yield from lines("vn {} {} {}\n", part.normals, 5)
            for finish in finishes(part):
                yield f"usemtl {material}.{finish.name}\n".encode()
                for block in blocks(len(part.faces)):
                    faces = part.faces[block][finish.chosen[block]]
                    own = faces + vertices_before
                    corners = np.stack([point[faces] + points_before, own, own], axis=2)
                    yield from lines("f {}/{}/{} {}/{}/{} {}/{}/{}\n", corners.reshape(-1, 9))
            points_before += len(first)
            vertices_before += len(part.vertices)


def _material(name: str, finish: Finish) -> str:
    grey = f"{finish.specular / 2:.3f}"
    # Readers that do not know Pr get the roughness from Ns, by the rule that Blender uses.
    return (
        f"newmtl {name}.{finish.name}\n"
        f"Kd 1 1 1\nKs {grey} {grey} {grey}\n"
        f"Ns {1000 * (1 - finish.roughness) ** 2:.1f}\nillum 2\n"
        f"Pr {finish.roughness:.3f}\nPm {finish.metallic:g}\n"
        f"Pc {finish.coat:.3f}\nPcr {finish.roughness:.3f}\n"
    )
