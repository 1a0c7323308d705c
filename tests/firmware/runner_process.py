"""Drives plotd-avr-runner, on a clock that a test can stop."""

import subprocess
import threading
import time
from pathlib import Path

from harness import BIN, PATIENCE

SLICE_MS = 5


class RunnerProcess:
    """Hands each recorded event to `note(seconds, name, value)`. The clock begins stopped."""

    def __init__(self, board, binary, axes, note):
        pins = Path(__file__).with_name("boards") / f"{board}.pins"
        self.process = subprocess.Popen(
            [BIN / "plotd-avr-runner", pins, binary, *axes],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.port = self.process.stdout.readline().strip()
        self.note = note
        self.seconds = 0
        self.restarts_when_opened = False
        self.thread = None
        self.is_stopping = threading.Event()

    def close(self):
        self.stop_clock()
        self.process.communicate(timeout=PATIENCE)
        assert self.process.returncode == 0, "the runner failed"

    def run_until(self, predicate):
        """Leaves the clock stopped, at most one slice after `predicate()` first holds."""
        self.stop_clock()
        deadline = time.monotonic() + PATIENCE
        while not predicate():
            assert time.monotonic() < deadline, "the machine never got that far"
            self._run_slice()

    def start_clock(self):
        def run():
            while not self.is_stopping.is_set():
                self._run_slice()

        if not self.thread:
            self.is_stopping.clear()
            self.thread = threading.Thread(target=run, daemon=True)
            self.thread.start()

    def stop_clock(self):
        if self.thread:
            self.is_stopping.set()
            self.thread.join()
            self.thread = None

    def restart(self):
        self._command("restart")

    def _run_slice(self):
        """The machine may be slower than a real one, but is never faster."""
        end = time.monotonic() + SLICE_MS / 1000
        if self._command(f"run {SLICE_MS}") and self.restarts_when_opened:
            self.restart()
        time.sleep(max(0, end - time.monotonic()))

    def _command(self, command):
        """Gives whether the port was opened meanwhile."""
        print(command, file=self.process.stdin, flush=True)
        was_opened = False
        for line in self.process.stdout:
            microseconds, name, *value = line.split()
            self.seconds = int(microseconds) / 1e6
            if name == "stopped":
                return was_opened
            if name == "opened":
                was_opened = True
            else:
                self.note(self.seconds, name, int(*value))
        raise AssertionError("the runner has ended")
