"""The drawing calls that leave a line: paths, shapes and text, and the pens for them."""

import math
from typing import Any, Literal

from . import checks, wire
from .batcher import Batcher, RequestSink
from .checks import Point, takes_numbers, takes_pairs
from .colours import Colour, rgb
from .errors import ArgumentError
from .pens import MAX_PEN, PenRack
from .strokes import Strokes, strokes_of

FONTS = ("sans", "bold", "serif", "italic", "script", "gothic")

# The pen stands at the end of a curve or a shape, which only the daemon works out.
SOMEWHERE = (math.nan,)

_MAKE_A_POINT = ("vertices", "arc", "text")
_FORGET_THE_POINT = ("fill", "clip")


def either_spelling(colour: Colour | None, color: Colour | None) -> int | None:
    if colour is not None and color is not None:
        raise ArgumentError("color", "it is another spelling of colour; give only one")
    return rgb("colour", colour) if color is None else rgb("color", color)


def _vertex(x: Any, y: Any, z: Any, w: Any) -> tuple[float, ...]:
    if y is None:
        given = checks.coordinates("x, y", x)
        return given + (checks.number("z", z), checks.number("w", w))[len(given) - 2 :]
    try:
        if math.isfinite(x + y + z + w):  # the usual case, in one test
            return (x, y, z, w)
    except (TypeError, ValueError):
        pass
    return tuple(checks.numbers(x=x, y=y, z=z, w=w).values())


