"""Records what this build says and stores, for every later version to be held to.

    python3 tests/releases/record.py

It records into the folder that is named after this build's version. Write these there by hand:
plotd.toml, conversation.txt, conversation.jsonl (Protobuf requests as JSON), routes.txt with the
files that it sends, program.cpp, program.py, program.mjs and pens/drawing.plot. It adds the rest.
"""

import contextlib
import functools
import json
import os
import re
import shutil
import signal
import sqlite3
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS), str(TESTS / "e2e"), str(TESTS.parent / "clients" / "python")]

from harness import Daemon, frames, run  # noqa: E402
from plotd import wire  # noqa: E402
from plotters import Plotter, inked, meanders  # noqa: E402
from release_conversations import (  # noqa: E402
    MAY_DIFFER,
    PORTABLE_URI,
    binary_replies,
    configured_daemon,
    http_replies,
    parse_binary,
    text_replies,
)
from release_programs import output_of, programs_of  # noqa: E402

PENS_OPTIONS = "optimize=on hatch-angle=30 pen-order=3,1 pen-passes=2:2 offset=10,5"


@contextlib.contextmanager
def fresh_home():
    with tempfile.TemporaryDirectory() as name, contextlib.chdir(name):
        os.environ.update(HOME=name, XDG_CONFIG_HOME=name)
        yield Path(name)


def json_lines(values):
    return "".join(json.dumps(value, separators=(",", ":")) + "\n" for value in values)


def without_what_may_differ(value):
    if isinstance(value, list):
        return [without_what_may_differ(item) for item in value]
    if isinstance(value, dict):
        return {key: without_what_may_differ(value[key]) for key in value if key not in MAY_DIFFER}
    return value


def record_conversations(release, folder):
    requests = map(json.loads, (release / "conversation.jsonl").read_text().splitlines())
    (release / "conversation.bin").write_bytes(frames(wire, *requests))
    with configured_daemon(release, folder, functools.partial(Daemon, folder)) as daemon:
        (release / "replies.txt").write_text(text_replies(release, daemon))
        replies = parse_binary(wire, binary_replies(release, daemon, wire), folder)
        data = b"".join(wire.frame(wire.Reply(**reply)) for reply in replies)
        (release / "replies.bin").write_bytes(data)
        replies = without_what_may_differ(list(http_replies(release, daemon)))
        (release / "routes.jsonl").write_text(json_lines(replies))


def record_program(source, folder):
    daemon = Daemon(folder)
    try:
        Path(f"{source}.txt").write_text(output_of(source, daemon))
    finally:
        daemon.stop()


def dump(index):
    (version,) = index.execute("PRAGMA user_version").fetchone()
    return "\n".join([*index.iterdump(), f"PRAGMA user_version = {version};", ""])


def save_state(state, into, *names):
    with contextlib.closing(sqlite3.connect(state / "jobs.sqlite")) as index:
        (into / "jobs.sql").write_text(dump(index))
    for name in names:
        if (state / name).is_dir():
            shutil.rmtree(into / name, ignore_errors=True)
            shutil.copytree(state / name, into / name)
        else:
            shutil.copy(state / name, into / name)


def record_plain_plot(release, folder):
    with Plotter(folder, None, "grbl", uri=PORTABLE_URI) as p:
        p.send_until(inked(400), meanders(1))
        p.daemon.stop(signal.SIGKILL)
    save_state(p.daemon.state, release, "spool")


def record_plot_of_several_pens(release, folder):
    """Job 1 is plotted whole. plotd is killed in job 2, in the hatching of its second pen."""

    def ink_from(first):
        strokes = zip(p.look("track_pens")[first:], p.look("track")[first:])
        return [[pen, [[round(x, 3), round(y, 3)] for x, y in points]] for pen, points in strokes]

    drawing = (release / "pens" / "drawing.plot").read_text()
    with Plotter(folder, None, "grbl", uri=PORTABLE_URI) as p:
        p.kind = p.kind._replace(page="100x80")
        p.ctl("set", "p", "speed=30")
        p.machine.put_in_pen(3)
        pauses = p.see_through(p.send(drawing, PENS_OPTIONS))
        whole = ink_from(0)
        middle = p.look("ink_mm") + (pauses[0]["ink"] + pauses[1]["ink"]) / 2

        p.machine.put_in_pen(3)
        job = p.send(drawing, PENS_OPTIONS)
        p.machine.put_in_pen(int(p.await_state(job, "paused")["wanted_pen"]))
        p.station.when(inked(middle), p.station.stop_clock)
        p.ctl("resume", job)
        p.station.wait_until(inked(middle))
        p.station.settle()
        p.daemon.stop(signal.SIGKILL)
        drawn = ink_from(len(whole))
    save_state(p.daemon.state, release / "pens", "spool", "machines", "devices")
    (release / "pens" / "ink.json").write_text(json_lines([{"whole": whole, "drawn": drawn}]))


def record(release):
    for step in (record_conversations, record_plain_plot, record_plot_of_several_pens):
        with fresh_home() as folder:
            step(release, folder)
    for source in programs_of(release):
        with fresh_home() as folder:
            record_program(source, folder)


if __name__ == "__main__":
    record(TESTS / "releases" / re.search(r"\d+\.\d+\.\d+", run("plotd", "--version").stdout)[0])
