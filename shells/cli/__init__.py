"""The `shells` command.

A module here that defines a function called `command` is a command with the module's name. It
imports numpy, numba and VTK inside that function, so that help is instant.
"""

from .running import main

__all__ = ["main"]
