"""The side panel: its tabs, and the lists and rows that they hold."""

from collections.abc import Callable, Iterable
from functools import cache, partial

from ...files.names import summaries
from ...patterns import preset, presets
from ..design.designer import Designer
from ..design.form_rows import form_rows, sculpture_rows
from ..design.pigment_rows import colour_rows, finish_rows, pattern_rows
from ..design.sliders import Row
from . import canvas as c
from .canvas import Area, Box, Canvas, Drag, Pointer, clicking
from .curve_editor import CurveEditor
from .row_painter import RowPainter

# The first row is about shape and the second about pigment; each begins with a list to pick from.
TABS = ("Species", "Form", "Curve", "Sculpture", "Presets", "Pattern", "Colour", "Finish")
ROWS = {
    "Form": form_rows,
    "Sculpture": sculpture_rows,
    "Pattern": pattern_rows,
    "Finish": finish_rows,
}
MARGIN = 16
ENTRY = 42


class Sidebar:
    def __init__(self, designer: Designer) -> None:
        self.designer = designer
        self.tab = "Form"
        self._rows, self._editor = RowPainter(designer), CurveEditor(designer)
        self._scrolled = dict.fromkeys(TABS, 0.0)
        self._revealed: dict[str, str | None] = {}

    def step_tab(self, steps: int) -> None:
        self.tab = TABS[(TABS.index(self.tab) + steps) % len(TABS)]

    def paint(self, canvas: Canvas, box: Box) -> None:
        head = box._replace(height=84)
        with canvas.panel(head):
            width = (box.width - 2 * MARGIN + 4) / 4
            for index, tab in enumerate(TABS):
                place = Box(MARGIN + index % 4 * width, 12 + index // 4 * 32, width - 4, 28)
                canvas.button(place, tab, partial(setattr, self, "tab", tab), on=tab == self.tab)
        body = Box(box.x, head.bottom, box.width, box.height - head.height)
        for _ in range(2):  # again if the rows have shrunk from under the scroll position
            with canvas.panel(body):
                canvas.add(Area(name="panel", box=body, wheel=self._wheel))
                height = self._body(canvas, body)
                most = max(height - body.height, 0)
                if most:
                    self._scroll_bar(canvas, body, height)
            if self._scrolled[self.tab] <= most:
                return
            self._scrolled[self.tab] = most
            canvas.areas = [area for area in canvas.areas if area.clip != body]

    def _body(self, canvas: Canvas, body: Box) -> float:
        """Returns the height of all that the tab holds."""
        session = self.designer.session
        design = session.design
        if self.tab == "Species":
            return self._list(canvas, body, _species(), design.species, session.open_species)
        if self.tab == "Presets":
            return self._list(canvas, body, _presets(), design.preset, session.wear)
        top = body.y - self._scrolled[self.tab]
        column = Box(body.x + MARGIN, top, body.width - 2 * MARGIN, body.height)
        shell, palette = design.shell, design.shell.palette
        self._rows.start((
            id(design.origin), design.preset, type(shell.form), len(palette.layers),
            type(getattr(shell.form, "aperture", None)), len(palette.bands),
            len(getattr(shell.form, "sculpture", ())),
        ))  # fmt: skip
        rows: Iterable[Row]
        if self.tab == "Curve":
            rows, y = self._editor.paint(canvas, column)
            column = column._replace(y=y)
        elif self.tab == "Colour":
            flat = self.designer.grown.flat
            rows = colour_rows(shell, flat.palette if flat else palette)
        else:
            rows = ROWS[self.tab](shell)
        return self._rows.paint(canvas, rows, column) - top + 10

    def _list(
        self, canvas: Canvas, body: Box, entries: dict[str, tuple[str, str]],
        current: str | None, choose: Callable[[str], None],
    ) -> float:  # fmt: skip
        if current != self._revealed.get(self.tab) and current in entries:
            self._revealed[self.tab], top = current, list(entries).index(current) * ENTRY
            least = top + 2 * ENTRY - body.height
            self._scrolled[self.tab] = max(min(self._scrolled[self.tab], top - ENTRY), least, 0)
        face = "italic" if self.tab == "Species" else "plain"
        for index, (name, (title, remark)) in enumerate(entries.items()):
            y = body.y + index * ENTRY - self._scrolled[self.tab]
            if not body.y - ENTRY < y < body.bottom:
                continue
            box = Box(body.x + 8, y, body.width - 22, ENTRY - 2)
            area = Area(name=name, box=box, press=clicking(partial(choose, name)), hint=remark)
            if canvas.add(area) or name == current:
                canvas.fill(box, c.RAISED, 5)
            colour, room = c.ACCENT if name == current else c.INK, box.width - 16
            canvas.text(box.x + 8, y + 12, title, colour, face=face, room=room)
            canvas.text(box.x + 8, y + 29, remark, c.MUTED, size=11, room=room)
        return len(entries) * ENTRY + 6

    def _scroll_bar(self, canvas: Canvas, body: Box, height: float) -> None:
        fraction = body.height / height

        def drag(pointer: Pointer) -> None:
            wanted = (pointer.y - body.y) / fraction - body.height / 2
            self._scrolled[self.tab] = max(wanted, 0)

        def press(pointer: Pointer) -> Drag:
            drag(pointer)
            return drag

        strip = Box(body.right - 12, body.y, 12, body.height)
        hovered = canvas.add(Area(name="scroll bar", box=strip, press=press))
        top = body.y + fraction * self._scrolled[self.tab]
        thumb = Box(body.right - 8, top, 4, fraction * body.height - 3)
        canvas.fill(thumb, c.MUTED if hovered else c.FAINT, 2)

    def _wheel(self, _: Pointer, steps: int) -> None:
        self._scrolled[self.tab] = max(self._scrolled[self.tab] - 2 * ENTRY * steps, 0)


@cache
def _species() -> dict[str, tuple[str, str]]:
    return {entry["name"]: (entry["title"], entry["common_name"]) for entry in summaries()}


@cache
def _presets() -> dict[str, tuple[str, str]]:
    return {
        name: (preset(name).title, "  \u00b7  ".join(filter(None, (name, preset(name).figure))))
        for name in presets()
    }
