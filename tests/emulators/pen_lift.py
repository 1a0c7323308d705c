"""An AxiDraw's pen lift: the pulse that the board sends, and the pen that follows it.

The pulse behaves as in the firmware. The pen is a model that no one has measured: it follows the
pulse `lag` seconds late, no faster than its servo can turn, and inks at and below `contact`.
"""

import math
from collections import deque
from typing import NamedTuple

POWER_UP_PULSE = 22565
POWER_UP_HEIGHT = 70.7  # per cent
INSTANT = 1e-9  # seconds, for rounding


class ServoKind(NamedTuple):
    pin: int
    lowest_pulse: int
    highest_pulse: int
    seconds_per_cent: float
    longest_lag: float

    def height_at(self, pulse):
        return 100 * (pulse - self.lowest_pulse) / (self.highest_pulse - self.lowest_pulse)


SERVOS = {
    "standard": ServoKind(1, 9855, 27831, 0.00269, 0.045),
    "brushless": ServoKind(2, 5400, 12600, 0.00128, 0.020),
}


class PenLift:
    """Heights are per cent of the servo's range. With no `lag` given, the pen is at its latest."""

    def __init__(self, clock, carriage, kind, lag, contact):
        self.servo = SERVOS[kind]
        self._clock = clock
        self._carriage = carriage
        self._lag = self.servo.longest_lag if lag is None else lag
        self._contact = contact

    def power_up(self):
        self._pulse = self._target = POWER_UP_PULSE if self.servo.pin == 1 else None
        self._rate = 0
        self._frame = 0.0
        self._next_frame = math.inf
        self._height = self._goal = POWER_UP_HEIGHT
        self._later_goals = deque()  # (time, height) for each pulse that is still to be followed
        self._updated = self._clock.now
        self._carriage.set_pen(False)

    def send_to(self, target, rate, frame):
        """The pulse changes by `rate` in each `frame` of seconds. A rate of 0 has no limit."""
        self._target, self._rate, self._frame = target, rate, frame
        self._next_frame = (math.floor(self._clock.now / frame + INSTANT) + 1) * frame
        if target == self._pulse:
            self._next_frame = math.inf
        self._update()

    def switch_off(self):
        """The pen stays where it is, and the next pulse will start at its target."""
        self._pulse = None
        self._next_frame = math.inf

    def _update(self):
        now = self._clock.now
        if self._height != self._goal:
            self._carriage.note_action()
        self._follow(now - self._updated)
        self._updated = now
        if self._next_frame <= now + INSTANT:
            self._step_pulse()
        while self._later_goals and self._later_goals[0][0] <= now + INSTANT:
            self._goal = self._later_goals.popleft()[1]
        is_leaving = self._height == self._contact < self._goal
        self._carriage.set_pen(self._height <= self._contact and not is_leaving)
        self._await_next_change(now)

    def _follow(self, seconds):
        reach = (seconds + INSTANT) / self.servo.seconds_per_cent
        stop = self._next_stop()
        if abs(stop - self._height) <= reach:
            self._height = stop
        else:
            self._height += math.copysign(reach, stop - self._height)

    def _next_stop(self):
        """The paper, if the pen passes it on its way."""
        passes = (self._height - self._contact) * (self._goal - self._contact) < 0
        return self._contact if passes else self._goal

    def _step_pulse(self):
        if self._pulse is None or not self._rate:
            self._pulse = self._target
        else:
            self._pulse += max(-self._rate, min(self._rate, self._target - self._pulse))
        self._later_goals.append((self._clock.now + self._lag, self.servo.height_at(self._pulse)))
        self._next_frame += math.inf if self._pulse == self._target else self._frame

    def _await_next_change(self, now):
        due = min(self._next_frame, self._later_goals[0][0] if self._later_goals else math.inf)
        if self._height != self._goal:
            way = abs(self._next_stop() - self._height)
            due = min(due, now + way * self.servo.seconds_per_cent)
        if due == math.inf:
            self._clock.cancel("pen")
        else:
            self._carriage.note_action()
            self._clock.after("pen", due - now, self._update)
