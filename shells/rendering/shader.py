"""The source of a shell's fragment shader, with a scene's lighting written into it."""

from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from .lamps import Beam
from .lighting import ROOM_SLOPE, Lighting


def fragment_functions(lighting: Lighting, *, mapped: bool, nacre: bool) -> str:
    """What a shell has no use for is left out, since without a GPU every line costs time."""
    calls = []
    for index, beam in enumerate(lighting.beams):
        reached = f"reached[{index}]" if index < len(lighting.casting) else "-1.0"
        calls.append(f"shine(spot, {_beam(beam)}, {reached});")
    lines = [
        f"#define EACH_BEAM {' '.join(calls)}",
        f"#define ROOM {lighting.room:.6f}",
        f"#define ROOM_SLOPE {_glsl('mat3', ROOM_SLOPE)}",
        "#define DAYLIGHT 1.0",
        f"#define KEY {_beam(lighting.beams[0])}",
    ]
    lines += ["#define MAPPED"] * mapped + ["#define NACRE"] * nacre
    return "\n".join([*lines, _source("surface.frag"), _source("shell.frag")])


def _beam(beam: Beam) -> str:
    return f"Beam({_glsl('mat3', beam.axes)}, {beam.radius:.6f}, {_glsl('vec3', beam.light)})"


def _glsl(kind: str, values: ArrayLike) -> str:
    return f"{kind}({', '.join(f'{value:.6f}' for value in np.ravel(values))})"


@cache
def _source(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
