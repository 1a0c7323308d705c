"""Holds what the daemon reports against what the machine has physically done."""

import itertools

from .ink import lines_on, uncovered
from .workshop import Failure

OVER = ("done", "cancelled", "failed")
WAITING = ("held", "paused")
CUT_TOLERANCE = 0.3  # mm
EDGE = 0.06  # mm: ink so near the end of the reach may be drawn or cut


class Sheet:
    """One go at a job, from its start. Its ink is a range of the machine's strokes."""

    def __init__(self, job, first_stroke):
        self.job = job
        self.first_stroke = first_stroke
        self.last_stroke = None
        # A job that was started, and stopped before its first ink, may keep either placement.
        self.placements = set()
        self.has_ink = False

    def required(self, placement):
        return self._place(placement, self.job.lines_acknowledged, -EDGE)

    def allowed(self, placement):
        return self._place(placement, self.job.lines_sent, EDGE)

    def _place(self, placement, count, margin):
        drawing = self.job.drawing
        placement = placement._replace(offset=drawing.offset or placement.offset)
        return placement.place(drawing.page, drawing.lines[:count], margin)


class Job:
    def __init__(self, number, drawing):
        self.number = number
        self.drawing = drawing
        self.lines_sent = 0
        self.lines_acknowledged = 0
        self.report = {"state": "queued", "progress": "0"}
        self.may_run = True  # it has been sent or resumed, and has not stopped since
        self.may_be_cancelled = False
        self.was_interrupted = False
        self.sheet = None
        self.copies_done = 0
        self.needs_paper = False

    @property
    def state(self):
        return self.report["state"]

    @property
    def is_cut_short(self):
        """The daemon went before the job's end had come. It draws what it has, and then fails."""
        return self.was_interrupted and self.lines_acknowledged < len(self.drawing.lines)

    @property
    def has_progress(self):
        return float(self.report["progress"]) > 0


def describe(report):
    keys = ("error", "state", "progress", "position_lost", "wanted_pen", "cut_mm", "reason")
    said = [f"{key}={report[key]}" for key in keys if report.get(key, "0") not in ("0", "false")]
    return " ".join(said) or "ok"


