"""The camera, which circles a shell that has been scaled into the unit ball."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...rendering.camera import Camera
from ...rendering.views import View

MARGIN = 1.06
DRAG_DEGREES = 220  # for a drag over the height of the picture


@dataclass(frozen=True)
class Orbit:
    view: View = View()  # noqa: RUF009 (it is frozen)
    zoom: float = 1.0
    target: tuple[float, ...] = (0.0, 0.0, 0.0)

    def turned(self, right: float, down: float) -> Self:
        """After a drag, in heights of the picture. The shell follows the pointer."""
        azimuth = (self.view.azimuth - DRAG_DEGREES * right) % 360
        elevation = min(max(self.view.elevation + DRAG_DEGREES * down, -90), 90)
        return replace(self, view=View(azimuth, elevation))

    def moved(self, right: float, down: float) -> Self:
        step = np.array([-right, down]) @ self.view.axes[:2] * 2 * MARGIN / self.zoom
        return replace(self, target=tuple(np.clip(self.target + step, -1.5, 1.5).tolist()))

    def zoomed(self, steps: float, right: float = 0.0, down: float = 0.0) -> Self:
        """Closer by some notches, keeping still the point that far from the picture's middle."""
        zoom = min(max(self.zoom * 1.2**steps, 0.4), 60)
        return replace(self.moved(-right, -down), zoom=zoom).moved(right, down)

    def camera(self, aspect: float) -> Camera:
        return Camera(
            axes=self.view.axes, target=np.array(self.target), distance=10, reach=5,
            half_height=MARGIN / self.zoom / min(aspect, 1), parallel=True,
        )  # fmt: skip
