"""Whose file is it? We replace only what the user named or we wrote, and never our own input."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path

from .errors import ShellError

# The files that the running command has read.
inputs: ContextVar[set[Path] | None] = ContextVar("inputs", default=None)


def note_input(path: Path) -> None:
    if (read := inputs.get()) is not None:
        read.add(path)


def is_input(path: Path) -> bool:
    return path.exists() and any(one.exists() and path.samefile(one) for one in inputs.get() or ())


def check_replaceable(
    paths: Iterable[Path], is_ours: Callable[[Path], bool] = lambda _: True, *, force: bool
) -> None:
    """Refuse, before any work, files that are about to be written and are not ours to replace."""
    for path in () if force else filter(os.path.lexists, paths):
        if is_input(path):
            fault = "is also read by this command"
        elif not is_ours(path):
            fault = "is in the way, and this program did not write it"
        else:
            continue
        raise ShellError(f"{path} {fault}; choose another place, or add --force to replace it")


def start_of(path: Path, size: int = 65_536) -> bytes:
    """The first bytes of a file, by which to recognise it. Empty if it cannot be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(size)
    return b""
