"""A shell as Mitsuba's meshes and materials, in the frame and units of tracer.py."""

from collections.abc import Iterator
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np

from ..geometry.arrays import Array, Indices, area_vectors
from ..geometry.meshes.occlusion import depth_range
from ..geometry.meshes.part import Region
from ..images import Pixels
from ..material import Surface, gloss_of, roughness_of, surfaces_of
from ..quality import Quality
from ..texturing.textured_mesh import TexturedMesh
from .camera import Camera
from .lamps import linear
from .layout import Placed
from .lit_mesh import LitMesh
from .nacre import film_colours

Plugin = dict[str, Any]


def shell_meshes(mi: ModuleType, placed: Placed, camera: Camera, quality: Quality) -> Iterator[Any]:
    """One mesh for each surface, since they differ in finish."""
    specimen, lit = placed.specimen, LitMesh(placed.specimen, quality)
    pigment = _texture(mi, specimen.texture, raw=False)
    regions = lit.mesh.region[lit.faces[:, 0]]
    mapped = None
    if specimen.roughness_map is not None and specimen.normal_map is not None:
        mapped = _mapped_finish(mi, pigment, specimen.roughness_map)

    @cache
    def normal_map(mirrored: bool) -> Any:
        assert specimen.normal_map is not None
        image = specimen.normal_map.copy()
        if mirrored:
            image[..., 1] = 255 - image[..., 1]
        return _texture(mi, image)

    for surface in surfaces_of(specimen.material):
        faces = lit.faces[np.isin(regions, surface.regions)]
        if not len(faces):
            continue
        finish = mapped or _even_finish(pigment, surface)
        if surface.nacre:
            finish = _pearly(finish, surface.nacre)
        if mapped:
            # Mitsuba takes green to lie a quarter turn from red, even where the atlas is mirrored.
            mirrored = _is_mirrored(lit.mesh, faces)
            for which in np.unique(mirrored).tolist():
                bent = {"type": "normalmap", "normalmap": normal_map(which), "finish": finish}
                yield _mesh(mi, placed, camera, lit, faces[mirrored == which], bent, surface)
            continue
        if Region.OUTSIDE in surface.regions:
            # As in surface.frag.
            relief = (0.014 + 0.17 * surface.growth_lines) * (2.1 - 1.3 * surface.gloss)
            finish = {
                "type": "bumpmap",
                "heights": _texture(mi, _growth_lines(lit, faces, 4 * quality.map_size)),
                "scale": relief * placed.scale * lit.radius / camera.half_height,
                "finish": finish,
            }
        yield _mesh(mi, placed, camera, lit, faces, finish, surface)


def _texture(mi: ModuleType, image: Any, *, raw: bool = True) -> Any:
    bitmap = mi.Bitmap(np.ascontiguousarray(image))
    return mi.load_dict({"type": "bitmap", "bitmap": bitmap, "raw": raw, "wrap_mode": "clamp"})


def _even_finish(pigment: Any, surface: Surface) -> Plugin:
    return {
        "type": "principled",
        "base_color": pigment,
        "roughness": roughness_of(surface.gloss),
        "specular": 0.05 + 0.75 * surface.gloss,
    }


def _mapped_finish(mi: ModuleType, pigment: Any, roughness: Pixels) -> Plugin:
    """Mitsuba cannot read `specular` from a map, so gloss blends a glaze with a matt finish."""
    weights = np.rint(255 * (0.06 + 0.94 * gloss_of(np.arange(256) / 255))).astype(np.uint8)
    glazed = {"type": "principled", "base_color": pigment, "specular": 0.8}
    return {
        "type": "blendbsdf",
        "weight": _texture(mi, weights[roughness]),
        "chalky": {"type": "diffuse", "reflectance": pigment},
        "glazed": glazed | {"roughness": _texture(mi, roughness)},
    }


def _pearly(finish: Plugin, nacre: float) -> Plugin:
    """The finish blended with a blurred mirror, whose colour the mesh holds at each vertex."""
    tint = {"type": "mesh_attribute", "name": "vertex_film"}
    mirror = {"type": "principled", "base_color": tint, "metallic": 1.0, "roughness": 0.4}
    return {"type": "blendbsdf", "weight": 0.6 * nacre, "matt": finish, "mirror": mirror}


def _is_mirrored(mesh: TexturedMesh, faces: Indices) -> Any:
    """(m,) whether v lies clockwise from u, seen from the side to which the normals point."""
    first, second = (mesh.uvs[faces[:, k]] - mesh.uvs[faces[:, 0]] for k in (1, 2))
    facing = np.einsum("ij,ij->i", area_vectors(mesh.vertices[faces]), mesh.normals[faces[:, 0]])
    return (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) * facing < 0


def _mesh(
    mi: ModuleType, placed: Placed, camera: Camera, lit: LitMesh, faces: Indices,
    finish: Plugin, surface: Surface,
) -> Any:  # fmt: skip
    side = lit.mesh.with_faces(faces)
    points = placed.scale * side.vertices @ placed.rotation.T + placed.shift
    points = (points - camera.target) @ camera.axes.T / camera.half_height
    normals = side.normals @ (camera.axes @ placed.rotation).T
    points += 2e-5 * normals  # so that the two sides of a bare sheet do not coincide
    uvs = side.uvs * (1, -1) + (0, 1)
    properties = mi.Properties()
    # Beside a sharp rib a smooth normal may face away from a ray, which one side shows black.
    properties["bsdf"] = mi.load_dict({"type": "twosided", "finish": finish})
    mesh = mi.Mesh(
        "shell", len(points), len(faces), props=properties,
        has_vertex_normals=True, has_vertex_texcoords=True,
    )  # fmt: skip
    if surface.nacre:
        texture = placed.specimen.texture
        rows, columns = (np.clip(uvs[:, ::-1], 0, 1) * texture.shape[:2] - 0.5).astype(int).T
        film = film_colours(normals[:, 2], side.turn * lit.lip_speed, side.edge)
        film *= 0.8 * np.sqrt(linear(texture[rows, columns]))
        mesh.add_attribute("vertex_film", 3, film.astype(np.float32).ravel())
    arrays = mi.traverse(mesh)
    arrays["vertex_positions"] = points.astype(np.float32).ravel()
    arrays["faces"] = side.faces.astype(np.uint32).ravel()
    arrays["vertex_texcoords"] = uvs.astype(np.float32).ravel()
    arrays.update()
    # Set last, because a change of positions makes Mitsuba compute normals of its own.
    arrays["vertex_normals"] = normals.astype(np.float32).ravel()
    arrays.update()
    return mesh


def _growth_lines(lit: LitMesh, faces: Indices, side: int) -> Array:
    """A texture (side, side) of heights, in radii of the shell, whose slopes are about 1."""
    # Drawn in the plane of the texture, with growth for depth, the mesh gives each texel its age.
    flat = np.column_stack([(2 * lit.mesh.uvs - 1) * (1, -1), lit.mesh.turn * lit.lip_speed])
    growth = depth_range(flat.astype(np.float32), faces, np.eye(3), side + 4)[1][2:-2, 2:-2]
    knots = np.random.default_rng(0).uniform(-0.5, 0.5, 4096)
    heights = sum(
        np.interp(growth * lines, np.arange(len(knots)), knots, period=len(knots)) / lines * weight
        for lines, weight in ((13, 0.3), (47, 0.7), (110, 0.9))
    )
    return np.asarray(heights, np.float32)
