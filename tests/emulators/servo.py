"""The hobby servo that lifts the pen on a G-code plotter."""

import math
from collections import deque

INSTANT = 1e-9  # seconds, for rounding


class Servo:
    def __init__(self, carriage, down, up, seconds):
        self._carriage = carriage
        self._down = down
        self._up = up
        self._seconds = seconds
        self._is_lowering = None

    def turn_to(self, value):
        """The pen is down at any value that is nearer to `down` than to `up`."""
        down = abs(value - self._down) < abs(value - self._up)
        if down != self._is_lowering:
            self._is_lowering = down
            self._carriage.swing_pen(down, self._seconds)

    def lose_power(self):
        self._is_lowering = None


class FollowingServo:
    """A servo whose pen inks from `contact` to `down`, wherever it is on its way.

    It follows each command `lag` seconds late, and then needs `seconds` for the whole swing.
    """

    def __init__(self, clock, carriage, down, up, seconds, contact, lag):
        self._clock = clock
        self._carriage = carriage
        self._share_of = lambda value: (value - down) / (up - down)
        self._seconds = seconds
        self._contact = self._share_of(contact)
        self._lag = lag
        self._height = self._goal = 1.0
        self._later_goals = deque()  # (time, height)
        self._updated = clock.now

    def turn_to(self, value):
        self._later_goals.append((self._clock.now + self._lag, self._share_of(value)))
        self._update()

    def lose_power(self):
        """The pen stays where it has got to."""
        self._follow()
        self._goal = self._height
        self._later_goals.clear()

    def _next_stop(self):
        passes = (self._height - self._contact) * (self._goal - self._contact) < 0
        return self._contact if passes else self._goal

    def _follow(self):
        now, stop = self._clock.now, self._next_stop()
        reach = (now - self._updated + INSTANT) / self._seconds
        way = stop - self._height
        self._height = stop if abs(way) <= reach else self._height + math.copysign(reach, way)
        self._updated = now

    def _update(self):
        self._follow()
        now = self._clock.now
        while self._later_goals and self._later_goals[0][0] <= now + INSTANT:
            self._goal = self._later_goals.popleft()[1]
        is_leaving = self._height == self._contact < self._goal
        self._carriage.set_pen(self._height <= self._contact and not is_leaving)
        self._carriage.note_action()

        due = [time for time, _ in self._later_goals][:1]
        if self._height != self._goal:
            due.append(now + abs(self._next_stop() - self._height) * self._seconds)
        if due:
            self._clock.after("pen", min(due) - now, self._update)
        else:
            self._clock.cancel("pen")


def make_servo(clock, carriage, down, up, seconds, contact, lag):
    """Without a `contact` the pen is known only to be down or up once it has arrived."""
    if contact is None:
        return Servo(carriage, down, up, seconds)
    return FollowingServo(clock, carriage, down, up, seconds, contact, lag)
