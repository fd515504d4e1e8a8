"""Choosing a variant of Mitsuba. A fast one may abort the process, so a child process tries it."""

import os
import re
import sys
from functools import cache
from pathlib import Path
from types import ModuleType

from ..base.extras import require
from ..base.probing import can_probe, probe

_LIBRARY = "DRJIT_LIBLLVM_PATH"
_SMALL_JOB = 400_000  # paths that the plain variant traces in the time it takes to try another

_PROBE = """
import mitsuba
mitsuba.set_variant(sys.argv[1])
box = mitsuba.cornell_box()
box["sensor"]["film"].update(width=8, height=8)
print("traced", float(mitsuba.render(mitsuba.load_dict(box), spp=1).numpy().max()) > 0)
"""


def mitsuba_for(paths: int) -> ModuleType:
    """The module, set to the fastest variant that works here."""
    if sys.platform.startswith("linux") and (library := _newest_llvm()):
        os.environ.setdefault(_LIBRARY, library)  # read once, when Dr.Jit is imported
    mitsuba = require("mitsuba", extra="path", purpose="the path tracer")
    fast = [] if paths <= _SMALL_JOB else ["cuda_ad_rgb", "metal_ad_rgb", "llvm_ad_rgb"]
    working = (name for name in fast if name in mitsuba.variants() and _works(name))
    mitsuba.set_variant(next(working, "scalar_rgb"))
    mitsuba.set_log_level(mitsuba.LogLevel.Error)  # its log goes to standard output
    return mitsuba


def _newest_llvm() -> str | None:
    """Left alone, Dr.Jit may take the system's default LLVM although it is too old."""
    found = [
        *Path("/usr/lib").glob("*-linux-gnu/libLLVM*.so*"),
        *Path("/usr/lib64").glob("libLLVM*"),
    ]
    versions = {int(m[0]): str(path) for path in found if (m := re.search(r"\d\d", path.name))}
    return versions[max(versions)] if versions else None


@cache
def _works(variant: str) -> bool:
    return can_probe() and "traced True" in probe(_PROBE, variant, seconds=300)[0]
