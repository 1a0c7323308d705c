"""A simulated daemon and its machine, on a clock that runs only when it is told to."""

import contextlib
import json
import os
import re
import select
import signal
import socket
import subprocess
import time

from emulators import SimulatedStation
from harness import BIN, PATIENCE, Daemon, poll_until
from python_package import plotd

FIELD = re.compile(r'(\w+)=("(?:[^"\\]|\\.)*"|\S*)')
LONGEST_WAIT = 300  # simulated seconds; the drawings take a few


class Failure(AssertionError):
    """The daemon has broken a promise."""


def preloading(library, **variables):
    """The environment for a daemon that is to run with a library of tests/simulation."""
    options = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    variables = {key: str(value) for key, value in variables.items()}
    return dict(os.environ, LD_PRELOAD=str(BIN / library), ASAN_OPTIONS=options, **variables)


class Client:
    """A connection whose replies can be waited for while the clock is run."""

    def __init__(self, path):
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.connect(str(path))
        self._input = b""

    def close(self):
        self._socket.close()

    def send(self, text):
        self._socket.sendall(text.encode() + b"\n")

    def has_reply(self, timeout=0):
        while not self._skip_to_reply() and select.select([self._socket], [], [], timeout)[0]:
            data = self._socket.recv(65536)
            if not data:
                raise Failure("the daemon hung up")
            self._input += data
        return self._skip_to_reply()

    def _skip_to_reply(self):
        """Passes over the lines of a list. True once the line that ends a reply has come."""
        while self._input.startswith(b"setting ") and b"\n" in self._input:
            self._input = self._input.partition(b"\n")[2]
        return b"\n" in self._input

    def take_reply(self):
        """The fields of an `ok`, or else the whole line as `error`."""
        line, _, self._input = self._input.partition(b"\n")
        if not line.startswith(b"ok"):
            return {"error": line.decode()}
        pairs = FIELD.findall(line.decode())
        return {key: json.loads(value) if value[:1] == '"' else value for key, value in pairs}


