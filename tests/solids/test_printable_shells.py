"""Whole solids, as other programs read them from an STL file."""

import re
import subprocess
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
import trimesh
from mesh_facts import area_vectors, volume, winding_numbers
from scipy.interpolate import LinearNDInterpolator

import shells
from shells import Shell, ShellError
from shells.geometry import Bivalve, Coil, Cords, Detail, Ellipse, Ribs, Septa, Spines, Spiral, Wall
from shells.geometry.meshes.bvh import BVH
from shells.geometry.solid import body

COARSE = Detail(tolerance=3e-3)
SNAIL = Coil(
    length=30,
    spiral=Spiral(turns=4, expansion=1.9, drop=2.4),
    aperture=Ellipse(outward=0.9, up=1),
    wall=Wall(thickness=0.16),
)
NEEDLES = Spines(per_turn=3, at=(0.25, 0.45), length=(1.6, 1.2), radius=0.05, curl=30)
FORMS = {
    "snail": SNAIL,
    "turritella": Coil(
        length=40,
        spiral=Spiral(turns=20, expansion=1.17, drop=11),
        aperture=Ellipse(outward=0.95, up=1.05),
        sculpture=(Cords(count=5, height=0.06),),
    ),
    "murex": replace(SNAIL, wall=Wall(), sculpture=(NEEDLES,)),
    "wentletrap": Coil(
        length=30,
        spiral=Spiral(turns=4, expansion=1.5, drop=4.5),
        aperture=Ellipse(outward=0.7, up=0.7),
        sculpture=(Ribs(per_turn=8, height=0.3, width=0.08, profile="blade"),),
    ),
    "nautilus": Coil(
        length=60,
        stance="wheel",
        spiral=Spiral(turns=2.5, expansion=3.1, drop=0),
        aperture=Ellipse(outward=0.9, up=0.7),
        septa=Septa(per_turn=6, siphuncle=0),
    ),
    "clam": Bivalve(length=30, ligament=0.2),
}
CASES = [
    ("cone", 1.6),
    ("turritella", 0.8),
    ("murex", 0.8),
    ("wentletrap", 0.8),
    ("nautilus", 1.2),
    ("clam", 1.0),
]


@cache
def grown(name):
    form = FORMS.get(name) or shells.load("conus-marmoreus").form
    return Shell(name=name, form=form).grow(COARSE, texture_size=64)


@cache
def made(name, min_wall=None, **options):
    return shells.solid(grown(name), min_wall=min_wall, detail=COARSE, **options)


@pytest.fixture
def reloaded(tmp_path):
    def read(solid):
        shells.export(solid, tmp_path / "solid.stl")
        return trimesh.load_mesh(tmp_path / "solid.stl")

    return read


def manifold(mesh):
    from manifold3d import Manifold, Mesh

    return Manifold(Mesh(mesh.vertices.astype(np.float32), mesh.faces.astype(np.uint32)))


def walls(mesh, faces):
    """Thickness along the inward normal at the centres of faces, by manifold3d's rays."""
    solid, normals = manifold(mesh), mesh.face_normals[faces]
    starts = mesh.triangles_center[faces] - 1e-4 * normals
    hits = (solid.ray_cast(p, p - 200 * n) for p, n in zip(starts, normals, strict=True))
    return np.array([np.linalg.norm(h[0].position - p) for h, p in zip(hits, starts, strict=True)])


@pytest.mark.parametrize(("name", "min_wall"), CASES)
def test_admesh_finds_nothing_to_repair(name, min_wall, program, tmp_path):
    solid = made(name, min_wall)
    shells.export(solid, tmp_path / "solid.stl")
    said = subprocess.run([program("admesh"), tmp_path / "solid.stl"], capture_output=True).stdout

    def figure(label):
        return float(re.search(label + r"\s*:\s*([\d.]+)", said.decode("latin-1"))[1])

    assert figure("Number of parts") == solid.report.bodies == (2 if name == "clam" else 1)
    assert figure("Volume") == pytest.approx(solid.report.volume, rel=1e-3)
    for fault in ("disconnected facets", "Degenerate facets", "Edges fixed", "Facets reversed"):
        assert figure(fault) == 0, fault


@pytest.mark.parametrize(("name", "min_wall"), CASES)
def test_the_minimum_wall_holds(name, min_wall, reloaded):
    solid = made(name, min_wall)
    mesh = reloaded(solid)
    rng = np.random.default_rng(0)
    measured = walls(mesh, rng.choice(len(mesh.faces), 1500, p=mesh.area_faces / mesh.area))
    assert mesh.is_volume
    assert np.mean(measured >= 0.9 * min_wall) >= 0.99
    assert solid.report.thinnest_wall == pytest.approx(np.quantile(measured, 0.01), rel=0.1)
    assert solid.report.size == pytest.approx(mesh.extents)


