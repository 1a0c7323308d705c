"""Machines that know where the pen meets the paper: the same ink, sooner."""

import math
import random
import re

import pytest

from harness import run, script_of
from plotters import check_without_tails, inked
from readback import svg_strokes

SERVO = {"pen": "servo", "servo_contact": 40}
PROMPT_SERVO = dict(SERVO, servo_seconds=0.02, servo_lag=0)
LATE_SERVO = dict(SERVO, servo_seconds=0.085, servo_lag=0.065)


def hops(seed=1, count=24):
    """Dots, dashes and bends, with gaps from a hair to 70 mm between them."""
    chance, strokes = random.Random(seed), []
    x, y = 20.0, 20.0
    while len(strokes) < count:
        size = chance.choice([0, 0.15, 0.6, 3, 9])
        bend = [(x + size / 2, y + size / 3)] if size > 1 else []
        strokes.append([(round(a, 3), round(b, 3)) for a, b in [(x, y), *bend, (x + size, y)]])
        x += size + chance.choice([0.2, 0.5, 2, 8, 14, 17, 30, 70]) * chance.uniform(1, 1.1)
        x, y = (x, y) if x < 200 else (20 + x % 7, y + 12)
    return strokes


def estimate(p, drawing, *options):
    arguments = ["plot", "-", "-d", "p", "--page", p.kind.page, "--dry-run", *options]
    return p.ctl(*arguments, input=script_of(drawing))["estimate_s"]


@pytest.mark.parametrize("lag", [0, None], ids=["prompt", "late"])
@pytest.mark.parametrize(
    "options, machine",
    [
        ("&contact=35", {"contact": 35}),
        ("&contact=35", {"contact": 35, "version": "2.4.4"}),
        ("&contact=30", {"contact": 30.01}),
        ("&contact=58", {"contact": 58}),
        ("&contact=45&clearance=1&short-hop=0", {"contact": 45}),
        ("&contact=36&clearance=18&down-rate=100&up-rate=20", {"contact": 36}),
        ("&contact=35&acceleration=5000&travel-acceleration=8000", {"contact": 35}),
        ("&contact=35&lift=brushless", {"contact": 35, "lift": "brushless", "version": "3.0.3"}),
    ],
)
def test_an_axidraw_leaves_no_tail_and_no_gap_however_its_pen_follows(
    plotter, options, machine, lag
):
    p = plotter("ebb", options, lag=lag, **machine)
    p.plot(hops())
    check_without_tails(p, hops())


def stall_after_every_command(p, seconds, before_write):
    def watch():
        heard = len(p.machine.received)
        p.station.when(lambda machine: len(machine.received) > heard, stall)

    def stall():
        p.station.stall_host(seconds, before_write)
        watch()

    p.station.when(lambda machine: b"SP,0" in machine.received, stall)


@pytest.mark.parametrize("lag", [0, None], ids=["prompt", "late"])
@pytest.mark.parametrize("version, lift", [("2.4.4", "standard"), ("3.0.3", "brushless")])
@pytest.mark.parametrize("seconds, before_write", [(0.02, False), (0.4, False), (600, True)])
def test_an_axidraw_leaves_no_tail_and_no_gap_however_the_host_stalls(
    plotter, version, lift, lag, seconds, before_write
):
    p = plotter("ebb", f"&contact=35&lift={lift}", contact=35, version=version, lift=lift, lag=lag)
    stall_after_every_command(p, seconds, before_write)
    p.plot(hops(5, 10))
    check_without_tails(p, hops(5, 10))
    assert p.look("plot_seconds") > 100 * seconds


def test_a_wrong_contact_shows_as_tails_or_gaps(plotter):
    p = plotter("ebb", "&contact=35", contact=50)
    p.plot(hops())
    with pytest.raises(AssertionError):
        check_without_tails(p, hops())


@pytest.mark.parametrize(
    "kind, options, machine",
    [
        ("grbl", "&contact=0.5", {}),
        ("marlin", "&contact=0.5", {}),
        ("grbl", "&pen=servo&contact=40", PROMPT_SERVO),
        ("grbl", "&pen=servo&contact=40", LATE_SERVO),
        ("marlin", "&pen=servo&contact=40", PROMPT_SERVO),
        ("marlin", "&pen=servo&contact=40", LATE_SERVO),
        (
            "marlin",
            "&pen=servo&up=30&down=90&contact=75.5",
            dict(LATE_SERVO, servo_up=30, servo_down=90, servo_contact=75.5),
        ),
        ("ebb", "&contact=35", {"contact": 35}),
    ],
)
def test_quick_lifts_draw_the_same_ink_sooner_and_as_estimated(plotter, kind, options, machine):
    drawing = hops(2, 60)
    p = plotter(kind, options, **machine)
    p.plot(drawing)
    check_without_tails(p, drawing)
    quick = estimate(p, drawing)
    assert p.look("plot_seconds") == pytest.approx(quick, rel=0.04)
    p.ctl("set", "quick-lifts=off")
    assert quick < 0.93 * estimate(p, drawing)


