"""A draft beside an unchanged frame of the viewer: python benchmarks/viewer.py

Drags each slider of the real interface, in a window of 1280x800 that is off screen. A step lasts
from the pointer's move until the draft of the new value has been drawn, and so includes the edit,
the controls, meshing, baking and two frames. It is divided by the cost of drawing the finished
shell again, measured just before the drag, and by that of drawing the draft again. Time is CPU
time over all threads, and each figure is a median.
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from statistics import median

import shells
from shells.viewer.design import worker
from shells.viewer.design.designer import Designer
from shells.viewer.design.session import Session
from shells.viewer.widgets.window import Window

SLIDERS = (
    ("Form", "form.spiral.expansion", 2),
    ("Form", "form.aperture: width", 1),
    ("Pattern", "pattern.parameters.r_a", 1),
    ("Colour", "palette.layers.0.opacity", -3),
    ("Finish", "material.gloss", -3),
    ("Form", "growth", -8),
)  # the tab, the slider, and the pixels of a step


def cost(action: Callable[[], object]) -> float:
    began = time.process_time()
    action()
    return 1000 * (time.process_time() - began)


def frame(window: Window) -> float:
    def draw() -> None:
        window.layers.draw(shell=True)
        window.layers.window.WaitForCompletion()

    return median(cost(draw) for _ in range(3))


def step(window: Window, x: float, y: float) -> None:
    """The window's own loop, for one move of the pointer."""
    designer = window.designer
    window.interface.move(x, y)
    designer.tick()
    window.draw()
    while designer.grown.wanted != designer.wanted:
        if designer.message.is_error:
            raise SystemExit(designer.message.text)
        designer.tick(0.05)
    window.draw()
    window.layers.window.WaitForCompletion()


def drag(window: Window, name: str, pixels: int, steps: int) -> tuple[float, float, float]:
    """Milliseconds for an unchanged frame, for a step, and for the draft's unchanged frame."""
    designer, interface = window.designer, window.interface
    designer.session.reset()
    designer.wind(1)
    designer.settle()
    window.draw()
    unchanged = frame(window)
    track = interface.area(name).box
    x, y = track.middle if pixels > 0 else (track.right - 12, track.middle[1])
    interface.press(x, y)
    costs = [cost(lambda n=n: step(window, x + n * pixels, y)) for n in range(1, steps + 2)]
    draft = frame(window)
    interface.release()
    return unchanged, median(costs[1:]), draft


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shell", default="oliva-porphyria", help="a species name or a file")
    parser.add_argument("--steps", type=int, default=7)
    options = parser.parse_args()
    print(f"{options.shell:28}{'frame ms':>9}{'step ms':>9}{'x frame':>9}{'x draft frame':>15}")
    worker.PATIENCE = 600  # or, on a busy machine, refining would start in mid-drag
    session = Session(shells.load(options.shell))
    with Designer(session) as designer, Window(designer, (1280, 800), on_screen=False) as window:
        for tab, name, pixels in SLIDERS:
            window.interface.sidebar.tab = tab
            try:
                window.interface.area(name)
            except StopIteration:  # this shell has no such slider
                continue
            unchanged, followed, draft = drag(window, name, pixels, options.steps)
            ratios = f"{followed / unchanged:9.2f}{followed / draft:15.2f}"
            print(f"{name:28}{unchanged:9.0f}{followed:9.0f}{ratios}")


if __name__ == "__main__":
    main()
