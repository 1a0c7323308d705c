"""Pages, scales and margins, and options that contradict each other."""

import json
from pathlib import Path

import pytest

from artwork import path, square, svg_file
from console_page import Console, Page
from harness import fields
from layouts import MACHINE_FORMATS, SKETCH_FORMATS, box_of, converted, frame, refusal, sketch_file
from python_package import plotd
from readback import length, svg_strokes

WHITE = '<rect x="{}" y="{}" width="{}" height="{}" fill="white" stroke="none"/>'


@pytest.mark.parametrize("ending", SKETCH_FORMATS)
@pytest.mark.parametrize("corner", [(1000, 1000), (-700, 20), (150, -80)])
def test_a_drawing_far_from_its_origin_lies_on_a_page_as_it_does_without_one(ending, corner):
    file = sketch_file(ending, [frame(*corner)])
    strokes, report = converted(file, "--page a4")
    assert strokes == converted(file)[0] and (0, 0, 100, 50) == box_of(strokes)
    assert (report["page"], report["drawn_mm"], report["cut_mm"]) == ("210x297", 300, 0)


@pytest.mark.parametrize("ending", SKETCH_FORMATS)
@pytest.mark.parametrize(
    "options, box",
    [
        ("--scale 2", (0, 0, 200, 100)),
        ("--scale 1:2 --mirror", (160, 0, 210, 25)),
        ("--rotate 90", (80, 98.5, 130, 198.5)),
        ("--rotate 90 --set centre=off", (0, 0, 50, 100)),
        ("--rotate 180 --set centre=off --scale 2:1", (0, 0, 200, 100)),
        ("--landscape --scale 2.97", (0, 0, 297, 148.5)),
        ("--scale 1:2 --margin 10", (80, 136, 130, 161)),
        ("--scale 1 --margin 55", (55, 123.5, 155, 173.5)),
        ("--set fit=off --margin 10", (55, 123.5, 155, 173.5)),
    ],
)
def test_no_layout_moves_a_drawing_off_a_page_that_can_hold_it(ending, options, box):
    strokes, _ = converted(sketch_file(ending, [frame(1000, 1000)]), f"--page a4 {options}")
    assert box == box_of(strokes)
    assert length(strokes) == pytest.approx(2 * (box[2] - box[0] + box[3] - box[1]))


@pytest.mark.parametrize("ending", SKETCH_FORMATS)
def test_a_frame_as_large_as_the_page_keeps_all_four_sides(ending):
    _, report = converted(sketch_file(ending, [frame(500, 500, 210, 297)]), "--page a4")
    assert (report["drawn_mm"], report["warnings"]) == (1014, [])


@pytest.mark.parametrize("ending", MACHINE_FORMATS)
def test_a_machines_file_keeps_its_origin_while_it_lies_on_the_page_there(ending):
    file = sketch_file(ending, [frame(20, 30)])
    assert (20, 217, 120, 267) == box_of(converted(file, "--page a4")[0])
    assert (10, 108.5, 60, 133.5) == box_of(converted(file, "--page a4 --scale 1:2")[0])
    assert (20, 217, 60, 267) == box_of(converted(file, "--page a4 --crop 0,0,60,297")[0])
    assert (0, 0, 200, 100) == box_of(converted(file, "--page a4 --scale 2")[0])
    assert (0, 0, 100, 50) == box_of(converted(file, "--page a4 --set keep-origin=off")[0])


@pytest.mark.parametrize("ending", MACHINE_FORMATS)
def test_a_machines_file_that_overhangs_the_page_is_pushed_on_to_it(ending):
    file = sketch_file(ending, [frame(150, -1)])
    assert (110, 247, 210, 297) == box_of(converted(file, "--page a4")[0])


def test_a_dxf_file_keeps_its_origin_only_if_asked():
    file = sketch_file("dxf", [frame(20, 30)])
    assert (0, 0, 100, 50) == box_of(converted(file, "--page a4")[0])
    assert (20, 217, 120, 267) == box_of(converted(file, "--page a4 --set keep-origin=on")[0])


