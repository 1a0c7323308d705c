"""The machines that are tried, and where the manual says that a page lands on each."""

import functools
import math
import uuid
from typing import Callable, NamedTuple

from emulators import Ebb, Grbl, Hpgl, Marlin

from .ink import Line, clipped

BED = (80, 60)  # small, so that travel is short and a moved origin cuts drawings
SMALLER_BED = "55x35"
TIMEOUT = 1.5  # seconds of silence


class Placement(NamedTuple):
    """In the emulator's physical millimetres. The page's corner is at `origin`."""

    origin: tuple
    low: tuple
    high: tuple
    may_turn: bool
    y_is_up: bool
    paper_height: float = 0  # if given, a page that is not turned lies against the paper's top
    offset: tuple = (0, 0)  # of the paper, into the bed

    def for_drawing(self, drawing):
        return self._replace(offset=drawing.offset or self.offset)

    def place(self, page, lines, margin):
        """The ink that is no more than `margin` out of reach. Beds are wider than high."""
        width, height = page
        is_turned = self.may_turn and height > width

        def on_bed(x, y):
            if is_turned:
                x, y = y, width - x
            is_from_top = self.paper_height and not is_turned
            right, along = self.offset[0], -self.offset[1] if is_from_top else self.offset[1]
            if self.y_is_up:
                y = (width if is_turned else self.paper_height or height) - y
            return self.origin[0] + right + x, self.origin[1] + along + y

        placed = [Line(line.pen, on_bed(*line.start), on_bed(*line.end)) for line in lines]
        return clipped(placed, [mm - margin for mm in self.low], [mm + margin for mm in self.high])

    def reach_on(self, page):
        """The top left and bottom right corners of the part of the page that is within reach."""
        width, height = page
        edges = [Line(None, (0, 0), (width, 0)), Line(None, (0, 0), (0, height))]
        spans = []
        for side, edge in zip(page, self.place(page, edges, math.inf)):
            axis = 0 if abs(edge.end[0] - edge.start[0]) > 1 else 1
            sign = math.copysign(1, edge.end[axis] - edge.start[axis])
            ends = sorted(sign * (end[axis] - edge.start[axis]) for end in (self.low, self.high))
            spans.append((max(0, ends[0]), min(side, ends[1])))
        return tuple(zip(*spans))


class Model(NamedTuple):
    make_machine: Callable
    uri: str
    edits: dict  # true things to say of the machine: each option's values, None being its default
    false_edit: dict  # moves the machine's own zero, or its paper
    has_switches: bool = False
    must_home: bool = False  # it is locked until it has been homed
    corner: tuple = (0, 0)  # where homing leaves the pen
    reboots_on_open: bool = False
    stalls: int = 1
    hard_clip: tuple = ((10, 4), (11040 / 40.2, 7721 / 40.2))  # on HP-GL's A4: its corner and size

    @property
    def is_hpgl(self):
        """It has a carousel, and an origin that cannot be moved or lost."""
        return self.uri.startswith("hpgl")

    @property
    def has_button(self):
        return self.uri.startswith("ebb")

    def make_named(self, name):
        """A Marlin's build can have an identifier of its own. An HP-GL plotter has nothing."""
        if "marlin" in self.uri and name:
            return self.make_machine(uuid=str(uuid.uuid5(uuid.NAMESPACE_OID, name)))
        return self.make_machine(name=name) if name and not self.is_hpgl else self.make_machine()

    def placement(self, options, origin):
        may_turn = options.get("turn") != "off"
        if self.is_hpgl:
            (left, bottom), limits = self.hard_clip
            return Placement((-left, -bottom), (0, 0), limits, may_turn, True, paper_height=210)
        bed = tuple(map(int, options["size"].split("x"))) if options.get("size") else BED
        return Placement(origin, origin, bed, may_turn, not self.uri.startswith("ebb"))

    @property
    def live_settings(self):
        settings = ["speed=25", "speed=70", "speed=", "park=20,10", "park="]
        if self.uri.startswith("ebb"):
            return settings + ["up=70", "down=20", "down-rate=25", "acceleration=400"]
        has_z_pen = not self.is_hpgl and "servo" not in self.uri
        return settings + (["up=3", "down=-0.5", "z-feed=600"] if has_z_pen else [])

    def device(self, port, options):
        options = {key: value for key, value in options.items() if value}
        base, _, query = self.uri.partition("?")
        options = {**dict(pair.split("=") for pair in query.split("&")), **options}
        query = "".join(f"&{key}={value}" for key, value in options.items())
        return f"{base}{port}?baud={9600 if self.is_hpgl else 115200}&timeout={TIMEOUT}{query}"


def _grbl(settings=(), **options):
    return functools.partial(Grbl, settings={130: BED[0], 131: BED[1], **dict(settings)}, **options)


_TURN = {"turn": [None, "off"]}
_SIZE = {"size": [None, SMALLER_BED]}
_FEED = {"feed": [None, "1500", "5000"]}
_SPEED = {"speed": [None, "40", "100"]}
_GCODE_EDITS = {**_TURN, **_SIZE, **_FEED}
_ZERO = {"origin": "top-left"}
_GRBL = "gcode:?firmware=grbl&boot-wait=0"
_MARLIN = "gcode:?firmware=marlin&boot-wait=0&size={}x{}".format(*BED)


def _homing_grbl(make_machine, options="", corner=(1, 1)):
    edits = {**_TURN, **_FEED}
    uri = _GRBL + options
    return Model(make_machine, uri, edits, _ZERO, has_switches=True, must_home=True, corner=corner)


