"""How plotctl meets a new user: short commands, spellings, hints and a narrow terminal."""

import fcntl
import json
import os
import signal
import struct
import subprocess
import termios

import pytest

from artwork import bar, path, svg_file
from harness import BIN, run
from plotters import inked, meanders


def test_the_only_active_job_needs_no_number(plotter):
    p = plotter("grbl")
    assert "no job is active" in p.daemon.ctl("pause", status=1).stderr
    p.send([bar(5)], "hold=on")
    p.send([bar(5)], "hold=on")
    assert "numbers: 1, 2" in p.daemon.ctl("cancel", status=1).stderr
    job = p.send_until(inked(10), meanders(1))
    assert p.interrupt(p.ctl, "pause")["job"] == p.ctl("show")["job"] == job
    assert p.ctl("cancel")["state"] == "cancelled"


@pytest.mark.parametrize(
    "words, hint",
    [
        (["plto", "a.svg"], "'plot'"),
        (["plot", "a.svg", "--optimze"], "'--optimize'"),
        (["plot", "a.svg", "--layr", "1"], "'--layer'"),
        (["plot", "a.svg", "--set", "tolerence=1"], "'tolerance'"),
        (["plot", "a.svg", "--set", "overflow=hlod"], "'hold'"),
    ],
)
def test_a_typing_mistake_gets_the_nearest_word(words, hint):
    assert f"did you mean {hint}?" in run("plotctl", *words, status=2).stderr


def test_both_spellings_are_taken(daemon):
    words = ["--optimise", "--center", "--by-color", "--set", "optimise-tolerance=0.1", "--json"]
    report = json.loads(daemon.ctl("plot", svg_file(path(bar(5))), *words).stdout)
    assert report["strokes_before"] == 1 and report["pens"][0]["bounds"] == "50,30,0,20"
    assert daemon.talk("open svg center=on\n")[0].startswith("ok")


def test_help_is_a_command():
    assert "setup" in run("plotctl", "help").stdout
    assert "--offset" in run("plotctl", "help", "plot").stdout


def test_a_dry_run_is_not_listed_as_a_plot(daemon):
    daemon.ctl("plot", svg_file(path(bar(5))), "--dry-run")
    assert "art.svg" not in daemon.ctl("jobs").stdout
    assert "dry run" in daemon.ctl("jobs", "--all").stdout


def test_a_plot_that_only_goes_to_the_recorder_says_how_to_choose_the_machine(plotter):
    p = plotter("ebb")
    art = svg_file(path(bar(5)))
    assert "add -d p" in p.daemon.ctl("plot", art).stderr
    assert "-d p" not in p.daemon.ctl("plot", art, "-d", "svg").stderr


def test_help_works_after_a_flag():
    assert "--reset" in run("plotctl", "--json", "--socket", "none", "help", "set").stdout


def test_an_option_for_a_pen_that_the_file_lacks_is_pointed_out():
    said = run("plotctl", "convert", svg_file(path(bar(5))), "out.gcode", "--pen-speed", "7:9")
    assert "nothing is drawn with pen 7" in said.stderr


def test_on_a_narrow_terminal_the_first_pen_is_awaited_and_the_bar_fits(plotter):
    p = plotter("ebb")
    art = svg_file(path([(0, 5), (90, 5)]) + path(bar(9), "red"))
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 30, 0, 0))
    command = [BIN / "plotctl", "--socket", p.daemon.socket, "plot", art, "-d", "p", "--wait"]

    def read_until(words):
        said = b""
        while words not in said:
            said += os.read(ours, 4096)
        return said

    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs) as plotctl:
        assert b"pen 1 (black #000000)" in read_until(b"Press Enter") and p.look("odometer") == 0
        p.station.stop_clock()
        os.write(ours, b"\n")
        while not p.station.run_until(inked(10)):
            pass
        bar_line = read_until(b"left\x1b[K").split(b"\r")[-1].removesuffix(b"\x1b[K")
        assert b"[" in bar_line and len(bar_line) < 30
        p.daemon.send_signal(signal.SIGKILL)
        assert b"\r\x1b[Kplotctl: " in read_until(b"plotctl: ")
    p.daemon.stop()
    assert plotctl.returncode == 1
    os.close(ours)
    os.close(theirs)
