"""What all the emulated plotters share: time, the serial line, observation and faults."""

import math

from .carriage import Carriage
from .clock import Clock
from .inbox import Inbox
from .wire import Wire

XON, XOFF = 0x11, 0x13
WATCH_SECONDS = 0.002  # how finely a move is cut up while someone waits for a condition


class Refusal(Exception):
    """A command that the device rejects, with the device's own code for the reason."""

    def __init__(self, code, reason):
        super().__init__(reason)
        self.code = code


class Machine:
    """A plotter without I/O: `send` it bytes, `advance` its time and `read` its replies.

    A new machine has been on for a while, and any banner is long gone. A subclass provides
    `_power_up`, `_hear` and `_has_work`. It is not thread-safe; a Station does the locking.
    """

    BURST = rb"[^\r\n]{0,63}."
    ENDINGS = b"\r\n"
    Y_IS_UP = True

    def __init__(self, size, baud, buffer, boot_seconds, **carriage):
        self.baud = baud
        self.violations = []
        self.host_flow = set()  # what the sender obeys: "xonxoff", "hardware" or "ideal"
        self._boot_seconds = boot_seconds
        self._clock = Clock()
        self._carriage = Carriage(self._clock, size, self._complain, **carriage)
        self._inbox = Inbox(buffer, self.ENDINGS)
        self._down = Wire(self._clock, "down", baud, self.BURST, self._arrive, self._may_send)
        self._up = Wire(self._clock, "up", baud, rb"[^\n]{0,255}.", self._reach_host)
        self._received = bytearray()
        self._replies = bytearray()
        self._host_is_stopped = False
        self._is_silent = False
        self._has_gap = False
        self._gap_ends_mid_command = False
        self._refuse_next_move = False

    @property
    def now(self):
        return self._clock.now

    @property
    def size(self):
        """The width and height of the bed, in mm."""
        return self._carriage.size

    @property
    def track(self):
        """A copy of the ink so far: strokes of physical (x, y) in mm. A dot has one point."""
        return [list(stroke) for stroke in self._carriage.strokes]

    @property
    def track_pens(self):
        return list(self._carriage.stroke_pens)

    @property
    def desk(self):
        """A copy of all the ink, with each stroke's pen and sheet, and of what is loaded now."""
        return self._carriage.desk

    @property
    def position(self):
        return self._carriage.position

    @property
    def tip(self):
        """The physical x, y and z of the pen."""
        return self._carriage.physical

    @property
    def counted_from(self):
        """The physical x, y and z at which the firmware's counters would be zero."""
        return tuple(p - c for p, c in zip(self._carriage.physical, self._carriage.counters))

    @property
    def pen(self):
        """The pen in the holder: its number, or whatever `put_in_pen` was given."""
        return self._carriage.pen

    @property
    def stroke_count(self):
        return len(self._carriage.strokes)

    @property
    def will_refuse_a_move(self):
        return self._refuse_next_move

    @property
    def pen_is_down(self):
        return self._carriage.pen_is_down

    @property
    def odometer(self):
        return self._carriage.odometer

    @property
    def ink_mm(self):
        """The length of the track, which is cheap enough to ask for at every moment."""
        return self._carriage.ink_mm

    @property
    def is_moving(self):
        return self._carriage.is_moving

    @property
    def is_still(self):
        """Nothing moves and nothing is queued in the device. The wire does not count."""
        return not self._carriage.is_moving and not self._has_work()

    @property
    def is_at_rest(self):
        """All that was sent is done and answered."""
        return self._down.is_idle and self._up.is_idle and self.is_still and not self._owes_reply()

    @property
    def plot_seconds(self):
        first = self._carriage.first_action
        return 0.0 if first is None else self._carriage.last_action - first

    @property
    def received(self):
        """Every byte that has reached the device, even while it was deaf."""
        return bytes(self._received)

    @property
    def backlog(self):
        """The number of bytes sent that have not yet started down the wire."""
        return len(self._down.queued)

    def send(self, data):
        self._down.queued += data

    def drop_backlog(self):
        """The host throws away what has not yet started down the wire."""
        self._clock.settle()
        self._down.queued.clear()

    def read(self):
        replies = bytes(self._replies)
        self._replies.clear()
        return replies

    def next_event(self):
        """When something next happens unprompted; infinity if never."""
        self._clock.settle()
        return self._clock.next_due()

    def advance(self, until, stop=None):
        """Runs up to the time `until`. Ends early, returning True, once `stop(self)` holds."""
        clock = self._clock
        while True:
            due = self.next_event()
            if stop and stop(self):
                return True
            if clock.now >= until and due > clock.now:
                return False
            moment = min(due, until)
            if stop and self._carriage.is_gliding:
                moment = min(moment, clock.now + WATCH_SECONDS)
            if moment == math.inf:
                return False
            if moment > clock.now:
                clock.now = moment
                self._carriage.catch_up()
            if due <= clock.now:
                clock.fire_next()

    def run(self):
        """Runs until all that was sent is done and answered, or can get no further."""
        while (due := self.next_event()) < math.inf:
            if self.is_at_rest:
                return
            self.advance(due)

    def put_at_origin(self):
        """The operator pushes the carriage to the origin, and sets a Z pen to touch at Z = 0."""
        self._carriage.place((0.0, 0.0, self._believed_height()))

    def push_to(self, x, y):
        self._carriage.place((x, y, self._carriage.physical[2]))

    def level_pen(self):
        """The operator sets a Z pen to touch at Z = 0, and leaves the carriage where it is."""
        self._carriage.place((*self._carriage.physical[:2], self._believed_height()))

    def put_in_pen(self, pen):
        self._carriage.change_pen(pen)

    def load_stall(self, stall, pen):
        """A pen that the machine has already taken from that stall stays in the holder."""
        self._carriage.stalls[stall] = pen

    def lay_fresh_sheet(self):
        self._carriage.change_sheet()

    def switch_on_at(self, tip, desk=None):
        """The power comes back, with the pen and the desk as a power cut left them."""
        if desk:
            self._carriage.desk = desk
        self._carriage.place(tip)
        self._carriage.set_counters(tip)
        self.reset()

    def reset(self):
        """A power cycle: motion stops dead, and the device is deaf until it has booted."""
        self._up.cut()
        self._carriage.stop_dead()
        self._clock.cancel_all(keep=("down", "up"))
        self._inbox.clear()
        self._host_is_stopped = False
        self._lose_power()
        self._power_up()
        self._clock.after("boot", self._boot_seconds, self._announce)

    def cut_cable(self):
        self._down.cut()
        self._up.cut()
        self._replies.clear()
        self._host_is_stopped = False
        self._has_gap = True

    def host_opened(self):
        """A host has opened the port, and cannot know what the last one left unfinished."""
        self._has_gap = True

    def inject_error(self):
        self._refuse_next_move = True

    def withdraw_error(self):
        self._refuse_next_move = False

    def go_silent(self):
        self._is_silent = True

    def speak_again(self):
        self._is_silent = False

    def _power_up(self):
        """Puts the firmware in its initial state and starts its tasks."""
        raise NotImplementedError

    def _hear(self, data):
        """The receive interrupt."""
        raise NotImplementedError

    def _has_work(self):
        raise NotImplementedError

    def _lose_power(self):
        self._carriage.set_counters((0.0, 0.0, 0.0))

    def _announce(self):
        """Prints the banner, if there is one."""

    def _owes_reply(self):
        return self._clock.is_set("boot")

    def _believed_height(self):
        return 0.0

    def _holds_dtr_high(self):
        return True

    def _is_mid_command(self, sent):
        return sent[-1] not in self.ENDINGS

    def _resume_after_gap(self):
        if self._gap_ends_mid_command or self._inbox.ends_mid_command:
            self._inbox.tear()

    def _take_injected_error(self):
        injected, self._refuse_next_move = self._refuse_next_move, False
        return injected

    def _complain(self, what):
        self.violations.append(f"at {self.now:.3f} s: {what}")

    def _store(self, data):
        lost = self._inbox.put(data)
        if lost:
            self._complain(f"overrun of the {self._inbox.size}-byte buffer: {lost} bytes lost")
            self._inbox.tear()
        return not lost

    def _say(self, text):
        if not self._is_silent:
            self._up.queued += text.encode("latin-1")

    def _may_send(self, size):
        if "ideal" in self.host_flow:
            return size <= self._inbox.free
        if "xonxoff" in self.host_flow and self._host_is_stopped:
            return False
        return "hardware" not in self.host_flow or self._holds_dtr_high()

    def _arrive(self, data):
        self._received += data
        if self._is_silent or self._clock.is_set("boot"):
            self._has_gap = True
            self._gap_ends_mid_command = self._is_mid_command(self._received)
            return
        if self._has_gap:
            self._resume_after_gap()
            self._has_gap = self._gap_ends_mid_command = False
        self._hear(data)

    def _reach_host(self, data):
        self._replies += data
        if XON in data or XOFF in data:
            self._host_is_stopped = data.rfind(XOFF) > data.rfind(XON)
