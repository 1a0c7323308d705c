"""Small random drawings, and their text in the protocol."""

import cmath
import math
from typing import NamedTuple

from .ink import Line, Pen

LANDSCAPE, PORTRAIT = (60, 40), (40, 60)
COLOURS = ["#000000", "#000000", "#ff0000", "#0000ff"]
LABELS = ["", "", "", "fine"]
WHOLE_OPTIONS = ("whole=on", "refill=20", "keep-order=off", "fit=on")


class Drawing(NamedTuple):
    page: tuple
    lines: list
    is_optimised: bool = False
    offset: tuple = None  # in place of the device's
    copies: int = 1
    other_options: tuple = ()

    @property
    def options(self):
        words = ["page={}x{}".format(*self.page), *self.other_options]
        words.append("optimize=on" if self.is_optimised else "")
        words.append("offset={},{}".format(*self.offset) if self.offset else "")
        words.append(f"copies={self.copies}" if self.copies > 1 else "")
        return " ".join(filter(None, words))

    def has(self, option):
        return option in self.other_options

    @property
    def is_whole(self):
        """No machine starts it before all of it has arrived."""
        return self.is_optimised or self.copies > 1 or any(map(self.has, WHOLE_OPTIONS))

    @property
    def stops_for_loss(self):
        return self.is_whole and not self.has("overflow=cut")

    @property
    def tolerance(self):
        """In mm: a few steps, and what the optimiser may move the ink by."""
        return 0.11 if self.is_optimised else 0.06

    def script(self, first=0, last=None):
        """The commands for some of the lines, to follow those for the lines before them."""
        commands = []
        previous = self.lines[first - 1] if first else Line(None, None, None)
        for line in self.lines[first:last]:
            if line.pen != previous.pen:
                number, colour, label = line.pen
                commands.append(f"pen {number} {colour}" + (f" label={label}" if label else ""))
            if (line.pen, line.start) != (previous.pen, previous.end):
                commands.append("move {} {}".format(*line.start))
            commands.append("draw {} {}".format(*line.end))
            previous = line
        return "".join(command + "\n" for command in commands)

    def fitted(self, low, high):
        """As large as it can be between those corners, and in their middle."""
        axes = list(zip(*(point for line in self.lines for point in (line.start, line.end))))
        spans = [(min(values), max(values)) for values in axes]
        sides = [(b - a, most - least) for a, b, (least, most) in zip(low, high, spans)]
        scale = min((room / side for room, side in sides if side), default=1)

        def fit(point):
            return tuple(
                (a + b) / 2 + scale * (mm - sum(span) / 2)
                for mm, a, b, span in zip(point, low, high, spans)
            )

        lines = [Line(line.pen, fit(line.start), fit(line.end)) for line in self.lines]
        options = [option for option in self.other_options if option != "hold=on"]
        return self._replace(lines=lines, other_options=(*options, "fit=on"))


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


def _random_pens(rng, stalls):
    """One for each stroke. Jobs often share a pen, and often differ only in its colour or label."""
    rival = stalls + 1 if stalls > 1 else 3  # on a carousel, it needs the stall of pen 1
    numbers = [rng.choice([1, 1, 1, 2, rival])] * rng.randint(1, 3)
    if rng.random() < 0.4:
        a, b = rng.choice([(1, 2), (1, 2), (2, 1), (1, rival), (rival, 2)])
        numbers = rng.choice([[a, b], [a, b, b], [a, a, b], [a, b, a], [1, 2, rival]])
    pens = {n: Pen(n, rng.choice(COLOURS), rng.choice(LABELS)) for n in sorted(numbers)}
    return [pens[number] for number in numbers]


def random_drawing(rng, stalls):
    """Some strokes are dots, and some overflow a planner."""
    page = rng.choice([LANDSCAPE, LANDSCAPE, PORTRAIT])
    pens = _random_pens(rng, stalls)
    if rng.random() < 0.05:
        pens[-1] = pens[-1]._replace(colour="#008000")
    strokes = [random_stroke(rng, page, pen, rng.choice([0, 1, 1, 2, 4, 20])) for pen in pens]
    chances = {
        "whole=on": 0.25,
        "hold=on": 0.12,
        rng.choice(["ask-paper=off"] * 3 + ["ask-paper=on"]): 0.2,
        rng.choice(["ask-pen=always", "ask-pen=unsure"]): 0.12,
        "overflow=cut": 0.1,
        rng.choice(["refill=20", "keep-order=off", "speed=30"]): 0.25,
    }
    return Drawing(
        page,
        sum(strokes, []),
        is_optimised=rng.random() < 0.15,
        offset=random_offset(rng) if rng.random() < 0.2 else None,
        copies=2 if rng.random() < 0.1 else 1,
        other_options=tuple(option for option, share in chances.items() if rng.random() < share),
    )
