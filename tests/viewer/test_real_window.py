"""`shells view` itself, on a virtual screen, worked by xdotool."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import ImageColor, ImageGrab

import shells
from shells.files import override
from shells.viewer.widgets.canvas import READY

PATIENCE = 300  # seconds for any one thing to happen; only a failure waits that long


@contextmanager
def running(*arguments, **options):
    with subprocess.Popen(arguments, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@pytest.fixture
def display(program):
    """Xvfb picks a free display, and names it once it is listening."""
    options = ["-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"]
    with running(program("Xvfb"), *options, stdout=subprocess.PIPE, text=True) as server:
        yield f":{int(server.stdout.readline())}"


class User:
    """Sits at the window. `ui` is a twin of its interface, which tells where things are."""

    def __init__(self, xdotool, display, viewer, ui):
        self.xdotool, self.display, self.viewer, self.ui = xdotool, display, viewer, ui

    def do(self, *words):
        command, env = [self.xdotool, *map(str, words)], os.environ | {"DISPLAY": self.display}
        return subprocess.run(command, env=env, capture_output=True, text=True).stdout

    def wait(self, what, condition):
        deadline = time.monotonic() + PATIENCE
        while not (found := condition()):
            assert self.viewer.poll() is None, self.viewer.stderr.read()
            assert time.monotonic() < deadline, f"still waiting for {what}"
            time.sleep(0.3)
        return found

    def wait_for_title(self, pattern):
        self.wait(f"the title {pattern}", lambda: self.do("search", "--name", pattern))

    def finished_shell(self, what, condition=lambda pixels: True):
        """The shell's part of the screen, once it is refined and meets the condition."""
        light, hole = self.ui.area("light").box.middle, self.ui.hole

        def look():
            screen = ImageGrab.grab(xdisplay=self.display)
            if screen.getpixel(light) != ImageColor.getrgb(READY):
                return None
            pixels = np.asarray(screen.crop((hole.x, hole.y, hole.right, hole.bottom))).astype(int)
            return [pixels] if condition(pixels) else None

        return self.wait(what, look)[0]


def outline(pixels):
    """What differs from the background, which changes only from top to bottom."""
    return np.abs(pixels - pixels[:, :1]).max(axis=-1) > 12


def slenderness(pixels):
    mask = outline(pixels)
    return mask.any(axis=1).sum() / mask.any(axis=0).sum()


def blue_fraction(pixels):
    return (pixels[..., 2] > pixels[..., 0] + 40).sum() / outline(pixels).sum()


def test_a_shell_is_designed_in_the_real_window(display, program, recipe, snail, ui):
    command = sys.executable, "-m", "shells", "view", recipe.name
    env = os.environ | {"DISPLAY": display}
    with running(*command, env=env, stderr=subprocess.PIPE, text=True) as viewer:
        user = User(program("xdotool"), display, viewer, ui)
        user.wait_for_title("^Test snail - shells$")
        first = user.finished_shell("the first shell")
        assert blue_fraction(first) > 0.05

        track = ui.area("form.spiral.drop").box.inset(8)  # from -1 to 12
        knob, (x, y) = round(track.x + track.width * 3.5 / 13), map(round, track.middle)
        user.do("mousemove", knob, y, "mousedown", 1, "mousemove", knob + 15, y)
        user.do("mousemove", x, y, "mouseup", 1)
        user.wait_for_title(r"^Test snail \* - shells$")
        user.do("key", "s", "k")  # not over the file that is open
        user.wait_for_title("^Test snail - shells$")
        tall = user.finished_shell(
            "a tall shell", lambda p: slenderness(p) > 1.3 * slenderness(first)
        )
        saved = shells.load("snail-2.toml")
        assert saved.form.spiral.drop == pytest.approx(5.5, abs=0.1)
        assert override(saved, {"form.spiral.drop": 2.5}) == shells.load(recipe) == snail
        rendered = shells.render(saved, background="black", shadow=False)
        assert slenderness(tall) == pytest.approx(slenderness(np.asarray(rendered, int)), rel=0.06)

        user.do("key", "p")
        user.wait("the picture", recipe.with_name("snail-2.png").exists)
        shells.save(override(saved, {"palette.layers.0.colour": "red"}), "snail-2.toml")
        user.finished_shell("the reload", lambda pixels: blue_fraction(pixels) < 0.001)

        user.do("key", "n", "Right")
        species = shells.load(shells.species()[0])
        user.wait_for_title(f"^{species.name} - shells$")
        user.finished_shell("the species", lambda p: (outline(p) != outline(tall)).mean() > 0.02)
        user.do("key", "s", "q")
        assert viewer.wait(PATIENCE) == 0
        assert viewer.stderr.read() == "Unsaved changes are in snail-2.unsaved.toml\n"
    assert shells.load(f"{shells.species()[0]}.toml") == species
    assert shells.load("snail-2.unsaved.toml").pattern.seed == snail.pattern.seed + 1


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="other systems have a display")
def test_without_a_display_it_points_to_render_and_gallery(cli, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    result = cli("view")
    assert result.code == 2 and "shells render" in result.err and "shells gallery" in result.err


@pytest.mark.parametrize(
    ("arguments", "named"),
    [(["olvia-porphyria"], "oliva-porphyria"), (["--size", "10x10"], "width")],
)
def test_a_mistake_is_refused_before_any_window_opens(cli, arguments, named):
    result = cli("view", *arguments)
    assert result.code == 2 and named in result.err
