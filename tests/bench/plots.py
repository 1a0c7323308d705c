"""The benchmark's rows for how long three real drawings take on an AxiDraw with quick lifts."""

import math
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS), str(TESTS / "e2e")]

from harness import SAMPLES, run, script_of  # noqa: E402
from plotters import Plotter  # noqa: E402
from readback import length, svg_strokes  # noqa: E402
from rows import report  # noqa: E402

# Seconds by the planner of saxi 0.15 with the same limits, and the share of that to get under.
DRAWINGS = {"multi_skull": (5680, 0.83), "voronoi": (471, 0.85), "7k_lines": (8866, 0.90)}
URI = "ebb:{}?model=a3&contact=35"
PAGE = "430x297"
STROKES_PLOTTED = 250


def axidraw(folder, lag):
    """A lag of None is the longest that the pen's model allows."""
    return Plotter(folder, None, "ebb", uri=URI, model="a3", contact=35, lag=lag)


def estimate(plotter, *arguments, **options):
    job = plotter.ctl("plot", "-d", "p", "--dry-run", *arguments, **options)
    assert job["cut_mm"] < 0.1, job
    return job["estimate_s"]


def middle_part(file, folder):
    """Some strokes in the order in which they would be plotted."""
    run("plotctl", "convert", file, folder / "all.svg", "--optimize")
    strokes = svg_strokes(folder / "all.svg")
    first = (len(strokes) - STROKES_PLOTTED) // 2
    return strokes[first:][:STROKES_PLOTTED]


def worst_end(track, strokes):
    """The longest tail or gap, in mm."""
    assert len(track) == len(strokes), "a stroke is missing, or the pen dragged from one to another"
    return max(
        max(math.dist(drawn[0], wanted[0]), math.dist(drawn[-1], wanted[-1]))
        for drawn, wanted in zip(track, strokes)
    )


def plot_part(folder, strokes, lag):
    """The estimate's error in per cent, and the longest tail or gap."""
    with axidraw(folder, lag) as plotter:
        plotter.lay(0, 0, PAGE)
        seconds = estimate(plotter, "-", "--page", PAGE, input=script_of(strokes))
        plotter.plot(strokes, "ask-paper=off")
        assert plotter.look("violations") == []
        assert math.isclose(length(plotter.track()), length(strokes), rel_tol=0.005)
        error = 100 * abs(seconds / plotter.look("plot_seconds") - 1)
        return error, worst_end(plotter.track(), strokes)


def measure(name, folder):
    file = SAMPLES / "svg" / f"{name}.svg"
    saxi, share = DRAWINGS[name]
    with axidraw(folder, None) as plotter:
        seconds = estimate(plotter, file, "--optimize")
    yield report(f"`{name}` on an AxiDraw, by the estimate", seconds, "s")
    yield report(f"`{name}`: that time over saxi's", 100 * seconds / saxi, "%", round(100 * share))
    strokes = middle_part(file, folder)
    errors, ends = zip(*(plot_part(folder, strokes, lag) for lag in (0, None)))
    yield report(f"`{name}`: on the emulator, the estimate is off by", max(errors), "%", 2)
    yield report(f"`{name}`: the longest tail or gap there", 1000 * max(ends), "µm", 12.5)


if __name__ == "__main__":
    for drawing in DRAWINGS if (SAMPLES / "svg").exists() else []:
        with tempfile.TemporaryDirectory(prefix="plotd-") as scratch:
            for row in measure(drawing, Path(scratch)):
                print(row, flush=True)
