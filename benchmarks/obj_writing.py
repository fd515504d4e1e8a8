"""Writing an OBJ beside trimesh's own writer: positions, texture coordinates, normals and faces."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable

import trimesh

import shells
from shells.exporting.writers.obj import obj_geometry
from shells.texturing.textured_mesh import textured_mesh


def cpu_seconds(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def main(rounds: int = 5) -> None:
    # A tiny texture, since both writers leave the picture to Pillow.
    specimen = shells.load("oliva-porphyria").grow(texture_size=16)
    mesh = specimen.to_trimesh()

    def ours() -> bytes:
        return b"".join(obj_geometry([textured_mesh(specimen).without_slivers()], ["olive"]))

    def theirs() -> bytes:
        return trimesh.exchange.obj.export_obj(mesh, include_normals=True).encode()

    pairs = [(cpu_seconds(ours), cpu_seconds(theirs)) for _ in range(rounds)]
    own, other = (statistics.median(column) for column in zip(*pairs, strict=True))
    ratio = statistics.median(b / a for a, b in pairs)
    print(
        f"OBJ of {len(mesh.faces):,} triangles: {own:.2f} CPU s against trimesh's {other:.2f}, "
        f"{ratio:.1f} times as fast (median of {rounds} interleaved rounds)"
    )


if __name__ == "__main__":
    main()
