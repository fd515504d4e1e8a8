"""Pictures of shells: `render` draws a shell, several shells or a `Scene`."""

import os

from .lamps import Lamp
from .picture import render
from .scene import Scene
from .views import View

# PyVista takes up a fork of VTK if one is installed, whose classes do not mix with those we import.
os.environ.setdefault("PYVISTA_VTK_BACKEND", "vtk")

__all__ = ["Lamp", "Scene", "View", "render"]
