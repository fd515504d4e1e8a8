"""The errors that a user's mistake raises, and the wording that their messages share."""

import os
import re
import warnings
from collections.abc import Iterable
from difflib import get_close_matches


class ShellError(ValueError):
    """Something asked of the toolkit cannot be done. The message gives the cause and a remedy."""


class FormError(ShellError):
    """A form that cannot be built. The message begins with the parameter at fault."""


class PatternError(ShellError):
    """A pattern that cannot be read or run. The message gives the cause and a remedy."""


class NoEffectWarning(UserWarning):
    """A key or an option does nothing where it stands. It is no error, as such files must open."""


def warn_of_no_effect(name: str, reason: str) -> None:
    warnings.warn(f"{name} has no effect: {reason}", NoEffectWarning, stacklevel=3)


class MissingPathError(FileNotFoundError, ShellError): ...


class FolderPathError(IsADirectoryError, ShellError): ...


class NoFolderPathError(NotADirectoryError, ShellError): ...


class ForbiddenPathError(PermissionError, ShellError): ...


def path_error(error: OSError, path: str | os.PathLike[str]) -> OSError:
    """The system's error about a path. It is a ShellError too if the user named a wrong one."""
    kinds = (MissingPathError, FolderPathError, NoFolderPathError, ForbiddenPathError)
    kind = next((kind for kind in kinds if kind.__bases__[0] is type(error)), OSError)
    return kind(error.errno, error.strerror, os.fspath(path))


def printable(text: str) -> str:
    """Text that a terminal shows and does not obey: control characters become escapes."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda c: f"\\u{ord(c[0]):04x}", text)


def brief(value: object, length: int = 60) -> str:
    """A value as a message quotes it."""
    if isinstance(value, int) and abs(value) > 10**length:
        return "a huge number"
    value = value.item() if hasattr(value, "item") and getattr(value, "ndim", 1) == 0 else value
    text = f'"{value}"' if isinstance(value, str) else repr(value)
    return text if len(text) <= length else text[: length - 3] + "..."


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The remedy for an unknown word: the closest choice, or else the first of them all."""
    folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word[:100].casefold(), folded, n=1)
    if close:
        return f'did you mean "{folded[close[0]]}"?'
    names = list(folded.values())
    if not names:
        return "there is none to choose from"
    return "choose from " + ", ".join(names[:24]) + (", ..." if len(names) > 24 else "")
