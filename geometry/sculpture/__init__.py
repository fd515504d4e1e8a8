"""What stands out from the smooth surface (book, 10.6). Each kind is one module.

Heights and lengths are in the units of the generating curve, at the lip; they shrink with it
towards the apex. Where a later whorl covers the surface, the animal has dissolved them.
"""

from .blend import Blend
from .bumps import Bumps
from .cords import Cords
from .coronet import Coronet
from .digits import Digits
from .flare import Flare
from .folds import Folds
from .holes import Holes
from .knobs import Knobs
from .plug import Plug
from .radials import Radials
from .relief import Relief
from .ribs import Ribs
from .scales import Scales
from .shelf import Shelf
from .spines import Spines
from .wing import Wing

Sculpture = (
    Ribs
    | Cords
    | Knobs
    | Holes
    | Bumps
    | Folds
    | Relief
    | Blend
    | Flare
    | Spines
    | Shelf
    | Scales
    | Radials
    | Wing
    | Coronet
    | Plug
    | Digits
)
