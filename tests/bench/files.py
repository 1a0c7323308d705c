"""The benchmark's rows for files: the optimiser beside xmllint, and ten times the usual size."""

import json
import math
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from rows import report

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))

from harness import BIN, SAMPLES  # noqa: E402

PLOTCTL = BIN / "plotctl"
SKULL = SAMPLES / "svg" / "multi_skull.svg"


def timed(*command):
    """The best of three times, the peak memory of the largest process in MiB, and the output."""
    runs = []
    for _ in range(3):
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, command
        runs.append((time.perf_counter() - start, usage.ru_maxrss / 1024, output))
    return min(runs)


def tiling(columns, rows):
    """Copies of the skull at a quarter of its size, on a page that holds them."""
    timed(PLOTCTL, "convert", SKULL, "skull.svg")
    strokes = [
        [float(number) / 4 for number in re.findall(r"[\d.]+", data)]
        for data in re.findall(r' d="([^"]*)"', Path("skull.svg").read_text())
    ]
    width, height = 105 * columns, 99 * rows
    with open("tiling.svg", "w") as out:
        out.write(f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" ')
        out.write(f'viewBox="0 0 {width} {height}"><g fill="none" stroke="black">\n')
        for left, top in ((105 * i, 99 * j) for i in range(columns) for j in range(rows)):
            for x1, y1, *_, x2, y2 in strokes:
                out.write(
                    f'<line x1="{left + x1:.4f}" y1="{top + y1:.4f}" '
                    f'x2="{left + x2:.4f}" y2="{top + y2:.4f}"/>\n'
                )
        out.write("</g></svg>\n")
    return timed(PLOTCTL, "convert", "tiling.svg", "out.hpgl", "--optimize", "--json")


def optimiser():
    seconds, memory, output = tiling(4, 3)
    yield report("optimise the tiling of 105,000 lines to HP-GL", seconds, "s")
    xmllint = timed("xmllint", "--noout", "tiling.svg")[0]
    yield report("optimise: that time over `xmllint --noout`'s", seconds / xmllint, "×", 1.4)
    plain = timed(PLOTCTL, "convert", "tiling.svg", "out.hpgl")[0]
    yield report("optimise: the same ratio without optimising", plain / xmllint, "×")
    yield report("optimise: twice the memory of its larger process", 2 * memory, "MiB", 120)
    yield report(
        "optimise: travel on the tiling, over vpype's",
        json.loads(output)["travel_mm"] / 28730,
        "×",
        1,
    )
    for name, vpype in [("7k_lines", 4060), ("multi_skull", 8180)]:
        output = timed(
            PLOTCTL, "convert", SKULL.with_stem(name), "out.hpgl", "--optimize", "--json"
        )[2]
        yield report(
            f"optimise: travel on `{name}`, over vpype's",
            json.loads(output)["travel_mm"] / vpype,
            "×",
            1,
        )
    large = tiling(12, 10)
    yield report("optimise: time for ten times the lines", large[0] / seconds, "×", 13)
    yield report("optimise: memory for ten times the lines", large[1] / memory, "×")


def dashes(count):
    """Short lines, as dense whatever their number."""
    chance, side = random.Random(1), math.sqrt(count) / 2
    for _ in range(count):
        x, y = chance.uniform(5, side), chance.uniform(5, side)
        yield round(x, 3), round(y, 3), round(x + chance.uniform(-2, 2), 3), round(y + 1, 3)


STL_FACET = (
    "facet\nouter loop\nvertex {0} {1} 0\nvertex {2} {3} 0\nvertex {0} {3} 1\nendloop\nendfacet\n"
)
PLOT_LINE = "move {0} {1}\ndraw {2} {3}\n"
PLOT_START = "open page=600x600\n"
EPS_START = "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 600 600\n"
DXF_START = "0\nSECTION\n2\nENTITIES\n"
DXF_LINE = "0\nLINE\n10\n{0}\n20\n{1}\n11\n{2}\n21\n{3}\n"
CASES = [
    (
        "reading SVG",
        "svg",
        "<svg viewBox='0 0 600 600' stroke='red'>",
        "<path d='M{0} {1} {2} {3}'/>",
        "</svg>",
        [],
    ),
    ("reading HP-GL", "hpgl", "SC0,40,0,40,2;", "PU{0},{1};PD{2},{3};", "", []),
    ("reading G-code", "gcode", "", "G0 X{0} Y{1}\nG1 X{2} Y{3}\n", "", []),
    ("reading DXF", "dxf", DXF_START, DXF_LINE, "0\nENDSEC\n0\nEOF\n", []),
    ("reading EPS and PDF", "eps", EPS_START, "{0} {1} moveto {2} {3} lineto stroke\n", "", []),
    ("reading the text protocol", "plot", PLOT_START, PLOT_LINE, "", []),
    ("reading OBJ", "obj", "", "v {0} {1} 0\nv {2} {3} 0\nv {0} {3} 1\nf -1 -2 -3\n", "", []),
    ("reading STL", "stl", "solid\n", STL_FACET, "endsolid\n", []),
    ("fitting", "plot", PLOT_START, PLOT_LINE, "", ["--fit"]),
    (
        "occluding",
        "plot",
        PLOT_START,
        PLOT_LINE + "fill begin colour=#fff\n" + PLOT_LINE + "draw {0} {3}\nfill end\n",
        "",
        ["--occlude"],
    ),
]


def scaling():
    for what, ending, start, item, end, options in CASES:
        figures = []
        for count in (50_000, 500_000):
            with open(f"in.{ending}", "w") as out:
                out.writelines([start])
                out.writelines(item.format(*line) for line in dashes(count))
                out.write(end)
            figures.append(timed(PLOTCTL, "convert", f"in.{ending}", "out.hpgl", *options))
        yield report(
            f"{what}: time for 500,000 items over that for 50,000",
            figures[1][0] / figures[0][0],
            "×",
        )
        yield report(f"{what}: memory for 500,000", figures[1][1], "MiB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for section in ([optimiser] if SKULL.exists() else []) + [scaling]:
            for row in section():
                print(row, flush=True)
