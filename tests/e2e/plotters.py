"""Emulated machines behind a real daemon, and the judging of their ink."""

import collections
import contextlib
import functools
import json
import math
import random
import signal

from emulators import Ebb, Grbl, Hpgl, Marlin, SimulatedStation, Station
from harness import Daemon, fields, script_of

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

    def check_matches(self, wanted):
        assert self.outside(wanted)[:3] == [], "stray ink"
        assert wanted.outside(self)[:3] == [], "missing ink"


def check_same_ink(drawn, wanted):
    Ink(drawn).check_matches(Ink(wanted))


def inked(millimetres):
    """A predicate for a station."""
    return lambda machine: machine.ink_mm >= millimetres


class Plotter:
    """An emulated machine, with a daemon that knows it as the device `p`.

    They run on a simulated clock. With a `speed` they use a real port instead, and the machine runs
    at that multiple of real time. `start` takes a Daemon's arguments after its folder, or is None.
    """

    def __init__(
        self, folder, start, kind, options="", speed=None, station=None, uri=None, **machine
    ):
        self.name = kind
        self.kind = KINDS[kind]
        self.machine = self.kind.machine(**machine)
        self.port = None if station == {"tcp": True} else folder / "port"
        self.is_simulated = speed is None
        if self.is_simulated:
            self.station = SimulatedStation(self.machine, self.port, **(station or {}))
        else:
            self.station = Station(self.machine, self.port, speed=speed, **(station or {}))
        self.uri = (uri or self.kind.uri) + options
        self.start = start or functools.partial(Daemon, folder, "--config", "/dev/null")

    def __enter__(self):
        with contextlib.ExitStack() as stack:
            stack.enter_context(self.station)
            target = self.port or f"tcp://127.0.0.1:{self.station.port}"
            program = {"program": "plotd-simulated"} if self.is_simulated else {}
            self.daemon = self.start("--device", "p=" + self.uri.format(target), **program)
            stack.pop_all()
        return self

    def __exit__(self, *failure):
        try:
            if self.is_simulated:
                self.station.start_clock()  # lifting the pen takes time
            self.daemon.stop()
        finally:
            self.station.__exit__(*failure)

    def send(self, drawing, options=""):
        """Hands a job over, and gives its number. On the simulated clock it arrives all at once."""
        script = drawing if isinstance(drawing, str) else script_of(drawing)
        with self.daemon.connect() as client:
            # Some options have the daemon ask the machine first, for which the clock must run.
            fields(client.ask(f"open p page={self.kind.page} {options}"))
            with self.station.clock_stopped() if self.is_simulated else contextlib.nullcontext():
                client.send(f"{script}end\n")
                return int(fields(client.finish()[-1])["job"])

    def send_until(self, predicate, drawing, options=""):
        """Like `send`, and then stops the clock at the first moment at which `predicate` holds."""
        self.station.stop_clock()
        job = self.send(drawing, options)
        assert self.station.run_until(predicate), self.ctl("show", job)
        return job

    def interrupt(self, action, *arguments):
        return self.station.interrupt(action, *arguments)

    def restart(self, how=signal.SIGTERM, uri=None):
        """With `uri`, the device is edited meanwhile."""
        self.daemon.stop(how)
        if uri:
            arguments = self.daemon.arguments
            arguments[arguments.index("--device") + 1] = "p=" + uri.format(self.port)
        self.daemon.start()
        if self.is_simulated:
            self.station.start_clock()

    def resume(self, job, *flags):
        """Resumes as an operator would who is told of a lost position. Gives the report."""
        report = fields(self.daemon.talk(f"resume {job} {' '.join(flags)}\n")[0])
        if report["position_lost"] == "true":
            self.station.settle()
            with self.station.lock:
                self.machine.put_at_origin()
            self.ctl("home", "--here")
            report = fields(self.daemon.talk(f"resume {job} {' '.join(flags)}\n")[0])
        return report

    def await_stop(self, job):
        return self.await_state(job, "paused", "held", "done")

    def see_through(self, job):
        """Puts in each pen and resumes at each pause. Gives the pauses' reports, with the ink."""
        pauses = []
        while (report := self.await_stop(job))["state"] == "paused":
            pauses.append(dict(report, ink=round(self.look("ink_mm"), 1)))
            if report["wanted_pen"] != "0":
                with self.station.lock:
                    self.machine.put_in_pen(int(report["wanted_pen"]))
            self.daemon.talk(f"resume {job}\n")
        assert report["state"] == "done", report["reason"]
        return pauses

    def lay(self, left, top, page):
        """Says where a page's top left corner lies on the page that fills the bed."""
        to_bed = KINDS[self.name].to_page
        self.kind = self.kind._replace(
            page=page, to_page=lambda *point: (to_bed(*point)[0] - left, to_bed(*point)[1] - top)
        )

    def reset_and_finish(self, job):
        """Resets the machine in mid-plot, and sees the job through."""
        self.station.reset()
        self.station.start_clock()
        self.await_state(job, "held")
        self.resume(job)
        self.await_state(job, "done")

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

    def unattended_seconds(self):
        """For how long the machine has worked on after the daemon took it to be finished.

        Simulated time is too quick for a test to catch the machine still moving after a reply.
        """
        self.station.settle()
        return self.station.unattended_seconds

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
        drawn.check_matches(wanted)
        middles = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for _, a, b in wanted.segments]
        return sum(len(drawn.strokes_at(middle)) > 1 for middle in middles)


def check_without_tails(p, drawing):
    """Each stroke is on the paper once, and begins and ends within a motor's step of its place."""
    track = p.track()
    assert len(track) == len(drawing) and p.check(drawing) == 0
    for drawn, wanted in zip(track, drawing):
        assert math.dist(drawn[0], wanted[0]) < 0.01 and math.dist(drawn[-1], wanted[-1]) < 0.01
