"""The drawing calls that leave a line: paths, shapes and text, and the pens for them."""

import math
from typing import Any, Literal

from . import checks, wire
from .batcher import Batcher
from .checks import Point, takes_numbers, takes_pairs
from .colours import Colour, rgb
from .errors import ArgumentError
from .pens import PenRack
from .strokes import short_stroke, strokes_of
from .tables import FONTS, MAX_PASSES, MAX_PEN, MAX_PEN_WIDTH, MAX_WAIT_SECONDS, MIN_SPEED
from .wire import SLOT, XYZ, XYZW

# There is a current point, but only the daemon works it out, as after an arc or a transform.
UNKNOWN_POINT = (math.nan,)

_ARC = dict.fromkeys(("radius_x", "radius_y", "rotation", "start", "sweep"), SLOT)
_CLOSE = wire.framed(close={})
_pack_quadratic = wire.packer(quadratic=dict.fromkeys(("control", "to"), XYZW))
_pack_cubic = wire.packer(cubic=dict.fromkeys(("first_control", "second_control", "to"), XYZW))
_pack_circle = wire.packer(arc={"centre": {"x": SLOT, "y": SLOT}, "radius_x": SLOT})
_pack_arc = wire.packer(arc=dict(_ARC, centre=XYZ))
_pack_joined_arc = wire.packer(arc=dict(_ARC, centre=XYZ, joined=True))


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
    def __init__(self, batcher: Batcher) -> None:
        self._batcher = batcher
        self._pens = PenRack()
        self._at: tuple[float, ...] | None = None  # the current point

    def move(self, x: float | Point, y: float | None = None, z: float = 0, w: float = 1) -> None:
        """Starts a stroke."""
        point = _vertex(x, y, z, w)
        self._set_point(point)
        self._batcher.start_stroke(point)

    def draw(self, x: float | Point, y: float | None = None, z: float = 0, w: float = 1) -> None:
        """A line from the current point."""
        self._need_point("draw")
        self._at = _vertex(x, y, z, w)
        self._batcher.draw(self._at)

    def close(self) -> None:
        """A line back to the last move."""
        self._need_point("close")
        self._send_frame(_CLOSE)

    def polyline(self, points: Any) -> None:
        """One stroke for a list of points, or several for a list of such lists.

        It takes arrays of shape (n, d) or (m, n, d), with d of 2, 3 or 4, complex arrays, and
        Shapely geometry. NaN breaks a stroke. A stroke of one point is a dot.
        """
        self._send_strokes(points, is_closed=False)

    def polygon(self, points: Any) -> None:
        """As polyline, with each stroke closed."""
        self._send_strokes(points, is_closed=True)

    @takes_pairs("x, y", "width, height")
    def rect(self, x: float, y: float, width: float, height: float) -> None:
        """From its top left corner."""
        x, y = checks.number("x", x), checks.number("y", y)
        right = checks.number("x", x + checks.number("width", width))
        bottom = checks.number("y", y + checks.number("height", height))
        corner = (x, y, 0, 1)
        others = (right, y, 0, 1) + (right, bottom, 0, 1) + (x, bottom, 0, 1)
        self._set_point(corner)
        self._batcher.start_stroke(corner + others + corner)

    def dot(self, x: float | Point, y: float | None = None) -> None:
        """Lowers the pen and lifts it again."""
        self.move(x, y)
        self.draw(x, y)

    @takes_numbers(points=2)
    def quadratic(self, control: Point, to: Point) -> None:
        """A Bézier curve from the current point."""
        self._need_point("quadratic")
        numbers = checks.vertex("control", control) + checks.vertex("to", to)
        self._send_frame(_pack_quadratic(*numbers))

    @takes_numbers(points=3)
    def cubic(self, first: Point, second: Point, to: Point) -> None:
        """A Bézier curve from the current point."""
        self._need_point("cubic")
        controls = checks.vertex("first", first) + checks.vertex("second", second)
        self._send_frame(_pack_cubic(*controls, *checks.vertex("to", to)))

    @takes_pairs("x, y")
    def circle(self, x: float, y: float, radius: float) -> None:
        x, y = checks.number("x", x), checks.number("y", y)
        frame = _pack_circle(x, y, checks.number("radius", radius, 0))
        self._set_point(UNKNOWN_POINT)
        self._batcher.request(frame)

    @takes_pairs("x, y", "radius_x, radius_y")
    def ellipse(
        self, x: float, y: float, radius_x: float, radius_y: float, rotation: float = 0
    ) -> None:
        """About its centre."""
        centre = checks.number("x", x), checks.number("y", y)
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
        frame = (_pack_joined_arc if joined else _pack_arc)(
            *checks.vertex("centre", centre, 3),
            checks.number("radius", radius, 0),
            checks.number("radius_y", radius if radius_y is None else radius_y, 0),
            checks.number("rotation", rotation),
            checks.number("start", start),
            checks.number("sweep", sweep),
        )
        self._set_point(UNKNOWN_POINT)
        self._batcher.request(frame)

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
            "width": None if width is None else checks.positive("width", width, MAX_PEN_WIDTH),
            "label": None if label is None else checks.string("label", label),
            "speed": checks.optional("speed", speed, MIN_SPEED),
            "intensity": checks.optional("intensity", intensity, 0.01, 1),
            "height": checks.optional("height", height),
            "passes": None if passes is None else checks.whole("passes", passes, 1, MAX_PASSES),
            "axidraw_height": checks.optional("axidraw_height", axidraw_height, 0, 100),
            "axidraw_speed": checks.optional("axidraw_speed", axidraw_speed, 1, 110),
            "wait": checks.number("wait", wait, 0, MAX_WAIT_SECONDS),
        }
        self._send(pen=dict(pen, reset=bool(reset), pause=bool(pause), hidden=bool(hidden)))

    def flush(self) -> None:
        """Sends what is held back for batching."""
        self._batcher.flush()

    def _need_point(self, call: str) -> None:
        if self._at is None:
            raise ArgumentError(call, "it needs a move before it, to say where it starts")

    def _set_point(self, point: tuple[float, ...]) -> None:
        """The first point also marks the pen as used, so that no other colour gets its number."""
        if self._at is None:
            self._pens.select(self._pens.current)
        self._at = point

    def _send_strokes(self, points: Any, is_closed: bool) -> None:
        if numbers := short_stroke(points, is_closed):
            self._set_point(UNKNOWN_POINT)
            self._batcher.start_stroke(numbers)
        elif len((strokes := strokes_of("points", points)).vertices):
            self._set_point(UNKNOWN_POINT)
            self._batcher.strokes(strokes.closed() if is_closed else strokes)

    def _send(self, **command: Any) -> None:
        self._send_request(wire.Request(**command))

    def _send_request(self, request: Any) -> None:
        kind = request.WhichOneof("command")
        if kind == "pen":
            pen = request.pen
            self._pens.select(pen.number, pen.colour if pen.HasField("colour") else None)
        elif kind == "instance":
            self._pens.select(self._pens.current)
        elif kind in ("vertices", "arc", "text"):
            self._set_point(UNKNOWN_POINT)
        elif kind in ("fill", "clip"):
            self._at = None
        self._send_frame(wire.frame(request))

    def _send_frame(self, frame: bytes) -> None:
        if self._at is not None:
            self._at = UNKNOWN_POINT
        self._batcher.request(frame)
