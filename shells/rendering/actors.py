"""VTK actors for a shell and for its shadow.

VTK's own physically based shading cannot shade highlights or bend normals along the growth
lines, and takes seconds to prepare without a GPU. So a shell's actor runs shell.frag instead.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyvista as pv
from numpy.typing import NDArray
from vtkmodules.vtkRenderingCore import vtkPolyDataMapper, vtkTexture

from ..geometry.arrays import Floats, Indices
from ..geometry.meshes.part import IS_INNER, Region
from ..material import Material, roughness_of, surfaces_of
from ..specimen import Specimen
from .lit_mesh import LitMesh
from .shadow import Shadow

_ATTRIBUTES = {
    "sky": "vec4",
    "finish": "vec4",
    "place": "vec4",
    "light": "vec4",
    "roughness": "float",
}

THEME = pv.themes.DocumentTheme()  # and never the global one, which is the user's to change

_VERTEX = """//VTK::Normal::Impl
  skyV = vec4(normalize(normalMatrix * sky.xyz + 1e-12) * length(sky.xyz), sky.w);
  finishV = finish; placeV = place; lightV = light; roughnessV = roughness;
"""

_FRAGMENT = """
  vec3 eye = cameraParallel == 1 ? vec3(0.0, 0.0, 1.0) : normalize(-vertexVC.xyz);
  gl_FragData[0] = vec4(shellColour(vertexVC.xyz, normalize(normalVCVSOutput), eye), opacity);
"""


def shell_mesh(
    lit: LitMesh, lip_speed: float, faces: Indices | None = None
) -> tuple[pv.PolyData, Indices | slice]:
    """The mesh, or some of its faces, with the attributes that depend on its shape alone.

    Also returns which of the vertices it holds.
    """
    shown: Indices | slice = slice(None)
    some, faces = faces is not None, lit.faces if faces is None else faces
    # With the outside first and the lip before the apex, most hidden pixels are never shaded.
    corner = faces[:, 0]
    faces = faces[np.argsort(1.5 * lit.mesh.inner[corner] - lit.mesh.turn[corner], kind="stable")]
    if some:
        used = np.zeros(len(lit.normals), bool)
        used[faces] = True
        shown, faces = np.flatnonzero(used), (np.cumsum(used) - 1)[faces]
    mesh = _triangles(lit.mesh.vertices[shown], faces)
    mesh.point_data.active_normals = lit.normals[shown]
    place: Floats = np.column_stack([lit.mesh.turn * lip_speed, lit.mesh.edge, lit.mesh.uvs])
    place = place[shown].astype("f4")
    mesh.active_texture_coordinates = place[:, 2:].copy()
    mesh.point_data.set_array(place, "place")
    mesh.point_data.set_array(lit.sky[shown], "sky")
    return mesh, shown


def finish(lit: LitMesh, material: Material) -> NDArray[np.float32]:
    """(n, 4) gloss, growth lines, nacre, and 1 on the lining."""
    table = np.zeros((len(Region), 4), np.float32)
    for surface in surfaces_of(material):
        table[list(surface.regions), :3] = surface.gloss, surface.growth_lines, surface.nacre
    table[:, 3] = IS_INNER
    table[Region.GLAZE, 3] = 1
    return table[lit.mesh.region]


def roughness(lit: LitMesh, material: Material) -> NDArray[np.float32]:
    table = np.zeros(len(Region), np.float32)
    for surface in surfaces_of(material):
        table[list(surface.regions)] = roughness_of(surface.gloss)
    return table[lit.mesh.region]


def smooth_texture(image: NDArray[np.uint8]) -> pv.Texture:
    texture = pv.Texture(image)
    texture.interpolate = True
    texture.mipmap = True
    texture.wrap = pv.Texture.WrapType.CLAMP_TO_EDGE
    return texture


def panorama_texture(maps: Floats) -> vtkTexture:
    """Amounts of light, which may be far above 1. Row 0 lies at v = 0."""
    image = pv.ImageData(dimensions=(maps.shape[1], maps.shape[0], 1))
    image.point_data["light"] = maps.reshape(-1, 3)
    texture = vtkTexture()
    texture.SetInputData(image)
    texture.SetColorModeToDirectScalars()
    texture.InterpolateOn()
    return texture


def plain_actor(mapper: vtkPolyDataMapper) -> pv.Actor:
    return pv.Actor(mapper=mapper, prop=pv.Property(theme=THEME))


def shell_actor() -> pv.Actor:
    """An actor that still needs a mesh, and to be given its maps and its functions."""
    mapper = _mapper()
    for name in _ATTRIBUTES:
        mapper.MapDataArrayToVertexAttribute(name, name, 0, -1)
    actor = plain_actor(mapper)
    actor.prop.color = "white"
    actor.prop.interpolation = "phong"
    actor.prop.culling = "back"
    shader = actor.GetShaderProperty()
    shader.GetFragmentCustomUniforms().SetUniform4f("mark", (0, 0, 0, 1e30))
    declared = "".join(f"in {kind} {n}; out {kind} {n}V;\n" for n, kind in _ATTRIBUTES.items())
    vertex = {
        "//VTK::Normal::Dec": "//VTK::Normal::Dec\n" + declared,
        "//VTK::Normal::Impl": _VERTEX,
    }
    fragment = {
        "//VTK::Light::Impl": _FRAGMENT,
        "//VTK::TCoord::Impl": "",
        "//VTK::Depth::Impl": "",  # writing the depth would turn off the early depth test
    }
    for tag, code in vertex.items():
        shader.AddVertexShaderReplacement(tag, True, code, False)
    for tag, code in fragment.items():
        shader.AddFragmentShaderReplacement(tag, True, code, False)
    return actor


def textures_of(specimen: Specimen) -> dict[str, pv.Texture]:
    """A specimen's maps, under the names by which the shader knows them."""
    images = {"pigment": specimen.texture}
    if specimen.normal_map is not None and specimen.roughness_map is not None:
        images["relief"] = np.dstack([specimen.normal_map[..., :2], specimen.roughness_map])
    return {name: smooth_texture(image) for name, image in images.items()}


