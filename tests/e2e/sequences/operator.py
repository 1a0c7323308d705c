"""An honest operator, who does what messages ask and tells the daemon only what is true."""

import math
import signal

from .judge import WAITING, Judge, describe
from .models import TIMEOUT
from .workshop import Failure

MOST_TRIES = 30  # resumes of a sound machine that it may take to finish a job


class Operator:
    """Each action ends with the judge's look at the jobs and the machine."""

    def __init__(self, workshop, rng):
        self.judge = Judge(workshop)
        self.options = {}  # those that the daemon is using
        self.written_options = {}  # those in the configuration file
        self.is_unplugged = False
        self.is_silent = False
        self.is_position_in_doubt = workshop.model.must_home
        self.streams = {}  # the connection of each job that is still being sent
        self.on_change = lambda: None  # after an acknowledgement, or a change of pen
        self._workshop = workshop
        self._machine = workshop.machine
        self._model = workshop.model
        self._rng = rng
        self._origin = self._model.corner
        self._offset = (0, 0)
        self._counted_from = None if self._model.must_home else self._machine.counted_from

    @property
    def is_machine_sound(self):
        return not (self.is_unplugged or self.is_silent or self._machine.will_refuse_a_move)

    def _placement(self):
        return self._model.placement(self.options, self._origin)._replace(offset=self._offset)

    def look(self):
        was_held = [job for job in self.judge.jobs if job.state == "held"]
        self.judge.watch_jobs(self._placement())
        self.judge.watch_machine()
        unfinished = self.judge.unfinished
        is_newly_held = any(job.state == "held" and job not in was_held for job in unfinished)
        if is_newly_held or not self.is_machine_sound:
            self.is_position_in_doubt = True
        for job in [job for job in self.streams if job not in unfinished]:
            self.streams.pop(job).close()

    def wait(self, seconds):
        self._workshop.run_for(seconds)
        self.look()

    def wait_until(self, condition, what):
        self._workshop.run_until(lambda: self.look() or condition(), what)

    def say(self, request, meanwhile=None):
        """`meanwhile` strikes while the request is under way. It gives True if the daemon died."""
        self._workshop.note(request)
        client = self._workshop.requests
        client.send(request)
        if meanwhile:
            self._workshop.settle()
            self._workshop.run_for(self._rng.expovariate(10))
            if meanwhile():
                return {"error": "no reply"}
        reply = self._workshop.await_reply(client)
        self._workshop.note(f"    {describe(reply)}")
        if "error" in reply:
            self.is_position_in_doubt = True
        return reply

    # Jobs

    def send(self, drawing, count=None):
        """With a `count`, it sends so many lines and leaves the job open."""
        if not self.judge.unfinished:
            self.put_in_pen(1)
        client = self._workshop.connect()
        self._workshop.note(f"open p {drawing.options}")
        reply = self._workshop.ask(f"open p {drawing.options}", client)
        if "error" in reply:
            raise Failure(f"refused job: {reply['error']}")
        job = self.judge.add_job(int(reply["job"]), drawing)
        self.streams[job] = client
        self.send_more(job, count)
        return job

    def send_more(self, job, count=None):
        first, total = job.lines_sent, len(job.drawing.lines)
        job.lines_sent = min(total, first + (count or total))
        ending = "end" if job.lines_sent == total else "sync"
        pens = [line.pen for line in job.drawing.lines[first : job.lines_sent]]
        self._workshop.note(f"job {job.number}: lines in pens {''.join(map(str, pens))}, {ending}")
        script = job.drawing.script(first, job.lines_sent) + ending
        reply = self._workshop.ask(script, self.streams[job])
        if "error" in reply:
            raise Failure(f"refused job: {reply['error']}")
        job.lines_acknowledged = job.lines_sent
        self.on_change()
        if ending == "end":
            self.streams.pop(job).close()
            self._workshop.settle()
        self.look()

    def adopt(self, number, drawing, lines_acknowledged, ink):
        """Takes over a job from before a power cut, which has left `ink` on the paper."""
        job = self.judge.add_job(number, drawing)
        job.lines_sent, job.lines_acknowledged = len(drawing.lines), lines_acknowledged
        self.judge.earlier_ink = ink
        self.judge.stop_jobs(self._placement())
        self.judge.watch_machine()
        self._counted_from = None
        self.wait(TIMEOUT)

    def pause(self, job, meanwhile=None):
        self.say(f"pause {job.number}", meanwhile)
        self.look()

    def cancel(self, job, meanwhile=None):
        job.may_be_cancelled = True
        self.judge.allow_motion()
        reply = self.say(f"cancel {job.number}", meanwhile)
        self.look()
        if not meanwhile and job in self.judge.unfinished:
            raise Failure(f"stuck: cancel gave {describe(reply)}")

    def put_in_pen(self, pen):
        if pen and pen != self._machine.pen and not self._model.is_hpgl:
            self._workshop.note(f"puts in pen {pen}")
            self._machine.put_in_pen(pen)
            self.on_change()

    def put_in_wanted_pen(self, job):
        self.put_in_pen(int(job.report["wanted_pen"]))

    def resume(self, job, options="", meanwhile=None):
        if job.needs_paper:
            self._workshop.note("puts in fresh paper for the next copy")
            self.judge.begin_copy(job)
        self.put_in_wanted_pen(job)
        standstill = self.judge.allow_motion()
        job.may_run = True
        reply = self.say(f"resume {job.number} {options}".strip(), meanwhile)
        if reply.get("position_lost") == "true":
            self.judge.check_standstill(standstill)
        if reply.get("state") == "plotting" and not meanwhile:
            self.is_position_in_doubt = False
        elif reply.get("state") == "held":
            self.is_position_in_doubt = True
        self.look()
        return reply

    def begin_again(self, job):
        """The old sheet is gone, so a refused request is made again until it is accepted."""
        self.mend()
        self._await_standstill()
        if job.state not in WAITING:
            return
        self._workshop.note("puts in fresh paper")
        for _ in range(MOST_TRIES):
            self.judge.begin_sheet(job, self._machine.stroke_count)
            reply = self.resume(job, "from-start=yes")
            if reply.get("state", "held") != "held" or job.state not in WAITING:
                return
            self._await_standstill()
            if self._is_told_to_home(job):
                self.find_position(job)
        raise Failure(f"stuck: from-start gives {describe(reply)}")

    def attend(self, job, options=""):
        """Does what the job's report asks for, and resumes it."""
        if self._is_told_to_home(job):
            self.mend()
            self._await_standstill()
            if self._is_count_right() and self._rng.random() < 0.4:
                options += " confirm=yes"
            else:
                self.find_position(job)
        elif job.state == "held" and "from-start" in job.report["reason"]:
            if self._rng.random() < 0.5 or not self.options.get("size"):
                self.begin_again(job)
                return
            self.edit({"size": None})
            self.restart(signal.SIGTERM)
        if job.state in WAITING:
            self.resume(job, options.strip())

    def finish(self):
        """Gets every job to its end, with no more faults."""
        self.mend()
        for job in list(self.streams):
            if job in self.streams:
                self.send_more(job)
        tries = MOST_TRIES * len(self.judge.unfinished) + 1
        while job := self._await_waiting_job():
            if not tries:
                raise Failure(f"stuck: job {job.number} stays at {describe(job.report)}")
            tries -= 1
            if job.state == "held":
                self.wait(TIMEOUT)  # the machine may be booting
            self.attend(job)

    def _await_waiting_job(self):
        """None once every job has ended."""
        self.wait_until(self._is_needed, "a job to stop")
        waiting = [job for job in self.judge.unfinished if job.state in WAITING]
        return max(waiting, key=lambda each: each.has_progress, default=None)

    def _is_needed(self):
        states = {job.state for job in self.judge.unfinished}
        return not states or ("plotting" not in states and not states.isdisjoint(WAITING))

    # The carriage

    def order(self, request):
        self.judge.allow_motion()
        reply = self.say(request)
        self.look()
        return "error" not in reply

    def jog_to(self, x, y):
        """The place is physical. A jog's y points down the page."""
        dx, dy = x - self._machine.position[0], y - self._machine.position[1]
        return self.order(f"jog {dx:.3f} {-dy if self._machine.Y_IS_UP else dy:.3f} p")

    def move_origin(self, x, y):
        """Only while the position is beyond doubt. Otherwise `origin` names the bed's corner."""
        if self.jog_to(x, y) and not self.is_position_in_doubt:
            self._insist("origin p", self._machine.position)

    def home(self):
        if self._model.has_switches:
            self.mend()
            self.judge.allow_motion()
            self._insist("home p", self._model.corner)
        else:
            self.order("home p")

    def switch_motors_off(self):
        """The carriage is then nudged, which only the daemon's doubt can make up for."""
        if self.order("motors off p") and not self._machine.pen_is_down:
            self._workshop.note("nudges the carriage")
            with self._workshop.station.lock:
                self._machine.push_to(self._rng.randint(2, 50), self._rng.randint(2, 30))
        self.is_position_in_doubt = True

    def find_position(self, job):
        if self._model.must_home or (self._model.has_switches and self._rng.random() < 0.6):
            if "Z0" in job.report.get("reason", "") and not self._model.must_home:
                self._set_pen()
            self.home()
            return
        self._workshop.note("pushes the carriage into the corner")
        with self._workshop.station.lock:
            self._machine.put_at_origin()
        self._insist(self._rng.choice(["origin p", "origin p", "corner p"]), self._model.corner)

    def _set_pen(self):
        self._workshop.note("sets the pen to touch the paper at Z0")
        with self._workshop.station.lock:
            self._machine.level_pen()

    def _insist(self, request, origin):
        for _ in range(MOST_TRIES):
            reply = self.say(request)
            if "error" not in reply:
                self._origin = origin
                self._counted_from = self._machine.counted_from
                self.is_position_in_doubt = False
                self.look()
                return
            if "Z0" in reply["error"]:
                self._set_pen()
            self._workshop.run_for(TIMEOUT)
        raise Failure(f"stuck: {request} gives {reply['error']}")

    def _is_told_to_home(self, job):
        is_locked = self._model.must_home and "plotctl home" in job.report.get("reason", "")
        return job.report["position_lost"] == "true" or (job.state == "held" and is_locked)

    def _is_count_right(self):
        before = self._counted_from
        return before is not None and math.dist(before, self._machine.counted_from) < 0.001

    def _await_standstill(self):
        self.wait_until(lambda: self.judge.is_machine_standing, "the machine to stand")

    # The daemon

    def edit(self, options):
        self._workshop.note(f"edits the device: {options}")
        self.written_options = {**self.written_options, **options}
        self._workshop.configure(self.written_options)

    def tune(self, setting):
        """It may be asked at any time, and must move nothing."""
        self._workshop.note(f"set p {setting}")
        reply = self._workshop.ask(f"set p {setting}")
        if "error" in reply:
            raise Failure(f"refused setting: {reply['error']}")
        self.look()

    def move_paper(self, offset):
        """It must be refused once a job has begun."""
        has_begun = any(job.has_progress for job in self.judge.unfinished)
        reply = self.say("set p offset={},{}".format(*offset))
        if "error" not in reply and offset != self._offset:
            if has_begun:
                raise Failure("stray ink: the paper's offset was changed in mid-plot")
            self._offset = offset
        self.is_position_in_doubt = True
        self.look()

    def reload(self):
        self._workshop.note("SIGHUP")
        self._workshop.reload()
        if not self.judge.unfinished:
            self.options = self.written_options
        self.is_position_in_doubt |= self._model.reboots_on_open
        self.look()

    def restart(self, how, seconds=0):
        """The daemon is away for so many seconds."""
        self._workshop.note(how.name)
        self._workshop.stop_daemon(how)
        self._withdraw_refusal()
        self.streams.clear()
        self.judge.stop_jobs(self._placement())
        self._workshop.run_for(seconds)
        self.judge.watch_machine()
        self._workshop.note("starts the daemon")
        self._workshop.start_daemon()
        self.options = self.written_options
        self.is_position_in_doubt = True
        self.look()

    # The machine's faults

    def suffer(self, fault):
        """`fault` names one of the station's."""
        is_in_touch = self.is_machine_sound and any(
            job.state == "plotting" for job in self.judge.unfinished
        )
        if fault == "inject_error" and not (is_in_touch or self.judge.is_machine_standing):
            return
        if fault in ("unplug", "go_silent"):
            self._withdraw_refusal()
        self._workshop.note(fault)
        getattr(self._workshop.station, fault)()
        self._workshop.settle()
        self.is_unplugged |= fault == "unplug"
        self.is_silent |= fault == "go_silent"
        self.is_position_in_doubt = True
        if fault == "reset":
            self._counted_from = None

    def _withdraw_refusal(self):
        """Firmware skips a refused line and draws the next. Only a daemon in touch can stop it."""
        if not self.judge.is_machine_standing:
            self._machine.withdraw_error()

    def mend(self):
        if self.is_silent:
            self.wait(10 * TIMEOUT)  # a shorter silence would be bytes lost in mid-stream
            self._workshop.note("speak_again")
            self._workshop.station.speak_again()
        if self.is_unplugged:
            self._workshop.note("plug_in")
            self._workshop.station.plug_in()
        self.is_silent = self.is_unplugged = False
        self._workshop.settle()
