"""The keys of an inner lip, which its plain and its drawn shapes both read."""

from ...base.frozen import store
from ...base.keys import (
    COLOUR,
    CURVE_UNITS,
    DEGREES,
    FRACTION,
    LARGEST,
    POSITIVE,
    REQUIRED,
    Span,
    key,
    keyed,
)
from .kind import AnatomyKind
from .shield_outline import Rungs, checked_rungs

SIZE = (0, LARGEST)
WRINKLED = (0.06, 0.97)  # the stretch of the inner lip that wrinkles share, from its top
LIFTED = (0.22, 0.94)  # the stretch on which its edge stands free


@keyed
class CallusKeys(AnatomyKind):
    # fmt: off
    thickness: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.002, 0.08, "square"),
        about="Of the callus.")
    reach: float = key(REQUIRED, POSITIVE, CURVE_UNITS, Span(0.01, 0.4),
        about="How wide it looks from the front, from the aperture to its free edge.")
    blend: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.4),
        about="Over what distance it thins away on the whorl before. 0 gives a sharp edge.")
    shield: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.5),
        about="How much further it spreads over the whorl before.")
    lift: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.08),
        about="How far its edge stands free beside the pillar, which leaves a chink under it.")
    lifted: tuple[float, float] = key(LIFTED, (-0.5, 1.5), rising=True,
        about="The stretch that stands free, from 0 at its top to 1 at its foot.")
    pit: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.15),
        about="Width of the umbilicus that opens beside it, within a canal's fasciole.")
    pad: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.1),
        about="Further thickness at its top, where the outer lip joins.")
    hollow: float = key(0.0, (0, 0.9), slider=Span(),
        about="The fraction of a canal's pillar that is dissolved, which arches and flattens it.")
    fill: float = key(0.0, FRACTION, slider=Span(),
        about="How far the hollow beside the pillar is filled, where there is no canal.")
    pillar: float = key(0.0, SIZE, CURVE_UNITS, Span(0, 0.3),
        about="How much broader than its wall the face of such a pillar is.")
    wrinkles: int = key(0, (0, 60), slider=Span(0, 40, "whole"),
        about="How many ridges cross it. A few strong ones are teeth.")
    wrinkle_height: float | None = key(None, POSITIVE, CURVE_UNITS,
        about="Half the callus's thickness if left out.")
    wrinkled: tuple[float, float] = key(WRINKLED, FRACTION, rising=True,
        about="The stretch that has them, from 0 at its top to 1 at its foot.")
    stain: str | None = key(None, unit=COLOUR, about="Colour between the wrinkles, as in a triton.")
    border: float = key(0.0, SIZE, CURVE_UNITS,
        about="Width of the band along its free edge that has neither wrinkles nor stain.")
    opacity: float = key(1.0, FRACTION, slider=Span(),
        about="How fully it hides the pattern on the whorl before. The pillar's middle is opaque.")
    outline: Rungs | None = key(None,
        about="The adult's own shape, as seen from the front. Each row, from the top down, is "
        "[x, depth] on the free edge and then [x, depth] on the opening.")
    slope: float = key(25.0, (-30, 70), DEGREES, Span(),
        about="How far the face within that outline is turned towards the outer lip.")
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.outline is not None:
            store(self, "outline", checked_rungs(self.outline))
