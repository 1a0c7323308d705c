"""How a G-code file's pen is found, and the lines that must not get in the way."""

import json
import random
from pathlib import Path

import pytest

from harness import run, script_of
from readback import length, svg_strokes


def read(lines, *options):
    """The strokes, y up, and what plotctl said. `|` parts the lines."""
    Path("a.gcode").write_text(lines.replace("|", "\n") + "\n")
    said = run("plotctl", "convert", "a.gcode", "out.svg", "--page=300x300", *options).stderr
    return [[(x, round(300 - y, 3)) for x, y in each] for each in svg_strokes("out.svg")], said


SERVO = "SET_SERVO SERVO=pen ANGLE={}"
ZIGZAG = "{up}|{go} X10 Y10|{down}|G1 X50|G1 Y50|{up}|{go} X100|{down}|G1 Y10|{up}|{go} X0 Y0"


@pytest.mark.parametrize(
    "lines, mm, rule",
    [
        ("M300 S30|M300 S50|G1 X30 Y40|M300 S30|G1 X40|M300 S50|M300 S255|G1 X0 Y0", 10, "m300=30"),
        (ZIGZAG.format(up="M3 S80", down="M5", go="G0"), 120, "spindle=0"),
        (ZIGZAG.format(up="M3 S40", down="M3 S30", go="G0").split("|", 1)[1], 120, "spindle=30"),
        ("M280 P0 S90|G0 X30 Y40|M280 P0 S0|G1 X40|M280 P0 S90|G0 X0 Y0", 10, "servo=0"),
        ("G1 Z2|G0 X10 Y10|G0 Z0|G0 X20|G1 Z10|G1 X0 Y200", 10, "z<=0"),
        ("G0 Z3|G1 X30 Y40|Z1|X40|Z3|Y90|Z1|X50|Z20", 20, "z<=1"),
        ("G0 Z0|M5|G1 X30 Y40|M3 S255|G1 X40|M5|G1 Y90|M3|G1 X50|M5|G0 Z20", 20, "spindle"),
        ("G1 Z5|Z0.3|X30 Y40|X40 E1|Y90|X50 E2", 20, "extrusion"),
        ("M280 P0 S90|M0 Put X5 in|G0 X10 Y10|M280 P0 S25|G1 X20|M280 P0 S90", 10, "servo=25"),
        ("M4|G0 X0 Y0|G1 X5 S0|X15 S200|X20 S0|X30 S800|X35 S0|G0 Y1|G1 X9 S0|M5", 20, "spindle"),
        ("(art (copy 2))|G0 X0 Y0|G1 X10", 10, "g1"),
        ("# a line|G0 X0 Y0|G1 X10|M30|Posted in 2 seconds", 10, "g1"),
        ("G0 X0 Y0 Z5|G1 Z0|G18 G2 X1 Z-1 I1 K0|G17 G1 X11|G0 Z5", 11, "z<=0"),
        ("G0 X9 Y9 Z5|G1 Z0|G19 G3 Y13 J2 K0|G0 Z5", 4, "z<=0"),
        ("G0 X10 Y10|G1 X20|G1 X6.1e-15", 30, "g1"),
        ("G0 X0 Y0|M98 P1 L2|M30|O1|G91 G1 X5|M99", 10, "g1"),
        ("G1 Z2|G1 X90|G0 X20 Y20|G1 Z0|G91|G0 X9 E1|G0 Y6 E1|G90 G1 Z2|G1 X0", 15, "extrusion"),
        ("G1 X90 Y90|G0 X9 E1|G0 Y6 E2|G1 X20|G1 X30 E3|G0 X0", 175, "extrusion"),
        (ZIGZAG.format(up="PEN_UP", down="PEN_DOWN", go="G1"), 120, "macro"),
        (ZIGZAG.format(up=SERVO.format(90), down=SERVO.format(20), go="G0"), 120, "servo=20"),
        ("G0 X0 Y0 A0|G1 X10 A30|G1 Y10|G1 X20 A0|G1 X30 A30|G1 Y20|G0 A0", 40, "axis"),
        ("o<a> sub|G91 G1 X5|o<a> endsub|o<a> call|o<a> call|M2", 10, "g1"),
    ],
)
def test_the_rule_is_found_and_named(lines, mm, rule):
    strokes, said = read(lines)
    assert length(strokes) == pytest.approx(mm, abs=0.01) and f"--pen-down '{rule}'" in said
    assert read(lines, "--pen-down", rule)[0] == strokes


def test_strokes_at_another_height_are_drawn_or_told_of():
    def strokes(up, down, rows):
        return "".join(f"G0 Z{up}|G0 X0 Y{y}|G1 Z{down}|G1 X9|G0 Z{up}|" for y in rows)

    assert length(read(strokes(5, -1, range(1, 20)) + strokes(5, 0.2, [30]))[0]) == 180
    assert "'g1'" in read(strokes(5, 0, range(1, 30)) + strokes(12, 7, [40, 41]))[1]
    assert "every move is drawn" in read("G1 X1|M700|G1 X2|M701|G1 X3|M700|G1 X4")[1]


