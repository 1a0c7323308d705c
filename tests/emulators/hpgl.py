"""HP's serial pen plotters, and cutters that imitate them: the instructions and the mechanism."""

import math
import re
from collections import deque

from .carriage import between
from .hpgl_interface import HpglInterface
from .hpgl_models import MODELS, SCALING_POINTS_7475A
from .machine import Refusal
from .profiles import Trapezoid

GRAVITY = 9806.65  # mm/s²
PEN_REST_SECONDS = 55.0
NUMBER = re.compile(rb"[-+]?(\d+\.?\d*|\.\d+)")
QUERIES = ("OA", "OC", "OE", "OF", "OH", "OI", "OP", "OS", "OW")
# The most parameters that each takes. IP, IW, LT, RO and SC are emulated only in their bare form.
SETTINGS = {"IN": 0, "DF": 0, "SP": 1, "VS": 1, "IP": 0, "IW": 0, "LT": 0, "RO": 0, "SC": 0}


def clip(start, end, limits):
    """The part of a line that lies within the limits, or None."""
    enter, leave = 0.0, 1.0
    for a, b, limit in zip(start, end, limits):
        if a != b:
            low, high = sorted((-a / (b - a), (limit - a) / (b - a)))
            enter, leave = max(enter, low), min(leave, high)
        elif not 0 <= a <= limit:
            return None
    return (between(start, end, enter), between(start, end, leave)) if enter <= leave else None


