"""shells pattern: the flat record, as a picture or as arrays."""

from typing import Annotated

from ..base.errors import ShellError
from .options import OnePattern, Output, Seed, Settings, option, parse_size, resolve_pattern


def command(
    pattern: OnePattern,
    output: Output,
    size: Annotated[
        str | None, option("WxH", "Of the picture, in pixels. Square cells by default.")
    ] = None,
    plot: Annotated[
        bool, option(None, "Plot the concentrations along the last row underneath.", "--plot")
    ] = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """Run a pattern and save its flat record.

    OUT is a picture (.png, .jpg, .webp) with time running down, or a NumPy file (.npz) with an
    array (rows, cells) for each substance. PATTERN may also be a saved .npz, drawn as it is.
    """
    from ..images import PICTURE_FORMATS, save_picture
    from ..patterns import Record, picture
    from ..patterns.plots import flat_size

    suffix = output.suffix.lower()
    if suffix not in (*PICTURE_FORMATS, ".npz"):
        raise ShellError(f"{output}: the name must end in {', '.join(PICTURE_FORMATS)} or .npz")
    if suffix == ".npz" and (size or plot):
        raise ShellError("--size and --plot are for pictures, and a .npz file holds arrays")
    pixels = flat_size(1, 1, parse_size(size)) if size else None
    if pattern.lower().endswith(".npz"):
        if seed is not None or settings:
            raise ShellError("--seed and --set cannot change a record that has been saved")
        record, palette = Record.load(pattern), None
    else:
        pigment = resolve_pattern(pattern, seed, settings)
        record, palette = pigment.pattern.run(), pigment.palette
    if suffix == ".npz":
        record.save(output)
    else:
        save_picture(picture(record, palette, size=pixels, plot=plot), output)
    print(output)
