"""An honest operator, who does what stops ask and tells the daemon only what is true.

Paper and pens are changed only as a stop's data asks, and paper also for `from-start`. A message is
read only where a stop has no data for what it says.
"""

import signal

from .ink import Pen
from .job import AT_DESK, NEVER, WAITING
from .judge import describe, summary
from .mechanic import MOST_TRIES, Mechanic
from .models import TIMEOUT
from .workshop import Failure


class Operator(Mechanic):
    # Sending

    def send(self, drawing, count=None):
        """On a connection of its own. With a `count`, only so many lines are sent for now."""
        client = self._workshop.connect()
        self._workshop.note(f"open {self._name} {drawing.options}")
        reply = self._workshop.ask(f"open {self._name} {drawing.options}", client)
        if "error" in reply:
            return self._accept_refusal(reply)
        job = self.judge.add_job(int(reply["job"]), drawing)
        self.streams[job] = client
        if count and drawing.is_whole:
            job.let_others_pass(self.judge.moment)
        self.send_more(job, count)
        return job

    def send_more(self, job, count=None):
        first, total = job.lines_sent, len(job.drawing.lines)
        job.lines_sent = min(total, first + (count or total))
        ending = "end" if job.lines_sent == total else "sync"
        pens = dict.fromkeys(str(line.pen) for line in job.drawing.lines[first : job.lines_sent])
        self._workshop.note(f"job {job.number}: lines in pens {', '.join(pens)}; {ending}")
        job.whole_from = self.judge.moment if ending == "end" else NEVER
        script = job.drawing.script(first, job.lines_sent) + ending
        self.judge.allow_motion()
        reply = self._workshop.ask(script, self.streams[job])
        if "error" not in reply or "nothing to draw" in reply["error"]:
            job.lines_acknowledged = job.lines_sent
            self.on_change()
        else:
            self._accept_refusal(reply)
            job.was_interrupted, job.whole_from = True, NEVER
            job.let_others_pass(self.judge.moment)
        if ending == "end" or "error" in reply:
            self.streams.pop(job).close()
            self._workshop.settle()
        self.look()

    def _accept_refusal(self, reply):
        self._workshop.note(f"    {describe(reply)}")
        if not self._workshop.is_disk_full:
            raise Failure(f"refused job: {reply['error']}")

    def adopt(self, jobs):
        """Takes over the jobs from before a power cut."""
        self.judge.jobs = jobs
        for job in jobs:
            for attempt in job.attempts:
                attempt.placements = {self._placement(): 0}
        self.judge.stop_jobs(*self._device())
        self.judge.check_ended_jobs()
        self.judge.watch_machine()
        self._counted_from = None
        self.wait(TIMEOUT)

    # The desk

    def prepare_desk(self, job):
        """Does what the job's stop asks for, and does not say so. False if the stop has changed."""
        stop = job.stop
        if stop.paper or stop.pens:
            self._await_standstill()
            if job.report.stop != stop.number:
                return False
        if stop.paper:
            self._lay_fresh_sheet()
        for wanted in stop.pens:
            pen = Pen(wanted.number, wanted.colour, wanted.label)
            place = f"stall {wanted.stall}" if wanted.stall else "the holder"
            self._workshop.note(f"puts pen {pen} in {place}")
            if wanted.stall:
                self._machine.load_stall(wanted.stall, pen)
            else:
                self._machine.put_in_pen(pen)
            self.on_change()
        return True

    def _lay_fresh_sheet(self):
        self._workshop.note("lays a fresh sheet")
        self._machine.lay_fresh_sheet()
        self.on_change()

    # Requests

    def pause(self, job, meanwhile=None):
        job.let_others_pass(self.judge.moment)
        self.say(f"pause {job.number}", meanwhile)
        self.look()

    def cancel(self, job, meanwhile=None):
        job.may_be_cancelled = True
        self.judge.allow_motion()
        is_remedy = job.stop and not job.may_run and self._rng.random() < 0.3
        answer = f"resume {job.number} stop={job.report.stop} remedy=cancel"
        was_disk_full = self._workshop.is_disk_full
        reply = self.say(answer if is_remedy else f"cancel {job.number}", meanwhile)
        job.is_cancel_acknowledged = "error" not in reply
        self.on_change()
        self.look()
        if not meanwhile and not was_disk_full and job in self.judge.unfinished:
            raise Failure(f"stuck: cancel gave {describe(reply)}")
        if not job.is_cancel_acknowledged:
            job.let_others_pass(self.judge.moment)

    def resume(self, job, options="", meanwhile=None, is_doubled=False):
        """Does what the stop asks for at the desk, and answers it."""
        if not self.prepare_desk(job):
            return {}
        stop, moment = job.stop, self.judge.moment
        reply = self.answer(job, options, meanwhile, is_doubled)
        if "error" not in reply and self.judge.moment == moment:
            self.judge.check_answer_counts(job, stop)
        return reply

    def go_back(self, job, millimetres):
        """Going back is no answer for paper or a pen, so they need not be changed first."""
        if job.report.started and self._rng.random() < 0.5:
            self.answer(job, f"back={millimetres}")
        else:
            self.attend(job, f"back={millimetres}")

    def answer(self, job, options="", meanwhile=None, is_doubled=False):
        stop = job.stop
        if "same" in job.remedies:  # any answer then vouches for the machine
            self.check_cables()
        self._agree(job)
        job.redraws += "back=" in options or "from-start" in options
        standstill = self.judge.allow_motion()
        was_machine_kept = job.report.started
        job.may_run = True
        named = f"stop={stop.number}" if is_doubled or self._rng.random() < 0.8 else ""
        request = " ".join(filter(None, [f"resume {job.number}", named, options]))
        reply = self._say_twice(request) if is_doubled else self.say(request, meanwhile)
        if "error" not in reply:
            self.judge.note_answer(stop.number)
        if reply.get("position_lost") == "true" and was_machine_kept and "remedy=" not in options:
            self.judge.check_standstill(standstill)
        if reply.get("state") == "plotting" and not meanwhile:
            self.is_position_in_doubt = False
        elif reply.get("state") == "held":
            self.is_position_in_doubt = True
        self.look()
        return reply

    def _agree(self, job):
        if job.stop.kind == "cut":
            job.agreements.append((self.judge.moment, job.stop.lost_mm))
        elif job.stop.kind == "incomplete":
            job.whole_from = min(job.whole_from, self.judge.moment)

    def _say_twice(self, request):
        """Two clients give the same answer at once. Gives the reply to the one that counts."""
        self._workshop.note(f"{request}, twice")
        clients = [self._workshop.requests, self._workshop.connect()]
        for client in clients:
            client.send(request)
        replies = sorted(map(self._workshop.await_reply, clients), key=lambda each: "error" in each)
        clients[1].close()
        for reply in replies:
            self._workshop.note(f"    {describe(reply)}")
        if "error" not in replies[1]:
            raise Failure("stale answer: one stop has taken two answers")
        return replies[0]

    def answer_stale(self, job, stop, remedy):
        """Whatever it asks for, it must be refused and change nothing."""
        jobs = self.judge.unfinished
        self._workshop.settle()
        self.look()
        before = [(each.state, each.report.stop) for each in jobs]
        request = f"resume {job.number} stop={stop} {remedy}".strip()
        self._workshop.note(f"{request}, which is stale")
        began = self._machine.now
        reply = self._workshop.ask(request)
        if "error" not in reply:
            raise Failure(f"stale answer: it was taken, with {describe(reply)}")
        self._workshop.settle()
        self.look()
        if self._machine.now == began and before != [(j.state, j.report.stop) for j in jobs]:
            raise Failure("stale answer: it was refused, but has changed a job")

    def press_button(self):
        """It answers a stop for the desk, pauses a plot, and otherwise does nothing."""
        self.mend()
        self.wait(1)
        paused = [job for job in self.judge.unfinished if job.state == "paused"]
        for job in paused:
            if not self.prepare_desk(job):
                return
            job.pressed_for, job.may_run = job.report.stop, True
            self.judge.allow_motion()
        self._workshop.note("presses the machine's button")
        with self._workshop.station.lock:
            self._machine.press_button()
        self.wait(1)
        for job in paused:
            job.pressed_for = None
        self.look()

    # Remedies

    def fit(self, job):
        """A new job takes this one's place."""
        reach = self._placement().for_drawing(job.drawing).reach_on(job.drawing.page)
        job.may_be_cancelled = True
        self.judge.allow_motion()
        moment = self.judge.moment
        request = f"resume {job.number} stop={job.report.stop} remedy=fit"
        reply = self._say_twice(request) if self._rng.random() < 0.3 else self.say(request)
        if "error" in reply:
            job.may_be_cancelled = False
        else:
            job.is_cancel_acknowledged = True
            fitted = self.judge.add_job(int(reply["job"]), job.drawing.fitted(*reach))
            fitted.lines_sent = fitted.lines_acknowledged = len(job.drawing.lines)
            fitted.whole_from = moment
        self.look()

    def begin_again(self, job):
        """The old sheet is gone, so a refused request is made again until it is accepted."""
        self.mend()
        self.free_disk()
        self._await_standstill()
        if job.state not in WAITING:
            return
        if job.report.started and not job.must_begin_again:
            job.must_begin_again = True
            self._lay_fresh_sheet()
        for _ in range(MOST_TRIES):
            if not job.report.started or job.stop.paper or self._rng.random() < 0.5:
                self.prepare_desk(job)
            if job.report.wants == "cut" and "resume" not in job.remedies:
                return self.cancel(job)
            job.begin_attempt(self.judge.moment)
            is_remedy = "from-start" in job.remedies and self._rng.random() < 0.5
            reply = self.answer(job, "remedy=from-start" if is_remedy else "from-start=yes")
            if reply.get("state", "held") != "held" or job.state not in WAITING:
                job.must_begin_again = False
                return self.on_change()
            self._await_standstill()
            if job.report.wants == "machine":
                self.vouch_for_machine()
            elif self._is_told_to_home(job):
                self.find_position(job)
        raise Failure(f"stuck: from-start gives {describe(reply)}")

    def attend(self, job, options="", is_doubled=False):
        """Chooses one of the stop's remedies, and does all that it takes."""
        if job.must_begin_again or job.remedies == ["from-start", "cancel"]:
            return self.begin_again(job)
        if job.report.wants == "machine":
            if self._rng.random() < 0.7:  # otherwise plotd is only asked to look again
                self.check_cables()
                options += " remedy=same" if job.stop and "same" in job.remedies else ""
        elif job.report.wants == "cut":
            can_fit = not job.is_cut_short and not job.drawing.has("fit=on")
            if can_fit and ("resume" not in job.remedies or self._rng.random() < 0.4):
                return self.fit(job)
            if "resume" not in job.remedies:
                return self.cancel(job)
        elif self._is_told_to_home(job):
            self.mend()
            self._await_standstill()
            if job.state not in WAITING or not self._is_told_to_home(job):
                return
            if self._is_count_right() and self._rng.random() < 0.4:
                options += " remedy=confirm" if "confirm" in job.remedies else " confirm=yes"
            elif job.report.wants == "position" and self._rng.random() < 0.4:
                return self._find_position_by_remedy(job, options)
            else:
                self.find_position(job)
        elif job.state == "held" and "from-start" in job.report.reason:
            if self._rng.random() < 0.5 or not self.options.get("size"):
                return self.begin_again(job)
            self.edit({"size": None})
            self.restart(signal.SIGTERM)
        if job.state in WAITING:
            self.resume(job, options.strip(), is_doubled=is_doubled)

    def _find_position_by_remedy(self, job, options):
        """If the job does not go on, nothing says whether the remedy was carried out."""
        remedy = self._prepare_position(job)
        self.free_disk()
        self._origin, self._counted_from = self._model.corner, None
        self.answer(job, f"{options} remedy={remedy}".strip())
        if job.state == "held":
            self._await_standstill()
            if self._prepare_position(job) == "home":
                self.home()
            else:
                self._insist("corner", self._model.corner)

    def finish(self):
        """Gets every job to its end, with no more faults."""
        self.mend()
        self.free_disk()
        for job in list(self.streams):
            if job in self.streams:
                self.send_more(job)
        tries = MOST_TRIES * len(self.judge.unfinished) + 1
        while job := self._await_waiting_job():
            if not tries:
                raise Failure(f"stuck: job {job.number} stays {summary(job.report)}")
            tries -= 1
            if job.report.wants == "fault":
                self.wait(TIMEOUT)  # the machine may be booting
            if self._model.has_button and job.report.wants in AT_DESK and self._rng.random() < 0.2:
                self.press_button()
            elif job.state in WAITING:
                self.attend(job)

    def _await_waiting_job(self):
        """None once every job has ended. A job that others wait behind is often seen to first."""
        self.wait_until(self._is_needed, "a job to stop")
        waiting = [job for job in self.judge.unfinished if job.state in WAITING]
        if waiting and self._rng.random() < 0.3:
            return self._rng.choice(waiting)
        return max(waiting, key=lambda job: (job.report.started, job.state), default=None)

    def _is_needed(self):
        states = {job.state for job in self.judge.unfinished}
        return not states or ("plotting" not in states and not states.isdisjoint(WAITING))
