"""shells animate"""

from typing import Annotated

from ..base.ownership import check_replaceable
from . import options
from .options import option, parse_size, resolve_shell, show


def command(
    shell: options.OneShell,
    outputs: options.Outputs,
    kind: Annotated[str, option("KIND", "growth or turntable.", "--kind")] = "growth",
    frames: Annotated[int, option("N", "Number of frames.")] = 120,
    fps: Annotated[float, option("RATE", "Frames in a second.")] = 15.0,
    size: options.Size = "800x500",
    view: Annotated[
        str | None, option("VIEW", "A named view, or AZIMUTH:ELEVATION in degrees.", "--view")
    ] = None,
    follow: Annotated[bool, option(None, "Circle with the lip of a growing snail.")] = True,
    background: options.Background = "dark",
    caption: options.Caption = "",
    quality: options.Level = "normal",
    seed: options.Seed = None,
    wear: options.WearAmount = None,
    pattern: options.Worn = None,
    settings: options.Settings = None,
    force: options.Force = False,
) -> None:
    """Film a shell as it grows or turns, as GIF, WebP or MP4."""
    from ..films import animate

    recipe = resolve_shell(shell, seed, pattern, settings, wear)
    options.warn_if_typical(seed)
    check_replaceable(outputs, force=force)
    for output in outputs:
        animate(
            recipe, output, kind=kind, frames=frames, fps=fps, size=parse_size(size), view=view,
            follow=follow, background=background, caption=caption, quality=quality,
        )  # fmt: skip
        show(output)
