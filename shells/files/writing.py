"""Write a shell as TOML that is pleasant to edit, with or without a comment on each key."""

import json
import os
import re
import textwrap
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

from ..base.atomic import user_path, write_together
from ..base.errors import ShellError
from ..base.keys import keys_of
from ..base.ownership import start_of
from ..base.toml import MAX_FILE_BYTES
from ..shell import Shell
from .schema import CURVES, FORMAT, Pigment, to_table

WIDTH = 100
COMMENT_COLUMN = 30


def save(shell: Shell | Pigment, path: str | os.PathLike[str], *, commented: bool = False) -> None:
    """Write a file that `load` reads back as an equal shell.

    commented: also write the keys that are at their defaults, and say what each key means.

    If the file is a recipe already, only what differs is changed, and its comments stay.
    """
    write_together({user_path(path): saved_bytes(shell, user_path(path), commented=commented)})


def saved_bytes(shell: Shell | Pigment, path: Path, *, commented: bool = False) -> bytes:
    text = dumps(shell, commented=commented)
    if b"#" in (earlier := start_of(path, MAX_FILE_BYTES)):
        from .revising import revised

        text = revised(earlier, text, path.stem)
    return text.encode(errors="replace")


def dumps(shell: Shell | Pigment, *, commented: bool = False) -> str:
    """The text that `save` writes."""
    if not isinstance(shell, Shell | Pigment):
        raise ShellError(f"only a Shell can be saved, got {type(shell).__name__}")
    table = {"format": FORMAT, "name": shell.name} | to_table(shell, defaults=commented)
    return toml_text(table, shell if commented else None)


def toml_text(table: dict[str, Any], source: object = None) -> str:
    """A document, with comments from the keys of `source`, the value that it describes."""
    return "\n".join(_lines(table, "", source)) + "\n"


def _lines(table: dict[str, Any], path: str, source: object) -> Iterator[str]:
    """A table's own keys, then its sections. `source` is the value that the table describes."""
    meanings = _meanings(source)
    sections = {}
    for name, value in table.items():
        explained = _is_record(getattr(source, name, None))
        if _holds_tables(value) and (explained or not path or len(_pair(name, value)) > WIDTH):
            sections[name] = value
        else:
            yield from _explained(_wrapped_pair(name, value), meanings.get(name, ""))
    for name in _left_out(source, table):
        yield from _explained(f"# {name} =", meanings.get(name, ""))
    for name, value in sections.items():
        inner = f"{path}.{_key(name)}" if path else _key(name)
        child = getattr(source, name, None)
        for index, item in enumerate(value if isinstance(value, list) else [value]):
            origin = child[index] if isinstance(child, tuple) else child
            yield ""
            yield from _comment(_summary(origin) or meanings.get(name, ""))
            yield f"[[{inner}]]" if isinstance(value, list) else f"[{inner}]"
            yield from _lines(item, inner, origin)


def _holds_tables(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and all(isinstance(item, dict) for item in value)
    return isinstance(value, dict)


def _is_record(value: object) -> bool:
    return any(map(is_dataclass, value)) if isinstance(value, tuple) else is_dataclass(value)


def _pair(name: str, value: Any) -> str:
    return f"{_key(name)} = {_inline(value)}"


def _wrapped_pair(name: str, value: Any) -> str:
    if len(_pair(name, value)) <= WIDTH or not isinstance(value, list):
        return _pair(name, value)
    rows = [f"{_inline(item)}," for item in value]
    if all(isinstance(item, int | float) for item in value):
        rows = textwrap.wrap(" ".join(rows), WIDTH - 4, break_on_hyphens=False)
    return "\n    ".join([f"{_key(name)} = [", *rows]) + "\n]"


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_pair(*item) for item in value.items()) + " }" if value else "{}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    # JSON spells numbers, booleans and text as TOML does, save that it leaves DEL bare.
    return json.dumps(value, ensure_ascii=False, allow_nan=False).replace("\x7f", r"\u007f")


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _inline(name)


def _left_out(source: Any, table: dict[str, Any]) -> list[str]:
    """The optional keys that have no value."""
    names = [field.name for field in fields(source) if field.init] if is_dataclass(source) else []
    return [name for name in names if getattr(source, name) is None and name not in table]


def _explained(pair: str, meaning: str) -> list[str]:
    """A key with its meaning beside it, or above it if the value is long."""
    if not meaning or len(pair) >= COMMENT_COLUMN:
        return [*_comment(meaning), pair]
    first, rest = (f"{start:<{COMMENT_COLUMN}}# " for start in (pair, ""))
    return textwrap.wrap(meaning, WIDTH, initial_indent=first, subsequent_indent=rest)


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent="# ", subsequent_indent="# ")


def _summary(source: object) -> str:
    """What a table is: the first line of its class's docstring."""
    return (source.__doc__ or "").partition("\n")[0] if is_dataclass(source) else ""


def _meanings(source: Any) -> dict[str, str]:
    """What each key of a table means."""
    keys = keys_of(source) if is_dataclass(source) else {}
    meanings = {name: each.description for name, each in keys.items()}
    if type(source) in CURVES:
        word, filled = CURVES[type(source)]
        meanings[word] = " ".join(keys[name].about for name in filled)
    return meanings
