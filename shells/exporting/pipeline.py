"""`export`: grow what is not grown yet, meet the budget, and write each file."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from pathlib import Path
from typing import Any, Self

from ..base.atomic import Contents, chunks_of, write_together
from ..base.errors import ShellError
from ..base.progress import Progress, counted
from ..geometry import DRAFT, NORMAL, Detail
from ..rendering.scene import Scene
from ..shell import MOST_REWORKED, Shell, check_company, check_reworkable
from ..solids import Solid
from ..specimen import Specimen
from ..texturing.builder import has_lived
from ..texturing.textured_mesh import TexturedMesh, textured_mesh
from .arranging import Exportable, members_of, places_of
from .budget import within_budget
from .finish import with_occlusion
from .maps import with_colours_only, with_maps_of, with_maps_within
from .normal_maps import normal_map
from .options import Destination, ExportOptions
from .target import Target
from .vertex_colours import subdivided
from .writers.glb import glb_bytes
from .writers.obj import obj_files
from .writers.ply import ply_files
from .writers.stl import stl_bytes
from .writers.threemf import threemf_bytes

Files = dict[Path, Contents]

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
    force: bool = False,
) -> list[Path]:
    """Write a shell, a specimen, several of them or a scene. Returns all the files written.

    path: one file or several. The suffix picks the format: .obj, .ply, .glb, .stl or .3mf.
    units, up: "mm", "cm", "m" or "in", and "y" or "z". By default GLB is in metres and the
        others in millimetres; OBJ and GLB have Y up and the others Z.
    detail, texture_size: as for `Shell.grow`; what has been grown already keeps its mesh.
    max_triangles: the budget for the whole file.
    ply_texture: give a PLY texture coordinates and a picture in place of vertex colours.
    occlusion: darken the hollows of a GLB, for viewers that cast no shadows.
    force: replace a file of someone else's that has the name of an OBJ's material or a texture.
    """
    options = ExportOptions(units, up, detail, max_triangles, texture_size, ply_texture, occlusion)
    targets, members = options.targets(path), members_of(what)
    options.check_companions(
        targets, len(members), force=force, mapped=any(map(_has_maps, members))
    )
    options.warn_of_idle(targets, members)
    written: list[Path] = []
    with Progress("Exporting"):
        for files in _files(what if isinstance(what, Scene) else members, targets, options):
            write_together(files)
            written += files
    return written


def mesh_files(what: Exportable, *paths: Destination, **options: Any) -> dict[Path, bytes]:
    """What `export` would write, as bytes: each of these files, and any that go with them."""
    chosen = ExportOptions(**options)
    each = _files(what, chosen.targets(paths), chosen)
    return {path: b"".join(chunks_of(data)) for files in each for path, data in files.items()}


def _files(what: Exportable, targets: list[Target], options: ExportOptions) -> Iterator[Files]:
    members, texture_size = members_of(what), options.texture_size
    budget = _budget_for_each(options.max_triangles, len(members))
    check_company(members, options.detail)
    for one in members if budget and budget < MOST_REWORKED else ():
        check_reworkable(one, options.detail, "a triangle budget")
    specimens = [
        one.grow(options.detail, texture_size=texture_size) if isinstance(one, Shell) else one
        for one in counted(members, "Growing")
    ]
    places = places_of(what, specimens)
    # What was grown here is let go as soon as it is a textured mesh, so that it is not held twice.
    mapped = any(target.holds_maps for target in targets)
    sources = [
        _Source.of(specimens.pop(0), isinstance(one, Shell), budget, texture_size, mapped)
        for one in members
    ]
    for target in targets:
        meshes = [source.within(budget, target) for source in sources]
        if target.format == "ply" and not options.ply_texture:
            meshes = [_showing_pattern(mesh, budget) for mesh in meshes]
        if target.format == "glb" and options.occlusion:
            meshes = [with_occlusion(mesh) for mesh in meshes]
        if target is targets[-1]:
            sources.clear()
        for index, (matrix, shift) in enumerate(places):
            meshes[index] = meshes[index].transformed(target.matrix @ matrix, target.matrix @ shift)
        yield _contents(meshes, target, options.ply_texture)


@dataclass
class _Source:
    """One shell's mesh, and what it has been cut down to."""

    fine: TexturedMesh
    start: TexturedMesh  # the same, or a coarser sampling that is quicker to cut down
    reduced: dict[bool, TexturedMesh] = field(default_factory=dict)  # by `for_printing`
    baked: TexturedMesh | None = None  # the one for games, with its sculpture in a normal map

    @classmethod
    def of(
        cls, specimen: Specimen, regrow: bool, budget: int | None, side: int | None, mapped: bool
    ) -> Self:
        """mapped: some file will hold the maps of roughness and relief."""
        over = budget is not None and sum(len(part.faces) for part in specimen.parts) > budget
        draft = _coarser(specimen, budget) if budget and over and regrow else None
        is_solid, fine = isinstance(specimen, Solid), textured_mesh(specimen)
        del specimen
        fine = fine if mapped else with_colours_only(fine)
        fine = with_maps_within(fine.without_slivers(), side)
        if is_solid and budget is not None and len(fine.faces) > budget:
            raise ShellError("fewer triangles could break a solid; give max_triangles to solid()")
        return cls(fine, with_maps_of(draft, fine) if draft else fine)

    def within(self, budget: int | None, target: Target) -> TexturedMesh:
        if budget is None or len(self.fine.faces) <= budget:
            return self.fine
        for_printing = target.for_printing
        if for_printing not in self.reduced:
            mesh = within_budget(self.fine, self.start, budget, trim=not for_printing)
            self.reduced[for_printing] = mesh
        mesh = self.reduced[for_printing]
        if not target.holds_maps:
            return mesh
        self.baked = self.baked or replace(mesh, normal_map=normal_map(self.fine, mesh))
        return self.baked


def _has_maps(one: Shell | Specimen) -> bool:
    if isinstance(one, Shell):
        return has_lived(one)
    return one.normal_map is not None or one.roughness_map is not None


def _budget_for_each(max_triangles: int | None, count: int) -> int | None:
    if max_triangles is None:
        return None
    if not isinstance(max_triangles, Integral) or max_triangles < FEWEST_TRIANGLES * count:
        raise ShellError(
            f"max_triangles must be a whole number of at least {FEWEST_TRIANGLES} for each shell, "
            f"got {max_triangles!r}"
        )
    return int(max_triangles) // count


def _coarser(specimen: Specimen, budget: int) -> TexturedMesh | None:
    """A draft mesh of the same individual, if it has plenty of faces to choose from."""
    draft = replace(specimen._builder, detail=DRAFT).parts(0.0)
    mesh = textured_mesh(specimen.with_parts(draft)).without_slivers()
    return mesh if len(mesh.faces) > 4 * budget else None


def _showing_pattern(mesh: TexturedMesh, budget: int | None) -> TexturedMesh:
    mesh, enough = subdivided(mesh, budget or MOST_COLOURED)
    if not enough:
        warnings.warn(
            f"{len(mesh.faces):,} triangles blur the pattern of {mesh.name} in vertex colours; "
            "a PLY with a texture (--ply-texture) or a GLB keeps it sharp",
            stacklevel=5,
        )
    return mesh


def _contents(meshes: Sequence[TexturedMesh], target: Target, ply_texture: bool) -> Files:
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
