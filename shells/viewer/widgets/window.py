"""The PyVista window: its events go to the interface, and it draws whatever has changed."""

from collections.abc import Callable
from functools import partial
from typing import Any, Self

from ..design.designer import Designer
from .interface import Interface
from .renderers import Layers

IDLE_SECONDS = 0.012  # between looks at the events
BUTTONS = {"Left": "left", "Right": "right", "Middle": "middle"}


class Window:
    """The loop is our own, and not VTK's, so that all pending events lead to a single frame."""

    def __init__(self, designer: Designer, size: tuple[int, int], *, on_screen: bool = True):
        self.designer = designer
        self.layers = Layers(designer.grown, size, on_screen=on_screen)
        self.interface = Interface(designer, size)
        self._scene: object = None
        self._picture: object = None
        self._title = ""
        self._queue: list[tuple[str, Callable[[], None]]] = []
        designer.redraw = self.draw

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.layers.stage.close()

    def run(self) -> None:
        """Until the user quits."""
        interactor = self._listen()
        while not self.designer.closed:
            self.draw()
            interactor.ProcessEvents()
            # VTK would swallow an exception in an observer, so they only queue what is to be done.
            events, self._queue = self._queue, []
            for _, handle in events:
                if not self.designer.closed:
                    handle()
            self.designer.tick(0 if events else IDLE_SECONDS)

    def draw(self) -> None:
        designer, interface, layers = self.designer, self.interface, self.layers
        if designer.title != self._title:
            self._title = designer.title
            layers.window.SetWindowName(self._title.encode(errors="replace").decode())
        width, height = interface.size = layers.window.GetSize()
        left, top, across, down = (side * interface.scale for side in interface.hole)
        hole = left / width, 1 - (top + down) / height, (left + across) / width, 1 - top / height
        smooth = designer.grown.final and not interface.turning
        scene = (
            designer.grown,
            designer.orbit,
            hole,
            smooth,
            "help" in designer.shows,
            width,
            height,
        )
        picture = interface.picture()
        if scene != self._scene:
            layers.show(designer.grown)
            layers.aim(designer.orbit, hole, smooth=smooth)
        elif picture is self._picture:
            return
        layers.cover(picture)
        layers.draw(shell=scene != self._scene)
        self._scene, self._picture = scene, picture

    def _listen(self) -> Any:
        plotter, interface = self.layers.stage.plotter, self.interface
        assert plotter.iren is not None
        interactor = plotter.iren.interactor
        interactor.SetInteractorStyle(None)
        interactor.RemoveAllObservers()  # PyVista's own keys among them

        def on(event: str, make: Callable[[int, int, bool], Callable[[], None]]) -> None:
            def observer(*_: object) -> None:
                x, y = interactor.GetEventPosition()
                if event == "MouseMoveEvent" and self._queue and self._queue[-1][0] == event:
                    self._queue.pop()
                handle = make(x, interactor.GetSize()[1] - 1 - y, bool(interactor.GetShiftKey()))
                self._queue.append((event, handle))

            interactor.AddObserver(event, observer)

        def pressing(button: str, x: int, y: int, shift: bool) -> Callable[[], None]:
            return partial(interface.press, x, y, button, shift)

        def releasing(x: int, y: int, shift: bool) -> Callable[[], None]:
            def handle() -> None:
                interface.move(x, y, shift)
                interface.release()

            return handle

        for name, button in BUTTONS.items():
            on(f"{name}ButtonPressEvent", partial(pressing, button))
            on(f"{name}ButtonDoubleClickEvent", partial(pressing, button))
            on(f"{name}ButtonReleaseEvent", releasing)
        on("MouseMoveEvent", lambda *where: partial(interface.move, *where))
        on("MouseWheelForwardEvent", lambda x, y, _: partial(interface.wheel, x, y, 1))
        on("MouseWheelBackwardEvent", lambda x, y, _: partial(interface.wheel, x, y, -1))
        on("KeyPressEvent", lambda *_: partial(self._key, _key_of(interactor)))
        on("ExitEvent", lambda *_: partial(setattr, self.designer, "closed", True))
        self.draw()
        interactor.Initialize()
        interactor.EnableRenderOff()  # it would draw the whole shell for each resize or exposure
        for event in ("ExposeEvent", "RenderEvent"):
            on(event, lambda *_: partial(setattr, self, "_picture", None))
        return interactor

    def _key(self, key: str) -> None:
        if key:
            self.interface.key(key)


def _key_of(interactor: Any) -> str:
    """As `Interface.key` names it, or "" for a modifier on its own."""
    name = interactor.GetKeySym() or ""
    if name.startswith(("Shift", "Control", "Alt", "Meta", "Super", "Caps", "ISO_Level")):
        return ""
    if name == "ISO_Left_Tab" or (name == "Tab" and interactor.GetShiftKey()):
        return "shift+tab"
    if interactor.GetControlKey() and not interactor.GetAltKey():  # both together are AltGr
        return f"ctrl+{name}"
    try:
        letter = interactor.GetKeyCode()
    except UnicodeDecodeError as error:  # VTK hands over one byte of Latin-1
        letter = error.object.decode("latin-1")
    letter = letter.decode("latin-1") if isinstance(letter, bytes) else letter or ""
    return letter if letter.isprintable() and letter.strip() else name.lower()
