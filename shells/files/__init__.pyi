from .names import species as species
from .overrides import override as override, value_at as value_at
from .reading import load as load, load_pattern as load_pattern
from .schema import Pigment as Pigment
from .writing import dumps as dumps, save as save
