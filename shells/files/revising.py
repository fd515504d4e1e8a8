"""Saving over a recipe: change the values that differ, and keep the user's comments and layout."""

import re
from collections.abc import Mapping, MutableMapping, MutableSequence
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any

import tomlkit

from ..base.errors import ShellError
from ..base.tables import spelling_among
from ..base.toml import decoded, parse_toml
from .reading import loads
from .schema import to_table

_ORPHANS = "# These comments stood beside keys that have changed:"
_STRING_OR_COMMENT = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}|'
    + r"'''.*?'{3,5}|"
    + r'"(?:\\.|[^"\\\n])*"|'
    + r"'[^'\n]*'|(#[^\n]*)",
    re.DOTALL,
)


def revised(earlier: bytes, fresh: str, name: str) -> str:
    """A text that reads as `fresh` does, and is as like the earlier file as it can be.

    name: what a file that gives no name is called.
    """
    try:
        text = decoded(earlier).removeprefix("\ufeff")
    except ShellError:
        text = earlier.decode("cp1252", "replace")  # as an old editor on Windows saves it
    newline = "\r\n" if "\r\n" in text else "\n"
    text = re.sub("\r\n?", "\n", text)
    result = _edited(text, fresh, name) or fresh
    kept = set(_comments(result))
    if lost := [comment for comment in _comments(text) if comment not in kept]:
        result = "\n".join([result.rstrip("\n"), "", _ORPHANS, *lost, ""])
    return result.replace("\n", newline)


def _edited(text: str, fresh: str, name: str) -> str | None:
    """None if the earlier file is no recipe, or cannot be edited into the new one."""
    wanted, short = loads(fresh, name), parse_toml(fresh)
    with suppress(ValueError, LookupError, TypeError, tomlkit.exceptions.TOMLKitError):
        document = tomlkit.parse(text)
        old, new = (to_table(shell, defaults=True) for shell in (loads(text, name), wanted))
        _edit(document, old, new, short)
        with suppress(ShellError):
            if loads(edited := tomlkit.dumps(document), name) == wanted:
                return edited
        # A preset may supply a key that has gone. So write the whole of each table that changed.
        document = tomlkit.parse(text)
        for key in old.keys() | new.keys():
            if old.get(key) != new.get(key):
                _put(document, key, short.get(key))
        if loads(edited := tomlkit.dumps(document), name) == wanted:
            return edited
    return None


def _edit(written: Any, old: Any, new: Any, short: Any) -> bool:
    """Bring what is written from `old` to `new` in place, if it is a table or a list.

    short: `new` without its defaults, which is what gets written.
    """
    if isinstance(written, MutableMapping) and isinstance(old, dict) and isinstance(new, dict):
        if old.get("kind") != new.get("kind"):
            return False
        for key in (key for key in old | new if old.get(key) != new.get(key)):
            value = short.get(key) if isinstance(short, Mapping) else None
            own = spelling_among(key, written)
            if own is None or not _edit(written[own], old.get(key), new.get(key), value):
                _put(written, key, new.get(key) if value is None else value)
        return True
    if not (
        isinstance(written, MutableSequence) and isinstance(old, list) and isinstance(new, list)
    ):
        return False
    short = short or new
    matcher = SequenceMatcher(None, list(map(repr, old)), list(map(repr, new)), autojunk=False)
    for change, start, stop, first, last in reversed(matcher.get_opcodes()):
        if change == "replace" and stop - start == last - first:
            for here, there in zip(range(start, stop), range(first, last), strict=True):
                if not _edit(written[here], old[here], new[there], short[there]):
                    written[here] = short[there]
        elif change != "equal":
            for index in reversed(range(start, stop)):
                del written[index]
            for item in reversed(short[first:last]):
                written.insert(start, item)
    return True


def _put(written: Any, key: str, value: Any) -> None:
    key = spelling_among(key, written) or key
    if value is None:
        written.pop(key, None)
    else:
        written[key] = value


def _comments(text: str) -> list[str]:
    return [found[1].rstrip() for found in _STRING_OR_COMMENT.finditer(text) if found[1]]
