"""How far along a straight move the carriage is at a given time, in closed form."""

import math


class Steady:
    """Constant speed from the first instant to the last."""

    def __init__(self, seconds):
        self.seconds = seconds

    def fraction(self, elapsed):
        return elapsed / self.seconds


class Trapezoid:
    """Accelerate from `enter`, cruise at `top` if there is room, and brake to `leave`."""

    def __init__(self, length, acceleration, top, enter=0.0, leave=0.0):
        reachable = math.sqrt(acceleration * length + (enter * enter + leave * leave) / 2)
        peak = max(min(top, reachable), enter, leave)
        self.leave = leave
        self._length = length
        self._acceleration = acceleration
        self._enter = enter
        self._peak = peak
        self._rise = (peak - enter) / acceleration
        self._fall = (peak - leave) / acceleration
        ramps = (self._rise * (peak + enter) + self._fall * (peak + leave)) / 2
        cruise = (length - ramps) / peak if length > ramps else 0.0
        self.seconds = self._rise + cruise + self._fall

    def speed(self, elapsed):
        rising = self._enter + self._acceleration * elapsed
        falling = self.leave + self._acceleration * max(0.0, self.seconds - elapsed)
        return min(rising, self._peak, falling)

    def fraction(self, elapsed):
        left = self.seconds - elapsed
        if elapsed < self._rise:
            distance = (self._enter + self._acceleration * elapsed / 2) * elapsed
        elif left > self._fall:
            distance = self._peak * elapsed - (self._peak - self._enter) * self._rise / 2
        else:
            distance = self._length - (self.leave + self._acceleration * left / 2) * left
        return min(1.0, max(0.0, distance / self._length)) if self._length else 1.0
