"""An export fits in 200 bytes a triangle, and a 3MF is manifold and lies on the plate."""

import tracemalloc
import zipfile
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

import shells
from shells.geometry import DRAFT, Bivalve, Coil, Cords, Detail, Raup, Ribs, Spiral, TypedCoil, Wall
from shells.geometry.forms import coil

LATTICE = (Ribs(per_turn=90, height=0.02), Cords(count=30, height=0.02))
LARGE = {
    "coil": Coil(spiral=Spiral(turns=3, expansion=1.3, drop=6), sculpture=LATTICE),
    "bivalve": Bivalve(sculpture=(Ribs(per_turn=200, height=0.003), Cords(count=44, height=0.005))),
}


@pytest.mark.parametrize(
    ("form", "suffix"),
    [*(("coil", suffix) for suffix in ("stl", "obj", "ply", "glb", "3mf")), ("bivalve", "glb")],
)
@pytest.mark.filterwarnings("ignore")
def test_the_peak_is_at_most_200_bytes_a_triangle(form, suffix, tmp_path, monkeypatch):
    # In proportion to this mesh, as they are to one at the limit.
    monkeypatch.setattr(coil, "MOST_KEPT", 50_000)
    monkeypatch.setattr("shells.geometry.arrays.BLOCK_ROWS", 4096)
    monkeypatch.setattr("shells.exporting.pipeline.MOST_COLOURED", 50_000)
    monkeypatch.setattr("shells.exporting.vertex_colours._SAMPLE", 5000)
    shell, path = shells.Shell(form=LARGE[form]), tmp_path / f"a.{suffix}"
    shells.export(shell, path, detail=Detail(tolerance=0.05), texture_size=16)  # loads the kernels
    triangles = shell.form.triangles(detail := Detail(tolerance=8e-4), None)
    tracemalloc.start()
    try:
        shells.export(shell, path, detail=detail, texture_size=16)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert triangles > 200_000 and peak / triangles <= 200


def test_a_3mf_leaves_out_a_fin_of_two_faces_that_lie_back_to_back(tmp_path):
    """No new vertex can part them, and the search for one once went on for ever."""
    specimen = shells.Shell(form=Coil()).grow(Detail(tolerance=0.01), texture_size=16)
    (part,) = specimen.parts
    a, b, c = part.faces[len(part.faces) // 3]
    finned = part.with_vertices_between(np.array([a, b, c]), np.array([a, b, c]), 0)
    a, b, c = len(part.vertices) + np.arange(3)
    finned.vertices[c] += 1
    finned = replace(finned, faces=np.concatenate([part.faces, [[a, b, c], [b, a, c]]]))
    counts = []
    for one in (specimen, specimen.with_parts((finned,))):
        shells.export(one, tmp_path / "a.3mf")
        model = zipfile.ZipFile(tmp_path / "a.3mf").read("3D/3dmodel.model")
        counts.append(model.count(b"<triangle "))
    assert counts[0] == counts[1] > 100


def test_a_3mf_has_two_faces_on_every_edge_and_stands_on_the_plate(tmp_path):
    shells.export(
        shells.load("nautilus-pompilius"), tmp_path / "a.3mf", texture_size=16, units="cm"
    )
    model = ElementTree.fromstring(zipfile.ZipFile(tmp_path / "a.3mf").read("3D/3dmodel.model"))
    least = []
    for mesh, item in zip(model.iterfind(".//{*}mesh"), model.iterfind(".//{*}item"), strict=True):
        faces = [[face.get(f"v{k}") for k in "1231"] for face in mesh.iterfind(".//{*}triangle")]
        edges = Counter(edge for face in faces for edge in pairwise(face))
        assert set(edges.values()) == {1} and all(edge[::-1] in edges for edge in edges)
        points = [[float(v.get(axis)) for axis in "xyz"] for v in mesh.iterfind(".//{*}vertex")]
        least.append(np.min(points, axis=0) + np.array(item.get("transform").split()[9:], float))
    assert np.min(least, axis=0) == pytest.approx([1, 1, 0], abs=1e-5)


def test_the_report_says_that_a_thin_wall_was_thickened():
    def report(thickness):
        form = TypedCoil(raup=Raup(W=2, D=0.3, T=2, turns=3), wall=Wall(thickness=thickness))
        return shells.solid(shells.Shell(form=form), detail=DRAFT).report

    thin, thick = report(0.005), report(0.2)
    assert thin.thickened == pytest.approx(thin.thinnest_wall, rel=0.2) and "thickened" in str(thin)
    assert "thickened" not in str(thick)
