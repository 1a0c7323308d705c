"""Runs the real programs, and talks to the daemon as any outside client would."""

import json
import os
import re
import shlex
import signal
import socket
import struct
import subprocess
import threading
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("PLOTD_BUILD", ROOT / "build")) / "bin"
SAMPLES = Path(os.environ.get("PLOTD_SAMPLES", ROOT.parent / "shared" / "samples"))
RELEASES = sorted((ROOT / "tests" / "releases").glob("[0-9]*"))
# Seconds. Only a test that is failing waits this long.
PATIENCE = float(os.environ.get("PLOTD_PATIENCE", 300))

# No daemon of a test asks this computer to stay awake.
os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = "unix:path=/dev/null"


def sample(name):
    path = SAMPLES / name
    if not path.exists():
        raise unittest.SkipTest("PLOTD_SAMPLES does not hold the sample files")
    return path


def run(program, *arguments, status=0, **options):
    options.setdefault("text", not isinstance(options.get("input"), bytes))
    program = BIN / program if (BIN / program).exists() else program
    result = subprocess.run(
        [program, *map(str, arguments)],
        capture_output=True,
        timeout=options.pop("timeout", PATIENCE),
        **options,
    )
    assert status in (None, result.returncode), result.stderr
    return result


def poll_until(condition):
    """For what no event announces."""
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def fields(line):
    """The KEY=VALUE words of an `ok` line. `files` lists every `file`."""
    assert line.startswith("ok"), line
    pairs = [word.split("=", 1) for word in shlex.split(line)[1:]]
    return dict(pairs, files=[Path(value) for key, value in pairs if key == "file"])


def script_of(strokes):
    return "".join(
        f"{'draw' if i else 'move'} {x} {y}\n"
        for stroke in strokes
        for i, (x, y) in enumerate(stroke)
    )


class Connection:
    def __init__(self, address):
        self.socket = socket.socket(
            socket.AF_INET if isinstance(address, tuple) else socket.AF_UNIX
        )
        self.socket.connect(address if isinstance(address, tuple) else str(address))
        self.socket.settimeout(PATIENCE)
        self.input = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.input.close()
        self.socket.close()

    def send(self, data):
        self.socket.sendall(data.encode() if isinstance(data, str) else data)

    def reset_on_close(self):
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))

    def line(self):
        return self.input.readline().decode().rstrip("\n")

    def ask(self, text):
        self.send(text + "\n")
        return self.line()

    def finish(self):
        """Ends the input, and gives the lines that are still to come."""
        self.socket.shutdown(socket.SHUT_WR)
        return self.input.read().decode().splitlines()

    def reply(self, wire):
        (length,) = struct.unpack(">I", self.input.read(4))
        return wire.Reply.FromString(self.input.read(length))


def frames(wire, *requests):
    messages = [wire.Request(**request).SerializeToString() for request in requests]
    return b"".join(struct.pack(">I", len(message)) + message for message in messages)


class Daemon:
    def __init__(self, folder, *arguments, program="plotd", **popen):
        self.program = program
        self.folder = folder
        self.socket = folder / "socket"
        self.state = folder / "state"
        self.arguments = ["--socket", self.socket, "--state-dir", self.state, *map(str, arguments)]
        self.popen = popen
        self.process = None
        if popen.pop("any_port", "--http" not in arguments):
            self.arguments += ["--http", "127.0.0.1:0"]
        self.start()

    def start(self):
        if self.process is not None:
            self.stop()
        self.was_killed = False
        self.log = []
        self.logged = threading.Condition()
        self.process = subprocess.Popen(
            [BIN / self.program, *self.arguments], text=True, stderr=subprocess.PIPE, **self.popen
        )
        self.listener = threading.Thread(target=self._listen, daemon=True)
        self.listener.start()
        self.await_log("is ready on")

    def _listen(self):
        with self.process.stderr as lines:
            for line in lines:
                self._note(line)
        self._note(None)

    def _note(self, line):
        with self.logged:
            self.log.append(line)
            self.logged.notify_all()

    def await_log(self, pattern):
        def match():
            return next(filter(None, (re.search(pattern, line or "") for line in self.log)), None)

        with self.logged:
            self.logged.wait_for(lambda: match() or None in self.log, PATIENCE)
            assert match(), "".join(filter(None, self.log))
            return match()

    def send_signal(self, how):
        if self.process.poll() is None:
            self.was_killed |= how == signal.SIGKILL
            self.process.send_signal(how)

    def stop(self, how=signal.SIGTERM):
        """Fails unless the daemon ends cleanly, or by a SIGKILL that the test has sent."""
        self.send_signal(how)
        status = self.process.wait(PATIENCE)
        self.listener.join()
        allowed = (0, -signal.SIGKILL) if self.was_killed else (0,)
        assert status in allowed, f"plotd ended with {status}:\n" + "".join(filter(None, self.log))
        return status

    def connect(self):
        return Connection(self.socket)

    def talk(self, script):
        with self.connect() as connection:
            connection.send(script)
            return connection.finish()

    def ctl(self, *arguments, **options):
        return run("plotctl", "--socket", self.socket, *arguments, **options)

    def devices(self):
        """Each device's report, by its name."""
        listed = json.loads(self.ctl("devices", "--json").stdout)["devices"]
        return {device["name"]: device for device in listed}

    def is_asleep(self):
        """No thread has work. It looks twice, as one thread may hand work to another."""
        return self._threads_sleep() and self._threads_sleep()

    def _threads_sleep(self):
        tasks = f"/proc/{self.process.pid}/task"
        try:
            for task in os.listdir(tasks):
                with open(f"{tasks}/{task}/stat", "rb", buffering=0) as stat:
                    if stat.read(100).rpartition(b") ")[2][:1] != b"S":
                        return False
        except (FileNotFoundError, ProcessLookupError):  # a thread has just ended
            return False
        return True

    def await_sleep(self):
        poll_until(self.is_asleep)

    def peak_mebibytes(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024
