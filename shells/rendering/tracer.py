"""The same scene through the Mitsuba 3 path tracer.

Mitsuba works in the camera's frame (x right, y up, z towards the camera), in which the lamps
stand still, and in units of half the picture's height.
"""

from collections.abc import Iterator
from importlib.util import find_spec
from types import ModuleType
from typing import Any

import numpy as np
from PIL import Image

from ..base.errors import ShellError
from ..base.progress import counted
from ..geometry.arrays import Array, Indices
from ..geometry.meshes.occlusion import depth_range
from ..geometry.meshes.part import Region
from ..images import Pixels
from ..material import roughness_of, surfaces_of
from ..quality import Quality, quality_named
from .camera import Camera
from .lamps import linear, srgb
from .layout import Layout, Placed
from .lighting import Lighting, studio_lighting
from .lit_mesh import LitMesh
from .mitsuba_probe import mitsuba_for
from .nacre import film_colours
from .scene import Scene, arrange, camera_for, has_shadow
from .studio import backdrop_named

LARGEST_SIDE = 4096
_PATHS_IN_A_PASS = 1_000_000


def path_trace(scene: Scene, size: tuple[int, int]) -> tuple[Image.Image, Layout, Camera]:
    """The shells and their ground as RGBA, with the layout and camera that were used."""
    backdrop, quality = backdrop_named(scene.background), quality_named(scene.quality)
    if max(size) > LARGEST_SIDE:
        raise ShellError(f"the path tracer draws at most {LARGEST_SIDE} pixels on a side")
    if has_shadow(scene) and backdrop.centre is None:
        raise ShellError("the path tracer needs a background to cast a shadow on")
    denoiser = find_spec("pyoidn") is not None
    paths = quality.paths * (1 if denoiser else 8)
    mi = mitsuba_for(paths * size[0] * size[1])
    layout = arrange(scene, size[0] / size[1])
    camera = camera_for(scene, layout, size[0] / size[1])

    # Build the world: camera, shells, any ground, and the studio's lamps as an environment map.
    directions, radiance, solid_angles = _room(studio_lighting())
    world = {"type": "scene", "sensor": _sensor(mi, camera, size)}
    meshes = [mesh for placed in layout.placed for mesh in _meshes(mi, placed, camera, quality)]
    world |= {f"shell{index}": mesh for index, mesh in enumerate(meshes)}
    cover = None
    if has_shadow(scene):
        # The fraction of each pixel that shells cover, before there is a ground behind them.
        outline = mi.load_dict(world | {"integrator": {"type": "direct", "hide_emitters": True}})
        cover = _passes(mi, outline, size, quality.paths, "Outlines")[..., 3:4]
        normal = camera.axes @ layout.ground[2]
        weights = np.maximum(directions @ normal, 0) * solid_angles / np.pi
        lit = (radiance * weights[..., None]).sum(axis=(0, 1))
        albedo = np.clip(linear(np.array(backdrop.centre)) / lit, 0.02, 0.4)
        world["ground"] = _ground(mi, layout, camera, albedo)
    world["room"] = {"type": "envmap", "bitmap": mi.Bitmap(radiance.astype(np.float32))}
    world["integrator"] = {
        "type": "aov",
        "aovs": "albedo:albedo,normal:sh_normal",
        "light": {"type": "path", "max_depth": 10, "rr_depth": 6, "hide_emitters": True},
    }
    # Trace it, denoise it, and bring the light into the range of a picture.
    layers = _passes(mi, mi.load_dict(world), size, paths, "Tracing")
    alpha = layers[..., 3:4]
    colour = _denoised(layers) if denoiser else layers[..., :3]
    colour = np.maximum(colour, 0) / np.maximum(alpha, 1e-3)
    if cover is None:
        shown = _shoulder(colour)
    else:
        # The ground is darker than the paper, whose glare would wash the shells out. So its part
        # of each pixel, judged by albedo, is scaled up to the paper's colour afterwards.
        fraction = np.clip((1 - cover) * albedo / np.maximum(layers[..., -6:-3], 1e-4), 0, 1)
        fraction = np.where(cover > 0, fraction, 1)
        paper = linear(np.asarray(backdrop.image(size)))
        shown = cover * _shoulder(colour * (1 - fraction) / np.maximum(cover, 1e-3))
        shown += colour * fraction * paper / (albedo * lit)
    pixels = np.dstack([srgb(shown), np.clip(alpha, 0, 1)])
    return Image.fromarray(np.rint(255 * pixels).astype(np.uint8)), layout, camera


