"""Two valves, each a coil that widens so fast that it never completes a turn."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import atan, cos, exp, hypot, log, pi, radians, sin, tau
from typing import ClassVar

import numpy as np

from ...base.checks import check_form
from ...base.frozen import store
from ...base.keys import CURVE_UNITS, DEGREES, Span, key, keyed
from ..arrays import Array, rotation, smoothstep
from ..curves.apertures import Bezier, Curve, Outline, corners_key
from ..curves.frames import Frame
from ..curves.spiral import Spiral
from ..curves.splines import spline_segments
from ..meshes.detail import FEWER, NORMAL, Detail, check_triangles
from ..meshes.grids import face_normals_at, grid_normals, grid_part
from ..meshes.part import MID_LIP, Part, Region, joined
from ..sculpture import Folds, Sculpture
from ..sculpture.kind import NO_WALL
from ..sweep.displacement import Activity
from ..sweep.wall import Wall
from .coil import Coil, forget_if_huge, sculpture_key, wall_key
from .protocol import STANCES, Chart, PlacedSweep, length_key

LARVA = 0.012  # size at which a valve begins, as a fraction of the adult's
MOST_TURNS = 0.8
HINGE_REACH = 0.11  # of the outline, on each side of the beak
CLAM = ((0, 0), (-0.25, 0.12), (-0.42, 0.5), (0.1, 0.8), (0.65, 0.45), (0.4, 0.1))
UMBO_TURNS = 0.15  # what is older than this may pass through the other valve


def _furthest(bivalve: "Bivalve", axis: int) -> float:
    """How far the outline reaches behind the beak (0) or below the hinge (1)."""
    return max(0, *(point[axis] for point in bivalve.outline))


@keyed
class Bivalve:
    """A clam, a cockle or a scallop. Its hinge lies along the coiling axis, front end up."""

    # fmt: off
    kind: ClassVar[str] = "bivalve"
    stance: ClassVar[str] = "valves"
    length: float = length_key(about="The longest side of a valve's bounding box.")
    outline: tuple[tuple[float, ...], ...] = key(CLAM,
        about="[behind the beak, below the hinge] points round the rim, in any unit. They run from "
        "under the beak by way of the front end: anticlockwise on the outside of the left valve.")
    corners: tuple[int, ...] = corners_key()
    expansion: float = key(1000.0, (10, 1e100), slider=Span(30, 1e20, "rate", "Flatness"),
        about="Growth in one turn. About 100 makes a cockle, 3000 a venus and 1e20 a flat lid.")
    right_expansion: float | None = key(None, (10, 1e100),
        slider=Span(30, 1e20, "rate", "Right valve", usual=lambda own: own.expansion),
        about="The same for the right valve, where the two differ.")
    beak: float = key(0.0, lambda own: (0, _furthest(own, 1)), CURVE_UNITS, Span(0, 0.1),
        about="How far each beak stands clear of the plane in which the valves meet.")
    hinge: float = key(0.0, lambda own: (0, _furthest(own, 1) / 4), CURVE_UNITS, Span(0, 0.12),
        about="Depth of the plate under the beak.")
    ligament: float = key(0.0, lambda own: (0, _furthest(own, 0)), CURVE_UNITS, Span(0, 0.35),
        about="Length of the band that joins the valves behind the beaks; 0 for none.")
    gape: float = key(0.0, (0, 180), DEGREES, Span(), about="How far the valves stand open.")
    shared_record: bool = key(True,
        about="Both valves wear one pattern, as mirror images. If false, the record's cells run "
        "round the left valve and on round the right, so that each has its own.")
    wall: Wall = wall_key()
    sculpture: tuple[Sculpture, ...] = sculpture_key()
    # fmt: on

    def __post_init__(self) -> None:
        outline = Outline(points=self.outline, corners=self.corners)
        store(self, "outline", outline.points)
        store(self, "corners", outline.corners)
        check_form.keys(self)
        _ = self.valves

    @cached_property
    def valves(self) -> tuple[Coil, Coil]:
        """The left valve, and the coil whose mirror image is the right one."""
        alternate = tuple(item.on_other_valve() for item in self.sculpture)
        return (
            self._valve(self.expansion, self.sculpture),
            self._valve(self.right_expansion or self.expansion, alternate),
        )

    @property
    def coil(self) -> Coil:
        """The left valve."""
        return self.valves[0]

    @property
    def pose(self) -> Array:
        """Beak up, with the outside of the left valve towards the viewer."""
        return np.array(STANCES[self.stance].rotation, dtype=float)

    def parts(
        self, detail: Detail = NORMAL, until: float = 0.0, activity: Activity | None = None
    ) -> tuple[Part, ...]:
        """The left valve, the right valve and any ligament, in mm.

        Younger valves are turned about the hinge, so that they too meet rim to rim.
        """
        check_form.number("until", until, self.coil.spiral.first_turn, 0)
        check_triangles(self.triangles(detail, activity), "sculpture", FEWER)
        until, seen = self._earliest(until), [self._seen_by(side, activity) for side in (0, 1)]
        scale = min(valve.scale(detail, seen[side]) for side, valve in enumerate(self.valves))
        parts = []
        for side, name in enumerate(("left valve", "right valve")):
            age, matrix, shift = self._shut(side, until, scale)
            part = self.valves[side].unscaled_parts(detail, age, seen[side])[0]
            part = part.transformed(matrix, shift)
            part = _seated(part) if part.closed else part
            umbo = part.vertices[(part.turn < age - UMBO_TURNS) & ~part.inner]
            part = part.transformed(*self._opened(side, umbo))
            turn = part.turn / self._turn_ratio(side)
            edge = _shared_edge(part.edge, side, self.shared_record)
            parts.append(replace(part, name=name, role="valve", turn=turn, edge=edge))
        forget_if_huge(parts)
        if self.ligament:
            size = float(self.coil.spiral.size(np.array(until)))
            parts.append(self._ligament(parts, size * scale, until))
        return tuple(parts)

    def triangles(self, detail: Detail, activity: Activity | None) -> int:
        sides = enumerate(self.valves)
        return sum(valve.triangles(detail, self._seen_by(side, activity)) for side, valve in sides)

    def points(self, turn: Array, edge: Array) -> tuple[Array, ...]:
        """Where the valves share out the edge, each gives its nearest point to the other's half."""
        found = []
        for side, placed in enumerate(self.placed_sweeps(0.0)):
            own = edge if self.shared_record else np.clip(2 * (1 - edge if side else edge), 0, 1)
            points = self.valves[side].unscaled_points(turn * self._turn_ratio(side), own)
            found.append(points @ placed.matrix.T + placed.shift)
        return tuple(found)

    def placed_sweeps(self, until: float) -> tuple[PlacedSweep, ...]:
        scale, placed = min(valve.estimated_scale for valve in self.valves), []
        for side, valve in enumerate(self.valves):
            age, matrix, shift = self._shut(side, self._earliest(until), scale)
            turns, edges = valve.chart().grid()
            umbo = valve.unscaled_points(turns[turns[:, 0] < age - UMBO_TURNS], edges[::3])
            opening, push = self._opened(side, umbo.reshape(-1, 3) @ matrix.T + shift)
            placed.append(PlacedSweep(valve.sweep(), age, opening @ matrix, opening @ shift + push))
        return tuple(placed)

    def drawn_curves(self) -> dict[str, Curve | Outline]:
        return {"outline": Outline(points=self.outline, corners=self.corners)}

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.hinge and self.wall.thickness == 0:
            yield "hinge", NO_WALL
        yield from replace(self.coil, sculpture=self.sculpture).idle_keys()

    def chart(self) -> Chart:
        chart = self.coil.chart()
        lips = 1 if self.shared_record else 2
        return replace(
            chart, has_columella=self.ligament > 0, travel=lambda turn: chart.travel(turn) / lips
        )

    def _earliest(self, until: float) -> float:
        return max(until, 0.85 * self.coil.spiral.first_turn)  # before that a valve is all rim

    def _turn_ratio(self, side: int) -> float:
        """The turns that a valve makes while the left one makes one."""
        return self.valves[side].spiral.first_turn / self.coil.spiral.first_turn

    def _shut(self, side: int, until: float, scale: float) -> tuple[float, Array, Array]:
        """A valve's own turn at its lip, and the matrix and shift that lay its rim in y = 0."""
        spiral = self.valves[side].spiral
        age = max(until * self._turn_ratio(side), spiral.first_turn)
        lift = self._lift(spiral.expansion) * float(self.coil.spiral.size(np.array(until))) * scale
        return age, scale * rotation(0, 1, tau * age), np.array([0, lift, 0])

    def _opened(self, side: int, umbo: Array) -> tuple[Array, Array]:
        """The matrix and shift from there to its place, given points (n, 3) of the shut umbo."""
        gape, mirror = rotation(0, 1, radians(self.gape / 2)), np.diag([1.0, 1 - 2 * side, 1])
        # Beaks that would pass through each other push the valves apart.
        return mirror @ gape, mirror[1] * -(umbo @ gape[1]).min(initial=0)

    def _valve(self, expansion: float, sculpture: tuple[Sculpture, ...]) -> Coil:
        behind, below = np.array(self.outline).T
        points = np.stack([below, -behind, np.full_like(below, self._lift(expansion))], axis=-1)
        segments = spline_segments(points, self.corners, closed=True)
        controls = np.concatenate([segments[:, :3].reshape(-1, 3), points[:1]])
        controls[:, 0] = np.maximum(controls[:, 0], 0)
        if self.hinge:
            sculpture += tuple(
                Folds(
                    count=1,
                    height=self.hinge,
                    profile="blade",
                    along=(at - HINGE_REACH, at + HINGE_REACH),
                )
                for at in (0, 1)
            )
        # Both valves begin at one size, so that a turn of one is a fixed fraction of the other's.
        larva = max(
            log(LARVA), -MOST_TURNS * log(min(self.expansion, self.right_expansion or 1e100))
        )
        return Coil(
            length=self.length,
            spiral=Spiral(turns=-larva / log(expansion), expansion=expansion, radius=0),
            frame=Frame(kind="axial"),
            aperture=Bezier(points=tuple(map(tuple, controls.tolist()))),
            wall=self.wall,
            sculpture=sculpture,
        )

    def _lift(self, expansion: float) -> float:
        """Height of the spiral's pole over the rim, at which the umbo just clears the other's."""
        k = log(expansion) / tau
        overhang = exp(-k * (pi + atan(1 / k))) / hypot(1, k)
        return self.beak + 1.15 * overhang * _furthest(self, 1)

    def _seen_by(self, side: int, activity: Activity | None) -> Activity | None:
        if activity is None:
            return None
        if self.shared_record and self._turn_ratio(side) == 1:
            return activity
        return _ValveActivity(activity, side, self.shared_record, self._turn_ratio(side))

    def _ligament(self, valves: list[Part], scale: float, until: float) -> Part:
        """A spindle along the hind slope of the outline, wide enough to root in both valves."""
        # Its centre line follows the rim from the beak backward.
        rim = self.coil.aperture.sampled().points[::-1] * scale
        rim = rim[: (-rim[:, 1]).argmax() + 1]
        along = (1 - np.cos(np.linspace(0, np.pi, 25))) / 2
        behind = along * self.ligament * scale
        below = np.interp(behind, -rim[:, 1], rim[:, 0])
        girth = 0.055 * self.ligament * scale * np.sqrt(along * (1 - along) * 4)
        opening = radians(self.gape / 2)
        centres = np.stack([below * cos(opening), 0 * below, -behind], axis=-1)
        # It is as much wider than it is deep as the valves stand apart there.
        apart = max(max(np.abs(part.vertices[:, 1]).min() for part in valves), 0)
        width = girth + (below * sin(opening) + apart) * smoothstep(girth, 0, 0.3 * girth.max())
        around = np.arange(17) % 16 * tau / 16
        spokes = np.stack([np.outer(girth, np.cos(around)), np.outer(width, np.sin(around))], -1)
        points = centres[:, None] + np.pad(spokes, ((0, 0), (0, 0), (0, 1)))
        part = grid_part(points, until, MID_LIP, Region.HINGE, grid_normals(points, ring=True))
        return replace(part, name="ligament", role="ligament")


