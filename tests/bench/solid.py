"""The benchmark's rows for solid fills and welding: the time to make them, and to plot them."""

import json
import os
import sys
import tempfile
from pathlib import Path

from files import PLOTCTL, timed
from rows import report
from solid_drawings import coast, lettering, pile_of_discs, scattered_discs, thick_strokes

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))

from harness import Daemon, script_of  # noqa: E402
from readback import svg_strokes  # noqa: E402

SOLID = ["--fill=solid", "--set=weld=off"]  # as for a pen in a cutter, which has room for any page
GROWTH = [
    ("scattered discs", scattered_discs, 300),
    ("piled discs", pile_of_discs, 200),
    ("vertices of one outline", coast, 10_000),
]


def seconds_for(drawing, *options):
    Path("in.svg").write_text(drawing)
    return timed(PLOTCTL, "convert", "in.svg", "out.hpgl", "--set=model=cutter", *options)[0]


def making():
    page = seconds_for(lettering(), *SOLID)
    yield report("solid: an A4 page of bold lettering, 8 mm high", page, "s", 1)
    for what, options in (("solid", SOLID), ("weld", [])):
        for name, make, count in GROWTH:
            few, many = (seconds_for(make(each), *options) for each in (count, 10 * count))
            yield report(f"{what}: time for ten times the {name}", many / few, "×", 15)


def unjoined_hatching():
    """Of the same areas, with their outlines, and put in a good order."""
    timed(PLOTCTL, "convert", "in.svg", "areas.svg", "--fill=solid", "--pen-fill=outline")
    rings = script_of(svg_strokes("areas.svg"))
    Path("rival.plot").write_text(
        f"open page=a4\n{rings}fill begin zigzag=off inset=off\n{rings}fill end\n"
    )
    return "rival.plot", "--optimize", "--set=join=off"


def plotting(daemon):
    def estimate(*arguments):
        job = daemon.ctl("plot", "-d", "axidraw", "--dry-run", "--json", *arguments)
        return json.loads(job.stdout)["estimate_s"]

    for name, drawing in (("lettering", lettering()), ("thick strokes", thick_strokes())):
        Path("in.svg").write_text(drawing)
        share = estimate("in.svg", "--fill=solid") / estimate(*unjoined_hatching())
        yield report(f"solid: an AxiDraw's time on {name}, over unjoined hatching", share, "×", 0.5)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        daemon = Daemon(Path(folder), "--device", "axidraw=ebb:absent?model=a3")
        try:
            for row in (*making(), *plotting(daemon)):
                print(row, flush=True)
        finally:
            daemon.stop()
