"""The limits on what the daemon keeps and hands back are each reached, and then passed.

Those that take gigabytes run only with PLOTD_LARGE=1.
"""

import json
import shutil
import sqlite3
import struct
from pathlib import Path

import pytest

from console_page import Console
from harness import fields, frames
from limits import large, limited
from plotters import meanders
from readback import svg_strokes

LINE = "move 1 1\ndraw 2 2\n"
BATCH = 1024  # points
# Each of these numbers takes nine characters in an SVG file, and no three points are in line.
CORNERS = [10000.125, 10000.125, 10001.125, 10000.125, 10000.125, 10001.125, 10001.125, 10001.125]


def spool_bytes(daemon):
    files = (daemon.state / "spool").iterdir()
    return sum(file.stat().st_size for file in files if file.suffix != ".checkpoint")


def job_numbers(daemon):
    return [job["job"] for job in json.loads(daemon.ctl("jobs", "--json").stdout)["jobs"]]


class Zigzag:
    """A job of one long stroke, which leaves nothing on disk but its journal."""

    def __init__(self, client, wire, name="x"):
        self.client, self.wire = client, wire
        options = {"journal": "on", "page": "20000x20000", "name": name}
        self.ask({"hello": {"version": 1}})
        self.job = self.ask({"open": {"devices": ["null"], "options": options}}).opened.job
        client.send(self.batch(4, moves=[0]))
        self.points = 4

    def ask(self, request):
        self.client.send(frames(self.wire, request))
        return self.client.reply(self.wire)

    def batch(self, points, **more):
        vertices = {"dimensions": 2, "coordinates": (CORNERS * BATCH)[: 2 * points], **more}
        return frames(self.wire, {"vertices": vertices})

    def extend(self, points):
        batch = self.batch(BATCH)
        for _ in range(points // BATCH):
            self.client.send(batch)
        if points % BATCH:
            self.client.send(self.batch(points % BATCH))
        self.points += points
        assert self.ask({"sync": {}}).synced.vertices == self.points

    def end(self):
        report = self.ask({"end": {}}).job
        assert (report.state, report.vertices) == ("done", self.points)
        return self.job


@pytest.mark.parametrize(
    "setting, limit",
    [("spool-bytes = 100000", 100_000), pytest.param("", 16 << 30, marks=large, id="default")],
)
def test_the_spool_takes_its_last_byte_and_no_more(start, folder, wire, setting, limit):
    """One open job takes nearly all the room. Others then try for the rest."""
    if shutil.disk_usage(folder).free < 2 * limit:
        pytest.skip("the disk is too small")
    daemon = limited(start, setting)

    def pad(size):
        """A job with a line, and then pens whose labels fill the spool to this size."""

        def pen(letters):
            return f"pen 1 label={'x' * letters}\n"

        with daemon.connect() as client:
            job = fields(client.ask("open svg"))["job"]
            fields(client.ask(LINE + "sync"))
            journal = daemon.state / f"spool/{job}.journal"
            before = journal.stat().st_size
            fields(client.ask(pen(500) + "sync"))
            record = journal.stat().st_size - before
            records, rest = divmod(size - taken - journal.stat().st_size, record)
            return job, client.ask(pen(500) * (records - 1) + pen(500 + rest) + "end")

    with daemon.connect() as client:
        big = Zigzag(client, wire)
        while (room := limit - spool_bytes(daemon)) > 9000:
            big.extend((room - 5000) // 17)
        taken = spool_bytes(daemon)

        refused, reply = pad(limit + 1)
        assert f"limit spool-bytes = {limit}" in reply and spool_bytes(daemon) <= limit
        report = fields(daemon.talk(f"show {refused}\n")[0])
        assert report["state"] == "failed" and svg_strokes(report["file"]) == [[(1, 1), (2, 2)]]

        assert fields(pad(limit)[1])["state"] == "done" and spool_bytes(daemon) == limit
        big.end()
    assert fields(daemon.talk(f"reprint {big.job} null\n")[0])["vertices"] == str(big.points)


class TestAToolpathCountsTowardsTheSpool:
    CIRCLES = "".join(f"circle {20 + i} 20 9\n" for i in range(200))

    def limit(self, p, size):
        Path("c.toml").write_text(f"[limits]\nspool-bytes = {size}")
        p.daemon.arguments.append("--config=c.toml")
        p.restart()

    def send(self, p, options):
        return p.daemon.talk(f"open p page={p.kind.page} {options}\n{self.CIRCLES}end\n")[1]

    @pytest.mark.parametrize("excess", [0, 1])
    def test_to_the_byte(self, plotter, excess):
        p = plotter("grbl")
        self.send(p, "hold=on whole=on")
        needed = spool_bytes(p.daemon)
        assert (p.daemon.state / "spool/1.toolpath").stat().st_size > needed / 2
        p.ctl("cancel", 1)
        self.limit(p, needed - excess)

        reply = self.send(p, "hold=on whole=on")
        if excess:
            assert f"limit spool-bytes = {needed - 1}" in reply and spool_bytes(p.daemon) < needed
            job = p.ctl("show", 2)
            assert job["state"] == "held" and "incomplete (the spool is at" in job["reason"]
        else:
            assert fields(reply)["state"] == "held" and spool_bytes(p.daemon) == needed

    @pytest.mark.parametrize("options", ["", "hold=on"])
    def test_a_stream_with_no_room_for_its_first_strokes_fails_alone(self, plotter, options):
        p = plotter("grbl")
        self.limit(p, 65_536)
        assert "limit spool-bytes = 65536" in self.send(p, options)
        job = p.ctl("show", 1)
        assert job["state"] == "failed" and "limit spool-bytes = 65536" in job["reason"]
        p.plot(meanders(1, rows=1))
        p.check(meanders(1, rows=1))


def test_the_history_holds_a_thousand_jobs(daemon):
    daemon.talk("open null\nend\n" * 1000)
    assert job_numbers(daemon) == list(range(1, 1001))
    daemon.talk("open null\nend\n")
    assert job_numbers(daemon) == list(range(2, 1002))


def test_the_history_goes_back_thirty_days(daemon):
    daemon.talk(f"open fit=on\n{LINE}")  # is held, as its client leaves without `end`
    daemon.talk(f"{LINE}end\n" * 2)
    daemon.stop()
    index = sqlite3.connect(daemon.state / "jobs.sqlite")
    with index:
        for job, hours in [(1, 9999), (2, 30 * 24 + 1), (3, 30 * 24 - 1)]:
            index.execute("UPDATE jobs SET changed = changed - ? WHERE id = ?", (hours * 3600, job))
    index.close()
    daemon.start()
    assert job_numbers(daemon) == [1, 3]


def zigzag_job(daemon, wire, points, name="x"):
    with daemon.connect() as client:
        zigzag = Zigzag(client, wire, name)
        zigzag.extend(points - zigzag.points)
        return zigzag.end()


def test_the_console_gives_a_download_of_256_mebibytes_and_no_more(daemon, wire, folder):
    """A point adds 20 bytes to the file, and a letter of the job's name adds one."""
    limit = 256 << 20
    console = Console(daemon)

    def download(points, letters):
        return console.ask("GET", f"jobs/{zigzag_job(daemon, wire, points, 'x' * letters)}/svg")

    points = limit // 20 - 30_000
    more, letters = divmod(limit - len(download(points, 1)[1]), 20)
    status, content = download(points + more, 1 + letters)
    assert (status, len(content)) == (200, limit) and content.endswith(b"</svg>\n")

    status, content = download(points + more, 2 + letters)
    assert status == 413
    assert f"limit of {limit} bytes; use plotctl export" in json.loads(content)["message"]
    daemon.ctl("export", 3, "whole.svg")
    assert (folder / "whole.svg").stat().st_size == limit + 1


def test_a_preview_says_where_it_is_cut_short(daemon, wire):
    """The first of its three million records is the pen's."""
    console = Console(daemon)

    def count_and_last_kind(points):
        content = console.ask("GET", f"jobs/{zigzag_job(daemon, wire, points)}/preview")[1]
        return len(content) // 12, struct.unpack("<3f", content[-12:])[0]

    assert count_and_last_kind(2_999_999) == (3_000_000, 1)
    assert count_and_last_kind(3_000_000) == (3_000_001, 6)
