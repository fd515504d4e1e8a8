"""A stiff, smooth skin that is laid over obstacles."""

from collections.abc import Callable

import numpy as np

from .arrays import Array

FIRM = 300.0  # the weight of an obstacle, where a wish has 1
ROUNDS = 8  # in which further obstacles are found


def draped(
    places: Array, knots: Array, stiffness: float, wished: Array, weights: Array, least: Array
) -> Callable[[Array], Array]:
    """Its heights anywhere. At places (n, 2) they are near the `wished` and above the `least`.

    It is a sum of Matérn bumps on the knots (k, 2), so its curvature is continuous, which a
    polished surface needs. stiffness: the width of a bump.
    """
    bumps, bending = (_matern(each, knots, stiffness) for each in (places, knots))
    bending = (
        0.3 * weights.mean() * len(places) / len(knots) * (bending + 1e-6 * np.eye(len(knots)))
    )
    level = float(np.average(wished, weights=weights))
    system = (bumps.T * weights) @ bumps + bending
    known = (bumps.T * weights) @ (wished - level)
    touching = np.zeros(len(places), bool)
    for _ in range(ROUNDS):
        props = bumps[touching]
        amounts = np.linalg.solve(
            system + FIRM * props.T @ props, known + FIRM * props.T @ (least[touching] - level)
        )
        touching = level + bumps @ amounts < least
    return lambda others: level + np.einsum("ij,j->i", _matern(others, knots, stiffness), amounts)


def _matern(places: Array, knots: Array, width: float) -> Array:
    x, y = (np.subtract.outer(places[:, k], knots[:, k]) for k in (0, 1))
    apart = np.sqrt(x * x + y * y) / width
    return np.asarray((1 + apart + apart * apart / 3) * np.exp(-apart))
