"""What both stations share: a thread that runs a machine, a lock, watches and faults."""

import contextlib
import os
import threading

PATIENCE = 300  # real seconds; only a test that is failing waits this long


class StationBase:
    """A context manager. A subclass provides `_turn`, which its thread calls again and again.

    A predicate takes the machine and an action takes nothing. Both run with the lock held; what
    they raise comes out of `wait_until` or the exit.
    """

    def __init__(self, machine, path, link, reboot_on_open):
        self.machine = machine
        self.path = path
        self.reboot_on_open = reboot_on_open
        self._link = link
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

    def wait_until(self, predicate, timeout=PATIENCE):
        """Returns once `predicate(machine)` has held, however briefly, or raises TimeoutError."""
        held = []

        def notify():
            held.append(True)
            self._changed.notify_all()

        with self._mutex:
            self.when(predicate, notify)
            try:
                self._await(lambda: held, timeout)
            except TimeoutError:
                self._watches.remove((predicate, notify))
                raise

    def unplug(self):
        with self.lock:
            self._link.unplug()
            self.machine.cut_cable()

    def plug_in(self):
        with self.lock:
            self._link.plug_in()

    def move_to(self, path):
        """It is unplugged, and comes back under another name."""
        with self.lock:
            self.unplug()
            self._link.rename(path)
            self.path = path
            self.plug_in()

    def exchange_ports(self, other):
        """Both are unplugged, and each comes back on the other's port."""
        with self.lock, other.lock:
            self.unplug()
            other.unplug()
            self._exchange_links(other)
            self.plug_in()
            other.plug_in()

    def _exchange_links(self, other):
        self._link, other._link = other._link, self._link
        self.path, other.path = other.path, self.path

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

    def _fire_ripe_watch(self):
        watch = self._ripe
        self._watches.remove(watch)
        watch[1]()

    def _await(self, condition, timeout):
        with self._mutex:
            is_met = self._changed.wait_for(lambda: self._failure or condition(), timeout)
            if self._failure:
                raise self._failure
            if not is_met:
                machine = self.machine
                raise TimeoutError(
                    f"still waiting after {timeout} s. The pen is at {machine.position}, the last "
                    f"bytes were {machine.received[-80:]!r}, violations: {machine.violations[:5]}"
                )

    def _note_opening(self):
        self.machine.host_opened()
        if self.reboot_on_open:
            self.machine.reset()
            self.machine.read()

    def _catch_up(self):
        """Brings the machine up to the present, if time passes by itself."""

    def _turn(self):
        raise NotImplementedError

    def _serve(self):
        try:
            while self._is_running:
                self._turn()
        except BaseException as failure:
            with self._mutex:
                self._failure = failure
                self._changed.notify_all()
