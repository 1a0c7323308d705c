"""The operator's dealings with the carriage, the daemon and the faults."""

import math

from .judge import Judge, describe
from .models import TIMEOUT
from .workshop import Failure

MOST_TRIES = 30  # resumes of a sound machine that it may take to finish a job


class Mechanic:
    """Each action ends with the judge's look at the jobs and the machine."""

    def __init__(self, workshop, rng):
        self.judge = Judge(workshop)
        self.options = {}  # those that the daemon is using
        self.written_options = {}  # those in the configuration file
        self.is_unplugged = False
        self.is_silent = False
        self.stall_seconds = 0  # the host may still be stalled for so long
        self.is_position_in_doubt = workshop.model.must_home
        self.streams = {}  # the connection of each job that is still being sent
        self.on_change = lambda: None  # after an acknowledgement, or a change on the desk
        self.team = [self]  # the operators of all the daemon's machines
        self._workshop = workshop
        self._name = workshop.device
        self._machine = workshop.machine
        self._model = workshop.model
        self._rng = rng
        self._origin = self._model.corner
        self._offset = (0, 0)
        self._counted_from = None if self._model.must_home else self._machine.counted_from

    @property
    def is_machine_sound(self):
        return not (self.needs_mending or self._machine.will_refuse_a_move)

    @property
    def needs_mending(self):
        return bool(self.is_unplugged or self.is_silent or self.stall_seconds)

    def _placement(self):
        return self._model.placement(self.options, self._origin)._replace(offset=self._offset)

    def _device(self):
        """What the judge needs to know of its settings."""
        return self._placement(), self.options.get("ask-paper") != "off"

    def look(self):
        for operator in self.team:
            operator._look_at_own_machine()

    def _look_at_own_machine(self):
        was_held = [job for job in self.judge.jobs if job.state == "held"]
        self.judge.watch_jobs(*self._device())
        self.judge.watch_machine()
        unfinished = self.judge.unfinished
        faulty = [job for job in unfinished if job.report.wants in ("fault", "position")]
        is_newly_held = any(job not in was_held for job in faulty)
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

    # The carriage

    def order(self, request):
        self.judge.allow_motion()
        reply = self.say(f"{request} {self._name}")
        self.look()
        return "error" not in reply

    def jog_to(self, x, y):
        """The place is physical. A jog's y points down the page."""
        dx, dy = x - self._machine.position[0], y - self._machine.position[1]
        return self.order(f"jog {dx:.3f} {-dy if self._machine.Y_IS_UP else dy:.3f}")

    def move_origin(self, x, y):
        """Only while the position is beyond doubt. Otherwise `origin` names the bed's corner."""
        if self.jog_to(x, y) and not self.is_position_in_doubt:
            self._insist("origin", self._machine.position)

    def home(self):
        if self._model.has_switches:
            self.mend()
            self.judge.allow_motion()
            self._insist("home", self._model.corner)
        else:
            self.order("home")

    def switch_motors_off(self):
        """The carriage is then nudged, which only the daemon's doubt can make up for."""
        if self.order("motors off") and not self._machine.pen_is_down:
            self._workshop.note("nudges the carriage")
            with self._workshop.station.lock:
                self._machine.push_to(self._rng.randint(2, 50), self._rng.randint(2, 30))
        self.is_position_in_doubt = True

    def find_position(self, job):
        if self._prepare_position(job) == "home":
            self.home()
        else:
            self._insist(self._rng.choice(["origin", "origin", "corner"]), self._model.corner)

    def _prepare_position(self, job):
        """Does what needs a hand, and gives the remedy that is to follow."""
        if self._model.must_home or (self._model.has_switches and self._rng.random() < 0.6):
            if "Z0" in job.report.reason and not self._model.must_home:
                self._set_pen()
            return "home"
        self._workshop.note("pushes the carriage into the corner")
        with self._workshop.station.lock:
            self._machine.put_at_origin()
        return "corner"

    def _set_pen(self):
        self._workshop.note("sets the pen to touch the paper at Z0")
        with self._workshop.station.lock:
            self._machine.level_pen()

    def _insist(self, request, origin):
        for _ in range(MOST_TRIES):
            reply = self.say(f"{request} {self._name}")
            if "error" not in reply:
                self._origin = origin
                self._counted_from = self._machine.counted_from
                self.is_position_in_doubt = False
                self.look()
                return
            if "Z0" in reply["error"]:
                self._set_pen()
            self.free_disk()
            if "wrong machine" in reply["error"]:
                self.vouch_for_machine()
            self.judge.allow_motion()
            self._workshop.run_for(TIMEOUT)
        raise Failure(f"stuck: {request} gives {reply['error']}")

    def _is_told_to_home(self, job):
        is_locked = self._model.must_home and "plotctl home" in job.report.reason
        return job.report.position_lost or (job.state == "held" and is_locked)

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
        self._workshop.note(f"set {self._name} {setting}")
        reply = self._workshop.ask(f"set {self._name} {setting}")
        if "error" in reply and not self._workshop.is_disk_full:
            raise Failure(f"refused setting: {reply['error']}")
        self.look()

    def move_paper(self, offset):
        """It must be refused once a job has begun."""
        has_begun = any(job.has_progress for job in self.judge.unfinished)
        reply = self.say(f"set {self._name} offset={offset[0]},{offset[1]}")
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
        for operator in self.team:
            operator.is_position_in_doubt |= self._model.reboots_on_open
        self.look()

    def restart(self, how, seconds=0, meanwhile=lambda: None):
        """The daemon is away for so many seconds."""
        self._workshop.note(how.name)
        self._workshop.stop_daemon(how)
        for operator in self.team:
            operator._withdraw_refusal()
            operator.streams.clear()
            operator.judge.stop_jobs(*operator._device())
        meanwhile()
        self._workshop.run_for(seconds)
        for operator in self.team:
            operator.judge.watch_machine()
        self._workshop.note("starts the daemon")
        self._workshop.start_daemon()
        for operator in self.team:
            operator.judge.check_ended_jobs()
            operator.options = operator.written_options
            operator.is_position_in_doubt = True
        self.look()

    def stall_host(self, seconds, before_write):
        when = "at its next write" if before_write else "now"
        self._workshop.note(f"the host stalls {when}, for {seconds} s")
        self._machine.withdraw_error()
        self._workshop.station.stall_host(seconds, before_write)
        self.stall_seconds += seconds
        self.is_position_in_doubt = True

    def fill_disk(self, way):
        self._workshop.note(f"the disk fills: {way}")
        self._workshop.fill_disk(way)

    def free_disk(self):
        if self._workshop.is_disk_full:
            self.look()
            self._workshop.note("makes room on the disk")
            self._workshop.free_disk()

    # Twins

    def exchange_ports(self):
        """Both machines are unplugged, and each comes back on the other's port."""
        for operator in self.team:
            operator._withdraw_refusal()
            operator.is_unplugged, operator.is_position_in_doubt = False, True
        self._workshop.note("the machines exchange their ports")
        self._workshop.exchange_ports()

    def check_cables(self):
        self.mend()
        if self._workshop.are_cables_crossed:
            self.exchange_ports()

    def vouch_for_machine(self):
        self.check_cables()
        self.order("same")

    # The machine's faults

    def suffer(self, fault):
        """`fault` names one of the station's."""
        is_in_touch = self.is_machine_sound and any(
            job.state == "plotting" for job in self.judge.unfinished
        )
        can_stop_it = is_in_touch or (self.judge.is_machine_standing and not self.stall_seconds)
        if fault == "inject_error" and not can_stop_it:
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
        for operator in self.team:
            operator._mend_own_machine()

    def _mend_own_machine(self):
        if self.stall_seconds:
            self._workshop.station.stall_host(0, before_write=True)
            self.wait(self.stall_seconds)
            self.stall_seconds = 0
        if self.is_silent:
            self.wait(10 * TIMEOUT)  # a shorter silence would be bytes lost in mid-stream
            self._workshop.note("speak_again")
            self._workshop.station.speak_again()
        if self.is_unplugged:
            self._workshop.note("plug_in")
            self._workshop.station.plug_in()
        self.is_silent = self.is_unplugged = False
        self._workshop.settle()
