"""From a shell to a finished film."""

import os
from contextlib import closing
from pathlib import Path

from ..base.checks import check
from ..base.errors import ShellError, warn_of_no_effect
from ..base.progress import Progress
from ..quality import picture_size, preview_side
from ..rendering.opengl import DRAWING
from ..rendering.scene import Scene
from ..rendering.studio import backdrop_named
from ..rendering.views import View, views_of
from ..shell import Shell
from ..specimen import Specimen
from .encoders import check_film, write_film

KINDS = ("growth", "turntable")
MOST_FRAMES = 3600
PREVIEW_FRAMES = 6


def animate(
    shell: Shell | Specimen,
    path: str | os.PathLike[str],
    *,
    kind: str = "growth",
    frames: int = 120,
    fps: float = 15.0,
    size: tuple[int, int] = (800, 500),
    view: str | View | None = None,
    follow: bool = True,
    background: str = "dark",
    caption: str = "",
    quality: str = "normal",
) -> None:
    """Write a film as GIF, WebP or MP4, according to the suffix. MP4 needs the `video` extra.

    kind: "growth" builds the shell at its lip, beside the flat record and the concentrations
        along the edge. "turntable" turns the adult once.
    view: of the adult at the end of a growth film, or at the start of a turntable.
    follow: while a snail grows, the camera circles with its lip. False keeps the camera still.
    """
    with DRAWING:
        from .shots import growth_frames, turntable

    kind = check.keyword("kind of film", kind, KINDS)
    frames, fps = check.whole("frames", frames, 2, MOST_FRAMES), check.number("fps", fps, 1, 50)
    width, height = picture_size(size)
    if preview_side():
        frames, width, height = min(frames, PREVIEW_FRAMES), width // 2 * 2, height // 2 * 2
    if not isinstance(shell, Shell | Specimen) or (view is not None and len(views_of(view)) > 1):
        raise ShellError("a film shows one Shell or Specimen, from one view")
    scene = Scene(shell, view=view, background=background, caption=caption, quality=quality)
    transparent = backdrop_named(background).centre is None
    check_film(Path(path), (width, height), frames, transparent)
    form = shell.form if isinstance(shell, Shell) else shell.shell.form
    if not follow and (kind != "growth" or form.stance != "spire"):
        warn_of_no_effect(
            "follow (--no-follow)", "the camera follows only the lip of a growing snail"
        )
    if kind == "growth":
        pictures = growth_frames(scene, (width, height), frames, follow)
    else:
        pictures = turntable(scene, (width, height), frames)
    with DRAWING, Progress("Filming"), closing(pictures):
        write_film(pictures, Path(path), (width, height), fps, pause=1.5 * (kind == "growth"))
