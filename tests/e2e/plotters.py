"""Emulated machines behind a real daemon, and the judging of their ink."""

import collections
import json
import math
import random

from emulators import Ebb, Grbl, Hpgl, Marlin, Station
from harness import fields, script_of

Kind = collections.namedtuple("Kind", "machine uri page to_page")

KINDS = {
    "grbl": Kind(Grbl, "gcode:{}?firmware=grbl&boot-wait=0", "300x200", lambda x, y: (x, 200 - y)),
    "marlin": Kind(
        Marlin,
        "gcode:{}?firmware=marlin&size=300x200&boot-wait=0",
        "300x200",
        lambda x, y: (x, 200 - y),
    ),
    "hpgl": Kind(Hpgl, "hpgl:{}?model=hp7475a&paper=a4", "297x210", lambda x, y: (x + 10, 206 - y)),
    "ebb": Kind(Ebb, "ebb:{}?model=v3", "300x218", lambda x, y: (x, y)),
}

TOLERANCE = 0.06  # mm: a few steps


def meanders(seed, rows=6, segments=30, step=(0.5, 3)):
    """Wavy strokes that never cross, with a dot and a long line after each."""
    rng = random.Random(seed)
    strokes = []
    for row in range(rows):
        x, top = 20, 20 + 8 * row
        strokes.append([])
        for _ in range(segments + 1):
            strokes[-1].append((round(x, 3), round(top + rng.uniform(0, step[1]), 3)))
            x += rng.uniform(*step)
        strokes += [[(x + 1, top)] * 2, [(x + 1, top + 5), (20, top + 5)]]
    return strokes


def segments_of(strokes):
    return [
        (index, a, b)
        for index, stroke in enumerate(strokes)
        for a, b in zip(stroke, stroke[1:] or stroke)
    ]


def points_along(a, b, spacing):
    count = max(1, math.ceil(math.dist(a, b) / spacing))
    return [
        (a[0] + (b[0] - a[0]) * i / count, a[1] + (b[1] - a[1]) * i / count)
        for i in range(count + 1)
    ]


class Ink:
    def __init__(self, strokes):
        self.segments = segments_of(strokes)
        self.cells = collections.defaultdict(set)
        for segment in self.segments:
            for x, y in points_along(*segment[1:], 0.4):
                for dx in (-0.4, 0.4):
                    for dy in (-0.4, 0.4):
                        self.cells[math.floor(x + dx), math.floor(y + dy)].add(segment)

    def strokes_at(self, point):
        def is_near(a, b):
            along, offset = complex(*b) - complex(*a), complex(*point) - complex(*a)
            share = min(1, max(0, (offset / along).real)) if along else 0
            return abs(offset - share * along) <= TOLERANCE

        cell = self.cells[math.floor(point[0]), math.floor(point[1])]
        return {index for index, a, b in cell if is_near(a, b)}

    def outside(self, other):
        return [
            point
            for _, a, b in self.segments
            for point in points_along(a, b, 0.25)
            if not other.strokes_at(point)
        ]


class Plotter:
    def __init__(
        self, folder, start, kind, options="", speed=20, station=None, uri=None, **machine
    ):
        self.kind = KINDS[kind]
        self.machine = self.kind.machine(**machine)
        self.port = None if station == {"tcp": True} else folder / "port"
        self.station = Station(self.machine, self.port, speed=speed, **(station or {}))
        self.uri = (uri or self.kind.uri) + options
        self.start = start

    def __enter__(self):
        self.station.__enter__()
        target = self.port or f"tcp://127.0.0.1:{self.station.port}"
        self.daemon = self.start("--device", "p=" + self.uri.format(target))
        return self

    def __exit__(self, *failure):
        self.daemon.stop()
        self.station.__exit__(*failure)

    def send(self, drawing, options=""):
        """Hands a job over, and gives its number."""
        script = drawing if isinstance(drawing, str) else script_of(drawing)
        replies = self.daemon.talk(f"open p page={self.kind.page} {options}\n{script}end\n")
        return int(fields(replies[-1])["job"])

    def ctl(self, *arguments, **options):
        return json.loads(self.daemon.ctl(*arguments, "--json", **options).stdout)

    def await_state(self, job, *states):
        with self.daemon.connect() as client:
            client.send(f"watch {job}\n")
            while (report := fields(client.line()))["state"] not in states:
                assert report["state"] in ("open", "queued", "plotting"), report.get("reason")
            return report

    def plot(self, drawing, options=""):
        return self.await_state(self.send(drawing, options), "done")

    def look(self, name):
        with self.station.lock:
            return getattr(self.machine, name)

    def track(self):
        with self.station.lock:
            return [
                [self.kind.to_page(*point) for point in stroke] for stroke in self.machine.track
            ]

    def check(self, drawing):
        """All of the drawing and nothing else is on the paper. Gives the segments drawn twice."""
        assert self.look("violations") == []
        wanted, drawn = Ink(drawing), Ink(self.track())
        assert drawn.outside(wanted)[:3] == [], "stray ink"
        assert wanted.outside(drawn)[:3] == [], "missing ink"
        middles = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for _, a, b in wanted.segments]
        return sum(len(drawn.strokes_at(middle)) > 1 for middle in middles)
