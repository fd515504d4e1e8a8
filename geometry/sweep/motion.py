"""How each point of the generating curve moves as the shell grows, and so which way it faces."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, blurred, dots, norm, unit
from .placement import Placement, in_space


@dataclass(frozen=True, eq=False)
class Motion:
    """Tables along the curve, at the lip and in the curve's own axes."""

    placement: Placement
    local: Callable[[Array, Array], Array]  # from angles and points of the curve to local points

    @cached_property
    def velocity(self) -> Array:
        """(n, 3) the movement in one turn's growth, by a central difference."""
        step, points = 1e-5 / max(self.placement.rate, 1), self.placement.curve.points
        ahead, behind = (in_space(at, self.local(at, points)) for at in np.array([[step], [-step]]))
        # At the lip, outward is +X, up is +Z and forward is -Y.
        local = (ahead - behind)[:, [0, 2, 1]] * (1, 1, -1) / (2 * step)
        return local @ self.placement.lip_axes.T

    @cached_property
    def speed(self) -> Array:
        return norm(self.velocity)

    @cached_property
    def normals(self) -> Array:
        """(n, 3) the surface's outward unit normal."""
        curve = self.placement.curve
        flat, normals = curve.normals(), np.cross(unit(self.velocity), curve.tangents())
        # Past the axis the curve moves backward, and on it the surface has no normal.
        normals *= np.where(dots(normals, flat) < 0, -1, 1)[:, None]
        weak = norm(normals) < 0.05
        normals = np.where(weak[:, None], flat, unit(normals))
        return unit(blurred(normals, 3, closed=curve.closed))
