"""How finely a form is meshed."""

from math import ceil
from typing import NamedTuple

from ...base.checks import check_form
from ...base.errors import FormError
from ...base.keys import key, keyed

MOST_TRIANGLES = 20_000_000  # in one shell
FEWER = "use fewer ribs, cords, spines or septa, or a coarser detail"


@keyed
class Detail:
    """How finely a form is meshed."""

    # fmt: off
    tolerance: float = key(2.5e-4, (1e-6, 0.1),
        about="Greatest gap between a chord and the surface, as a fraction of the shell's length.")
    sculpture: bool = key(True,
        about="False leaves out ridges, knobs and teeth. What makes the outline stays.")
    # fmt: on

    def __post_init__(self) -> None:
        check_form.keys(self)


DRAFT = Detail(tolerance=1.5e-3)
NORMAL = Detail()
FINE = Detail(tolerance=8e-5)


class Fineness(NamedTuple):
    """A `Detail` as it applies to one shell."""

    tolerance: float  # in the units of the generating curve
    coarseness: float  # 1 for the usual least number of samples, and more for fewer

    def samples(self, usual: int, fewest: int) -> int:
        return max(ceil(usual / self.coarseness), fewest)


def check_triangles(count: float, culprit: str, remedy: str) -> None:
    if count > MOST_TRIANGLES:
        raise FormError(
            f"{culprit} would need {count:,.0f} triangles and the limit is {MOST_TRIANGLES:,}; "
            + remedy
        )
