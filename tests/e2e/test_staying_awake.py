"""The computer is kept from suspending while a machine plots."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from harness import PATIENCE, ROOT, poll_until
from plotters import inked

LINE = [[(20, 50), (120, 50)]]
ASKED = "asked|sleep|plotd|p is plotting job 1|block"
BUS = """<busconfig>
  <listen>unix:path={}</listen>
  <policy context="default">
    <allow own="*"/> <allow send_destination="*"/> <allow receive_sender="*"/>
  </policy>
</busconfig>"""


@pytest.fixture
def logind(folder, monkeypatch):
    """Starts a logind of a manner, and gives a function that awaits its next event."""
    with contextlib.ExitStack() as stack:

        def events_of(*command):
            ours, theirs = socket.socketpair()
            with ours, theirs:
                process = stack.enter_context(subprocess.Popen(command, stdout=theirs))
                stack.callback(process.terminate)
                ours.settimeout(PATIENCE)
                lines = stack.enter_context(ours.makefile())
            return lambda: lines.readline().strip()

        def start_logind(manner):
            (folder / "bus.conf").write_text(BUS.format(folder / "bus"))
            address = events_of("dbus-daemon", "--config-file=bus.conf", "--print-address")()
            monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", address)
            script = ROOT / "tests" / "emulators" / "logind.py"
            next_event = events_of(sys.executable, "-I", script, address, manner)
            assert next_event() == "ready"
            return next_event

        yield start_logind


def pipes_of(daemon):
    links = set()
    for descriptor in Path(f"/proc/{daemon.process.pid}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):
            links.add(os.readlink(descriptor))
    return {link for link in links if link.startswith("pipe:")}


def test_sleep_is_inhibited_while_a_machine_plots_and_not_while_it_is_paused(logind, plotter):
    next_event = logind("grant")
    p = plotter("ebb")
    idle = pipes_of(p.daemon)
    job = p.send_until(inked(10), LINE)
    assert next_event() == ASKED
    poll_until(lambda: pipes_of(p.daemon) > idle)
    lock = pipes_of(p.daemon) - idle
    assert p.station.run_until(inked(50)) and lock < pipes_of(p.daemon)
    p.interrupt(p.ctl, "pause", job)
    assert next_event() == "released"
    assert p.ctl("resume", job, "--wait")["state"] == "done"
    assert [next_event(), next_event()] == [ASKED, "released"]


def test_a_daemon_that_crashes_lets_the_computer_sleep(logind, plotter):
    next_event = logind("grant")
    p = plotter("grbl")
    p.send_until(inked(10), LINE)
    assert next_event() == ASKED
    p.daemon.stop(signal.SIGKILL)
    assert next_event() == "released"


@pytest.mark.parametrize("manner", ["refuse", "hang"])
def test_a_logind_that_gives_no_lock_does_not_hold_a_plot_up(logind, plotter, manner):
    next_event = logind(manner)
    p = plotter("ebb")
    job = p.send_until(inked(10), LINE)
    assert next_event() == ASKED
    if manner == "refuse":
        p.daemon.await_log("the computer may suspend while p is plotting.*Permission denied")
    p.station.start_clock()
    p.await_state(job, "done")
    assert p.check(LINE) == 0
