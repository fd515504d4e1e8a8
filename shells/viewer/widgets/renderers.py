"""What VTK draws: the shell on its stage, the guides over it, and the controls over both."""

from typing import Any

import numpy as np
import pyvista as pv
from PIL import Image
from vtkmodules import vtkRenderingCore as vtk

from ...rendering.actors import plain_actor
from ...rendering.layout import Placed
from ...rendering.scene import Scene
from ...rendering.stage import Stage
from ..design.growing import Grown
from ..design.orbit import Orbit
from .canvas import ACCENT

LINES = {
    "axis": ("#7d8591", 1.5), "spiral": ("#5fd0e8", 3), "curve": (ACCENT, 4),
    "outward": ("#ff6b5e", 4), "up": ("#7ee081", 4), "forward": ("#6aa5ff", 4),
}  # fmt: skip


class Layers:
    def __init__(self, grown: Grown, size: tuple[int, int], *, on_screen: bool) -> None:
        scene = Scene(grown.specimen, quality="draft")
        self.stage = Stage(scene, size, live=True, on_screen=on_screen)
        assert self.stage.plotter.render_window is not None
        self.window = self.stage.plotter.render_window
        # Multisampling makes a frame six times dearer without a graphics card.
        self.window.SetMultiSamples(0)
        self._shell = self.stage.plotter.renderer
        self._guides, self._controls = vtk.vtkRenderer(), vtk.vtkRenderer()
        self.window.SetNumberOfLayers(3)
        for layer, renderer in enumerate((self._guides, self._controls), 1):
            renderer.SetLayer(layer)
            self.window.AddRenderer(renderer)
        self._guides.SetActiveCamera(self._shell.GetActiveCamera())
        self._wires = _unlit_actor("#10161c", 1)
        self._wires.prop.style = "wireframe"
        self._shell.AddActor(self._wires)
        self._sheet = _sheet()
        self._controls.AddViewProp(self._sheet)
        self._grown: Grown | None = None
        self._picture: Image.Image | None = None

    def show(self, grown: Grown) -> None:
        """Put a shell in the unit ball, in its pose."""
        before, self._grown = self._grown, grown
        if grown is before:
            return
        pose, scale = grown.specimen.pose, 1 / grown.radius
        placed = Placed(
            specimen=grown.specimen, rotation=pose, scale=scale, shift=-scale * pose @ grown.centre
        )
        same = before is not None and before.wanted.shell == grown.wanted.shell and grown.turn != 0
        self.stage.show(placed, same_shell=same, lit=grown.lit)
        self._wires.visibility = grown.wanted.coarse
        if grown.wanted.coarse:
            lit = grown.lit
            lifted = lit.mesh.vertices + 0.003 * lit.radius * lit.normals
            self._wires.GetMapper().SetInputData(_triangles(lifted, lit.faces))
            self._wires.user_matrix = placed.matrix
        self._guides.RemoveAllViewProps()
        for line in grown.lines:
            actor = _unlit_actor(*LINES[line.role])
            actor.GetMapper().SetInputData(pv.MultipleLines(line.points))
            actor.user_matrix = placed.matrix
            self._guides.AddActor(actor)

    def aim(self, orbit: Orbit, hole: tuple[float, float, float, float], *, smooth: bool) -> None:
        """hole: left, bottom, right and top, as fractions of the window."""
        width, height = self.window.GetSize()
        aspect = (hole[2] - hole[0]) * width / ((hole[3] - hole[1]) * height)
        for renderer in (self._shell, self._guides):
            renderer.SetViewport(*hole)
        # The upper layer's pass smooths whatever lies under it as well.
        guided = bool(self._grown and self._grown.lines)
        self._shell.SetUseFXAA(smooth and not guided)
        self._guides.SetUseFXAA(smooth and guided)
        self.stage.aim(orbit.camera(aspect))

    def cover(self, picture: Image.Image) -> None:
        if picture is not self._picture:
            self._picture = picture
            # Left with its top row first, since turning it over costs more than painting it.
            image, texture = pv.ImageData(dimensions=(*picture.size, 1)), vtk.vtkTexture()
            image.point_data["colour"] = np.array(picture).reshape(-1, 4)
            texture.SetInputData(image)
            self._sheet.SetTexture(texture)

    def draw(self, *, shell: bool) -> None:
        """Without `shell`, the controls are drawn over its last frame, which is far quicker."""
        for renderer in (self._shell, self._guides):
            renderer.SetDraw(shell)
        self.window.Render()
        for renderer in (self._shell, self._guides):
            renderer.SetDraw(True)  # for the frames that the window system asks for


def _triangles(points: Any, faces: Any) -> pv.PolyData:
    return pv.PolyData.from_regular_faces(points, faces)


def _unlit_actor(colour: str, width: float) -> pv.Actor:
    actor = plain_actor(vtk.vtkPolyDataMapper())
    actor.prop.color, actor.prop.line_width, actor.prop.lighting = colour, width, False
    return actor


def _sheet() -> vtk.vtkTexturedActor2D:
    """A rectangle that covers the window, and still needs a texture."""
    corners = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], float)
    square = _triangles(corners, [[0, 1, 2], [0, 2, 3]])
    square.active_texture_coordinates = corners[::-1, :2].copy()
    fractions, mapper, actor = (
        vtk.vtkCoordinate(),
        vtk.vtkPolyDataMapper2D(),
        vtk.vtkTexturedActor2D(),
    )
    fractions.SetCoordinateSystemToNormalizedDisplay()
    mapper.SetInputData(square)
    mapper.SetTransformCoordinate(fractions)
    actor.SetMapper(mapper)
    return actor
