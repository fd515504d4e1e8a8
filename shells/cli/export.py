"""shells export: meshes for other programs."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from ..base.errors import ShellError
from .options import Cut, Seed, Settings, Shells, Worn, option, output_option, resolve_shell, say

if TYPE_CHECKING:
    from ..shell import Shell
    from ..specimen import Specimen

NAME = "{name}"


def command(
    shells: Shells,
    outputs: Annotated[
        list[Path],
        output_option(
            "An .obj, .ply, .glb, .stl or .3mf file; may be repeated. Several shells share "
            "it, unless it has {name} in it, as in out/{name}.glb."
        ),
    ],
    solid: Annotated[
        bool, option(None, "One checked, watertight body, for printing.", "--solid")
    ] = False,
    min_wall: Annotated[
        float | None, option("MM", "A solid with no wall thinner than this.")
    ] = None,
    filled: Annotated[bool, option(None, "A solid with no cavity.", "--filled")] = False,
    cut: Cut = None,
    max_triangles: Annotated[
        int | None, option("N", "The most triangles that a file may hold.")
    ] = None,
    quality: Annotated[str, option("LEVEL", "Of the mesh: draft, normal or fine.")] = "normal",
    texture_size: Annotated[int | None, option("TEXELS", "The texture's longest side.")] = None,
    units: Annotated[
        str | None, option("UNIT", "mm, cm, m or in. Default: m for GLB, or mm.", "--units")
    ] = None,
    up: Annotated[
        str | None, option("AXIS", "y or z. Default: y for OBJ and GLB, or z.", "--up")
    ] = None,
    ply_texture: Annotated[
        bool, option(None, "Give a PLY a texture, not vertex colours.", "--ply-texture")
    ] = False,
    occlusion: Annotated[
        bool, option(None, "Darken the hollows of a GLB, for viewers without shadows.")
    ] = True,
    seed: Seed = None,
    pattern: Worn = None,
    settings: Settings = None,
) -> None:
    """Write shells as OBJ, PLY, GLB, STL or 3MF."""
    from .. import cutaways, solids
    from ..exporting import export
    from ..exporting.target import target_of
    from ..quality import quality_named

    # Every mistake that can be seen now is reported before the first file is written.
    targets = [target_of(output, units, up) for output in outputs]
    detail = quality_named(quality).detail
    recipes = [resolve_shell(shell, seed, pattern, settings) for shell in shells]
    solid = solid or filled or min_wall is not None

    def prepared(shell: Shell, company: int) -> Shell | Specimen:
        if not solid and cut is None:
            return shell
        if not solid:
            return cutaways.cutaway(shell.grow(detail, texture_size=texture_size), cut or "")
        budget = None if max_triangles is None else max_triangles // company
        body = solids.solid(
            shell, min_wall=min_wall, filled=filled, cut=cut, detail=detail, max_triangles=budget
        )
        print(f"{shell.name}: {body.report}")
        return body

    for indices, paths in _jobs(shells, outputs):
        written = export(
            [prepared(recipes[index], len(indices)) for index in indices], paths, units=units,
            up=up, detail=detail, max_triangles=max_triangles, texture_size=texture_size,
            ply_texture=ply_texture, occlusion=occlusion,
        )  # fmt: skip
        print(*written, sep="\n")
    if not solid and any(target.for_printing for target in targets):
        say("This mesh may be open or overlap itself. To print it, add --solid.")


def _jobs(shells: list[str], outputs: list[Path]) -> list[tuple[list[int], list[Path]]]:
    """Which shells go together into which files."""
    from ..files.names import short_name

    shared = [output for output in outputs if NAME not in str(output)]
    separate = [str(output) for output in outputs if NAME in str(output)]
    jobs = [(list(range(len(shells))), shared)]
    names = [short_name(shell) for shell in shells]
    for index, name in enumerate(names):
        if separate and name.casefold() in map(str.casefold, names[:index]):
            raise ShellError(f'two shells are called "{name}", so {separate[0]} cannot hold both')
        jobs.append(([index], [Path(each.replace(NAME, name)) for each in separate]))
    return [(indices, paths) for indices, paths in jobs if paths]
