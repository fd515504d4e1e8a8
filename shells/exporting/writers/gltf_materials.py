"""A shell's finish as glTF materials, and the pictures that they read."""

from typing import Any

import numpy as np

from ...images import Pixels
from ...material import gloss_of
from ...texturing.textured_mesh import TexturedMesh
from ..finish import Finish, coat_of, finishes

FILM_IOR, FILM_NANOMETRES = 1.8, (300, 560)  # these give nacre's pinks and greens
FILM_SIDE = 128  # texels


def pictures_of(mesh: TexturedMesh) -> dict[str, Pixels]:
    """By the names under which `material_of` looks for them."""
    pictures = {"colour": mesh.texture}
    if mesh.normal_map is not None:
        pictures["relief"] = mesh.normal_map
    if mesh.roughness_map is not None:
        pictures["finish"] = _finish_picture(mesh.roughness_map)
    if any(finish.nacre for finish in finishes(mesh)):
        pictures["film"] = _film_picture()
    return pictures


def material_of(mesh: TexturedMesh, finish: Finish, maps: dict[str, Any]) -> dict[str, Any]:
    """maps: the document's reference to each of the mesh's pictures."""
    base: dict[str, Any] = {
        "baseColorFactor": [1.0, 1.0, 1.0, 1.0],
        "baseColorTexture": maps["colour"],
        "metallicFactor": finish.metallic,
        "roughnessFactor": finish.roughness,
    }
    coat: dict[str, Any] = {
        "clearcoatFactor": finish.coat,
        "clearcoatRoughnessFactor": finish.roughness,
    }
    extensions = {
        "KHR_materials_clearcoat": coat,
        "KHR_materials_specular": {"specularFactor": finish.specular},
    }
    material = {
        "name": f"{mesh.name} {finish.name}",
        "pbrMetallicRoughness": base,
        "doubleSided": mesh.trimmed or not mesh.closed,
        "extensions": extensions,
    }
    if "finish" in maps:
        # A factor multiplies its texture, and the map holds the values themselves.
        base |= {"roughnessFactor": 1.0, "metallicRoughnessTexture": maps["finish"]}
        coat |= {"clearcoatFactor": 1.0, "clearcoatTexture": maps["finish"]}
        coat |= {"clearcoatRoughnessFactor": 1.0, "clearcoatRoughnessTexture": maps["finish"]}
    if "relief" in maps:
        material["normalTexture"] = coat["clearcoatNormalTexture"] = maps["relief"]
    if finish.nacre:
        extensions["KHR_materials_iridescence"] = {
            "iridescenceFactor": finish.nacre,
            "iridescenceIor": FILM_IOR,
            "iridescenceThicknessMinimum": FILM_NANOMETRES[0],
            "iridescenceThicknessMaximum": FILM_NANOMETRES[1],
            "iridescenceThicknessTexture": maps["film"],
        }
    return material


def _finish_picture(roughness: Pixels) -> Pixels:
    """glTF reads a coat from red, both roughnesses from green and a factor on metal from blue."""
    levels = np.arange(256)
    channels = np.rint(255 * coat_of(gloss_of(levels / 255))), levels, np.full(256, 255)
    return np.asarray(np.column_stack(channels).astype(np.uint8)[roughness])


def _film_picture() -> Pixels:
    """The plates of nacre vary in thickness, in wavy bands that follow the growth lines."""
    v, u = np.mgrid[:FILM_SIDE, :FILM_SIDE] / FILM_SIDE
    waves = 0.7 * np.sin(25 * v + 2 * np.sin(40 * u)) + 0.3 * np.sin(80 * v + 55 * u)
    return np.asarray(np.rint(127.5 + 127.5 * waves).astype(np.uint8))
