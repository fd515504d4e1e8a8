"""Growing on a thread of its own: a draft at once, then the real thing unless it is overtaken."""

import threading
import time
from dataclasses import dataclass

from ...patterns.solver.simulation import checkpoint
from .growing import Grower, Grown, Wanted

PATIENCE = 0.6  # seconds for which a slider must be held still before its draft is refined
GRACE = 1.0  # CPU seconds that a draft may take although it has been overtaken


@dataclass(frozen=True)
class Failure:
    wanted: Wanted
    error: Exception


class _Overtaken(Exception):
    pass


class Worker:
    """Works only on the latest request. `grower` may be used directly while it is not `busy`."""

    def __init__(self, grower: Grower) -> None:
        self.grower = grower
        self._working = False
        self._changed = threading.Condition()
        self._next: Wanted | None = None
        self._held = self._closed = False
        self._grace = 0.0
        self._results: list[Grown | Failure] = []
        self._thread = threading.Thread(target=self._work, name="shells-viewer", daemon=True)
        self._thread.start()

    @property
    def busy(self) -> bool:
        """Whether there is anything still to make or to take."""
        with self._changed:
            return self._working or bool(self._results)

    def ask(self, wanted: Wanted) -> None:
        with self._changed:
            self._next, self._working = wanted, True
            self._changed.notify_all()

    def hold(self, held: bool) -> None:
        """While a slider is held, more requests are likely, and refining can wait."""
        with self._changed:
            if held != self._held:
                self._held = held
                self._changed.notify_all()

    def take(self, timeout: float = 0.0) -> list[Grown | Failure]:
        """What has been finished since the last call, waiting that long if there is nothing."""
        with self._changed:
            self._changed.wait_for(lambda: self._results, timeout)
            results, self._results = self._results, []
            return results

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self._thread.join()

    def _work(self) -> None:
        checkpoint.set(self._give_way)
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._next or self._closed)
                wanted, self._next = self._next, None
            if self._closed or wanted is None:
                return
            try:
                self._grow(wanted)
            except _Overtaken:
                pass
            except Exception as error:  # reported on the window's thread
                self._deliver(Failure(wanted, error), last=True)

    def _grow(self, wanted: Wanted) -> None:
        if not self.grower.is_finished(wanted):
            # Were every overtaken draft dropped, a slider in motion would show nothing at all.
            self._grace = time.process_time() + GRACE
            self._deliver(self.grower.grow(wanted, final=False), last=False)
            with self._changed:
                self._changed.wait_for(
                    lambda: self._next or self._closed or not self._held, PATIENCE
                )
        self._grace = 0
        self._give_way()
        self._deliver(self.grower.grow(wanted, final=True), last=True)

    def _give_way(self) -> None:
        if self._closed or (self._next is not None and time.process_time() >= self._grace):
            raise _Overtaken

    def _deliver(self, result: Grown | Failure, *, last: bool) -> None:
        with self._changed:
            self._results.append(result)
            self._working = not last or self._next is not None
            self._changed.notify_all()
