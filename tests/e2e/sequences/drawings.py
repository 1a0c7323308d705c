"""Small random drawings, and their text in the protocol."""

import cmath
import math
from typing import NamedTuple

from .ink import Line

LANDSCAPE, PORTRAIT = (60, 40), (40, 60)


class Drawing(NamedTuple):
    page: tuple
    lines: list
    is_optimised: bool = False
    offset: tuple = None  # in place of the device's
    copies: int = 1
    other_options: str = ""

    @property
    def options(self):
        words = ["page={}x{}".format(*self.page), self.other_options]
        words.append("optimize=on" if self.is_optimised else "")
        words.append("offset={},{}".format(*self.offset) if self.offset else "")
        words.append(f"copies={self.copies}" if self.copies > 1 else "")
        return " ".join(filter(None, words))

    @property
    def can_stream(self):
        return not (self.is_optimised or self.other_options or self.copies > 1)

    @property
    def has_one_pen(self):
        return all(line.pen == 1 for line in self.lines)

    @property
    def tolerance(self):
        """In mm: a few steps, and what the optimiser may move the ink by."""
        return 0.11 if self.is_optimised else 0.06

    def script(self, first=0, last=None):
        """The commands for some of the lines, to follow those for the lines before them."""
        commands = []
        previous = self.lines[first - 1] if first else Line(1, None, None)
        for line in self.lines[first:last]:
            if line.pen != previous.pen:
                commands.append(f"pen {line.pen}")
            if (line.pen, line.start) != (previous.pen, previous.end):
                commands.append("move {} {}".format(*line.start))
            commands.append("draw {} {}".format(*line.end))
            previous = line
        return "".join(command + "\n" for command in commands)


def _off_the_grid(value):
    """Reaches end at whole millimetres. A point there could fairly be drawn or cut."""
    whole, part = divmod(value, 1)
    return round(whole + 0.15 + 0.7 * part, 2)


def _doubles_back(a, b, c):
    return abs(cmath.phase((complex(*c) - complex(*b)) / (complex(*b) - complex(*a)))) > 2.6


def random_stroke(rng, page, pen, segments):
    """It never doubles back, as the optimiser would then shorten it."""
    points = [tuple(_off_the_grid(rng.uniform(0, side)) for side in page)]
    heading = rng.uniform(0, math.tau)
    while len(points) <= segments:
        heading += rng.uniform(-1, 1)
        step = rng.uniform(1, 2) if segments > 5 else rng.uniform(2, 9)
        x, y = points[-1]
        x, y = x + step * math.cos(heading), y + step * math.sin(heading)
        point = _off_the_grid(x), _off_the_grid(y)
        is_on_page = 0 < x < page[0] and 0 < y < page[1]
        if is_on_page and not (len(points) > 1 and _doubles_back(*points[-2:], point)):
            points.append(point)
    return [Line(pen, a, b) for a, b in zip(points, points[1:] or points)]


def random_offset(rng):
    return rng.randint(0, 12), rng.randint(0, 8)


def random_drawing(rng, may_change_pens):
    """It begins with pen 1. Some strokes are dots, and some overflow a planner."""
    page = rng.choice([LANDSCAPE, LANDSCAPE, PORTRAIT])
    pens = [1] * rng.randint(1, 3)
    if may_change_pens and rng.random() < 0.4:
        pens = rng.choice([[1, 2], [1, 2, 2], [1, 1, 2], [1, 2, 1]])
    strokes = [random_stroke(rng, page, pen, rng.choice([0, 1, 1, 2, 4, 20])) for pen in pens]
    return Drawing(
        page,
        sum(strokes, []),
        is_optimised=rng.random() < 0.2,
        offset=random_offset(rng) if rng.random() < 0.2 else None,
        copies=2 if rng.random() < 0.1 else 1,
        other_options=rng.choice([""] * 6 + ["refill=20", "keep-order=off", "speed=30"]),
    )
