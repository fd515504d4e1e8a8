"""Shell forms: spirals, generating curves, sculpture, anatomy and their meshes."""

from ..base.errors import FormError
from .anatomy.canal import Canal
from .anatomy.inner_lip import InnerLip
from .anatomy.larval_shell import LarvalShell
from .anatomy.operculum import Operculum
from .anatomy.outer_lip import OuterLip
from .anatomy.plaits import Plaits
from .anatomy.suture import Suture
from .anatomy.umbilicus import Umbilicus
from .anatomy.varices import Varices
from .cowries.enamel import CowryEnamel
from .cowries.ends import CowryEnds
from .cowries.lips import CowryLips
from .cowries.teeth import CowryTeeth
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
from .sculpture.coronet import Coronet
from .sculpture.digits import Digits
from .sculpture.plug import Plug
from .sculpture.radials import Radials
from .sculpture.scales import Scales
from .sculpture.septa import Septa
from .sculpture.wing import Wing
from .sweep.wall import Wall
from .valves.byssal_gape import ByssalGape
from .valves.crenulation import Crenulation
from .valves.ears import Ears
from .valves.escutcheon import Escutcheon
from .valves.interlock import Interlock
from .valves.keel import Keel
from .valves.lunule import Lunule
from .valves.scars import Scars
from .valves.striae import Striae
from .valves.teeth import HingeTeeth

__all__ = [
    "DRAFT", "FINE", "NORMAL", "Bezier", "Bivalve", "Blend", "Bumps", "ByssalGape", "Canal", "Coil",
    "Cords", "Coronet", "Cortie", "Cowry", "CowryEnamel", "CowryEnds", "CowryLips", "CowryTeeth",
    "Crenulation", "Detail", "Digits", "Ears", "Ellipse", "Escutcheon", "Flare", "Folds", "Form",
    "FormError", "Frame", "HingeTeeth", "Holes", "InnerLip", "Interlock", "Keel", "Knobs",
    "LarvalShell", "Lunule", "Okamoto", "Operculum", "OuterLip", "Part", "Plaits", "Plug",
    "Profile", "Radials", "Raup", "Relief", "Ribs", "Scales", "Scars", "Septa", "Shelf", "Spines",
    "Spiral", "Striae", "Suture", "TypedCoil", "Umbilicus", "Varices", "Wall", "Wing",
    "conversions",
]  # fmt: skip
