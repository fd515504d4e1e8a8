"""The keys: one table, from which the help is also written."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ...rendering.views import VIEWS
from ..design.designer import Designer
from ..design.orbit import Orbit
from .sidebar import Sidebar

WIND_STEP = 0.02

# What can be shown: its key, its button, and what the help calls it.
TOGGLES = {
    "spiral": ("l", "Spiral", "the spiral and the axis"),
    "curve": ("c", "Frame", "the generating curve and its frame"),
    "wireframe": ("w", "Wires", "the wireframe"),
    "cut": ("x", "Cut", "the cut-away"),
    "record": ("f", "Record", "the flat record"),
}


@dataclass(frozen=True)
class Command:
    """One line of the help. Keys are the letters typed, or X11's names in small letters."""

    written: str
    meaning: str
    keys: dict[str, Callable[[], object]]


def commands(designer: Designer, sidebar: Sidebar) -> dict[str, list[Command]]:
    session = designer.session

    def both(
        less: str, more: str, step: Callable[[int], object]
    ) -> dict[str, Callable[[], object]]:
        return {less: partial(step, -1), more: partial(step, 1)}

    def zoom(steps: int) -> None:
        designer.orbit = designer.orbit.zoomed(steps)

    def wind(steps: int) -> None:
        designer.wind(designer.age + steps * WIND_STEP)

    def step_list(steps: int) -> None:
        (session.step_species if sidebar.tab == "Species" else session.step_preset)(steps)

    def saving(key: str, kind: str) -> dict[str, Callable[[], object]]:
        save = partial(designer.save, kind)
        return {key: save, f"ctrl+{key}": save, key.upper(): partial(save, ask_name=True)}

    views: dict[str, Callable[[], object]] = {
        str(number): partial(setattr, designer, "orbit", Orbit(view))
        for number, view in enumerate(VIEWS.values(), 1)
    }
    help_, quit_ = partial(designer.toggle, "help"), partial(setattr, designer, "closed", True)
    return {
        "Look": [
            Command("drag", "turn it; with Shift, move it", {}),
            Command("scroll  + -", "zoom", both("-", "+", zoom) | both("_", "=", zoom)),
            Command("1 to 6", "the named views", views),
            *(
                Command(key, meaning, {key: partial(designer.toggle, name)})
                for name, (key, _, meaning) in TOGGLES.items()
            ),
            Command(",  .", "wind the growth back and on", both(",", ".", wind)),
            Command("Space", "watch it grow", {"space": designer.play}),
        ],
        "Design": [
            Command(
                "\u2190 \u2192", "another species", both("left", "right", session.step_species)
            ),
            Command("\u2191 \u2193", "another preset on this form", both("up", "down", step_list)),
            Command("n", "a new individual", {"n": designer.reseed}),
            Command("Tab", "the next panel", both("shift+tab", "tab", sidebar.step_tab)),
            Command("t", "type a name", {"t": designer.rename}),
            Command("u  Ctrl+Z", "undo", {"u": session.undo, "ctrl+z": session.undo}),
            Command("U  Ctrl+Y", "redo", dict.fromkeys(("U", "ctrl+y", "ctrl+Z"), session.redo)),
            Command("r", "reset", {"r": session.reset}),
        ],
        "Keep": [
            Command("s", "save the recipe", saving("s", "recipe")),
            Command("p", "save a picture", saving("p", "picture")),
            Command("e", "export a mesh", saving("e", "mesh")),
            Command("S  P  E", "the same, under a name that you type", {}),
            Command("h  ?", "this help", dict.fromkeys(("h", "?", "f1"), help_)),
            Command("q", "quit; unsaved changes go to a new file", {"q": quit_, "ctrl+q": quit_}),
        ],
    }
