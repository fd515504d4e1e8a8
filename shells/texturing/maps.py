"""The maps of colour, roughness and relief that a stack of coats yields."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..base.colours import rgb
from ..geometry.meshes.part import Part
from ..images import Pixels
from ..life.places import Places
from ..life.randomness import Field
from ..life.story import Story
from ..material import Material, surfaces_of
from .atlas import SWATCHES, Atlas
from .clearing import lay_buried, lay_clouds, soften, surroundings
from .fields import resized
from .growth_marks import lay_lines, lay_scars
from .sheet import Sheet
from .stack import Stack
from .staining import lay_nacre, lay_stain
from .unwrapping import Skin, skin_of
from .weathering import Weathering

if TYPE_CHECKING:
    from ..shell import Shell


class Maps(NamedTuple):
    """As a `Specimen` has them."""

    texture: Pixels
    roughness_map: Pixels
    normal_map: Pixels


def maps_of(
    shell: "Shell", parts: tuple[Part, ...], glazed: Pixels, pigment: Pixels, atlas: Atlas,
    places: Places, story: Story | None, until: float,
) -> Maps:  # fmt: skip
    """Lay the coats of a life on one page, `glazed`, for each of the atlas's pages.

    glazed: (height, width, 4), of which the last channel is 255 where no glaze lies.
    """
    around = surroundings(pigment, places.breadth)
    if shell.ink:
        soften(glazed, pigment, around, shell.ink.softness)
    pages = []
    for side in range(atlas.pages):
        sheet = Sheet(atlas, places, side)
        own = [part for part in parts if atlas.page_of(part) == side]
        plain = resized(glazed[..., 3], sheet.shape) / 255
        stack = _coated(shell, sheet, skin_of(own, sheet, until), plain, around, story, until)
        pages.append(_with_swatches(stack, glazed, shell.material))
    return pages[0] if len(pages) == 1 else Maps(*map(np.concatenate, zip(*pages, strict=True)))


def _coated(
    shell: "Shell", sheet: Sheet, skin: Skin, plain: Field, around: Field, story: Story | None,
    until: float,
) -> Stack:  # fmt: skip
    """The coats from the lowest to the last. `plain` is 1 where the anatomy has laid none."""
    stack, material = Stack(sheet), shell.material
    gloss = {surface.name: surface.gloss for surface in surfaces_of(material)}
    bare, lined = np.minimum(plain, 1 - skin.callus) * ~sheet.inner, plain * sheet.inner
    outside = gloss["outside"] + skin.protoconch * (gloss["protoconch"] - gloss["outside"])
    stack.gloss[:] = gloss["callus"] + bare * (outside - gloss["callus"])
    stack.gloss[:, sheet.split :] = gloss["lining"]

    if shell.ink and shell.ink.buried:
        lay_buried(stack, shell.ink, around, bare)
    if shell.ink and shell.ink.clouds:
        lay_clouds(stack, shell.ink, 0.35 + 0.65 * bare)
    seed = next(
        table.seed for table in (shell.history, shell.wear, shell.ink, shell.lining) if table
    )
    grooves = -0.2 * lay_lines(stack, seed, material.growth_lines, shell.history, bare)
    if story:
        grooves += 1.5 * lay_scars(stack, story, bare)
    if material.nacre:
        lay_nacre(stack, material.nacre, seed, lined)
    if shell.lining:
        lay_stain(stack, shell.lining, material, lined, until)
    if shell.wear:
        Weathering(
            stack, shell.wear, skin, bare, grooves, np.array(rgb(shell.palette.ground))
        ).lay()
    return stack


def _with_swatches(stack: Stack, glazed: Pixels, material: Material) -> Maps:
    """The page's maps, in which each region of one even colour has an even finish too."""
    atlas, texture = stack.sheet.atlas, stack.over(glazed)
    gloss = {region: each.gloss for each in surfaces_of(material) for region in each.regions}
    normals = stack.normal_map()
    for region in SWATCHES:
        texture[atlas.swatch(region)] = glazed[atlas.swatch(region)][..., :3]
        small = atlas.swatch(region, stack.sheet.shape)
        stack.gloss[small], normals[small] = gloss[region], (128, 128, 255)
    return Maps(texture, stack.roughness_map(), normals)
