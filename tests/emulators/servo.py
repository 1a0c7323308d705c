"""The hobby servo that lifts the pen on a G-code plotter."""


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
