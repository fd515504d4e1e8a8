"""From what a user typed to a file: a shipped species, or a path."""

import os
import re
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from ..base.errors import ShellError
from ..base.slugs import slug

CATALOGUE = Path(__file__).parent.parent / "catalogue"


def species() -> tuple[str, ...]:
    """The names of the shipped species, in alphabetical order."""
    return tuple(sorted(path.stem for path in CATALOGUE.glob("*.toml")))


def is_name(given: str | os.PathLike[str]) -> bool:
    """Whether this could be a shipped name. A slash or the suffix .toml makes it a path."""
    return isinstance(given, str) and not re.search(r"[/\\]|\.toml$", given, re.IGNORECASE)


def locate(given: str | os.PathLike[str], presets: Iterable[str] = ()) -> Path:
    """The file of a species name or a path. `presets` are further names to suggest."""
    if not isinstance(given, str | os.PathLike):
        raise ShellError(f"expected a species name or a path, got {type(given).__name__}")
    if is_name(given) and str(given).casefold().startswith("species:"):
        given, presets = str(given).partition(":")[2], ()
    if is_name(given) and slug(str(given)) in species():
        return CATALOGUE / f"{slug(str(given))}.toml"
    path = Path(os.path.expanduser(given))
    if os.fspath(given) and os.path.exists(path):
        return path
    if not is_name(given):
        siblings = os.listdir(path.parent) if os.path.isdir(path.parent) else []
        close = get_close_matches(path.name[:255], siblings, n=1, cutoff=0.8)
        advice = f'; did you mean "{path.parent / close[0]}"?' if close else ""
        raise ShellError(f"{os.fspath(given)}: no such file{advice}")
    presets = list(presets)
    kinds = "preset, species" if presets else "species"
    likely = _likely(str(given), [*presets, *species()])
    listing = "shells list patterns" if presets else "shells list"
    advice = f"did you mean {likely}?" if likely else f'"{listing}" gives the names'
    raise ShellError(f'no {kinds} or file is called "{str(given)[:100]}"; {advice}')


def short_name(given: str | os.PathLike[str]) -> str:
    """What to call the outputs of a shell: the species' name, or the stem of its file."""
    return locate(given).stem


def _likely(given: str, names: list[str]) -> str:
    if os.path.isfile(f"{given}.toml"):
        return f'"{given}.toml"'
    word = slug(given[:100])
    close = [name for name in names if word and f"-{word}-" in f"-{name}-"]
    close = close or get_close_matches(word, names, n=1) or _by_common_name(word)
    return " or ".join(f'"{name}"' for name in close[:5])


def _by_common_name(word: str) -> list[str]:
    return [
        entry["name"]
        for entry in summaries()
        if word and f"-{word}-" in f"-{slug(entry['common_name'])}-"
    ]


def summaries() -> list[dict[str, str]]:
    """What a list shows of each species, read without building any of them."""
    import tomllib

    entries = []
    for name in species():
        document = tomllib.loads((CATALOGUE / f"{name}.toml").read_text(encoding="utf-8"))
        texts = {key: document.get(key, "") for key in ("common_name", "family", "figure")}
        entries.append({"name": name, "title": document.get("name", name), **texts})
    return entries
