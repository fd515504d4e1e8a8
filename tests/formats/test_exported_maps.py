"""Maps of roughness and relief, as other programs find them in an export."""

import json
import re
import struct
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image

import shells
from shells import ShellError
from shells.exporting import pipeline
from shells.exporting.pipeline import mesh_files
from shells.exporting.vertex_colours import colours_at
from shells.files import override
from shells.geometry import DRAFT, Coil, Detail, Spiral
from shells.geometry.meshes.part import Region
from shells.material import gloss_of

PLAIN = shells.Shell(form=Coil(spiral=Spiral(turns=2, expansion=3, drop=1)))
COARSE = Detail(tolerance=3e-3)
TILT = (166, 77, 238)  # 0.3 along u, and 0.4 against v


@pytest.fixture(scope="module")
def bare():
    return PLAIN.grow(COARSE, texture_size=128)


@pytest.fixture(scope="module")
def mapped(bare):
    shape = (bare.texture.shape[0] // 2, bare.texture.shape[1] // 2)
    roughness = np.random.default_rng(0).integers(26, 179, shape, np.uint8)
    return replace(bare, roughness_map=roughness, normal_map=np.full((*shape, 3), TILT, np.uint8))


def glb_of(what, **options):
    (data,) = mesh_files(what, "a.glb", occlusion=False, **options).values()
    return data


def tree_of(data):
    return json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])


def materials_of(data):
    scene = trimesh.load_scene(BytesIO(data), "glb", process=False)
    return [mesh.visual.material for mesh in scene.geometry.values()]


@pytest.mark.parametrize("made", [lambda one: one, shells.cutaway], ids=["whole", "cut"])
def test_a_glb_holds_both_maps_and_its_coat_follows_the_roughness(mapped, made):
    data = glb_of(made(mapped))
    for material in materials_of(data):
        coat, roughness, _ = np.moveaxis(np.asarray(material.metallicRoughnessTexture), -1, 0)
        np.testing.assert_array_equal(material.roughnessFactor * roughness, mapped.roughness_map)
        np.testing.assert_allclose(coat / 255, gloss_of(roughness / 255) ** 1.5, atol=0.002)
        np.testing.assert_array_equal(np.asarray(material.normalTexture), mapped.normal_map)
        assert material.metallicFactor == 0
    tree = tree_of(data)
    assert len(tree["images"]) == 3
    assert all("TANGENT" in each["attributes"] for each in tree["meshes"][0]["primitives"])
    for material in tree["materials"]:
        coat = material["extensions"]["KHR_materials_clearcoat"]
        packed = material["pbrMetallicRoughness"]["metallicRoughnessTexture"]
        assert coat["clearcoatTexture"] == coat["clearcoatRoughnessTexture"] == packed
        assert coat["clearcoatFactor"] == coat["clearcoatRoughnessFactor"] == 1
        assert coat["clearcoatNormalTexture"] == material["normalTexture"]


def test_only_the_lining_is_nacre_and_its_film_varies(bare):
    pearly = replace(bare, shell=override(PLAIN, {"material.nacre": 1}))
    outside, lining = tree_of(glb_of(pearly))["materials"]
    assert outside["pbrMetallicRoughness"]["metallicFactor"] == 0
    assert "KHR_materials_iridescence" not in outside["extensions"]
    assert 0.3 < lining["pbrMetallicRoughness"]["metallicFactor"] < 0.7
    assert lining["extensions"]["KHR_materials_iridescence"]["iridescenceThicknessTexture"]


def test_an_obj_names_both_maps_and_guards_their_names(mapped, bare, tmp_path):
    path, mine = tmp_path / "a.obj", tmp_path / "a.obj.roughness.png"
    mine.write_text("mine")
    shells.export(bare, path)  # which has no use for that name
    for one in (mapped, override(PLAIN, {"wear.amount": 0.5})):
        with pytest.raises(ShellError, match=r"roughness\.png is in the way"):
            shells.export(one, path)
    mine.unlink()
    assert shells.export(mapped, path) == shells.export(mapped, path)
    text = (tmp_path / "a.mtl").read_text()
    for word, pixels in (("map_Pr", mapped.roughness_map), ("norm", mapped.normal_map)):
        names = re.findall(rf"^{word} (\S+)$", text, re.MULTILINE)
        assert len(names) == text.count("newmtl")
        np.testing.assert_array_equal(np.asarray(Image.open(tmp_path / names[0])), pixels)


@pytest.mark.parametrize("region", [Region.GLAZE, Region.PROTOCONCH, Region.OPERCULUM])
def test_an_obj_with_any_surface_replaces_its_own_library(bare, tmp_path, region):
    (part,) = bare.parts
    other = replace(part, region=np.full_like(part.region, region))
    first = shells.export(replace(bare, parts=(other,)), tmp_path / "a.obj")
    assert shells.export(bare, tmp_path / "a.obj") == first


def test_texture_size_shrinks_every_map_alike(mapped):
    material = materials_of(glb_of(mapped, texture_size=64))[0]
    assert max(material.baseColorTexture.size) == 64
    assert max(material.normalTexture.size) == max(material.metallicRoughnessTexture.size) == 32
    assert np.abs(np.asarray(material.normalTexture) - np.array(TILT)).max() <= 1
    roughness = np.asarray(material.metallicRoughnessTexture)[..., 1]
    assert roughness.mean() == pytest.approx(mapped.roughness_map.mean(), abs=1)


def test_a_budget_bakes_its_sculpture_over_the_specimens_own_relief(mapped, bare):
    def baked(specimen):
        data = glb_of(specimen, max_triangles=len(bare.parts[0].faces) // 3)
        mesh = next(iter(trimesh.load_scene(BytesIO(data), "glb", process=False).geometry.values()))
        middles = mesh.visual.uv[mesh.faces].mean(axis=1)
        return colours_at(np.asarray(mesh.visual.material.normalTexture), middles) - 127.5

    sculpture, both, own = baked(bare), baked(mapped), np.array(TILT) - 127.5
    assert np.median(both - sculpture, axis=0)[:2] == pytest.approx(own[:2], abs=4)
    assert np.corrcoef(both[:, 0], sculpture[:, 0])[0, 1] > 0.5


def test_the_draft_mesh_of_a_budget_keeps_the_maps():
    worn = override(PLAIN, {"wear.amount": 0.6})
    grown = worn.grow(DRAFT, texture_size=128)
    material = materials_of(glb_of(worn, max_triangles=600, texture_size=128))[0]
    roughness = np.asarray(material.metallicRoughnessTexture)[..., 1]
    assert roughness.shape == grown.roughness_map.shape and np.ptp(roughness) > 20


def test_formats_without_maps_neither_hold_nor_bake_them(mapped, bare, monkeypatch):
    monkeypatch.setattr(pipeline, "normal_map", lambda *_: pytest.fail("a map was baked"))
    options = {"ply_texture": True, "max_triangles": len(bare.parts[0].faces) // 2}
    plain, worn = (mesh_files(x, "a.ply", "a.stl", "a.3mf", **options) for x in (bare, mapped))
    assert plain == worn and Path("a.ply.png") in worn
