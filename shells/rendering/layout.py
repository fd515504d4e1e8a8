"""Where shells go: in rows against a wall, or at rest on a floor."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.arrays import Array, rotation as turned
from ..geometry.forms.protocol import STANCES
from ..specimen import Specimen
from .lettering import text_extent
from .views import View, usual_view


@dataclass(frozen=True, kw_only=True, eq=False)
class Placed:
    """A specimen in a scene, where its point p lies at `scale * rotation @ p + shift`.

    The rotation includes the specimen's pose. Scenes are in millimetres, with Z up.
    """

    specimen: Specimen
    rotation: Array  # (3, 3)
    scale: float
    shift: Array  # (3,)

    @property
    def matrix(self) -> Array:
        """The same as one (4, 4) matrix."""
        matrix = np.eye(4)
        matrix[:3, :3], matrix[:3, 3] = self.scale * self.rotation, self.shift
        return matrix

    @property
    def points(self) -> Array:
        """(n, 3) the vertices of all parts, in the scene."""
        return _vertices(self.specimen) @ (self.scale * self.rotation.T) + self.shift


@dataclass(frozen=True, kw_only=True, eq=False)
class Label:
    text: str
    anchor: Array  # (3,) the middle of its top edge
    em: float  # the size of its letters, in the scene


@dataclass(frozen=True, kw_only=True, eq=False)
class Layout:
    placed: tuple[Placed, ...]
    labels: tuple[Label, ...]
    ground: Array  # (3, 3) rows: two directions in the ground, and its normal
    level: float  # of the ground, along its normal
    axes: Array  # (3, 3) of the camera
    parallel: bool

    def outline(self) -> Array:
        """(n, 3) points that a picture must hold: enough of each shell, and all of each label."""
        points = [_extremes(placed.points, self.axes) for placed in self.placed]
        for label in self.labels:
            width, height = label.em * np.array(text_extent(label.text))
            corners = np.array([[-width / 2, -height], [width / 2, -height]])
            points.append(label.anchor + corners @ self.axes[:2])
        return np.concatenate(points)


def _vertices(specimen: Specimen) -> Array:
    return np.concatenate([part.vertices for part in specimen.parts])


def _extremes(points: Array, axes: Array) -> Array:
    """The points that reach farthest in 26 directions."""
    directions = np.mgrid[-1:2, -1:2, -1:2].reshape(3, -1).T[:13] @ axes
    reach = directions @ points.T
    return points[np.concatenate([reach.argmin(axis=1), reach.argmax(axis=1)])]


def _box(placed: Placed) -> Array:
    """(2, 3) the least and greatest coordinates."""
    points = np.ascontiguousarray(placed.points.T)
    return np.array([points.min(axis=1), points.max(axis=1)])


def _scale(specimen: Specimen, equal: bool) -> float:
    """1, or the factor that makes the posed shell's greatest extent 100 mm."""
    return 100 / float(np.ptp(specimen.pose @ _vertices(specimen).T, axis=1).max()) if equal else 1


def _grid(cells: Array, columns: int) -> tuple[Array, Array]:
    """Widths of the columns and heights of the rows that hold cells (n, 2), filled row by row."""
    table = np.pad(cells, ((0, -len(cells) % columns), (0, 0))).reshape(-1, columns, 2)
    widths, heights = table[..., 0].max(axis=0), table[..., 1].max(axis=1)
    # A column or a row that is empty keeps its place.
    return np.where(widths > 0, widths, widths.max()), np.where(heights > 0, heights, heights.max())


def _centres(cells: Array, columns: int | None, aspect: float) -> Array:
    """The middle (n, 2) of each cell of a grid about the origin."""

    def height_needed(count: int) -> float:
        widths, heights = _grid(cells, count)
        gaps = -len(cells) % count
        return float(max(widths.sum() / aspect, heights.sum())) * (1 + 0.4 * gaps / len(cells))

    count = min(columns or min(range(1, len(cells) + 1), key=height_needed), len(cells))
    widths, heights = _grid(cells, count)
    # Spread out a little towards the shape of the picture.
    ratio = aspect * heights.sum() / widths.sum()
    widths, heights = widths * np.clip(ratio, 1, 1.35), heights * np.clip(1 / ratio, 1, 1.12)
    row, column = np.divmod(np.arange(len(cells)), count)
    x = np.cumsum(widths) - widths / 2 - widths.sum() / 2
    y = heights.sum() / 2 - np.cumsum(heights) + heights / 2
    return np.column_stack([x[column], y[row]])


def _with_labels(sizes: Array, labels: Sequence[str], aspect: float) -> tuple[Array, float]:
    """Cells (n, 2) for shells of these sizes and their labels, and the size of the letters."""
    filled = sizes[:, 0] > 0
    typical = float(np.sqrt(sizes[filled].prod(axis=1)).mean())
    gap = 0.16 * typical
    picture = max(np.sqrt((sizes + gap).prod(axis=1).sum() / aspect), sizes[:, 1].max())
    extents = np.array([text_extent(text) for text in labels])
    widest = max(1.25 * typical, float(sizes[:, 0].max()))
    em = min(float(picture) / 30, typical / 9, widest / max(extents[:, 0].max(), 1.0))
    below = em * (extents[:, 1].max() + 0.7) if any(labels) else 0.0
    cells = np.column_stack([np.maximum(sizes[:, 0], em * extents[:, 0]), sizes[:, 1] + below])
    return np.where(filled[:, None], cells + gap, 0), em


