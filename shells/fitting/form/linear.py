"""The surface of any form, to first order in the numbers that make it.

A cowry or a valve changes almost linearly with its keys. So a few real forms stand in for the
thousands that a search tries, and none of their geometry is written twice.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import legvander

from ...geometry import Form
from ...geometry.arrays import Array
from .family import Aspect, Family, Fitted, Impression, Line, Prior
from .lending import sort_of
from .sampling import sampled

NUDGE = 0.3  # in standard deviations. It is this large because the numbers of a form are rounded
EDGES, FINE_EDGES = 57, 160  # the second shows fingers


@dataclass(frozen=True, eq=False)
class LinearSurface:
    centre: Array  # the numbers at which it is exact
    base: Array  # (rows, columns, 3)
    changes: Array  # (rows, columns, 3 * numbers)

    def grid(self, numbers: Array, azimuth: float) -> tuple[Array, Array]:
        changes = self.changes.reshape(self.base.size, len(numbers))
        points = self.base + (changes @ (numbers - self.centre)).reshape(self.base.shape)
        return points, np.arange(float(len(points)))

    def points(self, numbers: Array, places: Array) -> Array:
        change = np.tensordot(numbers - self.centre, self.slopes(numbers, places), 1)
        return np.asarray(sampled(self.base, places[:, ::-1] + 0.5) + change)

    def slopes(self, numbers: Array, places: Array) -> Array:
        if not len(numbers):
            return np.zeros((0, len(places), 3))
        changes = sampled(self.changes, places[:, ::-1] + 0.5)
        return changes.reshape(len(places), 3, -1).transpose(2, 0, 1)


def posed_grid(form: Form, like: Form, edges: int = EDGES) -> Array:
    """(rows, edges, 3) for a length of 1, sampled as another form would be.

    A second valve follows on from the rim of the first.
    """
    chart, own = like.chart(), form.chart()
    turns = chart.grid()[0] * own.first_turn / chart.first_turn
    first, *second = form.points(turns, np.linspace(*own.edges, edges))
    return np.vstack([first, *(grid[::-1] for grid in second)]) @ form.pose.T / form.length


def linear_family(
    *,
    called: str,
    keys: tuple[str, ...],
    prior: Prior,
    aspects: tuple[Aspect, ...],
    rarity: float,
    bare: Callable[[Array], Form],
    finished: Callable[[Array, Impression], Fitted],
    has_slit: bool = False,
    edges: int = EDGES,
) -> Family:
    """bare: the form for some numbers, without whatever leaves its outline as it is.

    has_slit: its last row shows as a line, as a cowry's outer lip does.
    """

    def surface_at(centre: Array) -> LinearSurface:
        form = bare(centre)
        base = posed_grid(form, form, edges)
        nudges = NUDGE * prior.spread * np.where(prior.high - centre > centre - prior.low, 1, -1)
        changes = [
            posed_grid(bare(centre + nudge), form, edges) - base for nudge in np.diag(nudges)
        ]
        slopes = np.stack(changes, axis=-1) / nudges
        return LinearSurface(centre, base, slopes.reshape(*base.shape[:2], -1))

    surface = surface_at(prior.mean)
    columns = np.linspace(0.15, 0.85, 3 * 24).reshape(3, -1) * (edges - 1)
    last = np.full(24, len(surface.base) - 1.0)
    slit = [
        Line(np.column_stack([last, each]), 0.25, blur=4.0, is_certain=True)
        for each in columns
        if has_slit
    ]
    usual = bare(prior.mean)
    family = Family(
        kind=usual.kind, sort=sort_of(usual), called=called, keys=keys, prior=prior,
        surface=surface, aspects=aspects, finished=finished, rarity=rarity,
        lines=lambda numbers, azimuth: slit,
    )  # fmt: skip
    return replace(
        family,
        sharpened=lambda at: replace(family, surface=surface_at(prior.clipped(at[: len(keys)]))),
    )


def loosened(family: Family, spreads: tuple[float, ...]) -> Family:
    """A stiff family with further numbers, which swell and narrow it along its length.

    No key of a form can do that. But a search should know such a shell by its symmetry, even if
    the catalogue has none of just its shape. The numbers are those of Legendre's polynomials.
    """
    surface, prior, slack = family.surface, family.prior, np.array(spreads)
    assert isinstance(surface, LinearSurface)
    low, high = surface.base.min(axis=(0, 1)), surface.base.max(axis=(0, 1))
    local, length = surface.base - (low + high) / 2, np.argmax(high - low)
    swellings = legvander(2 * local[..., length] / (high - low)[length], len(slack) - 1)
    modes = (local * (np.arange(3) != length))[..., None] * swellings[:, :, None]
    changes = np.concatenate([surface.changes.reshape(*local.shape, -1), modes], axis=-1)
    prior = prior.extended(0 * slack, np.diag(slack**2), -3 * slack, 3 * slack)
    surface = LinearSurface(prior.mean, surface.base, changes.reshape(*local.shape[:2], -1))
    return replace(family, prior=prior, surface=surface)


def rigid_family(form: Form, aspects: tuple[Aspect, ...]) -> Family:
    """A family of one, for placing a finished form."""
    base, none = posed_grid(form, form, FINE_EDGES), np.zeros(0)
    return Family(
        kind=form.kind, sort=sort_of(form), called="it", keys=(), aspects=aspects,
        prior=Prior(mean=none, covariance=np.zeros((0, 0)), low=none, high=none),
        surface=LinearSurface(none, base, np.zeros((*base.shape[:2], 0))),
        finished=lambda numbers, seen: Fitted(form, None),
    )  # fmt: skip
