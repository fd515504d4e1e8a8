"""Cells at one moment, which can be cut and joined like tissue."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ..base.errors import PatternError
from ..base.frozen import store


@dataclass(frozen=True, kw_only=True, eq=False)
class State:
    """The concentrations of every cell, and the parameters that differ from cell to cell.

    `state[8:24]` cuts a piece out, `state[::-1]` turns it round and `one + other` grafts two
    together. `pattern.run(start=state)` goes on from there.

    substances, parameters: arrays of one shape, (cells,) or on a sheet (rows, cells).
    points: on a sphere, the (cells, 3) unit vectors to the cells.
    """

    substances: Mapping[str, np.ndarray]
    parameters: Mapping[str, np.ndarray] = field(default_factory=dict)
    points: np.ndarray | None = None

    def __post_init__(self) -> None:
        for key in ("substances", "parameters"):
            arrays = {name: np.asarray(v, float) for name, v in getattr(self, key).items()}
            store(self, key, arrays)
        if not self.substances:
            raise PatternError("a state needs at least one substance")
        for name, values in {**self.parameters, **self.substances}.items():
            if values.shape != self.shape or values.ndim not in (1, 2) or not values.size:
                raise PatternError(
                    f"the arrays of a state must share one shape, (cells,) or (rows, cells), "
                    f"with at least one cell; {name} is {values.shape}"
                )
            if not np.isfinite(values).all():
                raise PatternError(f"{name} is not finite everywhere in the state")

    @property
    def shape(self) -> tuple[int, ...]:
        return next(iter(self.substances.values())).shape

    def __getitem__(self, cells: slice | np.ndarray) -> "State":
        return State(
            substances={name: v[..., cells] for name, v in self.substances.items()},
            parameters={name: v[..., cells] for name, v in self.parameters.items()},
        )

    def __add__(self, other: "State") -> "State":
        def joined(key: str) -> dict[str, np.ndarray]:
            one, two = getattr(self, key), getattr(other, key)
            if set(one) != set(two) or self.shape[:-1] != other.shape[:-1]:
                raise PatternError(f"states can be joined only if their rows and {key} agree")
            return {name: np.concatenate([one[name], two[name]], axis=-1) for name in one}

        return State(substances=joined("substances"), parameters=joined("parameters"))
