"""What is acknowledged is kept."""

import json
import re
import signal
import sqlite3
import subprocess

import pytest

from harness import fields, poll_until, run
from limits import limited
from readback import gcode_strokes, svg_strokes

LINE = "move 1 1\ndraw 2 2\n"
NO_OFFSET = "`offset` is for pen plotters, and was ignored"
RESUMED = "job 1 was resumed with an incomplete drawing ({})"
CRASHED = "the daemon stopped before the end of the drawing"


def show(daemon, job):
    return json.loads(daemon.ctl("show", job, "--json").stdout)


@pytest.mark.parametrize("tail", [b"", b"\0\0", b"\0\0\0\5hello12345678", b"\xff" * 40])
def test_files_cut_by_a_crash_are_completed_and_a_torn_tail_is_dropped(daemon, tail):
    with daemon.connect() as client:
        client.ask("open svg,gcode page=9x9")
        client.ask(LINE + "pen 2\ndraw 3 2\nsync")
        daemon.stop(signal.SIGKILL)
    with open(daemon.state / "spool/1.journal", "ab") as journal:
        journal.write(tail)
    (daemon.state / "svg/job-000001.svg").write_text("")  # as after a power cut
    daemon.start()
    job = show(daemon, 1)
    assert (job["state"], job["strokes"]) == ("failed", 2) and "daemon stopped" in job["reason"]
    assert (
        svg_strokes(job["files"][0])
        == gcode_strokes(job["files"][1], 9)
        == [[(1, 1), (2, 2)], [(2, 2), (3, 2)]]
    )


def test_an_ended_job_outlives_a_crash(daemon):
    before = fields(daemon.talk('open name="a\\nb"\n' + LINE + "end\n")[-1])
    daemon.stop(signal.SIGKILL)
    daemon.start()
    assert fields(daemon.talk("show 1\n")[0]) == before
    daemon.ctl("export", 1, "again.svg")
    assert (daemon.folder / "again.svg").read_text() == before["files"][0].read_text()


def test_a_damaged_journal_is_named_and_not_drawn_past(daemon):
    daemon.talk(LINE)
    journal = daemon.state / "spool/1.journal"
    journal.write_bytes(journal.read_bytes()[:-20] + b"?" * 20)
    assert "no whole record at byte" in daemon.ctl("export", 1, "a.svg", status=1).stderr
    assert "is damaged at byte" in daemon.ctl("reprint", 1, status=1).stderr


def test_the_reprint_of_a_failed_job_warns_that_it_may_be_incomplete(daemon):
    daemon.talk(LINE + "pen 0\nmove 5 5\ndraw 6 6\nend\n")
    daemon.talk(LINE + "end\n")
    partial = json.loads(daemon.ctl("reprint", 1, "--json").stdout)
    assert (partial["state"], partial["strokes"]) == ("done", 1)
    assert partial["warnings"] == [
        "job 1 failed before its end, so this may be only part of its drawing"
    ]
    assert json.loads(daemon.ctl("reprint", 2, "--json").stdout)["warnings"] == []


def test_the_reprint_of_a_reprint_inherits_only_the_warning_about_the_drawing(daemon):
    daemon.talk(LINE + "pen 0\n")
    partial = "job 1 failed before its end, so this may be only part of its drawing"
    daemon.talk("reprint 1 svg offset=1,1\n")
    assert show(daemon, 2)["warnings"] == [partial, NO_OFFSET]
    daemon.talk("reprint 2\n")
    assert show(daemon, 3)["warnings"] == [partial, NO_OFFSET]


def test_a_redraw_after_a_crash_keeps_each_warning_once(daemon):
    with daemon.connect() as client:
        client.ask("open svg offset=1,1")
        client.ask('text 5 5 "\u2603"\nsync')
        before = show(daemon, 1)["warnings"]
        daemon.stop(signal.SIGKILL)
    daemon.start()
    daemon.await_log("job 1 failed")
    assert before == ["1 character without a glyph came out as a box: U+2603", NO_OFFSET]
    assert show(daemon, 1)["warnings"] == before


def test_a_fitted_job_fills_the_page_within_its_margins(daemon):
    reply = daemon.talk("open page=100x60 margin=5\ncircle -7 3000 0.001\nend\n")[-1]
    (circle,) = svg_strokes(fields(reply)["file"])
    xs, ys = zip(*circle)
    assert (min(xs), max(xs), min(ys), max(ys)) == (25, 75, 5, 55)
    assert len(circle) > 64