def test_what_python_adds_to_a_file_at_its_origin_counts_from_the_pages_corner(user):
    drawing = plotd.Drawing.from_file(sketch_file("hpgl", [frame(20, 30)]), page="a4")
    drawing.polyline([(5, 5), (15, 5)])
    drawing.save("out.svg")
    assert drawing.size == (210, 297) and (5, 5, 120, 267) == box_of(svg_strokes("out.svg"))


@pytest.mark.parametrize("ending", SKETCH_FORMATS)
def test_a_building_beyond_the_page_limit_is_drawn_at_a_scale(ending):
    file = sketch_file(ending, [frame(50_000, 70_000, 120_000, 40_000)])
    assert "--scale" in refusal(file, "", status=1)
    assert (0, 0, 1200, 400) == box_of(converted(file, "--scale 1:100")[0])
    assert (0, 0, 240, 80) == box_of(converted(file, "--page a3 --scale 1:500")[0])


@pytest.mark.parametrize("options, side", [("--fit", 210), ("--scale 1:200000", 200)])
def test_a_map_in_the_coordinates_of_a_survey_is_drawn_whole(options, side):
    file = sketch_file("dxf", [frame(6.1e8 + 0.123, 5.3e9 + 0.456, 4e7, 4e7)])
    _, report = converted(file, f"--page a4 {options}")
    assert report["drawn_mm"] == pytest.approx(4 * side) and report["warnings"] == []


def test_ink_that_a_page_cannot_hold_is_reported_for_a_file_too():
    _, report = converted(sketch_file("dxf", [frame(1000, 1000)]), "--page 60x60")
    assert (report["drawn_mm"], report["off_page_mm"]) == (170, pytest.approx(130, abs=0.001))
    assert report["warnings"] == ["130.0 mm fall off the page"]


def test_without_a_page_a_sketch_is_given_room_for_its_margin():
    strokes, report = converted(sketch_file("dxf", [frame(9, 9)]), "--scale 1:2 --margin 10")
    assert (10, 10, 60, 35) == box_of(strokes) and report["page"].startswith("70")


def test_a_drawing_too_large_for_its_margin_is_refused_and_leaves_no_job_waiting(plotter):
    p = plotter("ebb")
    file = sketch_file("dxf", [frame(0, 0, 380, 50)])
    options = "--page a4 --scale 1 --margin 10"
    assert "the largest scale that fits is 1:2" in refusal(file, options, status=1)
    assert not Path("out.svg").exists()
    said = p.daemon.ctl("plot", file, "-d", "p", *options.split(), status=1).stderr
    assert "does not fit" in said
    assert p.ctl("show", 1)["state"] == "failed" and p.track() == []


def test_fitting_a_held_job_takes_the_place_of_its_scale_and_keeps_its_page(plotter):
    p = plotter("ebb")
    file = sketch_file("dxf", [frame(1000, 1000, 100, 25)])
    assert p.ctl("plot", file, "-d", "p", "--scale", "4:1", status=1)["wants"] == "cut"
    fitted = p.ctl("resume", "--remedy", "fit", "--wait")
    assert (fitted["state"], fitted["drawn_mm"]) == ("done", pytest.approx(750))


def test_a_drawing_at_a_scale_stays_inside_its_margin_where_the_reach_is_one_sided(start):
    daemon = start("--device", "narrow=gcode:out?size=110x200")
    options = "-d narrow --page 130x100 --scale 1 --margin 14 --dry-run --json".split()
    report = json.loads(daemon.ctl("plot", sketch_file("dxf", [frame(0, 0)]), *options).stdout)
    assert float(report["pens"][0]["bounds"].split(",")[0]) >= 14


