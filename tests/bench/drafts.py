"""The benchmark's rows for drafts: moving the paper, and Plot, against the first preview."""

import math
import random
import statistics
import sys
import time
from pathlib import Path

from rows import report
from temporary_daemon import temporary_daemon

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))

from console_page import Console  # noqa: E402

SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="150mm" viewBox="0 0 200 150">'
    '<g fill="none" stroke="black" stroke-width="0.3">{}</g></svg>'
)


def stipple(chance):
    """2.5 MB of small circles."""
    return "".join(
        f'<circle cx="{chance.uniform(5, 195):.3f}" cy="{chance.uniform(5, 145):.3f}" r="0.3"/>\n'
        for _ in range(57_000)
    )


def flow_field(chance):
    lines = []
    for _ in range(4000):
        x, y, points = chance.uniform(30, 170), chance.uniform(30, 120), []
        for _ in range(50):
            angle = 3 * math.sin(x / 17) + 2 * math.cos(y / 13)
            x, y = x + math.cos(angle) / 2, y + math.sin(angle) / 2
            points.append(f"{x:.3f},{y:.3f}")
        lines.append(f'<polyline points="{" ".join(points)}"/>\n')
    return "".join(lines)


def seconds_for(console, path):
    start = time.perf_counter()
    status, content = console.ask("POST", path)
    assert status == 200, content
    return time.perf_counter() - start


def times_of(console, svg, options):
    """Of the first preview, of one with the paper moved, and of Plot."""
    draft = console.json("POST", "drafts?name=a.svg", svg)["draft"]
    steps = ["preview?offset=0,0", "preview?offset=20,10", "plot?offset=20,10&hold=on"]
    return [seconds_for(console, f"drafts/{draft}/{step}&device=p{options}") for step in steps]


if __name__ == "__main__":
    with temporary_daemon() as daemon:
        daemon.ctl("add", "p", f"ebb:{daemon.folder}/absent?model=v3")
        for name, draw in (("a stipple", stipple), ("a flow field", flow_field)):
            drawing = SVG.format(draw(random.Random(1)))
            for how, query in (("optimised", "&optimize=on"), ("as it is", "")):
                runs = [times_of(Console(daemon), drawing, query) for _ in range(5)]
                first, moved, plot = map(statistics.median, zip(*runs))
                print(report(f"drafts: {name}, {how}: the first preview", 1000 * first, "ms"))
                print(report("drafts:   one after moving the paper, over that", moved / first, "×",
                             0.1))
                print(report("drafts:   Plot, over that", plot / first, "×"))