class Hpgl(HpglInterface):
    """The parser goes on as soon as a move has started, so an answer does not prove it drawn.

    `oa_waits` makes OA wait for standstill instead. `answers=False` is a cutter: it never
    replies, has the nominal unit, takes FS and always holds its tool. `xonxoff` turns that
    handshake on from power-up, as a cutter's panel does. `left_turned` is as after another
    program's RO90: the limits are reported with their axes swapped until IN. The interface takes
    the other keywords.
    """

    def __init__(
        self,
        model="7475A",
        paper="a4",
        baud=9600,
        answers=True,
        pen_delay=0.05,
        pen_change=3.0,
        oa_waits=False,
        xonxoff=False,
        buffer=None,
        boot_seconds=2.0,
        left_turned=False,
        **interface,
    ):
        self.model = model
        self._traits = MODELS[model]
        self.unit = self._traits.unit if answers else 0.025
        self.pages_fed = 0
        buffer = buffer or self._traits.buffer
        super().__init__(None, baud, buffer, boot_seconds, answers, xonxoff, **interface)
        self._switched_paper = "a" if paper == "letter" else paper
        self._pen_delay = pen_delay
        self._pen_change = pen_change
        self._oa_waits = oa_waits
        extras = self._traits.extras + (() if answers else ("FS",))
        self._parameter_counts = {
            **dict.fromkeys(set(QUERIES) - set(self._traits.lacks), 0),
            **SETTINGS,
            **dict.fromkeys(extras, 1),
        }
        self._drops_moves = False
        self._power_up()
        self._is_turned = left_turned

    def drop_moves(self):
        """Moves are read without an error and not made, as when they lie outside a window."""
        self._drops_moves = True

    def press_view(self):
        """Plotting stops, with the pen up, after the present move."""
        self._is_in_view = True

    def release_view(self):
        self._is_in_view = False

    def put_at_origin(self):
        """Does nothing: the plotter has an absolute reference, and holds its carriage."""

    def _lose_power(self):
        self._carriage.set_pen(False)

    def _has_work(self):
        return bool(self._steps or self._inbox.data or self._is_blocked)

    def _power_up(self):
        super()._power_up()
        self._select_paper(self._switched_paper)
        self._stall = self._carriage.pen = 0 if self._answers else 1
        self._steps = deque()
        self._commanded = self._actual()
        self._wants_pen_down = False
        self._initialise()
        self._discard_instructions()
        self._clock.spawn("mechanism", self._run_mechanism())

    def _discard_instructions(self):
        self._is_blocked = False
        self._is_torn = False
        self._clock.spawn("parser", self._parse())

    def _select_paper(self, paper):
        self._paper = paper
        self.limits = self._traits.limits[paper]
        self._zero = tuple(limit // 2 if self._traits.is_centred else 0 for limit in self.limits)
        self._carriage.size = tuple(limit * self.unit for limit in self.limits)

    def _initialise(self):
        self._error = 0
        self._is_initialised = True
        self._is_turned = False
        self._is_relative = False
        self._speed = None

    def _actual(self):
        return tuple(round(mm / self.unit) for mm in self._carriage.counters[:2])

    def _from_zero(self, point):
        """Points are kept as from the sheet's corner, wherever the host's 0,0 is."""
        return (point[0] - self._zero[0], point[1] - self._zero[1])

    def _peek(self):
        yield lambda: self._inbox.data
        return bytes(self._inbox.data[:1])

    def _take(self):
        byte = self._inbox.take(1)
        self._is_torn = self._inbox.passed_tear() or self._is_torn
        return byte

    def _block_until(self, condition):
        self._is_blocked = True
        yield condition
        self._is_blocked = False

    def _mechanism_is_free(self):
        return not self._steps and not self._is_in_view

    def _parse(self):
        while True:
            first = yield from self._peek()
            self._take()
            if first == b";":
                self._is_torn = False
            if first in b"; ,":
                continue
            name = first
            if first.isalpha() and (yield from self._peek()).isalpha():
                name += self._take()
            name = name.upper().decode("latin-1")
            try:
                yield from self._execute(name)
            except Refusal as refusal:
                self._error = self._error or refusal.code
                if not self._is_torn:
                    self._complain(f"HP-GL error {refusal.code} ({refusal}) in {name!r}")
                while not (byte := (yield from self._peek())).isalpha() and byte != b";":
                    self._take()

    def _read_number(self):
        """The next parameter, or None at the end of the instruction."""
        while (byte := (yield from self._peek())) in b" ,":
            self._take()
        if byte == b";" or byte.isalpha():
            return None
        text = self._take()
        while (yield from self._peek()) in b"0123456789.":
            text += self._take()
        if not NUMBER.fullmatch(text):
            raise Refusal(3, f"bad number {text!r}")
        if not -32768 <= float(text) < 32768:
            raise Refusal(3, f"{text.decode()} is out of range")
        return float(text)

    def _execute(self, name):
        if name in ("PA", "PR", "PU", "PD"):
            yield from self._plot(name)
            return
        if name not in self._parameter_counts:
            if len(name) == 2 and name[0] == "O":
                self._buffered_queries = max(0, self._buffered_queries - 1)
            raise Refusal(1, "unknown instruction")
        values = []
        while (value := (yield from self._read_number())) is not None:
            values.append(value)
        if name in QUERIES:
            if name == "OA" and self._oa_waits:
                yield from self._block_until(self._mechanism_is_free)
            self._buffered_queries = max(0, self._buffered_queries - 1)
            self._reply(",".join(map(str, self._answer(name))))
        if len(values) > self._parameter_counts[name]:
            raise Refusal(2, "too many parameters")
        if name not in QUERIES:
            yield from self._block_until(self._mechanism_is_free)
            self._set(name, values[0] if values else None)

    def _answer(self, query):
        if query == "OA":
            return (*self._from_zero(self._actual()), int(self.pen_is_down))
        if query == "OC":
            return (*self._from_zero(self._commanded), int(self._wants_pen_down))
        if query == "OE":
            error, self._error = self._error, 0
            return (error,)
        if query == "OS":
            status = self.pen_is_down + 8 * self._is_initialised + 16 + 32 * bool(self._error)
            self._is_initialised = False
            return (status,)
        if query == "OP" and self.model == "7475A":
            return SCALING_POINTS_7475A[self._paper]
        limits = self.limits[::-1] if self._is_turned else self.limits
        corners = (*self._from_zero((0, 0)), *self._from_zero(limits))
        return {"OF": (40, 40), "OI": (self.model,)}.get(query, corners)

    def _set(self, name, value):
        if name == "IN":
            self._initialise()
            self._want_pen(False)
        elif name == "DF":
            self._is_relative, self._speed = False, None
        elif name == "VS":
            if value is not None and not 0.38 <= value <= self._traits.top_speed:
                raise Refusal(3, f"a speed of {value:g} cm/s")
            self._speed = value
        elif name == "SP":
            pen = math.floor(value or 0)
            if pen < 0:
                raise Refusal(3, "a negative pen number")
            if pen > self._traits.pens:
                self._complain(f"SP{pen} is ignored: the {self.model} has {self._traits.pens} pens")
            elif self._answers and pen != self._stall:
                self._steps.append(self._change_pen(pen))
                self._want_pen(self._wants_pen_down)
        elif name == "PS":
            if value is None or not 0 <= value <= 127:
                raise Refusal(3, "no such paper size")
            large, small = ("a3", "a4") if self._paper in ("a3", "a4") else ("b", "a")
            self._select_paper(large if value < 4 else small)
        elif name == "PG" and self.model != "7475A":
            self._want_pen(False)
            self._steps.append(self._feed_page())

    def _plot(self, name):
        yield from self._block_until(self._mechanism_is_free)
        if name in ("PA", "PR"):
            self._is_relative = name == "PR"
        else:
            self._want_pen(name == "PD")
        while (x := (yield from self._read_number())) is not None:
            y = yield from self._read_number()
            if y is None:
                raise Refusal(2, "an odd number of coordinates")
            yield from self._block_until(self._mechanism_is_free)
            self._line_to(math.floor(x), math.floor(y))

    def _is_within_limits(self, point):
        return 0 <= point[0] <= self.limits[0] and 0 <= point[1] <= self.limits[1]

    def _want_pen(self, down):
        self._wants_pen_down = down
        self._steps.append(self._swing(down and self._is_within_limits(self._commanded)))

    def _line_to(self, x, y):
        if self._drops_moves:
            return
        start = self._commanded
        base = start if self._is_relative else self._zero
        end = self._commanded = (base[0] + x, base[1] + y)
        if self._is_within_limits(start) and self._is_within_limits(end):
            self._steps.append(self._travel(end, self._wants_pen_down))
            return
        if not self._is_within_limits(end) and not self._is_torn:
            self._complain(f"move out of range, to {end} with limits of {self.limits}")
        visible = clip(start, end, self.limits)
        if visible:
            if not self._is_within_limits(start):
                self._steps.append(self._travel(visible[0], False))
            self._steps.append(self._travel(visible[1], self._wants_pen_down))
            self._want_pen(self._wants_pen_down)

    def _run_mechanism(self):
        while True:
            if self.pen_is_down and not self._steps:
                self._clock.after("rest", PEN_REST_SECONDS, lambda: self._carriage.set_pen(False))
            yield lambda: self._steps or self._is_in_view
            self._clock.cancel("rest")
            if self._is_in_view:
                self._carriage.set_pen(False)
                yield lambda: not self._is_in_view
            else:
                yield from self._steps[0]
                self._steps.popleft()

    def _swing(self, down):
        self._carriage.swing_pen(down, self._pen_delay)
        yield lambda: not self._carriage.is_moving

    def _feed_page(self):
        yield from self._swing(False)
        self._carriage.change_sheet()
        self.pages_fed += 1

    def _change_pen(self, stall):
        yield from self._swing(False)
        self._carriage.note_action()
        yield self._pen_change
        self._stall = stall
        self._carriage.change_pen(self._carriage.stalls.get(stall, stall))
        self._carriage.note_action()

    def _travel(self, point, down):
        yield from self._swing(down)
        target = (point[0] * self.unit, point[1] * self.unit, 0.0)
        length = math.dist(self._carriage.counters, target)
        if length:
            speed = self._speed if down and self._speed else self._traits.top_speed
            acceleration = GRAVITY * (0.5 if self._speed else 2.0)
            self._carriage.glide(target, Trapezoid(length, acceleration, speed * 10))
            yield lambda: not self._carriage.is_moving
