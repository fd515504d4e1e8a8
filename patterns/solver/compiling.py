"""Compiling the source that was generated for a model."""

import hashlib
import sys
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from types import ModuleType

from ...base.atomic import write_together
from ...base.jit import through_cache
from ...base.ownership import start_of


@lru_cache(maxsize=256)
def compiled(source: str) -> Callable[..., None]:
    """The function `advance` of a module's source."""
    name = f"shells_kernel_{hashlib.sha256(source.encode()).hexdigest()[:24]}"

    def build(folder: Path | None) -> Callable[..., None]:
        # What runs is the source that was just generated. The copy on disk only anchors the cache.
        filename = f"<{name}>" if folder is None else str(folder / "kernel.py")
        if folder is not None and start_of(Path(filename), -1) != source.encode():
            write_together({Path(filename): source.encode()})
        module = sys.modules[name] = ModuleType(name)  # numba looks the module up as it loads
        module.__dict__.update(__file__=filename, CACHE=folder is not None)
        exec(compile(source, filename, "exec"), module.__dict__)
        return module.advance

    return through_cache(source, build)
