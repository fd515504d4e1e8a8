"""--seeds: a batch of individuals, each in files of its own."""

import re
from pathlib import Path

from ..base.errors import ShellError, brief, warn_of_no_effect
from ..base.keys import SEEDS

SEED = "{seed}"
MOST_SEEDS = 100_000


def batch_of(
    seed: int | None, seeds: str | None, outputs: list[Path]
) -> dict[int | None, list[Path]]:
    """The outputs of each seed that --seed or --seeds asks for. None is the typical shell."""
    if seed is not None and seeds is not None:
        raise ShellError("give --seed for one individual or --seeds for a batch, but not both")
    if seed is None and seeds is None:
        if any(SEED in str(output) for output in outputs):
            warn_of_no_effect(f"{SEED} in the output's name", "there is no --seed or --seeds")
        return {None: outputs}
    chosen = [seed] if seeds is None else seeds_in(seeds)
    for output in outputs:
        if len(chosen) > 1 and SEED not in str(output):
            raise ShellError(
                f"--seeds writes a file for each seed, so {output} needs {SEED} in its name, "
                f"as in {output.stem}-{SEED}{output.suffix}"
            )
    return {n: [Path(str(output).replace(SEED, str(n))) for output in outputs] for n in chosen}


def seeds_in(text: str) -> range:
    found = re.fullmatch(r"\s*([0-9]{1,30})\s*:\s*([0-9]{1,30})\s*", text)
    if not found or int(found[1]) > int(found[2]):
        raise ShellError(
            "--seeds needs two whole numbers from 0 up, the lower first, as in 1:20; "
            f"got {brief(text)}"
        )
    first, last = int(found[1]), int(found[2])
    if last > SEEDS[1]:
        raise ShellError(f"--seeds: no seed is above {SEEDS[1]:,}")
    if last - first >= MOST_SEEDS:
        raise ShellError(
            f"--seeds: {last - first + 1:,} individuals are more than the limit of {MOST_SEEDS:,}"
        )
    return range(first, last + 1)