@pytest.mark.parametrize("crash", [False, True])
def test_a_job_that_needs_its_whole_drawing_is_held_without_it(daemon, crash):
    with daemon.connect() as client:
        client.ask("open page=10x10 fit=on")
        client.ask(LINE + "sync")
        if crash:
            daemon.stop(signal.SIGKILL)
            daemon.start()
    daemon.await_log("job 1 held: its drawing is incomplete")
    assert show(daemon, 1)["files"] == []
    job = json.loads(daemon.ctl("resume", 1, "--json").stdout)
    assert job["state"] == "done" and svg_strokes(job["files"][0]) == [[(0, 0), (10, 10)]]


@pytest.mark.parametrize("crash", [False, True])
def test_a_resumed_incomplete_drawing_warns_to_the_end_and_in_reprints(daemon, crash):
    with daemon.connect() as client:
        client.ask("open svg fit=on offset=1,1")
        client.ask(LINE + "sync")
        if crash:
            daemon.stop(signal.SIGKILL)
            daemon.start()
    daemon.await_log("job 1 held")
    cause = re.search(r"incomplete \((.+)\)\. Resume", show(daemon, 1)["reason"])[1]
    warnings = [RESUMED.format(cause), NO_OFFSET]
    assert warnings[0] in daemon.ctl("resume", 1).stderr
    daemon.stop(signal.SIGKILL)
    daemon.start()
    daemon.talk("reprint 1\n")
    daemon.talk("reprint 2\n")
    for job in (show(daemon, number) for number in (1, 2, 3)):
        assert (job["state"], job["strokes"], job["warnings"]) == ("done", 1, warnings)


def test_a_resume_that_waits_for_recovery_is_told_of_the_incomplete_drawing(daemon):
    with daemon.connect() as client:
        client.ask("open svg fit=on")
        client.ask(LINE * 100_000 + "sync")
        daemon.stop(signal.SIGKILL)
    daemon.start()
    job = json.loads(daemon.ctl("resume", 1, "--json").stdout)
    assert (job["state"], job["warnings"]) == ("done", [RESUMED.format(CRASHED)])


def test_a_plot_of_an_incomplete_drawing_warns_and_its_failed_file_keeps_the_reason(plotter):
    p = plotter("grbl")
    with p.daemon.connect() as client:
        client.ask("open p,svg page=50x50 whole=on")
        client.ask(LINE + "sync")
        p.restart(signal.SIGKILL)
    p.daemon.talk("resume 1\n")
    p.await_state(1, "failed")
    job = show(p.daemon, 1)
    assert (job["reason"], job["warnings"]) == (CRASHED, [RESUMED.format(CRASHED)])


def test_a_gathered_job_has_a_limit(start):
    daemon = limited(start, "gathered-vertices = 4")
    assert "state=done" in daemon.talk("open fit=on\n" + 2 * LINE + "end\n")[-1]
    assert "gathered-vertices = 4" in daemon.talk("open fit=on\n" + 2 * LINE + "draw 1 1\n")[-1]


def test_clip_regions_that_are_kept_for_hiding_count_towards_it(start):
    daemon = limited(start, "gathered-vertices = 1000")
    shapes = (
        "clip begin\ncircle 99 99 90\nclip end\nfill begin\nmove 90 90\ndraw 99 90\ndraw 90 99\n"
    )
    script = "open hidden-lines=on\n" + (shapes + "fill end\nclip pop\n") * 20
    assert "gathered-vertices = 1000" in daemon.talk(script + "end\n")[1]


def test_a_held_job_is_drawn_under_the_limits(daemon):
    crop = "crop=100,100,0.00001,0.00001"
    daemon.talk(f"open fit=on {crop}\nmove 100 100\ndraw 101 101\ncircle 0 0 1000000\n")
    assert "curve-pieces" in daemon.ctl("resume", 1, status=1).stderr


