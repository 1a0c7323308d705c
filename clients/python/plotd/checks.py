"""Checks of the caller's arguments. Each takes the argument's name, for its error."""

import functools
import math
import reprlib
from collections.abc import Callable, Collection, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import ArgumentError

Point = Sequence[float] | NDArray[Any] | complex
Call = Callable[..., None]

# A program may make a million small calls, so these usual types are checked by a quicker way.
PLAIN_NUMBERS = frozenset({float, int, np.float64, np.int64})

ORIGIN = (0.0, 0.0, 0.0, 1.0)  # it has the z and the w of a point that gives none


def wrong(name: str, value: object, wanted: str) -> ArgumentError:
    return ArgumentError(name, f"{reprlib.repr(value)} is not {wanted}")


def is_number(value: object) -> bool:
    return type(value) in PLAIN_NUMBERS or type(value) is not tuple and isinstance(value, Real)


def number(name: str, value: Any, least: float = -math.inf, most: float = math.inf) -> float:
    if type(value) in PLAIN_NUMBERS and least < value < most:  # false for NaN and infinity
        return float(value)
    if not hasattr(value, "__float__") or not is_number(value) and np.ndim(value) != 0:
        raise wrong(name, value, "a number")
    if not is_number(value) and np.iscomplexobj(value) or not math.isfinite(value):
        raise wrong(name, value, "a finite, real number")
    if not least <= value <= most:
        limits = f"{least:g} or more" if most == math.inf else f"from {least:g} to {most:g}"
        raise wrong(name, value, limits)
    return float(value)


def optional(
    name: str, value: Any, least: float = -math.inf, most: float = math.inf
) -> float | None:
    return None if value is None else number(name, value, least, most)


def numbers(**values: Any) -> dict[str, float]:
    return {name: number(name, value) for name, value in values.items()}


def positive(name: str, value: Any, most: float = math.inf) -> float:
    if number(name, value) <= 0:
        raise wrong(name, value, "above 0")
    return number(name, value, 0, most)


def whole(name: str, value: Any, least: int = 0, most: int = 2**32 - 1) -> int:
    if not isinstance(value, (int, Integral)) or not least <= int(value) <= most:
        raise wrong(name, value, f"a whole number from {least} to {most}")
    return int(value)


def string(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise wrong(name, value, "a string")
    return value


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise wrong(name, value, "one of " + ", ".join(choices))
    return value.lower()


def array(name: str, value: Any) -> NDArray[np.float64]:
    """The value as an array of finite numbers."""
    try:
        result = np.asarray(value, float)
    except (TypeError, ValueError):
        raise wrong(name, value, "an array of numbers") from None
    if not np.isfinite(result).all():
        raise ArgumentError(name, "it holds NaN or infinity")
    return result


def coordinates(name: str, value: Any, most: int = 4) -> tuple[float, ...]:
    """The numbers of a point, which is a sequence, a complex number or a Shapely point."""
    if type(value) is tuple and len(value) == 2:
        return number(name, value[0]), number(name, value[1])
    if isinstance(value, (complex, np.complexfloating)):
        value = (value.real, value.imag)
    elif getattr(value, "geom_type", None) == "Point" and not value.is_empty:
        value = value.coords[0]
    try:
        is_point = not isinstance(value, str) and 2 <= len(value) <= most
    except TypeError:
        is_point = False
    if not is_point:
        raise wrong(name, value, "a pair of numbers" if most == 2 else "a point such as (x, y)")
    return tuple([number(name, each) for each in value])


def vertex(name: str, value: Any, most: int = 4) -> tuple[float, ...]:
    """A point's coordinates, filled up to `most` of x, y, z and w."""
    given = coordinates(name, value, most)
    return given + ORIGIN[len(given) : most]


def point(name: str, value: Any, most: int = 4) -> dict[str, float]:
    """A point as the fields of a protocol message."""
    return dict(zip("xyzw", coordinates(name, value, most)))


def takes_pairs(*names: str, most: int = 2) -> Callable[[Call], Call]:
    """Lets `rect(x, y, width, height)` be called as `rect((x, y), (width, height))`."""
    places = tuple(zip((0, 2), names))

    def decorate(method: Call) -> Call:
        @functools.wraps(method)
        def call(self: Any, *given: Any, **keywords: Any) -> None:
            for place, name in places:
                value = given[place] if place < len(given) else 0
                if type(value) not in PLAIN_NUMBERS and _is_compound(value):
                    spread = coordinates(name, value, most)
                    given = (*given[:place], *spread, *given[place + 1 :])
            method(self, *given, **keywords)

        return call

    return decorate


def takes_numbers(points: int) -> Callable[[Call], Call]:
    """Lets `text((x, y), …)` be called as `text(x, y, …)`, for the first `points` arguments."""

    def decorate(method: Call) -> Call:
        @functools.wraps(method)
        def call(self: Any, *given: Any, **keywords: Any) -> None:
            for place in range(points):
                pair = given[place : place + 2]
                if len(pair) == 2 and is_number(pair[0]) and is_number(pair[1]):
                    given = (*given[:place], pair, *given[place + 2 :])
            method(self, *given, **keywords)

        return call

    return decorate


def _is_compound(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    kinds = (tuple, list, complex, np.complexfloating)
    return isinstance(value, kinds) or hasattr(value, "geom_type")
