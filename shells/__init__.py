"""Grow sea shells in 3D, with pigment laid down by reaction and diffusion.

A `Shell` is a recipe, which `load` reads. It grows into a `Specimen`, which `render` draws and
`export` writes as a mesh. Forms are in `shells.geometry` and pigment is in `shells.patterns`.
"""

from pathlib import Path

import lazy_loader

# __init__.pyi lists the public names. Each is imported on first use, because numba and VTK take
# seconds to load.
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name not in ("geometry", "patterns")]
__version__ = "0.1.0"

# Git for Windows checks out the links to geometry/ and patterns/ as text files. In such a clone the
# two packages are found where they really are.
if Path(__file__).with_name("geometry").is_file():
    __path__.append(str(Path(__file__).parents[1]))
