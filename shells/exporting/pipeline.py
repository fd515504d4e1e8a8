"""`export`: grow what is not grown yet, meet the budget, and write each file."""

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from numbers import Integral
from pathlib import Path

import numpy as np
from PIL import Image

from ..base.atomic import write_together
from ..base.checks import check
from ..base.errors import ShellError
from ..geometry import DRAFT, NORMAL, Detail
from ..shell import Shell
from ..solids import Solid
from ..specimen import Specimen
from ..texturing.atlas import LONGEST_SIDE
from ..texturing.textured_mesh import TexturedMesh, textured_mesh
from .arranging import Exportable, members_of, places_of
from .budget import within_budget
from .finish import with_occlusion
from .target import Target, target_of
from .vertex_colours import subdivided
from .writers.glb import glb_bytes
from .writers.obj import obj_files
from .writers.ply import ply_files
from .writers.stl import stl_bytes
from .writers.threemf import threemf_bytes

Destination = str | os.PathLike[str]

FEWEST_TRIANGLES = 100  # that a budget may leave for each shell
MOST_COLOURED = 1_000_000  # triangles to which a PLY is subdivided for each shell, without a budget


def export(
    what: Exportable,
    path: Destination | Iterable[Destination],
    *,
    units: str | None = None,
    up: str | None = None,
    detail: Detail = NORMAL,
    max_triangles: int | None = None,
    texture_size: int | None = None,
    ply_texture: bool = False,
    occlusion: bool = True,
) -> list[Path]:
    """Write a shell, a specimen, several of them or a scene. Returns all the files written.

    path: one file or several. The suffix picks the format: .obj, .ply, .glb, .stl or .3mf.
    units, up: "mm", "cm", "m" or "in", and "y" or "z". By default GLB is in metres and the
        others in millimetres; OBJ and GLB have Y up and the others Z.
    detail, texture_size: as for `Shell.grow`; what has been grown already keeps its mesh.
    max_triangles: the budget for the whole file.
    ply_texture: give a PLY texture coordinates and a picture in place of vertex colours.
    occlusion: darken the hollows of a GLB, for viewers that cast no shadows.
    """
    written: list[Path] = []
    for files in mesh_files(
        what, path, units=units, up=up, detail=detail, max_triangles=max_triangles,
        texture_size=texture_size, ply_texture=ply_texture, occlusion=occlusion,
    ):  # fmt: skip
        write_together(files)
        written += files
    return written


def mesh_files(
    what: Exportable, path: Destination | Iterable[Destination],
    *, units: str | None = None, up: str | None = None, detail: Detail = NORMAL,
    max_triangles: int | None = None, texture_size: int | None = None,
    ply_texture: bool = False, occlusion: bool = True,
) -> Iterator[dict[Path, bytes]]:  # fmt: skip
    """What `export` would write, as bytes: for each path, that file and any that go with it."""
    check.instance("path", path, os.PathLike | Iterable, "the name of a file, or several")
    paths = [path] if isinstance(path, str | os.PathLike) else list(path)
    if not paths:
        raise ShellError("there is nowhere to export to: the list of paths is empty")
    targets = [target_of(each, units, up) for each in paths]
    if texture_size is not None:
        check.whole("texture_size", texture_size, 16, LONGEST_SIDE)
    members = members_of(what)
    budget = _budget_for_each(max_triangles, len(members))
    specimens = [
        member.grow(detail, texture_size=texture_size) if isinstance(member, Shell) else member
        for member in members
    ]
    places = places_of(what, specimens)
    resampled = [s for s, m in zip(specimens, members, strict=True) if isinstance(m, Shell)]

    @cache
    def budgeted(specimen: Specimen, for_printing: bool) -> TexturedMesh:
        mesh = _with_texture_within(textured_mesh(specimen).without_slivers(), texture_size)
        if budget is None or len(mesh.faces) <= budget:
            return mesh
        if isinstance(specimen, Solid):
            raise ShellError("fewer triangles could break a solid; give max_triangles to solid()")
        start = _coarser(specimen, budget) if specimen in resampled else None
        start = replace(start, texture=mesh.texture) if start else mesh
        return within_budget(mesh, start, budget, trim=not for_printing)

    for target in targets:
        meshes = [budgeted(specimen, target.for_printing) for specimen in specimens]
        if target.format == "ply" and not ply_texture:
            meshes = [_showing_pattern(mesh, budget) for mesh in meshes]
        if target.format == "glb" and occlusion:
            meshes = [with_occlusion(mesh) for mesh in meshes]
        meshes = [
            mesh.transformed(target.matrix @ matrix, target.matrix @ shift)
            for mesh, (matrix, shift) in zip(meshes, places, strict=True)
        ]
        yield _contents(meshes, target, ply_texture)


def _budget_for_each(max_triangles: int | None, count: int) -> int | None:
    if max_triangles is None:
        return None
    if not isinstance(max_triangles, Integral) or max_triangles < FEWEST_TRIANGLES * count:
        raise ShellError(
            f"max_triangles must be a whole number of at least {FEWEST_TRIANGLES} for each shell, "
            f"got {max_triangles!r}"
        )
    return int(max_triangles) // count


def _with_texture_within(mesh: TexturedMesh, longest_side: int | None) -> TexturedMesh:
    if longest_side is None or max(mesh.texture.shape) <= longest_side:
        return mesh
    picture = Image.fromarray(mesh.texture)
    picture.thumbnail((longest_side, longest_side), Image.Resampling.LANCZOS)
    return replace(mesh, texture=np.asarray(picture))


def _coarser(specimen: Specimen, budget: int) -> TexturedMesh | None:
    """A draft mesh of the same individual, if it has plenty of faces to choose from."""
    draft = specimen.shell.grow(DRAFT, record=specimen.record, texture_size=16)
    mesh = textured_mesh(specimen.with_parts(draft.parts)).without_slivers()
    return mesh if len(mesh.faces) > 4 * budget else None


def _showing_pattern(mesh: TexturedMesh, budget: int | None) -> TexturedMesh:
    mesh, enough = subdivided(replace(mesh, normal_map=None), budget or MOST_COLOURED)
    if not enough:
        warnings.warn(
            f"{len(mesh.faces):,} triangles blur the pattern of {mesh.name} in vertex colours; "
            "a PLY with a texture (--ply-texture) or a GLB keeps it sharp",
            stacklevel=5,
        )
    return mesh


def _contents(
    meshes: Sequence[TexturedMesh], target: Target, ply_texture: bool
) -> dict[Path, bytes]:
    match target.format:
        case "obj":
            return obj_files(meshes, target.path)
        case "ply":
            return ply_files(meshes, target.path, textured=ply_texture)
        case "glb":
            return {target.path: glb_bytes(meshes)}
        case "stl":
            return {target.path: stl_bytes(meshes, target.units)}
        case _:
            return {target.path: threemf_bytes(meshes, target.units)}
