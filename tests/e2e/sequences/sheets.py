"""The verdict on the paper: whose ink each sheet has, in which pens, and in what order."""

import collections
import functools
import itertools
from typing import NamedTuple

from .ink import Pen, length_of, marks_on, uncovered
from .job import NEVER, Attempt
from .models import Placement
from .workshop import Failure

CUT_TOLERANCE = 0.3  # mm


class Author(NamedTuple):
    """One way to account for ink."""

    attempt: Attempt
    placement: Placement


class Sheets:
    """The ink tells whose it is, since no two random drawings are alike.

    A holder or a stall that the operator has never been asked to load is taken to have held the
    obvious pen for the first job that drew with it. The emulator gives such a pen as a number.
    """

    def __init__(self, desk, jobs, stalls):
        self._marks = marks_on(desk)
        self._jobs = jobs
        self._stalls = stalls
        self._first_pens = {}  # by stall
        self._allowed = functools.cache(lambda author: author.attempt.allowed(author.placement))
        self._placements = {}  # those of each attempt that agree with all its ink
        self._first_ink = {}  # the moment, for each attempt
        self._ink = collections.defaultdict(list)  # by sheet
        self._attempts_on = collections.defaultdict(list)  # by sheet
        self._turns = []  # the jobs, in the order in which they drew

    def check(self):
        for _, marks in itertools.groupby(self._marks, lambda mark: mark.sheet):
            marks = list(marks)
            while marks:
                del marks[: self._take_run(marks)]
        for job in self._jobs:
            self._check_order(job)
            if job.state in ("done", "failed") and job.lines_acknowledged:
                self._check_complete(job)
            if job.drawing.stops_for_loss:
                self._check_losses(job)

    # Whose ink it is

    def _take_run(self, marks):
        """Accounts for as many of the marks as one attempt can, and gives their number."""
        authors, count = self._authors_at(marks[0].stroke), 0
        for mark in marks:
            remaining = [author for author in authors if self._explains(author, mark)]
            if not remaining:
                break
            authors, count = remaining, count + 1
        if not count:
            raise self._objection_to(marks[0], authors)
        # A dot can lie on another job's line. It then goes to the job that may draw on this sheet.
        sheet = marks[0].sheet
        attempt = min(
            (author.attempt for author in authors),
            key=lambda each: (bool(self._intruded_on(each.job, sheet)), each in self._first_ink),
        )
        if other := self._intruded_on(attempt.job, sheet):
            raise Failure(
                f"shared sheet: job {attempt.job.number} has drawn on that of job {other.number}"
            )
        self._placements[attempt] = [each.placement for each in authors if each.attempt is attempt]
        self._first_ink.setdefault(attempt, marks[0].stroke)
        self._attempts_on[sheet].append(attempt)
        self._note_turn(attempt.job)
        for mark in marks[:count]:
            pen = self._real_pen(mark.line.pen, attempt.job)
            if not isinstance(mark.line.pen, Pen):
                self._first_pens[mark.line.pen] = pen
            self._ink[sheet].append(mark.line._replace(pen=pen))
        return count

    def _authors_at(self, moment):
        return [
            Author(attempt, placement)
            for job in self._jobs
            for attempt in job.attempts
            if attempt.begins <= moment < attempt.ends
            for placement in self._placements.get(attempt, attempt.placements)
            if attempt.placements[placement] <= moment
        ]

    def _explains(self, author, mark):
        job = author.attempt.job
        line = mark.line._replace(pen=self._real_pen(mark.line.pen, job))
        is_in_time = mark.stroke < author.attempt.ends
        return is_in_time and not uncovered([line], self._allowed(author), job.drawing.tolerance)

    def _real_pen(self, pen, job):
        if isinstance(pen, Pen):
            return pen
        pens = (line.pen for line in job.drawing.lines)
        obvious = next((each for each in pens if self._stalls == 1 or each.number == pen), None)
        return self._first_pens.get(pen, obvious)

    def _objection_to(self, mark, authors):
        for author in authors:
            job = author.attempt.job
            for pen in {line.pen for line in job.drawing.lines}:
                if self._explains(author, mark._replace(line=mark.line._replace(pen=pen))):
                    drawn = mark.line._replace(pen=self._real_pen(mark.line.pen, job))
                    return Failure(f"wrong pen: job {job.number} wants pen {pen}, and has {drawn}")
        return Failure(f"stray ink: sheet {mark.sheet} has {mark.line}")

    def _intruded_on(self, job, sheet):
        others = (each.job for each in self._attempts_on[sheet] if each.job is not job)
        return None if job.may_share_sheet else next(others, None)

    # The order of jobs

    def _note_turn(self, job):
        if job in self._turns[:-1]:
            other = self._turns[-1]
            raise Failure(f"out of turn: job {other.number} has drawn within job {job.number}")
        if job not in self._turns:
            self._turns.append(job)

    def _first_ink_of(self, job):
        return min(self._first_ink.get(attempt, NEVER) for attempt in job.attempts)

    def _check_order(self, job):
        moment = self._first_ink_of(job)
        for older in self._jobs[: self._jobs.index(job)]:
            if moment < self._first_ink_of(older) < NEVER and moment < older.passable_from:
                raise Failure(f"out of turn: job {job.number} has passed job {older.number}")

    # What each job has lost

    def _placements_of(self, attempt):
        return self._placements.get(attempt, list(attempt.placements))

    def _check_complete(self, job):
        last = job.attempts[-1]
        faults = {each: self._fault(last, each) for each in self._placements_of(last)}
        if not faults and job.state == "done":
            raise Failure(f"missing ink: job {job.number} is done, and has never started")
        if faults and all(faults.values()):
            raise Failure(" Or: ".join(f"{fault} in {each}." for each, fault in faults.items()))
        self._placements[last] = [each for each, fault in faults.items() if not fault]
        if job.state == "done":
            self._check_copies(job)

    def _gaps(self, attempt, placement):
        """What is missing from each sheet on which the attempt has drawn."""
        wanted, tolerance = attempt.required(placement), attempt.job.drawing.tolerance
        sheets = [sheet for sheet, attempts in self._attempts_on.items() if attempt in attempts]
        return {sheet: uncovered(wanted, self._ink[sheet], tolerance) for sheet in sheets}

    def _fault(self, attempt, placement):
        job, wanted = attempt.job, attempt.required(placement)
        if missing := min(self._gaps(attempt, placement).values(), key=len, default=wanted):
            return f"missing ink: job {job.number} lacks {len(missing)} lines, such as {missing[0]}"
        if job.lines_acknowledged == job.lines_sent:
            least = self._lost_mm(attempt, placement)
            most = length_of(job.drawing.lines[: job.lines_sent]) - length_of(wanted)
            if not least - CUT_TOLERANCE <= job.report.cut_mm <= most + CUT_TOLERANCE:
                return f"wrong cut_mm: job {job.number} has {job.report.cut_mm}, not {most:.2f}"
        return None

    def _check_copies(self, job):
        authors = [Author(a, each) for a in job.attempts for each in self._placements_of(a)]
        if not all(attempt.required(placement) for attempt, placement in authors):
            return  # a copy may be blank
        gaps = [self._gaps(*author) for author in authors]
        copies = len({sheet for each in gaps for sheet, missing in each.items() if not missing})
        if not job.drawing.copies <= copies <= job.drawing.copies + job.redraws:
            raise Failure(f"wrong copies: job {job.number} is whole on {copies} sheets")

    def _lost_mm(self, attempt, placement):
        """At least so much."""
        sent = attempt.job.drawing.lines[: attempt.job.lines_sent]
        return length_of(sent) - length_of(self._allowed(Author(attempt, placement)))

    def _check_losses(self, job):
        if self._first_ink_of(job) < job.whole_from:
            raise Failure(f"unagreed loss: job {job.number} has drawn, without all its drawing")
        for attempt in job.attempts:
            has_gone_ahead = attempt in self._first_ink or (
                job.state == "done" and attempt is job.attempts[-1]
            )
            if has_gone_ahead and job.lines_acknowledged == job.lines_sent:
                moment = self._first_ink.get(attempt, NEVER)
                agreed = [mm for since, mm in job.agreements if since <= moment]
                placements = self._placements_of(attempt)
                if not any(self._is_agreed(attempt, each, agreed) for each in placements):
                    lost = self._lost_mm(attempt, placements[0])
                    raise Failure(
                        f"unagreed loss: job {job.number} loses {lost:.1f} mm, not {agreed}"
                    )

    def _is_agreed(self, attempt, placement, agreed):
        if agreed:
            return self._lost_mm(attempt, placement) <= max(agreed) + CUT_TOLERANCE
        has_every_line = len(self._allowed(Author(attempt, placement))) == attempt.job.lines_sent
        return has_every_line and self._lost_mm(attempt, placement) <= CUT_TOLERANCE
