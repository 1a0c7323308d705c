"""An iDraw A4 with a DrawCore board, as its owners' notes and drivers describe it."""

from .grbl import Grbl

REST = 5.0  # mm between the paper and the lifted pen


class Idraw(Grbl):
    """Its pen goes down as Z rises, and a spring lifts it whenever the motor is free."""

    Z_SIGN = -1

    def __init__(self, settings=None, **options):
        settings = {1: 254, 22: 1, 23: 1, 130: 210.0, 131: 297.0, **(settings or {})}
        build = {"homed_at": (0, 0, 0), "homed_axes": 2, "work_offset": (0, 0, 0)}
        super().__init__("idraw", settings, **build, **options)

    def put_at_origin(self):
        self._carriage.place((0.0, self.size[1], REST))

    def _believed_height(self):
        return REST

    def _place_of_homing(self):
        return 0.0, self.size[1], REST

    def _start_afresh(self):
        super()._start_afresh()
        self._spring_up()
        self._clock.spawn("spring", self._spring_when_idle())

    def _spring_up(self):
        self._carriage.place((*self.tip[:2], REST))

    def _is_spring_free(self):
        return self._idle_ms != 255 and not self._carriage.is_gliding and self.tip[2] != REST

    def _spring_when_idle(self):
        while True:
            yield self._is_spring_free
            stopped = self._carriage.last_action or 0.0
            yield max(0.0, stopped + self._idle_ms / 1000 - self.now)
            if self._is_spring_free() and stopped == (self._carriage.last_action or 0.0):
                self._spring_up()

    def _set_g92(self, axes):
        super()._set_g92(axes)
        self._g92 = (*self._g92[:2], 0.0)

    def _move(self, axes, in_machine_frame):
        yield from super()._move(axes, in_machine_frame)
        if self._target[2] + self.counted_from[2] > REST + 0.05:
            self._complain("the pen is driven up against its stop, and the belt skips")
