"""Directions from which a shell is seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.checks import check
from ..base.errors import ShellError
from ..geometry import Form
from ..geometry.arrays import Array
from ..geometry.forms.protocol import STANCES

MOST_VIEWS = 36


@dataclass(frozen=True)
class View:
    """A free camera, in degrees. `View()` looks into the aperture, with the apex up.

    azimuth: the camera moves to its right about the coiling axis; 180 shows the back.
    elevation: the camera rises; 90 looks down on the apex.
    roll: the shell turns anticlockwise in the picture.
    """

    azimuth: float = 0.0
    elevation: float = 0.0
    roll: float = 0.0

    def __post_init__(self) -> None:
        for name in ("azimuth", "elevation", "roll"):
            check.number(name, getattr(self, name), -3600, 3600)

    @property
    def axes(self) -> Array:
        """(3, 3) whose rows point to the picture's right, to its top and towards the camera."""
        azimuth, elevation, roll = np.radians([self.azimuth, self.elevation, self.roll])
        level = np.cos(elevation)
        towards = np.array([np.sin(azimuth) * level, -np.cos(azimuth) * level, np.sin(elevation)])
        right = np.array([np.cos(azimuth), np.sin(azimuth), 0.0])
        up = np.cross(towards, right)
        cos, sin = np.cos(roll), np.sin(roll)
        return np.array([cos * right - sin * up, sin * right + cos * up, towards])


VIEWS = {
    "aperture": View(),
    "back": View(180),
    "side": View(90),
    "apex": View(0, 90),
    "base": View(0, -90),
    "three-quarter": View(28, 20),
}


def usual_view(form: Form) -> View:
    return VIEWS[STANCES[form.stance].view]


Views = str | View | Sequence[str | View]


def views_of(views: Views) -> tuple[View, ...]:
    """Read a view or several. Text holds names and AZIMUTH:ELEVATION[:ROLL], between commas."""
    if isinstance(views, str):
        views = views.split(",")
    elif not isinstance(views, Sequence):
        views = [views]
    check.whole("the number of views", len(views), 1, MOST_VIEWS)
    return tuple(_view_of(view) for view in views)


def _view_of(view: str | View) -> View:
    if isinstance(view, View):
        return view
    advice = f"a view is a name, AZIMUTH:ELEVATION[:ROLL] in degrees or a View, got {view!r}"
    if not isinstance(view, str):
        raise ShellError(advice)
    if not any(letter.isdigit() or letter == ":" for letter in view):
        return VIEWS[check.keyword("view", view, VIEWS)]
    try:
        angles = [float(angle) for angle in view.replace("\N{MINUS SIGN}", "-").split(":")]
    except ValueError:
        raise ShellError(advice) from None
    if len(angles) not in (2, 3):
        raise ShellError(advice)
    return View(*angles)