class Workshop:
    """A context manager. Between calls nothing runs, so the machine may be read without its lock.

    `patience` is the real time for which a daemon that is stuck is waited for. The device `p` has
    one machine of the model. If `twins` gives two, the device `q` has the second.
    """

    device = "p"

    def __init__(self, folder, model, patience=PATIENCE, environment=None, twins=None):
        self.model = model
        self._stations = {
            device: SimulatedStation(machine, folder / f"port-{device}", model.reboots_on_open)
            for device, machine in zip("pq", twins or [model.make_machine()])
        }
        self.station = self._stations["p"]
        self.machine = self.station.machine
        self.log = []
        self.daemon = None
        self._folder = folder
        self._patience = patience
        self._disk_switch = folder / "full"
        self._environment = environment or preloading(
            "plotd-full-disk.so",
            PLOTD_FULL_FOLDER=folder.resolve() / "state",
            PLOTD_FULL_SWITCH=self._disk_switch,
        )
        self._clients = []

    def __enter__(self):
        with contextlib.ExitStack() as stack:
            for station in self._stations.values():
                stack.enter_context(station).stop_clock()
            self.configure({})
            self.start_daemon()
            stack.callback(self.kill_daemon)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *failure):
        self._stack.__exit__(*failure)

    def at_twin(self):
        return TwinsPlace(self, self._stations["q"])

    def note(self, text, device="p"):
        machine = self._stations[device].machine
        x, y = machine.position
        where = f"{machine.now:7.3f} s {device} ({x:6.2f}, {y:6.2f}) {machine.ink_mm:6.1f} mm"
        self.log.append(f"{where}  {text}")

    def configure(self, options):
        ports = {device: self._folder / f"port-{device}" for device in self._stations}
        lines = [f'{name} = "{self.model.device(port, options)}"\n' for name, port in ports.items()]
        (self._folder / "plotd.toml").write_text("".join(["[devices]\n", *lines]))

    @property
    def are_cables_crossed(self):
        return self.station.path.name != "port-p"

    def exchange_ports(self):
        self.station.exchange_ports(self._stations["q"])
        self.settle()

    def start_daemon(self):
        arguments = ["--config", self._folder / "plotd.toml", "--http", "off"]
        try:
            self.daemon = Daemon(
                self._folder.resolve(), *arguments, program="plotd-simulated", env=self._environment
            )
        except AssertionError as log:
            raise Failure(f"stuck: the daemon does not start: {log}") from None
        self._enquiries = self.daemon.connect()
        self._enquiries.socket.settimeout(self._patience)
        self._enquire(hello={"version": plotd.tables.PROTOCOL_VERSION})
        self.requests = self.connect()
        self.settle()

    def kill_daemon(self):
        try:
            self.daemon.stop(signal.SIGKILL)
        except AssertionError as ending:
            raise Failure(str(ending)) from None
        finally:
            self._close_clients()

    def stop_daemon(self, how):
        self.daemon.send_signal(how)
        if how != signal.SIGKILL and len(self._stations) > 1:
            self._run_freely_to_exit()
        elif how != signal.SIGKILL:
            self.run_until(lambda: self.daemon.process.poll() is not None, "the daemon's exit")
        self.kill_daemon()
        self.settle()

    def reload(self):
        self.daemon.log.clear()
        self.daemon.process.send_signal(signal.SIGHUP)
        self.run_until(lambda: self._has_logged("reloaded"), "the reload")

    def connect(self):
        self._clients.append(Client(self.daemon.socket))
        return self._clients[-1]

    def show(self, job):
        """The job's JobReport of plotd.proto, or None if there is no such job. No time passes."""
        reply = self._enquire(job={"job": job})
        return reply.job if reply.HasField("job") else None

    def fill_disk(self, way):
        """tests/simulation/full_disk.cpp lists the ways."""
        self._disk_switch.symlink_to(way)

    def free_disk(self):
        self._disk_switch.unlink()

    @property
    def is_disk_full(self):
        return self._disk_switch.is_symlink()

    def ask(self, text, client=None):
        client = client or self.requests
        client.send(text)
        return self.await_reply(client)

    def await_reply(self, client):
        self.run_until(client.has_reply, "a reply")
        return client.take_reply()

    def run_for(self, seconds):
        for station in self._stations.values():
            station.run_for(seconds)
        self.settle()

    def run_until(self, condition, what):
        """Runs the clock in steps, so it may stop somewhat after `condition()` came to hold."""
        began, deadline = self.machine.now, time.monotonic() + self._patience
        self.settle()
        while not condition():
            waited = self.machine.now - began
            if waited > LONGEST_WAIT:
                if time.monotonic() > deadline:
                    raise Failure(f"stuck: waiting for {what}")
                time.sleep(0.01)
            self.run_for(min(0.1 + waited / 2, 5))

    def settle(self):
        """Lets all the daemon's threads finish their work, so that a seed takes the same course."""
        deadline = time.monotonic() + PATIENCE
        requests = self._settle_stations()
        while True:
            is_asleep = self.daemon.process.poll() is not None or self.daemon.is_asleep()
            before, requests = requests, self._settle_stations()
            if is_asleep and requests == before:
                return
            if time.monotonic() > deadline:
                raise Failure("stuck: the daemon is busy for ever")
            time.sleep(0.0002)

    def _run_freely_to_exit(self):
        """A station cannot settle once its thread has ended, while the daemon waits for a twin."""
        process = self.daemon.process
        poll_until(lambda: process.poll() is not None or self.daemon.is_asleep())
        for station in self._stations.values():
            station.start_clock()
        try:
            process.wait(self._patience)
        except subprocess.TimeoutExpired:
            raise Failure("stuck: waiting for the daemon's exit") from None
        for station in self._stations.values():
            station.settle()
            station.stop_clock()

    def _settle_stations(self):
        return [station.settle() for station in self._stations.values()]

    def _enquire(self, **request):
        self._enquiries.send(plotd.wire.framed(**request))
        try:
            return self._enquiries.reply(plotd.wire)
        except TimeoutError:
            raise Failure("stuck: `show` waits for the machine") from None

    def _has_logged(self, word):
        # Another thread reads the log, and may be behind.
        with self.daemon.logged:
            return self.daemon.logged.wait_for(
                lambda: any(word in (line or "") for line in self.daemon.log), 0.05
            )

    def _close_clients(self):
        self._enquiries.__exit__()
        while self._clients:
            self._clients.pop().close()


class TwinsPlace:
    """The same workshop, as the operator of its second machine sees it."""

    device = "q"

    def __init__(self, workshop, station):
        self.station = station
        self.machine = station.machine
        self._workshop = workshop

    def note(self, text):
        self._workshop.note(text, self.device)

    def __getattr__(self, name):
        return getattr(self._workshop, name)
