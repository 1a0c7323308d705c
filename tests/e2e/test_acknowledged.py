"""Nothing that was acknowledged is lost, whatever becomes of the disk or of one file on it."""

import contextlib
import functools
import re
import shutil
import signal
import sqlite3

import pytest

from artwork import bar
from desks import line, stop_of, stroke
from harness import Daemon, fields
from plotters import Plotter, inked
from sequences.workshop import preloading

TWO_PENS = line(30) + line(40, "2")
LONG = [[(20, 20), (280, 20)]]


@contextlib.contextmanager
def index_of(daemon):
    with contextlib.closing(sqlite3.connect(daemon.state / "jobs.sqlite")) as index:
        yield index
        index.commit()


def store_option(index, key, value):
    place = f"$.plan.options.{key}"
    index.execute("UPDATE jobs SET record = json_set(record, ?, ?)", (place, value))


@contextlib.contextmanager
def locked_index(daemon):
    with index_of(daemon) as index:
        index.execute("BEGIN IMMEDIATE")
        yield


def spool_files(p):
    return sorted(file.name for file in (p.daemon.state / "spool").iterdir())


@pytest.mark.parametrize("harm", ["missing", "garbled"])
def test_a_job_whose_journal_cannot_be_read_is_held_with_its_files(plotter, harm):
    p = plotter("hpgl")
    job = p.send_until(inked(50), LONG, "speed=20")
    p.interrupt(p.ctl, "pause", job)
    p.daemon.stop()
    files, journal = spool_files(p), p.daemon.state / "spool" / "1.journal"
    sound = journal.read_bytes()
    journal.unlink() if harm == "missing" else journal.write_bytes(b"?" * len(sound))
    p.daemon.start()
    report = p.ctl("show", job)
    assert report["state"] == "held" and "journal" in report["reason"]
    journal.write_bytes(sound)
    p.restart()
    assert spool_files(p) == files
    assert p.ctl("resume", job, "--wait")["state"] == "done"
    p.check(LONG)


def test_a_synced_stream_outlasts_a_start_at_which_its_journal_cannot_be_read(plotter):
    p = plotter("ebb")
    with p.daemon.connect() as client:
        client.ask("open p page=99x99 whole=on")
        fields(client.ask(line(30) + "sync"))
        p.daemon.stop(signal.SIGKILL)
    journal = p.daemon.state / "spool" / "1.journal"
    sound = journal.read_bytes()
    journal.write_bytes(b"?" * len(sound))
    p.daemon.start()
    assert p.ctl("show", 1)["state"] == "held"
    journal.write_bytes(sound + b"torn")
    assert p.ctl("resume", 1, "--wait")["state"] == "done"
    p.check([stroke(30)])


def test_a_job_with_an_option_that_this_version_lacks_is_held(plotter):
    p = plotter("ebb")
    job = p.send(TWO_PENS)
    p.await_state(job, "paused")
    p.daemon.stop()
    files = spool_files(p)
    with index_of(p.daemon) as index:
        store_option(index, "sparkle", "on")
    p.daemon.start()
    assert "sparkle" in p.ctl("show", job)["reason"] and spool_files(p) == files
    assert "sparkle" in p.daemon.ctl("resume", job, status=1).stderr


def test_a_job_keeps_the_defaults_that_it_was_made_with(daemon, folder):
    """Another default is put in the index, as if an earlier version had stored it."""
    daemon.talk("open svg\ncircle 50 50 40\nend\n")
    fine = fields(daemon.talk("reprint 1\n")[0])["vertices"]
    with index_of(daemon) as index:
        store_option(index, "tolerance", "2")
    coarse = fields(daemon.talk("reprint 1\n")[0])["vertices"]
    assert int(coarse) < int(fine) / 5
    assert f'"vertices":{coarse},' in daemon.ctl("export", 1, "out.svg", "--json").stdout


def test_an_empty_devices_file_does_not_stop_the_daemon(daemon):
    daemon.stop()
    (daemon.state / "devices").write_text("")
    daemon.start()
    daemon.ctl("add", "extra", "null:")


@pytest.mark.parametrize("request_", ["cancel", "resume", "pause"])
def test_a_request_that_cannot_be_saved_is_refused_and_changes_nothing(plotter, request_):
    p = plotter("ebb")
    paused, queued = p.send(TWO_PENS), p.send(line(50))
    p.await_state(paused, "paused")
    job = queued if request_ == "pause" else paused
    before = p.ctl("show", job)
    with locked_index(p.daemon):
        assert "locked" in p.daemon.ctl(request_, job, status=1).stderr
    p.station.settle()
    assert p.ctl("show", job) == before and len(p.track()) == 1


def test_a_moving_pen_stops_even_if_its_cancelling_cannot_be_saved(plotter):
    p = plotter("ebb")
    job = p.send_until(inked(10), LONG)
    with locked_index(p.daemon):
        assert "only paused" in p.daemon.ctl("cancel", job, status=1).stderr
    p.station.start_clock()
    assert stop_of(p, job)["state"] == "paused" and p.look("ink_mm") < 100


def test_a_cancel_outlasts_a_crash_before_the_carriage_is_home(plotter):
    p = plotter("ebb")
    job = p.send_until(inked(10), LONG)
    with p.daemon.connect() as client:
        with p.station.waking_daemon():
            client.send(f"cancel {job}\n")
        p.daemon.await_sleep()
        p.restart(signal.SIGKILL)
    assert p.ctl("show", job)["state"] == "cancelled"


def test_the_index_alone_holds_every_job(daemon, folder):
    daemon.talk(f"open svg\n{line(30)}end\n")
    shutil.copy(daemon.state / "jobs.sqlite", folder / "copy.sqlite")
    with contextlib.closing(sqlite3.connect(folder / "copy.sqlite")) as copy:
        assert copy.execute("SELECT id, is_over FROM jobs").fetchall() == [(1, 1)]


@pytest.mark.parametrize("way", ["full", "copy-on-write"])
def test_the_daemon_starts_on_a_full_disk_and_says_what_it_cannot_do(folder, way):
    switch = folder / "full"
    environment = preloading(
        "plotd-full-disk.so", PLOTD_FULL_FOLDER=folder.resolve() / "state", PLOTD_FULL_SWITCH=switch
    )
    with Plotter(folder, functools.partial(Daemon, folder, env=environment), "ebb") as p:
        job = p.send(TWO_PENS)
        p.await_state(job, "paused")
        p.daemon.stop()
        switch.symlink_to(way)
        p.daemon.start()
        assert p.ctl("show", job)["wanted_pen"] == 2
        refusal = p.daemon.talk(f"open svg\n{line(30)}end\n")
        assert re.search("error .*(is full|No space left)", "".join(refusal)), refusal
        switch.unlink()
        assert p.ctl("resume", job, "--wait")["state"] == "done"


def test_a_toolpath_that_vanishes_before_a_new_setting_holds_the_job(plotter):
    p = plotter("ebb")
    job = p.send_until(inked(10), [bar(x) for x in range(20, 200, 5)])
    toolpath = p.daemon.state / "spool" / "1.toolpath"
    toolpath.rename(toolpath.with_suffix(".away"))
    p.ctl("set", "p", "speed=30")
    p.station.start_clock()
    report = stop_of(p, job)
    assert report["state"] == "held" and report["wants"] == "fault"
    assert 0 < report["remaining_s"] < report["estimate_s"]
