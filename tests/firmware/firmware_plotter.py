"""A real firmware on a simulated chip, behind the real daemon."""

import contextlib
import signal

from carriage import Carriage
from console import Console
from harness import Daemon, fields, script_of
from paper import TOLERANCE, missing_ink, stray_ink
from runner_process import RunnerProcess

PAGE = (20, 12)
LEAST_SERVO_SWING = 300  # microseconds, or about 27 degrees


class FirmwarePlotter:
    """The daemon knows the machine as the device `p`.

    An Arduino restarts whenever its port is opened, unless its owner has cut that connection.
    `typed` are commands that the owner has given it since it last started.
    """

    def __init__(self, folder, build, settings=None, typed=(), restarts_when_opened=True):
        self.folder = folder
        self.build = build
        self.settings = build.family.settings | (settings or {})
        self.typed = typed
        self.restarts_when_opened = restarts_when_opened
        self.carriage = Carriage(build)

    def __enter__(self):
        with contextlib.ExitStack() as stack:
            axes = self.carriage.runner_arguments()
            self.runner = RunnerProcess(
                self.build.family.board, self.build.binary(), axes, self.carriage.note
            )
            stack.callback(self.runner.close)
            self._set_up()
            self.runner.restarts_when_opened = self.restarts_when_opened
            self.runner.start_clock()
            boot_wait = self.build.family.boot_wait if self.restarts_when_opened else 0
            options = f"timeout=3600&boot-wait={boot_wait}&{self.build.options}"
            uri = f"gcode:{self.runner.port}?{options}"
            self.daemon = Daemon(self.folder, "--config", "/dev/null", "--device", f"p={uri}")
            # After a failure the daemon may be waiting for a machine that will never arrive.
            stack.callback(self.daemon.stop, signal.SIGKILL)
            self.cleanup = stack.pop_all()
        return self

    def __exit__(self, *_):
        self.cleanup.close()

    def _set_up(self):
        """Types the settings in, and restarts the board so that they all take effect."""
        with contextlib.closing(Console(self.runner)) as console:
            console.await_text(self.build.family.greeting)
            if self.settings:
                for number, value in self.settings.items():
                    console.type(f"${number}={value}")
                self.runner.restart()
                console.await_text(self.build.family.greeting)
            for line in self.typed:
                console.type(line)
            self.settle()

    def ask(self, request):
        return fields(self._answer_to(request))

    def _answer_to(self, request):
        """Starts the clock only when the daemon has taken the request in."""
        with self.daemon.connect() as client:
            client.send(request + "\n")
            self.daemon.await_sleep()
            self.runner.start_clock()
            return client.line()

    def home(self):
        self.ask("home p")
        self.check_switches()

    def pause(self, job):
        """The reply waits only 30 s for the machine, and a busy computer's chip is slower."""
        self.ask(f"pause {job}")
        assert self.await_end(job)["state"] == "paused"

    def resume_after_restart(self, job):
        """Unless homing finds the pen's height, the operator is also asked to look at the pen."""
        report = self.ask(f"resume {job}")
        assert report["position_lost"] == "true"
        if not self.build.homes_z:
            assert "touches the paper" in report["reason"]
            assert self.carriage.position["z"] == self.carriage.paper_z
            assert "does not find the pen's height" in self._answer_to("home p")
        self.home()
        self.ask(f"resume {job}")

    def fit_pen(self):
        """An owner tries both of a servo's positions, and clamps the pen to suit them."""
        if servo := self.carriage.servo:
            pulses = []
            for request in ("pendown p", "penup p"):
                self.ask(request)
                self.settle()
                pulses.append(servo.pulse)
            assert None not in pulses, "the servo gets no pulses"
            assert abs(pulses[0] - pulses[1]) >= LEAST_SERVO_SWING, "the servo barely moves"
            servo.down, servo.up = pulses

    def send(self, strokes, page=PAGE, options=""):
        """Gives the job's number, and leaves the clock stopped before the job's first move."""
        self.runner.start_clock()  # the daemon may ask the machine before it opens the job
        with self.daemon.connect() as client:
            fields(client.ask("open p page={}x{} whole=on {}".format(*page, options)))
            self.runner.stop_clock()
            client.send(f"{script_of(strokes)}end\n")
            return int(fields(client.finish()[-1])["job"])

    def await_end(self, job):
        """Gives the report with which the job stops."""
        self.runner.start_clock()
        with self.daemon.connect() as client:
            client.send(f"watch {job}\n")
            while (report := fields(client.line()))["state"] in ("queued", "plotting"):
                pass
        self.runner.stop_clock()
        return report

    def settle(self):
        """Runs until no motor has stepped for longer than a pen lift takes, and stops the clock."""
        self.runner.stop_clock()
        began = self.runner.seconds
        self.runner.run_until(
            lambda: self.runner.seconds > max(began, self.carriage.stepped_at) + 0.4
        )

    def check_switches(self):
        past = {axis: mm for axis, mm in self.carriage.past_switch.items() if mm > TOLERANCE}
        assert past == {}, "the carriage was driven past a switch"

    def missing_ink(self, strokes):
        return missing_ink(self.carriage.ink, self._on_bed(strokes))

    def stray_ink(self, strokes):
        dots = [[place, place] for place in self.build.touches]
        return stray_ink(self.carriage.ink, self._on_bed(strokes) + dots)

    def check_finished(self, job, strokes):
        """When the job is `done`, all of the drawing and nothing else is on the paper."""
        report = self.await_end(job)
        self.check_switches()
        assert report["state"] == "done", report.get("reason")
        assert self.stray_ink(strokes) == []
        assert self.missing_ink(strokes) == []
        assert not self.carriage.is_pen_down
        done_at = self.runner.seconds
        self.settle()
        assert self.carriage.stepped_at <= done_at, "the machine moved after the job was done"
        return report

    def _on_bed(self, strokes):
        """The page lies in the bottom left corner of the bed, where homing ends."""
        corner = self.build.family.corner
        return [[(corner + x, corner + PAGE[1] - y) for x, y in stroke] for stroke in strokes]
