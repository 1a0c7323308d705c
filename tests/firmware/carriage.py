"""Where the recorded pulses take the pen, in millimetres from the lower switch of each axis."""

from families import START, TRAVEL

SERVO_SPEED = 6700  # microseconds of pulse width a second, which is 60 degrees in 0.1 s
SERVO_FRAME = 0.02  # seconds; a servo stops this long after its last pulse


class Servo:
    """The horn's angle is given as the width of the pulse that asks for it."""

    def __init__(self):
        self.pulse = self.angle = self.pulsed_at = None
        self.up = self.down = None

    def follow(self, seconds, pulse):
        self.angle = pulse if self.angle is None else self.angle_at(seconds)
        self.pulse, self.pulsed_at = pulse, seconds

    def angle_at(self, seconds):
        reach = SERVO_SPEED * min(seconds - self.pulsed_at, SERVO_FRAME)
        return self.angle + max(-reach, min(reach, self.pulse - self.angle))

    def holds_pen_down(self, seconds):
        """A pen is fitted so that it touches the paper half way between up and down."""
        if self.up is None:
            return False
        return (self.angle_at(seconds) - self.up) / (self.down - self.up) >= 0.5


class Carriage:
    def __init__(self, build):
        self.lengths = {axis: build.length(axis) for axis in TRAVEL}
        self.position = START | {"z": self.lengths["z"] - build.start_depth}
        self.steps_per_mm = build.family.steps_per_mm
        self.paper_z = self.lengths["z"] - build.paper_depth
        self.servo = Servo() if build.has_servo else None
        self.is_pen_down = False
        self.ink = []  # every place at which the pen has touched the paper, in order
        self.stepped_at = 0
        self.released_at = None  # when a motor was last switched off
        self.past_switch = dict.fromkeys(TRAVEL, 0)

    def runner_arguments(self):
        return [
            f"{axis}={self.position[axis] * steps}/{self.lengths[axis] * steps}"
            for axis, steps in self.steps_per_mm.items()
        ]

    def note(self, seconds, name, value):
        if name.endswith("-enabled"):
            if not value:
                self.released_at = seconds
            return
        if name != "servo":
            place = self.position[name] = value / self.steps_per_mm[name]
            self.past_switch[name] = max(self.past_switch[name], -place, place - self.lengths[name])
            self.stepped_at = seconds
        elif self.servo:
            self.servo.follow(seconds, value)
        if self.servo:
            self.is_pen_down = self.servo.holds_pen_down(seconds)
        else:
            self.is_pen_down = self.position["z"] <= self.paper_z + 0.1
        point = self.position["x"], self.position["y"]
        if self.is_pen_down and self.ink[-1:] != [point]:
            self.ink.append(point)
