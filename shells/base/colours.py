"""Colours as people write them."""

import re

from .errors import ShellError, brief, suggestion


def hex_colour(colour: str, name: str = "colour", error: type[ShellError] = ShellError) -> str:
    """The one spelling "#rrggbb" of a CSS colour name, "#rgb" or "#rrggbb", in any letter case.

    name, error: the key to blame, and what to raise.
    """
    if not isinstance(colour, str):
        raise error(f'{name} must be a colour like "ivory" or "#a52", got {brief(colour)}')
    word = re.sub(r"[\s_-]", "", colour).lower()
    if re.fullmatch("#[0-9a-f]{6}", word):
        return word
    if re.fullmatch("#[0-9a-f]{3}", word):
        return "#" + "".join(2 * digit for digit in word[1:])

    from PIL import ImageColor

    if word in ImageColor.colormap:
        return "#" + bytes(ImageColor.getrgb(word)).hex()
    advice = suggestion(word, ImageColor.colormap)
    if re.fullmatch("[0-9a-f]{3}|[0-9a-f]{6}", word):
        advice = f'did you mean "#{word}"?'
    elif not advice.endswith("?"):
        advice = 'use a CSS name, "#rgb" or "#rrggbb"'
    raise error(f"{name} is not a colour: {brief(colour)}; {advice}")


def rgb(colour: str) -> tuple[int, int, int]:
    """Red, green and blue in sRGB, 0 to 255."""
    red, green, blue = bytes.fromhex(hex_colour(colour)[1:])
    return red, green, blue
