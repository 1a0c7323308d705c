"""Drag knives, judged by a simulated blade."""

import cmath
import math
import signal

import pytest

from artwork import bar, layer, path, square, svg_file
from harness import run
from plotters import inked, points_along
from readback import gcode_strokes, hpgl_strokes, length

STAR = [(50 + r * math.cos(a), 50 + r * math.sin(a)) for r, a in zip([9, 3] * 5, range(0, 50, 5))]
CIRCLE = [(30 + 3 * math.cos(i / 6), 30 + 3 * math.sin(i / 6)) for i in range(38)]
OUTER = square(20, 20, 45)
SHAPES = [OUTER, square(24, 24, 12), CIRCLE + CIRCLE[:1], STAR + STAR[:1]]
THERE_AND_BACK = [(70, 20), (80, 20), (75, 20)]


def cuts_of_a_blade(holder, offset, heading):
    """After each tiny step of the holder, the tip is pulled along to `offset` behind it."""
    cuts, trail = [], cmath.rect(offset, heading)
    for stroke in holder:
        cuts.append([complex(*stroke[0]) - trail])
        for a, b in zip(stroke, stroke[1:]):
            for point in points_along(a, b, 0.01):
                pull = complex(*point) - cuts[-1][-1]
                trail = pull / abs(pull) * offset
                cuts[-1].append(complex(*point) - trail)
    return cuts


def distance(point, strokes):
    def to_segment(a, b):
        along, offset = complex(*b) - complex(*a), point - complex(*a)
        return abs(offset - along * min(1, max(0, (offset / along).real)))

    return min(to_segment(a, b) for stroke in strokes for a, b in zip(stroke, stroke[1:]))


def check_cuts(cuts, shapes, precuts=1):
    """The tip stays within 0.02 mm of the drawing, and passes every point of it."""
    on_drawing = [cut for cut in cuts if distance(cut[-1], shapes) < 0.5]
    assert len(cuts) - len(on_drawing) == precuts
    assert max(distance(point, shapes) for cut in on_drawing for point in cut[::5]) < 0.02
    cells = {}
    for point in (point for cut in on_drawing for point in cut):
        cells.setdefault((round(point.real * 10), round(point.imag * 10)), []).append(point)
    for shape in shapes:
        for x, y in (p for a, b in zip(shape, shape[1:]) for p in points_along(a, b, 0.1)):
            column, row = round(x * 10), round(y * 10)
            around = [(column + i, row + j) for i in (-1, 0, 1) for j in (-1, 0, 1)]
            near = [point for cell in around for point in cells.get(cell, [])]
            assert min(abs(point - complex(x, y)) for point in near) < 0.02, (x, y)
    return on_drawing


@pytest.mark.parametrize("heading", [0, 1, math.pi, -math.pi / 2])
@pytest.mark.parametrize("offset, ending", [(0.25, "gcode"), (1, "gcode"), (0.25, "hpgl")])
def test_a_trailing_blade_follows_the_drawing_and_closes_every_shape(offset, ending, heading):
    drawing = SHAPES + [THERE_AND_BACK]
    art = svg_file("".join(map(path, drawing)))
    blade = ["--set", f"blade-offset={offset}", "--set", "overcut=1"]
    run("plotctl", "convert", art, f"out.{ending}", *blade)
    holder = (gcode_strokes if ending == "gcode" else hpgl_strokes)(f"out.{ending}", 80)
    cuts = check_cuts(cuts_of_a_blade(holder, offset, heading), drawing)
    assert any(abs(cut[-1] - complex(21, 20)) < 0.02 for cut in cuts), "the outer square is overcut"


