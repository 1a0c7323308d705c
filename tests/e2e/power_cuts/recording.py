"""A plot whose writes are recorded, and its completion after a power cut at one of them."""

import contextlib
import random
from pathlib import Path
from typing import NamedTuple

from sequences.drawings import LANDSCAPE, Drawing
from sequences.ink import Line
from sequences.operator import Operator
from sequences.sequence import scratch_folder
from sequences.workshop import Workshop

from .disk import Everything, image_after, read_image, write_image
from .recorder import Recorder

BOOT_SECONDS = 3


class Scene(NamedTuple):
    """All that a power cut does not change."""

    desk: tuple = None
    tip: tuple = (0, 0, 0)
    jobs: list = ()  # as the operator knows them


class Recording:
    """A context manager, inside which `operator` plots `drawing` as the daemon's first job."""

    def __init__(self, model, drawing):
        self.model = model
        self.drawing = drawing
        self.operator = None

    def __enter__(self):
        with contextlib.ExitStack() as stack:
            self._folder = Path(stack.enter_context(scratch_folder())).resolve()
            recorder = stack.enter_context(Recorder(self._folder, self._scene))
            self.events = recorder.events
            self.workshop = Workshop(self._folder, self.model, environment=recorder.environment)
            stack.enter_context(self.workshop)
            self.operator = Operator(self.workshop, random.Random(0))
            self.operator.on_change = recorder.note_moment
            self._stack = stack.pop_all()
        return self

    def __exit__(self, failure, *_):
        with self._stack:
            if not failure:
                self.operator.judge.check_paper()
                self.workshop.kill_daemon()
                recorded = image_after(self.events, Everything())
                assert recorded == read_image(self._folder / "state"), "a change was not recorded"

    def _scene(self):
        if not self.operator:
            return Scene()
        with self.workshop.station.lock as machine:
            jobs = [job.snapshot() for job in self.operator.judge.jobs]
            return Scene(machine.desk, machine.tip, jobs)

    def finish_after_cut(self, index, luck):
        """The computer and the machine lose power just after that event. Gives what went wrong."""
        scene = self.events[index].scene
        with scratch_folder() as name:
            write_image(image_after(self.events[: index + 1], luck), Path(name) / "state")
            workshop = Workshop(Path(name), self.model)
            workshop.machine.switch_on_at(scene.tip, scene.desk)
            workshop.machine.advance(BOOT_SECONDS)
            try:
                with workshop:
                    self._finish(workshop, scene, random.Random(index))
            except AssertionError as failure:
                return "\n".join([*workshop.log, f"FAILED {failure}"])
        return None

    def _finish(self, workshop, scene, rng):
        """The jobs are finished or cancelled. One more then shows what plotd takes the desk for."""
        jobs = [job for job in scene.jobs if job.lines_acknowledged or workshop.show(job.number)]
        # The remedy `fit` makes a new job. If the reply was lost, the operator cancels that one.
        for job in self.operator.judge.jobs[len(scene.jobs) :]:
            if job.drawing.has("fit=on") and workshop.show(job.number):
                workshop.ask(f"cancel {job.number}")
        operator = Operator(workshop, rng)
        operator.adopt([job.snapshot() for job in jobs])
        if rng.random() < 0.4:
            for job in reversed(operator.judge.unfinished):
                operator.cancel(job)
        operator.finish()
        pens = [line.pen for job in self.operator.judge.jobs for line in job.drawing.lines]
        pen = rng.choice(sorted(set(pens)))
        operator.send(Drawing(LANDSCAPE, [Line(pen, (20.5, 30.5), (24.5, 33.5))]))
        operator.finish()
        operator.judge.check_paper()
