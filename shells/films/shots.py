"""The frames of a turntable and of a growth film."""

from collections.abc import Generator, Sequence
from dataclasses import replace

import numpy as np
from PIL import Image

from ..base.progress import counted
from ..geometry.arrays import Array, area_vectors, norm
from ..rendering.camera import framing
from ..rendering.layout import Placed
from ..rendering.lettering import foot_of
from ..rendering.picture import mounted
from ..rendering.scene import Scene, varied
from ..rendering.stage import Stage
from ..rendering.studio import backdrop_named
from ..rendering.views import View, usual_view
from ..specimen import Specimen
from .panel import BESIDE, LIP, Panel

Frames = Generator[Image.Image, None, None]

_FIRST_SIZE = 0.12  # of the adult's, in the first frame of a growth film


def turntable(scene: Scene, size: tuple[int, int], count: int) -> Frames:
    """One full turn about the upright of the posed shell, which loops without a jump."""
    usual = replace(usual_view(_adult(scene).shell.form), elevation=12)
    with Stage(_seen_from(scene, usual), size) as stage:
        start = stage.placed[0]
        centre = (_ends(start.points).mean(axis=0) - start.shift) @ start.rotation
        axis = start.specimen.pose[2]
        if np.allclose(axis, (0, 0, 1)):
            centre = np.zeros(3)  # about any other line than its own axis, a spire would wobble
        poses = [_spun(start, axis, centre, -step / count) for step in range(count)]
        _frame_all(stage, scene, [pose.points[::7] for pose in poses[:: max(1, count // 36)]])
        for pose in counted(poses, "Turning"):
            stage.show(pose)
            yield mounted(stage.photograph(), scene, stage.layout, stage.camera)


def growth_frames(scene: Scene, size: tuple[int, int], count: int, follow: bool) -> Frames:
    """The same individual from a juvenile to the adult, with its record if it has one."""
    adult = _adult(scene)
    form, pattern = adult.shell.form, adult.shell.pattern
    turns = ages(adult, count)
    has_lip = form.chart().is_history  # a cowry's form shows no whorls, and swells as a whole
    snail = form.stance == "spire"
    handed = _handedness(adult)
    # From behind and to one side, the lip is seen together with all that it has just laid down.
    scene = _seen_from(scene, View(112 * handed, 10) if snail else usual_view(form))
    panel = None
    # The rows of a sheet or a sphere are places, not times.
    if pattern is not None and pattern.domain == "row" and min(size) >= 64:
        foot, ink = foot_of(scene.caption, False), backdrop_named(scene.background).ink
        panel = Panel(adult, turns[0], size, foot, ink)
    with Stage(scene, size) as stage:
        start = stage.placed[0]
        spins = handed * turns if follow and snail else np.zeros(count)
        poses = [_spun(start, np.array([0.0, 0.0, 1.0]), np.zeros(3), spin) for spin in spins]
        turn = np.concatenate([part.turn for part in adult.parts])
        chosen = np.unique(np.linspace(0, count - 1, 40).astype(int))
        clouds = [poses[i].points[turn <= turns[i] + 1e-9][::5] for i in chosen]
        _frame_all(stage, scene, clouds, BESIDE if panel else 1.0)
        for index in counted(range(count), "Growing"):
            young = adult.at(float(turns[index])) if turns[index] < 0 else adult
            stage.show(replace(poses[index], specimen=young), same_shell=True)
            # The line along the lip widens with the shell, and is gone from the finished one.
            marked = has_lip and turns[index] < 0
            stage.mark_lip(turns[index] if marked else np.inf, 0.012 * (index / count + 0.5), LIP)
            picture = stage.photograph()
            if panel:
                picture.alpha_composite(panel.at(float(turns[index])))
            yield mounted(picture, scene, stage.layout, stage.camera)


def ages(adult: Specimen, count: int) -> Array:
    """(count,) turns, ending at 0, one for each frame.

    Equal steps of angle would leave the shell tiny for most of the film, and equal steps of size
    would make it whirl at first. So the square root of its size grows steadily.
    """
    turn = np.concatenate([part.turn[part.faces].mean(axis=1) for part in adult.parts])
    corners = np.concatenate([part.vertices[part.faces] for part in adult.parts])
    area = norm(area_vectors(corners))
    order = np.argsort(turn)
    sizes = np.sqrt(np.cumsum(area[order]) / area.sum())
    first = max(_FIRST_SIZE, float(np.interp(0.9 * adult.first_turn, turn[order], sizes)))
    turns = np.minimum(np.interp(np.linspace(first**0.5, 1, count) ** 2, sizes, turn[order]), 0)
    turns[-1] = 0
    return turns


def _handedness(adult: Specimen) -> int:
    """1 if the lip advances clockwise as seen from the apex, as in most snails, else -1."""
    part = adult.parts[0]
    around, phase = part.vertices[:, 0] + 1j * part.vertices[:, 1], np.exp(2j * np.pi * part.turn)
    return 1 if abs(around @ phase) >= abs(around @ phase.conj()) else -1


def _adult(scene: Scene) -> Specimen:
    (adult,) = scene.specimens
    assert adult is not None
    return adult


def _seen_from(scene: Scene, default: View) -> Scene:
    return varied(scene, view=default) if scene.view is None else scene


def _ends(points: Array) -> Array:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _spun(placed: Placed, axis: Array, centre: Array, turns: float) -> Placed:
    """Turned anticlockwise about a line that is given in the specimen's own frame."""
    cross = np.cross(np.eye(3), axis)
    angle = 2 * np.pi * turns
    spin = np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
    shift = placed.shift + placed.scale * placed.rotation @ (centre - spin @ centre)
    return replace(placed, rotation=placed.rotation @ spin, shift=shift)


def _frame_all(stage: Stage, scene: Scene, clouds: Sequence[Array], fraction: float = 1.0) -> None:
    """Fix the camera and the wall for all frames, with the shell in the left `fraction` of each."""
    points, layout = np.concatenate(clouds), stage.layout
    stage.layout = replace(layout, level=float((points @ layout.ground[2]).min()))
    aspect, foot = stage.size[0] / stage.size[1], foot_of(scene.caption, False)
    camera = framing(points, layout.axes, fraction * aspect, parallel=True, foot=foot)
    aside = (1 - fraction) * aspect * camera.half_height * camera.axes[0]
    stage.aim(replace(camera, target=camera.target + aside))
