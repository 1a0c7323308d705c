"""A plot follows the toolpath that was stored for it, from the place that it had come to."""

import json
import os
import random
import shutil
import signal
import sqlite3

import pytest

from harness import ROOT, fields, script_of
from plotters import KINDS, Ink, inked, meanders
from readback import length, svg_strokes

LINE = [[(20, 190), (270, 190)]]
TWO_PENS = "move 20 20\ndraw 30 20\npen 2\nmove 20 30\ndraw 30 30\n"


def circles(count):
    rng = random.Random(1)
    return "".join(
        f"circle {rng.randint(20, 120)} {rng.randint(20, 120)} {rng.randint(1, 3)}\n"
        for _ in range(count)
    )


def change_index(state, statement):
    index = sqlite3.connect(state / "jobs.sqlite")
    index.executescript(statement)
    index.close()


def test_a_plot_goes_on_as_it_began_although_its_curves_would_now_be_cut_otherwise(plotter, folder):
    """Another job's journal stands for a plotd that makes other strokes of the same drawing."""
    p = plotter("grbl")
    other = p.send(circles(40), "optimize=on tolerance=0.30 hold=on")
    p.ctl("cancel", other)
    job = p.send_until(inked(250), circles(40), "optimize=on tolerance=0.02 hold=no")
    p.daemon.ctl("export", job, "whole.svg")
    p.daemon.stop(signal.SIGKILL)
    shutil.copy(p.daemon.state / f"spool/{other}.journal", p.daemon.state / f"spool/{job}.journal")
    p.restart()
    p.resume(job)
    p.await_state(job, "done")
    p.check(svg_strokes(folder / "whole.svg"))


def test_a_new_job_takes_nothing_from_one_of_its_number_in_a_deleted_index(plotter):
    p = plotter("hpgl")
    p.send_until(inked(100), LINE, "speed=20")
    p.interrupt(p.ctl, "pause", 1)
    p.daemon.stop()
    for file in p.daemon.state.glob("jobs.sqlite*"):
        file.unlink()
    p.daemon.start()
    before = len(p.track())
    p.plot([[(20, 50), (270, 50)]], "ask-paper=off")
    assert length(p.track()[before:]) == pytest.approx(250, abs=0.1)
    assert len(list(p.daemon.state.glob("spool/orphans/*/1.journal"))) == 1


@pytest.mark.parametrize("flags", [["--back", "50"], ["--from-start"]])
def test_a_resume_that_is_refused_counts_for_nothing(plotter, flags):
    p = plotter("ebb")
    job = p.send_until(inked(200), LINE, "speed=20")
    p.interrupt(p.ctl, "pause", job)
    p.station.reset()
    p.station.settle()
    for _ in range(2):
        assert "lost its position" in p.daemon.ctl("resume", job, *flags, status=1).stderr
    p.resume(job, "back=50")
    p.await_state(job, "done")
    assert length(p.track()) == pytest.approx(300, abs=0.1)


def test_a_machine_does_no_hatching_while_its_pen_is_down(plotter):
    """It reads only the toolpath, so it has no need even of the journal."""
    p = plotter("grbl")
    fill = "fill begin spacing=2 zigzag=off angle=0\n"
    fill += script_of([[(20, 30), (40, 30), (40, 34), (20, 34)]])
    job = p.send(f"move 20 20\ndraw 40 20\n{fill}fill end\n", "hold=on")
    (p.daemon.state / f"spool/{job}.journal").write_bytes(b"")
    p.ctl("start", job, "--wait")
    p.check([[(20, 20), (40, 20)], *([(20.15, y), (39.85, y)] for y in (31, 33))])


def test_a_machine_holds_little_of_a_large_fill_in_memory(plotter):
    p = plotter("grbl")
    tooth = "move 0 {0}\ndraw 300 {0}\ndraw 300 {1}\ndraw 0 {1}\n"
    teeth = "".join(tooth.format(y, y + 1) for y in range(0, 20, 2))
    job = p.send(f"fill begin spacing=0.01 zigzag=off angle=90\n{teeth}fill end\n", "hold=on")
    before = p.daemon.peak_mebibytes()
    p.station.when(inked(1), p.machine.go_silent)
    p.ctl("start", job)
    p.await_state(job, "held")
    assert p.daemon.peak_mebibytes() - before < 16  # the steps of 300,000 lines would take 50


@pytest.mark.parametrize("kind", KINDS)
def test_a_stipple_makes_progress(plotter, kind):
    p = plotter(kind)
    dots = [[(20 + i, 20)] * 2 for i in range(40)]
    job = p.send_until(lambda machine: len(machine.track) >= 20, dots)
    paused = p.interrupt(p.ctl, "pause", job)
    assert paused["progress"] == pytest.approx(len(p.track()) / 40, abs=0.06)
    p.ctl("resume", job, "--wait")
    p.check(dots)


def test_a_crash_before_the_pause_for_a_pen_is_recorded_does_not_skip_the_change(plotter):
    p = plotter("grbl")
    job = p.send(TWO_PENS)
    p.await_state(job, "paused")
    p.daemon.stop(signal.SIGKILL)
    plotting = "json_set(record, '$.parts[0].state', 'plotting', '$.parts[0].stop', NULL)"
    change_index(p.daemon.state, f"UPDATE jobs SET record = {plotting}")
    p.daemon.start()
    p.resume(job)
    assert p.await_state(job, "paused", "done")["wanted_pen"] == "2" and len(p.track()) == 1


