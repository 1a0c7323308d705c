"""Pens and layers: their order, their own settings, and what a layer's name asks for."""

import json
import re
import signal
from pathlib import Path

import pytest

from artwork import bar, layer, path, square, svg_file
from harness import run, script_of
from plotters import inked
from readback import gcode_strokes, length, svg_strokes

COLOURS = ["red", "blue", "black"]
INTERLEAVED = "".join(path(bar(10 + 4 * i), COLOURS[i % 3]) for i in range(12))


def converted(art, *options, to="out.svg"):
    return json.loads(run("plotctl", "convert", art, to, "--json", *options).stdout)


def plot(p, art, *options):
    return p.ctl("plot", art, "-d", "p", *options)["job"]


@pytest.mark.parametrize("kind", ["ebb", "grbl"])
def test_a_file_is_drawn_pen_by_pen(plotter, kind):
    p = plotter(kind)
    result = p.daemon.ctl("plot", svg_file(INTERLEAVED), "-d", "p")
    assert "It starts with pen 1 (red #ff0000)" in result.stderr
    assert "2 pen changes" in result.stdout
    assert [each["wanted_pen"] for each in p.see_through(1)] == ["2", "3"]
    assert p.look("track_pens") == [1] * 4 + [2] * 4 + [3] * 4
    assert [round(stroke[0][0]) for stroke in p.track()[:5]] == [10, 22, 34, 46, 14]


def test_a_refused_resume_does_not_hide_the_pen_that_is_wanted(plotter):
    p = plotter("ebb")
    job = plot(p, svg_file(INTERLEAVED))
    p.await_state(job, "paused")
    p.ctl("motors", "off")
    reminder = "Before you resume, put in pen 2 (blue #0000ff)."
    refusal = p.daemon.ctl("resume", status=1).stderr
    assert "position" in refusal and reminder in refusal
    assert reminder in p.daemon.ctl("home", "--here").stdout
    assert reminder in p.daemon.ctl("show").stdout


@pytest.mark.parametrize("kind, options", [("ebb", ["--keep-order"]), ("hpgl", [])])
def test_the_order_is_kept_on_request_and_by_a_carousel(plotter, kind, options):
    dry = plotter(kind).ctl("plot", svg_file(INTERLEAVED), "-d", "p", "--dry-run", *options)
    assert dry["pen_changes"] == 11


def test_a_program_keeps_its_order_unless_it_asks(plotter):
    p = plotter("ebb")
    drawing = "".join(f"pen {1 + i % 2}\nmove {i} 1\ndraw {i} 9\n" for i in range(6))
    for options, changes in (("whole=on", "5"), ("keep-order=off", "1")):
        assert p.plot(drawing, "dry-run=on " + options)["pen_changes"] == changes


def test_the_dry_run_lists_the_pens_in_order(plotter):
    said = plotter("ebb").daemon.ctl("plot", svg_file(INTERLEAVED), "-d", "p", "--dry-run").stdout
    pens = re.findall(r"^(\d) +(#\w+) .* 80.0 mm", said, re.M)
    assert pens == [("1", "#ff0000"), ("2", "#0000ff"), ("3", "#000000")]


def test_fills_hide_each_other_although_the_pens_are_sorted():
    filled = '<rect x="{}" y="10" width="20" height="20" fill="white" stroke="{}"/>'
    art = svg_file("".join(filled.format(10 + 10 * i, COLOURS[i % 2]) for i in range(3)))
    report = converted(art, "--occlude", to="sorted.gcode")
    converted(art, "--occlude", "--keep-order", to="kept.gcode")
    assert report["pen_changes"] == 1 and report["drawn_mm"] < 3 * 80 - 39
    assert sorted(gcode_strokes("sorted.gcode")) == sorted(gcode_strokes("kept.gcode"))