def test_sections_of_a_cone_are_simple_loops_that_do_not_cross(reloaded):
    mesh = reloaded(made("cone", 1.6))
    solid = manifold(mesh)
    for height in np.linspace(*mesh.bounds[:, 2], 22)[1:-1]:
        segments = trimesh.intersections.mesh_plane(mesh, (0, 0, 1), (0, 0, height))[..., :2]
        loops = shapely.line_merge(shapely.multilinestrings(segments.round(7)))
        assert loops.is_simple and shapely.is_closed(shapely.get_parts(loops)).all()
        assert solid.slice(height).area() > 0


def test_the_apex_of_a_turritella_is_solid_and_no_thinner(reloaded):
    mesh = reloaded(made("turritella", 0.8))
    top = mesh.bounds[1, 2]
    assert walls(mesh, np.flatnonzero(mesh.triangles_center[:, 2] > top - 3)).min() > 0.72
    assert len(manifold(mesh).slice(top - 2).to_polygons()) == 1


def test_spines_keep_their_length_and_are_no_thinner(reloaded):
    mesh, source = reloaded(made("murex", 0.8)), grown("murex").parts[0]
    bare = Shell(form=replace(FORMS["murex"], sculpture=())).form
    scale = FORMS["murex"].scale(COARSE) / bare.scale(COARSE)
    reach = np.hypot(*bare.parts(COARSE)[0].vertices[:, :2].T).max() * scale
    spines = np.flatnonzero(np.hypot(*mesh.triangles_center[:, :2].T) > reach + 1)
    assert len(spines) > 100 and np.quantile(walls(mesh, spines), 0.02) > 0.72
    assert mesh.extents == pytest.approx(np.ptp(source.vertices, axis=0), abs=0.9)


def test_the_interior_is_the_true_one(reloaded):
    source, solid = grown("snail").parts[0], made("snail")
    last = source.vertices[source.turn > -1]
    points = np.random.default_rng(0).uniform(last.min(axis=0), last.max(axis=0), (250, 3))
    expected = np.rint(winding_numbers(source, points)) != 0
    found = np.rint(winding_numbers(solid.parts[0], points))
    assert expected.sum() > 15 and set(found) == {0, 1}
    assert np.count_nonzero(found != expected) <= 2
    assert solid.report.volume == pytest.approx(volume(source), rel=0.04)


def test_a_thicker_wall_leaves_the_outside_where_it_was():
    source, part = grown("turritella").parts[0], made("turritella", 0.8).parts[0]
    crests = source.vertices[
        ~source.inner & (abs(source.turn + 4) < 3) & (abs(source.edge - 0.15) < 0.13)
    ]
    gaps = np.linalg.norm(BVH(part.vertices[part.faces]).nearest(crests)[1], axis=1)
    assert np.quantile(gaps, 0.95) < 0.06


def test_a_filled_shell_has_no_cavity():
    source, solid = grown("snail").parts[0], made("snail", filled=True)
    rings = [source.vertices[source.inner & (abs(source.turn - t) < 0.03)] for t in (-0.1, -1, -2)]
    centres = np.array([ring.mean(axis=0) for ring in rings])
    assert np.rint(winding_numbers(made("snail").parts[0], centres)).tolist() == [0, 0, 0]
    assert np.rint(winding_numbers(solid.parts[0], centres)).tolist() == [1, 1, 1]
    assert solid.report.size == pytest.approx(made("snail").report.size, abs=0.3)


def test_sealed_chambers_are_drained_through_their_septa(reloaded):
    solid = made("nautilus", 1.2)
    assert solid.report.drains >= 6
    assert reloaded(solid).body_count == 1
    assert solid.report.volume < 0.5 * made("nautilus", filled=True).report.volume
    # Filling closes only the aperture, so any hole in the outside would be a further handle.
    drained = manifold(reloaded(solid))
    assert drained.genus() <= manifold(reloaded(made("nautilus", filled=True))).genus() + 1


def test_valves_stand_apart():
    left, right = made("clam", 1.0).parts
    assert left.vertices[:, 1].min() - right.vertices[:, 1].max() == pytest.approx(1, abs=1e-3)


def test_two_halves_make_the_whole(reloaded):
    halves = made("snail", cut="y"), made("snail", cut="-y")
    assert sum(half.report.volume for half in halves) == pytest.approx(
        made("snail").report.volume, rel=0.01
    )
    mesh = reloaded(halves[0])
    assert mesh.is_volume and mesh.bounds[0, 1] == pytest.approx(0, abs=1e-3)
    flat = mesh.area_faces[mesh.face_normals[:, 1] < -1 + 1e-9].sum()
    whole = manifold(reloaded(made("snail"))).rotate((90, 0, 0))
    assert flat == pytest.approx(whole.slice(0).area(), rel=0.05)


