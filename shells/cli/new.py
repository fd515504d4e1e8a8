"""shells new: a commented copy of a shell or a pattern, to edit."""

from typing import Annotated

from ..base.errors import ShellError
from . import options
from .options import option, resolve_pattern, resolve_shell


def command(
    shell: options.OneShell,
    output: options.Output,
    seed: options.Seed = None,
    pattern: options.Worn = None,
    settings: options.Settings = None,
    force: Annotated[bool, option(None, "Replace a file that exists.", "--force")] = False,
) -> None:
    """Write a commented copy of a shell to edit.

    The name of a pattern preset gives a file that holds just that pattern.
    """
    from ..files import save
    from ..files.reading import names_only_a_preset

    # Unlike a picture or a mesh, an edited file cannot be made again.
    if output.is_file() and output.stat().st_size and not force:
        raise ShellError(f"{output} exists; choose another name, or add --force to replace it")
    if pattern is None and names_only_a_preset(shell):
        save(resolve_pattern(shell, seed, settings), output, commented=True)
    else:
        save(resolve_shell(shell, seed, pattern, settings), output, commented=True)
    print(output)
