"""Grbl 0.9 and 1.1, and their descendants FluidNC and grblHAL."""

import math
import re
from typing import NamedTuple

from . import grbl_blocks
from .machine import Machine, Refusal
from .planner import Planner, limit_along
from .servo import make_servo


class Flavour(NamedTuple):
    banner: str
    version: str
    line: int
    buffer: int
    planner: int


FLAVOURS = {
    "grbl": Flavour("Grbl 1.1h ['$' for help]", "1.1h.20190830", 79, 128, 15),
    "fluidnc": Flavour(
        "Grbl 3.7 [FluidNC v3.7.8 (wifi) '$' for help]", "3.7 FluidNC v3.7.8", 254, 256, 16
    ),
    "grblhal": Flavour("GrblHAL 1.1f ['$' or '$HELP' for help]", "1.1f.20240101", 256, 1024, 100),
    "grbl0.9": Flavour("Grbl 0.9i ['$' for help]", "0.9i.20150620", 79, 127, 17),
    "idraw": Flavour("Grbl 1.1h DrawCore V2.09 ['$' for help]", "1.1h.20190830", 79, 128, 15),
}
OLD_ERRORS = {3: "Invalid statement", 8: "Not idle", 9: "Alarm lock", 20: "Unsupported command"}
OLD_ALARMS = {2: "Soft limit", 3: "Abort during cycle", 6: "Homing fail"}
SETTINGS = {
    **{0: 10, 1: 25, 2: 0, 3: 0, 4: 0, 5: 0, 6: 0, 10: 1, 11: 0.01, 12: 0.002, 13: 0},
    **{20: 0, 21: 0, 22: 0, 23: 0, 24: 100.0, 25: 3000.0, 26: 250, 27: 1.0},
    **{30: 1000, 31: 0, 32: 0, 100: 80.0, 101: 80.0, 102: 80.0},
    **{110: 6000.0, 111: 6000.0, 112: 6000.0, 120: 500.0, 121: 500.0, 122: 500.0},
    **{130: 300.0, 131: 200.0, 132: 40.0},
}
REAL_TIME = re.compile(rb"([?!~\x18\x80-\xff])")
EEPROM_WRITE = re.compile(r"\$(\d+|N\d+|I|RST)=")
DWELL_STEP = 0.05
SOFT_RESET_SECONDS = 0.005
WCO_EVERY = 10
MM_PER_INCH = 25.4


