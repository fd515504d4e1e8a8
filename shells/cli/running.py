"""Find the commands, run one, and turn a user's mistake into one message and exit code 2."""

import pkgutil
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from types import FrameType
from typing import Annotated, NoReturn

import typer

from .. import __version__
from ..base.errors import ShellError

MISTAKE = 2
INTERRUPTED = 130
_FIRST_IN_HELP = ("list", "info", "new", "render", "view", "export", "pattern", "analyze")


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command line and exit."""
    words = sys.argv[1:] if arguments is None else arguments
    earlier = signal.signal(signal.SIGTERM, _terminate)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            application(words[0] if words else None)(arguments, prog_name="shells")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except OSError as error:
        _refuse(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        _refuse("out of memory; ask for fewer cells, rows, triangles or pixels")
    except ShellError as error:  # any other error is a bug, and keeps its traceback
        _refuse(str(error))
    finally:
        signal.signal(signal.SIGTERM, earlier)
    sys.exit(0)


def application(wanted: str | None = None) -> typer.Typer:
    """The command `wanted` alone if there is one of that name, else all the commands."""
    app = typer.Typer(
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    names.sort(key=lambda name: (*_FIRST_IN_HELP, name).index(name))
    commands = {}
    for name in sorted(names, key=lambda name: name != wanted):
        commands[name] = getattr(import_module(f".{name}", __package__), "command", None)
        if name == wanted and commands[name]:
            break
    for name, command in commands.items():
        if command:
            app.command(name)(command)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"meinhardt-shells {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Grow sea shells in 3D, with pigment laid down by reaction and diffusion.

    Start with: shells render oliva-porphyria -o olive.png
    """


def _refuse(message: str) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(MISTAKE)


def _show_warning(message: Warning | str, *_where: object, **_how: object) -> None:
    print(f"Warning: {message}", file=sys.stderr)


def _terminate(number: int, _frame: FrameType | None) -> NoReturn:
    """Unwind on `kill` as on Ctrl-C, so that temporary files are removed."""
    sys.exit(128 + number)
