"""The EiBotBoard of an AxiDraw, with firmware 2 or 3."""

import math
import re
from collections import deque
from typing import Iterator, NamedTuple

from .machine import Machine, Refusal
from .profiles import Steady

TRAVEL = {
    **dict.fromkeys(("v2", "v3", "se-a4"), (300, 218)),
    **{"a3": (430, 297), "xlx": (595, 218), "minikit": (160, 101.6), "b6": (190, 140)},
    **{"a2": (594, 432), "a1": (864, 594)},
}
# The fewest and the most parameters of each command.
COMMANDS = {
    **dict.fromkeys(("V", "QG", "QM", "QB", "QS", "QP", "CS"), (0, 0)),
    **{"ES": (0, 1), "EM": (1, 2), "SM": (2, 3), "XM": (3, 3), "LM": (6, 7)},
    **{"SP": (1, 3), "SC": (2, 2), "SR": (1, 2), "CU": (2, 2)},
}
FIRST_VERSION = {"QG": (2, 6, 2), "LM": (2, 7, 0)}
INTEGER = re.compile(r"-?[0-9]+")
TOP_RATE, LOWEST_RATE = 25000, 1.31  # steps/s
RATE_SCALE = 85899.35
TICK = 40e-6
SLICE_SECONDS = 0.005  # an LM move is drawn as straight pieces of this length
LOWEST_PULSE, HIGHEST_PULSE = 9855, 27831
PULSE_PER_PERCENT = (HIGHEST_PULSE - LOWEST_PULSE) / 100
SERVO_PERIOD = 0.024  # a slew rate is the change of pulse allowed in this time


class Entry(NamedTuple):
    """A command in the FIFO."""

    task: Iterator
    steps: tuple = (0, 0)


class Ramp:
    """One motor's part of an LM move."""

    def __init__(self, rate, steps, change):
        self._steps = steps
        self._rate = rate / RATE_SCALE
        self._acceleration = change / RATE_SCALE / TICK
        self.seconds = 0.0
        if steps:
            final_squared = self._rate**2 + 2 * self._acceleration * abs(steps)
            if rate < 0 or final_squared < 0 or self._rate + final_squared == 0:
                raise Refusal(6, "The rate reaches zero before the last step")
            if max(self._rate, math.sqrt(final_squared)) > TOP_RATE + 0.01:
                raise Refusal(0, "Step rate > 25K steps/second")
            self.seconds = 2 * abs(steps) / (self._rate + math.sqrt(final_squared))

    def steps_at(self, elapsed):
        if elapsed >= self.seconds:
            return self._steps
        made = (self._rate + self._acceleration * elapsed / 2) * elapsed
        return math.copysign(made, self._steps)


