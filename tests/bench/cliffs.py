"""The benchmark's rows for drawings whose cost could explode, and for the largest gathered jobs."""

import sys
import time
from pathlib import Path
from typing import Callable, NamedTuple

import cliff_drawings as drawings
from rows import report
from temporary_daemon import temporary_daemon

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))

from harness import fields  # noqa: E402

MOST_FOR_TEN_TIMES = 15
MOST_MEBIBYTES = 200

HATCH = "svg hatch=on"
OCCLUDE = "svg hatch=on occlude=on"
AS_SEEN = "svg occlude=on as-seen=on"
OPTIMISE = "svg optimize=on"
HIDE = "svg hidden-lines=on"


class Cliff(NamedTuple):
    name: str
    job: str  # the words after `open`
    drawing: Callable
    size: int  # it is drawn at this size, and at ten times this size


CLIFFS = [
    Cliff("dots in random order, as one fill", HATCH, drawings.stipple, 800),
    Cliff("concentric circles, as one fill", HATCH, drawings.concentric_rings, 40),
    Cliff("concentric occluding discs", OCCLUDE, drawings.concentric_discs, 100),
    Cliff("faces of a cone, hidden lines", HIDE, drawings.cone, 1000),
    Cliff("steps of a Lissajous figure, optimised", OPTIMISE, drawings.lissajous, 20_000),
    Cliff("copies of one circle, optimised", OPTIMISE, drawings.repeated_circle, 200),
    Cliff("spokes drawn twice, optimised", OPTIMISE, drawings.spokes_twice, 1000),
    Cliff("tiny dashes in a large frame, optimised", OPTIMISE, drawings.speck_in_a_frame, 3000),
    Cliff("segments with an end at 10¹²", "svg", lambda n: drawings.rays(n, 1e12), 10_000),
    Cliff("concentric diamonds, as one fill", HATCH, drawings.concentric_diamonds, 40),
    Cliff("concentric circles, on a raster", "png", drawings.concentric_rings, 100),
    Cliff("concentric hatched occluding discs", OCCLUDE, drawings.hatched_discs, 100),
    Cliff("nested occluding stars", OCCLUDE, drawings.nested_stars, 500),
    Cliff("copies of one occluding disc", OCCLUDE, drawings.repeated_disc, 100),
    Cliff("piled occluding discs", AS_SEEN, drawings.piled_discs, 200),
    Cliff("piled discs in two colours", AS_SEEN, drawings.piled_coloured_discs, 200),
    Cliff("occluding slices of a pie", OCCLUDE, drawings.pie, 1000),
    Cliff("slanting occluding slats", OCCLUDE, drawings.occluding_slats, 1000),
    Cliff("occluding ridge lines", OCCLUDE, drawings.ridges, 100),
    Cliff("rings of a clip region, and dashes", "svg", drawings.dashes_in_rings, 100),
    Cliff("united clip regions, and dashes", "svg", drawings.dashes_in_slats, 400),
    Cliff("nested clip regions", "svg", drawings.nested_clips, 40),
    Cliff("faces of a closed cone, hidden lines", HIDE, drawings.closed_cone, 1000),
    Cliff("faces of a cylinder, hidden lines", HIDE, drawings.cylinder, 400),
    Cliff("copies of one mesh, hidden lines", HIDE, drawings.repeated_solid, 300),
]


def script_for(job, drawing):
    return f"open {job} page=300x300\n{''.join(drawing)}end\n".encode()


def cpu_seconds(daemon):
    """Reads the clock that clock_getcpuclockid names on Linux, which Python does not offer."""
    return time.clock_gettime(~daemon.process.pid << 3 | 2)


def run_job(daemon, script):
    """The daemon's CPU seconds."""
    start = cpu_seconds(daemon)
    files = fields(daemon.talk(script)[-1])["files"]
    seconds = cpu_seconds(daemon) - start
    for file in files:
        file.unlink()
    return seconds


def race(daemon, *scripts):
    """Each script's best of five turns."""
    turns = [[run_job(daemon, script) for script in scripts] for _ in range(5)]
    return map(min, zip(*turns))


def scaling(daemon):
    for name, job, drawing, size in CLIFFS:
        small, large = race(daemon, *(script_for(job, drawing(n)) for n in (size, 10 * size)))
        yield report(f"{10 * size:,} {name}", 1000 * large, "ms")
        what = f"that time over the time for {size:,}"
        yield report(what, large / small, "×", MOST_FOR_TEN_TIMES)


def remote_ends(daemon):
    far, near = race(daemon, *(script_for("svg", drawings.rays(100_000, r)) for r in (1e12, 1e3)))
    yield report("a segment with an end at 10¹²: time over one with an end at 10³", far / near, "×")


def triangles_memory(daemon):
    run_job(daemon, script_for(HIDE, drawings.torus(1250, 400)))
    what = "a million triangles, hidden lines: the daemon's peak memory"
    yield report(what, daemon.peak_mebibytes(), "MiB", MOST_MEBIBYTES)


def occlusion_memory(daemon):
    run_job(daemon, script_for(OCCLUDE, drawings.occluded_items(500_000)))
    what = "500,000 occluded items: the daemon's peak memory"
    yield report(what, daemon.peak_mebibytes(), "MiB", MOST_MEBIBYTES)


if __name__ == "__main__":
    for section in (scaling, remote_ends, triangles_memory, occlusion_memory):
        with temporary_daemon() as fresh:
            for row in section(fresh):
                print(row, flush=True)
