"""Lines of ink, and whether some of them lie on others."""

import math
from typing import NamedTuple


class Pen(NamedTuple):
    number: int
    colour: str = "#000000"
    label: str = ""

    def __str__(self):
        return " ".join(map(str, self)).strip()


class Line(NamedTuple):
    """A dot starts where it ends."""

    pen: Pen
    start: tuple
    end: tuple

    @property
    def length(self):
        return math.dist(self.start, self.end)

    def at(self, share):
        return tuple(a + (b - a) * share for a, b in zip(self.start, self.end))

    def __str__(self):
        return "pen {} from ({:.2f}, {:.2f}) to ({:.2f}, {:.2f})".format(
            self.pen, *self.start, *self.end
        )


class Mark(NamedTuple):
    """A line that a machine has drawn. `stroke` counts all the machine's strokes, from 0."""

    stroke: int
    sheet: int
    line: Line


def marks_on(desk):
    strokes = enumerate(zip(desk.strokes, desk.stroke_pens, desk.stroke_sheets))
    return [
        Mark(stroke, sheet, Line(pen, *ends))
        for stroke, (path, pen, sheet) in strokes
        for ends in zip(path, path[1:] or path)
    ]


def length_of(lines):
    return sum(line.length for line in lines)


def span_inside(start, end, low, high):
    """The shares of the way from `start` to `end` at which it enters and leaves a box, or None."""
    enter, leave = 0.0, 1.0
    for a, b, least, most in zip(start, end, low, high):
        if a != b:
            first, last = sorted(((least - a) / (b - a), (most - a) / (b - a)))
            enter, leave = max(enter, first), min(leave, last)
        elif not least <= a <= most:
            return None
    return (enter, leave) if enter <= leave else None


def clipped(lines, low, high):
    spans = ((line, span_inside(line.start, line.end, low, high)) for line in lines)
    return [Line(line.pen, *map(line.at, span)) for line, span in spans if span]


def _span_near(line, other, tolerance):
    base = complex(*other.start)
    along = complex(*other.end) - base
    direction = along / abs(along) if along else 1
    a, b = (complex(*line.start) - base) / direction, (complex(*line.end) - base) / direction
    if min(a.imag, b.imag) > tolerance or max(a.imag, b.imag) < -tolerance:
        return None
    low, high = (-tolerance, -tolerance), (abs(along) + tolerance, tolerance)
    return span_inside((a.real, a.imag), (b.real, b.imag), low, high)


def _lines_near(line, others, distance):
    """A quick sieve, by x alone."""
    left, right = sorted((line.start[0], line.end[0]))
    left, right = left - distance, right + distance
    return [
        other
        for other in others
        if (other.start[0] >= left or other.end[0] >= left)
        and (other.start[0] <= right or other.end[0] <= right)
    ]


def uncovered(lines, cover, tolerance):
    """Of each line, the first part that is not within `tolerance` of `cover` in the same pen."""
    gaps = []
    for line in lines:
        near = _lines_near(line, cover, 2 * tolerance)
        spans = (_span_near(line, other, tolerance) for other in near if other.pen == line.pen)
        reached, gap_end = 0.0, 1.0
        for enter, leave in sorted(filter(None, spans)):
            if enter > reached:
                gap_end = enter
                break
            reached = max(reached, leave)
        if reached < 1:
            gaps.append(Line(line.pen, line.at(reached), line.at(gap_end)))
    return gaps
