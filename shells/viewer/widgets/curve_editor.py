"""The generating curve in section, with points to drag (book, 10.4)."""

from dataclasses import replace
from functools import partial

import numpy as np
from PIL import Image, ImageDraw

from ...geometry import Bezier, Ellipse
from ...geometry.arrays import Array
from ..design.designer import Designer
from ..design.drawings import Drawing, drawings_of, surroundings
from ..design.sliders import Buttons, Note, Row
from . import canvas as c
from .canvas import Area, Box, Canvas, Drag, Pointer

GRIP = 9  # points within which a handle is caught
HINT = "Scroll to zoom, and drag the background to move it."


class CurveEditor:
    def __init__(self, designer: Designer) -> None:
        self.designer = designer
        self._which = 0
        self._chosen: int | None = None
        self._subject: object = None
        self._steered = False  # the user has zoomed or moved the drawing
        self._box = Box(0, 0, 1, 1)
        self._centre, self._zoom = np.zeros(2), 1.0

    def paint(self, canvas: Canvas, column: Box) -> tuple[list[Row], float]:
        """Returns the rows that go underneath, and where they begin."""
        session = self.designer.session
        form, drawings = session.shell.form, drawings_of(session.shell)
        if form.coil is not None and not drawings:
            note = Note("This form is given by published numbers, which fix its curve.")
            plain = {"Make it a plain coil": lambda shell: replace(shell, form=form.coil)}
            return [note, Buttons(plain)], column.y
        if not drawings:
            return [Note("A cowry has no generating curve. Shape it under Form.")], column.y
        self._which = min(self._which, len(drawings) - 1)
        drawing, y = drawings[self._which], column.y + 10
        if len(drawings) > 1:
            width = (column.width + 4) / len(drawings)
            for index, each in enumerate(drawings):
                place = Box(column.x + index * width, y, width - 4, 26)
                choose = partial(setattr, self, "_which", index)
                canvas.button(place, each.title, choose, on=each is drawing, name=each.key)
            y += 34
        self._box = Box(column.x, y, column.width, column.bottom - y - 150)
        self._frame(drawing)
        canvas.picture(self._box, self._picture(drawing, canvas))
        with_press = partial(Area, press=partial(self._press, drawing), hint=HINT)
        canvas.add(with_press(name="drawing", box=self._box, wheel=self._wheel))
        for index, (x, y) in enumerate(self._placed(drawing.handles)):
            if self._box.holds(x, y):
                grip = Box(x - GRIP / 2, y - GRIP / 2, GRIP, GRIP)
                canvas.add(with_press(name=f"point {index}", box=grip))
        if self._steered:
            place = Box(self._box.right - 50, self._box.y + 6, 44, 22)
            canvas.button(place, "Fit", partial(setattr, self, "_subject", None), size=11)
        return self._rows(drawing), self._box.bottom

    def _rows(self, drawing: Drawing) -> list[Row]:
        if isinstance(drawing.curve, Ellipse):
            note = Note("Drag the ends of the two axes. As a Bézier curve it can take any shape.")
            return [Buttons({"Make it a Bézier curve": drawing.as_bezier().put}), note]
        advice = "Drag a point. Click the line to add one, and right-click one to remove it."
        if isinstance(drawing.curve, Bezier):
            return [Note(f"{advice} Drag a round handle with Shift held to make a cusp.")]
        index = self._chosen
        if index is None or index >= len(drawing.handles):
            return [Note(advice)]
        label = f"Make point {index} {'smooth' if index in drawing.corners else 'a corner'}"
        return [Note(advice), Buttons({label: lambda shell: drawing.cornered(index).put(shell)})]

    def _frame(self, drawing: Drawing) -> None:
        """Fit the drawing when it is new or has outgrown its frame, but never during a drag."""
        session = self.designer.session
        points = np.concatenate([drawing.handles, drawing.line])
        low, high = points.min(axis=0), points.max(axis=0)
        room = np.array([self._box.width, self._box.height])
        zoom = 0.72 / float(((high - low) / room).max())
        subject = id(session.design.origin), drawing.key, tuple(room)
        inside = (np.abs(points - self._centre) * self._zoom < room / 2 - 6).all()
        if subject != self._subject:
            self._subject, self._steered, self._chosen = subject, False, None
        elif self._steered or session.dragging or (inside and zoom < 2 * self._zoom):
            return
        self._centre, self._zoom = (low + high) / 2, zoom

    def _placed(self, points: Array) -> Array:
        return (points - self._centre) * (self._zoom, -self._zoom) + self._box.middle

    def _under(self, pointer: Pointer) -> Array:
        offset = np.array([pointer.x, pointer.y]) - self._box.middle
        return self._centre + offset / (self._zoom, -self._zoom)

    def _picture(self, drawing: Drawing, canvas: Canvas) -> Image.Image:
        """Drawn at twice the size, which smooths the lines."""
        left, top, right, bottom = canvas.pixels(self._box)
        image = Image.new("RGB", (2 * (right - left), 2 * (bottom - top)), c.WELL)
        draw, unit = ImageDraw.Draw(image), 2 * canvas.scale

        def pixels(points: Array) -> list[float]:
            return ((self._placed(points) - self._box[:2]) * unit).ravel().tolist()

        def line(points: Array, colour: str, width: float) -> None:
            draw.line(pixels(points), colour, max(round(width * unit), 1))

        draw.polygon(pixels(drawing.line), "#29251f")
        form = self.designer.session.shell.form
        if form.coil is form:
            axis, whorls = surroundings(form.coil)
            x = pixels(np.array([axis, 0]))[0]
            for dash in range(0, image.height, round(10 * unit)):
                draw.line((x, dash, x, dash + 5 * unit), c.FAINT, round(unit))
            for whorl in whorls:
                line(whorl, c.HOVER, 1.5)
        line(drawing.line, c.ACCENT, 2)
        handles = drawing.handles
        for index in sorted(range(len(handles)), key=drawing.is_on_curve):
            on_curve = drawing.is_on_curve(index)
            if not on_curve:
                line(handles[[index, 3 * round(index / 3)]], c.MUTED, 1)
            lit = index == self._chosen or canvas.hovered == f"point {index}"
            (x, y), radius = pixels(handles[index]), (5.5 if lit else 4) * unit
            square = index in drawing.corners or (on_curve and isinstance(drawing.curve, Bezier))
            shape = draw.rectangle if square else draw.ellipse
            corners = x - radius, y - radius, x + radius, y + radius
            shape(corners, c.ACCENT if lit else c.INK if on_curve else c.MUTED, c.WELL, round(unit))
        return image

    def _press(self, drawing: Drawing, start: Pointer) -> Drag | None:
        session, at = self.designer.session, self._under(start)
        index, gap = _nearest(drawing.handles, at)
        caught = gap * self._zoom < GRIP
        if start.button == "right" and caught:
            self._chosen = None
            session.edit(drawing.removed(index).put)
            return None
        if not caught:
            line = drawing.line
            dense = np.linspace(0, len(line) - 1, 8 * len(line))
            fine = np.column_stack([np.interp(dense, np.arange(len(line)), v) for v in line.T])
            step, gap = _nearest(fine, at)
            beside = gap * self._zoom > GRIP / 2 or isinstance(drawing.curve, Ellipse)
            if beside or start.button != "left":
                return partial(self._pan, at)
            drawing, index = drawing.inserted(round(dense[step]))
        self._chosen, offset = index, drawing.handles[index] - at
        session.grab()
        session.edit(drawing.put)

        def drag(pointer: Pointer) -> None:
            moved = drawing.moved(index, self._under(pointer) + offset, alone=pointer.shift)
            session.edit(moved.put)

        return drag

    def _pan(self, held: Array, pointer: Pointer) -> None:
        self._centre, self._steered = self._centre + held - self._under(pointer), True

    def _wheel(self, pointer: Pointer, steps: int) -> None:
        held = self._under(pointer)
        size = self._zoom * max(drawings_of(self.designer.session.shell)[self._which].extent)
        if 30 < size * 1.25**steps < 10_000:
            self._zoom *= 1.25**steps
            self._pan(held, pointer)


def _nearest(points: Array, at: Array) -> tuple[int, float]:
    gaps = np.linalg.norm(points - at, axis=1)
    return int(gaps.argmin()), float(gaps.min())
