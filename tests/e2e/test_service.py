"""The daemon as a service: reloading, readiness, and room for every client."""

import contextlib
import os
import resource
import signal
import socket

from harness import PATIENCE, Connection, fields, poll_until, run
from plotters import KINDS, inked, meanders
from readback import svg_strokes


def test_sighup_changes_the_devices_around_an_open_job(start, folder):
    config = folder / "plotd.toml"
    config.write_text('[devices]\nold = "svg:old"\n')
    daemon = start("--config", config)
    with daemon.connect() as client:
        assert fields(client.ask("open old"))
        assert fields(client.ask("move 1 1\ndraw 2 2\nsync"))
        config.write_text('[devices]\nnew = "svg:new"\n')
        daemon.process.send_signal(signal.SIGHUP)
        daemon.await_log("reloaded")
        assert set(daemon.devices()) == {"svg", "png", "null", "new"}
        report = fields(client.ask("draw 3 1\nend"))
    assert svg_strokes(report["files"][0]) == [[(1, 1), (2, 2), (3, 1)]]

    config.write_text("[devices]\nbad = 3\n")
    daemon.process.send_signal(signal.SIGHUP)
    daemon.await_log("plotd.toml:2")
    assert "new" in daemon.devices()


def test_sighup_does_not_disturb_a_plot(plotter):
    p = plotter("grbl")
    job = p.send_until(inked(20), meanders(3))
    p.daemon.process.send_signal(signal.SIGHUP)
    p.daemon.await_log("reloaded")
    p.station.start_clock()
    assert p.await_state(job, "done")["page"] == KINDS["grbl"].page
    assert p.check(meanders(3)) == 0


def test_a_supervisor_hears_when_it_is_ready(start, folder):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as supervisor:
        supervisor.bind(str(folder / "notify"))
        supervisor.settimeout(PATIENCE)
        start(env=dict(os.environ, NOTIFY_SOCKET=str(folder / "notify")))
        assert b"READY=1" in supervisor.recv(200)


def test_both_programs_have_examples_and_a_version():
    for program in ("plotd", "plotctl"):
        assert "Examples" in run(program, "--help").stdout
        assert run(program, "--version").stdout.startswith(f"{program} 0.")


def test_running_out_of_descriptors_is_survived(start):
    daemon = start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64)))
    with contextlib.ExitStack() as crowd:
        for _ in range(100):
            crowd.enter_context(Connection(daemon.socket))
        daemon.await_log("Too many open files")

    def has_crowd_left():
        with contextlib.suppress(ConnectionError):
            return any("connections=1" in line.split() for line in daemon.talk("status\n"))

    poll_until(has_crowd_left)
    assert fields(daemon.talk("open null\nmove 1 1\ndraw 4 5\nend\n")[-1])["drawn_mm"] == "5"
