"""Compile a kernel's source, and keep the result on disk.

The cache only ever saves time. Whatever is wrong with it, the kernel is compiled again.
"""

import hashlib
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from types import ModuleType

import numba

from ...base.atomic import replacing
from ...base.cache import cache_folder

_LOCK = threading.Lock()


@lru_cache(maxsize=256)
def compiled(source: str) -> Callable[..., None]:
    """The function `advance` of a module's source."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {source}".encode()).hexdigest()
    name = f"shells_kernel_{digest[:24]}"
    with _LOCK:
        try:
            with _interruptible():
                return _through_cache(name, source, cache_folder() / "kernels" / digest[:24])
        except Exception:  # numba raises many kinds for a full disk or a folder it cannot write
            with _interruptible():
                return _execute(name, source, f"<{name}>", cache=False)


def _through_cache(name: str, source: str, folder: Path) -> Callable[..., None]:
    path, seal = folder / "kernel.py", folder / "seal"
    if _contents(path) != source.encode():
        with replacing(path) as temporary:
            temporary.write_bytes(source.encode())
    # Damaged machine code would crash the process as it loads, so it is checked first.
    if _contents(seal) != _fingerprint(folder):
        for file in folder.glob("__pycache__/*.nb[ic]"):
            file.unlink(missing_ok=True)
    kernel = _execute(name, source, str(path), cache=True)
    with suppress(OSError):
        if _contents(seal) != (fingerprint := _fingerprint(folder)):
            with replacing(seal) as temporary:
                temporary.write_bytes(fingerprint)
    return kernel


def _execute(name: str, source: str, filename: str, cache: bool) -> Callable[..., None]:
    """Run the source that was just generated. The copy on disk only anchors numba's cache."""
    module = sys.modules[name] = ModuleType(name)  # numba looks the module up as it loads
    module.__dict__.update(__file__=filename, CACHE=cache)
    exec(compile(source, filename, "exec"), module.__dict__)
    return module.advance


def _contents(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None


def _fingerprint(folder: Path) -> bytes:
    files = sorted(folder.glob("__pycache__/*.nb[ic]"))
    return hashlib.sha256(b"".join(_contents(file) or b"" for file in files)).hexdigest().encode()


@contextmanager
def _interruptible() -> Iterator[None]:
    """Make sure of Ctrl-C, which LLVM's callbacks into Python would swallow."""
    in_charge = threading.current_thread() is threading.main_thread()
    if not in_charge or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed = []

    def note(*_: object) -> None:
        pressed.append(True)
        raise KeyboardInterrupt

    def report(lost: "sys.UnraisableHookArgs") -> None:
        if not pressed:
            hook(lost)

    hook, sys.unraisablehook = sys.unraisablehook, report
    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.unraisablehook = hook
        if pressed:
            raise KeyboardInterrupt
