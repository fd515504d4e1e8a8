"""shells view: the window in which to explore and design."""

from typing import Annotated

from .options import (
    OptionalShell,
    Seed,
    Settings,
    WearAmount,
    Worn,
    option,
    parse_size,
    resolve_shell,
)


def command(
    shell: OptionalShell = None,
    seed: Seed = None,
    wear: WearAmount = None,
    pattern: Worn = None,
    settings: Settings = None,
    size: Annotated[str, option("WxH", "Of the window, in pixels.", "--size")] = "1280x800",
) -> None:
    """Open a window in which to explore and design shells.

    A file is reloaded whenever it is saved. Press h in the window for the keys.
    """
    from ..viewer.opening import run, session_of

    session = session_of(shell, lambda name: resolve_shell(name, seed, pattern, settings, wear))
    run(session, parse_size(size))
