"""Sends a folder's `walk` to its daemon so many times, and leaves the best time in `seconds`."""

import sys
import timeit
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "clients" / "python"))

import plotd  # noqa: E402

folder, times = Path(sys.argv[1]), int(sys.argv[2])
walk = np.fromfile(folder / "walk").reshape(-1, 2)


def send():
    with plotd.connect(str(folder / "socket")) as client, client.job("null") as job:
        job.projection(np.identity(4))
        for _ in range(times):
            job.polyline(walk)
    assert job.report.vertices == times * len(walk)


(folder / "seconds").write_text(str(min(timeit.repeat(send, number=1, repeat=5))))
