"""Writes that either happen whole or leave the earlier file as it was."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from .errors import path_error

# A file's bytes, whole or in pieces that are made as they are written.
Contents = bytes | Iterable[bytes]


def user_path(path: str | os.PathLike[str]) -> Path:
    """A path as a user wrote it. A shell leaves the ~ of --output=~/x as it is, so we expand it."""
    return Path(os.path.expanduser(path))


def chunks_of(contents: Contents) -> Iterable[bytes]:
    return [contents] if isinstance(contents, bytes) else contents


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path that takes the place of `path` if the block ends without an error.

    Missing folders are made. The temporary file has the same folder and suffix as `path`, so
    libraries that choose a format by suffix can write to it. An `OSError` names `path`.
    """
    target = Path(os.path.realpath(user_path(path)))  # write through a link, as open() does
    temporary = target.with_name(f".{secrets.token_hex(8)}.part{Path(path).suffix}")
    try:
        _check_replaceable(target)
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())  # some file systems report a full disk only now
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        if error.errno is None or str(error.filename) not in (
            "None",
            str(temporary),
            *map(str, target.parents),
        ):
            raise
        raise path_error(error, path) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_together(contents: Mapping[Path, Contents]) -> None:
    """Write files that belong together. None is replaced until all are on the disk.

    The first, which refers to the others, is replaced last.
    """
    with ExitStack() as stack:
        for path, data in contents.items():
            with stack.enter_context(replacing(path)).open("wb") as file:
                file.writelines(chunks_of(data))
                file.flush()
                os.fsync(file.fileno())


def _check_replaceable(target: Path) -> None:
    """Make the folder, and refuse what a rename would destroy or a plain write would refuse."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise OSError(errno.ENOTDIR, os.strerror(errno.ENOTDIR)) from None
    if target.is_dir():
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
    if target.exists() and not target.is_file():
        raise OSError(errno.EINVAL, "Not a regular file")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
