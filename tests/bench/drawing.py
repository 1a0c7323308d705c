"""The benchmark's rows for saving a Python Drawing: of one large array, and of small calls."""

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
CALLS = 50_000
ROUNDS = 9
SVG_START = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 210 297">'


def walk():
    """A thousand strokes that wander within an A4 page."""
    rng = np.random.default_rng(1)
    steps = rng.uniform(-0.5, 0.5, (1000, POINTS // 1000, 2))
    return rng.uniform((50, 50), (160, 247), (1000, 1, 2)) + steps.cumsum(axis=1)


def best_times(*ways):
    """They take turns, so that a busy moment slows them alike."""
    return np.min([[timeit.timeit(way, number=1) for way in ways] for _ in range(ROUNDS)], axis=0)


def measure_array(folder, daemon):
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

    sending, saving = best_times(send, save)
    assert reports["sent"].vertices == reports["saved"].vertices == POINTS
    assert reports["sent"].drawn_mm == reports["saved"].drawn_mm
    yield report("A million points from NumPy to a running daemon's SVG", 1000 * sending, "ms")
    yield report("The same through `Drawing.save`", 1000 * saving, "ms")
    yield report("`Drawing.save` over the running daemon", saving / sending, "times", 2)


def measure_calls(folder, name, shapes, draw, markup):
    """`draw` makes one call of a Drawing for each shape, and `markup` writes an element for it."""

    def save():
        drawing = plotd.Drawing(page="a4")
        draw(drawing, shapes)
        assert drawing.save(folder / "calls.svg").strokes == CALLS

    def write():
        elements = "".join(markup(shapes))
        (folder / "text.svg").write_text(f"{SVG_START}{elements}</svg>")

    saving, writing = best_times(save, write)
    yield report(f"50,000 {name} and `save`", 1000 * saving, "ms")
    yield report("The same over f-strings", saving / writing, "times", 5)


def draw_lines(drawing, lines):
    for line in lines:
        drawing.polyline(line)


def line_markup(lines):
    return [f'<path d="M{a:.3f} {b:.3f}L{c:.3f} {d:.3f}"/>\n' for (a, b), (c, d) in lines]


def draw_circles(drawing, circles):
    for x, y, radius in circles:
        drawing.circle(x, y, radius)


def circle_markup(circles):
    return [f'<circle cx="{x:.3f}" cy="{y:.3f}" r="{r:.3f}"/>\n' for x, y, r in circles]


def measure(folder, daemon):
    yield from measure_array(folder, daemon)
    places = np.random.default_rng(2).uniform((10, 10), (200, 280), (CALLS, 2)).tolist()
    lines = [[(x, y), (x + 1, y + 2)] for x, y in places]
    name = "`polyline` calls of two points"
    yield from measure_calls(folder, name, lines, draw_lines, line_markup)
    for radius in (0.3, 1.5):  # plotd writes 16 and 32 lines where the rival writes one `<circle>`
        circles = [(x, y, radius) for x, y in places]
        name = f"`circle` calls of radius {radius} mm"
        yield from measure_calls(folder, name, circles, draw_circles, circle_markup)


if __name__ == "__main__":
    os.environ["PATH"] = f"{BIN}{os.pathsep}{os.environ['PATH']}"
    with temporary_daemon() as running:
        for row in measure(running.folder, running):
            print(row, flush=True)
