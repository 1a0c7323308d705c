"""One seed's random mixture of what an operator does and what goes wrong."""

import random
import signal
import tempfile
from pathlib import Path

from harness import PATIENCE

from .drawings import random_drawing, random_offset
from .job import WAITING
from .models import BED, MODELS, PROTOCOLS, model_name
from .operator import Operator
from .workshop import Failure, Workshop

MACHINE_FAULTS = ["unplug", "reset", "inject_error", "go_silent"]
FULL_DISKS = ["full", "quota", "copy-on-write"]
STALLS = [0.1, 1, 2, 5, 30]  # seconds, on both sides of the time-out
STALE_REMEDIES = ["", "", "back=3", "confirm=yes", "from-start=yes", "remedy=cancel", "remedy=fit"]
TWINS_NAMES = [("", ""), ("", ""), ("LEFT", ""), ("LEFT", "RIGHT")]
FURTHEST_ORIGIN = (30, 15)  # what is left of any bed is still wider than it is high


def scratch_folder():
    """In memory if possible, where syncing takes no time."""
    memory = "/dev/shm" if Path("/dev/shm").is_dir() else None
    return tempfile.TemporaryDirectory(prefix="plotd-", dir=memory)


class Sequence:
    def __init__(self, workshop, rng):
        self._rng = rng
        self._model = workshop.model
        self._operator = Operator(workshop, rng)
        self._judge = self._operator.judge
        self._workshop = workshop
        self._may_edit = True
        self._jobs_to_send = rng.choice([1, 2, 2, 3, 3, 4])
        # Each seed leaves some troubles out, so that the others get further.
        self._has_faults = rng.random() < 0.75
        self._has_busy_host = rng.random() < 0.35
        self._has_small_disk = rng.random() < 0.35

    def run(self):
        operator = self._operator
        if self._model.must_home and self._rng.random() < 0.8:
            operator.home()
        while self._jobs_to_send:
            self._act(self._rng.choice([0, 0, 1, 2]), may_send=False)
            for _ in range(self._rng.randint(1, self._jobs_to_send)):
                self._send()
            self._act(self._rng.randint(3, 12), may_send=True)
            operator.finish()
        operator.wait(2)
        self._judge.check_paper()

    def _act(self, count, may_send):
        for _ in range(count):
            if self._judge.may_plot:
                self._operator.wait(self._rng.expovariate(self._rng.choice([1, 1, 10])))
            else:
                self._operator.wait(self._rng.choice([0, 0.3, 3]))
            if may_send and not self._judge.unfinished:
                return
            weights, actions = zip(*self._choices(may_send))
            self._rng.choices(actions, weights)[0]()

    def _choices(self, may_send):
        """What could happen now, each with its weight."""
        operator, rng, jobs = self._operator, self._rng, self._judge.unfinished
        yield 4 * self._has_faults, self._break_machine
        yield 5 * self._has_busy_host, self._stall_host
        if self._workshop.is_disk_full:
            yield 4, operator.free_disk
            yield 3, self._restart
        elif self._has_small_disk:
            yield 8, lambda: operator.fill_disk(rng.choice(FULL_DISKS))
        if self._model.has_button:
            yield 3, operator.press_button
        yield 2, self._restart
        yield 1, self._reload
        yield 3, lambda: operator.tune(rng.choice(self._model.live_settings))
        if not jobs or any(job.has_progress and not job.may_run for job in jobs):
            yield 1.5, lambda: operator.move_paper(random_offset(rng))
        if operator.needs_mending:
            yield 10, operator.mend
        if may_send and self._jobs_to_send:
            yield 4, self._send
        for job in operator.streams:
            yield 8, lambda job=job: operator.send_more(job, rng.randint(1, 8))
        for job in jobs:
            yield from self._choices_for(job)
        if not self._judge.may_plot:
            yield 2, self._jog
            yield 1, operator.home
            yield 1, operator.switch_motors_off
            if not self._model.is_hpgl and not operator.is_position_in_doubt:
                yield 4 if jobs else 12, self._move_origin

    def _choices_for(self, job):
        operator, rng = self._operator, self._rng
        yield 0.7, lambda: operator.cancel(job, self._mishap())
        if stale := [stop for stop in self._judge.stops_seen if stop != job.report.stop]:
            stop, remedy = rng.choice(stale[-4:]), rng.choice(STALE_REMEDIES)
            yield 2, lambda: operator.answer_stale(job, stop, remedy)
        if job.state not in WAITING:
            yield 6 if job.state == "plotting" else 1, lambda: operator.pause(job, self._mishap())
        elif any(other.state == "plotting" for other in self._judge.unfinished):
            if not job.report.position_lost and job.report.wants not in ("position", "fault"):
                yield 3, lambda: operator.attend(job)
        else:
            yield 7, lambda: operator.attend(job)
            yield 2, lambda: operator.attend(job, is_doubled=True)
            yield 3, lambda: operator.go_back(job, rng.choice([0.5, 3, 10, 500]))
            yield 1.5, lambda: operator.resume(job, meanwhile=self._strike)
            if job.report.started:
                yield 1.5, lambda: operator.begin_again(job)
            if job.stop.paper or job.stop.pens:
                yield 3, lambda: operator.prepare_desk(job)
                yield 1.5, lambda: operator.prepare_desk(job) and operator.cancel(job)
            if job.has_progress and self._model.false_edit and self._may_edit:
                yield 1, lambda: self._try_false_edit(job)

    def _send(self):
        self._jobs_to_send -= 1
        drawing = random_drawing(self._rng, self._model.stalls)
        is_streamed = self._rng.random() < (0.15 if drawing.is_whole else 0.3)
        self._operator.send(drawing, self._rng.randint(1, 8) if is_streamed else None)

    def _mishap(self):
        return self._strike if self._rng.random() < 0.2 else None

    def _strike(self):
        """A fault in the middle of a request. Gives whether the daemon died."""
        if self._rng.random() < 0.4:
            self._operator.restart(signal.SIGKILL, self._rng.choice([0, 5]))
            return True
        self._break_machine()
        return False

    def _break_machine(self):
        self._operator.suffer(self._rng.choice(MACHINE_FAULTS))

    def _stall_host(self):
        self._operator.stall_host(self._rng.choice(STALLS), self._rng.random() < 0.4)

    def _maybe_edit(self):
        if self._may_edit and self._rng.random() < 0.6:
            edits = {**self._model.edits, "ask-paper": [None, "off"]}
            key = self._rng.choice(list(edits))
            present = self._operator.written_options.get(key)
            values = [value for value in edits[key] if value != present]
            self._operator.edit({key: self._rng.choice(values)})

    def _restart(self):
        self._maybe_edit()
        how = self._rng.choice([signal.SIGKILL, signal.SIGTERM])
        self._operator.restart(how, self._rng.choice([0, 5, 5]))

    def _reload(self):
        self._maybe_edit()
        self._operator.reload()

    def _try_false_edit(self, job):
        """Whether the daemon refuses or carries on, the ink must stay in its place."""
        operator, edit = self._operator, self._model.false_edit
        operator.edit(edit)
        operator.restart(signal.SIGTERM, 5)
        if job.state in WAITING:
            operator.resume(job)
            operator.wait(1)
        operator.edit(dict.fromkeys(edit))
        operator.restart(signal.SIGTERM, 5)

    def _jog(self):
        """Only a daemon that knows the position can be expected to refuse a jog off the bed."""
        beyond = 0 if self._operator.is_position_in_doubt else 15
        if self._judge.is_machine_standing:
            self._operator.jog_to(*(self._rng.randint(2 - beyond, mm - 2 + beyond) for mm in BED))

    def _move_origin(self):
        self._operator.move_origin(*(self._rng.randint(2, mm) for mm in FURTHEST_ORIGIN))


