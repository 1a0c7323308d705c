"""The physical side of a plotter: where the pen really is, and the ink that it leaves.

Firmware moves in `counters`, the position that it believes. The physical position differs from
that by an offset, which changes when counters are zeroed or the carriage is pushed by hand.
"""

import math
from typing import NamedTuple

TOUCH_HEIGHT = 0.5  # mm of Z below which the tip marks the paper
BED_TOLERANCE = 0.02  # mm, for rounding to whole steps


def between(start, end, fraction):
    return tuple([a + (b - a) * fraction for a, b in zip(start, end)])


def _on_paper(point):
    return (round(point[0], 6) + 0.0, round(point[1], 6) + 0.0)


class Desk(NamedTuple):
    """The paper and the pens, which outlast the power."""

    strokes: list
    stroke_pens: list
    stroke_sheets: list
    sheet: int
    pen: object
    stalls: dict


class Carriage:
    def __init__(self, clock, size, complain, z_pen=False, z_travel=math.inf):
        self.size = size
        self.counters = (0.0, 0.0, 0.0)
        self.physical = (0.0, 0.0, 0.0)
        self.pen = 1  # 0 is an empty holder; any other value stands for a pen
        self.stalls = {}  # a stall that nobody has loaded holds the pen of its own number
        self.sheet = 1  # counts the sheets that have lain on the bed
        self.pen_is_down = z_pen
        self.strokes = []
        self.stroke_pens = []
        self.stroke_sheets = []
        self.odometer = 0.0
        self.ink_mm = 0.0
        self.first_action = None
        self.last_action = None
        self._clock = clock
        self._complain = complain
        self._z_pen = z_pen
        self._z_travel = z_travel
        self._offset = (0.0, 0.0, 0.0)
        self._glide = None
        self._stroke = None
        self._line = None
        self._inked_line = None

    @property
    def position(self):
        return _on_paper(self.physical)

    @property
    def is_gliding(self):
        return self._glide is not None

    @property
    def is_moving(self):
        return self._glide is not None or self._clock.is_set("pen")

    @property
    def desk(self):
        """A copy."""
        ink = [list(stroke) for stroke in self.strokes], self.stroke_pens[:], self.stroke_sheets[:]
        return Desk(*ink, self.sheet, self.pen, dict(self.stalls))

    @desk.setter
    def desk(self, desk):
        self.strokes = [list(stroke) for stroke in desk.strokes]
        self.stroke_pens, self.stroke_sheets = desk.stroke_pens[:], desk.stroke_sheets[:]
        self.sheet, self.pen, self.stalls = desk.sheet, desk.pen, dict(desk.stalls)

    def change_pen(self, pen):
        self.pen, self._stroke = pen, None

    def change_sheet(self):
        self.sheet, self._stroke = self.sheet + 1, None

    def note_action(self):
        if self.first_action is None:
            self.first_action = self._clock.now
        self.last_action = self._clock.now

    def counters_at(self, physical):
        return tuple(p - o for p, o in zip(physical, self._offset))

    def set_counters(self, counters):
        self.counters = tuple(counters)
        self._offset = tuple(p - c for p, c in zip(self.physical, counters))

    def place(self, physical):
        """Moves the carriage by hand: no ink, and no change to the counters."""
        self.physical = tuple(physical)
        self.set_counters(self.counters)
        self._stroke = None
        if self._z_pen:
            self.pen_is_down = physical[2] <= TOUCH_HEIGHT

    def glide(self, target, profile, then=None, line=None):
        """Starts a straight move. Glides that share a `line` make a single segment of ink."""
        if line is None or line is not self._line:
            self._check_range(target)
        self._line = line or object()
        self._glide = (self.counters, target, profile, self._clock.now)
        self.note_action()

        def arrive():
            self._go(target)
            self._glide = None
            if then:
                then()

        self._clock.after("glide", profile.seconds, arrive)

    def catch_up(self):
        if self._glide:
            start, target, profile, started = self._glide
            elapsed = self._clock.now - started
            if elapsed < profile.seconds:
                self._go(between(start, target, profile.fraction(elapsed)))

    def stop_dead(self):
        self._clock.cancel("glide")
        self._glide = None

    def swing_pen(self, down, seconds):
        """Starts to raise or lower the pen. On paper nothing changes until it has arrived."""
        if down == self.pen_is_down and not self._clock.is_set("pen"):
            return
        self.note_action()

        def arrive():
            self.note_action()
            self.set_pen(down)

        self._clock.after("pen", seconds, arrive)

    def set_pen(self, down):
        if down != self.pen_is_down:
            self.pen_is_down = down
            self._stroke = None
            if down:
                self._begin_stroke(self.physical)

    def _shifted(self, counters):
        offset = self._offset
        return (counters[0] + offset[0], counters[1] + offset[1], counters[2] + offset[2])

    def _check_range(self, target):
        x, y, z = self._shifted(target)
        width, height = self.size
        if min(x, y, width - x, height - y, self._z_travel / 2 - abs(z)) < -BED_TOLERANCE:
            self._complain(f"move out of range, to ({x:.3f}, {y:.3f}, {z:.3f}) mm")

    def _go(self, counters):
        end = self._shifted(counters)
        start = self.physical
        self.counters = counters
        self.last_action = self._clock.now
        self.odometer += math.hypot(end[0] - start[0], end[1] - start[1])
        if self._z_pen and (end[2] <= TOUCH_HEIGHT) != self.pen_is_down:
            self._drag(between(start, end, (TOUCH_HEIGHT - start[2]) / (end[2] - start[2])))
            self.set_pen(not self.pen_is_down)
        self._drag(end)

    def _begin_stroke(self, point):
        self._stroke = [_on_paper(point)]
        self._inked_line = None
        if self.pen:
            self.strokes.append(self._stroke)
            self.stroke_pens.append(self.pen)
            self.stroke_sheets.append(self.sheet)

    def _drag(self, end):
        start, self.physical = self.physical, end
        if not self.pen_is_down:
            return
        point = _on_paper(end)
        if self._stroke is None:
            # A pen that was only resting on the paper has left no mark until it moves sideways.
            if point == _on_paper(start):
                return
            self._begin_stroke(start)
        if self.pen:
            self.ink_mm += math.hypot(end[0] - start[0], end[1] - start[1])
        if self._inked_line is self._line:
            self._stroke[-1] = point
        elif point != self._stroke[-1]:
            self._stroke.append(point)
            self._inked_line = self._line