def _ebb(options="", **machine):
    uri = "ebb:?size={}x{}".format(*BED) + options
    return Model(functools.partial(Ebb, size=BED, **machine), uri, {**_TURN, **_SIZE, **_SPEED}, {})


MODELS = {
    "grbl": Model(_grbl(), _GRBL, _GCODE_EDITS, _ZERO),
    "grbl-rebooting": Model(
        _grbl(pen="servo"),
        "gcode:?firmware=grbl&pen=servo",
        _GCODE_EDITS,
        _ZERO,
        reboots_on_open=True,
    ),
    "grbl-switches": _homing_grbl(_grbl({20: 1, 22: 1, 23: 3})),
    "grbl-0.9": Model(
        _grbl(flavour="grbl0.9", pen="servo"),
        _GRBL + "&model=grbl-servo-robottini",
        _GCODE_EDITS,
        _ZERO,
    ),
    "grbl-forced-origin": _homing_grbl(_grbl({22: 1, 23: 3}, homed_at=(0, 0, 0))),
    "grblhal": _homing_grbl(_grbl({10: 1025, 22: 1, 23: 3}, flavour="grblhal")),
    "grblhal-start-up-blocks": Model(
        _grbl(flavour="grblhal", pen="servo", startup=["G93"]),
        _GRBL + "&pen=servo",
        _GCODE_EDITS,
        _ZERO,
    ),
    "fluidnc": _homing_grbl(
        _grbl({22: 1, 23: 3}, flavour="fluidnc", planner=60, pen="servo"),
        "&firmware=fluidnc&pen=servo",
        corner=(0, 0),
    ),
    "grbl-quick-lifts": Model(_grbl(), _GRBL + "&contact=0.5", _GCODE_EDITS, _ZERO),
    "marlin": Model(
        functools.partial(Marlin, size=BED), _MARLIN + "&endstops=off", _GCODE_EDITS, _ZERO
    ),
    "marlin-switches": Model(
        functools.partial(Marlin, size=BED), _MARLIN, _GCODE_EDITS, _ZERO, has_switches=True
    ),
    "marlin-servo": Model(
        functools.partial(Marlin, size=BED, pen="servo"),
        _MARLIN + "&pen=servo",
        _GCODE_EDITS,
        _ZERO,
        has_switches=True,
    ),
    "marlin-large-planner": Model(
        functools.partial(Marlin, size=BED, planner_depth=32, top_speeds=(300, 300, 5)),
        _MARLIN + "&up=2",
        _GCODE_EDITS,
        _ZERO,
        has_switches=True,
    ),
    "marlin-must-home": Model(
        functools.partial(Marlin, size=BED, pen="servo", must_home=True, advanced_ok=True),
        _MARLIN + "&pen=servo",
        _GCODE_EDITS,
        _ZERO,
        has_switches=True,
        must_home=True,
    ),
    "marlin-quick-lifts": Model(
        functools.partial(Marlin, size=BED),
        _MARLIN + "&endstops=off&contact=0.5",
        _GCODE_EDITS,
        _ZERO,
    ),
    "marlin-quick-servo": Model(
        functools.partial(Marlin, size=BED, pen="servo", servo_contact=40, servo_lag=0.04),
        _MARLIN + "&endstops=off&pen=servo&contact=40",
        _GCODE_EDITS,
        _ZERO,
    ),
    "hpgl": Model(
        functools.partial(Hpgl, pen_change=0.5),
        "hpgl:?model=hp7475a&paper=a4",
        {**_TURN, **_SPEED},
        {"paper": "a3"},
        stalls=6,
    ),
    "hpgl-slow": Model(
        functools.partial(Hpgl, "7440A", pen_change=0.5, reply_seconds=0.26),
        "hpgl:?model=hp7440a&paper=a4",
        {**_TURN, **_SPEED},
        {},
        stalls=8,
        hard_clip=((15, 10), (10900 / 40, 7650 / 40)),
    ),
    "hpgl-without-oh": Model(
        functools.partial(Hpgl, "7470A", pen_change=0.5),
        "hpgl:?model=hp7470a&paper=a4",
        {**_TURN, **_SPEED},
        {},
        stalls=2,
        hard_clip=((15, 10), (10900 / 40, 7650 / 40)),
    ),
    "hpgl-feeding": Model(
        functools.partial(Hpgl, "7550A", pen_change=0.5),
        "hpgl:?model=hp7550a&paper=a4",
        {**_TURN, **_SPEED},
        {},
        stalls=8,
        hard_clip=((12, 4), (10870 / 40, 7600 / 40)),
    ),
    "hpgl-flatbed": Model(
        functools.partial(Hpgl, "DXY-1300", pen_change=0.5),
        "hpgl:?model=dxy&paper=a4",
        {**_TURN, **_SPEED},
        {},
        stalls=8,
        hard_clip=((0, 0), (297, 210)),
    ),
    "ebb": _ebb(),
    "ebb-quick-lifts": _ebb("&contact=35", contact=35),
    "ebb-quick-prompt": _ebb("&contact=35", contact=35, lag=0, version="3.0.3"),
    "ebb-2.4.4": _ebb(version="2.4.4"),
    "ebb-nextdraw": _ebb("&model=nextdraw-8511", model="nextdraw-8511", version="3.0.3"),
}

PROTOCOLS = [
    [name for name in MODELS if name.startswith(prefixes)]
    for prefixes in (("grbl", "fluidnc"), "marlin", "hpgl", "ebb")
]


def model_name(seed):
    """Seeds take the protocols in turn, and each protocol takes its models in turn."""
    turn, protocol = divmod(seed, len(PROTOCOLS))
    return PROTOCOLS[protocol][turn % len(PROTOCOLS[protocol])]
