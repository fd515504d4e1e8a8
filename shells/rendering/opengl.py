"""Finding OpenGL that works. Without it VTK crashes the process, so a child process tries first."""

import json
import os
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from ..base.atomic import replacing
from ..base.cache import cache_folder
from ..base.errors import ShellError
from ..base.probing import can_probe, probe

# VTK, Mitsuba and their first imports are not safe in two threads at once.
DRAWING = threading.RLock()

_VARIABLE = "VTK_DEFAULT_OPENGL_WINDOW"
_EGL, _OSMESA, _X = "vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow", "vtkXOpenGLRenderWindow"
_SETTINGS = re.compile(r"_*(VTK|EGL|GLX|LIBGL|MESA|GALLIUM|LD|NV|NVIDIA|CUDA)_")

_PROBE = """
import os, sys
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow
window, renderer, pixels = vtkRenderWindow(), vtkRenderer(), vtkUnsignedCharArray()
renderer.SetBackground(1, 0, 0)
window.AddRenderer(renderer)
window.SetOffScreenRendering(True)
window.SetMultiSamples(0)
if hasattr(window, "SetConnectContextToNSView"):  # or macOS would show a window and a Dock icon
    window.SetConnectContextToNSView(False)
window.SetSize(8, 8)
window.Render()
window.GetPixelData(0, 0, 7, 7, 1, pixels, 0)
if pixels.GetTuple3(0) == (255, 0, 0):
    print("drawn by", window.GetClassName())
    if os.path.exists("/proc/self/maps"):
        print(open("/proc/self/maps").read())
sys.stdout.flush()
os._exit(0)
"""

_PACKAGES = (
    "On Debian or Ubuntu: sudo apt install libegl1 libgl1-mesa-dri. "
    "On Fedora: sudo dnf install mesa-libEGL mesa-dri-drivers."
)


@contextmanager
def working_opengl(on_screen: bool = False) -> Iterator[None]:
    """Inside the block VTK makes windows of a kind that draws. Raises ShellError if none does."""
    before = os.environ.get(_VARIABLE)
    kind = _window_kind(on_screen, _settings(), os.environ.get("DISPLAY", ""))
    if kind:
        os.environ[_VARIABLE] = kind
    try:
        yield
    finally:
        if before is None:
            os.environ.pop(_VARIABLE, None)
        else:
            os.environ[_VARIABLE] = before


def _settings() -> str:
    """Whatever in the environment bears on the choice of a driver."""
    chosen = sorted(item for item in os.environ.items() if _SETTINGS.match(item[0]))
    return json.dumps([getattr(find_spec("vtkmodules"), "origin", ""), chosen])


@cache
def _window_kind(on_screen: bool, settings: str, display: str) -> str:
    """The name of a VTK window class, or "" for VTK's own choice."""
    linux = sys.platform.startswith("linux")
    if not can_probe():
        return ""
    if on_screen and linux:
        if display and _probe(_X)[0] is not None:
            return _X
        cause = f"display {display} does not answer or has no OpenGL" if display else "no display"
        raise ShellError(
            f"cannot open a window: {cause}. Run this on a desktop, or use `shells render` for "
            "a picture or `shells gallery` for a model to turn in a browser; they need no display."
        )
    if linux and (known := _remembered(settings)):
        return known
    kinds = [_EGL, _OSMESA, *([_X] if display else [])] if linux else ["", _OSMESA]
    for kind in [os.environ[_VARIABLE]] if os.environ.get(_VARIABLE) else kinds:
        libraries, complaint = _probe(kind)
        if libraries is not None:
            if libraries and kind in (_EGL, _OSMESA):
                _remember(settings, kind, libraries)
            return kind
    if re.match(r"\w+Error: |the trial", complaint):  # Python's own, so the driver is not at fault
        raise ShellError(f"cannot try OpenGL in a second process of {sys.executable}: {complaint}")
    remedy = _PACKAGES if linux else "Install or update the graphics driver."
    said = f" ({complaint})" if complaint else ""
    raise ShellError(f"rendering needs OpenGL 3.2, and none works here{said}. {remedy}")


def _probe(kind: str) -> tuple[list[str] | None, str]:
    """The libraries that a child process used to draw, or None and its complaint."""
    said, complaint = probe(_PROBE, seconds=120, **({_VARIABLE: kind} if kind else {}))
    if f"drawn by {kind}" not in said:
        return None, complaint
    return sorted(set(re.findall(r" (/.*\.so[.\d]*)$", said, re.MULTILINE))), ""


def _note() -> Path:
    return cache_folder() / "opengl.json"


def _remembered(settings: str) -> str | None:
    """The kind that worked last time, if every library that it loaded is still as it was."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        note = json.loads(_note().read_text("utf-8"))
        intact = all(os.stat(path).st_mtime_ns == time for path, time in note["files"].items())
        if intact and note["settings"] == settings and note["kind"] in (_EGL, _OSMESA):
            return str(note["kind"])
    return None


def _remember(settings: str, kind: str, libraries: list[str]) -> None:
    with suppress(OSError), replacing(_note()) as temporary:
        times = {path: os.stat(path).st_mtime_ns for path in libraries}
        temporary.write_text(json.dumps({"settings": settings, "kind": kind, "files": times}))