def test_cancel_stops_the_drawing_of_a_gathered_job(daemon):
    """`null` hatches each fill with some 100,000 lines, so all would take many minutes."""
    opening = "move 0 0\ndraw 1 1\n" * 50_000  # more than a file's buffer holds
    slow = "fill begin spacing=0.1\nmove 0 0\ndraw 9 0\ndraw 0 9\nfill end\n"
    file = daemon.state / "svg/job-000001.svg"
    with daemon.connect() as client:
        client.ask("open svg,null page=9000x9000 fit=on")
        client.ask(opening + slow * 20_000 + "move 9 8\ndraw 9 9\nsync")
        assert not file.exists()
        client.send("end\n")
        poll_until(lambda: file.exists() and file.stat().st_size)
        daemon.ctl("cancel", 1)
        assert fields(client.line())["state"] == "cancelled"
    drawn = svg_strokes(file)
    assert drawn[0] == [(0, 0), (1000, 1000)]
    assert len(drawn) < 70_000 and [(9000, 8000), (9000, 9000)] not in drawn


def test_a_job_without_a_journal_is_not_pruned_to_make_room(start):
    daemon = limited(start, "spool-bytes = 100000")
    daemon.talk("open null\n" + LINE)
    assert "spool-bytes" in daemon.talk(LINE * 20000)[0]
    assert show(daemon, 1)["state"] == "done"


def test_null_jobs_are_not_journalled(daemon):
    daemon.talk("open null\n" + LINE)
    assert list((daemon.state / "spool").iterdir()) == []
    assert "has no journal" in daemon.ctl("reprint", 1, status=1).stderr


def test_pruning_spares_unfinished_jobs_and_output_files(start):
    daemon = limited(start, "keep-jobs = 2")
    daemon.talk("open fit=on\n" + LINE)
    files = [fields(daemon.talk(LINE)[-1])["files"][0] for _ in range(4)]
    assert [job["job"] for job in json.loads(daemon.ctl("jobs", "--json").stdout)["jobs"]] == [
        1,
        4,
        5,
    ]
    assert sorted(path.stem for path in (daemon.state / "spool").iterdir()) == ["1", "4", "5"]
    assert all(file.exists() for file in files)


def test_a_job_beyond_the_quota_fails_alone(start):
    daemon = limited(start, "spool-bytes = 300000")
    with daemon.connect() as other:
        other.ask(LINE + "sync")
        assert "spool-bytes = 300000" in daemon.talk(LINE * 20000)[0]
        assert fields(other.ask(LINE * 5000 + "end"))["strokes"] == "5001"


def test_a_full_disk_fails_that_job_alone(start, folder):
    (folder / "state").mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", folder / "state"]
    if subprocess.run(mount, capture_output=True).returncode != 0:
        pytest.skip("only root can mount a small disk")
    try:
        daemon = start("--device", "out=svg:out")
        with daemon.connect() as other:
            other.ask("open out")
            other.ask(LINE + "sync")
            assert "is full" in daemon.talk("open out\n" + LINE * 200000)[1]
            assert show(daemon, 2)["state"] == "failed"
            assert fields(other.ask(LINE * 9000 + "end"))["strokes"] == "9001"
        daemon.stop()
    finally:
        run("umount", "--lazy", folder / "state")


def test_a_state_folder_of_a_later_format_is_refused_untouched(daemon):
    daemon.talk(LINE)
    daemon.stop()
    index = sqlite3.connect(daemon.state / "jobs.sqlite")
    index.execute("PRAGMA user_version = 99")
    index.close()

    def contents():
        return {path: path.read_bytes() for path in daemon.state.rglob("*") if path.is_file()}

    before = contents()
    assert "format 99, from a later plotd" in run("plotd", *daemon.arguments, status=1).stderr
    assert contents() == before


def test_watch_tells_of_every_job(daemon):
    with daemon.connect() as drawing, daemon.connect() as watcher:
        drawing.ask("open null")
        assert fields(watcher.ask("watch"))["state"] == "open"
        daemon.ctl("cancel", 1)
        assert "job=1 the job was cancelled" in drawing.ask(LINE)
        daemon.talk(LINE)
        seen = set()
        while ("2", "done") not in seen:
            report = fields(watcher.line())
            seen.add((report["job"], report["state"]))
        assert {("1", "cancelled"), ("2", "open")} < seen


def test_a_refused_request_does_not_end_the_clients_own_job(daemon):
    replies = daemon.talk(LINE + "show 99\npause 1\ndraw 3 3\n")
    assert replies[0] == "error line=3 there is no job 99"
    assert "nothing to pause" in replies[1] and "state=done" in replies[2]
