"""The picture that a shell shows of itself in Jupyter."""

import warnings

from .base.errors import ShellError
from .images import encoded
from .rendering import render
from .shell import Shell
from .specimen import Specimen

SIZE = (640, 480)


def png_of(what: Shell | Specimen) -> bytes | None:
    """None, with a warning, where it cannot be drawn: the notebook then shows it as text."""
    try:
        picture = render(what, size=SIZE)
    except ShellError as error:
        warnings.warn(f"no picture of {what.name}: {error}", stacklevel=3)
        return None
    return encoded(picture, ".png")