class Judge:
    def __init__(self, workshop):
        self.jobs = []
        self.earlier_ink = []  # on the paper before this machine was switched on
        self._workshop = workshop
        self._machine = workshop.machine
        self._sheets = []
        self._standstill = None  # the machine's work when it came to rest with nothing asked of it
        self._ink_seen = self._work()[1:]

    @property
    def unfinished(self):
        return [job for job in self.jobs if job.state not in OVER]

    @property
    def is_machine_standing(self):
        is_held = getattr(self._machine, "state", "").startswith("Hold")
        return self._machine.is_at_rest or (is_held and not self._machine.is_moving)

    @property
    def may_plot(self):
        """A job that has begun keeps the machine, even while it waits."""
        jobs = self.unfinished
        is_kept = any(job.has_progress and not job.may_run for job in jobs)
        return any(job.may_run for job in jobs) and not is_kept

    def add_job(self, number, drawing):
        self.jobs.append(Job(number, drawing))
        self.begin_sheet(self.jobs[-1], self._machine.stroke_count)
        self.allow_motion()
        return self.jobs[-1]

    def begin_sheet(self, job, first_stroke):
        if job.sheet:
            job.sheet.last_stroke = first_stroke
        job.sheet = Sheet(job, first_stroke)
        job.needs_paper = False
        self._sheets.append(job.sheet)

    def begin_copy(self, job):
        """It is to lie where the last one did."""
        placements = job.sheet.placements
        self.begin_sheet(job, self._machine.stroke_count)
        job.sheet.placements, job.sheet.has_ink = set(placements), True

    def allow_motion(self):
        """Gives the standstill that has ended, for `check_standstill`."""
        standstill, self._standstill = self._standstill, None
        return standstill

    def check_standstill(self, standstill):
        if standstill and standstill != self._work():
            raise Failure("unasked move: the machine had come to rest, and has moved again")

    def watch_machine(self):
        for violation in self._machine.violations:
            kind = "off the bed" if "out of range" in violation else "protocol violation"
            raise Failure(f"{kind}: {violation}")
        self.check_standstill(self._standstill)
        if self.may_plot:
            self._standstill = None
        elif self.is_machine_standing:
            self._standstill = self._work()

    def watch_jobs(self, placement):
        """`placement` is where a job would land if it had begun since the last call."""
        jobs = self.unfinished
        before, self._ink_seen = self._ink_seen, self._work()[1:]
        for job in jobs:
            was_plotting = job.state == "plotting"
            self._take_report(job, self._workshop.show(job.number))
            if job.may_run and job.state != "queued" and not job.sheet.has_ink:
                job.sheet.placements.add(placement)
            # While a job connects, the machine may still be drawing what a cancelled one had sent.
            has_begun = was_plotting and job.report["started"] == "true"
            has_drawn = has_begun and len(jobs) == 1 and before != self._ink_seen
            if job.sheet.placements and (has_drawn or job.has_progress):
                job.sheet.has_ink = True
            if job.state in WAITING + OVER:
                job.may_run = False
            elif not job.may_run:
                raise Failure(f"unasked move: job {job.number} is {job.state} again by itself")
            if job.report.get("wants") == "paper" and int(job.report["copy"]) > job.copies_done:
                self._check_done(job, placement)
                job.copies_done += 1
                job.needs_paper = True
            if job.state in ("done", "failed"):
                self._check_done(job, placement)
            if job.state == "done" and job.copies_done + 1 != job.drawing.copies:
                raise Failure(f"missing ink: job {job.number} has {job.copies_done + 1} copies")

    def stop_jobs(self, placement):
        """The daemon has gone. Any job that could run may have begun since it was last seen."""
        for job in self.unfinished:
            if job.may_run and self.may_plot and not job.sheet.has_ink:
                job.sheet.placements.add(placement)
        for job in self.unfinished:
            job.may_run = False
            job.was_interrupted = True

    def check_for_stray_ink(self):
        """One placement for each sheet must account for all the ink."""
        sheets = [sheet for sheet in self._sheets if sheet.placements]
        choices = itertools.product(*(sheet.placements for sheet in sheets))
        stray = min((self._stray_ink(dict(zip(sheets, choice))) for choice in choices), key=len)
        if stray:
            raise Failure(f"stray ink: {len(stray)} lines, the first being {stray[0]}")

    def _work(self):
        return round(self._machine.odometer, 3), self._machine.stroke_count, self._machine.ink_mm

    def _take_report(self, job, report):
        if "error" in report:
            raise Failure(f"lost job: {report['error']}")
        if any(report.get(key) != job.report.get(key) for key in ("state", "reason")):
            self._workshop.note(f"    job {job.number}: {describe(report)}")
        job.report = report
        is_excused = {"failed": job.is_cut_short, "cancelled": job.may_be_cancelled}
        if not is_excused.get(job.state, True):
            raise Failure(f"lost job: {describe(report)}")
        if job.state == "held" and not report.get("reason"):
            raise Failure(f"no reason: job {job.number} is held")

    def _check_done(self, job, placement):
        sheet = job.sheet
        drawn = self.earlier_ink + lines_on(self._machine, sheet.first_stroke)
        faults = {each: self._fault(sheet, each, drawn) for each in sheet.placements or [placement]}
        sheet.placements = {each for each, fault in faults.items() if not fault}
        if not sheet.placements:
            raise Failure(" Or: ".join(f"{fault} in {each}." for each, fault in faults.items()))

    @staticmethod
    def _fault(sheet, placement, drawn):
        job = sheet.job
        wanted = sheet.required(placement)
        missing = uncovered(wanted, drawn, job.drawing.tolerance)
        if missing:
            other_pens = [line._replace(pen=3 - line.pen) for line in drawn]
            is_there = not uncovered(missing, other_pens, job.drawing.tolerance)
            kind = "wrong pen" if is_there else "missing ink"
            return f"{kind}: job {job.number} is over without {len(missing)} lines, as {missing[0]}"
        if job.lines_acknowledged == job.lines_sent:
            whole = sum(line.length for line in job.drawing.lines[: job.lines_sent])
            least = whole - sum(line.length for line in sheet.allowed(placement))
            most = whole - sum(line.length for line in wanted)
            if not least - CUT_TOLERANCE <= float(job.report["cut_mm"]) <= most + CUT_TOLERANCE:
                return f"wrong cut_mm: job {job.number} has {job.report['cut_mm']}, not {most:.2f}"
        return None

    def _stray_ink(self, placements):
        starts = sorted({0, *(sheet.first_stroke for sheet in self._sheets)})
        tolerance = max((job.drawing.tolerance for job in self.jobs), default=0)
        stray = []
        for first, last in zip(starts, starts[1:] + [None]):
            wanted = [
                line
                for sheet, placement in placements.items()
                if sheet.first_stroke <= first
                and (sheet.last_stroke is None or first < sheet.last_stroke)
                for line in sheet.allowed(placement)
            ]
            stray += uncovered(lines_on(self._machine, first, last), wanted, tolerance)
        return stray
