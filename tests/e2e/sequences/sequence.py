"""One seed's random mixture of what an operator does and what goes wrong."""

import random
import signal
import tempfile
from pathlib import Path

from harness import PATIENCE

from .drawings import random_drawing, random_offset
from .judge import WAITING
from .models import BED, MODELS, model_name
from .operator import Operator
from .workshop import Failure, Workshop

MACHINE_FAULTS = ["unplug", "reset", "inject_error", "go_silent"]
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
        self._jobs_to_send = rng.randint(1, 2)

    def run(self):
        operator = self._operator
        if self._model.must_home and self._rng.random() < 0.8:
            operator.home()
        while self._jobs_to_send:
            self._act(self._rng.choice([0, 0, 1, 2]), may_send=False)
            if self._jobs_to_send:
                self._send()
            self._act(self._rng.randint(2, 8), may_send=True)
            operator.finish()
        operator.wait(2)
        self._judge.check_for_stray_ink()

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
        yield 4, self._break_machine
        yield 2, self._restart
        yield 1, self._reload
        yield 3, lambda: operator.tune(rng.choice(self._model.live_settings))
        if not jobs or any(job.has_progress and not job.may_run for job in jobs):
            yield 1.5, lambda: operator.move_paper(random_offset(rng))
        if operator.is_unplugged or operator.is_silent:
            yield 10, operator.mend
        if may_send and self._jobs_to_send and all(job.drawing.has_one_pen for job in jobs):
            yield 2, self._send
        for job in operator.streams:
            yield 8, lambda job=job: operator.send_more(job, rng.randint(1, 8))
        for job in jobs:
            yield from self._choices_for(job)
        if not any(job.may_run for job in jobs) or (jobs and not self._judge.may_plot):
            yield 2, self._jog
            yield 1, operator.home
            yield 1, operator.switch_motors_off
            if not self._model.is_hpgl and not operator.is_position_in_doubt:
                yield 4 if jobs else 12, self._move_origin

    def _choices_for(self, job):
        operator, rng = self._operator, self._rng
        yield 0.7, lambda: operator.cancel(job, self._mishap())
        if job.state not in WAITING:
            yield 6, lambda: operator.pause(job, self._mishap())
        elif not any(other.may_run for other in self._judge.unfinished if other.state != "queued"):
            yield 7, lambda: operator.attend(job)
            yield 4, lambda: operator.attend(job, f"back={rng.choice([0.5, 3, 10, 500])}")
            yield 1, lambda: operator.resume(job, meanwhile=self._strike)
            yield 1.5, lambda: operator.begin_again(job)
            if job.report["wanted_pen"] != "0":
                yield 4, lambda: operator.put_in_wanted_pen(job)
            if job.has_progress and self._model.false_edit:
                yield 1, lambda: self._try_false_edit(job)

    def _send(self):
        self._jobs_to_send -= 1
        # A job that follows another at once finds that one's pen in the holder.
        drawing = random_drawing(self._rng, may_change_pens=not self._judge.unfinished)
        is_streamed = drawing.can_stream and self._rng.random() < 0.3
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

    def _maybe_edit(self):
        if self._rng.random() < 0.6:
            key = self._rng.choice(list(self._model.edits))
            present = self._operator.written_options.get(key)
            values = [value for value in self._model.edits[key] if value != present]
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


def run_sequence(seed, patience=PATIENCE):
    """Gives the failure, or None, and the log of actions."""
    name = model_name(seed)
    with scratch_folder() as folder, Workshop(Path(folder), MODELS[name], patience) as workshop:
        workshop.note(f"seed {seed} on {name}")
        try:
            Sequence(workshop, random.Random(seed)).run()
        except Failure as failure:
            workshop.note(f"FAILED {failure}")
            return str(failure), workshop.log
        return None, workshop.log