def test_a_turned_drawing_stays_on_its_page_where_the_reach_is_one_sided(start):
    daemon = start("--device", "narrow=gcode:out?size=80x80")
    options = "-d narrow --page 110x60 --rotate 180 --json".split()
    report = json.loads(daemon.ctl("plot", sketch_file("dxf", [frame(0, 0)]), *options).stdout)
    assert report["off_page_mm"] == 0


def test_the_protocol_and_python_take_a_ratio(daemon, user):
    job = fields(daemon.talk("open svg scale=1:4\nmove 0 0\ndraw 100 0\nend\n")[-1])
    assert job["drawn_mm"] == "25"
    drawing = plotd.Drawing("a4")
    drawing.polyline([(0, 0), (10, 0)])
    assert drawing.save("out.svg", scale="2.5:1").drawn_mm == 25


@pytest.mark.parametrize("scale", ["1:0", "0:1", "-1:-2", "1:", ":2", "1:2:3", "1:1e7", "a:b"])
def test_a_bad_ratio_is_refused(scale):
    assert "option 'scale'" in refusal(svg_file(""), f"--scale={scale}", status=2)


def test_a_fitted_shape_that_its_page_cuts_keeps_its_outermost_edges():
    file = svg_file('<rect x="-20" y="10" width="60" height="40" fill="red" stroke="none"/>')
    assert length(converted(file, "--page 80x80 --fit")[0]) == 2 * length(converted(file)[0])


@pytest.mark.parametrize(
    "options, box", [("--fit", (0, 0, 100, 100)), ("--centre", (40, 40, 60, 60))]
)
@pytest.mark.parametrize("fill", ["outline", "solid"])
def test_hidden_ink_does_not_count_for_fitting_or_centring(options, box, fill):
    hidden = path([(60, 60), (90, 70)]) + WHITE.format(50, 50, 45, 25)
    file = svg_file(hidden + path(square(10, 10, 20)))
    options += f" --page 100x100 --occlude --fill {fill} --stroke centre"
    strokes, _ = converted(file, options)
    assert box == box_of(strokes[-1:])


def test_only_the_part_of_a_hatched_fill_that_is_seen_is_fitted():
    dark = '<rect x="10" y="10" width="80" height="20" fill="black" stroke="none"/>'
    file = svg_file(dark + WHITE.format(30, 5, 65, 30))
    strokes, _ = converted(file, "--page 100x100 --occlude --fill hatch --fit")
    xs, ys = zip(*(point for stroke in strokes for point in stroke))
    assert (min(xs), min(ys), max(xs), max(ys)) == pytest.approx((0, 0, 100, 100), abs=0.5)


@pytest.mark.parametrize("options, mm", [("--page 50x80", 80), ("--page 80x120 --fit", 160)])
def test_a_hidden_line_stays_hidden_on_the_edge_of_the_page(options, mm):
    file = svg_file(path([(10, 10), (50, 10), (50, 70)]) + WHITE.format(40, 30, 20, 20))
    assert length(converted(file, options)[0]) == pytest.approx(mm, abs=0.01)


def test_hidden_ink_off_the_page_is_no_loss():
    file = svg_file(path([(10, 20), (90, 20)]) + WHITE.format(70, 10, 25, 20))
    for options, lost in [("--occlude", 10), ("--set occlude=off", 30)]:
        report = converted(file, f"--page 60x80 {options}")[1]
        assert report["off_page_mm"] == pytest.approx(lost, abs=0.001)


def test_hatching_off_the_page_is_lost_even_where_its_outline_is_hidden():
    dark = '<rect x="5" y="5" width="90" height="70" fill="black" stroke="none"/>'
    mount = '<path d="M1 1H99V79H1ZM10 10V70H90V10Z" fill="white" stroke="none"/>'
    file = svg_file(dark + mount)
    options = "--occlude --fill hatch --set hatch-zigzag=off"
    whole, half = converted(file, options)[1], converted(file, f"{options} --page 50x80")[1]
    assert half["off_page_mm"] == pytest.approx(whole["drawn_mm"] / 2, rel=0.02)


