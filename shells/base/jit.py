"""Compiling array kernels with numba. Import this only where a kernel is defined."""

import functools
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use. A cache that is unwritable or damaged only costs time."""
    compile_ = functools.partial(numba.njit, error_model="numpy", nogil=True)
    plain = compile_()(function)
    try:
        cached = compile_(cache=True)(function)
    except RuntimeError:
        return plain

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        if not plain.signatures:
            try:
                return cached(*arguments)
            except Exception:  # unpickling a damaged file can raise anything
                with suppress(Exception):
                    cached.recompile()  # which empties the cache's index for the next process
        return plain(*arguments)

    return call
