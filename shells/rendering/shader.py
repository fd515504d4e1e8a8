"""The source of a shell's fragment shader, with a scene's lighting written into it."""

from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.arrays import Array
from .lamps import Beam
from .lighting import ROOM, ROOM_SLOPE, Lighting
from .panorama import BLURS, MAP_ROWS

_UNLIT = Beam(np.eye(3), 1.0, np.zeros(3))


def fragment_functions(lighting: Lighting, paper: Array, *, mapped: bool, nacre: bool) -> str:
    """What a shell has no use for is left out, since without a GPU every line costs time.

    paper: (3,) the linear colour of the ground.
    """
    calls = [
        f"shine(spot, {_beam(beam)}, {f'reached[{i}]' if i < len(lighting.casting) else '-1.0'});"
        for i, beam in enumerate(lighting.beams)
    ]
    values = {
        "EACH_BEAM": " ".join(calls),
        "KEY": _beam(lighting.beams[0] if lighting.beams else _UNLIT),
        "BRIGHTEST": _glsl("float", max(lighting.brightest, 1e-6)),
        "IN_HOLLOWS": _glsl("vec3", lighting.in_hollows),
    }
    if lighting.panorama is None:
        values["ROOM"] = _glsl("float", lighting.ambient * ROOM)
        values["ROOM_SLOPE"] = _glsl("mat3", ROOM_SLOPE)
    else:
        values["ROOM"] = _glsl("float", lighting.ambient)
        values["TO_PANORAMA"] = _glsl("mat3", lighting.frame)
        values["BLURS"] = _glsl("vec3", (BLURS[0], BLURS[1] / BLURS[0], len(BLURS)))
        values["MAP_ROWS"] = _glsl("float", MAP_ROWS)
    if lighting.floor is not None:
        values["FLOOR"] = _glsl("vec3", lighting.floor)
        values["OFF_FLOOR"] = _glsl("vec3", lighting.off_floor(paper))
    lines = [f"#define {name} {value}" for name, value in values.items()]
    lines += ["#define MAPPED"] * mapped + ["#define NACRE"] * nacre
    return "\n".join([*lines, *map(_source, ("surface.frag", "room.frag", "shell.frag"))])


def _beam(beam: Beam) -> str:
    axes, light = _glsl("mat3", beam.axes), _glsl("vec3", beam.light)
    return f"Beam({axes}, {beam.radius:.6f}, {light}, {str(beam.in_panorama).lower()})"


def _glsl(kind: str, values: ArrayLike) -> str:
    return f"{kind}({', '.join(f'{value:.5e}' for value in np.ravel(values))})"


@cache
def _source(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
