"""Where things that only save time are kept."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    chosen = os.environ.get("SHELLS_CACHE_DIR")
    return Path(chosen or platformdirs.user_cache_dir("meinhardt-shells")).absolute()
