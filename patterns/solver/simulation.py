"""A run from start to end: growth and events happen here, between calls to the kernel."""

import heapq
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextvars import ContextVar
from dataclasses import replace
from itertools import repeat
from typing import Any, NoReturn

import numpy as np

from ...base.checks import check_pattern
from ...base.errors import PatternError, suggestion, warn_of_no_effect
from ...base.progress import Progress
from ..events import Event
from ..idle_settings import idle_settings
from ..pattern import Pattern
from ..record import Record
from ..state import State
from ..validation import live_shape, total_steps
from .cells import Cells, Recorder, Tables, later, thread_count
from .domains import coordinates
from .kernel_inputs import Inputs
from .parameters import Parameters, stream
from .sphere import sphere
from .time_step import HUGE, divergence

_STRETCH_SECONDS = 0.04  # Python sees Ctrl-C only between calls to the kernel

# Called between stretches. A thread, which Ctrl-C cannot reach, abandons its run by raising here.
checkpoint: ContextVar[Callable[[], None]] = ContextVar("checkpoint", default=lambda: None)


def simulate(pattern: Pattern, start: State | None, keep: Iterable[str] | None) -> Record:
    check_pattern.instance("start", start, State | None, "a State, such as record.final")
    for key, reason in idle_settings(pattern):
        warn_of_no_effect(f"pattern.{key}", reason)
    keep = [keep] if isinstance(keep, str) else keep
    substances = pattern.equations.substances
    kept = substances if keep is None else tuple(map(pattern.spelling, keep))
    for name in kept:
        if name not in substances:
            raise PatternError(f'there is no substance "{name}"; {suggestion(name, substances)}')
    if start is not None:
        pattern = _fitted(pattern, start)
    steps = Progress("Running the pattern", total_steps(pattern))
    with ThreadPoolExecutor(thread_count()) as pool, steps:
        return _Run(
            pattern, start, [name for name in substances if name in kept], pool, steps
        ).finish()


def cell_counts(pattern: Pattern) -> np.ndarray:
    """(rows,) the live cells in each row of the record."""
    if pattern.growth is None:
        return np.full(pattern.rows, pattern.cells)
    every = min(pattern.growth.every, pattern.rows)
    insertions = np.arange(1, pattern.rows + 1) // every
    return pattern.cells + (pattern.growth.to - pattern.cells) * insertions // insertions[-1]


def _fitted(pattern: Pattern, start: State) -> Pattern:
    """The pattern at the size of the state."""
    model = pattern.equations
    if set(start.substances) != set(model.substances):
        raise PatternError(
            f"the state has {', '.join(start.substances)} and the model needs "
            + ", ".join(model.substances)
        )
    if pattern.domain != "sphere":
        size = {"rows": start.shape[0]} if pattern.domain == "sheet" else {}
        pattern = replace(pattern, cells=start.shape[-1], kicks=(), **size)  # type: ignore[arg-type]
    rows, cells = live_shape(pattern)
    if start.shape != ((rows, cells) if pattern.domain == "sheet" else (cells,)):
        raise PatternError(f"a state of shape {start.shape} does not fit this {pattern.domain}")
    return pattern


