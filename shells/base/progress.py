"""Progress on standard error: a bar on a terminal, and in a log a line for each step."""

import sys
from collections.abc import Iterator, Sequence
from typing import Self, TypeVar

from rich import progress
from rich.console import Console

Item = TypeVar("Item")


class Progress:
    def __init__(
        self, total: int, task: str = "", *, shown: bool = True, logged: bool = False
    ) -> None:
        self._total, self._done, self._logged = total, 0, logged
        self._bar = progress.Progress(
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeRemainingColumn(),
            progress.TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            transient=True,
            disable=not (shown and total and sys.stderr.isatty()),
        )
        self._task = self._bar.add_task(task, total=total)

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *_error: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def advance(self, name: str) -> None:
        self._done += 1
        self._bar.update(self._task, advance=1, description=name)
        if self._logged and self._bar.disable:
            print(f"[{self._done}/{self._total}] {name}", file=sys.stderr)


def counted(items: Sequence[Item], task: str) -> Iterator[Item]:
    """The items, under a bar."""
    with Progress(len(items), task) as bar:
        for item in items:
            yield item
            bar.advance(task)
