"""The controls as one picture with a hole for the shell, and the input that works them."""

import math
from collections.abc import Hashable

from PIL.Image import Image

from ...rendering.views import VIEWS
from ..design.designer import Designer, Message, Prompt
from . import bars
from .canvas import Area, Box, Canvas, Drag, Pointer
from .commands import commands
from .sidebar import Sidebar

USUAL_SIZE = 1280, 800
SIDE, TOP, BOTTOM, RECORD = 368, 52, 116, 148  # sizes of the panels


class Interface:
    """Takes positions in pixels from the window's top left corner."""

    def __init__(self, designer: Designer, size: tuple[int, int]) -> None:
        self.designer, self.size = designer, size
        self.sidebar = Sidebar(designer)
        self.commands = commands(designer, self.sidebar)
        lines = [line for group in self.commands.values() for line in group]
        self._keys = {key: action for line in lines for key, action in line.keys.items()}
        self._events = 0  # that may have changed the picture
        self._painted: tuple[Hashable, Canvas] | None = None
        self._hovered = self._hint = ""
        self._drag: Drag | None = None
        self._pointer = Pointer(0, 0)

    @property
    def scale(self) -> float:
        """Pixels to a point. Controls shrink to fit a small window, and grow in steps."""
        fit = min(side / usual for side, usual in zip(self.size, USUAL_SIZE, strict=True))
        return max(fit, 0.3) if fit < 1 else math.floor(2 * fit) / 2

    @property
    def hole(self) -> Box:
        """Where the shell shows, in points."""
        width, height = (side / self.scale for side in self.size)
        record = RECORD * ("record" in self.designer.shows)
        return Box(SIDE, TOP, max(width - SIDE - record, 10), max(height - TOP - BOTTOM, 10))

    @property
    def turning(self) -> bool:
        """Whether the user is dragging the shell itself."""
        return self._drag is not None and self._hovered == "shell"

    def picture(self) -> Image:
        """RGBA. It is the same object for as long as nothing has changed."""
        return self._canvas().image

    def area(self, name: str) -> Area:
        return next(area for area in self._canvas().areas if area.name == name)

    def press(self, x: float, y: float, button: str = "left", shift: bool = False) -> None:
        if self._drag is not None:
            return
        self.move(x, y, shift)
        self._pointer = self._pointer._replace(button=button)
        area = self._area_under("press")
        if area is None or area.press is None:
            return
        self._events += 1
        if not area.name.startswith("answer"):
            self.designer.prompt = None
        if area.name != "shell":
            self.designer.message = Message()
        with self.designer.trying():
            self._drag = area.press(self._pointer)
        if self._drag is None:
            self.release()

    def move(self, x: float, y: float, shift: bool = False) -> None:
        before = self._pointer
        self._pointer = Pointer(x / self.scale, y / self.scale, shift, before.button)
        if self._drag is None:
            area = self._area_under("name")
            self._hovered, self._hint = (area.name, area.hint) if area else ("", "")
        elif self._pointer[:2] != before[:2]:
            if not self.turning:
                self._events += 1
                self.designer.message = Message()
            with self.designer.trying():
                self._drag(self._pointer)

    def release(self) -> None:
        self._drag, self.designer.winding = None, False
        self.designer.session.release()
        self._events += 1

    def wheel(self, x: float, y: float, steps: int) -> None:
        self.move(x, y)
        area = self._area_under("wheel")
        if area is not None and area.wheel is not None and self._drag is None:
            area.wheel(self._pointer, steps)
            self._events += 1

    def key(self, key: str) -> None:
        """key: the letter typed or the name of the key, after any "ctrl+"."""
        designer = self.designer
        self._events += 1
        if self._drag is not None:
            self.release()
        with designer.trying():
            if designer.prompt is not None:
                self._answer(designer.prompt, key)
            elif key == "escape":
                designer.message = Message()
                designer.shows.discard("help")
            elif key in self._keys:
                designer.message = Message()
                self._keys[key]()

    def _answer(self, prompt: Prompt, key: str) -> None:
        designer = self.designer
        if key == "escape" or (key in ("n", "q") and prompt.accept is None):
            designer.prompt, designer.closed = None, key == "q"
        elif prompt.accept is None:
            if key.lower() in prompt.answers:
                designer.prompt = None
                prompt.answers[key.lower()][1]()
        elif key in ("return", "kp_enter"):
            designer.prompt, designer.message = None, Message()
            with designer.trying():
                prompt.accept(prompt.text)
            if designer.message.is_error:  # what was typed stays, to be put right
                prompt.error, prompt.selected = designer.message.text, False
                designer.prompt, designer.message = prompt, Message()
        elif key in ("left", "right", "end"):
            prompt.selected = False
        elif key in ("backspace", "delete", "space") or len(key) == 1:
            kept = "" if prompt.selected else prompt.text
            erase = key in ("backspace", "delete")
            prompt.text = kept[:-1] if erase else kept + (" " if key == "space" else key)
            prompt.selected = False

    def _area_under(self, needed: str) -> Area | None:
        areas = reversed(self._canvas().areas)
        return next((a for a in areas if getattr(a, needed) and a.holds(*self._pointer[:2])), None)

    def _canvas(self) -> Canvas:
        designer = self.designer
        state = (
            self._events, self.size, self._hovered, self.sidebar.tab, designer.session.design,
            designer.grown, designer.busy, designer.message, designer.age, designer.playing,
            designer.orbit.view in VIEWS.values() and designer.orbit.view,
        )  # fmt: skip
        if self._painted is None or self._painted[0] != state:
            self._painted = state, self._paint()
        return self._painted[1]

    def _paint(self) -> Canvas:
        canvas, designer, hole = (
            Canvas(self.size, self.scale, self._hovered),
            self.designer,
            self.hole,
        )
        width, height = (side / self.scale for side in self.size)
        canvas.add(Area(name="shell", box=hole, press=self._grab_shell, wheel=self._zoom))
        self.sidebar.paint(canvas, Box(0, 0, SIDE, max(height, 400)))
        bars.top_bar(canvas, Box(SIDE, 0, width - SIDE, TOP), designer, self.key)
        bottom = Box(SIDE, hole.bottom, width - SIDE, BOTTOM)
        bars.bottom_bar(canvas, bottom, designer, self.key, self._hint)
        if "record" in designer.shows:
            bars.record_strip(canvas, Box(hole.right, TOP, RECORD, hole.height), designer)
        if "help" in designer.shows:
            bars.help_card(canvas, hole, self.commands, self.key)
        return canvas

    def _grab_shell(self, start: Pointer) -> Drag:
        held, side = self.designer.orbit, min(self.hole[2:])
        follow = held.moved if start.shift or start.button != "left" else held.turned

        def drag(pointer: Pointer) -> None:
            self.designer.orbit = follow((pointer.x - start.x) / side, (pointer.y - start.y) / side)

        return drag

    def _zoom(self, pointer: Pointer, steps: int) -> None:
        (x, y), side = self.hole.middle, min(self.hole[2:])
        offset = (pointer.x - x) / side, (pointer.y - y) / side
        self.designer.orbit = self.designer.orbit.zoomed(steps, *offset)