class _Run:
    def __init__(
        self,
        pattern: Pattern,
        start: State | None,
        kept: list[str],
        pool: Executor,
        progress: Progress,
    ):
        self.pattern, self.kept, model = pattern, kept, pattern.equations
        self.progress = progress
        self.step = self.clock = 0  # steps taken, and those of them outside pauses
        self.stretch = 1 + 100_000 // int(np.prod(live_shape(pattern)))
        self.counts = cell_counts(pattern)
        self.noise, self.places = stream(pattern.seed, "noise"), stream(pattern.seed, "growth")
        shape = live_shape(pattern)
        carried = {pattern.spelling(k): v for k, v in start.parameters.items()} if start else {}
        self.scope = Parameters(pattern, shape, coordinates(pattern, shape), carried)
        if name := min(set(carried) - set(self.scope.formulas), default=""):
            raise PatternError(f'the state carries "{name}", which is no parameter of the model')
        self.inputs = Inputs(self.scope, 0, self.noise)
        self.tissue = Cells(pattern, shape, pool)
        self._begin(start)
        self.local = [name for name in kept if name in model.diffusion]
        rows = pattern.rows if pattern.domain == "row" else 0
        slots = [self.local.index(name) if name in kept else -1 for name in model.diffusion]
        self.recorder = Recorder(
            out=np.zeros((len(self.local), rows, self.counts[-1])),
            wide=np.zeros((len(model.edge_wide), rows)),
            slots=np.array(slots, np.int64),
            every=pattern.steps_per_row,
        )

    def finish(self) -> Record:
        for clock, index in self._schedule():
            self._advance(clock - self.clock)
            if index < 0:
                self._grow(self.counts[clock // self.pattern.steps_per_row])
            else:
                self._happen(f"events[{index}]", self.pattern.events[index])
        self._advance(total_steps(self.pattern) - self.clock)
        return self._record()

    def _schedule(self) -> Iterator[tuple[int, int]]:
        """In order, the time of each event with its index, or with -1 for an insertion of cells."""
        per_row, steps = self.pattern.steps_per_row, total_steps(self.pattern)
        growing = np.flatnonzero(np.diff(self.counts, prepend=self.pattern.cells)) * per_row
        times = [growing.tolist(), *(e._times(per_row, steps) for e in self.pattern.events)]
        return heapq.merge(*(zip(when, repeat(k - 1)) for k, when in enumerate(times)))

    def _begin(self, start: State | None) -> None:
        if start is not None:
            for name, view in self.tissue.named().items():
                values = start.substances[name]
                view[:] = values.mean() if name in self.pattern.equations.edge_wide else values
            return
        known = self.scope.at(np.zeros(1))
        for name, value in self.pattern.initial.items():
            self._put(f"initial.{name}", name, self.scope.value(f"initial.{name}", value, known))
        for i, kick in enumerate(self.pattern.kicks):
            mask = kick._mask(self.tissue.shape, stream(self.pattern.seed, f"kicks[{i}]"))
            for name, value in kick.values.items():
                key = f"kicks[{i}].{name}"
                self._put(key, name, self.scope.value(key, value, known), mask)

    def _put(self, key: str, name: str, value: Any, fraction: Any = 1.0) -> None:
        view = self.tissue.named()[name]
        if np.max(np.abs(value)) >= HUGE:
            raise PatternError(f"{key} must be smaller than {HUGE:g}")
        mixed = fraction * value + (1.0 - fraction) * view
        if mixed.size > view.size:
            raise PatternError(f"{key}: {name} is edge-wide, so it cannot vary with place")
        view[:] = mixed

    def _happen(self, key: str, event: Event) -> None:
        if event.parameters:
            self.scope.change(event.parameters)
            self.inputs = Inputs(self.scope, self.step, self.noise)
        if event.substances:
            known = self._symbols(self.step)
            fraction = np.clip(self.scope.value(f"{key}.where", event.where, known), 0, 1)
            for name, value in event.substances.items():
                full_key = f"{key}.substances.{name}"
                self._put(full_key, name, self.scope.value(full_key, value, known), fraction)
        self._advance(event.pause, paused=True)

    def _symbols(self, step: int) -> dict[str, Any]:
        substances = {name: view.copy() for name, view in self.tissue.named().items()}
        return self.scope.at(np.array([step])) | substances

    def _grow(self, count: int) -> None:
        before = self.tissue.values
        cells, added = before.shape[2], count - before.shape[2]
        beside = ((np.arange(added) + self.places.random(added)) * cells / added).astype(int)
        self.tissue.reshape((1, count))
        self.tissue.values[:] = np.insert(before, beside, before[..., beside], axis=2)
        self.scope.insert(beside, coordinates(self.pattern, (1, count)))
        self.inputs = Inputs(self.scope, self.step, self.noise)

    def _advance(self, steps: int, paused: bool = False) -> None:
        """Go on in stretches that are long enough to be cheap and short enough to interrupt."""
        tissue, end = self.tissue, self.step + steps
        while self.step < end:
            checkpoint.get()()
            count = min(self.stretch, self.inputs.longest, end - self.step)
            began = time.perf_counter()
            tables = self.inputs.tables(self.step, count)
            saved = tissue.values.copy(), tissue.wide.copy()
            clock = -1 if paused else self.clock
            tissue.advance(self.inputs, tables, self.step, count, self.recorder, clock)
            if tissue.diverged():
                self._explain(saved, tables, count)
            if not self.step:  # the first stretch also loads the kernel
                self.progress.restart_clock()
            self.step += count
            self.clock += 0 if paused else count
            self.progress.advance(steps=0 if paused else count)
            seconds = time.perf_counter() - began
            if count == self.stretch or seconds > _STRETCH_SECONDS:
                self.stretch = max(1, int(count * min(16, _STRETCH_SECONDS / (seconds + 1e-9))))

    def _explain(
        self, valid: tuple[np.ndarray, np.ndarray], tables: Tables, steps: int
    ) -> NoReturn:
        """Find by bisection the step at which a stretch went wrong."""
        tissue, good, bad, name = self.tissue, 0, steps, self.tissue.diverged()
        while bad - good > 1:
            tissue.values[:], tissue.wide[:] = valid
            half = (bad - good) // 2
            tissue.advance(
                self.inputs, later(tables, good), self.step + good, half, self.recorder, -1
            )
            if culprit := tissue.diverged():
                bad, name = good + half, culprit
            else:
                good, valid = good + half, (tissue.values.copy(), tissue.wide.copy())
        tissue.values[:], tissue.wide[:] = valid
        raise divergence(self.pattern, str(name), self.step + bad, self._symbols(self.step + good))

    def _record(self) -> Record:
        pattern, model, shape = self.pattern, self.pattern.equations, self.tissue.shape
        own_shape = shape if pattern.domain == "sheet" else shape[1:]

        def per_cell(values: np.ndarray) -> np.ndarray:
            return np.broadcast_to(values, (1, *shape)).reshape(own_shape).copy()

        known = self.scope.at(np.array([self.step]))
        still = [name for name in self.scope.formulas if name not in self.scope.moving]
        final = State(
            substances={name: per_cell(view) for name, view in self.tissue.named().items()},
            parameters={name: per_cell(known[name]) for name in still if np.ndim(known[name])},
            points=sphere(shape[1]).points if pattern.domain == "sphere" else None,
        )
        if pattern.domain == "row":
            arrays = dict(zip(self.local, self.recorder.out, strict=True))
            for name, history in zip(model.edge_wide, self.recorder.wide, strict=True):
                arrays[name] = np.broadcast_to(history[:, None], (pattern.rows, self.counts[-1]))
        elif pattern.domain == "sheet":
            arrays = dict(final.substances)
        else:
            stacked = np.array(list(final.substances.values()))
            maps = sphere(shape[1]).flatten(stacked, pattern.rows, pattern.cells)
            arrays = dict(zip(final.substances, maps, strict=True))
        substances = {name: arrays[name] for name in self.kept}
        return Record(pattern=pattern, substances=substances, counts=self.counts, final=final)
