"""What happens to the cells besides chemistry: kicks at the start, growth, and events."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Self

import numpy as np

from ..base import tables
from ..base.checks import check_pattern
from ..base.errors import PatternError
from ..base.frozen import FrozenMap, store
from ..base.keys import REQUIRED, key, keyed
from .equations.values import Value, checked, checked_table
from .limits import MAX_CELLS, MAX_STEPS

# Meinhardt's irregular starting points, counted from 0. They repeat on a longer edge.
_STANDARD = (9, 21, 54, 74, 114, 179, 194, 239, 309, 351, 374, 424, 454, 554, 584, 594, 629)
_STANDARD_PERIOD = 640


@keyed
class Kick:
    """Starting values for a few cells. In a file, `values` stand beside `cells`: a = 1.5."""

    # fmt: off
    cells: Literal["random", "regular", "standard"] | tuple[int | tuple[int, int], ...] = key(
        REQUIRED, about='Their indices from 0, as [row, cell] on a sheet; or, for any size, '
        '"random", "regular" or Meinhardt\'s "standard" cells.')
    spacing: int = key(30, (1, MAX_CELLS), "cells",
        about="The mean distance between random or regular kicks.")
    width: int = key(1, (1, MAX_CELLS),
        about="How many cells each kick covers; on a sheet, the side of a square.")
    values: Mapping[str, Value] = key(REQUIRED, about="The concentrations that they start with.")
    # fmt: on

    def __post_init__(self) -> None:
        check_pattern.instance(
            "cells", self.cells, Iterable, 'a list of cells, or a word such as "random"'
        )
        if isinstance(self.cells, str):
            check_pattern.one_of("cells", self.cells, ("random", "regular", "standard"))
        else:
            store(self, "cells", tuple(map(_place, self.cells)))
        check_pattern.keys(self)
        store(self, "values", checked_table("values", self.values))
        if not self.values:
            raise PatternError("a kick must give a substance a value, such as a = 1.5")

    def _mask(self, shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
        """Which of the (rows, cells) are kicked. A row of cells has the shape (1, cells)."""
        mask = np.zeros(shape, bool)
        if isinstance(self.cells, str):
            rows = self._along(shape[0], rng)
            for row in rows:
                cells = self._along(shape[1], rng)
                if self.cells == "random":  # or the kicks would stand in lines
                    mask[(row + rng.integers(0, self.spacing, len(cells))) % shape[0], cells] = 1
                else:
                    mask[row, cells] = True
        else:
            for place in self.cells:
                mask[(0, place) if isinstance(place, int) else place] = True
        for view in (mask, mask.T):
            so_far = np.cumsum(view, axis=0, dtype=np.int32)
            view[: self.width] = so_far[: self.width] > 0
            view[self.width :] = so_far[self.width :] > so_far[: -self.width]
        return mask

    def _along(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Places on a line of `count` cells, and always at least one."""
        if self.cells == "regular":
            places = np.arange(self.spacing // 2, count, self.spacing)
        elif self.cells == "standard":
            places = np.add.outer(np.arange(0, count, _STANDARD_PERIOD), _STANDARD).ravel()
        else:
            third = self.spacing // 3
            shortest, longest = max(third, 1), 2 * self.spacing - max(third, 1)
            gaps = rng.integers(shortest, longest + 1, count // shortest + 1)
            places = rng.integers(self.spacing) + np.cumsum(gaps) - gaps[0]
        places = places[places < count]
        return places if len(places) else np.array([count // 2])

    @classmethod
    def _from_table(cls, table: Any, key: str) -> Self:
        if isinstance(table, Mapping):
            own = {k: v for k, v in table.items() if k.casefold() in ("cells", "spacing", "width")}
            values = {k: v for k, v in table.items() if k not in own}
            checked_table(key, values)
            table = own | {"values": values}
        return tables.read_fields(cls, table, key)

    def _to_table(self, defaults: bool) -> dict[str, Any]:
        table = tables.write_fields(self, defaults=defaults)
        values = table.pop("values")
        return table | values


def _place(place: Any) -> int | tuple[int, int]:
    if isinstance(place, tuple | list) and len(place) == 2:
        return check_pattern.whole("cells", place[0], 0, MAX_CELLS), check_pattern.whole(
            "cells", place[1], 0, MAX_CELLS
        )
    return check_pattern.whole("cells", place, 0, MAX_CELLS)


@keyed
class Growth:
    """Cells are inserted at a steady rate, so that the last row has `to` of them (section 2.7).

    On a shell this keeps features at one size, if to / cells is the ratio by which the lip grows.
    """

    # fmt: off
    to: int = key(REQUIRED, (1, MAX_CELLS), about="The cells in the last row.")
    every: int = key(1, (1, MAX_STEPS),
        about="Rows between insertions. Cells inserted together go one into each equal part of the "
        "edge, at a random place. A new cell copies its neighbour and draws its own fluctuation.")
    # fmt: on

    def __post_init__(self) -> None:
        check_pattern.keys(self)


@keyed
class Event:
    """A change during the run: new parameters, an injury or a pause in growth."""

    # fmt: off
    row: int | None = key(None, (0, MAX_STEPS), about="When it happens, as the rows before it.")
    step: int | None = key(None, (0, MAX_STEPS), about="The same in steps. Give one of the two.")
    every: int = key(0, (0, MAX_STEPS),
        about="If not 0, it happens again after this many rows or steps, and so on.")
    parameters: Mapping[str, Value] = key(FrozenMap, about="New values, which hold from then on.")
    substances: Mapping[str, Value] = key(FrozenMap,
        about='New concentrations, which may use the old: a = "0.1*a".')
    where: Value = key(1.0,
        about="A formula that is 1 where `substances` apply, and 0 where they do not.")
    pause: int = key(0, (0, MAX_STEPS),
        about="Steps that the chemistry then runs on while no shell is laid down.")
    # fmt: on

    def __post_init__(self) -> None:
        check_pattern.keys(self)
        if (self.row is None) == (self.step is None):
            raise PatternError("an event needs either a row or a step, to say when it happens")
        for name in ("parameters", "substances"):
            store(self, name, checked_table(name, getattr(self, name)))
        checked("where", self.where)
        if not (self.parameters or self.substances or self.pause):
            raise PatternError("an event needs parameters, substances or a pause")
        if self.where != 1 and not self.substances:
            raise PatternError("where applies to substances; give a parameter a formula instead")

    def _times(self, steps_per_row: int, steps: int) -> range:
        """The steps of a run before which the event happens. Pauses do not count."""
        unit, first = (1, self.step or 0) if self.row is None else (steps_per_row, self.row)
        return range(first * unit, steps, self.every * unit or steps)