@dataclass(frozen=True)
class _ValveActivity:
    """The pattern's activity in one valve's own turns and edges."""

    activity: Activity
    side: int
    shared: bool
    turn_ratio: float

    def __call__(self, turn: Array, edge: Array) -> Array:
        return self.activity(turn / self.turn_ratio, _shared_edge(edge, self.side, self.shared))


def _shared_edge(edge: Array, side: int, shared: bool) -> Array:
    """From a valve's own edge to the shell's, which may run round one valve and back the other."""
    if shared:
        return edge
    return 1 - edge / 2 if side else edge / 2


def _seated(valve: Part) -> Part:
    """The valve with its rounded rim ground flat where it would pass into the other."""
    through = (valve.vertices[:, 1] < 1e-9) & (valve.turn == valve.turn.max())
    valve = replace(valve, vertices=valve.vertices * np.where(through[:, None], (1, 0, 1), 1))
    flat = through[valve.faces].all(axis=1)
    seat = valve.with_faces(valve.faces[flat])
    seat = replace(seat, normals=np.tile([0.0, -1.0, 0.0], (len(seat.vertices), 1)))
    body = valve.with_faces(valve.faces[~flat])
    del valve
    # The rim is now a crease, so each side of it takes the normal of its own faces.
    last = body.turn == body.turn.max()
    crease = last & (body.vertices[:, 1] == 0)
    # So does the wall's last row, or the rim's rounding would shade a broad band behind it.
    wall = body.faces[np.isin(last[body.faces].sum(axis=1, dtype=np.int8), (1, 2))]
    crease[wall[last[wall]]] = True
    beside = body.faces[crease[body.faces].any(axis=1)]
    body.normals[crease] = face_normals_at(body.vertices, beside)[crease]
    return joined([body, seat])