def test_the_second_pen_is_asked_for_although_the_first_draws_nothing_in_reach(plotter):
    p = plotter("ebb", "&size=100x25")
    job = p.send("move 20 30\ndraw 30 30\npen 2\nmove 20 20\ndraw 30 20\n")
    assert p.await_state(job, "paused", "done")["wanted_pen"] == "2" and p.track() == []


def test_beginning_again_in_the_middle_of_a_pen_change_asks_for_the_first_pen(plotter):
    p = plotter("grbl")
    job = p.send(TWO_PENS)
    p.await_state(job, "paused")
    p.ctl("resume", job, "--from-start")
    assert p.await_state(job, "paused")["wanted_pen"] == "1" and len(p.track()) == 1


@pytest.mark.parametrize("damaged", ["1.toolpath", "1-0.checkpoint"])
@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_damaged_file_holds_the_plot_until_it_begins_again(plotter, damaged, is_deleted):
    p = plotter("ebb")
    job = p.send_until(inked(100), LINE, "speed=20")
    p.interrupt(p.ctl, "pause", job)
    file = p.daemon.state / "spool" / damaged
    file.unlink() if is_deleted else file.write_bytes(file.read_bytes()[:60])
    refused = p.resume(job)
    assert refused["state"] == "held"
    assert damaged in refused["reason"] and "--from-start" in refused["reason"]
    before = len(p.track())
    assert p.ctl("resume", job, "--from-start", "--wait")["state"] == "done"
    assert length(p.track()[before:]) == pytest.approx(250, abs=0.1)


def test_a_streamed_toolpath_that_a_crash_cut_short_is_finished_from_the_journal(plotter):
    p = plotter("ebb")
    drawing = meanders(1, rows=2)
    p.station.stop_clock()
    with p.daemon.connect() as client:
        client.ask("open p page=300x218")
        client.ask(script_of(drawing[:3]) + "sync")
        first = (p.daemon.state / "spool/1.toolpath").read_bytes()
        client.ask(script_of(drawing[3:]) + "sync")
        assert p.station.run_until(inked(length(drawing[:3]) + 20))
        p.daemon.stop(signal.SIGKILL)
    (p.daemon.state / "spool/1.toolpath").write_bytes(first + b"torn")
    p.restart()
    p.resume(1)
    assert "before the end of the drawing" in p.await_state(1, "failed")["reason"]
    p.check(drawing)


def test_clients_are_served_while_a_job_is_recovered(daemon):
    """The job's file is made a pipe, so its recovery cannot end before the test reads from that."""
    with daemon.connect() as client:
        client.ask("open plot")
        client.ask(script_of(LINE) + "sync")
        daemon.stop(signal.SIGKILL)
    (file,) = daemon.folder.glob("out/*.plot")
    file.unlink()
    os.mkfifo(file)
    daemon.start()
    assert fields(daemon.talk(script_of(LINE) + "end\n")[0])["state"] == "done"
    assert fields(daemon.talk("show 1\n")[0])["state"] == "open"
    assert "draw 210 190" in file.read_text()
    assert fields(daemon.talk("watch 1\n")[-1])["state"] == "failed"


def test_cancel_does_not_wait_for_a_machine_that_never_answers(plotter):
    p = plotter("grbl", "&timeout=3600&size=300x200")
    p.station.go_silent()
    job = p.send(LINE)
    p.await_state(job, "plotting")
    p.station.stop_clock()
    asked = p.look("now")
    assert p.interrupt(p.ctl, "cancel", job)["state"] == "cancelled"
    assert p.look("now") - asked < 0.5


class TestAnOptimisedPlotOfFormat1:
    """Release 0.1.0 was killed in the middle of it. Its page is upright, and so was turned."""

    RECORDED = ROOT / "tests" / "releases" / "0.1.0" / "optimised"

    @pytest.fixture
    def state(self, folder):
        shutil.copytree(self.RECORDED / "spool", folder / "state" / "spool")
        change_index(folder / "state", (self.RECORDED / "jobs.sql").read_text())
        return folder / "state"

    def ink(self, name):
        strokes = json.loads((self.RECORDED / "ink.json").read_text())[name]
        return [[tuple(point) for point in stroke] for stroke in strokes]

    @pytest.mark.parametrize("edit", ["", "&turn=off"])
    def test_is_finished_in_its_place(self, state, plotter, edit):
        p = plotter("grbl", edit)
        assert p.ctl("resume", 1, "--confirm", "--wait")["state"] == "done"
        rest = p.look("track")
        assert Ink(self.ink("whole")).outside(Ink(self.ink("drawn") + rest)) == []
        assert Ink(rest).outside(Ink(self.ink("whole"))) == []
        assert length(rest) < 0.8 * length(self.ink("whole"))

    def test_is_held_if_the_order_may_differ_and_can_begin_again(self, state, plotter):
        change_index(state, "UPDATE jobs SET travel_mm = travel_mm + 0.001")
        p = plotter("grbl")
        for _ in range(2):
            reason = p.resume(1, "confirm=yes")["reason"]
            assert "another order" in reason and "--from-start" in reason
            p.restart()
        assert p.look("odometer") == 0
        assert p.ctl("resume", 1, "--from-start", "--confirm", "--wait")["state"] == "done"
        assert Ink(self.ink("whole")).outside(Ink(p.look("track"))) == []
