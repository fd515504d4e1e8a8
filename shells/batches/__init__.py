"""Work on many shells: in parallel, resumable, and undeterred by one that fails."""

from .parameter_sweeps import sweep
from .runner import Batch

__all__ = ["Batch", "sweep"]
