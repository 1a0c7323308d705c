"""Runs a machine against real time, on a thread, behind a port that a host can open."""

import contextlib
import errno
import math
import os
import select
import threading
import time

from .ports import PseudoTerminal, TcpPort
from .wire import BITS_PER_BYTE

# All in real seconds.
LATENESS_LIMIT = 0.001
READ_AHEAD = 0.002
WATCH_MOVING, WATCH_RESTING = 0.002, 0.05


class Station:
    """A context manager. Emulated time runs at `speed` times real time.

    When the station's own thread is kept waiting, emulated time waits with it, so that a busy
    computer does not make the host look slow. A predicate takes the machine and an action takes
    nothing. Both run with the lock held; what they raise comes out of `wait_until` or the exit.
    """

    def __init__(self, machine, path=None, speed=1.0, tcp=False, reboot_on_open=False):
        if tcp == (path is not None):
            raise ValueError("a station needs either a path or tcp=True")
        self.machine = machine
        self.path = path
        self.speed = speed
        self.reboot_on_open = reboot_on_open
        self._link = TcpPort() if tcp else PseudoTerminal(path)
        self.port = self._link.number if tcp else None
        self._window = 64
        if machine.baud:
            self._window = max(32, int(machine.baud / BITS_PER_BYTE * speed * READ_AHEAD))
        self._mutex = threading.RLock()
        self._changed = threading.Condition(self._mutex)
        self._depth = 0
        self._watches = []
        self._failure = None
        self._is_running = False
        self._thread = threading.Thread(target=self._serve, name="station", daemon=True)

    def __enter__(self):
        self._link.plug_in()
        self._bell = os.eventfd(0, os.EFD_NONBLOCK | os.EFD_CLOEXEC)
        self._epoch = time.monotonic() - self.machine.now / self.speed
        self._is_running = True
        self._thread.start()
        return self

    def __exit__(self, kind, value, traceback):
        self._is_running = False
        os.eventfd_write(self._bell, 1)
        self._thread.join()
        self._link.close()
        os.close(self._bell)
        if self._failure and not kind:
            raise self._failure

    @property
    @contextlib.contextmanager
    def lock(self):
        """Guards the machine, which is brought up to the present and stays there meanwhile."""
        with self._mutex:
            is_outside = threading.current_thread() is not self._thread
            if is_outside and self._is_running and not self._depth:
                self._catch_up()
            self._depth += 1
            try:
                yield self.machine
            finally:
                self._depth -= 1
                self._ring()

    def when(self, predicate, action):
        """Runs `action()` once, on the station's thread, when `predicate(machine)` holds."""
        with self.lock:
            self._watches.append((predicate, action))

    def wait_until(self, predicate, timeout=60):
        """Returns once `predicate(machine)` has held, however briefly, or raises TimeoutError."""
        held = []

        def notify():
            held.append(True)
            self._changed.notify_all()

        with self._mutex:
            self.when(predicate, notify)
            self._changed.wait_for(lambda: held or self._failure, timeout)
            if self._failure:
                raise self._failure
            if not held:
                self._watches.remove((predicate, notify))
                machine = self.machine
                raise TimeoutError(
                    f"still waiting after {timeout} s. The pen is at {machine.position}, the last "
                    f"bytes were {machine.received[-80:]!r}, violations: {machine.violations[:5]}"
                )

    def unplug(self):
        with self.lock:
            self._link.unplug()
            self.machine.cut_cable()

    def plug_in(self):
        with self.lock:
            self._link.plug_in()

    def reset(self):
        with self.lock:
            self.machine.reset()

    def inject_error(self):
        with self.lock:
            self.machine.inject_error()

    def corrupt_next_line(self):
        with self.lock:
            self.machine.corrupt_next_line()

    def go_silent(self):
        with self.lock:
            self.machine.go_silent()

    def speak_again(self):
        with self.lock:
            self.machine.speak_again()

    def _ring(self):
        if self._is_running:
            os.eventfd_write(self._bell, 1)

    def _find_ripe_watch(self, machine):
        self._ripe = next((watch for watch in self._watches if watch[0](machine)), None)
        return self._ripe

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
            machine.host_opened()
            if self.reboot_on_open:
                machine.reset()
                machine.read()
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
                watch = self._ripe
                self._watches.remove(watch)
                watch[1]()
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

    def _serve(self):
        try:
            while self._is_running:
                self._turn()
        except BaseException as failure:
            with self._mutex:
                self._failure = failure
                self._changed.notify_all()
