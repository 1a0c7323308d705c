"""The benchmark's rows for machines: time against an ideal sender, the estimate, and pausing."""

import math
import re
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS), str(TESTS / "e2e")]

from emulators import ideal_seconds  # noqa: E402
from harness import run, script_of  # noqa: E402
from plotters import KINDS, Plotter, meanders  # noqa: E402
from readback import length  # noqa: E402
from rows import report  # noqa: E402


def spiral(turns, step):
    points, angle = [], 0
    while angle < turns * 2 * math.pi:
        radius = 12 + 2 * angle / math.pi
        points.append(
            (round(150 + radius * math.cos(angle), 3), round(100 + radius * math.sin(angle), 3))
        )
        angle += step / radius
    return [points]


# Sharp corners, dots, long lines and lifts; then a smooth curve in half-millimetre pieces.
DRAWING = meanders(1, rows=5) + spiral(4, 0.5)


def plain_program(kind, plotter, folder):
    """The same drawing as a file, or for the EBB, which has none, its moves without the queries."""
    if kind == "ebb":
        return b"".join(re.findall(rb"(?:S[CMP]|EM),[^\r]*\r", plotter.look("received")))
    out = folder / ("plain.hpgl" if kind == "hpgl" else "plain.gcode")
    options = [o for o in KINDS[kind].uri.split("?")[1].split("&") if not o.startswith("boot-wait")]
    plotter.daemon.ctl("export", 2, out, *(f"--set={option}" for option in options))
    return out.read_bytes().replace(b";\n", b";").replace(b"SP0;", b"SP0;PU0,0;")


def measure(kind):
    with tempfile.TemporaryDirectory(prefix="plotd-") as name:
        folder = Path(name)
        with Plotter(folder, None, kind, speed=1) as plotter:
            estimate = plotter.ctl(
                "plot",
                "-",
                "-d",
                "p",
                "--page",
                plotter.kind.page,
                "--dry-run",
                input=script_of(DRAWING),
            )["estimate_s"]
            plotter.plot(DRAWING)
            assert plotter.check(DRAWING) == 0
            seconds = plotter.look("plot_seconds")
            ideal = ideal_seconds(plotter.kind.machine(), plain_program(kind, plotter, folder))

            ink = length(plotter.track())
            job = plotter.send([[(20, 190), (270, 190)]], "speed=20 ask-paper=off")
            plotter.station.wait_until(lambda machine: length(machine.track) > ink + 33)
            asked, lifted = plotter.look("now"), []
            plotter.station.when(
                lambda machine: not machine.pen_is_down, lambda: lifted.append(plotter.machine.now)
            )
            run("plotctl", "--socket", plotter.daemon.socket, "pause", job)
    return [
        report(
            f"{kind}: a plot of {seconds:.0f} s takes longer than an ideal sender's by",
            100 * (seconds / ideal - 1),
            "%",
            3,
        ),
        report(f"{kind}: the estimate is off by", 100 * abs(estimate / seconds - 1), "%", 5),
        report(
            f"{kind}: from `plotctl pause` to pen up, inside one long stroke",
            lifted[0] - asked,
            "s",
            1.2,
        ),
    ]


if __name__ == "__main__":
    with ProcessPoolExecutor(len(KINDS)) as pool:
        for rows in pool.map(measure, KINDS):
            print("\n".join(rows))
