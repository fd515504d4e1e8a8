"""Names for the files that an OBJ or a PLY refers to."""

import hashlib
import os
import re
from pathlib import Path

from ...base.slugs import ascii_slug


def companion_stem(path: Path) -> str:
    """A stem without spaces or accents, which readers stumble on, that no other file shares."""
    if re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,199}", path.stem) and path.suffix.islower():
        return path.stem
    digest = hashlib.sha256(os.fsencode(path.name)).hexdigest()[:8]
    return f"{ascii_slug(path.stem)}-{digest}"


def picture_path(path: Path, label: str = "") -> Path:
    """Where a texture goes. That of olive.obj is olive.obj.png, since olive.png may be a render."""
    return path.with_name(f"{companion_stem(path)}{path.suffix.lower()}{label}.png")
