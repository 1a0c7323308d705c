"""The ways to write a colour."""

import difflib
import re
from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from . import checks
from .errors import ArgumentError
from .tables import COLOURS

# A CSS name, "#rrggbb", 0xRRGGBB, or red, green and blue from 0 to 1 or from 0 to 255.
Colour = str | int | Sequence[float]


def rgb(name: str, colour: Any) -> int | None:
    """0xRRGGBB, or None for None. `name` is for the error message."""
    if colour is None:
        return None
    if isinstance(colour, str):
        return _from_word(name, colour)
    if isinstance(colour, Integral):
        return checks.whole(name, colour, 0, 0xFFFFFF)
    if not isinstance(colour, (Sequence, np.ndarray)) or len(colour) not in (3, 4):
        raise checks.wrong(name, colour, 'a colour such as "red", "#ff0000" or (255, 0, 0)')
    return _from_channels(name, colour)


def _from_word(name: str, word: str) -> int:
    plain = word.lower().replace(" ", "")
    if plain in COLOURS:
        return COLOURS[plain]
    if found := re.fullmatch("#?([0-9a-f]{6}|[0-9a-f]{3})", plain):
        digits = found[1]
        return int(digits if len(digits) == 6 else "".join(2 * digit for digit in digits), 16)
    hint = "".join(
        f"; did you mean {near!r}?" for near in difflib.get_close_matches(plain, COLOURS, 1)
    )
    raise ArgumentError(name, f"{word!r} is neither a CSS colour's name nor #rrggbb{hint}")


def _from_channels(name: str, colour: Any) -> int:
    channels = [checks.number(name, channel, 0, 255) for channel in colour]
    is_bytes = max(channels) > 1 or getattr(colour, "dtype", None) == np.uint8
    if is_bytes and not all(channel.is_integer() for channel in channels):
        raise checks.wrong(name, colour, "fractions from 0 to 1, or whole numbers up to 255")
    red, green, blue, *alpha = (round(each * (1 if is_bytes else 255)) for each in channels)
    if alpha not in ([], [255]):
        raise checks.wrong(name, colour, "opaque, as a pen's ink is")
    return red << 16 | green << 8 | blue