def in_rows(
    specimens: Sequence[Specimen | None], labels: Sequence[str], views: Sequence[View],
    *, equal: bool, columns: int | None, aspect: float,
) -> Layout:  # fmt: skip
    """Each shell is turned to show its views side by side to a camera on -Y, and touches Y = 0."""
    front = View().axes
    groups: list[list[Placed]] = []
    sizes = np.zeros((len(specimens), 2))
    for index, specimen in enumerate(specimens):
        groups.append([])
        if specimen is None:
            continue
        scale, left = _scale(specimen, equal), 0.0
        for view in views or [usual_view(specimen.shell.form)]:
            rotation = front.T @ view.axes @ specimen.pose
            placed = Placed(specimen=specimen, rotation=rotation, scale=scale, shift=np.zeros(3))
            low, high = _box(placed)
            width, _, height = high - low
            shift = np.array([left - low[0], -high[1], -(low[2] + high[2]) / 2])
            groups[-1].append(replace(placed, shift=shift))
            sizes[index] = left + width, max(height, sizes[index, 1])
            left += width + 0.12 * np.sqrt(width * height)
    cells, em = _with_labels(sizes, labels, aspect)
    centres = _centres(cells, columns, aspect)
    all_placed, all_labels = [], []
    for group, text, (x, z), size in zip(groups, labels, centres, sizes, strict=True):
        shift = np.array([x - size[0] / 2, 0, z])
        all_placed += [replace(placed, shift=placed.shift + shift) for placed in group]
        if text:
            tallest = sizes[centres[:, 1] == z, 1].max() or sizes[:, 1].max()
            anchor = np.array([x, 0, z - tallest / 2 - 0.7 * em])
            all_labels.append(Label(text=text, anchor=anchor, em=em))
    return Layout(
        placed=tuple(all_placed), labels=tuple(all_labels),
        ground=front, level=0.0, axes=front, parallel=True,
    )  # fmt: skip


def on_floor(
    specimens: Sequence[Specimen | None], labels: Sequence[str], view: View,
    *, equal: bool, columns: int | None, aspect: float,
    places: Sequence[Sequence[float]] | None,
) -> Layout:  # fmt: skip
    """Each shell rests on Z = 0, in a grid or at its place: x, y, heading, and 1 to turn over."""
    from .resting import resting_rotation

    slant = max(abs(float(view.axes[2, 2])), 0.3)
    resting: dict[int, Placed] = {}
    lying: dict[tuple[int, bool], Array] = {}
    sizes, middles = np.zeros((len(specimens), 2)), np.zeros(len(specimens))
    for index, specimen in enumerate(specimens):
        if specimen is None:
            continue
        _, _, heading, over = (*places[index], 0, 0)[:4] if places else (0, 0, 68, 0)
        side = STANCES[specimen.shell.form.stance].uppermost
        upwards = specimen.pose.T @ side * (-1 if over else 1)
        if (way := (id(specimen), bool(over))) not in lying:
            lying[way] = resting_rotation(specimen, upwards)
        rotation = turned(0, 1, np.radians(heading)) @ lying[way]
        scale = _scale(specimen, equal)
        placed = Placed(specimen=specimen, rotation=rotation, scale=scale, shift=np.zeros(3))
        low, high = _box(placed)
        shift = -np.array([*(low + high)[:2] / 2, low[2]])
        resting[index] = replace(placed, shift=shift)
        # A shell takes the room from its foot at the front to the top of its outline.
        points = resting[index].points
        top = float((points @ (0, slant, np.sqrt(1 - slant**2))).max())
        front = -slant * (high - low)[1] / 2
        sizes[index], middles[index] = ((high - low)[0], top - front), (top + front) / 2
    cells, em = _with_labels(sizes, labels, aspect)
    centres = _centres(cells, columns, aspect)
    centres[:, 1] = (centres[:, 1] - middles) / slant
    if places:
        centres = np.array([place[:2] for place in places], float)
    ahead = np.cross(view.axes[0], (0, 0, 1))
    all_placed, all_labels = [], []
    for index, placed in resting.items():
        centre = np.array([*centres[index], 0])
        all_placed.append(replace(placed, shift=placed.shift + centre))
        if labels[index]:
            nearest = float((placed.points @ ahead).max())
            anchor = centre + ahead * (nearest + 0.3 * em / slant)
            all_labels.append(Label(text=labels[index], anchor=anchor, em=em))
    return Layout(
        placed=tuple(all_placed), labels=tuple(all_labels),
        ground=np.eye(3), level=0.0, axes=view.axes, parallel=False,
    )  # fmt: skip
