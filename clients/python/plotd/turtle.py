"""Turtle graphics, with the calls of Python's `turtle` module."""

import cmath
import math
from typing import Any

from . import checks
from .canvas import Canvas
from .checks import Point
from .colours import Colour, rgb
from .errors import PlotdError
from .pens import BLACK

CURVE_TOLERANCE = 0.01  # mm between a circle and its pieces


def _place(x: Any, y: Any) -> complex:
    return complex(
        *(checks.coordinates("x, y", x, 2) if y is None else checks.numbers(x=x, y=y).values())
    )


def _colour(channels: tuple[Any, ...]) -> int | None:
    """A colour is one argument, or three."""
    return rgb("color", channels[0] if len(channels) == 1 else channels)


class Turtle:
    """Draws on a Drawing or a job. On a job with live=True, the pen follows each call.

    As on a screen, it starts at (0, 0) facing east, y is up, and left is anticlockwise. A step is
    a millimetre. `origin` is the place of (0, 0) on the page, by default its middle.
    """

    def __init__(self, canvas: Canvas, origin: Point | None = None) -> None:
        if not isinstance(canvas, Canvas):
            raise checks.wrong("canvas", canvas, "a Drawing or a job")
        self._canvas = canvas
        if origin is None:
            self._origin = complex(*canvas.size) / 2
        else:
            self._origin = complex(*checks.coordinates("origin", origin, 2))
        self._place = 0j
        self._heading = 0.0
        self._is_down = True
        self._pen = canvas._pens.current
        self._ink = canvas._pens.colours.get(self._pen, BLACK)
        self._width: float | None = None
        self._fill_colour: int | None = None
        self._outline: list[complex] | None = None  # since begin_fill

    def forward(self, distance: float) -> None:
        self._go(self._place + checks.number("distance", distance) * self._direction())

    def backward(self, distance: float) -> None:
        self.forward(-checks.number("distance", distance))

    def left(self, angle: float) -> None:
        self.setheading(self._heading + checks.number("angle", angle))

    def right(self, angle: float) -> None:
        self.left(-checks.number("angle", angle))

    def setheading(self, to_angle: float) -> None:
        self._heading = checks.number("to_angle", to_angle) % 360

    def goto(self, x: float | Point, y: float | None = None) -> None:
        self._go(_place(x, y))

    def setx(self, x: float) -> None:
        self.goto(x, self.ycor())

    def sety(self, y: float) -> None:
        self.goto(self.xcor(), checks.number("y", y))

    def home(self) -> None:
        self.goto(0, 0)
        self.setheading(0)

    def circle(self, radius: float, extent: float | None = None, steps: int | None = None) -> None:
        """Its centre is `radius` to the left. With `steps` it is a polygon."""
        radius = checks.number("radius", radius)
        turn = 360 if extent is None else checks.number("extent", extent)
        turn = -turn if radius < 0 else turn
        if steps is None:
            pieces_a_radian = math.sqrt(abs(radius) / (8 * CURVE_TOLERANCE))
            steps = 1 + int(math.radians(abs(turn)) * max(pieces_a_radian, 2))
        spoke = -1j * radius * self._direction()
        centre = self._place - spoke
        for step in range(1, checks.whole("steps", steps, 1) + 1):
            self._go(centre + spoke * cmath.rect(1, math.radians(turn * step / steps)))
        self.left(turn)

    def dot(self, size: float | None = None) -> None:
        """A touch of the pen, or a disc that is `size` across."""
        self._take_pen()
        if size is None:
            self._canvas.dot(self._on_page(self._place))
        else:
            radius = checks.positive("size", size) / 2
            with self._canvas.fill():
                self._canvas.circle(self._on_page(self._place), radius)

    def write(
        self, arg: object, *, align: str = "left", size: float = 5, font: str = "sans"
    ) -> None:
        self._take_pen()
        self._canvas.text(self._on_page(self._place), str(arg), size, align, font)

    def penup(self) -> None:
        self._is_down = False

    def pendown(self) -> None:
        self._is_down = True

    def pencolor(self, *color: Colour | float) -> None:
        """Takes the pen that has this colour, or else a new one."""
        self._take_colour(_colour(color))

    def fillcolor(self, *color: Colour | float) -> None:
        self._fill_colour = _colour(color)

    def color(self, *colors: Colour | float) -> None:
        """One colour for the pen and for fills, or one for each."""
        pen, fill = (colors[:1], colors[1:]) if len(colors) == 2 else (colors, colors)
        self.fillcolor(*fill)
        self.pencolor(*pen)

    def pensize(self, width: float) -> None:
        """In millimetres."""
        self._take_pen()
        self._canvas.pen(self._pen, width=width)
        self._width = width

    def begin_fill(self) -> None:
        self._outline = [self._place]

    def end_fill(self) -> None:
        if self._outline is None:
            raise PlotdError("end_fill needs a begin_fill before it")
        outline, self._outline = self._outline, None
        if self._fill_colour is None:
            self._take_pen()
        else:
            self._canvas.pen(self._canvas._pens.number_for(self._fill_colour), self._fill_colour)
        with self._canvas.fill():
            self._canvas.polyline([self._on_page(place) for place in outline])

    def position(self) -> tuple[float, float]:
        return self._place.real, self._place.imag

    def xcor(self) -> float:
        return self._place.real

    def ycor(self) -> float:
        return self._place.imag

    def heading(self) -> float:
        return self._heading

    def isdown(self) -> bool:
        return self._is_down

    def distance(self, x: float | Point, y: float | None = None) -> float:
        return abs(_place(x, y) - self._place)

    def towards(self, x: float | Point, y: float | None = None) -> float:
        return math.degrees(cmath.phase(_place(x, y) - self._place)) % 360

    fd = forward
    back = bk = backward
    lt = left
    rt = right
    seth = setheading
    setpos = setposition = goto
    pu = up = penup
    pd = down = pendown
    width = pensize
    pos = position

    def _direction(self) -> complex:
        return cmath.rect(1, math.radians(self._heading))

    def _on_page(self, place: complex) -> tuple[float, float]:
        return self._origin.real + place.real, self._origin.imag - place.imag

    def _take_colour(self, colour: int | None) -> None:
        self._pen, self._ink = self._canvas._pens.number_for(colour), colour
        self._canvas.pen(self._pen, colour, self._width)

    def _take_pen(self) -> None:
        """Something else on the canvas may have taken another pen, or given this one a colour."""
        pens = self._canvas._pens
        if pens.colours.get(self._pen, self._ink) != self._ink:
            self._take_colour(self._ink)
        elif pens.current != self._pen:
            self._canvas.pen(self._pen)

    def _go(self, place: complex) -> None:
        if self._is_down:
            self._take_pen()
            start = self._on_page(self._place)
            if self._canvas._at != (*start, 0, 1):  # the turtle jumped, or other calls drew
                self._canvas.move(*start)
            self._canvas.draw(*self._on_page(place))
        self._place = place
        if self._outline is not None:
            self._outline.append(place)
