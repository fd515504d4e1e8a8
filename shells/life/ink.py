"""The [ink] table: how a pattern's pigment lies in the shell."""

from ..base.checks import check
from ..base.keys import COLOUR, FRACTION, SEEDS, Span, key, keyed

STRENGTH = (0, 4)  # of an effect, where 1 is usual


@keyed
class Ink:
    """Pigment as a dye in the shell, of uneven depth, whose marks drift."""

    # fmt: off
    depth: float = key(0.6, FRACTION, slider=Span(),
        about="How much warmer thin pigment is than thick, as at the edge of a mark.")
    softness: float = key(0.6, FRACTION, slider=Span(),
        about="How far marks tint the ground beside them, and in places sink under a milky veil.")
    drift: float = key(1.0, STRENGTH, slider=Span(0, 3),
        about="How far marks wander in place and direction; 1 is usual.")
    swelling: float = key(1.0, STRENGTH, slider=Span(0, 3),
        about="How much they swell and dwindle; 1 is usual.")
    tone: float = key(1.0, STRENGTH, slider=Span(0, 3),
        about="How much they darken and pale; 1 is usual.")
    clouds: float = key(1.0, STRENGTH, slider=Span(0, 3),
        about="Faint yellow and lilac clouds in the ground; 1 is usual.")
    buried: float = key(0.0, FRACTION, slider=Span(),
        about="How plainly other marks show from deeper down, blurred, as in a cowry's enamel.")
    buried_colour: str = key("#7d84a0", unit=COLOUR, about="The colour that those take.")
    seed: int = key(0, SEEDS, about="Another seed gives other drift and clouds.")
    # fmt: on

    def __post_init__(self) -> None:
        check.keys(self)
