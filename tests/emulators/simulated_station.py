"""Runs a machine in lock-step with a simulated daemon, on a clock that a test can stop."""

import concurrent.futures
import contextlib
import math
import os
import select

from . import lockstep
from .machine import XOFF, XON
from .station_base import PATIENCE, StationBase

FLOWS = (set(), {"xonxoff"}, {"hardware"})  # in the order of the daemon's Handshake
LONGEST_STANDSTILL = 120  # simulated seconds; far more than any default time-out


class SimulatedStation(StationBase):
    """A context manager. Time passes only while the daemon waits, or while there is no daemon.

    It then jumps to the machine's next reply or to the daemon's deadline. With no deadline it runs
    until the machine is at rest. A daemon may poll a standing machine for ever, so time also ends
    after LONGEST_STANDSTILL, until the daemon is woken or the test takes the lock.
    """

    def __init__(self, machine, path, reboot_on_open=False):
        super().__init__(machine, path, lockstep.LockstepPort(path), reboot_on_open)
        self.unattended_seconds = 0.0  # of work that no daemon was waiting for
        self._is_clock_stopped = False
        self._alarm = None  # the time at which `run_for` stops the clock
        self._standstill_from = machine.now
        self._is_settled = False
        self._wakes = 0
        self._requests = 0
        self._stall_before_write = 0.0  # seconds
        self._forget_host()

    def stop_clock(self):
        """The daemon still hears requests, and acts on them as far as that takes no time."""
        with self.lock:
            self._is_clock_stopped = True

    def start_clock(self):
        with self.lock:
            self._is_clock_stopped = False

    @contextlib.contextmanager
    def clock_stopped(self):
        """No time passes inside. Afterwards the clock is as it was."""
        with self.lock:
            was_stopped, self._is_clock_stopped = self._is_clock_stopped, True
        try:
            yield
        finally:
            if not was_stopped:
                self.start_clock()

    def settle(self):
        """Returns when the daemon and the machine have done all that they can without the test.

        The result counts the daemon's requests. While it stays the same, nothing has happened.
        """
        with self._mutex:
            self._await(lambda: self._is_settled and not self._link.has_news(), PATIENCE)
            return self._requests

    def run_until(self, predicate):
        """Runs to the first moment at which `predicate(machine)` holds, and stops the clock there.

        If all comes to rest first, the clock is stopped there instead, and the result is False.
        """
        watch = (predicate, self.stop_clock)
        with self.lock:
            self._watches.append(watch)
            self._is_clock_stopped = False
        self.settle()
        with self.lock:
            self._is_clock_stopped = True
            has_held = watch not in self._watches
            if not has_held:
                self._watches.remove(watch)
        return has_held

    def run_for(self, seconds):
        """Lets so much time pass, even if nothing happens in it, and stops the clock."""
        with self.lock:
            self._alarm = self.machine.now + seconds
            self._is_clock_stopped = False
        self.settle()

    def stall_host(self, seconds, before_write=False):
        """The daemon gets no turn for so long, while the machine runs on.

        The kernel does not stall: what the daemon has written still arrives, and replies are kept
        for it. With `before_write`, the stall begins when the daemon next has bytes to write, and
        so after it has set their time-out. Call this from a watch, or while the clock is stopped.
        """
        with self.lock:
            if before_write:
                self._stall_before_write = seconds
            else:
                self._stalled_until = max(self._stalled_until, self.machine.now + seconds)

    @contextlib.contextmanager
    def waking_daemon(self):
        """For a signal, or a request whose reply takes time, sent while the clock is stopped.

        The block ends only when the machine's thread has been woken and has acted on the news.
        """
        self.settle()
        before = self._wakes
        yield
        self._await(lambda: self._wakes > before, PATIENCE)
        self.settle()

    def interrupt(self, action, *arguments):
        """Has `action(*arguments)` reach the machine's thread at the moment when the clock stopped.

        Then starts the clock, and gives the action's result. The action must wake that thread.
        """
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            try:
                with self.waking_daemon():
                    outcome = pool.submit(action, *arguments)
            finally:
                self.start_clock()
            return outcome.result()

    def unplug(self):
        with self.lock:
            super().unplug()
            self._is_connected = False

    def _exchange_links(self, other):
        """Each port's host goes with it. A host's clock cannot go back, so both take the later."""
        super()._exchange_links(other)
        self._wait, other._wait = other._wait, self._wait
        self._is_woken, other._is_woken = other._is_woken, self._is_woken
        self._is_open, other._is_open = other._is_open, self._is_open
        now = max(self.machine.now, other.machine.now)
        for station in (self, other):
            station.machine.advance(now)
            station._input = station._unwritten = b""

    @property
    def _deadline(self):
        if self._is_stalled:
            return self._stalled_until
        return self._wait.deadline if self._wait else math.inf

    @property
    def _is_stalled(self):
        return self.machine.now < self._stalled_until

    def _forget_host(self):
        self._wait = None
        self._is_woken = False
        self._stalled_until = -math.inf
        self._close_port()

    def _close_port(self):
        self._is_open = self._is_connected = False
        self._input = self._unwritten = b""

    def _ring(self):
        self._is_settled = False
        self._standstill_from = self.machine.now
        super()._ring()

    def _hear(self, request):
        machine = self.machine
        self._requests += 1
        if request.data and self._stall_before_write and request.verb == lockstep.WAIT:
            self._stalled_until = machine.now + self._stall_before_write
            self._stall_before_write, self._unwritten = 0.0, request.data
        elif request.data and self._is_connected:
            machine.send(request.data)
        if request.verb == lockstep.WAIT:
            self._wait = request
        elif request.verb == lockstep.WAKE:
            self._is_woken = True
            self._wakes += 1
            self._standstill_from = machine.now
        elif request.verb == lockstep.OPEN:
            self._is_open = self._is_connected = self._link.is_plugged_in
            if self._is_open:
                machine.host_flow = FLOWS[request.argument]
                self._note_opening()
            self._link.answer(machine.now, machine.backlog, self._is_connected, False, b"")
        elif request.verb == lockstep.CLOSE:
            machine.drop_backlog()
            self._close_port()
        else:
            self._forget_host()

    def _collect_replies(self):
        """What the machine says to a closed port is lost. A UART keeps Xon and Xoff to itself."""
        replies = self.machine.read()
        if replies and self._is_connected:
            if "xonxoff" in self.machine.host_flow:
                replies = replies.translate(None, bytes((XON, XOFF)))
            self._input += replies

    def _write_after_stall(self):
        if self._unwritten and not self._is_stalled:
            if self._is_connected:
                self.machine.send(self._unwritten)
            self._unwritten = b""

    def _is_wait_over(self):
        return not self._is_stalled and (
            self._input
            or self._is_woken
            or self.machine.now >= self._deadline
            or self.machine.backlog < self._wait.argument
            or self._is_open != self._is_connected
        )

    def _end_wait(self):
        machine = self.machine
        data, self._input = self._input[: lockstep.MOST_BYTES], self._input[lockstep.MOST_BYTES :]
        self._link.answer(machine.now, machine.backlog, self._is_connected, self._is_woken, data)
        self._wait, self._is_woken = None, False

    def _next_moment(self):
        """Where time goes next, or None if it stands."""
        machine = self.machine
        if self._alarm is not None and machine.now >= self._alarm:
            self._alarm, self._is_clock_stopped = None, True
        if self._is_clock_stopped:
            return None
        moment = min(machine.next_event(), self._deadline)
        if self._alarm is not None:
            return min(moment, self._alarm)
        if machine.is_moving or self._is_stalled:
            self._standstill_from = moment
        elif self._deadline == math.inf and machine.is_at_rest:
            return None
        return moment if moment - self._standstill_from <= LONGEST_STANDSTILL else None

    def _run_to(self, moment):
        """Returns False if a watch has fired on the way."""
        machine = self.machine
        start, is_unattended = machine.now, self._deadline == math.inf and not machine.is_still
        is_ripe = machine.advance(moment, self._find_ripe_watch if self._watches else None)
        if is_unattended:
            self.unattended_seconds += machine.now - start
        if is_ripe:
            self._fire_ripe_watch()
        return not is_ripe

    def _run_while_daemon_waits(self):
        """Returns whether all has settled, rather than the daemon having work to do."""
        if self._link.has_host and not self._wait:
            return False
        moment = self.machine.now
        while moment is not None:
            if not self._run_to(moment):
                moment = self.machine.now  # another watch may be ripe too
                continue
            self._collect_replies()
            self._write_after_stall()
            if self._wait and self._is_wait_over():
                self._end_wait()
                return False
            moment = self._next_moment()
        return True

    def _turn(self):
        with self._mutex:
            while request := self._link.receive():
                self._hear(request)
            self._is_settled = self._run_while_daemon_waits()
            if self._is_settled:
                self._changed.notify_all()
            descriptors = self._link.descriptors()
        ready, _, _ = select.select([self._bell, *descriptors], [], [])
        if self._bell in ready:
            os.eventfd_read(self._bell)
        # The last host is heard out first, so the machine runs on between the two.
        if ready == descriptors[:1]:
            with self._mutex:
                if self._link.accept():
                    self._is_settled = False
                    self._forget_host()
