"""The drawing calls for fills and clip regions, which docs/fills.md explains."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .batcher import BATCH
from .checks import Point, takes_numbers, takes_pairs
from .colours import Colour, rgb
from .errors import ArgumentError
from .stroke_calls import StrokeCalls, either_spelling
from .tables import MAX_PEN_WIDTH, MIN_HATCH_SPACING, PATTERNS

Rule = Literal["evenodd", "nonzero"]
Audience = Literal["all", "looks", "lines"]
Cap = Literal["round", "butt", "square"]
Join = Literal["round", "mitre", "bevel"]


def area_or_none(x: Any, y: Any, width: Any, height: Any) -> dict[str, Any]:
    if all(value is None for value in (x, y, width, height)):
        return {}
    x, y = checks.numbers(x=x, y=y).values()
    right, bottom = x + checks.number("width", width, 0), y + checks.number("height", height, 0)
    return {"area": {"left": x, "top": y, "right": right, "bottom": bottom}}


def _is_nonzero(rule: Rule) -> bool:
    return checks.choice("rule", rule, ("evenodd", "nonzero")) == "nonzero"


def _pattern(pattern: str | int) -> int:
    if not isinstance(pattern, str):
        return checks.whole("pattern", pattern, 0, 2**64 - 1)
    if re.fullmatch("(0x)?[0-9a-fA-F]{1,16}", pattern):
        return int(pattern, 16)
    return PATTERNS[checks.choice("pattern", pattern, PATTERNS)]


class AreaCalls(StrokeCalls):
    def fill(
        self,
        rule: Rule = "evenodd",
        colour: Colour | None = None,
        *,
        color: Colour | None = None,
        pattern: str | int | None = None,
        texture: int = 0,
        depth: bool | None = None,
        edges: Literal["none", "all", "cut", "hide"] = "none",
        see_through: bool = False,
        hatch: bool = False,
        angle: float | None = None,
        spacing: float | None = None,
        cross: bool | None = None,
        zigzag: bool | None = None,
        inset: bool | None = None,
    ) -> AbstractContextManager[None]:
        """For `with`. Each stroke drawn inside is a ring of one shape."""
        flags = {"depth": depth, "hatch": hatch, "cross": cross, "zigzag": zigzag, "inset": inset}
        fill = {
            "nonzero": _is_nonzero(rule),
            "colour": either_spelling(colour, color),
            "pattern": None if pattern is None else _pattern(pattern),
            "texture": checks.whole("texture", texture),
            "edges": checks.choice("edges", edges, ("none", "all", "cut", "hide")).upper(),
            "see_through": bool(see_through),
            "angle": checks.optional("angle", angle),
            "spacing": checks.optional("spacing", spacing, MIN_HATCH_SPACING),
            **{name: bool(flag) for name, flag in flags.items() if flag is not None},
        }
        return self._shape(fill=fill)

    def vertex(self, colour: Colour | None = None, uv: Point | None = None) -> None:
        """Sets the colour or the texture coordinates of the fill's points that follow."""
        place = () if uv is None else checks.coordinates("uv", uv, 2)
        self._send(attributes=dict(zip("uv", place), colour=rgb("colour", colour)))

    def texture(self, number: int, pixels: ArrayLike) -> None:
        """Defines a texture from an array of shape (height, width, 3), with values of 0 to 255."""
        array = checks.array("pixels", pixels)
        if array.ndim != 3 or array.shape[2] != 3 or array.size == 0:
            raise ArgumentError("pixels", f"the shape {array.shape} is not (height, width, 3)")
        if array.min() < 0 or array.max() > 255:
            raise ArgumentError("pixels", "each value must be from 0 to 255")
        size = {"height": array.shape[0], "width": array.shape[1]}
        size["number"] = checks.whole("number", number, 1)
        colours = array.astype(np.uint8).reshape(-1, 3)
        for first in range(0, len(colours), 8 * BATCH):
            part = colours[first : first + 8 * BATCH]
            self._send(texture=dict(size, first_pixel=first, rgb=part.tobytes()))

    @takes_numbers(points=1)
    def seed(self, at: Point, boundary: Colour | None = None, diagonal: bool = False) -> None:
        """On a raster, spreads the pen's colour from a point."""
        seed = {"at": checks.point("at", at), "boundary": rgb("boundary", boundary)}
        self._send(seed=dict(seed, eight_connected=bool(diagonal)))

    def clip(self, rule: Rule = "evenodd", mask: bool = False) -> AbstractContextManager[None]:
        """For `with`. Each stroke drawn inside is a ring of a region, which holds until unclip."""
        return self._shape(clip={"nonzero": _is_nonzero(rule), "mask": bool(mask)})

    def unclip(self, count: int = 1) -> None:
        """Takes the last regions away."""
        self._change_clip("POP", count)

    def unite_clips(self, count: int = 2) -> None:
        """Makes one region of all that is in any of the last regions."""
        self._change_clip("UNION", count)

    def intersect_clips(self, count: int = 2) -> None:
        """Makes one region of what the last regions share."""
        self._change_clip("INTERSECT", count)

    @takes_pairs("x, y", "width, height")
    def scissor(
        self,
        x: float | None = None,
        y: float | None = None,
        width: float | None = None,
        height: float | None = None,
    ) -> None:
        """A mask in page millimetres, apart from the regions. With no arguments, none."""
        self._send(scissor=area_or_none(x, y, width, height))

    def appearance(
        self,
        colour: Colour | None = None,
        width: float | None = None,
        audience: Audience = "all",
        *,
        opacity: float | None = None,
        cap: Cap = "round",
        join: Join = "round",
        mitre_limit: float | None = None,
        paper: Colour | None = None,
    ) -> None:
        """How the ink that follows looks, where a job paints, fills solid or cuts.

        With no arguments, it looks as its pen draws it.
        """
        looks = {
            "colour": rgb("colour", colour),
            "width": None if width is None else checks.positive("width", width, MAX_PEN_WIDTH),
            "audience": checks.choice("audience", audience, get_args(Audience)).upper(),
            "opacity": checks.optional("opacity", opacity, 0, 1),
            "cap": checks.choice("cap", cap, get_args(Cap)).upper() + "_CAP",
            "join": checks.choice("join", join, get_args(Join)).upper() + "_JOIN",
            "mitre_limit": checks.optional("mitre_limit", mitre_limit, 1),
            "paper": rgb("paper", paper),
        }
        self._send(appearance=looks)

    def _change_clip(self, verb: str, count: int) -> None:
        self._send(change_clip={"verb": verb, "count": checks.whole("count", count, 1)})

    @contextmanager
    def _shape(self, **begin: Any) -> Iterator[None]:
        self._send(**begin)
        yield
        self._send(end_shape={})
