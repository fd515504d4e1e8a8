"""What surrounds the shell: the title and the commands, the growth slider, the flat record."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PIL import Image

from ...rendering.scene import title
from ...rendering.views import VIEWS
from ..design.designer import Designer, Prompt
from . import canvas as c
from .canvas import Area, Box, Canvas, Drag, Pointer, clicking
from .commands import TOGGLES, Command

MARGIN = 16

Press = Callable[[str], None]  # does what a key does


def top_bar(canvas: Canvas, box: Box, designer: Designer, press: Press) -> None:
    session = designer.session
    buttons = (
        ("Undo", "u", "Undo", bool(session.past), 4),
        ("Redo", "U", "Redo", bool(session.future), 4),
        ("Reset", "r", "Back to the shell as opened", session.shell != session.design.origin, 18),
        ("Save", "s", "Save the recipe", True, 4),
        ("Picture", "p", "Save a picture from this direction", True, 4),
        ("Mesh", "e", "Export a mesh", True, 18),
        ("Help", "h", "List the keys", True, MARGIN),
    )
    with canvas.panel(box):
        x = box.right
        for label, key, meaning, enabled, gap in reversed(buttons):
            place = canvas.button_box(0, box.y + 13, label)
            x -= gap + place.width
            hint = f"{meaning} ({key})"
            canvas.button(
                place._replace(x=x), label, partial(press, key), enabled=enabled, hint=hint
            )
        shell, left = session.shell, box.x + MARGIN
        name = Box(left, box.y, x - left - 20, box.height)
        area = Area(name="name", box=name, press=clicking(designer.rename), hint="Rename (t)")
        colour = c.ACCENT if canvas.add(area) else c.INK
        face = "plain" if title(shell) == shell.name else "italic"
        canvas.text(left, box.y + 18, shell.name, colour, size=17, face=face, room=name.width)
        size = " \u00d7 ".join(f"{side:.3g}" for side in sorted(designer.grown.extent)[:0:-1])
        facts = filter(None, (shell.common_name, f"{size} mm", "unsaved" * session.unsaved))
        canvas.text(left, box.y + 38, "  \u00b7  ".join(facts), c.MUTED, size=11, room=name.width)


def bottom_bar(canvas: Canvas, box: Box, designer: Designer, press: Press, hint: str) -> None:
    with canvas.panel(box):
        if designer.prompt is not None:
            return _prompt(canvas, box, designer.prompt, press)
        x, y = box.x + MARGIN, box.y + 10
        for number, (name, view) in enumerate(VIEWS.items(), 1):
            place = canvas.button_box(x, y, label := name.capitalize())
            show = partial(press, str(number))
            canvas.button(place, label, show, on=designer.orbit.view == view, hint=f"Key {number}")
            x = place.right + 4
        x = box.right - MARGIN + 4
        for name, (key, label, meaning) in reversed(TOGGLES.items()):
            place = canvas.button_box(0, y, label)
            x -= place.width + 4
            canvas.button(
                place._replace(x=x), label, partial(press, key),
                on=name in designer.shows, hint=f"Show {meaning} ({key})",
            )  # fmt: skip
        _growth(canvas, Box(box.x + MARGIN, y + 34, box.width - 2 * MARGIN, 26), designer)
        return _status(
            canvas, Box(box.x + MARGIN, y + 64, box.width - 2 * MARGIN, 40), designer, hint
        )


def _growth(canvas: Canvas, box: Box, designer: Designer) -> None:
    label = "Pause" if designer.playing else "Grow"
    canvas.button(box._replace(width=74), label, designer.play, hint="Watch it grow (Space)")
    track = Box(box.x + 92, box.middle[1] - 2, box.width - 92 - 132, 4)
    press = _winding(designer, lambda pointer: (pointer.x - track.x) / track.width)
    reach = Box(track.x - 10, box.y, track.width + 20, box.height)
    hint = "Wind the shell back towards its apex ( ,  . )"
    hovered = canvas.add(Area(name="growth", box=reach, press=press, hint=hint))
    canvas.fill(track, c.HOVER, 2)
    canvas.fill(track._replace(width=designer.age * track.width), c.ACCENT)
    canvas.dot(track.x + designer.age * track.width, box.middle[1], 7 if hovered else 6, c.INK)
    turns = -designer.grown.specimen.first_turn
    text = f"{designer.age * turns:.2f} of {turns:.3g} turns"
    canvas.text(box.right, box.middle[1], text, c.MUTED, size=12, align=1)


def _winding(designer: Designer, age_at: Callable[[Pointer], float]) -> Callable[[Pointer], Drag]:
    def drag(pointer: Pointer) -> None:
        designer.wind(age_at(pointer))

    def press(pointer: Pointer) -> Drag:
        designer.winding = True
        drag(pointer)
        return drag

    return press


def _status(canvas: Canvas, box: Box, designer: Designer, hint: str) -> None:
    message, y = designer.message, box.y + 12
    light = Box(box.right - 10, y - 5, 10, 10)
    canvas.add(Area(name="light", box=light, hint="Amber while the shell is still a draft"))
    canvas.fill(light, c.ACCENT if designer.busy else c.READY, 5)
    canvas.text(light.x - 6, y, "Refining" * designer.busy, c.MUTED, size=12, align=1)
    text = (
        message.text or hint or "Drag the shell to turn it, and scroll to zoom. h lists the keys."
    )
    colour = c.ERROR if message.is_error else c.INK if message.text else c.MUTED
    room = box.width - 90
    for number, line in enumerate(canvas.wrapped(text, room, 12, most=2)):
        canvas.text(box.x, y + 17 * number, line, colour, size=12, room=room)


def _prompt(canvas: Canvas, box: Box, prompt: Prompt, press: Press) -> None:
    canvas.fill(box._replace(height=2), c.ACCENT)
    x, y, room = box.x + MARGIN, box.y + 48, box.width - 2 * MARGIN
    canvas.text(x, box.y + 26, prompt.question, size=14, room=room)
    answers = {key: f"{label} ({key})" for key, (label, _) in prompt.answers.items()}
    if prompt.accept is not None:
        field, text = Box(x, y, room - 210, 26), prompt.text[-200:]
        while canvas.width_of(text) > field.width - 20:
            text = text[1:]
        width = canvas.width_of(text)
        canvas.fill(field, c.WELL, 5)
        if prompt.selected:
            canvas.fill(Box(x + 7, y + 4, width + 2, 18), c.FAINT)
        canvas.text(x + 8, y + 13, text)
        canvas.fill(Box(x + 9 + width, y + 4, 1.5, 18), c.ACCENT)
        x, answers = field.right + 8, {"return": "OK (Enter)"}
    for key, label in (answers | {"escape": "Cancel (Esc)"}).items():
        place = canvas.button_box(x, y, label)
        canvas.button(place, label, partial(press, key), name=f"answer {key}")
        x = place.right + 8
    canvas.text(box.x + MARGIN, y + 46, prompt.error, c.ERROR, size=12, room=room)


def record_strip(canvas: Canvas, box: Box, designer: Designer) -> None:
    """The record with time running down, dimmed where the shell does not wear it."""
    grown = designer.grown
    with canvas.panel(box):
        canvas.text(box.x + 12, box.y + 14, "RECORD", c.ACCENT, size=10.5, face="bold")
        place = Box(box.x + 12, box.y + 28, box.width - 12 - MARGIN, box.height - 30)
        if grown.flat is None or grown.specimen.record is None:
            canvas.text(place.x, place.y + 10, "No pattern", c.MUTED, size=12)
            return
        ages = np.linspace(0, 1, 200)
        rows = grown.specimen.row_of_turn(grown.specimen.first_turn * (1 - ages))
        total = len(grown.specimen.record.counts)
        natural = place.width * total / float(grown.specimen.record.counts[-1])
        place = place._replace(height=min(place.height, max(1.3 * natural, 40)))
        worn = rows[0], float(np.interp(designer.age, ages, rows)) + 1
        if grown.flat.close is not None:
            beside = Box(place.x + 22, place.y, place.width - 22, place.height)
            _rows(canvas, beside, grown.flat.close, grown.flat.rows, worn)
            start, end = (place.y + place.height * row / total for row in grown.flat.rows)
            canvas.fill(Box(place.x + 17, start, 2, end - start), c.INK)
            place = place._replace(width=15)
        _rows(canvas, place, grown.flat.whole, (0, total), worn)

        def age_at(pointer: Pointer) -> float:
            return float(np.interp((pointer.y - place.y) / place.height * total, rows + 1, ages))

        hint = "What the lip laid down, with time running down. Drag to wind the shell to a row."
        canvas.add(Area(name="record", box=place, press=_winding(designer, age_at), hint=hint))


def _rows(
    canvas: Canvas, box: Box, image: Image.Image, rows: tuple[int, int], worn: tuple[float, float]
) -> None:
    """A picture of some rows, with a line at the lip."""
    first, lip = (float(np.interp(row, rows, (box.y, box.bottom))) for row in worn)
    canvas.picture(box, image)
    for top, bottom in ((box.y, first), (lip, box.bottom)):
        region = canvas.pixels(Box(box.x, top, box.width, bottom - top))
        part = canvas.image.crop(region)
        canvas.image.paste(Image.blend(part, Image.new("RGB", part.size, c.PANEL), 0.7), region)
    canvas.fill(Box(box.x - 2, lip - 1, box.width + 4, 2), c.ACCENT)


def help_card(canvas: Canvas, over: Box, groups: dict[str, list[Command]], press: Press) -> None:
    look, *others = groups.items()
    columns = [[look], others]
    height = 20 + max(sum(40 + 23 * len(lines) for _, lines in column) for column in columns)
    card = Box(over.middle[0] - 370, over.middle[1] - height / 2, 740, height)
    with canvas.panel(card):
        canvas.fill(card._replace(height=2), c.ACCENT)
        canvas.add(Area(name="help", box=card, press=clicking(partial(press, "h"))))
        for index, column in enumerate(columns):
            x, y = card.x + 22 + 356 * index, card.y
            for heading, lines in column:
                canvas.text(x, y + 28, heading.upper(), c.ACCENT, size=10.5, face="bold")
                y += 40
                for line in lines:
                    canvas.text(x, y + 11, line.written, size=12, face="bold")
                    canvas.text(x + 92, y + 11, line.meaning, c.MUTED, size=12)
                    y += 23