@pytest.mark.parametrize(
    "lines, stroke",
    [
        ("G92 X0|G53 G1 X60", [(50, 10), (60, 10)]),
        ("G91|G53 G1 X60", [(50, 10), (60, 10)]),
        ("G92 X0 Y0|G53 G1 Y30|X5", [(50, 10), (50, 30), (55, 30)]),
    ],
)
def test_g53_counts_from_the_machines_zero_for_one_line(lines, stroke):
    assert read("G0 X50 Y10|" + lines)[0] == [stroke]


@pytest.mark.parametrize("after", ["", "|G0 Z5", "|G1 X90"])
def test_a_retraction_by_g53_does_not_lower_the_pen(after):
    lines = "G0 Z5|G0 X10 Y10|G1 Z0|G1 X20|G0 Z5|G0 X30|G53 G0 Z0"
    assert read(lines + after)[0] == [[(10, 10), (20, 10)]]


@pytest.mark.parametrize(
    "up, down", [("G0 Z5", "G1 Z0"), ("M5", "M3 S900"), ("M280 P0 S90", "M280 P0 S0")]
)
def test_a_last_dot_is_drawn_though_the_pen_stays_down(up, down):
    lines = f"{up}|G0 X10 Y10|{down}|G1 X20|{up}|G0 X30|{down}"
    assert read(lines)[0] == [[(10, 10), (20, 10)], [(30, 10), (30, 10)]]


def test_a_file_may_be_one_dot_with_no_lift():
    assert read("G0 Z5|G0 X10 Y10|G1 Z0")[0] == [[(10, 10), (10, 10)]]


@pytest.mark.parametrize(
    "lines",
    [
        "G1 Z0|G1 X10|G1 Z5|G1 Y10|G1 Z0",
        "G1 Z0|G1 X10|G1 Z5|G1 Y10|G1 Z0|G1 X20|G1 Z5|G1 Y20|G1 Z0",
        "M3 S30|G1 X10|M3 S60|G1 X20",
    ],
)
def test_as_much_ink_in_other_places_is_a_close_call(lines):
    assert "close call" in read(lines)[1]


def test_a_close_call_is_told_and_can_be_overruled():
    lines = "M3 S30|G1 X10 Y0|M3 S60|G1 X30|M3 S30|G1 X60|M3 S60|G1 X100"
    assert "close call" in read(lines + "|M3 S30|G1 X101|M3 S60")[1]
    assert length(read(lines, "--pen-down", "M3 S30")[0]) == 40
    assert length(read(lines, "--pen-down", "spindle>30")[0]) == 60
    refusal = run("plotctl", "convert", "a.gcode", "b.svg", "--pen-down", "low", status=2)
    assert "is no rule for the pen" in refusal.stderr


@pytest.mark.parametrize(
    "lines, cause",
    [
        ("O1|M98 P1", "nesting limit"),
        ("G0 Z5|G0 X0 A0|G1 Z-1|G1 X20 A90|X50 A400|X81 A720|G0 Z5", "rotary axis"),
        ("G0 X0 A0|G1 X81 A3600|", "rotary axis"),
        ("G1 X0 B0|G1 X40 B90|G1 X81 B180|", "rotary axis"),
        ("G0 Z5|G1 Z-1|G1 A360|G0 Z5|X10|G1 Z-1|G1 A0|G0 Z5", "rotary axis"),
        ("G0 Z5 A0 B0|G1 Z0|X9|Y9|G0 Z5|A90 B0|X0 Y0|G1 Z0|X5|Y9|G0 Z5", "rotary axis"),
        ("M98 P7", "a.gcode:1: the subroutine '7' is not in this file"),
        ("G0 X1|G1 X#1 Y[2]", "a.gcode:2: 'X#1 Y[2]' is no word"),
    ],
)
def test_what_would_change_the_ink_is_refused(lines, cause):
    Path("a.gcode").write_text(lines.replace("|", "\n"))
    assert cause in run("plotctl", "convert", "a.gcode", "b.svg", status=1).stderr


@pytest.mark.parametrize(
    "lines",
    [
        "G0 Z5 A90|X0 Y0|G1 Z0|X10 A90|Y10|X0|G0 Z5|A0",
        "G0 Z5 C0|X5 Y0|G1 Z0|X15|C90|Y10|G0 Z5|C180|G1 Z0|X5|G0 Z5",
    ],
)
def test_an_axis_that_stands_still_or_steers_a_knife_is_no_rotary_work(lines):
    assert length(read(lines)[0]) == 30