class Grbl(Machine):
    """With homing ($22=1), machine zero is the top right of the bed, and the top of Z's travel.

    `work_offset` is the stored G54. By default it is zero in X and Y, and puts Z = 0 on the paper.
    `slip` is the mm of steps lost by a reset in motion.

    Other builds count differently: `homed_at` is the machine position at which their homing ends.
    `homed_axes` is 2 where Z has no switch, and `must_home` is False where it boots unlocked.
    `startup` holds the blocks $N0 and $N1. While `drops_moves` is set, moves along X and Y are
    answered with `ok` and not made.

    `stored` lists the writes to its EEPROM. Any but `$1=255` and a `name` is also a violation.
    A build without `takes_name` has the writing of that switched off.
    """

    BURST = rb"[^\r\n?!~\x18\x80-\xff]{0,63}."
    Z_SIGN = 1

    def __init__(
        self,
        flavour="grbl",
        settings=None,
        pen="z",
        servo_down=30,
        servo_up=90,
        servo_seconds=0.1,
        servo_contact=None,
        servo_lag=0,
        work_offset=None,
        slip=0.5,
        baud=115200,
        boot_seconds=1.5,
        homed_at=None,
        homed_axes=3,
        must_home=True,
        startup=(),
        planner=None,
        name="",
        takes_name=True,
    ):
        if pen not in ("z", "servo"):
            raise ValueError(f"pen must be 'z' or 'servo', not {pen!r}")
        self.flavour = flavour
        self._is_old = flavour == "grbl0.9"
        self._is_avr = flavour not in ("fluidnc", "grblhal")
        self.settings = {**SETTINGS, **({10: 3} if self._is_old else {})}
        if pen == "servo" and servo_up <= 255:
            self.settings[30] = 255  # the servo's full swing
        self.settings.update(settings or {})
        self.stored = []
        self.name = name
        self._takes_name = takes_name
        for absent in {"fluidnc": [27], "grbl0.9": [30, 31, 32]}.get(flavour, []):
            del self.settings[absent]
        self.drops_moves = False
        self.are_motors_released = False
        self._traits = FLAVOURS[flavour]._replace(planner=planner or FLAVOURS[flavour].planner)
        self._homed_at = homed_at
        self._homed_axes = homed_axes
        self._must_home = must_home
        self._startup = startup
        self._travel = self._per_axis(130)
        super().__init__(
            self._travel[:2],
            baud,
            self._traits.buffer,
            boot_seconds,
            z_pen=pen == "z",
            z_travel=self._travel[2],
        )
        self._servo = None
        if pen == "servo":
            model = (servo_down, servo_up, servo_seconds, servo_contact, servo_lag)
            self._servo = make_servo(self._clock, self._carriage, *model)
        self._slip = slip
        self._g54 = work_offset or (0.0, 0.0, -self._travel[2] / 2 if self.settings[22] else 0.0)
        self._steps_per_mm = self._per_axis(100)
        accelerations = self._per_axis(120)
        self._planner = Planner(
            self._clock,
            self._carriage,
            self._traits.planner,
            [rate / 60 for rate in self._per_axis(110)],
            lambda direction: limit_along(direction, accelerations),
            self.settings[11],
        )
        self._power_up()
        self._owes_startup = False
        self.put_at_origin()

    @property
    def state(self):
        """As a status report would give it."""
        if self._is_asleep:
            return "Sleep"
        if self._is_door_open:
            return "Door:1"
        if self._is_alarmed:
            return "Alarm:11" if self.settings[10] & 1024 else "Alarm"
        if self._is_homing:
            return "Home"
        if self._planner.is_held and self._is_old:
            return "Hold"
        if self._planner.is_held:
            return "Hold:1" if self._carriage.is_gliding else "Hold:0"
        return "Run" if self._planner.blocks else "Idle"

    def remark(self, line):
        """Sends a line that no one has asked for."""
        self._say(line + "\r\n")

    def open_door(self):
        self._is_door_open = True
        self._planner.hold()

    def lean_on_carriage(self, dx, dy):
        """As a hand does that changes the pen. Only motors that are on withstand it."""
        if self._idle_ms != 255 or self.are_motors_released:
            x, y = self.position
            self.push_to(x + dx, y + dy)

    def _per_axis(self, first):
        return tuple(float(self.settings[first + axis]) for axis in range(3))

    def _work_offset(self):
        return [g54 + g92 for g54, g92 in zip(self._g54, self._g92)]

    def _believed_height(self):
        return self._carriage.counters[2] - self._work_offset()[2]

    def _has_work(self):
        return bool(self._planner.blocks or self._is_executing or self._inbox.has_line)

    def _power_up(self):
        self._is_alarmed = bool(self.settings[22]) and self._must_home
        self._planner.stop_dead()
        if self._servo:
            self._servo.lose_power()
        self._idle_ms = self.settings[1]
        self._is_door_open = False
        if self.flavour == "fluidnc":
            self._clock.spawn("wifi", self._seek_wifi())
        self._start_afresh()

    def _seek_wifi(self):
        yield 0.3
        line = "FluidNC v3.7.8"
        while self._clock.is_set("boot"):
            self.remark(f"[MSG:INFO: {line}]")
            line = "Connecting."
            yield 2.0

    def _start_afresh(self):
        self._inbox.clear()
        self._modes = {"motion": "G0", "units": "G21", "distance": "G90", "spindle": "M5"}
        self._modes["feed mode"] = "G94"
        self._owes_startup = False
        self._feed = 0.0
        self._power = 0.0
        self._g92 = (0.0, 0.0, 0.0)
        self._target = self._planner.position
        self._is_executing = False
        self._is_homing = self._is_asleep = self.are_motors_released = False
        self._needs_reset = False
        self._owes_status = False
        self._lasting_error = None
        self._reports = 0
        self._drive_servo()
        self._clock.spawn("main", self._main())

    def _announce(self):
        self._say(f"\r\n{self._traits.banner}\r\n")
        if self._is_alarmed:
            self._say("[MSG:'$H'|'$X' to unlock]\r\n")
        self._owes_startup = bool(self._startup) and not self._is_alarmed

    def _run_startup_blocks(self):
        self._owes_startup = False
        for block in self._startup:
            yield from self._execute_block(block)
            self._say(f"{block}ok\r\n" if self._is_old else f">{block}:ok\r\n")

    def _say_alarm(self, code):
        self._say(f"ALARM: {OLD_ALARMS[code]}\r\n" if self._is_old else f"ALARM:{code}\r\n")

    def _say_error(self, code):
        words = OLD_ERRORS.get(code, f"Invalid gcode ID:{code}")
        self._say(f"error: {words}\r\n" if self._is_old else f"error:{code}\r\n")

    def _hear(self, data):
        # A burst ends at its first real-time byte.
        text, *real_time = REAL_TIME.split(data)
        self._store(text)
        if real_time:
            self._act_at_once(real_time[0])

    def _act_at_once(self, byte):
        if byte == b"\x18":
            self._soft_reset()
        elif byte >= b"\x80":
            self._complain(f"byte 0x{byte[0]:02x} is a real-time command or dropped, never text")
        elif self._needs_reset:
            return
        elif byte == b"?":
            self._report_status()
        elif byte == b"~":
            self._planner.resume()
        elif not self._is_alarmed and not self._is_homing:
            self._planner.hold()

    def _soft_reset(self):
        if self._is_executing and not self._needs_reset:
            self._say("ok\r\n")
        if self._carriage.is_gliding:
            self._is_alarmed = True
            self._say_alarm(6 if self._is_homing else 3)
        self._planner.stop_dead(self._slip)
        self._start_afresh()
        self._clock.after("boot", SOFT_RESET_SECONDS, self._announce)

    def _lengths(self, values):
        x, y, z = values
        values = (x, y, z * self.Z_SIGN)
        if self.settings[13]:
            return ",".join(f"{value / MM_PER_INCH + 0.0:.4f}" for value in values)
        return ",".join(f"{value + 0.0:.3f}" for value in values)

    def _to_steps(self, point):
        return tuple([round(mm * steps) / steps for mm, steps in zip(point, self._steps_per_mm)])

    def _report_status(self):
        if self._is_homing and self._is_avr:
            self._owes_status = True
            return
        position = self._to_steps(self._carriage.counters)
        offset = self._work_offset()
        fields = [self.state]
        if self._is_old:
            work = [p - o for p, o in zip(position, offset)]
            for bit, name, point in ((1, "MPos", position), (2, "WPos", work)):
                if self.settings[10] & bit:
                    fields.append(f"{name}:{self._lengths(point)}")
            self._say(f"<{','.join(fields)}>\r\n")
            return
        if self.settings[10] & 1:
            fields.append("MPos:" + self._lengths(position))
        else:
            fields.append("WPos:" + self._lengths(p - o for p, o in zip(position, offset)))
        if self.settings[10] & 2:
            free_blocks = self._planner.depth - len(self._planner.blocks)
            fields.append(f"Bf:{free_blocks},{self._inbox.free}")
        feed = self._planner.speed * 60 / (MM_PER_INCH if self.settings[13] else 1)
        fields.append(f"FS:{feed:.0f},{self._output():.0f}")
        if self._reports % WCO_EVERY == 0:
            fields.append("WCO:" + self._lengths(offset))
        elif self._reports % WCO_EVERY == 1:
            fields.append("Ov:100,100,100" + ("|A:S" if self._output() else ""))
        self._reports += 1
        self._say(f"<{'|'.join(fields)}>\r\n")

    def _is_running(self):
        return not self._planner.is_held

    def _is_drained(self):
        return self._planner.is_empty() and not self._planner.is_held

    def _main(self):
        previous = b""
        while True:
            yield lambda: self._owes_startup or (self._inbox.data and self._is_running())
            if self._owes_startup:
                yield from self._run_startup_blocks()
                continue
            raw = yield from self._inbox.read_line()
            is_torn = self._inbox.passed_tear()
            completes_crlf = raw == b"\n" and previous.endswith(b"\r")
            previous = raw
            if completes_crlf and not self._is_avr:
                continue
            self._is_executing = True
            yield self._is_running
            try:
                error = yield from self._execute(grbl_blocks.strip(raw.decode("latin-1")))
            except Refusal as refusal:
                error = refusal.code
                if not is_torn:
                    self._complain(f"error:{error} ({refusal}) for {raw!r}")
            if self.flavour == "grblhal":
                self._lasting_error = error
            self._is_executing = False
            if error:
                self._say_error(error)
            else:
                self._say("ok\r\n")

    def _execute(self, line):
        """Raises for the host's mistakes. Returns the code of an error that is not its fault."""
        if len(line) > self._traits.line:
            raise Refusal(11, "line too long")
        if not line:
            return None
        if line[0] == "$":
            return (yield from self._execute_system(line))
        if self._is_alarmed:
            raise Refusal(9, "locked by an alarm")
        if self._lasting_error:
            return self._lasting_error
        return (yield from self._execute_block(line))

    def _execute_system(self, line):
        if line == "$":
            self._say("[HLP:$$ $# $G $I $N $X $H ~ ! ? ctrl-x]\r\n")
        elif line == "$G":
            modes = "{motion} G54 G17 {units} {distance} G94 {spindle}".format(**self._modes)
            self._say(f"[GC:{modes} M9 T0 F{self._feed:g} S{self._power:g}]\r\n")
        elif line == "$X":
            if self._is_alarmed:
                self._say("[MSG:Caution: Unlocked]\r\n")
            self._is_alarmed = False
        elif line == ("$MD" if self.flavour == "fluidnc" else "$SLP") and not self._is_old:
            self.are_motors_released = True
            self._is_asleep = line == "$SLP"
            self._is_alarmed |= self._is_asleep
        elif self.flavour == "fluidnc" and line.startswith("$STEPPINGIDLE_MS="):
            self._idle_ms = int(line.partition("=")[2])
        elif line == "$1=255" and self.flavour != "fluidnc" and not self._planner.blocks:
            self.stored.append(line)
            self._idle_ms = self.settings[1] = 255
        elif line.startswith(("$I=", "$FIRMWAREBUILD=")):
            if line.startswith("$I=") == (self.flavour == "fluidnc") or not self._takes_name:
                return 3
            self.stored.append(line)
            self.name = line.partition("=")[2]
        elif EEPROM_WRITE.match(line):
            self.stored.append(line)
            self._complain(f"EEPROM write: {line}")
        elif line not in ("$$", "$#", "$I", "$N", "$H"):
            raise Refusal(3, "bad $ command")
        elif self._planner.blocks:
            raise Refusal(8, "not idle")
        elif line == "$$":
            for number, value in sorted(self.settings.items()):
                is_real = isinstance(SETTINGS.get(number, value), float)
                comment = " (its meaning, in words)" if self._is_old else ""
                if (number, self.flavour) != (1, "fluidnc"):
                    self._say(f"${number}={value:.{3 if is_real else 0}f}{comment}\r\n")
        elif line == "$#":
            self._say(f"[G54:{self._lengths(self._g54)}]\r\n[G92:{self._lengths(self._g92)}]\r\n")
        elif line == "$I":
            self._say(self._build_info())
        elif line == "$N":
            self._say("$N0={}\r\n$N1={}\r\n".format(*self._startup, "", ""))
        else:
            yield from self._home()
            yield from self._run_startup_blocks()

    def _build_info(self):
        traits = self._traits
        if self._is_old:
            return f"[{traits.version}:{self.name}]\r\n"
        options = "PHS" if self.flavour == "fluidnc" else f"V,{traits.planner},{traits.buffer}"
        name = "[FIRMWARE:grblHAL]\r\n" if self.flavour == "grblhal" else ""
        return f"[VER:{traits.version}:{self.name}]\r\n[OPT:{options}]\r\n{name}"

    def _usual_home(self):
        pull_off = self.settings.get(27, 0.0)
        return [
            pull_off - travel if self.settings[23] >> axis & 1 else -pull_off
            for axis, travel in enumerate(self._travel)
        ]

    def _is_within_soft_limits(self, target):
        spared = self.settings[27] if self.flavour == "grblhal" and self.settings[21] else 0.0
        usual = self._usual_home()
        for axis, home in enumerate(self._homed_at or usual):
            shifted = round(target[axis] - home + usual[axis], 6)
            if not spared - self._travel[axis] <= shifted <= -spared:
                return False
            is_low = self.settings[23] >> axis & 1
            if self._homed_at and (target[axis] < home if is_low else target[axis] > home):
                return False
        return True

    def _place_of_homing(self):
        (x, y, z), (width, height, depth) = self._usual_home(), self._travel
        return x + width, y + height, z + depth / 2

    def _home(self):
        """Z rises first. Each bit of $23 puts an axis's switch at its low end."""
        if not self.settings[22]:
            raise Refusal(5, "homing is not enabled")
        self._is_alarmed = False
        self._is_homing = True
        x, y, z = self._place_of_homing()
        home = list(self._homed_at or self._usual_home())
        if self._homed_axes == 2:
            z, home[2] = self._carriage.physical[2], self._carriage.counters[2]
        for physical in ((*self._carriage.physical[:2], z), (x, y, z)):
            self._planner.add(self._carriage.counters_at(physical), self.settings[25] / 60)
            yield self._planner.is_empty
        self._planner.set_position(home)
        self._target = self._planner.position
        self._is_homing = False
        if self._owes_status:
            self._owes_status = False
            self._report_status()

    def _execute_block(self, line):
        commands, words = grbl_blocks.parse(line)
        once = commands.get("once")
        if once in ("G10", "G28.1", "G30.1"):
            self._complain(f"EEPROM write: {line}")
            return None
        modes = {group: commands.get(group, mode) for group, mode in self._modes.items()}
        scale = MM_PER_INCH if modes["units"] == "G20" else 1.0
        feed = words["F"] * scale if "F" in words else self._feed
        axes = {axis: words[name] * scale for axis, name in enumerate("XYZ") if name in words}
        if 2 in axes:
            axes[2] *= self.Z_SIGN
        moves = bool(axes) and once != "G92"
        if moves and modes["feed mode"] == "G93" and modes["motion"] == "G1" and "F" not in words:
            raise Refusal(22, "inverse time needs a feed in each move")
        if modes["motion"] == "G1" and not feed and (moves or "motion" in commands):
            raise Refusal(22, "no feed rate yet")
        if moves and modes["motion"] == "G80":
            raise Refusal(31, "axis words without a motion mode")
        if moves and self._take_injected_error():
            return 20

        power = words.get("S", self._power)
        is_on = modes["spindle"] != "M5"
        if modes["spindle"] != self._modes["spindle"] or (is_on and power != self._power):
            yield self._is_drained
        self._modes, self._feed, self._power = modes, feed, power
        self._drive_servo()
        if once == "G4":
            yield self._is_drained
            yield math.ceil(round(words["P"] / DWELL_STEP, 6)) * DWELL_STEP
            yield self._is_running
        elif once in ("G92", "G92.1"):
            yield self._is_drained
            self._set_g92(axes if once == "G92" else None)
        if moves and not (self.drops_moves and 0 in axes):
            yield from self._move(axes, in_machine_frame=once == "G53")
        if "stop" in commands:
            yield from self._stop_program(commands["stop"])
        return None

    def _output(self):
        is_cut_by_laser_mode = self.settings.get(32) and self._modes["motion"] != "G1"
        return 0.0 if self._modes["spindle"] == "M5" or is_cut_by_laser_mode else self._power

    def _drive_servo(self):
        """The servo stays where it is while the output is off."""
        if self._servo and self._output():
            self._servo.turn_to(self._output())

    def _set_g92(self, axes):
        g92 = list(self._g92) if axes else [0.0, 0.0, 0.0]
        for axis, value in (axes or {}).items():
            g92[axis] = self._target[axis] - self._g54[axis] - value
        self._g92 = tuple(g92)
        self._reports = 0

    def _move(self, axes, in_machine_frame):
        if in_machine_frame:
            base = (0.0, 0.0, 0.0)
        else:
            base = self._target if self._modes["distance"] == "G91" else self._work_offset()
        target = [base[a] + axes[a] if a in axes else self._target[a] for a in range(3)]
        if self.settings[20] and not self._is_within_soft_limits(target):
            yield from self._trip_soft_limit(target)
        yield lambda: self._planner.has_room() and self._is_running()
        self._target = target
        speed = self._feed / 60 if self._modes["motion"] == "G1" else math.inf
        self._planner.add(self._stepped_to(target), speed)

    def _stepped_to(self, target):
        """A hold may end between steps here. An axis that is given no step stays where it is."""
        start = self._planner.position
        steps = zip(start, self._to_steps(start), self._to_steps(target))
        return tuple([at if last == first else last for at, first, last in steps])

    def _trip_soft_limit(self, target):
        self._complain(f"move out of range, to machine position {self._lengths(target)}")
        self._planner.hold()
        yield lambda: not self._carriage.is_gliding
        self._planner.stop_dead()
        self._is_alarmed = self._needs_reset = True
        self._say_alarm(2)
        self._say("[MSG:Reset to continue]\r\n")
        yield lambda: False

    def _stop_program(self, command):
        if command == "M1":
            return
        yield self._is_drained
        if command == "M0":
            self._planner.hold()
            yield self._is_running
        else:
            self._modes.update(motion="G1", distance="G90", spindle="M5")
            self._drive_servo()
            self._say("[MSG:Pgm End]\r\n")
