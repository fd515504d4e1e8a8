"""Frames into GIF, WebP and MP4 files."""

import subprocess
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np
from PIL import Image

from ..base.atomic import replacing
from ..base.errors import ShellError
from ..base.extras import require

_AS_SRGB = "scale=out_color_matrix=bt709,setparams=color_primaries=bt709:color_trc=iec61966-2-1"
LARGEST_SIDE = 4096
MOST_PIXELS = 300_000_000  # in all frames of a GIF or WebP, which are held in memory


def check_film(path: Path, size: tuple[int, int], frames: int, transparent: bool) -> None:
    """Refuse, before any frame is drawn, what could not be written."""
    suffix = path.suffix.lower()
    if suffix not in (".gif", ".webp", ".mp4"):
        raise ShellError(f"{path}: the name of a film must end in .gif, .webp or .mp4")
    if max(size) > LARGEST_SIDE:
        raise ShellError(f"a film has at most {LARGEST_SIDE} pixels on a side, got {max(size)}")
    if transparent and suffix != ".webp":
        raise ShellError(f"{path}: only a .webp film can be transparent")
    if suffix == ".mp4":
        if size[0] % 2 or size[1] % 2:
            raise ShellError(f"{path}: MP4 needs an even width and height, got {size[0]}x{size[1]}")
        _ffmpeg()
    elif frames * size[0] * size[1] > MOST_PIXELS:
        raise ShellError(
            f"{path}: {frames} frames of {size[0]}x{size[1]} exceed {MOST_PIXELS:,} pixels; "
            "use fewer or smaller frames, or .mp4"
        )


def write_film(
    pictures: Iterable[Image.Image], path: Path, size: tuple[int, int], fps: float, pause: float
) -> None:
    """pause: seconds for which the last frame of a looping film stays."""
    suffix = path.suffix.lower()
    with replacing(path) as temporary:
        if suffix == ".mp4":
            _write_mp4(pictures, temporary, size, fps)
            return
        frames = list(pictures)
        # GIF counts hundredths of a second. Rounding the times, not the steps, keeps the rate.
        tick = 10 if suffix == ".gif" else 1
        durations = np.diff(np.rint(np.arange(len(frames) + 1) * 1000 / fps / tick)) * tick
        durations[-1] += 1000 * pause
        if suffix == ".gif":
            _share_palette(frames)
        frames[0].save(
            temporary, save_all=True, append_images=frames[1:], loop=0, quality=85,
            duration=durations.astype(int).tolist(), method=3,
        )  # fmt: skip


def _share_palette(frames: list[Image.Image]) -> None:
    """Give all frames one palette and one fixed dither, so that nothing still can flicker."""
    chosen = np.unique(np.linspace(len(frames) // 3, len(frames) - 1, 6).astype(int))
    step = max(1, frames[0].width // 400)
    sample = np.concatenate([np.asarray(frames[index])[::step, ::step] for index in chosen])
    palette = Image.fromarray(sample).quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
    bayer = np.array([[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]])
    y, x = np.ogrid[: frames[0].height, : frames[0].width]
    dither = (bayer // 2 - 3).astype(np.int16)[y % 4, x % 4, None]
    for index, frame in enumerate(frames):
        shaken = Image.fromarray(np.clip(np.asarray(frame) + dither, 0, 255).astype(np.uint8))
        frames[index] = shaken.quantize(palette=palette, dither=Image.Dither.NONE)


def _ffmpeg() -> str:
    try:
        return str(require("imageio_ffmpeg", extra="video", purpose="MP4").get_ffmpeg_exe())
    except RuntimeError:
        raise ShellError("MP4 needs the ffmpeg program; install it, or use .webp") from None


def _write_mp4(
    pictures: Iterable[Image.Image], path: Path, size: tuple[int, int], fps: float
) -> None:
    # The library's own writer does not report an encoder that fails, as on a full disk.
    command = [
        _ffmpeg(), "-y", "-loglevel", "error", "-f", "rawvideo", "-pix_fmt", "rgb24",
        "-s", f"{size[0]}x{size[1]}", "-r", str(fps), "-i", "-",
        "-vf", _AS_SRGB, "-pix_fmt", "yuv420p",
        "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1",
        "-c:v", "libx264", "-crf", "18", "-movflags", "+faststart+write_colr", f"file:{path}",
    ]  # fmt: skip
    with TemporaryFile() as log:
        encoder = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=log)
        assert encoder.stdin is not None
        try:
            # The pipe to a dead encoder gives EPIPE, or on Windows EINVAL. Its log has the reason.
            for picture in pictures:
                try:
                    encoder.stdin.write(picture.tobytes())
                except OSError:
                    break
        except BaseException:
            encoder.kill()
            raise
        finally:
            with suppress(OSError):
                encoder.stdin.close()
            encoder.wait()
        if encoder.returncode:
            log.seek(0)
            said = log.read().decode(errors="replace").strip().splitlines() or ["no reason given"]
            raise ShellError(f"ffmpeg could not write the film: {said[-1]}")
