"""Records what this build says and stores, for every later version to be held to.

    python3 tests/releases/record.py VERSION

It answers the folder's conversation.txt under its plotd.toml, and adds the rest. Write program.cpp
and program.py by hand, and keep what they print in program.cpp.txt and program.py.txt.
"""

import json
import os
import random
import shutil
import signal
import sqlite3
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS), str(TESTS / "e2e"), str(TESTS.parent / "clients" / "python")]

from harness import Daemon, frames  # noqa: E402
from plotd import wire  # noqa: E402
from plotters import Plotter, meanders  # noqa: E402
from readback import length  # noqa: E402

CONVERSATION = [
    {"hello": {"version": 1}},
    {"open": {"devices": ["svg"], "options": {"page": "100x100", "name": "binary"}}},
    {"vertices": {"dimensions": 2, "coordinates": [-10, 5, 50, 5, 50, 150], "moves": [0]}},
    {"sync": {}},
    {"projection": {"perspective": {"fovy": 60, "near": 1, "far": 9}}},
    {"transform": {"translate": {"z": -3}}},
    {"vertices": {"dimensions": 3, "coordinates": [0, 0, 0, 1, 1, 5, -1, 0, 0], "moves": [0]}},
    {"close": {}},
    {"end": {"wait": True}},
    {"job": {"verb": "SHOW", "job": 2}},
]


def record_conversations(release, folder):
    daemon = Daemon(folder, "--config", shutil.copy(release / "plotd.toml", folder))
    replies = "\n".join(daemon.talk((release / "conversation.txt").read_bytes())) + "\n"
    (release / "replies.txt").write_text(replies.replace(str(folder), ""))
    requests = frames(wire, *CONVERSATION)
    (release / "conversation.bin").write_bytes(requests)
    with daemon.connect() as client:
        client.send(requests)
        client.socket.shutdown(1)
        (release / "replies.bin").write_bytes(
            client.input.read().replace(bytes(folder), b"/".ljust(len(bytes(folder)), b"_"))
        )
    daemon.stop()


def save_state(state, into, folder):
    index = sqlite3.connect(state / "jobs.sqlite")
    (version,) = index.execute("PRAGMA user_version").fetchone()
    lines = [*index.iterdump(), f"PRAGMA user_version = {version};", ""]
    shutil.copytree(state / "spool", into / "spool")
    (into / "jobs.sql").write_text("\n".join(lines).replace(str(folder), ""))


def record_state(release, folder):
    with Plotter(folder, lambda *flags: Daemon(folder, *flags), "grbl", speed=5) as p:
        p.send(meanders(1))
        p.station.wait_until(lambda machine: length(machine.track) >= 400)
        p.daemon.stop(signal.SIGKILL)
    save_state(p.daemon.state, release, folder)


def record_optimised_state(release, folder):
    """Job 2 is plotted to its end, and job 1 half-way. The ink of both is kept too."""
    rng = random.Random(1)
    shapes = ["circle {0} {1} 1.5", "move {0} {1}\ndraw {0} {1}", "move {0} {1}\ndraw {1} {0}"]
    script = "".join(
        shapes[i % 3].format(rng.randint(20, 60), rng.randint(20, 60)) + "\n" for i in range(30)
    )

    def rounded(track):
        return [[[round(x, 3), round(y, 3)] for x, y in stroke] for stroke in track]

    with Plotter(folder, lambda *flags: Daemon(folder, *flags), "grbl", speed=10) as p:
        p.kind = p.kind._replace(page="200x300")
        p.send(script, "optimize=on hold=on")
        p.plot(script, "optimize=on")
        whole = p.look("track")
        p.ctl("start", 1)
        p.station.wait_until(lambda machine: length(machine.track) >= 1.6 * length(whole))
        p.daemon.stop(signal.SIGKILL)
        p.station.wait_until(lambda machine: machine.is_still)
        drawn = p.look("track")[len(whole) :]
    save_state(p.daemon.state, release / "optimised", folder)
    ink = {"whole": rounded(whole), "drawn": rounded(drawn)}
    (release / "optimised" / "ink.json").write_text(json.dumps(ink) + "\n")


if __name__ == "__main__":
    for record in (record_conversations, record_state, record_optimised_state):
        with tempfile.TemporaryDirectory() as name:
            os.environ["HOME"] = name
            record(TESTS / "releases" / sys.argv[1], Path(name))
