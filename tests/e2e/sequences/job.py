"""What the operator knows of a job: what was sent, what was agreed to, and its last report."""

import copy
import math

from python_package import plotd

OVER = ("done", "cancelled", "failed")
WAITING = ("held", "paused")
AT_DESK = ("paper", "pen", "refill")  # kinds of stop
LOSSES = ("cut", "incomplete")
EDGE = 0.06  # mm: ink so near the end of the reach may be drawn or cut

# A moment is the number of strokes that the machine has begun by then.
NEVER = math.inf


class Attempt:
    """One go at a job, from its start or from `from-start`. All its copies lie in one place."""

    def __init__(self, job, begins):
        self.job = job
        self.begins = begins
        self.ends = NEVER
        # Each with the moment from which it may have been taken. A job that was started, and
        # stopped before its first ink, may keep either the old placement or the new.
        self.placements = {}

    def required(self, placement):
        return self._place(placement, self.job.lines_acknowledged, -EDGE)

    def allowed(self, placement):
        return self._place(placement, self.job.lines_sent, EDGE)

    def _place(self, placement, count, margin):
        drawing = self.job.drawing
        return placement.for_drawing(drawing).place(drawing.page, drawing.lines[:count], margin)


class Job:
    def __init__(self, number, drawing, moment):
        self.number = number
        self.drawing = drawing
        self.report = plotd.wire.Reply(job={"state": "queued"}).job
        self.attempts = [Attempt(self, moment)]
        self.lines_sent = 0
        self.lines_acknowledged = 0
        self.was_interrupted = False  # by the end of the daemon, or by a full disk

        # It has been sent or resumed, and has not stopped since.
        self.may_run = not drawing.has("hold=on")
        self.pressed_for = None  # the stop that the machine's button is to answer
        self.may_be_cancelled = False
        self.is_cancel_acknowledged = False
        self.is_end_unsaved = False  # it ended while the disk was full

        self.may_share_sheet = drawing.has("ask-paper=off")
        self.must_begin_again = False  # its sheet has been taken away
        self.redraws = 0  # how often it was told to go back or to begin again
        self.agreements = []  # the moment at which each cut was agreed to, and its millimetres
        self.whole_from = NEVER  # its drawing has ended, or has been accepted as it is
        self.passable_from = moment if drawing.has("hold=on") else NEVER

    @property
    def state(self):
        return self.report.state

    @property
    def stop(self):
        return self.report.stops[0] if self.report.stops else None

    @property
    def remedies(self):
        return [remedy.name for remedy in self.stop.remedies]

    @property
    def is_cut_short(self):
        """Its drawing broke off. The machine draws what has arrived."""
        return self.was_interrupted and self.lines_acknowledged < len(self.drawing.lines)

    @property
    def has_progress(self):
        return self.report.progress > 0

    @property
    def waits_only_for_desk(self):
        """It goes on by itself once the desk is as it needs, or another job gets ahead of it."""
        is_asking = self.report.wants in ("paper", "pen") or self.drawing.has("ask-pen=always")
        return self.state == "paused" and not self.report.started and is_asking

    def snapshot(self):
        job = copy.copy(self)
        job.agreements = self.agreements[:]
        job.attempts = [copy.copy(attempt) for attempt in self.attempts]
        for attempt in job.attempts:
            attempt.job = job
        return job

    def begin_attempt(self, moment):
        self.attempts[-1].ends = moment
        self.attempts.append(Attempt(self, moment))

    def let_others_pass(self, moment):
        self.passable_from = min(self.passable_from, moment)
