"""The benchmark's rows for how soon a large job stops, on `cancel` and on SIGTERM.

Each job is stopped at several moments of its costly stage, and the worst delay is reported.
"""

import math
import random
import select
import sys
import time
from pathlib import Path
from typing import NamedTuple

from rows import report
from temporary_daemon import temporary_daemon

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))

from harness import fields  # noqa: E402

TARGET = 0.5  # seconds


class Stage(NamedTuple):
    name: str
    job: str  # the words after `open`
    preparation: str  # the clock starts once the daemon has taken this
    work: str
    moments: tuple  # in seconds after the work was sent


def scattered_lines(copies):
    """Each copy is 10,000 short lines. A mesh of loose edges says that in few bytes."""
    rng = random.Random(1)
    script = ["mesh 1\n"]
    for i in range(10_000):
        x, y = rng.uniform(5, 150), rng.uniform(5, 150)
        script.append(f"points 1 {x} {y} 0 {x + rng.random()} {y + rng.random()} 0\n")
        script.append(f"face 1 {2 * i} {2 * i + 1}\n")
    for _ in range(copies):
        script.append(f"reset\ntranslate {rng.uniform(0, 40)} {rng.uniform(0, 40)}\ninstance 1\n")
    return "".join(script)


def terrain(side=708):
    """A million triangles."""
    script = ["mesh 1\n"]
    for y in range(side):
        points = (
            f"{5 + x / 4} {5 + y / 4} {math.sin(x / 9) * math.cos(y / 7):.4f}" for x in range(side)
        )
        script.append(f"points 1 {' '.join(points)}\n")
    for y in range(side - 1):
        for i in range(y * side, (y + 1) * side - 1):
            script.append(f"face 1 {i} {i + 1} {i + side}\n")
            script.append(f"face 1 {i + 1} {i + side + 1} {i + side}\n")
    return "".join(script) + "rotate 20 1 0 0\n"


def comb(teeth):
    return "move 5 195\n" + "".join(
        f"draw {5 + 190 * (i + 0.5) / teeth} 5\ndraw {5 + 190 * (i + 1) / teeth} 195\n"
        for i in range(teeth)
    )


def stages():
    mesh = terrain()
    disc = "fill begin\ncircle 100 100 95\nfill end\n"
    shaded = "fill begin\nvertex #ff0000\nmove 0 0\ndraw 200 0\nvertex #0000ff\ndraw 99 200\n"
    hatched = f"fill begin angle=0 spacing=0.01\n{comb(100)}fill end\n"
    clip = f"clip begin\n{comb(20_000)}clip end\n"
    many, fewer = scattered_lines(1000), scattered_lines(30)
    return [
        Stage("optimiser, 20 million vertices", "null optimize=on", many, "", (0.3, 2.5)),
        Stage("optimiser, 600,000 vertices", "null optimize=on", fewer, "", (0.6, 1.1, 1.6)),
        Stage("layout, 20 million vertices", "null fit=on", many, "", (0.02, 0.1)),
        Stage("mesh, a million triangles", "null", mesh, "instance 1\n", (0.02, 0.15)),
        Stage(
            "hidden lines, a million triangles",
            "null hidden-lines=on",
            mesh,
            "instance 1\n",
            (0.1, 0.6, 1.2),
        ),
        Stage("hatching, 1.9 million lines", "null hatch=on", "", hatched * 3, (0.1, 0.7)),
        Stage("clip region, 40,000 edges", "null", clip, "move 1 9\ndraw 199 99\n" * 2000, (0.2,)),
        Stage("raster fills, 200 megapixels", "huge", "", disc + shaded + "fill end\n", (0.3, 1.5)),
        Stage("seed fill, 200 megapixels", "huge", "", "seed 9 9\n", (0.3,)),
        Stage("PNG, 200 megapixels", "huge", "", "", (0.1, 0.7)),
        Stage("sweep, 4 million vertices", "wav", scattered_lines(200), "", (0.1, 0.5)),
        Stage("WAV, an hour", "wav", "circle 99 99 50\n", "frame 3600\n", (0.1, 0.4)),
    ]


def fresh_daemon():
    """These jobs ask for far more work than their size earns."""
    devices = ("huge=raster:{folder}?dpi=1800", "wav=scope:{folder}")
    return temporary_daemon(*devices, config="[limits]\nwork = 1_000_000_000_000")


def cancel(daemon, client, job):
    with daemon.connect() as operator:
        operator.send(f"cancel {job}\n")
        client.line()


def terminate(daemon, client, job):
    daemon.stop()


def delay_of(stop, stage, moment):
    """None if the job was over before that moment."""
    with fresh_daemon() as daemon, daemon.connect() as client:
        job = fields(client.ask(f"open {stage.job} page=200x200"))["job"]
        fields(client.ask(stage.preparation + "sync"))
        client.send(stage.work + "end\n")
        if select.select([client.socket], [], [], moment)[0]:
            fields(client.line())
            return None
        start = time.monotonic()
        stop(daemon, client, job)
        return time.monotonic() - start


if __name__ == "__main__":
    for stage in stages():
        for word, stop in (("cancel", cancel), ("SIGTERM", terminate)):
            delays = [delay_of(stop, stage, moment) for moment in stage.moments]
            worst = max((delay for delay in delays if delay is not None), default=math.nan)
            print(report(f"stopping: {word}, {stage.name}", worst, "s", TARGET), flush=True)