@pytest.mark.parametrize(
    "options, names",
    [
        ("--fit --scale 1:2", "fit=on scale=1:2"),
        ("--fit --scale 1", "fit=on scale=1"),
        ("--fit --set centre=no", "fit=on centre=no"),
        ("--margin 1cm --set center=off", "margin=1cm centre=off"),
        ("--landscape --page A4-portrait", "landscape=on page=A4-portrait"),
        ("--keep-order --pen-order 2,1", "keep-order=on pen-order=2,1"),
        ("--keep-order --optimize", "keep-order=on optimize=on"),
        ("--keep-order --bridge 1", "keep-order=on bridge=1"),
        ("--seams random --set optimize=off", "seams=random optimize=off"),
        ("--retrace 5 --set sort=off", "retrace=5 sort=off"),
        ("--fill none --set hatch-spacing=2", "fill=none hatch-spacing=2"),
        ("--fill outline --set hatch=on", "fill=outline hatch=on"),
        ("--fill hatch --set hatch=off", "fill=hatch hatch=off"),
        ("--z-down 0 --pen-down spindle", "z-down=0 pen-down=spindle"),
        ("--eye 1,2,3 --azimuth 10", "eye=1,2,3 azimuth=10"),
    ],
)
def test_options_that_contradict_each_other_are_refused_by_both_names(options, names):
    said = refusal(svg_file(path(square(10, 10, 20))), options, status=2)
    assert all(f"'{name}'" in said for name in names.split())


def test_every_client_is_refused_a_contradiction(daemon, user):
    assert "contradicts" in daemon.talk("open svg fit=on scale=2\n")[0]
    with pytest.raises(plotd.ArgumentError, match="contradicts"):
        plotd.Drawing(fit=True, scale=2)
    console = Console(daemon)
    draft = console.json("POST", "drafts?name=a.svg", Path(svg_file("")).read_text())["draft"]
    route = f"drafts/{draft}/preview?device=svg&fit=on&scale=2"
    assert "contradicts" in console.json("POST", route, status=400)["message"]
    assert daemon.talk("open svg bridge=0 optimize=off margin=0 centre=off\n")[0].startswith("ok")


def test_javascript_takes_a_ratio(daemon, folder):
    with Page(daemon) as page:
        report = page.run(
            f"""import("./plotd.js").then(async ({{connect}}) => {{
                const client = await connect({json.dumps(page.link)});
                const job = await client.job("svg", {{scale: "1:4"}});
                return job.line(0, 10, 100, 10).end();
            }})"""
        )
    assert length(svg_strokes(report["files"][0])) == 25


def test_the_console_shows_that_a_files_fills_hide_ink_and_can_turn_that_off(daemon, folder):
    with Page(daemon) as page:
        page.open_file(svg_file(path([(10, 20), (90, 20)]) + WHITE.format(70, 10, 25, 20)))
        page.press("Fills")
        assert page.value("occlude") and "60 mm" in page.text("#facts")
        page.choose(occlude=False)
        assert not page.value("occlude") and "80 mm" in page.text("#facts")
        page.press("Plot")
        page.await_state("done")
        page.press("Reprint")
        page.await_state("preview")
        page.press("Fills")
        assert not page.value("occlude") and "80 mm" in page.text("#facts")
        page.choose(occlude=True)
        assert "60 mm" in page.text("#facts")


def test_the_console_takes_a_ratio_and_drops_what_a_choice_contradicts(daemon, folder):
    with Page(daemon) as page:
        page.open_file(sketch_file("dxf", [frame(1000, 1000)]))
        page.choose(page="a4", fit=True)
        page.choose(scale="1:2")
        assert not page.value("fit") and "150 mm" in page.text("#facts")
        page.choose(margin=10, scale="1")
        assert not page.value("fit") and page.value("centre") and "300 mm" in page.text("#facts")
        page.choose(fit=True)
        assert page.value("scale") == "" and page.text("#prompt") == ""
