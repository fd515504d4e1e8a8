"""From shells to a finished picture."""

import os
from dataclasses import fields
from typing import Any

from PIL import Image

from ..base.checks import check
from ..base.errors import ShellError, suggestion
from ..base.progress import Progress
from ..images import encoding_of, save_picture
from ..quality import picture_size
from .camera import Camera
from .layout import Layout
from .lettering import draw_text, write_foot
from .opengl import DRAWING
from .scene import Scene, Subject, backdrop_for, varied
from .studio import backdrop_named


def render(
    what: Subject | Scene,
    path: str | os.PathLike[str] | None = None,
    *,
    size: tuple[int, int] = (1600, 1200),
    engine: str = "raster",
    **options: Any,
) -> Image.Image:
    """Draw a shell, a specimen, several of them or a `Scene`, and return the picture.

    path: also save it, as PNG, JPEG or WebP according to the suffix.
    size: width and height in pixels.
    engine: "raster", or "path" for the slow path tracer of the `path` extra.
    options: any of the fields of `Scene`, such as `view`, `background`, `labels` and `quality`.
    """
    size, engine = picture_size(size), check.keyword("engine", engine, ("raster", "path"))
    scene = scene_of(what, options)
    if path is not None:
        encoding_of(path, transparent=backdrop_named(scene.background).centre is None)
    with DRAWING, Progress("Drawing"):
        if engine == "path":
            from .tracer import path_trace

            shells, layout, camera = path_trace(scene, size)
        else:
            from .stage import Stage

            with Stage(scene, size, once=True) as stage:
                shells, layout, camera = stage.photograph(), stage.layout, stage.camera
        picture = mounted(shells, scene, layout, camera)
    if path is not None:
        save_picture(picture, path)
    return picture


def scene_of(what: Subject | Scene, options: dict[str, Any]) -> Scene:
    known = [field.name for field in fields(Scene)[1:] if field.init]
    for name in options:
        if name not in known:
            raise ShellError(f'unknown option "{name}"; {suggestion(name, known)}')
    return varied(what, **options) if isinstance(what, Scene) else Scene(what, **options)


def mounted(shells: Image.Image, scene: Scene, layout: Layout, camera: Camera) -> Image.Image:
    """The RGBA picture of the shells on its backdrop, with the lettering."""
    backdrop = backdrop_for(scene, layout, camera)
    if backdrop.centre is None:
        picture = shells
    else:
        picture = backdrop.image(shells.size)
        picture.paste(shells, mask=shells)
    pixels_per_mm = picture.height / (2 * camera.half_height)
    for label in layout.labels:
        x, y = camera.pixels(label.anchor[None], picture.size)[0]
        size = min(label.em * pixels_per_mm, picture.height / 10)
        draw_text(picture, label.text, x, y, size, backdrop.ink)
    write_foot(picture, scene.caption, pixels_per_mm if scene.scale_bar else None, backdrop.ink)
    return picture
