"""The files that an OBJ or a PLY refers to: their names, and whether we wrote them."""

import hashlib
import os
import re
from pathlib import Path

from ...base.ownership import start_of
from ...base.slugs import ascii_slug
from ...images import SIGNATURE
from ...material import Material, surfaces_of

_SURFACES = "|".join(surface.name for surface in surfaces_of(Material())).encode()
_OUR_LIBRARY = re.compile(
    rb"(newmtl \S+\.(%s)\nKd 1 1 1\n((Ks|Ns|illum|P[rmc]r?|map_\w+|norm) .*\n)+\n?)+" % _SURFACES
)


def companion_stem(path: Path) -> str:
    """A stem without spaces or accents, which readers stumble on, that no other file shares."""
    if re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,199}", path.stem) and path.suffix.islower():
        return path.stem
    digest = hashlib.sha256(os.fsencode(path.name)).hexdigest()[:8]
    return f"{ascii_slug(path.stem)}-{digest}"


def picture_path(path: Path, label: str = "") -> Path:
    """Where a texture goes. That of olive.obj is olive.obj.png, since olive.png may be a render."""
    return path.with_name(f"{companion_stem(path)}{path.suffix.lower()}{label}.png")


def library_path(path: Path) -> Path:
    return path.with_name(f"{companion_stem(path)}.mtl")


def companions_of(
    path: Path, shells: int, *, textured_ply: bool, normal_maps: bool, mapped: bool = True
) -> list[Path]:
    """The files that may be written beside a mesh.

    normal_maps: a triangle budget may bake some.
    mapped: the shells may have maps of roughness and relief of their own.
    """
    if path.suffix.lower() != ".obj":
        return [picture_path(path)] * (textured_ply and path.suffix.lower() == ".ply")
    labels = [f".{n + 1}" for n in range(shells)] if shells > 1 else [""]
    kinds = [""] + [".normal"] * (normal_maps or mapped) + [".roughness"] * mapped
    labels = [label + kind for kind in kinds for label in labels]
    return [library_path(path), *(picture_path(path, label) for label in labels)]


def is_our_companion(path: Path, file: Path) -> bool:
    """Whether an earlier export to `path` wrote this file."""
    library = start_of(library_path(path), 1 << 20)
    ours = bool(_OUR_LIBRARY.fullmatch(library))
    if file.suffix == ".mtl":
        return ours
    # Textures of the first release have no signature. The file that names them vouches for them.
    name = file.name.encode()
    in_ply = b"1.0\ncomment TextureFile %s\nelement vertex" % name in start_of(path, 400)
    return SIGNATURE in start_of(file, 400) or in_ply or (ours and b" %s\n" % name in library)