@pytest.mark.parametrize(("name", "min_wall"), CASES)
def test_no_face_spans_the_texture(name, min_wall):
    for part in made(name, min_wall).parts:
        assert (part.inner[part.faces] == part.inner[part.faces[:, :1]]).all()
        assert np.ptp(part.turn[part.faces], axis=1).max() < 0.25
        assert np.ptp(part.edge[part.faces], axis=1).max() < 0.25
        assert ((area_vectors(part)[:, None] * part.normals[part.faces]).sum(-1) > 0).all()


def test_pigment_stays_in_its_place():
    part, source = made("snail").parts[0], grown("snail").parts[0]
    shown = ~part.inner & (abs(part.turn + 1) < 0.9) & (abs(part.edge - 0.45) < 0.4)
    places = np.column_stack([source.turn, source.edge])[~source.inner]
    point_at = LinearNDInterpolator(places, source.vertices[~source.inner])
    slip = point_at(part.turn[shown], part.edge[shown]) - part.vertices[shown]
    assert shown.sum() > 300 and np.quantile(np.linalg.norm(slip, axis=1), 0.98) < 0.3


def test_a_budget_is_met_by_a_sound_solid(reloaded):
    solid = made("snail", max_triangles=2500)
    mesh = reloaded(solid)
    assert made("snail").report.triangles > 2500 >= len(mesh.faces) > 2000
    assert mesh.is_volume and mesh.volume == pytest.approx(made("snail").report.volume, rel=0.1)


def test_a_bare_surface_gets_a_wall_or_a_refusal():
    bare = Shell(form=replace(SNAIL, wall=Wall(thickness=0)))
    with pytest.warns(UserWarning, match="default wall"):
        assert shells.solid(bare, detail=Detail(tolerance=0.01)).report.bodies == 1
    with pytest.raises(ShellError, match=r"form\.wall\.thickness"):
        shells.solid(bare.grow(COARSE, texture_size=16))


@pytest.mark.parametrize("min_wall", [-1, float("nan"), float("inf"), "thick", 10])
def test_a_bad_minimum_wall_is_refused_by_name(min_wall):
    with pytest.raises(ShellError, match="min_wall"):
        shells.solid(grown("snail"), min_wall=min_wall)


def holed(part):
    return replace(part, faces=np.concatenate([part.faces[1:], part.faces[-1:]]))


def tangled(part):
    vertices = part.vertices.copy()
    vertices[(vertices == vertices[vertices[:, 0].argmax()]).all(axis=1)] *= (-1, 1, 1)
    return replace(part, vertices=vertices)


@pytest.mark.parametrize(
    ("damage", "min_wall", "reason"),
    [(holed, 0, "not a closed"), (tangled, 0, "pass through"), (replace, 3, "thinner than 3 mm")],
)
def test_a_broken_solid_is_refused(damage, min_wall, reason, monkeypatch):
    part = damage(made("snail").parts[0])
    broken = body.Body(part=part, cut=np.zeros(len(part.faces), bool), step=1, drains=0, dropped=0)
    monkeypatch.setattr(body, "body_of", lambda *_, **__: broken)
    with pytest.raises(ShellError, match=reason):
        shells.solid(grown("snail"), min_wall=min_wall)


def test_a_shell_in_two_pieces_is_refused():
    (part,) = grown("snail").parts
    pair = grown("snail").with_parts((part, part.transformed(np.eye(3), np.array([50.0, 0, 0]))))
    with pytest.raises(ShellError, match="2 pieces"):
        shells.solid(pair, detail=Detail(tolerance=0.01))


def test_the_command_reports_and_a_refusal_writes_nothing(cli, tmp_path, monkeypatch):
    shells.save(Shell(form=replace(SNAIL, length=12)), tmp_path / "snail.toml")
    command = "export", tmp_path / "snail.toml", "-o", tmp_path / "snail.stl", "--quality", "draft"
    result = cli(*command, "--solid", "--min-wall", "1")
    assert result.code == 0
    assert re.search(r"1 body, volume .* thinnest wall [\d.]+ mm, size ", result.out)
    written = (tmp_path / "snail.stl").read_bytes()
    assert cli(*command, "--min-wall", "50").code == 2
    monkeypatch.setitem(sys.modules, "manifold3d", None)
    assert '".[solid]"' in cli(*command, "--solid").err
    assert (tmp_path / "snail.stl").read_bytes() == written
