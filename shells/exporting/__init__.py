"""Meshes for other programs: OBJ, PLY, GLB, STL and 3MF."""
