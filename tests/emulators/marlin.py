"""Marlin 2, built for a plotter: no heaters, and no emergency parser."""

import functools
import operator
import re
from collections import deque

from .machine import Machine, Refusal
from .planner import Planner
from .servo import make_servo

QUEUE_DEPTH = 4
PLANNER_DEPTH = 16
LINE_LIMIT = 95
STEPS_PER_MM = 80
HOMING_SPEED = 50.0
Z_TRAVEL = 40.0
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)"
COMMAND = re.compile(r"([GM])0*(\d+) *(.*)")
WORDS = re.compile(rf"(?:[A-Z](?:{NUMBER})? *)*")
WORD = re.compile(rf"([A-Z])({NUMBER})?")
LINE_NUMBER = re.compile(r"N(-?\d+) *")
WITHOUT_EFFECT = {"G17", "M17", "M105", "M108", "M117"}


def checksum(text):
    return functools.reduce(operator.xor, text.encode("latin-1"), 0)


class Marlin(Machine):
    """Speeds are in mm/s. `slip` is the mm of steps lost to an M410 in motion.

    `must_home` is a build with NO_MOTION_BEFORE_HOMING. `soft_limits` are the highest X and Y, if
    they are not the bed's; they hold once the axis is homed. `releases` counts the times that idle
    motors were switched off. While `drops_moves` is set, moves along X and Y are not made.
    """

    def __init__(
        self,
        pen="z",
        size=(300, 200),
        acceleration=1000,
        junction_deviation=0.013,
        top_speeds=(300, 300, 100),
        servo_down=30,
        servo_up=90,
        servo_seconds=0.1,
        servo_contact=None,
        servo_lag=0,
        advanced_ok=False,
        busy_seconds=2.0,
        slip=0.5,
        baud=115200,
        boot_seconds=1.5,
        must_home=False,
        planner_depth=PLANNER_DEPTH,
        soft_limits=None,
        uuid="cede2a2f-41a2-4748-9b12-c55c62f367ff",
    ):
        if pen not in ("z", "servo"):
            raise ValueError(f"pen must be 'z' or 'servo', not {pen!r}")
        super().__init__(size, baud, 128, boot_seconds, z_pen=pen == "z", z_travel=Z_TRAVEL)
        self.uuid = uuid
        self.resends = 0
        self.releases = 0
        self.drops_moves = False
        self._top_speeds = top_speeds
        self._junction_deviation = junction_deviation
        self._limits = (*(soft_limits or size), Z_TRAVEL)
        self._servo = None
        if pen == "servo":
            model = (servo_down, servo_up, servo_seconds, servo_contact, servo_lag)
            self._servo = make_servo(self._clock, self._carriage, *model)
        self._stored = (acceleration, busy_seconds)
        self._advanced_ok = advanced_ok
        self._slip = slip
        self._must_home = must_home
        self._planner_depth = planner_depth
        self._corrupt_next = False
        self._planner = Planner(
            self._clock,
            self._carriage,
            planner_depth,
            top_speeds,
            lambda direction: self._acceleration,
            junction_deviation,
        )
        self._power_up()
        self._is_recovering = False

    def corrupt_next_line(self):
        """Noise changes a digit of the next line that has a checksum."""
        self._corrupt_next = True

    def remark(self, text):
        self._say(text + "\n")

    def press_button(self):
        """Ends the wait of an M0."""
        self._waits_for_user = False

    def _believed_height(self):
        return self._carriage.counters[2] - self._offset[2]

    def _has_work(self):
        return bool(self._planner.blocks or self._queue or self._inbox.has_line)

    def _power_up(self):
        self._acceleration, self._busy_seconds = self._stored
        self._planner.stop_dead()
        if self._servo:
            self._servo.lose_power()
        self._queue = deque()
        self._last_line = 0
        self._target = self._planner.position
        self._offset = [0.0, 0.0, 0.0]
        self._speed = 25.0
        self._unhomed = set("XYZ")
        self._idle_seconds = 120.0
        self._has_limits = True
        self._is_relative = False
        self._is_halted = False
        self._waits_for_user = False
        self._quick_stops = 0
        # After a fault, lines already on their way have wrong numbers through no fault of the host.
        self._is_recovering = True
        self._clock.spawn("reader", self._read())
        self._clock.spawn("main", self._main())

    def _announce(self):
        self._say("start\necho:Marlin 2.1.2\n")

    def _resume_after_gap(self):
        super()._resume_after_gap()
        self._is_recovering = True

    def _hear(self, data):
        if not self._is_halted:
            self._store(data)

    def _read(self):
        while not self._is_halted:
            yield lambda: len(self._queue) < QUEUE_DEPTH
            raw = yield from self._inbox.read_line()
            is_torn = self._inbox.passed_tear()
            line = raw.decode("latin-1").partition(";")[0].strip()
            if len(line) > LINE_LIMIT:
                if not is_torn:
                    self._complain(f"line cut at {LINE_LIMIT} characters: {raw!r}")
                line = line[:LINE_LIMIT]
            if self._corrupt_next and "*" in line:
                line = re.sub(r"\d(?=\D*\*)", lambda digit: chr(ord(digit[0]) ^ 1), line, count=1)
                self._corrupt_next = False
                is_torn = True
            if line:
                self._accept(line, is_torn)

    def _accept(self, line, is_torn):
        try:
            number, command = self._unframe(line)
        except Refusal as refusal:
            if not is_torn and not (self._is_recovering and refusal.code == "sequence"):
                self._complain(f"{refusal}: {line!r}")
            self._ask_for_resend(refusal)
            return
        # These are acted on as they enter the queue, so a full queue delays even them.
        if command == "M112":
            self._halt()
            return
        if command == "M410":
            self._quick_stop()
        elif command == "M108":
            self.press_button()
        self._queue.append((number, command, is_torn))

    def _unframe(self, line):
        numbered = LINE_NUMBER.match(line)
        if not numbered:
            if "*" in line:
                raise Refusal("frame", "No Line Number with checksum")
            return None, line
        number = int(numbered[1])
        framed, star, claimed = line.rpartition("*")
        command = framed[numbered.end() :].strip()
        if "M110" not in line and number != self._last_line + 1:
            raise Refusal("sequence", "Line Number is not Last Line Number+1")
        if not star:
            raise Refusal("frame", "No Checksum with line number")
        if claimed != str(checksum(framed)):
            raise Refusal("frame", "checksum mismatch")
        renumbered = LINE_NUMBER.search(command) if command.startswith("M110") else None
        self._last_line = int(renumbered[1]) if renumbered else number
        self._is_recovering = False
        return number, command

    def _ask_for_resend(self, reason):
        was_mid_line = self._inbox.ends_mid_command
        self._inbox.clear()
        if was_mid_line:
            self._inbox.tear()
        self._is_recovering = True
        self.resends += 1
        last = self._last_line
        self._say(f"Error:{reason}, Last Line: {last}\nResend: {last + 1}\nok\n")

    def _halt(self):
        self._is_halted = True
        self._quick_stop()
        self._queue.clear()
        self._inbox.clear()
        self._clock.cancel("main")
        self._clock.cancel("busy")
        self._say("Error:Printer halted. kill() called!\n")

    def _quick_stop(self):
        self._planner.stop_dead(self._slip)
        self._target = self._planner.position
        self._quick_stops += 1

    def _keep_alive(self):
        while self._busy_seconds:
            yield self._busy_seconds
            reason = "paused for user" if self._waits_for_user else "processing"
            self._say(f"echo:busy: {reason}\n")

    def _main(self):
        while True:
            yield lambda: self._queue
            number, command, is_torn = self._queue[0]
            self._clock.spawn("busy", self._keep_alive())
            try:
                yield from self._execute(command)
                self._watch_for_idleness(command)
            except Refusal as refusal:
                if not is_torn:
                    self._complain(f"{refusal}: {command!r}")
                self._say(f'echo:Unknown command: "{command}"\n')
            self._clock.cancel("busy")
            self._acknowledge(number)
            self._queue.popleft()

    def _watch_for_idleness(self, command):
        if command.startswith(("G0", "G1", "G28", "M84 S")):
            self._clock.spawn("release", self._release_when_idle())

    def _release_when_idle(self):
        if self._idle_seconds:
            yield self._planner.is_empty
            yield self._idle_seconds
            self._release()

    def _release(self):
        self.releases += 1
        self._unhomed = set("XYZ")

    def _acknowledge(self, number):
        details = ""
        if self._advanced_ok:
            details = "" if number is None else f" N{number}"
            details += f" P{self._planner_depth - 1 - len(self._planner.blocks)}"
            details += f" B{QUEUE_DEPTH - len(self._queue)}"
        self._say(f"ok{details}\n")

    def _execute(self, command):
        parts = COMMAND.fullmatch(command)
        if not parts:
            raise Refusal("unknown", "unknown command")
        name, rest = parts[1] + parts[2], parts[3]
        if name in WITHOUT_EFFECT:
            return
        if name in ("M0", "M1"):
            yield self._planner.is_empty
            self._waits_for_user = True
            yield lambda: not self._waits_for_user
            return
        if not WORDS.fullmatch(rest):
            raise Refusal("unknown", "bad parameters")
        given = WORD.findall(rest)
        words = {letter: float(value) for letter, value in given if value}
        letters = {letter for letter, _ in given}
        if name in ("G0", "G1"):
            if len(words) < len(given) or letters - set("XYZF"):
                raise Refusal("unknown", "a move takes X, Y, Z and F, once each and with a value")
            yield from self._move(words)
        elif name == "G4":
            yield self._planner.is_empty
            yield max(0.0, words.get("S", words.get("P", 0.0) / 1000))
        elif name == "G28":
            yield from self._home(letters & set("XYZ") or set("XYZ"), words.get("R"))
        elif name in ("M18", "M84") and "S" in words:
            self._idle_seconds = words["S"]
        elif name in ("M400", "M18", "M84"):
            yield self._planner.is_empty
            if name != "M400":
                self._release()
        else:
            self._execute_at_once(name, words)

    def _execute_at_once(self, name, words):
        if name in ("G90", "G91"):
            self._is_relative = name == "G91"
        elif name == "G92":
            for axis, letter in enumerate("XYZ"):
                if letter in words:
                    self._offset[axis] = self._target[axis] - words[letter]
        elif name == "M110":
            # A framed M110 took effect as it was read, and later lines may have followed it.
            if self._queue[0][0] is None and "N" in words:
                self._last_line = int(words["N"])
        elif name == "M113":
            self._busy_seconds = min(60.0, max(0.0, words.get("S", self._busy_seconds)))
        elif name == "M114":
            self._report_position()
        elif name == "M115":
            build = "FIRMWARE_NAME:Marlin 2.1.2 PROTOCOL_VERSION:1.0 EXTRUDER_COUNT:0"
            self._say(f"{build} UUID:{self.uuid}\n")
        elif name == "M204":
            self._acceleration = max(1.0, words.get("T", words.get("S", self._acceleration)))
        elif name == "M211" and "S" in words:
            self._has_limits = bool(words["S"])
        elif name == "M211":
            self._report_limits()
        elif name == "M503":
            self._report_settings()
        elif name == "M280":
            if not self._servo or words.get("P") != 0 or "S" not in words:
                raise Refusal("unknown", "M280 needs a servo pen, P0 and an angle")
            self._servo.turn_to(words["S"])
        elif name == "M410":
            self._quick_stop()
        elif name != "G21":
            raise Refusal("unknown", "unknown command")

    def _report_limits(self):
        low, high = (
            "X{:.2f} Y{:.2f} Z{:.2f}".format(*(mm - by for mm, by in zip(ends, self._offset)))
            for ends in ((0, 0, 0), self._limits)
        )
        self._say(f"  M211 S{self._has_limits:d}\n  Min:  {low}   Max:  {high}\n")

    def _report_settings(self):
        acceleration = f"{self._acceleration:.2f}"
        self._say("echo:; Max feedrates (units/s):\n")
        self._say("echo:  M203 X{:.2f} Y{:.2f} Z{:.2f}\n".format(*self._top_speeds))
        self._say(f"echo:  M201 X{acceleration} Y{acceleration} Z{acceleration}\n")
        self._say("echo:; Acceleration (units/s2) (P<print-accel> R<retract> T<travel-accel>):\n")
        self._say(f"echo:  M204 P{acceleration} R{acceleration} T{acceleration}\n")
        self._say(f"echo:  M205 B20000.00 S0.00 T0.00 J{self._junction_deviation:.2f}\n")

    def _report_position(self):
        """X, Y and Z are where the last queued move will end. Only the counts are live."""
        x, y, z = (target - offset for target, offset in zip(self._target, self._offset))
        a, b, c = (round(mm * STEPS_PER_MM) for mm in self._carriage.counters)
        self._say(f"X:{x:.2f} Y:{y:.2f} Z:{z:.2f} E:0.00 Count X:{a} Y:{b} Z:{c}\n")

    def _move(self, words):
        if words.keys() - {"F"} and self._take_injected_error():
            self._say("Error:Move refused\n")
            return
        unhomed = "".join(sorted(self._unhomed & words.keys()))
        if unhomed and self._must_home:
            self._say(f"echo:Home {unhomed} First\n")
            return
        if self.drops_moves and words.keys() & set("XY"):
            return
        if words.get("F", 0) > 0:
            self._speed = words["F"] / 60
        base = self._target if self._is_relative else self._offset
        target = [
            base[axis] + words[letter] if letter in words else self._target[axis]
            for axis, letter in enumerate("XYZ")
        ]
        target = self._limited(target)
        quick_stops = self._quick_stops
        yield self._planner.has_room
        if quick_stops == self._quick_stops:
            self._target = target
            steps = tuple([round(mm * STEPS_PER_MM) / STEPS_PER_MM for mm in target])
            self._planner.add(steps, self._speed)

    def _limited(self, target):
        return [
            min(max(mm, 0.0), limit) if self._has_limits and letter not in self._unhomed else mm
            for mm, limit, letter in zip(target, self._limits, "XYZ")
        ]

    def _home(self, letters, least_z):
        """One axis at a time. Z's switch is level with the paper."""
        if least_z and self._target[2] < least_z:
            yield self._planner.has_room
            self._planner.add((*self._planner.position[:2], least_z), HOMING_SPEED)
        yield self._planner.is_empty
        for axis, letter in enumerate("XYZ"):
            if letter in letters:
                physical = list(self._carriage.physical)
                physical[axis] = 0.0
                self._planner.add(self._carriage.counters_at(physical), HOMING_SPEED)
                yield self._planner.is_empty
                counters = list(self._carriage.counters)
                counters[axis] = self._offset[axis] = 0.0
                self._planner.set_position(counters)
        self._unhomed -= letters
        self._target = self._planner.position
        self._report_position()
