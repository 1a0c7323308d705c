"""Holds what the daemon reports against what the machine has physically done."""

from .job import AT_DESK, LOSSES, OVER, WAITING, Attempt, Job
from .sheets import Sheets
from .workshop import Failure


def describe(reply):
    keys = ("error", "state", "stands", "progress", "position_lost", "cut_mm", "reason")
    said = [f"{key}={reply[key]}" for key in keys if reply.get(key, "0") not in ("0", "false")]
    return " ".join(said) or "ok"


def summary(report):
    stop = f" at stop {report.stop} ({report.wants})" if report.stop else ""
    return f"{report.state}{stop}, {report.progress:.0%} drawn: {report.reason}".strip(": ")


class Judge:
    def __init__(self, workshop):
        self.jobs = []
        self.stops_seen = {}  # by number: the job, and what the stop asked for
        self._workshop = workshop
        self._machine = workshop.machine
        self._answered = set()  # the numbers of stops whose answers were acknowledged
        self._standstill = None  # the machine's work when it came to rest with nothing asked of it
        self._last_look = self.moment

    @property
    def moment(self):
        return self._machine.stroke_count

    @property
    def unfinished(self):
        return [job for job in self.jobs if job.state not in OVER]

    @property
    def is_machine_standing(self):
        is_held = getattr(self._machine, "state", "").startswith("Hold")
        return self._machine.is_at_rest or (is_held and not self._machine.is_moving)

    @property
    def may_plot(self):
        """A job that has begun keeps the machine while it waits, and any other keeps its turn."""
        jobs = self.unfinished
        if begun := [job for job in jobs if job.report.started or job.state == "plotting"]:
            return any(job.may_run for job in begun)
        for job in jobs:
            if job.may_run or job.passable_from > self.moment:
                return job.may_run
        return False

    def add_job(self, number, drawing):
        self.jobs.append(Job(number, drawing, self._last_look))
        self.allow_motion()
        return self.jobs[-1]

    def note_answer(self, stop):
        self._answered.add(stop)

    @staticmethod
    def check_answer_counts(job, answered):
        """`answered` was a stop before the job's start, and all that it asked for has been done."""
        stop = job.stop
        if job.report.wants in AT_DESK and not job.report.started:
            if (stop.paper and answered.paper) or any(pen in answered.pens for pen in stop.pens):
                raise Failure(f"needless stop: job {job.number} asks again for what it has got")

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

    def watch_jobs(self, placement, asks_for_paper):
        """Both are as the device has been set since the last call."""
        for job in self.unfinished:
            may_have_run = job.may_run or job.waits_only_for_desk
            self._take_report(job, placement)
            if may_have_run and job.report.started:
                self._note_chance(job, placement, asks_for_paper)
            if job.state in WAITING + OVER:
                job.may_run = job.state in WAITING and job.report.stop == job.pressed_for
            elif may_have_run:
                job.may_run = True
            else:
                raise Failure(f"unasked move: job {job.number} is {job.state} again by itself")
        self._last_look = self.moment

    def stop_jobs(self, placement, asks_for_paper):
        """The daemon has gone. Any job that could run may have begun since it was last seen."""
        for job in self.unfinished:
            if job.may_run and self.may_plot:
                self._note_chance(job, placement, asks_for_paper)
        for job in self.unfinished:
            job.may_run, job.pressed_for = False, None
            job.was_interrupted = True
            if job.is_cut_short:
                job.let_others_pass(self._last_look)

    def check_ended_jobs(self):
        """After a restart. An end may be lost only if it was unasked and could not be saved."""
        for job in self.jobs:
            if job.state in OVER:
                report = self._workshop.show(job.number)
                if report and report.state == job.state:
                    continue
                if not report or job.is_cancel_acknowledged or not job.is_end_unsaved:
                    now = summary(report) if report else "unknown"
                    raise Failure(f"lost request: job {job.number} was {job.state}, and is {now}")
                job.report, job.was_interrupted = report, True

    def check_paper(self):
        Sheets(self._machine.desk, self.jobs, self._workshop.model.stalls).check()

    def _work(self):
        return round(self._machine.odometer, 3), self._machine.stroke_count, self._machine.ink_mm

    def _note_chance(self, job, placement, asks_for_paper):
        job.attempts[-1].placements.setdefault(placement, self._last_look)
        job.may_share_sheet |= not (asks_for_paper or job.drawing.has("ask-paper=on"))

    def _take_report(self, job, placement):
        report = self._workshop.show(job.number)
        if not report:
            raise Failure(f"lost job: there is no job {job.number}")
        if any(getattr(report, k) != getattr(job.report, k) for k in ("state", "stop", "reason")):
            self._workshop.note(f"    job {job.number}: {summary(report)}")
        job.report = report
        job.is_end_unsaved = self._workshop.is_disk_full
        is_excused = {
            "failed": job.is_cut_short or self._is_all_cut(job, placement),
            "cancelled": job.may_be_cancelled,
        }
        if not is_excused.get(job.state, True):
            raise Failure(f"lost job: job {job.number} is {summary(report)}")
        if job.is_cancel_acknowledged and job.state not in OVER:
            raise Failure(f"lost request: job {job.number} was cancelled, and is {summary(report)}")
        if job.state in WAITING:
            self._check_stop(job)

    @staticmethod
    def _is_all_cut(job, placement):
        """A job with nothing to draw is an error."""
        is_judged = job.state == "failed" and not job.drawing.stops_for_loss
        return is_judged and not Attempt(job, 0).required(placement)

    def _check_stop(self, job):
        stop = job.stop
        if not stop or (job.state == "held" and not stop.message):
            raise Failure(f"no reason: job {job.number} is {job.state}, with no stop")
        if stop.number in self._answered:
            raise Failure(f"lost request: stop {stop.number} was answered, and is back")
        asked = job, stop.kind, stop.paper, [(p.number, p.colour, p.label) for p in stop.pens]
        if self.stops_seen.setdefault(stop.number, asked) != asked:
            raise Failure(f"stale answer: two stops have had the number {stop.number}")
        if stop.paper and job.drawing.has("ask-paper=off") and not job.report.started:
            raise Failure(f"needless stop: job {job.number} was to use the sheet as it is")
        if stop.kind in LOSSES:
            job.let_others_pass(self._last_look)
