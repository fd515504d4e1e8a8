"""The options of an export, and all that can be checked about it before any work is done."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from ..base.checks import check
from ..base.errors import ShellError, warn_of_no_effect
from ..base.ownership import check_replaceable
from ..geometry.meshes.detail import NORMAL, Detail
from ..shell import Shell
from ..texturing.atlas import LONGEST_SIDE
from .target import Target, target_of
from .writers.companions import companions_of, is_our_companion

Destination = str | os.PathLike[str]


@dataclass(frozen=True)
class ExportOptions:
    """As `export` describes them."""

    units: str | None = None
    up: str | None = None
    detail: Detail = NORMAL
    max_triangles: int | None = None
    texture_size: int | None = None
    ply_texture: bool = False
    occlusion: bool = True

    def __post_init__(self) -> None:
        if self.texture_size is not None:
            check.whole("texture_size", self.texture_size, 16, LONGEST_SIDE)

    def targets(self, path: Destination | Iterable[Destination]) -> list[Target]:
        check.instance("path", path, os.PathLike | Iterable, "the name of a file, or several")
        paths = [path] if isinstance(path, str | os.PathLike) else list(path)
        if not paths:
            raise ShellError("there is nowhere to export to: the list of paths is empty")
        return [target_of(each, self.units, self.up) for each in paths]

    def check_companions(
        self, targets: Iterable[Target], shells: int, *, force: bool, mapped: bool = False
    ) -> None:
        """mapped: one of the shells is known to have maps of roughness and relief."""
        reduced = self.max_triangles is not None
        for path in (target.path for target in targets):
            check_replaceable([path], force=force)
            beside = companions_of(
                path, shells, textured_ply=self.ply_texture, normal_maps=reduced, mapped=mapped
            )
            check_replaceable(beside, partial(is_our_companion, path), force=force)

    def warn_of_idle(self, targets: Iterable[Target], members: Iterable[object]) -> None:
        formats = {target.format for target in targets}
        if self.texture_size is not None and formats == {"stl"}:
            warn_of_no_effect("texture_size (--texture-size)", "an STL file has no colours")
        if self.ply_texture and "ply" not in formats:
            warn_of_no_effect("ply_texture (--ply-texture)", "no file is a PLY")
        if not self.occlusion and "glb" not in formats:
            warn_of_no_effect("occlusion (--no-occlusion)", "no file is a GLB")
        if self.detail != NORMAL and not any(isinstance(one, Shell) for one in members):
            warn_of_no_effect("detail", "what has been grown already keeps its mesh")