@pytest.mark.parametrize("options", [[], ["--optimize"]])
def test_inner_shapes_are_cut_before_outer_ones(options):
    art = svg_file("".join(map(path, SHAPES + [bar(40)[:1] + [(40, 12)], [(60, 22), (62, 22)]])))
    run("plotctl", "convert", art, "out.gcode", "--set", "overcut=0.5", *options)
    lengths = [round(length([stroke])) for stroke in gcode_strokes("out.gcode", 80)]
    circle, small, outer = (lengths.index(mm) for mm in (19, 48, 180))
    assert circle < small < outer and sum(mm == 2 for mm in lengths[:outer]) >= 1
    assert lengths.index(round(length([SHAPES[3]]) + 0.5)) < outer


@pytest.mark.parametrize(
    "body, options",
    [
        (layer("outline", path(OUTER)) + layer("!holes", path(square(30, 30, 5)) * 2), []),
        (path(OUTER) + path(square(30, 30, 5), "red") * 2, ["--optimize"]),
        (path(OUTER[:-1] + [(20, 20.02)]) + path(square(30, 30, 5)) * 2, []),
    ],
)
def test_an_outline_waits_for_its_holes_whatever_their_pen_and_despite_a_gap(body, options):
    run("plotctl", "convert", svg_file(body), "out.gcode", "--set", "overcut=1", *options)
    assert [round(length([cut])) for cut in gcode_strokes("out.gcode", 80)] == [21, 21, 181]


def test_an_outline_that_the_page_cuts_open_waits_for_its_hole():
    art = svg_file(path([(110, 20), (80, 20), (80, 60), (110, 60)]) + path(square(85, 30, 5)))
    run("plotctl", "convert", art, "out.gcode", "--set", "overcut=1")
    assert [round(length([cut])) for cut in gcode_strokes("out.gcode", 80)] == [21, 80]


@pytest.mark.parametrize("stop", ["pause", "crash"])
def test_a_blade_is_turned_again_after_a_resume(plotter, stop):
    p = plotter("grbl", "&blade-offset=0.25&overcut=1", settings={100: 1000, 101: 1000})
    job = p.send_until(inked(50), SHAPES)
    p.interrupt(p.ctl, "pause", job) if stop == "pause" else p.restart(signal.SIGKILL)
    p.resume(job)
    p.await_state(job, "done")
    track = p.track()
    again = [i for i, stroke in enumerate(track) if stroke[0] == track[0][0]][1]
    cuts = cuts_of_a_blade(track[:again], 0.25, 2) + cuts_of_a_blade(track[again:], 0.25, -1)
    assert distance(check_cuts(cuts, SHAPES, precuts=2)[-1][-1], [OUTER]) < 0.02
    assert p.look("violations") == []


def test_the_precut_spares_the_layers_that_are_left_out(plotter):
    p = plotter("grbl", "&blade-offset=0.5")
    p.lay(0, 120, "100x80")
    art = svg_file(layer("1", path(square(15, 5, 70))) + layer("2", path(square(40, 40, 5))))
    p.ctl("plot", art, "-d", "p", "--layer", "2", "--wait")
    run("plotctl", "convert", art, "out.gcode", "--layer", "2", "--set", "blade-offset=0.5")
    for precut in p.track()[0], gcode_strokes("out.gcode", 80)[0]:
        assert 0 < min(x for x, _ in precut) and max(x for x, _ in precut) < 15


def test_a_held_job_does_not_cut_with_an_overcut_that_was_changed(plotter):
    p = plotter("grbl", "&overcut=5")
    job = p.send(SHAPES, "hold=on")
    p.ctl("set", "overcut=0")
    p.daemon.talk(f"resume {job}\n")
    assert "prepared for overcut=5" in p.await_stop(job)["reason"] and p.look("ink_mm") == 0


def test_the_holder_stays_on_the_bed(plotter):
    p = plotter("grbl", "&blade-offset=1")
    report = p.plot([[(0, 0), (300, 0), (300, 200), (0, 100), (0, 0)]], "overflow=cut")
    assert float(report["cut_mm"]) > 0 and p.look("violations") == []
    assert "no room" in str(p.ctl("show", report["job"])["warnings"])
