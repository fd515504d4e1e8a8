"""The [wear] table: what the sea has done to a shell."""

from functools import partial

from ..base.checks import check
from ..base.keys import COLOUR, FRACTION, SEEDS, Span, key, keyed
from .ink import STRENGTH

_effect = partial(key, 1.0, STRENGTH, slider=Span(0, 3))


@keyed
class Wear:
    """Dirt, chalk, fading and damage. Each effect grows with `amount`; 1 is its usual strength."""

    # fmt: off
    amount: float = key(0.3, FRACTION, slider=Span(),
        about="0 for a shell that was taken alive, to 1 for one that was found on a beach.")
    dirt: float = _effect(about="Dirt in hollows and sutures; stains, algae and crusts of lime.")
    chalk: float = _effect(about="Crests rubbed white, scratches and pits.")
    fading: float = _effect(about="Pigment bleached by the sun.")
    dullness: float = _effect(about="The loss of gloss.")
    apex: float = _effect(about="The erosion of the first whorls, or of the beaks.")
    chips: float = _effect(about="Chips out of the lip.")
    blunting: float = _effect(about="The shortening of spines and scales.")
    periostracum: float = key(0.1, FRACTION, slider=Span(),
        about="How much of the living shell its horny skin covers. Wear leaves only patches.")
    periostracum_colour: str = key("#8d7040", unit=COLOUR, about="The colour of that skin.")
    drilled: bool = key(False, about="A moon snail has bored a hole through it.")
    seed: int = key(0, SEEDS, about="Another seed wears it in other places.")
    # fmt: on

    def __post_init__(self) -> None:
        check.keys(self)
