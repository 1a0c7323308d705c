"""Stops are data, and an answer counts only for the stop that it was given to."""

import contextlib
import os
import pty
import select
import signal
import subprocess

import pytest

from artwork import bar, path, svg_file
from desks import line, remedies, stop_of
from emulators import Ebb, SimulatedStation
from harness import BIN, PATIENCE, fields, poll_until
from plotters import inked
from python_package import plotd

THREE_PENS = line(30) + line(40, "2 #ff0000 label=roof") + line(50, "3")


def test_a_stop_has_a_number_a_kind_a_machine_and_remedies(plotter):
    p = plotter("ebb")
    job = stop_of(p, p.send(THREE_PENS))
    (stop,) = job["stops"]
    assert (stop["number"], stop["kind"], stop["device"]) == (job["stop"], "pen", "p")
    assert job["wants"] == "pen" and remedies(job) == ["resume", "cancel"]
    assert [(pen["number"], pen["colour"], pen["label"]) for pen in stop["pens"]] == [
        (2, "#ff0000", "roof")
    ]
    assert fields(p.daemon.talk("show\n")[0])["stands"] == f"{job['stop']} pen p resume,cancel"
    with plotd.connect(p.daemon.socket) as client:
        assert client.show().stops[0].remedies[0].label == "Pen 2 is in: resume"
    p.restart(signal.SIGKILL)
    assert p.ctl("show")["stops"] == job["stops"]


@pytest.mark.parametrize("words", ["", "from-start=yes", "remedy=cancel"])
def test_a_stale_answer_is_refused(plotter, words):
    p = plotter("ebb")
    job = p.send(THREE_PENS)
    first = stop_of(p, job)["stop"]
    fields(p.daemon.talk(f"resume {job} stop={first}\n")[0])
    second = stop_of(p, job)
    p.restart()
    assert "stale" in p.daemon.talk(f"resume {job} stop={first} {words}\n")[0]
    assert p.ctl("show", job)["stops"] == second["stops"] and len(p.track()) == 2


def test_a_remedy_that_the_stop_does_not_offer_is_refused(plotter):
    p = plotter("ebb")
    p.await_state(p.send(THREE_PENS), "paused")
    for remedy in ("fit", "home", "prayer"):
        assert "no remedy" in p.daemon.ctl("resume", "--remedy", remedy, status=1).stderr


@pytest.mark.parametrize("kind, remedy", [("marlin", "home"), ("ebb", "corner")])
def test_a_lost_position_is_mended_by_its_remedy(plotter, kind, remedy):
    p = plotter(kind)
    p.ctl("motors", "off")
    job = stop_of(p, p.send([bar(30)]))
    assert job["wants"] == "position" and remedy in remedies(job)
    assert p.ctl("resume", "--remedy", remedy, "--wait")["state"] == "done"
    assert p.look("violations") == [] and p.look("ink_mm") == pytest.approx(20, abs=0.1)


def test_a_position_that_has_been_found_is_not_asked_for_again(plotter):
    p = plotter("ebb")
    p.ctl("motors", "off")
    lost = stop_of(p, p.send([bar(30)]))
    p.ctl("home", "--here")
    found = p.ctl("show")
    assert "Push" not in found["reason"] and remedies(found) == ["resume", "cancel"]
    assert p.ctl("resume", "--stop", lost["stop"], "--wait")["state"] == "done"


@contextlib.contextmanager
def on_terminal(p, *words):
    """Gives the running plotctl, its keyboard, and a function that awaits words on its screen."""
    keyboard, terminal = pty.openpty()

    def await_words(wanted):
        said = b""
        while wanted not in said:
            assert select.select([keyboard], [], [], PATIENCE)[0], said
            said += os.read(keyboard, 1)

    command = [BIN / "plotctl", "--socket", p.daemon.socket, *words]
    with subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal) as plotctl:
        try:
            yield plotctl, keyboard, await_words
        finally:
            plotctl.kill()
            os.close(keyboard)
            os.close(terminal)


def test_an_extra_enter_does_not_answer_the_next_change_of_pen(plotter):
    p = plotter("ebb")
    file = svg_file(path(bar(30)) + path(bar(40), "red") + path(bar(50), "blue"))
    with on_terminal(p, "plot", file, "-d", "p", "--wait") as (plotctl, keyboard, await_words):
        for drawn in range(3):
            await_words(b"Press Enter")
            p.daemon.await_sleep()
            assert len(p.track()) == drawn and p.ctl("show")["state"] != "plotting"
            os.write(keyboard, b"\n\n\n")
        await_words(b"done")
        assert plotctl.wait(PATIENCE) == 0


def test_a_prompt_ends_when_somebody_else_has_answered(plotter):
    p = plotter("ebb")
    p.plot(line(30))
    with on_terminal(p, "plot", svg_file(path(bar(40))), "-d", "p") as (plotctl, _, await_words):
        await_words(b"Press Enter")
        p.ctl("resume")
        assert plotctl.wait(PATIENCE) == 0


def test_each_of_two_machines_has_its_own_stop(plotter, folder):
    p = plotter("ebb")
    with SimulatedStation(Ebb(model="a3"), folder / "other") as other:
        p.ctl("add", "q", f"ebb:{folder}/other?model=a3&baud=9600")
        job = int(fields(p.daemon.talk(f"open p,q page=99x99\n{THREE_PENS}end\n")[-1])["job"])
        poll_until(lambda: len(p.ctl("show", job).get("stops", "  ")) == 2)
        first, second = p.ctl("show", job)["stops"]
        assert {first["device"], second["device"]} == {"p", "q"}
        assert p.ctl("show", job)["reason"].startswith(first["device"] + ": put in pen 2")

        p.ctl("resume", job)
        poll_until(lambda: len(p.ctl("show", job)["stops"]) == 2)
        stops = p.ctl("show", job)["stops"]
        assert stops[0] == second and stops[1]["pens"][0]["number"] == 3
        other.start_clock()
        p.daemon.stop()


def test_ctrl_c_cancels_a_streamed_drawing(plotter):
    p = plotter("ebb")
    command = [BIN / "plotctl", "--socket", p.daemon.socket, "plot", "-", "-d", "p"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as plotctl:
        plotctl.stdin.write(line(30).encode())
        plotctl.stdin.flush()
        p.station.wait_until(inked(5))
        plotctl.send_signal(signal.SIGINT)
        plotctl.wait(PATIENCE)
    assert p.await_state(1, "cancelled", "done")["state"] == "cancelled"


def test_a_drawing_that_broke_off_is_not_exported_in_silence(daemon, folder):
    daemon.talk(f"open svg\n{line(30)}nonsense\n")
    assert "only part" in daemon.ctl("export", 1, "out.svg", status=1).stderr
    assert not (folder / "out.svg").exists()
    daemon.ctl("export", 1, "out.svg", "--partial")


@pytest.mark.parametrize("live", [True, False])
def test_an_exception_in_python_does_not_cancel_what_was_synced(plotter, live):
    p = plotter("ebb")
    with plotd.connect(p.daemon.socket) as client:
        with pytest.raises(ZeroDivisionError), p.station.clock_stopped():
            with client.job("p", live=live) as job:
                job.polyline(bar(30))
                job.sync()
                job.draw(1 / 0, 0)
        if not live:
            assert client.show(job.number).wants == "incomplete" and p.track() == []
            client.resume(job.number)
        assert list(client.watch(job.number))[-1].state == ("failed" if live else "done")
    p.check([bar(30)])
