"""Binary STL: triangles alone."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ...geometry.arrays import area_vectors, blocks, unit_or_up
from ...geometry.meshes.topology import has_three_corners
from ...texturing.textured_mesh import TexturedMesh

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def stl_bytes(meshes: Sequence[TexturedMesh], units: str) -> Iterator[bytes]:
    # Readers join facets by equal coordinates, so both sides of a seam must round alike.
    positions = [mesh.vertices.astype(np.float32)[np.take(*mesh.weld())] for mesh in meshes]

    def corners() -> Iterator[NDArray[np.float32]]:
        for mesh, points in zip(meshes, positions, strict=True):
            for block in blocks(len(mesh.faces)):
                some = points[mesh.faces[block]]
                yield some[has_three_corners(some)]

    yield f"meinhardt-shells, units: {units}".encode().ljust(80)
    yield sum(map(len, corners())).to_bytes(4, "little")
    for some in corners():
        facets = np.zeros(len(some), _FACET)
        facets["corners"], facets["normal"] = some, unit_or_up(area_vectors(some.astype(float)))
        yield facets.tobytes()
