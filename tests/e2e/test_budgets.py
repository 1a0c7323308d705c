"""A job keeps within its limits, and stops in the middle of a costly stage when it is interrupted.

No test here measures time. tests/bench/stopping.py does that.
"""

import os
import random
import signal
from pathlib import Path

import pytest

from harness import fields, poll_until
from limits import limited

SQUARE = "move 10 10\ndraw 20 10\ndraw 20 20\ndraw 10 20\n"
TWENTY_LINES = f"fill begin angle=0 spacing=1 cross=on\n{SQUARE}fill end\n"

# The light falls along the face, so it is dark and gets all six layers, of ten lines each.
SIXTY_LINES = (
    "mesh 1\npoints 1 10 10 0 20 10 0 20 20 0\nface 1 0 1 2\ninstance 1 style=hatched light=1,0,0\n"
)


def answer_under(start, limit, drawing):
    daemon = limited(start, limit)
    return daemon.talk(f"open null hatch=on hatch-angle=0 hatch-spacing=0.25\n{drawing}end\n")[1]


@pytest.mark.parametrize(
    "limit, drawing",
    [
        pytest.param("hatch-lines = 19", TWENTY_LINES, id="both directions"),
        pytest.param("hatch-lines = 19", SIXTY_LINES, id="all layers"),
        pytest.param("gathered-vertices = 39", TWENTY_LINES, id="vertices"),
    ],
)
def test_a_limit_counts_all_the_lines_of_a_fill(start, limit, drawing):
    answer = answer_under(start, limit, drawing)
    assert answer.startswith("error") and limit in answer


def test_a_crossed_fill_may_reach_the_limit(start):
    assert fields(answer_under(start, "hatch-lines = 20", TWENTY_LINES))["state"] == "done"


def processor_seconds(daemon):
    words = Path(f"/proc/{daemon.process.pid}/stat").read_text().rpartition(") ")[2].split()
    return (int(words[11]) + int(words[12])) / os.sysconf("SC_CLK_TCK")


def start_optimising(daemon, client, device="plot", first=""):
    """Gives the job's number, once the optimiser is at work on a million lines."""
    rng = random.Random(1)
    job = fields(client.ask(f"open {device} optimize=on work=1e12"))["job"]
    client.send(first + "mesh 1\n")
    for i in range(2000):
        x, y = rng.uniform(5, 150), rng.uniform(5, 150)
        client.send(f"points 1 {x} {y} 0 {x + rng.random()} {y + rng.random()} 0\n")
        client.send(f"face 1 {2 * i} {2 * i + 1}\n")
    for _ in range(500):
        client.send(f"reset\ntranslate {rng.uniform(0, 40)} {rng.uniform(0, 40)}\ninstance 1\n")
    fields(client.ask("sync"))
    before = processor_seconds(daemon)
    client.send("end\n")
    poll_until(lambda: processor_seconds(daemon) > before + 0.1)
    return job


def has_strokes(folder):
    """The optimiser passes on its first stroke only when it has ordered them all."""
    return any("draw" in file.read_text() for file in folder.rglob("*.plot"))


def test_cancel_stops_the_optimiser(daemon, folder):
    with daemon.connect() as client:
        daemon.talk(f"cancel {start_optimising(daemon, client)}\n")
        assert fields(client.line())["state"] == "cancelled"
    assert not has_strokes(folder)


def test_sigterm_stops_the_optimiser(daemon, folder):
    with daemon.connect() as client:
        start_optimising(daemon, client)
        assert daemon.stop(signal.SIGTERM) == 0
        assert fields(client.line())["state"] == "held"
    assert not has_strokes(folder)


def test_a_plot_that_sigterm_caught_in_the_optimiser_is_drawn_when_it_is_resumed(plotter):
    """All but one of its lines lie beyond the machine's reach."""
    p = plotter("ebb", "&size=4x4")
    with p.daemon.connect() as client:
        options = "p page=200x200 overflow=cut"
        job = start_optimising(p.daemon, client, options, "move 1 1\ndraw 3 1\n")
        assert p.daemon.stop() == 0
    p.daemon.start()
    assert "before it was drawn" in p.ctl("show", job)["reason"]
    p.resume(job)
    assert p.await_state(job, "done")["vertices"] == "2000002"
    p.check([[(1, 1), (3, 1)]])
