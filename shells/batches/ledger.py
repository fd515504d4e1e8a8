"""Which files in a batch's folder an earlier batch wrote, and so may be replaced."""

import json
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from ..base.atomic import write_together
from ..base.ownership import check_replaceable, start_of

NOTES = ".done"  # the folder of the ledger, and of each job's stamp


class Ledger:
    def __init__(self, folder: Path) -> None:
        self.folder, self._file = folder, folder / NOTES / "written.txt"

    def check(self, names: Iterable[str], *, force: bool, vouched: Collection[str] = ()) -> None:
        """Refuse to go on if one of these paths is taken. vouched: more that are known as ours."""

        def is_ours(path: Path) -> bool:
            name = path.relative_to(self.folder).as_posix()
            return name in self._written or name in vouched

        if self.folder.exists():
            check_replaceable((self.folder / name for name in names), is_ours, force=force)

    def write(self, files: Mapping[str, bytes]) -> None:
        """They are entered first, so that an interrupt cannot leave a file without its entry."""
        self._file.parent.mkdir(parents=True, exist_ok=True)
        with self._file.open("a", encoding="utf-8") as ledger:
            ledger.writelines(f"{name}\n" for name in files if name not in self._written)
        self._written.update(files)
        write_together({self.folder / name: data for name, data in files.items()})

    @cached_property
    def _written(self) -> set[str]:
        names = set(start_of(self._file, -1).decode(errors="replace").splitlines())
        # A folder of the first release has no ledger, but each stamp lists the files of its job.
        for stamp in (self.folder / NOTES).glob("*.json"):
            if (name := f"{NOTES}/{stamp.name}") not in names:
                with suppress(ValueError, KeyError, TypeError):
                    names |= {name, *json.loads(start_of(stamp, -1))["files"]}
        return names
