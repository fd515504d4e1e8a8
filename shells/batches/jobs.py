"""One unit of a batch, and the stamp that says it has been done.

A job takes its recipe as an argument and returns its files as bytes, so that a worker needs no
disk in common with the process that runs the batch.
"""

import hashlib
import json
import os
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ..files import dumps
from ..shell import Shell
from .ledger import NOTES, Ledger

_ONE_AT_A_TIME = threading.Lock()  # VTK is not safe in threads


@dataclass(frozen=True)
class Product:
    files: dict[str, bytes]  # by path within the batch's folder
    facts: dict[str, Any] = field(default_factory=dict)  # anything that JSON can hold


@dataclass(frozen=True)
class Job:
    """`make(shell, name, *options)` gives the product. The name is safe in a path."""

    name: str
    make: Callable[..., Product]
    shell: Shell
    options: tuple[Any, ...] = ()
    outputs: tuple[str, ...] = ()  # every file that it may give, so that none replaces a user's

    def run(self) -> Product:
        with _ONE_AT_A_TIME:
            return self.make(self.shell, self.name, *self.options)

    def facts_if_done(self, folder: Path) -> dict[str, Any] | None:
        """What an earlier run found, if it did this very job and its files are still there."""
        try:
            stamp = json.loads((folder / self.stamp).read_bytes())
            whole = all((folder / name).stat().st_size == n for name, n in stamp["files"].items())
            return dict(stamp["facts"]) if whole and stamp["key"] == self._key() else None
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def store(self, product: Product, ledger: Ledger) -> None:
        sizes = {name: len(data) for name, data in product.files.items()}
        stamp = json.dumps({"key": self._key(), "files": sizes, "facts": product.facts})
        (ledger.folder / self.stamp).unlink(missing_ok=True)
        ledger.write(product.files)
        ledger.write({self.stamp: stamp.encode()})

    @property
    def stamp(self) -> str:
        return f"{NOTES}/{self.name}.json"

    def _key(self) -> str:
        preview = os.environ.get("SHELLS_PREVIEW")
        inputs = (_code(), self.make.__qualname__, dumps(self.shell), self.options, preview)
        return hashlib.sha256(repr(inputs).encode()).hexdigest()


@cache
def _code() -> str:
    """A digest of the toolkit, since another version may draw the same recipe differently."""
    from .. import geometry, patterns

    digest = hashlib.sha256()
    for package in (Path(__file__).parent, Path(geometry.__file__), Path(patterns.__file__)):
        for pattern in ("*.py", "*.frag", "models.toml"):
            for path in sorted(package.parent.rglob(pattern)):
                digest.update(path.read_bytes())
    return digest.hexdigest()
