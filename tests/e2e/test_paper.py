"""Where the paper lies, mirroring, and copies."""

import json
import signal

import pytest

from artwork import bar, path, square, svg_file
from harness import fields, run
from plotters import KINDS, inked
from readback import gcode_strokes, svg_strokes

FIGURE = [[(20, 20), (60, 20), (60, 30)]]

# Where the top left corner of a page of 100x80 then lies, on the page that fills the bed.
AT_30_15 = {"ebb": (30, 15), "grbl": (30, 105), "marlin": (30, 105), "hpgl": (30, 15)}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("by", ["job", "set", "configuration", "job over set"])
def test_the_paper_lies_at_its_offset(plotter, kind, by):
    p = plotter(kind, "&offset=30,15" if by == "configuration" else "")
    if "set" in by:
        p.ctl("set", "p", "offset=30,15" if by == "set" else "offset=5,50")
    p.lay(*AT_30_15[kind], "100x80")
    assert p.plot(FIGURE, "offset=3cm,15" if "job" in by else "")["turned"] == "false"
    assert p.check(FIGURE) == 0


@pytest.mark.parametrize("kind, corner_y", [("ebb", 15 + 80), ("grbl", 200 - 15)])
def test_a_turned_page_is_reported_and_offset_along_the_bed(plotter, kind, corner_y):
    p = plotter(kind)
    p.lay(30, corner_y, "80x100")
    assert p.plot(FIGURE, "offset=30,15")["turned"] == "true"
    p.check([[(y, -x) for x, y in FIGURE[0]]])
    art = svg_file(path(bar(5)), page=(80, 100))
    assert "page turned" in p.daemon.ctl("plot", art, "-d", "p", "--dry-run").stdout


def test_the_dry_run_the_fit_and_the_trace_know_the_offset(plotter):
    p = plotter("ebb")
    art = svg_file(path([(0, 0), (100, 0), (100, 10)]))
    far = ["plot", art, "-d", "p", "--offset", "250,0"]
    assert p.ctl(*far, "--dry-run")["cut_mm"] == pytest.approx(60)
    job = p.ctl(*far, "--fit", "--hold")["job"]
    p.ctl("trace")
    assert p.look("odometer") == pytest.approx(2 * (250**2 + 37.5**2) ** 0.5 + 110, abs=0.1)
    assert p.ctl("start", job, "--wait")["cut_mm"] == 0
    p.check([[(250, 37.5), (300, 37.5), (300, 42.5)]])


def test_a_plot_keeps_its_offset_through_a_crash_and_an_edit(plotter):
    p = plotter("grbl")
    p.lay(30, 105, "100x80")
    job = p.send_until(inked(20), FIGURE, "offset=30,15")
    p.restart(signal.SIGKILL, p.uri + "&offset=7,7")
    p.resume(job)
    p.await_state(job, "done")
    p.check(FIGURE)


def test_a_file_for_a_plotter_is_offset_too():
    run("plotctl", "convert", svg_file(path(bar(5))), "out.gcode", "--offset", "30,15")
    assert gcode_strokes("out.gcode", 95) == [[(35, 10), (35, 30)]]


def test_an_offset_off_the_bed_or_on_a_recorder_is_not_taken_silently(daemon):
    assert "measured inwards" in daemon.talk("open svg offset=-1,0\n")[0]
    assert "ignored" in daemon.talk("open svg offset=1,0\nend\n")[1]


@pytest.mark.parametrize("kind", KINDS)
def test_the_paper_cannot_be_set_beyond_the_bed(plotter, kind):
    p = plotter(kind)
    p.lay(*AT_30_15[kind], "100x80")
    p.ctl("set", "p", "offset=30,15")
    p.plot(FIGURE)  # a machine that must be asked has now told its size
    for offset in ("offset=500,0", "offset=0,500"):
        assert "beyond the bed" in p.daemon.ctl("set", "p", offset, status=1).stderr
    p.plot(FIGURE, "ask-paper=off")
    p.check(FIGURE)


def test_the_paper_cannot_be_left_beyond_the_bed_in_other_ways(plotter):
    p = plotter("grbl", "&offset=200,0")
    assert "bed of 150x100 mm" in p.daemon.ctl("set", "p", "size=150x100", status=1).stderr
    added = p.daemon.ctl("add", "q", "ebb:/dev/null?offset=500,0", status=1)
    assert "beyond the bed" in added.stderr


@pytest.mark.parametrize(
    "options, first", [([], (80, 20)), (["--scale", "2"], (160, 40)), (["--centre"], (70, 35))]
)
def test_mirror_swaps_left_and_right(options, first):
    run("plotctl", "convert", svg_file(path(FIGURE[0])), "out.svg", "--mirror", *options)
    (stroke,) = svg_strokes("out.svg")
    assert stroke[0] == first and stroke[1][0] < stroke[0][0] and stroke[2][1] > stroke[1][1]


def test_a_mirrored_fill_still_hides():
    shapes = path([(0, 20), (100, 20)]) + path(square(10, 10, 20)).replace("/>", ' fill="red"/>')
    run("plotctl", "convert", svg_file(shapes), "out.svg", "--mirror", "--occlude")
    assert svg_strokes("out.svg")[:2] == [[(100, 20), (90, 20)], [(70, 20), (0, 20)]]


@pytest.mark.parametrize("kind", KINDS)
def test_each_copy_waits_for_fresh_paper(plotter, kind):
    p = plotter(kind)
    pauses = p.see_through(p.send(FIGURE, "copies=3"))
    assert [(each["wants"], each["copy"]) for each in pauses] == [("paper", "1"), ("paper", "2")]
    assert [each["ink"] for each in pauses] == pytest.approx([50, 100], abs=0.2)
    assert "copy 2 of 3" in pauses[0]["reason"]
    assert float(pauses[0]["progress"]) == pytest.approx(1 / 3, abs=0.001)
    assert p.look("ink_mm") == pytest.approx(150, abs=0.3)
    p.check(FIGURE)


def test_a_crash_between_copies_loses_none_and_adds_none(plotter):
    p = plotter("ebb")
    job = p.send("move 9 9\ndraw 19 9\npen 2\nmove 9 19\ndraw 19 19\n", "copies=2")
    p.await_state(job, "paused")
    p.machine.put_in_pen(2)
    p.daemon.talk(f"resume {job}\n")
    assert "copy 2 of 2, and pen 1" in p.await_state(job, "paused")["reason"]
    p.restart(signal.SIGKILL)
    assert [each["wanted_pen"] for each in p.see_through(job)] == ["1", "2"]
    assert p.look("track_pens") == [1, 2, 1, 2]


def test_the_estimate_counts_every_copy(plotter):
    p = plotter("ebb")
    plot = ["plot", svg_file(path(FIGURE[0])), "-d", "p", "--dry-run"]
    one, three = (p.ctl(*plot, "--copies", n)["estimate_s"] for n in (1, 3))
    assert three == pytest.approx(3 * one, abs=0.01)


def test_copies_of_a_recording_are_ignored_with_a_warning(daemon):
    report = json.loads(daemon.ctl("plot", svg_file(path(bar(9))), "--copies", 2, "--json").stdout)
    assert report["copies"] == 1 and "only on a machine" in str(report["warnings"])
    assert fields(daemon.talk("show 1\n")[0])["state"] == "done"
