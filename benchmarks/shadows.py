"""How well shells are cut from their own shadows: shadows.py FOLDER [--seed N] [-o SHEET.png]

FOLDER holds renders with transparency, such as those that form_fit_renders.py keeps. Each is laid
on paper, with a shadow that is dark where it touches the shell and softer further away.
"""

import argparse
import io
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from shells import ShellError
from shells.fitting.photo import cutouts

PAPERS = ((238, 236, 230), (225, 225, 228), (170, 168, 165), (70, 110, 180), (200, 175, 135))
GOOD, TILE, COLUMNS = 0.95, 200, 8


def blurred(values, sigma):
    return cv2.GaussianBlur(values.astype(np.float32), (0, 0), sigma)


def photographed(render, random):
    """A JPEG of the render on paper, and its true mask."""
    pixels = np.pad(np.asarray(render.convert("RGBA")) / 255, ((110, 110), (110, 110), (0, 0)))
    cover = pixels[..., 3]
    inward = cv2.distanceTransform((cover > 0.5).astype(np.uint8), cv2.DIST_L2, 3)
    outward = cv2.distanceTransform((cover < 0.5).astype(np.uint8), cv2.DIST_L2, 3)
    # The shell is taken to be as thick as it is wide, so its thin parts cast shorter shadows.
    reach = inward.max() * random.uniform(0.2, 0.9) * np.exp(2j * np.pi * random.random())
    cast = np.zeros_like(cover)
    for part in np.linspace(0.3, 1, 12):
        layer = inward > 0.6 * inward.max() * (part - 0.3) ** 2
        shift = round((part * reach).imag), round((part * reach).real)
        cast = np.maximum(cast, np.roll(layer, shift, (0, 1)))
    penumbra, far = np.exp(random.uniform(0, np.log(12))), np.minimum(outward / abs(reach), 1)
    cast = far * blurred(cast, penumbra) + (1 - far) * blurred(cast, 0.4 * penumbra)
    sky = 1 - random.uniform(0.2, 0.9) * blurred(cover, 0.25 * inward.max())
    ambient = random.uniform(0.2, 0.65) * (1 + random.uniform(-0.05, 0.15) * np.array([-1, 0, 1]))
    light = ambient * sky[..., None] + (1 - ambient) * (1 - cast[..., None])
    paper = np.divide(PAPERS[random.integers(len(PAPERS))], 255) * light ** (1 / 2.2)
    colours = paper + cover[..., None] * (pixels[..., :3] - paper)
    colours = blurred(colours, 0.6) * np.linspace(1, 0.88, len(cover))[:, None, None]
    noisy = 255 * colours + random.normal(0, 2, colours.shape)
    Image.fromarray(noisy.clip(0, 255).astype(np.uint8)).save(file := io.BytesIO(), "JPEG")
    return Image.open(file), cover > 0.5


def mask_in(picture):
    """Of the largest thing that is found."""
    mask = np.zeros(picture.size[::-1], bool)
    try:
        cutout = max(cutouts(picture), key=lambda each: each.mask.sum())
    except ShellError:
        return mask
    (left, top), (height, width) = map(int, cutout.corner), cutout.mask.shape
    mask[top : top + height, left : left + width] = cutout.mask
    return mask


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("-o", "--output", type=Path)
    parser.add_argument("--seed", type=int, default=1, help="0 was used in tuning")
    parser.add_argument("--count", type=int, default=48)
    arguments = parser.parse_args()
    random, results = np.random.default_rng(arguments.seed), []
    for path in random.permutation(sorted(arguments.folder.glob("*.png")))[: arguments.count]:
        picture, truth = photographed(Image.open(path), random)
        mask, shown = mask_in(picture), np.array(picture)
        shown[np.abs(blurred(mask, 1.5) - 0.5) < 0.3] = 255, 0, 255
        results.append(((mask & truth).sum() / (mask | truth).sum(), shown))
    results.sort(key=lambda each: each[0])
    overlaps = np.array([overlap for overlap, _ in results])
    print(
        f"{(overlaps > GOOD).sum()} of {len(overlaps)} masks overlap the truth by over {GOOD}. "
        f"The median is {np.median(overlaps):.3f}, and the mean {overlaps.mean():.3f}."
    )
    if arguments.output:
        sheet = Image.new("RGB", (COLUMNS * TILE, -(-len(results) // COLUMNS) * TILE))
        for index, (_, shown) in enumerate(results):
            tile = Image.fromarray(shown[80:-80, 80:-80]).resize((TILE, TILE))
            sheet.paste(tile, (index % COLUMNS * TILE, index // COLUMNS * TILE))
        sheet.save(arguments.output)


if __name__ == "__main__":
    main()
