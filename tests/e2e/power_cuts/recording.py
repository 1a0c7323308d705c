"""A plot whose writes are recorded, and its completion after a power cut at one of them."""

import contextlib
import random
from pathlib import Path
from typing import NamedTuple

from sequences.ink import lines_on
from sequences.operator import Operator
from sequences.sequence import scratch_folder
from sequences.workshop import Failure, Workshop

from .disk import Everything, image_after, read_image, write_image
from .recorder import Recorder

BOOT_SECONDS = 3


class Scene(NamedTuple):
    """All that a power cut does not change."""

    ink: list  # on the present sheet
    tip: tuple = (0, 0, 0)
    pen: int = 1
    lines_acknowledged: int = 0


class Recording:
    """A context manager, inside which `operator` plots `drawing` as the daemon's only job."""

    def __init__(self, model, drawing):
        self.model = model
        self.drawing = drawing
        self.operator = None

    def __enter__(self):
        with contextlib.ExitStack() as stack:
            self._folder = Path(stack.enter_context(scratch_folder())).resolve()
            recorder = stack.enter_context(Recorder(self._folder, self._scene))
            self.events = recorder.events
            self.workshop = Workshop(self._folder, self.model, env=recorder.environment)
            stack.enter_context(self.workshop)
            self.operator = Operator(self.workshop, random.Random(0))
            self.operator.on_change = recorder.note_moment
            self._stack = stack.pop_all()
        return self

    def __exit__(self, failure, *_):
        with self._stack:
            if not failure:
                self.operator.judge.check_for_stray_ink()
                self.workshop.kill_daemon()
                recorded = image_after(self.events, Everything())
                assert recorded == read_image(self._folder / "state"), "a change was not recorded"

    def _scene(self):
        if not self.operator:
            return Scene([])
        with self.workshop.station.lock as machine:
            jobs = self.operator.judge.jobs
            ink = lines_on(machine, jobs[0].sheet.first_stroke if jobs else 0)
            return Scene(ink, machine.tip, machine.pen, jobs[0].lines_acknowledged if jobs else 0)

    def change_paper(self, job):
        """The operator changes the sheet when the daemon has agreed to begin again."""
        stroke_count = self.workshop.machine.stroke_count
        self.operator.resume(job, "from-start=yes")
        self.operator.judge.begin_sheet(job, stroke_count)
        self.operator.on_change()

    def finish_after_cut(self, index, luck):
        """The computer and the machine lose power just after that event. Gives what went wrong."""
        scene = self.events[index].scene
        with scratch_folder() as name:
            write_image(image_after(self.events[: index + 1], luck), Path(name) / "state")
            workshop = Workshop(Path(name), self.model)
            workshop.machine.switch_on_at(scene.tip)
            workshop.machine.advance(BOOT_SECONDS)
            if not self.model.is_hpgl:
                workshop.machine.put_in_pen(scene.pen)
            try:
                with workshop:
                    self._finish(workshop, scene, random.Random(index))
            except AssertionError as failure:
                return "\n".join([*workshop.log, f"FAILED {failure}"])
        return None

    def _finish(self, workshop, scene, rng):
        if "error" in workshop.show(1) and not scene.lines_acknowledged:
            if scene.ink:
                raise Failure("lost job: it has ink on the paper")
            return
        operator = Operator(workshop, rng)
        operator.adopt(1, self.drawing, scene.lines_acknowledged, scene.ink)
        operator.finish()
        operator.judge.check_for_stray_ink()
