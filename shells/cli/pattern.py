"""shells pattern: the flat record, as a picture or as arrays."""

from typing import Annotated

from ..base.atomic import user_path
from ..base.errors import ShellError
from ..base.ownership import check_replaceable, note_input
from .options import (
    Force,
    OnePattern,
    Outputs,
    Seed,
    Settings,
    option,
    parse_size,
    resolve_pattern,
    show,
    warn_of_settings,
)


def command(
    pattern: OnePattern,
    outputs: Outputs,
    size: Annotated[
        str | None, option("WxH", "Of the picture, in pixels. Square cells by default.")
    ] = None,
    plot: Annotated[
        bool, option(None, "Plot the concentrations along the last row underneath.", "--plot")
    ] = False,
    seed: Seed = None,
    settings: Settings = None,
    force: Force = False,
) -> None:
    """Run a pattern and save its flat record.

    OUT is a picture (.png, .jpg, .webp) with time running down, or a NumPy file (.npz) with an
    array (rows, cells) for each substance. PATTERN may also be a saved .npz, drawn as it is.
    """
    from ..images import PICTURE_FORMATS, save_picture
    from ..patterns import Record, picture
    from ..patterns.plots import flat_size

    for output in outputs:
        if output.suffix.lower() not in (*PICTURE_FORMATS, ".npz"):
            raise ShellError(f"{output}: the name must end in {', '.join(PICTURE_FORMATS)} or .npz")
    pictures = [output for output in outputs if output.suffix.lower() != ".npz"]
    if not pictures and (size or plot):
        raise ShellError("--size and --plot are for pictures, and a .npz file holds arrays")
    pixels = flat_size(1, 1, parse_size(size)) if size else None
    saved = pattern.lower().endswith(".npz")
    if saved and (seed is not None or settings):
        raise ShellError("--seed and --set cannot change a record that has been saved")
    pigment = None if saved else resolve_pattern(pattern, seed, settings)
    if saved:
        note_input(user_path(pattern))
    check_replaceable(outputs, force=force)
    warn_of_settings("name|pattern.discard", "a flat record does not show it")
    if not pictures:
        warn_of_settings("palette", "a .npz file holds concentrations, and no colours")
    record = pigment.pattern.run() if pigment else Record.load(pattern)
    flat = (
        picture(record, pigment.palette if pigment else None, size=pixels, plot=plot)
        if pictures
        else None
    )
    for output in outputs:
        if flat and output in pictures:
            save_picture(flat, output)
        else:
            record.save(output)
        show(output)