SHAPES = [
    path(square(10, 10, 60)) + '<circle cx="30" cy="30" r="9"/>',
    '<rect x="20" y="20" width="25" height="14" fill="#cc0" stroke="#cc0"/>',
    path([(5, 40), (95, 75)], "red"),
]
LAYERED = "".join(layer(f"{i + 1} part{i}", shape) for i, shape in enumerate(SHAPES))
GROUPED = "".join(f'<g id="g{i}" data-name="{i + 1} part">{g}</g>' for i, g in enumerate(SHAPES))
LAYOUTS = [
    "",
    "--fit --page a4",
    "--margin 20 --page a4 --fill hatch",
    "--centre --page a3 --landscape",
    "--rotate 30 --scale 1.5",
    "--mirror --fit",
    "--crop 0,0,50,50 --margin 5",
    "--occlude --margin 3",
    "--hidden-lines --centre",
    "--max-pens 2 --fit",
]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("body", [LAYERED, GROUPED], ids=["layers", "groups"])
def test_the_layers_one_by_one_give_exactly_the_ink_of_all(layout, body):
    def ink(*options):
        converted(svg_file(body), *layout.split(), *options, to="out.plot")
        strokes, pen = [], None
        for word, rest in re.findall(r"^(pen|move|draw) (.*)", Path("out.plot").read_text(), re.M):
            pen = rest if word == "pen" else pen
            strokes += [(pen, word, rest)] if word != "pen" else []
        return strokes

    passes = [ink("--layer", number) for number in (1, 2, 3)]
    assert all(passes) and sum(passes, []) == ink()


def test_a_group_is_chosen_by_its_id_and_keeps_its_colours():
    report = converted(svg_file(f"<g>{GROUPED}</g>"), "--layer", "g2")
    assert [(pen["number"], pen["colour"]) for pen in report["pens"]] == [(3, "#ff0000")]
    refusal = run("plotctl", "convert", svg_file(LAYERED), "o.svg", "--layer", "2 prat1", status=1)
    assert "did you mean '2 part1'" in refusal.stderr


def test_max_pens_merges_the_colours_that_are_most_alike():
    colours = ["#f00", "#00f", "#e10", "#e10", "#000", "#11e", "#111"]
    art = svg_file("".join(path(bar(10 + i), colour) for i, colour in enumerate(colours)))
    pens = converted(art, "--max-pens", 3)["pens"]
    found = [(pen["number"], pen["colour"], pen["strokes"]) for pen in pens]
    assert found == [(1, "#ee1100", 3), (2, "#0000ff", 2), (3, "#000000", 2)]
    assert converted(art, "--max-pens", 3, "--pen", 2)["strokes"] == 2
    assert len(converted(art, "--max-pens", 6)["pens"]) == 6


def test_each_pen_has_its_own_speed_height_and_passes():
    art = svg_file(path(bar(5)) + path(bar(9), "red") + path(square(20, 20, 10), "red"))
    options = "--speed 10 --pen-speed 2:20 --pen-height 2:-0.5 --pen-passes 2:2 --pen-passes 1:1"
    converted(art, *options.split(), to="out.gcode")
    first, second = Path("out.gcode").read_text().split("M0")
    assert "F600" in first and "Z-0.5" not in first and "F1200" in second and "Z-0.5" in second
    assert [length([stroke]) for stroke in gcode_strokes("out.gcode")] == [20, 20, 20, 80]


@pytest.mark.parametrize("height, cause", [(70, "would not lower"), (-1, "beyond")])
def test_a_height_that_cannot_draw_is_refused_before_the_pen_moves(plotter, height, cause):
    p = plotter("ebb")
    art = svg_file(path(bar(5)))
    assert cause in p.daemon.ctl("plot", art, "-d", "p", f"--pen-height={height}", status=1).stderr
    assert p.look("odometer") == 0


def test_a_height_for_an_hp_is_ignored_with_a_warning(plotter):
    assert "ignored" in plotter("hpgl").plot([bar(50)], "pen-height=3")["warning"]


