"""Shells arranged for a picture."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from ..base.checks import check
from ..base.errors import ShellError, warn_of_no_effect
from ..base.frozen import store
from ..base.progress import counted
from ..quality import picture_size, quality_named
from ..shell import Shell, check_company
from ..specimen import Specimen
from .camera import Camera, framing
from .layout import Layout, Placed, in_rows, on_floor
from .lettering import foot_of
from .opengl import DRAWING
from .studio import backdrop_named
from .views import View, Views, views_of

if TYPE_CHECKING:
    import pyvista

MOST_SHELLS = 400
LONGEST_TEXT = 1000

Subject = Shell | Specimen | Iterable[Shell | Specimen | None]


@dataclass(frozen=True, eq=False)
class Scene:
    """Shells, their arrangement and the camera. Millimetres, Z up.

    shells: one shell or specimen, or several. None leaves a place empty.
    layout: "rows" lays them out like a plate in a book; "floor" lets them rest on a table.
    sizes: "true" or "equal".
    columns: by default, as many as suit the shape of the picture.
    places: on a floor, (x, y), (x, y, heading) or (x, y, heading, turned_over) for each shell.
        The apex points `heading` degrees anticlockwise from straight away from the camera.
    view: a name or a `View`. In rows each shell is turned to show it, and several views stand
        side by side; by default a cowry shows its back and any other shell its aperture.
        On a floor it moves the camera.
    zoom: 1 frames everything.
    background: "dark", "light", "transparent" or a colour.
    shadow: by default there is one, unless the background is transparent.
    labels: True for the shells' names, or a text for each. *Asterisks* give italics.
    quality: "draft", "normal" or "fine".
    """

    shells: Subject
    _: KW_ONLY
    layout: str = "rows"
    sizes: str = "true"
    columns: int | None = None
    places: Sequence[Sequence[float]] | None = None
    view: Views | None = None
    zoom: float = 1.0
    background: str = "dark"
    shadow: bool | None = None
    labels: bool | Sequence[str] = False
    caption: str = ""
    scale_bar: bool = False
    quality: str = "normal"
    _grown: dict[object, Specimen] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        given = self.shells
        several = isinstance(given, Iterable) and not isinstance(given, str)
        members = tuple(given) if several else (given,)  # type: ignore[arg-type]
        for member in members:
            if not isinstance(member, Shell | Specimen | None):
                advice = "; shells.load reads a name" if isinstance(member, str) else ""
                raise ShellError(f"expected a Shell or a Specimen, got {member!r:.60}{advice}")
        if not any(member is not None for member in members):
            raise ShellError("a scene needs at least one shell")
        store(self, "shells", members)
        store(self, "layout", check.keyword("layout", self.layout, ("rows", "floor")))
        store(self, "sizes", check.keyword("sizes", self.sizes, ("true", "equal")))
        count = len(members) * max(len(self._views), 1)
        check.whole("the number of shells times views", count, 1, MOST_SHELLS)
        if self.columns is not None:
            check.whole("columns", self.columns, 1, MOST_SHELLS)
        check.number("zoom", self.zoom, 0.1, 100)
        quality_named(self.quality)
        backdrop_named(self.background)
        check.instance(
            "labels", self.labels, bool | Collection, "True, False or a text for each shell"
        )
        for text in (self.caption, *self._labels):
            if not isinstance(text, str) or len(text) > LONGEST_TEXT:
                raise ShellError(f"a label or caption is text of at most {LONGEST_TEXT} characters")
        if len(self._labels) != len(members):
            raise ShellError(f"{len(members)} shells need as many labels, got {len(self._labels)}")
        if self.scale_bar and self.sizes == "equal":
            raise ShellError("shells at equal size have no common scale; drop the scale bar")
        if self.layout == "floor" and len(self._views) > 1:
            raise ShellError("a floor is seen from one view; several need the layout in rows")
        if self.layout == "floor" and self._views[0].axes[2, 2] < -1e-9:
            raise ShellError("a floor is seen from above; give the view an elevation of 0 or more")
        if self.places is not None:
            self._check_places(self.places, len(members))
        if self.columns is not None and (self.places is not None or len(members) == 1):
            warn_of_no_effect("columns", "there is one shell, or each has its own place")
        if self.sizes == "equal" and len(members) == 1:
            warn_of_no_effect("sizes", "there is only one shell")

    def _check_places(self, places: Sequence[Sequence[float]], count: int) -> None:
        check.instance("places", places, Collection, "a list of (x, y)")
        if self.layout != "floor" or len(places) != count:
            raise ShellError(f'places need layout="floor" and one entry for each of {count} shells')
        for place in places:
            if not hasattr(place, "__len__") or not 2 <= len(place) <= 4:
                raise ShellError(f"a place is (x, y[, heading[, turned_over]]), got {place!r}")
            for name, value in zip(("x", "y", "heading"), place, strict=False):
                check.number(f"a place's {name}", value, -1e6, 1e6)

    @property
    def _members(self) -> tuple[Shell | Specimen | None, ...]:
        assert isinstance(self.shells, tuple)
        return self.shells

    @property
    def _views(self) -> tuple[View, ...]:
        if self.view is None:
            return (View(0, 42),) if self.layout == "floor" else ()
        return views_of(self.view)

    @property
    def _labels(self) -> Sequence[str]:
        if isinstance(self.labels, bool):
            return [title(one) if one and self.labels else "" for one in self._members]
        return [self.labels] if isinstance(self.labels, str) else self.labels

    @property
    def specimens(self) -> tuple[Specimen | None, ...]:
        """The shells, grown. Each grows once, when it is first needed."""
        if not self._grown:
            check_company(self._members, quality_named(self.quality).detail)
        members = counted(self._members, "Growing")
        return tuple(self._grow(one) if isinstance(one, Shell) else one for one in members)

    def _grow(self, shell: Shell) -> Specimen:
        quality = quality_named(self.quality)
        key = id(shell), quality  # the specimen keeps its shell alive, and so the id unique
        if key not in self._grown:
            self._grown[key] = shell.grow(quality.detail, texture_size=quality.texture_size)
        return self._grown[key]

    @property
    def placed(self) -> tuple[Placed, ...]:
        """Each specimen with its place, as in a picture of the default shape."""
        return arrange(self, 4 / 3).placed

    def plotter(
        self, size: tuple[int, int] = (1200, 900), *, off_screen: bool = True
    ) -> pyvista.Plotter:
        """An ordinary PyVista plotter that holds the scene. Close it when you have finished."""
        with DRAWING:
            from .stage import Stage

            return Stage(self, picture_size(size), live=True, on_screen=not off_screen).plotter


def varied(scene: Scene, **changes: Any) -> Scene:
    """A changed copy, which shares whatever either of the two grows."""
    copy = replace(scene, **changes)
    store(copy, "_grown", scene._grown)
    return copy


def title(shell: Shell | Specimen) -> str:
    """The name, in italics if it has the form of a Latin binomial."""
    words = shell.name.split()
    latin = len(words) in (2, 3) and words[0].istitle() and all(w.islower() for w in words[1:])
    return f"*{shell.name}*" if latin else shell.name


def arrange(scene: Scene, aspect: float) -> Layout:
    """Place the shells for a picture `aspect` times as wide as it is high."""
    equal, columns, views = scene.sizes == "equal", scene.columns, scene._views
    if scene.layout == "rows":
        return in_rows(
            scene.specimens, scene._labels, views, equal=equal, columns=columns, aspect=aspect
        )
    return on_floor(
        scene.specimens, scene._labels, views[0],
        equal=equal, columns=columns, aspect=aspect, places=scene.places,
    )  # fmt: skip


def camera_for(scene: Scene, layout: Layout, aspect: float) -> Camera:
    foot = foot_of(scene.caption, scene.scale_bar)
    return framing(
        layout.outline(), layout.axes, aspect, parallel=layout.parallel, zoom=scene.zoom, foot=foot
    )


def has_shadow(scene: Scene) -> bool:
    paper = backdrop_named(scene.background).centre is not None
    return paper if scene.shadow is None else scene.shadow