class Ebb(Machine):
    """`parse_seconds` is what a move costs to take in, so shorter moves stream with gaps."""

    BURST = rb"[^\r]{0,63}."
    ENDINGS = b"\r"
    Y_IS_UP = False

    def __init__(
        self, version="2.8.1", model="v3", parse_seconds=0.002, boot_seconds=1.0, size=None
    ):
        super().__init__(size or TRAVEL[model], None, 64, boot_seconds)
        self.version = version
        self.model = model
        self._version = tuple(int(part) for part in version.split("."))
        self._is_v3 = self._version >= (3,)
        self._parse_seconds = parse_seconds
        self._power_up()

    def press_button(self):
        self._was_button_pressed = True

    def _has_work(self):
        return bool(self._running or self._fifo or self._is_parsing or self._inbox.has_line)

    def _power_up(self):
        self._fifo = deque()
        self._fifo_depth = 1
        self._running = None
        self._destination = (0, 0)
        self._is_parsing = False
        self._names_replies = False
        self._was_button_pressed = False
        self._steps_per_mm = 80
        self._pulses = {True: LOWEST_PULSE + 30 * PULSE_PER_PERCENT}
        self._pulses[False] = self._pulse = LOWEST_PULSE + 60 * PULSE_PER_PERCENT
        self._slew_rates = {True: 0, False: 0}
        self._is_lowering = False
        self._carriage.set_pen(False)
        self._clock.spawn("parser", self._parse())
        self._clock.spawn("motors", self._run_fifo())

    def _may_send(self, size):
        # USB holds the host back, so nothing is ever overrun.
        return self._is_silent or not (self._is_parsing or self._inbox.data)

    def _hear(self, data):
        self._store(data)

    def _counts(self):
        x, y, _ = self._carriage.counters
        return round(self._steps_per_mm * (x + y)), round(self._steps_per_mm * (x - y))

    def _parse(self):
        while True:
            raw = yield from self._inbox.read_line()
            is_torn = self._inbox.passed_tear()
            line = raw.strip(b"\r\n").upper().decode("latin-1")
            if not line:
                continue
            self._is_parsing = True
            try:
                yield from self._execute(line)
            except Refusal as refusal:
                if not is_torn:
                    self._complain(f"{refusal}: {raw!r}")
                self._say_error(refusal.code, refusal)
            self._is_parsing = False

    def _say_error(self, code, reason):
        if self._names_replies:
            self._say(f"!{code} Err: {reason}\n")
        else:
            self._say(f"!{code} Err: {reason}\r\n" + ("OK\r\n" if self._is_v3 else ""))

    def _answer(self, name, data=None, ending="\r\n", ok=True):
        if self._names_replies:
            self._say(f"{name}\n" if data is None else f"{name},{data}\n")
        else:
            self._say(("" if data is None else f"{data}{ending}") + ("OK\r\n" if ok else ""))

    def _execute(self, line):
        if len(line) + 1 > (256 if self._is_v3 else 64):
            raise Refusal(3, "RX Buffer overrun")
        name, *texts = line.split(",")
        if name not in COMMANDS or self._version < FIRST_VERSION.get(name, ()):
            raise Refusal(8, f"Unknown command '{name[:2]}'")
        fewest, most = COMMANDS[name]
        if len(texts) < fewest:
            raise Refusal(4, "Missing parameter(s)")
        if len(texts) > most:
            raise Refusal(7, "Extra parameter")
        if not all(INTEGER.fullmatch(text) for text in texts):
            raise Refusal(5, "Need comma next")
        values = [int(text) for text in texts] + [0] * (most - len(texts))
        if name not in ("SM", "XM", "LM", "SP", "EM"):
            self._execute_at_once(name, values)
            return
        entry = self._prepare(name, values)
        if any(entry.steps) and self._take_injected_error():
            self._say_error(8, f"Unknown command '{name}'")
            return
        yield self._parse_seconds
        yield lambda: len(self._fifo) < self._fifo_depth
        self._fifo.append(entry)
        self._answer(name)

    @staticmethod
    def _require(condition):
        if not condition:
            raise Refusal(6, "Invalid parameter value")

    def _prepare(self, name, values):
        if name == "EM":
            self._require(0 <= values[0] <= 5 and 0 <= values[1] <= 5)
            return Entry(self._enable_motors(values[0]))
        if name == "SP":
            self._require(values[0] in (0, 1) and 0 <= values[1] <= 65535)
            return Entry(self._move_pen(values[0] == 0, values[1] / 1000))
        if name == "LM":
            steps = (values[1], values[4])
            return Entry(self._ramp(Ramp(*values[:3]), Ramp(*values[3:6])), steps)
        milliseconds, a, b = values
        steps = (a + b, a - b) if name == "XM" else (a, b)
        most = max(map(abs, steps))
        largest = 2**31 - 1 if self._is_v3 else 16777215
        self._require(1 <= milliseconds <= largest and most <= largest)
        seconds = milliseconds / 1000
        if most * 1000 > TOP_RATE * milliseconds:
            if not self._is_v3 or name == "XM":
                raise Refusal(0, "Step rate > 25K steps/second")
            self._complain(f"SM,{milliseconds},{a},{b} is too fast, and was slowed down")
            seconds = most / TOP_RATE
        if not self._is_v3 and any(0 < abs(count) < LOWEST_RATE * seconds for count in steps):
            raise Refusal(0, "Step rate < 1.31Hz")
        return Entry(self._step(seconds, steps), steps)

    def _execute_at_once(self, name, values):
        if name == "V":
            self._answer(name, f"EBBv13_and_above EB Firmware Version {self.version}", ok=False)
        elif name == "QG":
            flags = [self._take_button(), not self._is_lowering, *self._activity()]
            byte = sum(flag << bit for bit, flag in enumerate(reversed(flags)))
            self._answer(name, f"{byte:02X}", ok=False)
        elif name == "QM":
            data = ",".join(str(int(flag)) for flag in self._activity())
            self._answer(name, data if self._names_replies else "QM," + data, "\n\r", ok=False)
        elif name == "QB":
            self._answer(name, int(self._take_button()))
        elif name == "QP":
            self._answer(name, int(not self._is_lowering))
        elif name == "QS":
            self._answer(name, "{},{}".format(*self._counts()), "\n\r")
        elif name == "ES":
            self._answer(name, self._stop_dead(), "\n\r")
        else:
            self._configure(name, *values)
            self._answer(name)

    def _configure(self, name, key=0, value=0):
        if name == "CS":
            if self._carriage.is_gliding:
                raise Refusal(6, "CS while moving is not emulated")
            self._carriage.set_counters((0.0, 0.0, 0.0))
        elif name == "CU":
            self._require(self._is_v3 and key in (4, 10))
            if key == 4:
                self._require(1 <= value <= 32)
                self._fifo_depth = value
            else:
                self._names_replies = bool(value)
        elif name == "SC":
            self._require(key in (1, 2, 4, 5, 8, 9, 10, 11, 12, 13) and 0 <= value <= 65535)
            if key in (4, 5):
                if not LOWEST_PULSE <= value <= HIGHEST_PULSE:
                    self._complain(f"SC,{key},{value} drives the servo out of range")
                self._pulses[key == 5] = value
            if key in (10, 11):
                self._slew_rates[False] = value
            if key in (10, 12):
                self._slew_rates[True] = value

    def _take_button(self):
        pressed, self._was_button_pressed = self._was_button_pressed, False
        return pressed

    def _activity(self):
        """Executing, motor 1 moving, motor 2 moving, FIFO occupied."""
        steps = self._running.steps if self._running else (0, 0)
        return [self._running is not None, steps[0] != 0, steps[1] != 0, bool(self._fifo)]

    def _stop_dead(self):
        waiting = self._fifo[0].steps if self._fifo else (0, 0)
        left = (0, 0)
        if self._running and any(self._running.steps):
            left = [end - count for end, count in zip(self._destination, self._counts())]
        hit = int(any(waiting) or any(left))
        self._carriage.stop_dead()
        self._fifo.clear()
        self._running = None
        self._clock.spawn("motors", self._run_fifo())
        return hit if self._is_v3 else ",".join(str(abs(n)) for n in (hit, *waiting, *left))

    def _run_fifo(self):
        while True:
            yield lambda: self._fifo
            self._running = self._fifo.popleft()
            self._destination = [a + b for a, b in zip(self._counts(), self._running.steps)]
            yield from self._running.task
            self._running = None

    def _enable_motors(self, resolution):
        if resolution:
            self._steps_per_mm = 80 / 2 ** (resolution - 1)
        self._carriage.set_counters((0.0, 0.0, 0.0))
        yield 0.0

    def _move_pen(self, down, delay):
        change = abs(self._pulses[down] - self._pulse)
        seconds = (45 + 2.69 * change / PULSE_PER_PERCENT) / 1000
        if self._slew_rates[down]:
            seconds = max(seconds, change / self._slew_rates[down] * SERVO_PERIOD)
        if down != self._is_lowering:
            self._carriage.swing_pen(down, seconds)
        self._is_lowering, self._pulse = down, self._pulses[down]
        yield delay

    def _glide(self, seconds, first, second):
        scale = 2 * self._steps_per_mm
        target = ((first + second) / scale, (first - second) / scale, 0.0)
        self._carriage.glide(target, Steady(seconds))
        yield lambda: not self._carriage.is_gliding

    def _step(self, seconds, steps):
        if any(steps):
            yield from self._glide(seconds, *self._destination)
        else:
            yield seconds

    def _ramp(self, first, second):
        start = self._counts()
        seconds = max(first.seconds, second.seconds)
        slices = math.ceil(seconds / SLICE_SECONDS)
        for index in range(1, slices + 1):
            elapsed = seconds * (index / slices)
            counts = (start[0] + first.steps_at(elapsed), start[1] + second.steps_at(elapsed))
            yield from self._glide(seconds / slices, *counts)
