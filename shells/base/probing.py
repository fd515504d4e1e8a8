"""Trying, in a child process, what might crash this one."""

import os
import re
import subprocess
import sys

_PRELUDE = """
import sys
if sys.platform != "win32":
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
"""


def can_probe() -> bool:
    """In a frozen application `sys.executable` is the application, and no Python."""
    return bool(sys.executable) and not getattr(sys, "frozen", False)


def probe(script: str, *arguments: str, seconds: float, **variables: str) -> tuple[str, str]:
    """What a script printed, or "" if it failed, and the last thing that it complained of."""
    # The child must find the same packages, also where they were added to sys.path by hand.
    path = os.pathsep.join(each for each in sys.path if isinstance(each, str) and each)
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", _PRELUDE + script, *arguments],
            env=os.environ | {"PYTHONPATH": path} | variables, timeout=seconds,
            stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace",
        )  # fmt: skip
    except (OSError, subprocess.TimeoutExpired) as error:
        return "", f"the trial did not run ({type(error).__name__})"
    complaints = re.sub(r"\x1b\[\d*m", "", child.stderr).strip().splitlines()
    return "" if child.returncode else child.stdout, "".join(complaints[-1:])[-300:]