def dress(actor: pv.Actor, textures: Mapping[str, vtkTexture]) -> None:
    actor.prop.RemoveAllTextures()
    for name, texture in textures.items():
        actor.prop.SetTexture(name, texture)


def set_functions(actor: pv.Actor, functions: str) -> None:
    """Give a shell's actor its shader, which is then compiled anew."""
    tag = "//VTK::Output::Dec"
    actor.GetShaderProperty().AddFragmentShaderReplacement(tag, True, f"{tag}\n{functions}", False)


def shadow_actor(shadow: Shadow) -> pv.Actor:
    """For a camera that moves. A photograph has its shadows drawn without OpenGL."""
    image = np.zeros((*shadow.darkness.shape, 4), np.uint8)
    image[..., 3] = np.rint(255 * shadow.darkness[::-1])
    corners = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], np.float32)
    square = _triangles(corners, [[0, 1, 2], [0, 2, 3]])
    square.active_texture_coordinates = (corners[:, :2] + 1) / 2
    actor = plain_actor(_mapper())
    actor.GetMapper().SetInputData(square)
    actor.prop.color = "white"
    actor.prop.lighting = False
    actor.texture = smooth_texture(image)
    actor.user_matrix = shadow.matrix
    # Shadows all lie at the far plane, where they blend with each other without being sorted.
    actor.ForceOpaqueOn()
    actor.UseBoundsOff()
    shader = actor.GetShaderProperty()
    far = "//VTK::PositionVC::Impl\n  gl_Position.z = 0.9999 * gl_Position.w;"
    shader.AddVertexShaderReplacement("//VTK::PositionVC::Impl", True, far, False)
    shader.AddFragmentShaderReplacement(
        "//VTK::Depth::Impl", True, "gl_FragDepth = 0.99999;", False
    )
    return actor


def _triangles(vertices: Any, faces: Any) -> pv.PolyData:
    return pv.PolyData.from_regular_faces(vertices.astype(np.float32), faces)


def _mapper() -> vtkPolyDataMapper:
    mapper = vtkPolyDataMapper()
    mapper.ScalarVisibilityOff()
    return mapper