def test_an_axidraw_stays_low_for_a_short_hop_and_rises_fully_for_a_long_one(plotter):
    p = plotter("ebb", "&contact=35", contact=35)
    p.plot([[(10, 10), (20, 10)], [(25, 10), (30, 10)], [(100, 10), (110, 10)]])
    sent = p.look("received").decode()
    sent = sent[sent.index("SP,0") :]
    hover, up = "SC,4,17045", "SC,4,20641"  # 40 and 60 per cent
    short_hop, long_hop = [hover, "SP,1", "SP,0"], [up, "SP,1", hover, "SP,1", "SP,0"]
    commands = re.findall(r"SC,4,\d+|SP,\d", sent)
    assert commands[:11] == ["SP,0", *short_hop, *long_hop, up, "SP,1"]


@pytest.mark.parametrize("kind, contact", [("ebb", 35), ("grbl", 0.5), ("marlin", 0.5)])
def test_a_pause_in_the_middle_of_a_hop_lifts_the_pen_all_the_way(plotter, kind, contact):
    drawing = hops(3, 40)
    p = plotter(kind, f"&contact={contact}", **({"contact": 35} if kind == "ebb" else {}))
    job = p.send_until(lambda machine: inked(10)(machine) and not machine.pen_is_down, drawing)
    p.interrupt(p.ctl, "pause", job)
    p.await_state(job, "paused")
    heights = re.findall(r"SC,4,\d+|Z[\d.]+", p.look("received").decode("latin-1"))
    assert heights[-1] == ("SC,4,20641" if kind == "ebb" else "Z5") and not p.look("pen_is_down")
    p.resume(job)
    p.await_state(job, "done")
    p.check(drawing)


def test_a_pen_with_its_own_height_gets_full_lifts(plotter):
    p = plotter("ebb", "&contact=35", contact=50)
    p.plot(hops(), "pen-height=45")
    check_without_tails(p, hops())


def moves_of(path):
    """Each move of a G-code file, as its code and its two ends."""
    at = {"X": 0.0, "Y": 0.0, "Z": 5.0}
    for line in path.read_text().splitlines():
        if re.match("G[01] ", line):
            start = tuple(at.values())
            at.update({axis: float(mm) for axis, mm in re.findall(r"([XYZ])(\S+)", line)})
            yield line[:2], start, tuple(at.values())


def convert(folder, drawing, *options):
    (folder / "in.plot").write_text("open page=300x200\n" + script_of(drawing) + "end\n")
    run("plotctl", "convert", "in.plot", "out.gcode", *(f"--set={each}" for each in options))
    return folder / "out.gcode"


def test_a_z_axis_travels_above_the_clearance_and_comes_down_no_faster_than_it_is_told(folder):
    moves = list(moves_of(convert(folder, hops(), "contact=0.5", "clearance=0.8")))
    travels = [(a, b) for code, a, b in moves if code == "G0" and a[:2] != b[:2]]
    assert min(min(a[2], b[2]) for a, b in travels) == 1.3
    slopes = [abs(b[2] - a[2]) / math.dist(a[:2], b[:2]) for a, b in travels]
    assert 0.1 < max(slopes) <= 1000 / math.hypot(6000, 6000) + 0.001
    assert any(a[2] == 1.3 and b[2] == 5 for a, b in travels)
    assert all(a[2] == b[2] == 0 for code, a, b in moves if code == "G1" and a[:2] != b[:2])


@pytest.mark.parametrize(
    "options",
    [
        ["contact=0.5"],
        ["contact=0.2", "clearance=0.1", "firmware=marlin"],
        ["contact=-1", "up=-5", "down=0"],
        ["contact=0.5", "short-hop=1000"],
        ["pen=servo", "contact=35"],
        ["pen=servo", "contact=35", "short-hop=1000"],
        ["pen=servo", "contact=35", "firmware=marlin"],
        ["pen=servo", "contact=85", "up=30", "down=90"],
    ],
    ids=" ".join,
)
def test_a_file_with_quick_lifts_reads_back_as_the_same_strokes(folder, options):
    drawing = [stroke for stroke in hops(4, 40) if stroke[0] != stroke[-1]]
    convert(folder, drawing, *options)
    run("plotctl", "convert", "out.gcode", "back.svg")
    read = svg_strokes(folder / "back.svg")
    assert [math.dist(s[0], s[-1]) for s in read] == pytest.approx(
        [math.dist(s[0], s[-1]) for s in drawing], abs=0.003
    )


@pytest.mark.parametrize("change", ["down=40", "up=35", "contact=60", "contact=20"])
def test_a_contact_outside_the_swing_is_refused(plotter, change):
    p = plotter("ebb", "&contact=35")
    refusal = p.daemon.ctl("set", change, status=1).stderr
    assert "contact" in refusal and "not between `down`" in refusal
