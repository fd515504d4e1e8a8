"""The same scene through the Mitsuba 3 path tracer.

Mitsuba works in the camera's frame (x right, y up, z towards the camera), in which the lamps
stand still, and in units of half the picture's height.
"""

from importlib.util import find_spec
from types import ModuleType
from typing import Any

import numpy as np
from PIL import Image

from ..base.errors import ShellError
from ..base.progress import counted
from ..geometry.arrays import Array
from ..quality import quality_named
from .camera import Camera
from .lamps import linear, shoulder, srgb
from .layout import Layout
from .lighting import PALEST_GROUND, Lighting
from .mitsuba_probe import mitsuba_for
from .panorama import sphere_grid
from .scene import Scene, arrange, backdrop_for, camera_for, has_shadow, lighting_for
from .studio import backdrop_named
from .traced_shell import shell_meshes

LARGEST_SIDE = 4096
_PATHS_IN_A_PASS = 1_000_000
_ROOM_ROWS = 256
_NEARLY_PARALLEL = 40  # reaches; Mitsuba's only lens is in perspective, so it stands far off
_BACKLIT = 0.15  # of the light; with more than this from behind, a wall must not stop it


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
    layout = arrange(scene, size[0] / size[1], for_picture=True)
    camera = camera_for(scene, layout, size[0] / size[1])

    lighting, backdrop = lighting_for(scene, layout), backdrop_for(scene, layout, camera)

    # Build the world: camera, shells, and all the light as one environment map.
    shells = {"type": "scene", "sensor": _sensor(mi, camera, size)}
    meshes = [m for placed in layout.placed for m in shell_meshes(mi, placed, camera, quality)]
    shells |= {f"shell{index}": mesh for index, mesh in enumerate(meshes)}
    radiance = lighting.radiance(_ROOM_ROWS)
    integrator = {
        "type": "aov",
        "aovs": "albedo:albedo,normal:sh_normal",
        "light": {"type": "path", "max_depth": 10, "rr_depth": 6, "hide_emitters": True},
    }
    world = shells | {"room": _room(mi, radiance, lighting), "integrator": integrator}

    def traced(world: dict[str, Any]) -> tuple[Array, Array, Array]:
        """Colour, alpha and albedo."""
        layers = _passes(mi, mi.load_dict(world), size, paths, "Tracing")
        colour, alpha = _denoised(layers) if denoiser else layers[..., :3], layers[..., 3:4]
        return np.maximum(colour, 0) / np.maximum(alpha, 1e-3), alpha, layers[..., -6:-3]

    if not has_shadow(scene):
        colour, alpha, _ = traced(world)
        shown = shoulder(colour)
    else:
        directions, solid_angles = sphere_grid(_ROOM_ROWS)
        cosines = directions @ lighting.frame.T @ (camera.axes @ layout.ground[2])
        light = radiance * solid_angles[..., None]
        lit = np.maximum(np.einsum("ij,ijk->k", np.maximum(cosines, 0), light) / np.pi, 1e-6)
        albedo = np.clip(linear(backdrop.centre) / lit.mean(), 0.02, PALEST_GROUND)
        colour, alpha, seen = traced(world | {"ground": _ground(mi, layout, camera, albedo)})
        alone = None
        if scene.layout == "rows" and light[cosines < 0].sum() > _BACKLIT * light.sum():
            alone, cover, _ = traced(world)
        else:
            # The fraction of each pixel that shells cover, without a ground behind them.
            outline = mi.load_dict(shells | {"integrator": {"type": "direct"}})
            cover = _passes(mi, outline, size, paths if camera.lens else quality.paths, "Outlines")
            cover = cover[..., 3:4]
        # The ground is darker than the paper, whose glare would wash the shells out. So its part
        # of each pixel, judged by albedo, is scaled up to the paper's colour afterwards.
        fraction = np.clip((1 - cover) * albedo / np.maximum(seen, 1e-4), 0, 1)
        fraction = np.where(cover > 0, fraction, 1)
        if alone is None:
            alone = colour * (1 - fraction) / np.maximum(cover, 1e-3)
        # In a colour that no lamp gives, the paper follows the shadows of the other colours.
        on_ground = colour * fraction / albedo
        tint = 0.02 * lit.mean()
        relative = (on_ground + 0.02 * on_ground.mean(axis=2, keepdims=True)) / (lit + tint)
        shown = cover * shoulder(alone) + relative * linear(np.asarray(backdrop.image(size)))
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


def _room(mi: ModuleType, radiance: Array, lighting: Lighting) -> dict[str, Any]:
    matrix = np.eye(4)
    matrix[:3, :3] = lighting.frame
    bitmap, turned = mi.Bitmap(radiance.astype(np.float32)), mi.ScalarTransform4f(matrix.tolist())
    return {"type": "envmap", "bitmap": bitmap, "to_world": turned}


def _sensor(mi: ModuleType, camera: Camera, size: tuple[int, int]) -> dict[str, Any]:
    distance = camera.distance / camera.half_height
    if camera.parallel and camera.lens:
        distance = _NEARLY_PARALLEL * camera.reach / camera.half_height
    place = mi.ScalarTransform4f().look_at([0, 0, distance], [0, 0, 0], [0, 1, 0])
    film = {"type": "hdrfilm", "width": size[0], "height": size[1], "pixel_format": "rgba"}
    sensor: dict[str, Any] = {
        "film": film | {"rfilter": {"type": "box"}},
        "sampler": {"type": "multijitter"},
    }
    sensor |= {"far_clip": max(1e4, 10 * distance)}
    if camera.parallel and not camera.lens:
        aspect = size[0] / size[1]
        return sensor | {"type": "orthographic", "to_world": place.scale([aspect, aspect, 1])}
    angle = 2 * np.degrees(np.arctan(1 / distance))
    sensor |= {"type": "perspective", "to_world": place, "fov": angle, "fov_axis": "y"}
    if camera.lens:
        lens = {"aperture_radius": camera.lens * distance, "focus_distance": distance}
        return sensor | {"type": "thinlens"} | lens
    return sensor


def _ground(mi: ModuleType, layout: Layout, camera: Camera, albedo: Array) -> dict[str, Any]:
    up = layout.ground[2]
    matrix = np.eye(4)
    matrix[:3, :3] = camera.axes @ layout.ground.T * 30 * camera.reach / camera.half_height
    matrix[:3, 3] = camera.axes @ up * (layout.level - up @ camera.target) / camera.half_height
    paper = {"type": "diffuse", "reflectance": {"type": "rgb", "value": albedo.tolist()}}
    return {"type": "rectangle", "to_world": mi.ScalarTransform4f(matrix.tolist()), "bsdf": paper}
