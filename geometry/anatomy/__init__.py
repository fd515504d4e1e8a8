"""A snail's anatomy: what it has besides a coiled wall and sculpture. Each kind is one module.

Lengths are in the units of the generating curve, as they are at an adult's lip.
"""

from .canal import Canal
from .inner_lip import InnerLip
from .larval_shell import LarvalShell
from .operculum import Operculum
from .outer_lip import OuterLip
from .plaits import Plaits
from .suture import Suture
from .umbilicus import Umbilicus
from .varices import Varices

__all__ = [
    "Canal", "InnerLip", "LarvalShell", "Operculum", "OuterLip", "Plaits", "Suture", "Umbilicus",
    "Varices",
]  # fmt: skip
