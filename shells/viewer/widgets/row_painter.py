"""Sliders and the other rows of the side panel, as widgets."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from PIL import Image, ImageColor

from ..design import sliders
from ..design.designer import Designer, Prompt
from ..design.pigment_rows import mixing_rows
from ..design.sliders import Buttons, Choice, Formula, Heading, Note, Row, Slider, Swatch
from . import canvas as c
from .canvas import Area, Box, Canvas, Drag, Pointer, clicking

LABEL = 106  # widths of the columns
VALUE = 52
PITCH = 28
FINE_STEP = 0.1  # fraction of the pointer's motion that a knob follows while Shift is held


class RowPainter:
    """Remembers each slider as first seen, so that its range holds still while its value moves."""

    def __init__(self, designer: Designer) -> None:
        self.designer = designer
        self._mixing = ""  # the key of the swatch that is open
        self._first: dict[str, Slider] = {}
        self._subject: object = None

    def start(self, subject: object) -> None:
        """Forget the ranges if the rows are now about something else."""
        if subject != self._subject:
            self._subject, self._first = subject, {}

    def paint(self, canvas: Canvas, rows: Iterable[Row], column: Box) -> float:
        """Paint downward from the column's top. Returns where the rows end."""
        y = column.y
        for row in rows:
            box = Box(column.x, y, column.width, PITCH)
            match row:
                case Heading():
                    y += self._heading(canvas, row, box)
                case Slider():
                    y += self._slider(canvas, row, box)
                case Choice():
                    y += self._choice(canvas, row, box)
                case Formula():
                    y += self._formula(canvas, row, box)
                case Swatch():
                    y += self._swatch(canvas, row, box)
                case Buttons():
                    y += self._buttons(canvas, row, box)
                case Note():
                    for line in canvas.wrapped(row.text, box.width, 12):
                        canvas.text(box.x, y + 18, line, c.MUTED, size=12)
                        y += 18
                    y += 14
        return y

    def _heading(self, canvas: Canvas, row: Heading, box: Box) -> float:
        y = box.y + 22
        room = box.width - (64 if row.remove else 0)
        width = canvas.text(
            box.x, y, row.title.upper(), c.ACCENT, size=10.5, face="bold", room=room
        )
        canvas.fill(Box(box.x + width + 8, y, room - width - 8, 1), c.RAISED)
        if row.remove:
            press = clicking(partial(self.designer.session.edit, row.remove))
            area = Area(name=f"remove {y:g}", box=Box(box.right - 56, y - 10, 56, 20), press=press)
            colour = c.ERROR if canvas.add(area) else c.MUTED
            canvas.text(box.right, y, "Remove", colour, size=11, align=1)
        return 34

    def _slider(self, canvas: Canvas, row: Slider, box: Box) -> float:
        first = self._first.setdefault(row.key, row.widened())
        slider = replace(row, low=first.low, high=first.high, scale=first.scale).widened()
        track = Box(box.x + LABEL + 7, box.middle[1] - 2, box.width - LABEL - VALUE - 16, 4)
        knob = track.x + slider.fraction_of(slider.value) * track.width
        session = self.designer.session

        def press(start: Pointer) -> Drag | None:
            if start.button != "left":
                unset = first.automatic and first.write is None
                session.edit(sliders.setting(row.key, False) if unset else row.set(first.value))
                return None
            session.grab()
            on_knob = abs(start.x - knob) < 8

            def drag(pointer: Pointer) -> None:
                x = knob + (FINE_STEP if start.shift else 1) * (pointer.x - start.x)
                x = x if on_knob or start.shift else pointer.x
                session.edit(slider.set(slider.value_at((x - track.x) / track.width)))

            if not (on_knob or start.shift):
                with self.designer.trying():
                    drag(start)
            return drag

        reach = Box(track.x - 8, box.y, track.width + 16, box.height)
        hint = f"{row.key}: drag, with Shift for fine steps. A right click puts it back."
        hovered = canvas.add(Area(name=row.key, box=reach, press=press, hint=hint))
        canvas.text(box.x, box.middle[1], row.label, size=12, room=LABEL)
        if row.track:
            stops = Image.new("RGB", (len(row.track), 1))
            stops.putdata([ImageColor.getrgb(colour) for colour in row.track])
            canvas.picture(Box(track.x, track.y - 2, track.width, 8), stops)
        else:
            canvas.fill(track, c.HOVER, 2)
            canvas.fill(
                track._replace(width=knob - track.x), c.FAINT if row.automatic else c.ACCENT
            )
            mark = track.x + slider.fraction_of(first.value) * track.width
            canvas.fill(Box(mark - 1, track.y - 3, 2, 10), c.MUTED)
        canvas.dot(knob, box.middle[1], 7 if hovered else 6, c.MUTED if row.automatic else c.INK)
        value = Box(box.right - VALUE, box.y, VALUE, box.height)
        colour = self._typing_area(canvas, slider, value, f"{row.value:.10g}")
        canvas.text(box.right, box.middle[1], number(row.value), colour, size=12, align=1)
        return PITCH

    def _typing_area(
        self, canvas: Canvas, row: Slider | Formula | Swatch, box: Box, text: str
    ) -> str:
        """Make a value one that can be typed. Returns the colour to write it in."""

        def ask() -> None:
            self.designer.prompt = Prompt(
                question=row.key,
                text=text,
                accept=lambda answer: self.designer.session.edit(sliders.typed(row, answer)),
            )

        hint = f"{row.key}: click to type a value."
        area = Area(name=f"type {row.key}", box=box, press=clicking(ask), hint=hint)
        return c.ACCENT if canvas.add(area) else c.MUTED

    def _formula(self, canvas: Canvas, row: Formula, box: Box) -> float:
        canvas.text(box.x, box.middle[1], row.label, size=12, room=LABEL)
        field = Box(box.x + LABEL, box.y + 2, box.width - LABEL, box.height - 4)
        canvas.fill(field, c.WELL, 4)
        colour = self._typing_area(canvas, row, field, row.value)
        canvas.text(field.x + 7, box.middle[1], row.value, colour, size=11, room=field.width - 14)
        return PITCH

    def _swatch(self, canvas: Canvas, row: Swatch, box: Box) -> float:
        def toggle() -> None:
            self._mixing = "" if self._mixing == row.key else row.key

        canvas.text(box.x, box.middle[1], row.label, size=12, room=LABEL)
        patch = Box(box.x + LABEL + 4, box.y + 3, box.width - LABEL - VALUE - 14, box.height - 6)
        hint = f"{row.key}: click to mix this colour."
        hovered = canvas.add(Area(name=row.key, box=patch, press=clicking(toggle), hint=hint))
        canvas.fill(patch, c.INK if hovered or self._mixing == row.key else c.HOVER, 5)
        canvas.fill(patch.inset(1), row.value, 4)
        value = Box(box.right - VALUE, box.y, VALUE, box.height)
        colour = self._typing_area(canvas, row, value, row.value)
        canvas.text(box.right, box.middle[1], row.value, colour, size=11, align=1)
        if self._mixing != row.key:
            return PITCH
        indented = (replace(each, label=f"    {each.label}") for each in mixing_rows(row))
        return self.paint(canvas, indented, box._replace(y=box.bottom)) - box.y

    def _choice(self, canvas: Canvas, row: Choice, box: Box) -> float:
        canvas.text(box.x, box.middle[1], row.label, size=12, room=LABEL)
        x, y = box.x + LABEL, box.y
        for option in row.options:
            width = canvas.width_of(option, 11) + 16
            if x + width > box.right:
                x, y = box.x + LABEL, y + PITCH - 2
            choose = partial(self.designer.session.edit, sliders.setting(row.key, option))
            canvas.button(
                Box(x, y + 3, width, 22), option, choose,
                on=option == row.value, name=f"{row.key}={option}", hint=row.key, size=11,
            )  # fmt: skip
            x += width + 4
        return y + PITCH - box.y

    def _buttons(self, canvas: Canvas, row: Buttons, box: Box) -> float:
        width = (box.width + 4) / len(row.edits)
        for index, (label, edit) in enumerate(row.edits.items()):
            place = Box(box.x + index * width, box.y + 12, width - 4, 26)
            canvas.button(place, label, partial(self.designer.session.edit, edit))
        return 42


def number(value: float) -> str:
    """In at most about seven letters."""
    if 0 < abs(value) < 1e-4 or abs(value) >= 1e6:
        return f"{value:.1e}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.{3 if abs(value) < 1 else 4}g}"
