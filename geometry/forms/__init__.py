"""The kinds of form. What they all offer is in `protocol`."""

from .bivalve import Bivalve
from .coil import Coil
from .cowry import Cowry
from .protocol import FormProtocol
from .typed_coil import TypedCoil

Form = Coil | TypedCoil | Bivalve | Cowry

_CHECKED: tuple[type[FormProtocol], ...] = (Coil, TypedCoil, Bivalve, Cowry)  # by mypy
