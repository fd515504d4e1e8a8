"""Meshes for other programs: OBJ, PLY, GLB, STL and 3MF."""

from .pipeline import export

__all__ = ["export"]