class StrokeCalls:
    def __init__(self, sink: RequestSink, live: bool) -> None:
        self._batcher = Batcher(sink, live)
        self._pens = PenRack()
        self._at: tuple[float, ...] | None = None  # the current point

    def move(self, x: float | Point, y: float | None = None, z: float = 0, w: float = 1) -> None:
        """Starts a stroke."""
        if self._at is None:
            self._pens.select(self._pens.current)
        self._at = _vertex(x, y, z, w)
        self._batcher.move(self._at)

    def draw(self, x: float | Point, y: float | None = None, z: float = 0, w: float = 1) -> None:
        """A line from the current point."""
        self._need_point("draw")
        self._at = _vertex(x, y, z, w)
        self._batcher.draw(self._at)

    def close(self) -> None:
        """A line back to the last move."""
        self._need_point("close")
        self._send(close={})

    def polyline(self, points: Any) -> None:
        """One stroke for a list of points, or several for a list of such lists.

        It takes arrays of shape (n, d) or (m, n, d), with d of 2, 3 or 4, complex arrays, and
        Shapely geometry. NaN breaks a stroke. A stroke of one point is a dot.
        """
        self._send_strokes(strokes_of("points", points))

    def polygon(self, points: Any) -> None:
        """As polyline, with each stroke closed."""
        self._send_strokes(strokes_of("points", points).closed())

    @takes_pairs("x, y", "width, height")
    def rect(self, x: float, y: float, width: float, height: float) -> None:
        """From its top left corner."""
        x, y, width, height = checks.numbers(x=x, y=y, width=width, height=height).values()
        self.move(x, y)
        for corner in (x + width, y), (x + width, y + height), (x, y + height), (x, y):
            self.draw(*corner)

    def dot(self, x: float | Point, y: float | None = None) -> None:
        """Lowers the pen and lifts it again."""
        self.move(x, y)
        self.draw(x, y)

    @takes_numbers(points=2)
    def quadratic(self, control: Point, to: Point) -> None:
        """A Bézier curve from the current point."""
        self._need_point("quadratic")
        self._send(
            quadratic={"control": checks.point("control", control), "to": checks.point("to", to)}
        )

    @takes_numbers(points=3)
    def cubic(self, first: Point, second: Point, to: Point) -> None:
        """A Bézier curve from the current point."""
        self._need_point("cubic")
        curve = {
            "first_control": checks.point("first", first),
            "second_control": checks.point("second", second),
            "to": checks.point("to", to),
        }
        self._send(cubic=curve)

    @takes_pairs("x, y")
    def circle(self, x: float, y: float, radius: float) -> None:
        self.arc(tuple(checks.numbers(x=x, y=y).values()), radius)

    @takes_pairs("x, y", "radius_x, radius_y")
    def ellipse(
        self, x: float, y: float, radius_x: float, radius_y: float, rotation: float = 0
    ) -> None:
        """About its centre."""
        centre = tuple(checks.numbers(x=x, y=y).values())
        radius_x = checks.number("radius_x", radius_x, 0)
        self.arc(centre, radius_x, radius_y=checks.number("radius_y", radius_y), rotation=rotation)

    @takes_numbers(points=1)
    def arc(
        self,
        centre: Point,
        radius: float,
        start: float = 0,
        sweep: float = 360,
        *,
        radius_y: float | None = None,
        rotation: float = 0,
        joined: bool = False,
    ) -> None:
        """With `joined`, the stroke goes on, with a line to the arc's start."""
        if joined:
            self._need_point("joined")
        shape = {
            "centre": checks.point("centre", centre, 3),
            "radius_x": checks.number("radius", radius, 0),
            "radius_y": checks.optional("radius_y", radius_y, 0),
            "joined": bool(joined),
        }
        self._send(arc=shape | checks.numbers(start=start, sweep=sweep, rotation=rotation))

    @takes_numbers(points=1)
    def text(
        self,
        at: Point,
        text: str,
        size: float = 5,
        align: Literal["left", "centre", "center", "right"] = "left",
        font: str = "sans",
    ) -> None:
        """Single strokes, on a baseline through `at`. `size` is the height of a capital."""
        side = checks.choice("align", align, ("left", "centre", "center", "right"))
        lettering = {
            "at": checks.point("at", at, 3),
            "text": checks.string("text", text),
            "size": checks.positive("size", size),
            "align": side.replace("center", "centre").upper(),
            "font": checks.choice("font", font or "sans", FONTS),
        }
        self._send(text=lettering)

    def pen(
        self,
        number: int,
        colour: Colour | None = None,
        width: float | None = None,
        *,
        color: Colour | None = None,
        label: str | None = None,
        speed: float | None = None,
        intensity: float | None = None,
        height: float | None = None,
        passes: int | None = None,
        axidraw_height: float | None = None,
        axidraw_speed: float | None = None,
        reset: bool = False,
        pause: bool = False,
        wait: float = 0,
        hidden: bool = False,
    ) -> None:
        """Takes a pen, which remembers its settings."""
        pen = {
            "number": checks.whole("number", number, 1, MAX_PEN),
            "colour": either_spelling(colour, color),
            "width": None if width is None else checks.positive("width", width, 1000),
            "label": None if label is None else checks.string("label", label),
            "speed": checks.optional("speed", speed, 0.001),
            "intensity": checks.optional("intensity", intensity, 0.01, 1),
            "height": checks.optional("height", height),
            "passes": None if passes is None else checks.whole("passes", passes, 1, 100),
            "axidraw_height": checks.optional("axidraw_height", axidraw_height, 0, 100),
            "axidraw_speed": checks.optional("axidraw_speed", axidraw_speed, 1, 110),
            "wait": checks.number("wait", wait, 0, 3600),
        }
        self._send(pen=dict(pen, reset=bool(reset), pause=bool(pause), hidden=bool(hidden)))

    def flush(self) -> None:
        """Sends what is held back for batching."""
        self._batcher.flush()

    def _need_point(self, call: str) -> None:
        if self._at is None:
            raise ArgumentError(call, "it needs a move before it, to say where it starts")

    def _send_strokes(self, strokes: Strokes) -> None:
        if len(strokes.vertices):
            self._pens.select(self._pens.current)
            self._at = SOMEWHERE
            self._batcher.strokes(strokes)

    def _send(self, **command: Any) -> None:
        self._send_request(wire.Request(**command))

    def _send_request(self, request: Any) -> None:
        kind = request.WhichOneof("command")
        if kind == "pen":
            pen = request.pen
            self._pens.select(pen.number, pen.colour if pen.HasField("colour") else None)
        elif kind in (*_MAKE_A_POINT, "instance"):
            self._pens.select(self._pens.current)
        if kind in _FORGET_THE_POINT:
            self._at = None
        elif kind in _MAKE_A_POINT or self._at is not None:
            self._at = SOMEWHERE
        self._batcher.request(request)
