"""The tables of anatomy that a coil may have, and what they do together."""

from collections.abc import Iterator

import numpy as np

from ...base.errors import FormError
from ...base.keys import key, keyed, keys_of
from ..arrays import Array, blurred
from ..sweep.smooth import Sweep
from .canal import Canal, bent_length
from .inner_lip import InnerLip
from .kind import AnatomyKind
from .landmarks import Landmarks
from .larval_shell import LarvalShell
from .operculum import Operculum
from .outer_lip import OuterLip
from .plaits import Plaits
from .suture import Suture
from .umbilicus import Umbilicus
from .varices import Varices

UNSHEARED = 0.85  # the fraction of a canal's lag that the pigment does not follow


@keyed
class Anatomy:
    """The keys that both ways of describing a coil share. Coats are laid in this order."""

    # fmt: off
    canal: Canal | None = key(None, about="A siphonal notch or canal, with its twisted pillar.")
    umbilicus: Umbilicus | None = key(None, about="A hollow round the axis.")
    varices: Varices | None = key(None, about="Earlier lips.")
    suture: Suture | None = key(None, about="The seam between whorls.")
    inner_lip: InnerLip | None = key(None, about="The callus beside the aperture.")
    plaits: Plaits | None = key(None, about="Ridges on the pillar.")
    outer_lip: OuterLip | None = key(None, about="The finished edge, and its teeth.")
    larval_shell: LarvalShell | None = key(None, about="The size and finish of the protoconch.")
    operculum: Operculum | None = key(None, about="A door in the aperture.")
    # fmt: on


def features_of(anatomy: Anatomy) -> dict[str, AnatomyKind]:
    """The tables that are given, by key."""
    if anatomy.canal and anatomy.umbilicus:
        raise FormError(
            "umbilicus cannot be had with a canal, whose pillar fills the axis; "
            "for a chink beside a canal, give inner_lip.lift"
        )
    return {name: each for name in keys_of(Anatomy) if (each := getattr(anatomy, name))}


def landmarks_of(anatomy: Anatomy, sweep: Sweep) -> Landmarks:
    lip, umbilicus = anatomy.inner_lip, anatomy.umbilicus
    ledge = umbilicus.ledge if umbilicus else np.zeros_like
    if lip is None:
        return Landmarks(sweep, ledge=ledge)
    bend = (anatomy.canal.skew, bent_length(anatomy.canal)) if anatomy.canal else Landmarks.bend
    return Landmarks(sweep, lip.reach, lip.shield, ledge, lip.pillar, bend)


def fitting(anatomy: Anatomy, marks: Landmarks) -> list[AnatomyKind]:
    """The features that this coil can have."""
    return [each for each in features_of(anatomy).values() if not each.unfit(marks)]


def idle_features(anatomy: Anatomy, marks: Landmarks) -> Iterator[tuple[str, str]]:
    for name, each in features_of(anatomy).items():
        if reason := each.unfit(marks):
            yield name, reason
        else:
            yield from ((f"{name}.{key}", why) for key, why in each.idle_keys(marks))


def pigment_lag(marks: Landmarks, edge: Array) -> Array:
    """Turns by which the pigment is shifted on a canal, where it would shear into swirls."""
    lag = np.minimum(marks.leads - marks.at(np.array(marks.foot - 0.02), marks.leads), 0)
    lag = blurred(lag * (marks.arcs > marks.foot - 0.02), 1, closed=False)
    return UNSHEARED * marks.at(marks.sweep.lip.arc_of_edge(edge), lag)
