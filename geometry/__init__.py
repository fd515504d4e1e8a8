"""Shell forms: spirals, generating curves, sculpture and their meshes."""

from ..base.errors import FormError
from .anatomy import (
    Canal,
    InnerLip,
    LarvalShell,
    Operculum,
    OuterLip,
    Plaits,
    Suture,
    Umbilicus,
    Varices,
)
from .curves.apertures import Bezier, Ellipse, Profile
from .curves.frames import Frame
from .curves.spiral import Spiral
from .forms import Form
from .forms.bivalve import Bivalve
from .forms.coil import Coil
from .forms.converting import conversions
from .forms.cowry import Cowry
from .forms.published import Cortie, Okamoto, Raup
from .forms.typed_coil import TypedCoil
from .meshes.detail import DRAFT, FINE, NORMAL, Detail
from .meshes.part import Part
from .sculpture import Blend, Bumps, Cords, Flare, Folds, Holes, Knobs, Relief, Ribs, Shelf, Spines
from .sculpture.septa import Septa
from .sweep.wall import Wall

__all__ = [
    "DRAFT",
    "FINE",
    "NORMAL",
    "Bezier",
    "Bivalve",
    "Blend",
    "Bumps",
    "Canal",
    "Coil",
    "Cords",
    "Cortie",
    "Cowry",
    "Detail",
    "Ellipse",
    "Flare",
    "Folds",
    "Form",
    "FormError",
    "Frame",
    "Holes",
    "InnerLip",
    "Knobs",
    "LarvalShell",
    "Okamoto",
    "Operculum",
    "OuterLip",
    "Part",
    "Plaits",
    "Profile",
    "Raup",
    "Relief",
    "Ribs",
    "Septa",
    "Shelf",
    "Spines",
    "Spiral",
    "Suture",
    "TypedCoil",
    "Umbilicus",
    "Varices",
    "Wall",
    "conversions",
]  # fmt: skip
