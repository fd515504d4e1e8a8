"""The arguments and options that commands share, and what they resolve to."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..base.errors import ShellError

if TYPE_CHECKING:
    from ..files import Pigment
    from ..shell import Shell


def _complete_shell(incomplete: str) -> list[str]:
    from ..files import species

    return [name for name in species() if name.startswith(incomplete.lower())]


def _complete_pattern(incomplete: str) -> list[str]:
    from ..patterns import presets

    return [n for n in presets() if n.startswith(incomplete.lower())] + _complete_shell(incomplete)


def option(metavar: str | None, text: str, *flags: str, **more: Any) -> Any:
    """An option with its help. Without `flags` it takes its name from its parameter."""
    return typer.Option(*flags, metavar=metavar, help=text, **more)


def output_option(text: str, metavar: str = "OUT") -> Any:
    return option(metavar, text, "--output", "-o")


def _argument(metavar: str, text: str, complete: Callable[[str], list[str]]) -> Any:
    return typer.Argument(metavar=metavar, help=text, autocompletion=complete)


_SHELL = _argument("SHELL", "A species name or a file.", _complete_shell)
_SHELLS = _argument("SHELL", "Species names or files.", _complete_shell)
_PATTERN = _argument("PATTERN", "A preset name, a species name or a file.", _complete_pattern)
_WEAR = "Wear the pattern of this preset, species or file."
_SET = "Change a key of the file, as in form.spiral.turns=8. May be repeated."
_VIEW = (
    "aperture, back, side, apex, base, three-quarter, or AZIMUTH:ELEVATION in degrees. "
    "Several, between commas, stand side by side."
)
_CUT = (
    "Saw the shell open: half, or across x, y or z, or at a place in mm as in z=-12. "
    "A leading - keeps the other side."
)

OneShell = Annotated[str, _SHELL]
OptionalShell = Annotated[str | None, _SHELL]
Shells = Annotated[list[str], _SHELLS]
OptionalShells = Annotated[list[str] | None, _SHELLS]
OnePattern = Annotated[str, _PATTERN]
Output = Annotated[Path, output_option("Where to write.")]
Seed = Annotated[int | None, option("N", "Another pattern of the same kind.", "--seed")]
Worn = Annotated[
    str | None, option("PATTERN", _WEAR, "--pattern", autocompletion=_complete_pattern)
]
Settings = Annotated[list[str] | None, option("KEY=VALUE", _SET, "--set")]
Json = Annotated[bool, option(None, "Print JSON.", "--json")]
Size = Annotated[str, option("WxH", "Width and height in pixels.")]
ViewNames = Annotated[str | None, option("VIEW", _VIEW, "--view")]
Background = Annotated[str, option("COLOUR", "dark, light, transparent or any colour.")]
Level = Annotated[str, option("LEVEL", "draft, normal or fine.")]
Caption = Annotated[str, option("TEXT", "Text under the picture; *asterisks* give italics.")]
Cut = Annotated[str | None, option("PLANE", _CUT)]


def resolve_shell(
    name: str,
    seed: int | None = None,
    pattern: str | None = None,
    settings: Sequence[str] | None = None,
) -> Shell:
    """A SHELL argument after --pattern, --set and --seed, in that order."""
    from ..files import load, load_pattern, override
    from ..files.overrides import parse_settings

    shell = load(name)
    if pattern is not None:
        pigment = load_pattern(pattern)
        shell = shell.with_pattern(pigment.pattern, pigment.palette)
    shell = override(shell, parse_settings(settings or ()))
    return shell if seed is None else shell.with_seed(seed)


def resolve_pattern(
    name: str, seed: int | None = None, settings: Sequence[str] | None = None
) -> Pigment:
    """A PATTERN argument after --set and --seed: its name, pattern and palette."""
    from ..files import load_pattern, override
    from ..files.overrides import parse_settings

    pigment = override(load_pattern(name), parse_settings(settings or ()))
    return pigment if seed is None else override(pigment, {"pattern.seed": seed})


def parse_size(text: str) -> tuple[int, int]:
    """Width and height from the WxH of --size."""
    try:
        width, height = text.lower().replace("\N{MULTIPLICATION SIGN}", "x").split("x")
        return int(width), int(height)
    except ValueError:
        raise ShellError(f"--size must be WIDTHxHEIGHT, as in 1600x1200, got {text!r}") from None


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def say(message: str) -> None:
    """Progress and remarks go to standard error, which leaves standard output for results."""
    print(message, file=sys.stderr)
