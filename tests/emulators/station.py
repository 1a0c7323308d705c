"""Runs a machine against real time, on a thread, behind a port that a host can open."""

import errno
import math
import os
import select
import time

from .ports import PseudoTerminal, TcpPort
from .station_base import StationBase
from .wire import BITS_PER_BYTE

# All in real seconds.
LATENESS_LIMIT = 0.001
READ_AHEAD = 0.002
WATCH_MOVING, WATCH_RESTING = 0.002, 0.05


class Station(StationBase):
    """A context manager. Emulated time runs at `speed` times real time.

    When the station's own thread is kept waiting, emulated time waits with it, so that a busy
    computer does not make the host look slow.
    """

    def __init__(self, machine, path=None, speed=1.0, tcp=False, reboot_on_open=False):
        if tcp == (path is not None):
            raise ValueError("a station needs either a path or tcp=True")
        super().__init__(machine, path, TcpPort() if tcp else PseudoTerminal(path), reboot_on_open)
        self.speed = speed
        self.port = self._link.number if tcp else None
        self._window = 64
        if machine.baud:
            self._window = max(32, int(machine.baud / BITS_PER_BYTE * speed * READ_AHEAD))

    def __enter__(self):
        self._epoch = time.monotonic() - self.machine.now / self.speed
        return super().__enter__()

    def _catch_up(self):
        """Advances to the present, or to the first moment at which a watch is ripe."""
        real = time.monotonic()
        present = (real - self._epoch) * self.speed
        latest = self.machine.next_event() + LATENESS_LIMIT * self.speed
        if present > latest:
            present = latest
            self._epoch = real - present / self.speed
        return self.machine.advance(present, self._find_ripe_watch if self._watches else None)

    def _exchange(self):
        machine = self.machine
        data, was_opened = self._link.receive(self._window - machine.backlog)
        if was_opened:
            self._note_opening()
        if data:
            machine.host_flow = self._link.flow_control()
            machine.send(data)
            machine.advance(machine.now)
        if replies := machine.read():
            self._link.transmit(replies)

    def _timeout(self):
        timeout = self._epoch + self.machine.next_event() / self.speed - time.monotonic()
        if self._watches:
            timeout = min(timeout, WATCH_MOVING if self.machine.is_moving else WATCH_RESTING)
        return None if timeout == math.inf else max(0.0, timeout)

    def _turn(self):
        with self._mutex:
            while self._catch_up():
                self._fire_ripe_watch()
            self._exchange()
            timeout = self._timeout()
            descriptors = self._link.descriptors(self.machine.backlog < self._window)
        try:
            ready, _, _ = select.select([self._bell, *descriptors], [], [], timeout)
        except OSError as error:
            if error.errno != errno.EBADF:  # another thread has just pulled the plug
                raise
        else:
            if self._bell in ready:
                os.eventfd_read(self._bell)