NAMED = (
    layer("% guide", path(square(0, 0, 80)))
    + layer("1 +H35+S20 slow", path(bar(10)))
    + layer("1 plain", path(bar(20)))
    + layer("! look")
    + layer("1+D2000", path(bar(30)))
)


def test_axidraw_layer_names(plotter):
    p = plotter("ebb")
    job = plot(p, svg_file(NAMED))
    assert p.await_stop(job)["wants"] == "operator"
    assert re.findall(rb"SC,5,(\d+)", p.look("received"))[-2:] == [b"16147", b"15248"]
    p.restart(signal.SIGKILL)
    assert [each["ink"] for each in p.see_through(job)] == [40]
    assert p.check([bar(10), bar(20), bar(30)]) == 0


def test_a_layers_speed_and_wait_take_their_time(plotter):
    p = plotter("ebb")
    body = layer("1+S5", path(bar(10))) + layer("1+D3000", path(bar(20)))
    report = p.ctl("plot", svg_file(body), "-d", "p", "--wait")
    assert 2 + 3 < report["estimate_s"] < 2 + 3 + 2.5
    assert p.look("plot_seconds") == pytest.approx(report["estimate_s"], abs=1.5)


def test_a_plot_file_keeps_waits_that_add_up_to_more_than_an_hour():
    Path("a.plot").write_text("pen 1 wait=3000\n" * 3 + "move 1 1\ndraw 9 9\n")
    converted("a.plot", to="b.plot")
    assert re.findall(r"wait=(\d+)", Path("b.plot").read_text()) == ["3600", "3600", "1800"]


def test_elsewhere_height_and_speed_are_ignored_with_a_warning():
    report = converted(svg_file(NAMED), to="out.gcode")
    assert "+H and +S" in str(report["warnings"]) and report["drawn_mm"] == 60
    assert "M0\nG4 P2\n" in Path("out.gcode").read_text()


TUNED = layer("1+H20", path(bar(5) + [(5, 70)])) + layer("2+H35", path(bar(9), "#111"))


@pytest.mark.parametrize("way", ["merged", "beside a file", "reprinted", "through a plot file"])
def test_a_layers_height_reaches_an_axidraw_by_any_way(plotter, tmp_path, way):
    p = plotter("ebb")
    art = svg_file(TUNED)
    if way == "reprinted":
        job = p.ctl("reprint", p.ctl("plot", art, "-d", "svg")["job"], "-d", "p")["job"]
    elif way == "beside a file":
        p.ctl("add", "g", f"gcode:{tmp_path}")
        job = p.ctl("plot", art, "-d", "p,g")["job"]
    elif way == "merged":
        job = plot(p, art, "--max-pens", "1")
    else:
        assert converted(art, to="art.plot")["warnings"] == []
        job = plot(p, "art.plot")
    p.see_through(job)
    assert {b"13450", b"16147"} <= set(re.findall(rb"SC,5,(\d+)", p.look("received")))


def test_an_axidraws_per_cent_never_become_millimetres(plotter):
    p = plotter("ebb")
    job = plot(p, svg_file(TUNED))
    p.see_through(job)
    assert "+H and +S" in str(p.ctl("export", job, "out.gcode", "--set", "up=45")["warnings"])
    assert set(re.findall(r"Z(\d+)", Path("out.gcode").read_text())) == {"0", "45"}


def test_a_pen_that_is_left_out_asks_for_no_pause():
    art = svg_file(layer("!1", path(bar(5))) + layer("2", path(bar(9))))
    converted(art, "--pen", "2", to="out.gcode")
    assert "M0" not in Path("out.gcode").read_text()


def test_a_layer_that_is_never_plotted_does_not_count_for_the_fit():
    converted(svg_file(NAMED), "--fit")
    assert length(svg_strokes("out.svg")) == pytest.approx(3 * 80)


def test_sorting_and_optimising_move_nothing_past_a_pause():
    body = layer("1", path(bar(50))) + layer("2", path(bar(9))) + layer("!1", path(bar(51)))
    assert converted(svg_file(body), "--optimize", to="out.gcode")["pen_changes"] == 2


