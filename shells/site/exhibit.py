"""The heavy files of one shell's page: its views, its record and its model."""

import base64

import numpy as np

from ..batches.jobs import Product
from ..batches.plates import TILE
from ..exporting.target import UP_ROTATIONS
from ..files import dumps
from ..images import encoded
from ..patterns import picture
from ..quality import quality_named
from ..rendering import render
from ..shell import Shell

PAGE_VIEWS = ("aperture", "back", "side", "apex")
THUMBNAIL = "thumbnail.jpg"
TRIANGLES = {"draft": 15_000, "normal": 80_000, "fine": 200_000}
_Y_UP = np.array(UP_ROTATIONS["y"])  # from our axes to glTF's


def exhibited(name: str, shell: Shell) -> tuple[str, ...]:
    """The files that `exhibit` gives."""
    files = [
        f"{name}.toml",
        f"{name}.glb",
        "model.js",
        THUMBNAIL,
        *(f"{v}.jpg" for v in PAGE_VIEWS),
    ]
    return tuple(f"{name}/{file}" for file in files + ["record.jpg"] * (shell.pattern is not None))


def exhibit(shell: Shell, name: str, size: tuple[int, int], quality: str) -> Product:
    from ..exporting.pipeline import mesh_files  # it loads numba, which only workers need

    level = quality_named(quality)
    specimen = shell.grow(level.detail, texture_size=level.texture_size)
    files = {f"{name}.toml": dumps(shell, commented=True).encode()}
    for view in PAGE_VIEWS:
        photograph = render(specimen, size=size, view=view, quality=quality, **TILE)
        files[f"{view}.jpg"] = encoded(photograph, ".jpg")
    # With no view named, a cowry shows its back.
    shrink = min(440 / max(size), 1)
    small = max(round(size[0] * shrink), 16), max(round(size[1] * shrink), 16)
    files[THUMBNAIL] = encoded(render(specimen, size=small, quality=quality, **TILE), ".jpg")
    if specimen.record is not None:
        # Only the end of a long record is shown, in about the proportions of the last whorl.
        flat = picture(specimen.record, shell.palette)
        if shell.pattern is not None and shell.pattern.domain == "row":
            start = float(specimen.row_of_turn(-1.0)) / len(specimen.record.counts)
            flat = flat.crop((0, min(int(start * flat.height), flat.height - 1), *flat.size))
        files["record.jpg"] = encoded(flat.resize((size[0], size[0])), ".jpg")
    budget = TRIANGLES[quality]
    model = mesh_files(specimen, f"{name}.glb", max_triangles=budget, texture_size=2048)
    files |= {path.name: data for path, data in model.items()}
    # A page opened from a file may load a script beside it, but may not fetch a model.
    files["model.js"] = b'window.SHELL_MODEL = "%s";\n' % base64.b64encode(files[f"{name}.glb"])
    facts = {**specimen.measurements(), "pose": (_Y_UP @ specimen.pose @ _Y_UP.T).ravel().tolist()}
    return Product({f"{name}/{file}": data for file, data in files.items()}, facts)
