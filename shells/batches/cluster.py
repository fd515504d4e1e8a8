"""A Dask cluster as an ordinary executor."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from ..base.errors import ShellError
from ..base.extras import require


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
        yield client.get_executor(pure=False)