@pytest.mark.parametrize("kind", ["ebb", "grbl", "marlin"])
def test_the_carriage_parks_for_a_change_of_pen(plotter, kind):
    p = plotter(kind, "&park=150,40&offset=5,5")
    job = plot(p, svg_file(path(bar(5)) + path(bar(9), "red")))
    p.await_state(job, "paused")
    assert p.look("position") == pytest.approx((150, 40), abs=0.02)
    p.see_through(job)
    assert p.look("ink_mm") == pytest.approx(40, abs=0.05)


def test_a_job_that_waited_behind_a_change_of_pen_asks_for_its_own(plotter):
    p = plotter("ebb")
    first = p.send("move 9 9\ndraw 19 9\npen 2\nmove 9 19\ndraw 19 19\n")
    waiting = p.send([bar(30)])
    p.see_through(first)
    assert [(each["wanted_pen"], each["ink"]) for each in p.see_through(waiting)] == [("1", 20)]
    later = p.send("pen 3\nmove 9 29\ndraw 19 29\n", "ask-paper=off")
    assert [each["wanted_pen"] for each in p.see_through(later)] == ["3"]


def test_a_layer_that_waited_behind_another_asks_for_its_pen(plotter):
    p = plotter("ebb", "&ask-paper=off")
    p.send_until(inked(5), "pen 2\nmove 9 9\ndraw 19 9\n")
    same, other = (p.send(f"pen {n}\nmove 9 {10 * n}\ndraw 19 {10 * n}\n") for n in (2, 3))
    p.station.start_clock()
    assert p.see_through(same) == []
    assert [(each["wanted_pen"], each["ink"]) for each in p.see_through(other)] == [("3", 20)]


OWN_LINES = "&start-lines=G4 P0.011&change-lines=G91|G0 X3|G4 P0.02{{pen}}&end-lines=G0 X7 Y100"


@pytest.mark.parametrize("kind", ["grbl", "marlin"])
def test_a_machine_gets_its_owners_lines(plotter, kind):
    p = plotter(kind, OWN_LINES)
    p.see_through(p.send("move 9 9\ndraw 19 9\npen 2\nmove 9 19\ndraw 19 19\n"))
    sent = re.findall(rb"P0.011|P0.022|X7 Y100", p.look("received"))
    assert sent == [b"P0.011", b"P0.022", b"X7 Y100"] and p.look("position") == (7, 100)
    p.see_through(p.send([bar(50)]))
    p.check([[(9, 9), (19, 9)], [(9, 19), (19, 19)], bar(50)])


@pytest.mark.parametrize("kind, wait", [("grbl", "P40"), ("marlin", "P40000"), ("marlin", "S40")])
def test_own_lines_may_wait_for_longer_than_the_timeout(plotter, kind, wait):
    never_busy = {"busy_seconds": 0} if kind == "marlin" else {}
    p = plotter(kind, f"&start-lines=G4 {wait}", **never_busy)
    p.plot([bar(5)])
    assert p.check([bar(5)]) == 0 and p.look("now") > 40


def test_a_message_for_marlins_screen_is_not_read_as_codes(plotter):
    p = plotter("marlin", "&start-lines=M117 Remove the X999 cap")
    p.plot([bar(5)])
    assert b"M117 Remove the X999 cap" in p.look("received")


@pytest.mark.parametrize("kind", ["grbl", "marlin"])
def test_own_lines_count_from_the_beds_corner_wherever_the_origin_is(plotter, kind):
    p = plotter(kind, "&change-lines=G0 X0 Y150|G91|G0 X3")
    p.daemon.talk("jog p 50 -100\n")
    p.ctl("home", "--here")
    p.await_state(p.send("move 9 190\ndraw 19 190\npen 2\nmove 9 180\ndraw 19 180\n"), "paused")
    assert p.look("position") == pytest.approx((3, 150)) and p.look("violations") == []


