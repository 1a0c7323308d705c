"""The benchmark's rows for resuming near the end of a toolpath of 10 million vertices."""

import sys
import tempfile
import time
from pathlib import Path

import numpy

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS), str(TESTS / "e2e"), str(TESTS.parent / "clients" / "python")]

import plotd  # noqa: E402
from plotters import Plotter, inked  # noqa: E402
from rows import report  # noqa: E402

VERTICES = 10_000_000
STROKE = 1000


def send(p):
    """The machine's bed is smaller than the page, and only the last stroke lies within its reach.

    So the plot gets to the end of the toolpath without drawing for days.
    """
    scribble = numpy.random.default_rng(1).uniform(350, 390, (STROKE, 2))
    options = {"page": "500x400", "overflow": "cut"}
    with plotd.connect(p.daemon.socket) as client, client.job("p", **options) as job:
        for _ in range(VERTICES // STROKE):
            job.polyline(scribble)
        job.polyline([(20, 20), (280, 20)])
    return job.number


def main():
    with tempfile.TemporaryDirectory(prefix="plotd-") as name:
        folder = Path(name)
        with Plotter(folder, None, "ebb", "&speed=20", speed=1) as p:
            job = send(p)
            p.station.wait_until(inked(20))
            p.ctl("pause", job)
            drawn = p.look("ink_mm")
            p.daemon.stop()
            began = time.monotonic()
            p.daemon.start()
            p.ctl("resume", job)
            p.station.wait_until(inked(drawn + 0.1))
            seconds = time.monotonic() - began
            p.await_state(job, "done")
            assert abs(p.look("ink_mm") - 260) < 0.1
            what = "resume near the end of 10 million vertices"
            print(report(f"{what}: from start-up to ink", seconds, "s", 1))
            print(report(f"{what}: peak memory", p.daemon.peak_mebibytes(), "MiB", 64))


if __name__ == "__main__":
    main()