def _denoised(layers: Array) -> Array:
    import pyoidn

    border = 16  # the network draws a faint frame, which is cut off again
    padded = np.pad(layers, ((border, border), (border, border), (0, 0)), mode="reflect")
    colour, albedo, normal = (np.ascontiguousarray(padded[..., k:][..., :3]) for k in (0, -6, -3))
    clean = pyoidn.denoise(colour, albedo=albedo, normal=normal, hdr=True)
    return np.asarray(clean)[border:-border, border:-border]


def _passes(mi: ModuleType, world: Any, size: tuple[int, int], paths: int, task: str) -> Array:
    """The mean of short renders, between which progress shows and Ctrl-C is heard."""
    each = next((n for n in (16, 4) if n <= paths and n * np.prod(size) <= _PATHS_IN_A_PASS), 1)
    seeds = range(paths // each)
    total = sum(np.array(mi.render(world, spp=each, seed=seed)) for seed in counted(seeds, task))
    return np.nan_to_num(np.asarray(total) / len(seeds), posinf=0)


def _room(lighting: Lighting, rows: int = 256) -> tuple[Array, Array, Array]:
    """The studio as a latitude-longitude map: directions, radiance and solid angles."""
    polar, around = np.meshgrid(
        np.linspace(0, np.pi, rows), (np.arange(2 * rows) + 0.5) * np.pi / rows, indexing="ij"
    )
    level = np.sin(polar)
    directions = np.dstack([level * np.sin(around), np.cos(polar), -level * np.cos(around)])
    solid_angles = level * np.pi**2 / (rows * (rows - 1))
    return directions, lighting.radiance(directions, solid_angles), solid_angles


def _sensor(mi: ModuleType, camera: Camera, size: tuple[int, int]) -> dict[str, Any]:
    distance = camera.distance / camera.half_height
    place = mi.ScalarTransform4f().look_at([0, 0, distance], [0, 0, 0], [0, 1, 0])
    film = {"type": "hdrfilm", "width": size[0], "height": size[1], "pixel_format": "rgba"}
    sensor = {"film": film | {"rfilter": {"type": "box"}}, "sampler": {"type": "multijitter"}}
    if camera.parallel:
        aspect = size[0] / size[1]
        return sensor | {"type": "orthographic", "to_world": place.scale([aspect, aspect, 1])}
    angle = 2 * np.degrees(np.arctan(1 / distance))
    return sensor | {"type": "perspective", "to_world": place, "fov": angle, "fov_axis": "y"}


def _ground(mi: ModuleType, layout: Layout, camera: Camera, albedo: Array) -> dict[str, Any]:
    up = layout.ground[2]
    matrix = np.eye(4)
    matrix[:3, :3] = camera.axes @ layout.ground.T * 30 * camera.reach / camera.half_height
    matrix[:3, 3] = camera.axes @ up * (layout.level - up @ camera.target) / camera.half_height
    paper = {"type": "diffuse", "reflectance": {"type": "rgb", "value": albedo.tolist()}}
    return {"type": "rectangle", "to_world": mi.ScalarTransform4f(matrix.tolist()), "bsdf": paper}


def _meshes(mi: ModuleType, placed: Placed, camera: Camera, quality: Quality) -> Iterator[Any]:
    """One mesh for each surface, since they differ in gloss."""
    lit, material = LitMesh(placed.specimen, quality), placed.specimen.material
    bitmap = mi.Bitmap(np.ascontiguousarray(placed.specimen.texture))
    pigment = mi.load_dict({"type": "bitmap", "bitmap": bitmap, "wrap_mode": "clamp"})
    regions = lit.mesh.region[lit.faces[:, 0]]
    for surface in surfaces_of(material):
        faces, gloss = lit.faces[np.isin(regions, surface.regions)], surface.gloss
        if not len(faces):
            continue
        side = lit.mesh.with_faces(faces)
        points = placed.scale * side.vertices @ placed.rotation.T + placed.shift
        points = (points - camera.target) @ camera.axes.T / camera.half_height
        normals = side.normals @ (camera.axes @ placed.rotation).T
        points += 2e-5 * normals  # so that the two sides of a bare sheet do not coincide
        finish = {
            "type": "principled",
            "base_color": pigment,
            "roughness": roughness_of(gloss),
            "specular": 0.05 + 0.95 * gloss,
        }
        if surface.nacre:
            finish = _pearly(finish, surface.nacre)
        if Region.OUTSIDE in surface.regions:
            relief = (0.014 + 0.17 * material.growth_lines) * (2.1 - 1.3 * gloss)  # as shell.frag
            heights = mi.Bitmap(_growth_lines(lit, faces, 4 * quality.map_size))
            finish = {
                "type": "bumpmap",
                "heights": {"type": "bitmap", "bitmap": heights, "raw": True},
                "scale": relief * placed.scale * lit.radius / camera.half_height,
                "finish": finish,
            }
        properties = mi.Properties()
        # Beside a sharp rib a smooth normal may face away from a ray, which one side shows black.
        properties["bsdf"] = mi.load_dict({"type": "twosided", "finish": finish})
        mesh = mi.Mesh(
            "shell", len(points), len(faces), props=properties,
            has_vertex_normals=True, has_vertex_texcoords=True,
        )  # fmt: skip
        if surface.nacre:
            film = film_colours(normals[:, 2], side.turn * lit.lip_speed, side.edge)
            film *= 0.8 * np.sqrt(_colours_at(placed.specimen.texture, side.uvs))
            mesh.add_attribute("vertex_film", 3, np.minimum(film, 1).astype(np.float32).ravel())
        arrays = mi.traverse(mesh)
        arrays["vertex_positions"] = points.astype(np.float32).ravel()
        arrays["faces"] = side.faces.astype(np.uint32).ravel()
        arrays["vertex_texcoords"] = (side.uvs * (1, -1) + (0, 1)).astype(np.float32).ravel()
        arrays.update()
        # Set last, because a change of positions makes Mitsuba compute normals of its own.
        arrays["vertex_normals"] = normals.astype(np.float32).ravel()
        arrays.update()
        yield mesh


def _pearly(finish: dict[str, Any], nacre: float) -> dict[str, Any]:
    """The finish blended with a blurred mirror, whose colour the mesh holds at each vertex."""
    tint = {"type": "mesh_attribute", "name": "vertex_film"}
    mirror = {"type": "principled", "base_color": tint, "metallic": 1.0, "roughness": 0.4}
    return {"type": "blendbsdf", "weight": 0.6 * nacre, "matt": finish, "mirror": mirror}


def _colours_at(texture: Pixels, uvs: Array) -> Array:
    rows, columns = (np.clip(uvs * (1, -1) + (0, 1), 0, 1)[:, ::-1] * texture.shape[:2] - 0.5).T
    return linear(texture[rows.astype(int), columns.astype(int)])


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


def _shoulder(colour: Array) -> Array:
    """Compress what is too bright, as shell.frag does."""
    over = np.maximum(colour - 0.7, 0)
    return colour - over + over / (1 + over / 0.36)