class TwinSequence(Sequence):
    """One of two that take turns at one daemon. Their machines are alike, and exchange ports."""

    def __init__(self, workshop, rng):
        super().__init__(workshop, rng)
        self._may_edit = False
        self._jobs_to_send = rng.randint(1, 2)

    def run_beside(self, twin):
        both = [self, twin]
        self._operator.team = twin._operator.team = [self._operator, twin._operator]
        for each in both:
            # A device's machine is the first that it meets.
            each._operator.order("home" if self._model.must_home else "penup")
        for each in both:
            each._send()
        for _ in range(self._rng.randint(4, 12)):
            self._rng.choice(both)._act(1, may_send=True)
        for each in self._rng.sample(both, 2):
            if self._rng.random() < 0.5:
                each._exchange_ports()
            each._operator.finish()
        for each in both:
            each._operator.finish()
            each._operator.wait(2)
            each._judge.check_paper()

    def _choices(self, may_send):
        yield from super()._choices(may_send)
        yield 8, self._exchange_ports

    def _exchange_ports(self):
        """At once, or while the daemon is away. One power cut may have struck both machines."""
        if any(operator.is_silent or operator.stall_seconds for operator in self._operator.team):
            self._operator.mend()
        loses_power = self._rng.random() < 0.3

        def exchange():
            for operator in self._operator.team * loses_power:
                operator.suffer("unplug")
                operator.suffer("reset")
            self._operator.exchange_ports()

        if self._rng.random() < 0.5:
            exchange()
            self._operator.look()
        else:
            self._operator.restart(self._rng.choice([signal.SIGKILL, signal.SIGTERM]), 5, exchange)


def run_sequence(seed, patience=PATIENCE):
    """Gives the failure, or None, and the log of actions."""
    model, rng = MODELS[model_name(seed)], random.Random(seed)
    names = rng.choice(TWINS_NAMES) if seed // len(PROTOCOLS) % 8 == 7 else ()
    twins = [model.make_named(name) for name in names]
    with scratch_folder() as path, Workshop(Path(path), model, patience, twins=twins) as workshop:
        workshop.note(f"seed {seed} on {model_name(seed)}" + f", twins named {names}" * bool(twins))
        try:
            if twins:
                TwinSequence(workshop, rng).run_beside(TwinSequence(workshop.at_twin(), rng))
            else:
                Sequence(workshop, rng).run()
        except Failure as failure:
            workshop.note(f"FAILED {failure}")
            return str(failure), workshop.log
        return None, workshop.log
