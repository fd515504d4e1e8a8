"""Shells arranged for a picture."""

from __future__ import annotations

import os
import warnings
from collections.abc import Collection, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from ..base.atomic import user_path
from ..base.checks import check
from ..base.errors import ShellError, brief, warn_of_no_effect
from ..base.frozen import store
from ..base.ownership import note_input
from ..base.progress import counted
from ..quality import picture_size, quality_named
from ..shell import Shell, check_company
from ..specimen import Specimen
from .aiming import aimed, with_depth_of_field
from .camera import Camera, framing
from .crowds import CROWD, for_crowd, only_to_draw
from .lamps import MOST_LAMPS, STUDIO, Lamp, lamp_of
from .layout import Layout, Placed, in_rows, on_floor
from .lettering import foot_of
from .lighting import Lighting, lighting_from
from .opengl import DRAWING
from .panorama import Panorama, panorama_in, to_scene
from .studio import BACKDROPS, Backdrop, backdrop_named, panorama_backdrop
from .views import View, Views, views_of

if TYPE_CHECKING:
    import pyvista

MOST_SHELLS = 400
LONGEST_TEXT = 1000
_WELL_EXPOSED = (0.05, 8.0)  # what white may reflect where a panorama lights it best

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
    aim: what the camera centres and focuses on: (x, y, z) in the scene, or whatever is seen at
        (across, down), as fractions of the whole picture from its top left corner.
    depth_of_field: how many mm of depth stay sharp. By default all do.
    lamps: each a `Lamp`, in place of the studio's.
    environment: a Radiance .hdr panorama, whose light replaces the studio's.
    environment_turn: degrees by which it is turned, anticlockwise as seen from above.
    ambient: multiplies the light of the panorama, or else of the studio's walls.
    background: "dark", "light", "transparent", "environment" or a colour.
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
    aim: Sequence[float] | None = None
    depth_of_field: float | None = None
    lamps: Sequence[Lamp | str] | None = None
    environment: str | os.PathLike[str] | None = None
    environment_turn: float = 0.0
    ambient: float = 1.0
    _panorama: Panorama | None = field(default=None, init=False, repr=False)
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
        self._check_lens()
        self._check_light()

    def _check_lens(self) -> None:
        if self.aim is not None:
            aim = check.listed("aim", self.aim)
            if len(aim) not in (2, 3):
                raise ShellError(f"aim is (across, down) or (x, y, z), got {brief(self.aim)}")
            name, ends = ("aim, in mm,", (-1e6, 1e6))
            if len(aim) == 2:
                name, ends = "aim, as a fraction of the picture,", (0, 1)
            store(self, "aim", tuple(check.number(name, value, *ends) for value in aim))
        if self.depth_of_field is not None:
            check.number("depth_of_field", self.depth_of_field, 1e-3, 1e6)

    def _check_light(self) -> None:
        check.number("ambient", self.ambient, 0, 1e6)
        check.number("environment_turn", self.environment_turn, -3600, 3600)
        if self.lamps is not None:
            given = [self.lamps] if isinstance(self.lamps, Lamp | str) else self.lamps
            store(self, "lamps", tuple(map(lamp_of, check.listed("lamps", given))))
            check.whole("the number of lamps", len(self.lamps), 0, MOST_LAMPS)
        if self.environment is not None:
            check.instance("environment", self.environment, str | os.PathLike, "a file's name")
            path = user_path(self.environment)
            store(self, "_panorama", panorama_in(path))
            note_input(path)
        elif _shows_panorama(self):
            raise ShellError('the background "environment" needs an environment, a .hdr panorama')
        elif self.environment_turn:
            warn_of_no_effect("environment_turn", "there is no environment")
        if not self.ambient and not any(lamp.strength for lamp in self._lamps):
            raise ShellError("the scene has no light; give it a lamp, or an ambient above 0")

    @property
    def _lamps(self) -> tuple[Lamp, ...]:
        if self.lamps is None:
            return STUDIO if self.environment is None else ()
        return tuple(map(lamp_of, self.lamps))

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
        return self._specimens(crowded=False)

    def _specimens(self, crowded: bool) -> tuple[Specimen | None, ...]:
        quality = quality_named(self.quality)
        if crowded:
            quality = for_crowd(quality, self._ungrown, self.zoom)
        if not self._grown:
            check_company(self._members, quality.detail)

        def grown(shell: Shell) -> Specimen:
            key = id(shell), quality, crowded  # the specimen keeps its shell alive, and so its id
            if key not in self._grown:
                specimen = shell.grow(quality.detail, texture_size=quality.texture_size)
                self._grown[key] = only_to_draw(specimen) if crowded else specimen
            return self._grown[key]

        members = counted(self._members, "Growing")
        return tuple(grown(one) if isinstance(one, Shell) else one for one in members)

    @property
    def _ungrown(self) -> int:
        """How many places hold a shell that `specimens` has not grown."""
        quality = quality_named(self.quality)
        shells = (one for one in self._members if isinstance(one, Shell))
        return sum((id(shell), quality, False) not in self._grown for shell in shells)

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


