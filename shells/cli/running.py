"""Find the commands, run one, and turn a user's mistake into one message and exit code 2."""

import io
import pkgutil
import signal
import sys
import warnings
from collections import Counter
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from types import FrameType
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperCommand

from .. import __version__
from ..base.errors import FormError, PatternError, ShellError, warn_of_no_effect
from ..base.ownership import inputs
from .options import changes, say

MISTAKE = 2
INTERRUPTED = 130
_FIRST_IN_HELP = ("list", "info", "new", "render", "view", "export", "pattern", "analyze")


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command line and exit."""
    words = sys.argv[1:] if arguments is None else arguments
    endings = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # Under nohup a hang-up is ignored, and stays so.
    earlier = {
        n: signal.signal(n, _terminate) for n in endings if signal.getsignal(n) != signal.SIG_IGN
    }
    # On Windows, output to a file or a pipe would be in a code page that lacks most letters.
    for stream, errors in ((sys.stdout, "surrogateescape"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
            stream.reconfigure(encoding="utf-8", errors=errors)
    read, changed = inputs.set(set()), changes.set({})
    try:
        with warnings.catch_warnings():
            warnings.showwarning = partial(_show_warning, set())
            # Typer would expand the wildcards of every argument on Windows, captions too.
            run = application(words[0] if words else None)
            run(arguments, prog_name="shells", windows_expand_args=False)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except OSError as error:
        _refuse(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        _refuse("out of memory; ask for fewer cells, rows, triangles or pixels")
    except (FormError, PatternError) as error:  # which may show only as the shell grows
        from ..files.overrides import blamed_on

        _refuse(str(blamed_on(error, changes.get())))
    except ShellError as error:  # any other error is a bug, and keeps its traceback
        _refuse(str(error))
    finally:
        inputs.reset(read)
        changes.reset(changed)
        for number, handler in earlier.items():
            signal.signal(number, handler)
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
            app.command(name, cls=_Command)(command)
    return app


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given = Counter(self.make_parser(ctx).parse_args(list(args))[2])
        for option, count in given.items():
            if count > 1 and not option.multiple and not ctx.resilient_parsing:
                warn_of_no_effect(f"an earlier {option.opts[0]}", "only the last one counts")
        return super().parse_args(ctx, args)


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
    say(f"Error: {message}")
    sys.exit(MISTAKE)


def _show_warning(shown: set[str], message: Warning | str, *_where: object, **_how: object) -> None:
    if str(message) not in shown:
        shown.add(str(message))
        say(f"Warning: {message}")


def _terminate(number: int, _frame: FrameType | None) -> NoReturn:
    """Unwind on `kill` or a hang-up as on Ctrl-C, so that workers end and temporary files go."""
    sys.exit(128 + number)
