"""The [history] table: the pauses and accidents of growth."""

from ..base.checks import check
from ..base.keys import FRACTION, SEEDS, Span, key, keyed
from .ink import STRENGTH


@keyed
class History:
    """Pauses in growth, mended breaks, and the unevenness of a thing that grew."""

    # fmt: off
    pauses: float = key(5.0, (0, 60), slider=Span(0, 20, "whole"),
        about="About how many there are on the last whorl, or on a valve.")
    strength: float = key(0.5, FRACTION, slider=Span(),
        about="How plain a step and a scar the longest of them leave.")
    restart: float = key(0.5, FRACTION, slider=Span(),
        about="How far the pattern is out of step after one, and how pale it starts.")
    repairs: float = key(0.0, (0, 6), slider=Span(0, 3),
        about="How often the lip broke and was mended. With 0.3, three shells in ten have a break.")
    threads: float = key(0.5, STRENGTH, slider=Span(0, 3),
        about="Fine lines that run with the growth, too low for the mesh; 1 is plain to see.")
    lumps: float = key(1.0, STRENGTH, slider=Span(0, 3),
        about="How far the shell strays from its ideal form; 1 is usual.")
    seed: int = key(0, SEEDS, about="Another seed gives another life.")
    # fmt: on

    def __post_init__(self) -> None:
        check.keys(self)
