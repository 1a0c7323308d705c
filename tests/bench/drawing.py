"""The benchmark's rows for saving a Python Drawing, beside sending it to a running daemon."""

import os
import sys
import timeit
from pathlib import Path

import numpy as np

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS / "e2e"), str(TESTS.parent / "clients" / "python")]

import plotd  # noqa: E402
from harness import BIN  # noqa: E402
from rows import report  # noqa: E402
from temporary_daemon import temporary_daemon  # noqa: E402

POINTS = 1_000_000
ROUNDS = 9


def walk():
    """A thousand strokes that wander within an A4 page."""
    rng = np.random.default_rng(1)
    steps = rng.uniform(-0.5, 0.5, (1000, POINTS // 1000, 2))
    return rng.uniform((50, 50), (160, 247), (1000, 1, 2)) + steps.cumsum(axis=1)


def measure(folder, daemon):
    points = walk()
    reports = {}

    def send():
        with plotd.connect(daemon.socket) as client, client.job("svg", page="a4") as job:
            job.polyline(points)
        reports["sent"] = job.report

    def save():
        drawing = plotd.Drawing(page="a4")
        drawing.polyline(points)
        reports["saved"] = drawing.save(folder / "walk.svg")

    # In turns, so that a busy moment slows both alike.
    rounds = [[timeit.timeit(way, number=1) for way in (send, save)] for _ in range(ROUNDS)]
    sending, saving = np.min(rounds, axis=0)
    assert reports["sent"].vertices == reports["saved"].vertices == POINTS
    assert reports["sent"].drawn_mm == reports["saved"].drawn_mm
    yield report("A million points from NumPy to a running daemon's SVG", 1000 * sending, "ms")
    yield report("The same through `Drawing.save`", 1000 * saving, "ms")
    yield report("`Drawing.save` over the running daemon", saving / sending, "times", 2)


if __name__ == "__main__":
    os.environ["PATH"] = f"{BIN}{os.pathsep}{os.environ['PATH']}"
    with temporary_daemon() as running:
        for row in measure(running.folder, running):
            print(row, flush=True)
