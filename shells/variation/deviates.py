"""Random numbers that depend only on a seed and a name, and so are alike on every machine."""

import hashlib
from statistics import NormalDist

FURTHEST = 3.0  # standard deviations; no individual strays further
LOT = 10  # seeds that share out the bell curve between them


def deviate(seed: int, name: str) -> float:
    """A standard normal number. Each name has its own, so a new key leaves the rest as they were.

    The sampling is stratified: seeds 1 to 10 take one from each tenth of the distribution, in a
    shuffled order, and so do 11 to 20. A small batch then shows the whole spread.
    """
    lot, member = divmod(seed - 1, LOT)
    tenth = sorted(range(LOT), key=lambda each: _uniform(name, lot, each))[member]
    bell = NormalDist()
    tail = bell.cdf(-FURTHEST)
    fraction = (tenth + _uniform(name, seed)) / LOT
    # Libraries of mathematics differ in their last digits, which the rounding removes.
    return round(bell.inv_cdf(tail + (1 - 2 * tail) * fraction), 3)


def _uniform(*words: str | int) -> float:
    digest = hashlib.sha256(" ".join(map(str, words)).encode(errors="replace")).digest()
    return int.from_bytes(digest[:6], "big") / 2**48
