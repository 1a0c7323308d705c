"""The EiBotBoard of an AxiDraw or a NextDraw, with firmware 2 or 3."""

import math
import re
from collections import deque
from typing import Iterator, NamedTuple

from .carriage import between
from .machine import Machine, Refusal
from .pen_lift import POWER_UP_PULSE, PenLift
from .profiles import Steady

TRAVEL = {
    **dict.fromkeys(("v2", "v3"), (300, 218)),
    **{"a3": (430, 297), "xlx": (595, 218), "minikit": (160, 101.6), "b6": (190, 140)},
    **{"a2": (594, 432), "a1": (864, 594)},
    **{"nextdraw-8511": (300, 218), "nextdraw-1117": (430, 297), "nextdraw-2234": (864, 594)},
}
# The fewest and the most parameters of each command.
COMMANDS = {
    **dict.fromkeys(("V", "QG", "QM", "QB", "QS", "QP", "QC", "QE", "CS"), (0, 0)),
    **{"QT": (0, 0), "ST": (1, 1)},
    **{"ES": (0, 1), "EM": (1, 2), "SM": (2, 3), "XM": (3, 3), "LM": (6, 7)},
    **{"SP": (1, 3), "SC": (2, 2), "SR": (1, 2), "CU": (2, 2)},
}
FIRST_VERSION = {
    **{"QC": (2, 2, 3), "QM": (2, 2, 6), "QS": (2, 4, 3), "CS": (2, 4, 3)},
    **{"QG": (2, 6, 2), "LM": (2, 7, 0), "QE": (2, 8, 0)},
    **{"QT": (2, 5, 4), "ST": (2, 5, 4)},
}
INTEGER = re.compile(r"-?[0-9]+")
TOP_RATE, LOWEST_RATE = 25000, 1.31  # steps/s
RATE_SCALE = 85899.35
TICK = 40e-6
SLICE_SECONDS = 0.005  # an LM move is drawn as straight pieces of this length
# As QC reads 9 V, and the least at which the motors turn, going by NextDraw's driver.
FULL_SUPPLY, LEAST_SUPPLY = 300, 135
# The settings of SC and CU at power-up, by their numbers. Firmware 2 has only CU,1.
SERVO_SETTINGS = {1: 2, 2: 0, 4: POWER_UP_PULSE, 5: 15302, 8: 8, 9: 3, 11: 400, 12: 400, 13: 1}
OUTPUTS, UP_PULSE, DOWN_PULSE, SLOTS, SLOT_MS, BOTH_RATES = 1, 4, 5, 8, 9, 10
UP_RATE, DOWN_RATE = 11, 12
USER_SETTINGS = {1: 1, 4: 1, 10: 0, 50: 1, 51: 0, 54: 0, 60: 0, 61: 0}
SAYS_OK, FIFO_DEPTH, NAMES_REPLIES, MOVES_ENABLE, LIMIT_PINS = 1, 4, 10, 50, 51
WANTS_CHECKSUMS, DIP_READING, IDLE_SECONDS = 54, 60, 61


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
    """`parse_seconds` is what a move costs to take in, so shorter moves stream with gaps.

    `lift`, `lag` and `contact` describe its PenLift. `supply` is what QC reads of the motor supply.
    A board without `senses_supply` reads 0 whatever the supply is. `name` is what ST has stored.
    """

    BURST = rb"[^\r]{0,63}."
    ENDINGS = b"\r"
    Y_IS_UP = False

    def __init__(
        self,
        version="2.8.1",
        model="v3",
        parse_seconds=0.002,
        boot_seconds=1.0,
        size=None,
        lift=None,
        lag=None,
        contact=45,
        supply=FULL_SUPPLY,
        senses_supply=True,
        name="",
    ):
        super().__init__(size or TRAVEL[model], None, 64, boot_seconds)
        self.version = version
        self.model = model
        self.name = name
        self._version = tuple(int(part) for part in version.split("."))
        self._is_v3 = self._version >= (3,)
        self._parse_seconds = parse_seconds
        self._supply = supply
        self._senses_supply = senses_supply
        self._has_homing_switch = model.startswith("nextdraw")
        lift = lift or ("brushless" if self._has_homing_switch else "standard")
        self._lift = PenLift(self._clock, self._carriage, lift, lag, contact)
        self._power_up()

    @property
    def motors_are_on(self):
        return self._motors_are_on

    def set_supply(self, reading):
        """The board itself runs on USB power, and counts steps whether or not the motors turn."""
        self._supply = reading
        self._latch_dip()

    def press_button(self):
        self._was_button_pressed = True

    def _has_work(self):
        return bool(self._running or self._fifo or self._is_parsing or self._inbox.has_line)

    def _power_up(self):
        self._fifo = deque()
        self._servo_settings = dict(SERVO_SETTINGS)
        self._settings = dict(USER_SETTINGS)
        self._running = None
        self._destination = (0, 0)
        self._is_parsing = False
        self._has_dipped = False
        self._motors_are_on = False
        self._was_button_pressed = False
        self._steps_per_mm = 80
        self._is_lowering = False
        self._pen_pin = 1
        self._lift.power_up()
        self._clock.spawn("parser", self._parse())
        self._clock.spawn("motors", self._run_fifo())

    @property
    def _names_replies(self):
        return self._settings[NAMES_REPLIES]

    @property
    def _supply_reading(self):
        return self._supply if self._senses_supply else 0

    def _latch_dip(self):
        self._has_dipped |= self._supply_reading < self._settings[DIP_READING]

    def _do_motors_turn(self):
        return self._motors_are_on and self._supply >= LEAST_SUPPLY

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
            self._say(("" if data is None else f"{data}{ending}") + (self._ok() if ok else ""))

    def _ok(self):
        if self._settings[SAYS_OK]:
            return "OK\r\n"
        return "\r\n" if self._is_v3 else ""

    def _execute(self, line):
        if len(line) + 1 > (256 if self._is_v3 else 64):
            raise Refusal(3, "RX Buffer overrun")
        if self._settings[WANTS_CHECKSUMS]:
            line, _, checksum = line.rpartition(",")
            if checksum != str(-sum(line.encode("latin-1")) % 256) or not line:
                self._say_error(10, "No checksum found but required")
                return
        name, *texts = line.split(",")
        if name not in COMMANDS or self._version < FIRST_VERSION.get(name, ()):
            raise Refusal(8, f"Unknown command '{name[:2]}'")
        fewest, most = COMMANDS[name]
        if len(texts) < fewest:
            raise Refusal(4, "Missing parameter(s)")
        if len(texts) > most:
            raise Refusal(7, "Extra parameter")
        if name == "ST":
            self.name = texts[0][:16]
            self._answer(name)
            return
        if not all(INTEGER.fullmatch(text) for text in texts):
            raise Refusal(5, "Need comma next")
        values = [int(text) for text in texts] + [0] * (most - len(texts))
        if name == "CU":
            yield from self._configure_user(*values)
            return
        if name == "SC":
            yield from self._configure_servo(*values)
            return
        if name == "EM" and self._version < (2, 8, 0):
            if any(self._activity()):
                raise Refusal(6, "EM acts at once on this firmware, so not while moving")
            yield from self._prepare(name, values).task
            self._answer(name)
            return
        if name not in ("SM", "XM", "LM", "SP", "EM"):
            self._execute_at_once(name, values)
            return
        if name == "SP" and len(texts) < 3:
            values[2] = 1  # the standard servo's pin
        entry = self._prepare(name, values)
        if any(entry.steps) and self._take_injected_error():
            self._say_error(8, f"Unknown command '{name}'")
            return
        # Every limit switch that is armed counts as closed, and the board then drops moves.
        if not (any(entry.steps) and self._settings[LIMIT_PINS]):
            yield from self._enqueue(entry)
        self._answer(name)

    def _enqueue(self, entry):
        yield self._parse_seconds
        yield lambda: len(self._fifo) < self._settings[FIFO_DEPTH]
        self._fifo.append(entry)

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
            if self._has_homing_switch and values[2] == 1:
                self._complain("SP drives the pin of the homing switch")
            if values[2] != self._pen_pin:
                self._pen_pin = values[2]
                self._lift.switch_off()
            return self._pen_entry(values[0] == 0, values[1] / 1000)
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
            has_dipped, self._has_dipped = self._has_dipped, False
            self._latch_dip()
            flags = [has_dipped, self._take_button(), not self._is_lowering, *self._activity()]
            byte = sum(flag << bit for bit, flag in enumerate(reversed(flags)))
            self._answer(name, f"{byte:02X}", ok=False)
        elif name == "QM":
            data = ",".join(str(int(flag)) for flag in self._activity())
            data = data if self._version >= (2, 4, 4) else data[:-2]
            self._answer(name, data if self._names_replies else "QM," + data, "\n\r", ok=False)
        elif name == "QT":
            self._answer(name, self.name)
        elif name == "QB":
            self._answer(name, int(self._take_button()))
        elif name == "QC":
            readings = "{},{}" if self._is_v3 else "{:04},{:04}"
            self._answer(name, readings.format(394, self._supply_reading))
        elif name == "QE":
            mode = round(self._steps_per_mm / 5) if self._motors_are_on else 0
            self._answer(name, f"{mode},{mode}", "\n\r")
        elif name == "QP":
            self._answer(name, int(not self._is_lowering))
        elif name == "QS":
            self._answer(name, "{},{}".format(*self._counts()), "\n\r")
        elif name == "ES":
            self._motors_are_on &= values[0] != 1
            self._answer(name, self._stop_dead(), "\n\r")
        else:
            if name == "CS":
                self._require(not self._carriage.is_gliding)  # that is not emulated
                self._carriage.set_counters((0.0, 0.0, 0.0))
            self._answer(name)

    def _configure_user(self, key, value):
        """The name is printed before the setting changes, and the reply's ending after it."""
        self._require(key in self._settings if self._is_v3 else key == SAYS_OK)
        if key == FIFO_DEPTH:
            self._require(1 <= value <= 32)
            yield lambda: not any(self._activity())
        name = "CU" if self._names_replies else ""
        self._settings[key] = value
        self._say(name + ("\n" if self._names_replies else self._ok()))
        self._latch_dip()
        if key == IDLE_SECONDS:
            self._start_idle_timer()

    def _configure_servo(self, key, value):
        self._require((key in SERVO_SETTINGS or key == BOTH_RATES) and 0 <= value <= 65535)
        self._require(key not in (SLOTS, SLOT_MS) or value > 0)
        for each in (UP_RATE, DOWN_RATE) if key == BOTH_RATES else (key,):
            self._servo_settings[each] = value
        if key == OUTPUTS:
            if not value:
                self._lift.switch_off()
            yield from self._enqueue(self._pen_entry(self._is_lowering, 0.0))
        self._answer("SC")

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
        self._clock.cancel("stall")
        self._fifo.clear()
        self._running = None
        self._clock.spawn("motors", self._run_fifo())
        return hit if self._is_v3 else ",".join(str(abs(n)) for n in (hit, *waiting, *left))

    def _run_fifo(self):
        while True:
            yield lambda: self._fifo
            self._running = self._fifo.popleft()
            self._destination = [a + b for a, b in zip(self._counts(), self._running.steps)]
            if any(self._running.steps) and self._settings[MOVES_ENABLE]:
                self._motors_are_on = True
            self._clock.cancel("idle")
            yield from self._running.task
            self._running = None
            self._start_idle_timer()

    def _start_idle_timer(self):
        def release():
            self._motors_are_on = False

        self._clock.cancel("idle")
        if self._settings[IDLE_SECONDS]:
            self._clock.after("idle", self._settings[IDLE_SECONDS], release)

    def _enable_motors(self, resolution):
        self._motors_are_on = bool(resolution)
        if resolution:
            self._steps_per_mm = 80 / 2 ** (resolution - 1)
        self._carriage.set_counters((0.0, 0.0, 0.0))
        yield 0.0

    def _pen_entry(self, down, delay):
        """The pulse and its rate are those that are set when the command is taken in."""
        pulse = self._servo_settings[DOWN_PULSE if down else UP_PULSE]
        rate = self._servo_settings[DOWN_RATE if down else UP_RATE]
        return Entry(self._move_pen(down, self._pen_pin, pulse, rate, delay))

    def _move_pen(self, down, pin, pulse, rate, delay):
        settings, servo = self._servo_settings, self._lift.servo
        self._is_lowering = down
        if pin == servo.pin and settings[OUTPUTS]:
            if not servo.lowest_pulse <= pulse <= servo.highest_pulse:
                self._complain(f"a pulse of {pulse} drives the servo out of range")
            self._lift.send_to(pulse, rate, settings[SLOTS] * settings[SLOT_MS] / 1000)
        yield delay

    def _glide(self, seconds, first, second):
        scale = 2 * self._steps_per_mm
        target = ((first + second) / scale, (first - second) / scale, 0.0)
        end = self.now + seconds
        has_arrived = False
        while not has_arrived:
            part = self._turn_motors if self._do_motors_turn() else self._only_count
            has_arrived = yield from part(target, max(end - self.now, TICK))

    def _turn_motors(self, target, seconds):
        """Gives False if the motors lose their power on the way."""
        carriage = self._carriage
        carriage.glide(target, Steady(seconds))
        yield lambda: not (carriage.is_gliding and self._do_motors_turn())
        has_arrived = not carriage.is_gliding
        carriage.stop_dead()
        return has_arrived

    def _only_count(self, target, seconds):
        """Gives False if the motors get their power back on the way."""
        start, began = self._carriage.counters, self.now
        self._clock.after("stall", seconds, lambda: None)
        yield lambda: self._do_motors_turn() or not self._clock.is_set("stall")
        has_arrived = not self._clock.is_set("stall")
        self._clock.cancel("stall")
        share = 1 if has_arrived else (self.now - began) / seconds
        self._carriage.set_counters(between(start, target, share))
        return has_arrived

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