@pytest.mark.parametrize(
    "shift",
    ["G52 X50", "G10 L2 P1 X50", "G10 L20 P0 X-40", "G10 L2 P1 X0|G10 L2 P2 X50|G55", "G92 X-40"],
)
def test_a_zero_that_the_file_sets_moves_what_follows(shift):
    strokes, said = read(f"G0 X0 Y5|G1 X10|{shift}|G0 X0|G1 X10")
    assert strokes == [[(0, 5), (10, 5)], [(50, 5), (60, 5)]] and "warning" not in said


@pytest.mark.parametrize(
    "lines",
    [
        "M98 P1 L9999|M30|O1|M98 P2 L9999|M99|O2|G2 I9|M99",
        "M98 P1 L9999|M30|O1|M98 P2 L9999|M99|O2|M99",
        "M98 P1 L99999|M30|O1|G18 G2 I1|M99",
        "M98 P1 L99999|M30|O1|;" + "-" * 1000 + "|M99",
    ],
    ids=["circles", "nothing", "upright arcs", "a comment"],
)
def test_subroutines_draw_on_the_budget(lines):
    Path("a.gcode").write_text(lines.replace("|", "\n"))
    refusal = run("plotctl", "convert", "a.gcode", "b.svg", "--work=1000000", status=1)
    assert "passes the limit work" in refusal.stderr


CONVENTIONS = [
    ("G0 Z5", "G1 Z0"),
    ("G1 Z2", "G1 Z-1"),
    ("G0 Z3", "G1 Z1"),
    ("M5", "M3 S1000"),
    ("M4 S0", "M4 S300"),
    ("M3 S80", "M5"),
    ("M3 S40", "M3 S30"),
    ("M3 S30", "M3 S90"),
    ("M280 P0 S90", "M280 P0 S0"),
    ("M280 P1 S20", "M280 P1 S70"),
    ("M300 S50", "M300 S30"),
    ("M107", "M106 S255"),
    ("M9", "M8"),
    ("M4 S900", "M3 S900"),
    ("M65 P0", "M64 P0"),
    ("M340 P0 S1500", "M340 P0 S900"),
    ("M1 160", "M1 90"),
    ("G0 A0", "G1 A30"),
    ("PEN_UP", "PEN_DOWN"),
    ("", ""),  # extrusion
]
HARMLESS = (
    "M117 Go to X5 Y5|M0 Ready?|; note|(a (b) c)|# note|?|!|~|M300 S440 P200|G4 P0.2|M203 X500 Y500"
    "|M84 X Y|G1 F3000|%|ok|<Idle>|$H|M400|G92 E|(open|M204 S800"
).split("|")


@pytest.mark.parametrize("up, down", CONVENTIONS)
def test_random_drawings_read_back_in_every_convention(up, down):
    for seed in range(8):
        chance = random.Random(f"{up}{down}{seed}")
        travel, filament = chance.choice(["G0", "G1"]), 0
        strokes = [
            [(chance.randrange(1, 999) / 4, chance.randrange(1, 999) / 4) for _ in range(points)]
            for points in chance.choices(range(2, 6), k=chance.randrange(2, 7))
        ]
        lines = [down] * (seed % 2) + [up]  # a test of the pen
        for stroke in strokes:
            lines += ["{} X{} Y{}".format(travel, *stroke[0]), down]
            for x, y in stroke[1:]:
                lines.append(f"G1 X{x} Y{y}" + ("" if down else f" E{(filament := filament + 1)}"))
            lines.append(up)
        lines += ["G0 Z20"] * (seed % 3 == 0) + [f"{travel} X0 Y0"] * (seed % 4 != 0)
        for _ in range(6):
            lines.insert(chance.randrange(len(lines)), chance.choice(HARMLESS))
        drawn, said = read("|".join(lines))
        assert drawn == strokes and "close call" not in said, lines


@pytest.mark.parametrize(
    "options",
    [
        "up=0 down=5",
        "up=8 down=6",
        "pen=servo up=0 down=90",
        "pen=servo up=90 down=0",
        "pen=servo firmware=marlin up=10 down=70",
        "model=idraw",
        "model=grbl-servo-robottini",
    ],
)
@pytest.mark.parametrize("strokes", [[[(9, 9), (9, 30)]], [[(5, 5)] * 2, [(9, 9)] * 2]])
def test_whatever_plotd_writes_it_reads_back(options, strokes):
    Path("a.plot").write_text(f"open page=100x80\n{script_of(strokes)}")
    run("plotctl", "convert", "a.plot", "b.gcode", *(f"--set={each}" for each in options.split()))
    report = json.loads(run("plotctl", "convert", "b.gcode", "c.svg", "--json").stdout)
    assert (report["strokes"], report["drawn_mm"]) == (len(strokes), length(strokes))
    assert report["warnings"] == []
