"""Binary STL: triangles alone."""

from collections.abc import Sequence

import numpy as np

from ...geometry.arrays import area_vectors, unit_or_up
from ...geometry.meshes.topology import has_three_corners
from ...texturing.textured_mesh import TexturedMesh

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def stl_bytes(meshes: Sequence[TexturedMesh], units: str) -> bytes:
    # Readers join facets by equal coordinates, so both sides of a seam must round alike.
    pieces = []
    for mesh in meshes:
        first, point = mesh.weld()
        pieces.append(mesh.vertices[first].astype(np.float32)[point[mesh.faces]])
    corners = np.concatenate(pieces)
    corners = corners[has_three_corners(corners)]
    facets = np.zeros(len(corners), _FACET)
    facets["corners"] = corners
    facets["normal"] = unit_or_up(area_vectors(corners.astype(np.float64)))
    header = f"meinhardt-shells, units: {units}".encode().ljust(80)
    return header + len(facets).to_bytes(4, "little") + facets.tobytes()