def arrange(scene: Scene, aspect: float, *, for_picture: bool = False) -> Layout:
    """Place the shells for a picture `aspect` times as wide as it is high.

    for_picture: nobody will ask for the specimens, so a crowd of them may be grown sparingly.
    """
    specimens = scene._specimens(crowded=for_picture and scene._ungrown > CROWD)
    equal, columns, views = scene.sizes == "equal", scene.columns, scene._views
    if scene.layout == "rows":
        return in_rows(specimens, scene._labels, views, equal=equal, columns=columns, aspect=aspect)
    return on_floor(
        specimens, scene._labels, views[0],
        equal=equal, columns=columns, aspect=aspect, places=scene.places,
    )  # fmt: skip


def camera_for(scene: Scene, layout: Layout, aspect: float) -> Camera:
    foot = foot_of(scene.caption, scene.scale_bar)
    camera = framing(
        layout.outline(), layout.axes, aspect,
        parallel=layout.parallel, zoom=scene.zoom if scene.aim is None else 1, foot=foot,
    )  # fmt: skip
    if scene.aim is not None:
        camera = aimed(camera, layout, scene.aim, aspect)
        camera = replace(camera, half_height=camera.half_height / scene.zoom)
    elif scene.depth_of_field is not None:
        camera = aimed(camera, layout, (0.5, 0.5), aspect)  # to focus on a surface, not within
    if scene.depth_of_field is not None:
        camera = with_depth_of_field(camera, scene.depth_of_field)
    return camera


def lighting_for(scene: Scene, layout: Layout) -> Lighting:
    solid_floor = scene.layout == "floor" and has_shadow(scene)
    floor = layout.axes @ layout.ground[2] if solid_floor else None
    frame = layout.axes @ to_scene(scene.environment_turn)
    lighting = lighting_from(scene._lamps, scene.ambient, scene._panorama, frame, floor)
    shining = sum(not beam.in_panorama for beam in lighting.beams)
    if scene.lamps and shining < len(scene.lamps):
        warn_of_no_effect("a lamp", "it gives no light, or lies beneath the floor")
    if scene._panorama and scene.lamps is None and scene.ambient == 1:
        least, most = _WELL_EXPOSED
        if not least < (brightest := max(lighting.brightest, 1e-6)) < most:
            fault = "dim" if brightest < 1 else "bright"
            warnings.warn(
                f"the environment is very {fault}; an ambient of {1 / brightest:.2g} would suit it",
                stacklevel=2,
            )
    return lighting


def backdrop_for(scene: Scene, layout: Layout, camera: Camera) -> Backdrop:
    if _shows_panorama(scene):
        return panorama_backdrop(lighting_for(scene, layout), camera)
    return backdrop_named(scene.background)


def _shows_panorama(scene: Scene) -> bool:
    return backdrop_named(scene.background) is BACKDROPS["environment"]


def has_shadow(scene: Scene) -> bool:
    if scene.shadow is not None:
        return scene.shadow
    if _shows_panorama(scene):
        return scene.layout == "floor"  # a plate before a panorama has no wall behind it
    return backdrop_named(scene.background).centre is not None