@pytest.mark.parametrize("move", ["G0", "G1.0", "G40 G0", "G49", "M8 G0", "G4 P0 G0"])
def test_own_lines_that_would_leave_the_bed_are_refused(plotter, move):
    p = plotter("grbl", f"&change-lines={move} X500 Y0")
    assert "would leave the bed" in p.await_state(p.send([bar(5)]), "held")["reason"]
    assert p.look("odometer") == 0


def test_a_file_gets_its_owners_lines_and_a_machine_refuses_a_new_zero(daemon):
    own = ["start-lines=G28", "change-lines=M6 T{pen}", "end-lines=M84", "park=1,2"]
    art = svg_file(path(bar(5)) + path(bar(9), "red"))
    converted(art, *(f"--set={option}" for option in own), to="out.gcode")
    found = re.findall(r"G28|G0 X1 Y2|M6 T2|M0|M84", Path("out.gcode").read_text())
    assert found == ["G28", "G0 X1 Y2", "M6 T2", "M0", "M84"]
    refusal = daemon.ctl("add", "m", "gcode:/dev/ttyX?start-lines=G92 X0", status=1)
    assert "may not move the machine's zero" in refusal.stderr


@pytest.mark.parametrize(
    "lines, cause",
    [
        ("G28.1,G28.0,g028,G92.2,G92.3,G59.1,G52 X5,G43.1 Z2,M206 X5,M428", "zero"),
        ("G30,G30.1,G27,G29,G38.2 Z-9,G5 X900 Y0,G81 X900", "a place that plotd cannot check"),
        ("M2.0,M84.", "may not stop"),
    ],
)
def test_a_machine_refuses_every_form_of_a_line_that_plotd_cannot_follow(daemon, lines, cause):
    for line in lines.split(","):
        uri = f"gcode:/dev/ttyX?end-lines=M8|{line}"
        assert cause in daemon.ctl("add", "m", uri, status=1).stderr, line


def test_info_lists_pages_layers_and_pens():
    art = svg_file(layer("% notes", path(bar(1))) + layer("2 sky", path(bar(5), "blue") * 2))
    info = json.loads(run("plotctl", "info", art, "--json").stdout)
    assert (info["pages"], info["page"], info["bounds"]) == (1, "100x80", "5,10,0,20")
    layers = [(each["name"], each["drawn_mm"]) for each in info["layers"]]
    assert layers == [("% notes", 0), ("2 sky", 40)]
    assert [(pen["number"], pen["colour"]) for pen in info["pens"]] == [(2, "#0000ff")]
    assert re.search(r"2 sky +#0000ff +2 +40.0 mm", run("plotctl", "info", art).stdout)
    Path("two.hpgl").write_text("IN;SP1;PD400,400;PG;SP2;PU0,0;PD40,0;")
    assert "1 of 2" in run("plotctl", "info", "two.hpgl").stdout


@pytest.mark.parametrize("kind", ["ebb", "hpgl"])
@pytest.mark.parametrize("options", ["", "optimize=on"])
def test_pens_are_taken_in_the_order_that_is_asked_for(plotter, kind, options):
    p = plotter(kind)
    drawing = "".join(f"pen {i % 3 + 1}\n" + script_of([bar(20 + 5 * i)]) for i in range(6))
    p.see_through(p.send(drawing, f"pen-order=3,1 overflow=cut {options}"))
    assert [(round(stroke[0][0]) - 20) // 5 % 3 + 1 for stroke in p.track()] == [3, 3, 1, 1, 2, 2]


def test_a_wider_pen_hatches_with_less_ink():
    art = svg_file('<rect x="10" y="10" width="40" height="40" fill="black" stroke="none"/>')
    thin, wide = (
        converted(art, "--fill=hatch", "--pen-width", f"1:{width}", to="out.gcode")
        for width in (0.25, 1)
    )
    assert wide["pens"][0]["width"] == 1
    assert thin["drawn_mm"] == pytest.approx(4 * wide["drawn_mm"], rel=0.15)
