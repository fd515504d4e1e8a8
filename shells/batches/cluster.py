"""A Dask cluster as an ordinary executor."""

import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from typing import Any

from ..base.errors import ShellError
from ..base.extras import require

WATCH_SECONDS = 3.0


@contextmanager
def cluster_at(address: str | None, timeout: float = 10) -> Iterator[Executor | None]:
    """The executor of the scheduler at an address, or None if there is no address."""
    if address is None:
        yield None
        return
    distributed = require("distributed", extra="cluster", purpose="--scheduler")
    try:
        client = distributed.Client(address, timeout=timeout, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ShellError(f"--scheduler: no Dask scheduler answers at {address} ({error})") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * timeout)
        except TimeoutError:
            raise ShellError(f"--scheduler: the cluster at {address} has no workers") from None
        done = threading.Event()
        threading.Thread(target=_watch, args=(client, address, done), daemon=True).start()
        try:
            yield client.get_executor(pure=False)
        finally:
            done.set()


def _watch(client: Any, address: str, done: threading.Event) -> None:
    """Dask waits in silence for workers that have gone, since more may come."""
    had_workers = True
    with suppress(Exception):  # the batch itself reports a lost scheduler
        while not done.wait(WATCH_SECONDS):
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                warnings.warn(
                    f"the cluster at {address} has no workers left; waiting", stacklevel=1
                )
            had_workers = has_workers
