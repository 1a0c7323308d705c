"""bridge, retrace and seams: a little more ink, for fewer lifts or a better look."""

import json
import math
import random

import numpy as np
import pytest
from beams import distances
from harness import run, sample, script_of
from readback import length, svg_strokes


def convert(folder, strokes, *flags):
    (folder / "in.plot").write_text("open page=100x100\n" + script_of(strokes))
    return json.loads(run("plotctl", "convert", "in.plot", "out.svg", "--json", *flags).stdout)


def comb(teeth, tooth):
    spine = [(10, 50), (10 + 5 * (teeth + 1), 50)]
    return [spine] + [[(15 + 5 * i, 50), (15 + 5 * i, 50 - tooth)] for i in range(teeth)]


def farthest(strokes, others):
    ends = np.array([pair for stroke in strokes for pair in zip(stroke, stroke[1:])])
    points = [ends[:, 0] + share * (ends[:, 1] - ends[:, 0]) for share in (0, 0.3, 0.5, 1)]
    return distances(np.concatenate(points), map(np.array, others)).max()


def test_a_bridge_spans_only_the_narrow_gaps_and_the_report_says_what_it_saved(folder):
    dashes = [[(x, 50), (x + 4.7, 50)] for x in range(10, 60, 5)] + [[(60.1, 50), (70, 50)]]
    random.Random(1).shuffle(dashes)
    plain = convert(folder, dashes, "--optimize")
    assert (plain["strokes"], plain["lifts_saved"], plain["extra_ink_mm"]) == (11, 0, 0)
    job = convert(folder, dashes, "--bridge", "0.35")
    assert (job["strokes"], job["lifts_saved"]) == (2, 9)
    assert job["extra_ink_mm"] == pytest.approx(9 * 0.3, abs=0.001)
    assert job["seconds_saved"] == pytest.approx(plain["estimate_s"] - job["estimate_s"], abs=0.01)
    said = run("plotctl", "convert", "in.plot", "out.svg", "--bridge", "0.35").stdout
    assert "saved 9 lifts" in said and "2.7 mm more ink" in said


def test_a_comb_is_one_stroke_if_its_teeth_may_be_retraced(folder):
    job = convert(folder, comb(10, 2), "--retrace", "3")
    assert (job["strokes"], job["lifts_saved"]) == (1, 10) and job["seconds_saved"] > 1
    assert length(svg_strokes("out.svg")) == pytest.approx(55 + 2 * 10 * 2)
    assert convert(folder, comb(10, 2), "--retrace", "1.9")["lifts_saved"] == 0


def test_nothing_is_retraced_where_a_lift_is_quicker_or_none_is_saved(folder):
    tee = [[(10, 50), (90, 50)], [(50, 50), (50, 10)], [(5, 5), (6, 5)]]
    assert convert(folder, tee, "--retrace", "100")["drawn_mm"] == 121


@pytest.mark.parametrize("seed", range(5))
def test_retracing_puts_no_ink_elsewhere_and_saves_time(folder, seed):
    chance = random.Random(seed)
    corners = [(10 + 3 * i, 10 + 3 * j) for i in range(12) for j in range(12)]
    maze = [
        [(x, y), (x + dx, y + dy)]
        for x, y in corners
        for dx, dy in [(3, 0), (0, 3)]
        if chance.random() < 0.6
    ]
    job = convert(folder, maze, "--retrace", "7")
    result = svg_strokes("out.svg")
    assert max(farthest(maze, result), farthest(result, maze)) < 0.001
    assert job["lifts_saved"] > 20 and job["seconds_saved"] > 2
    assert job["extra_ink_mm"] == pytest.approx(length(result) - length(maze), abs=0.01)
    assert job["extra_ink_mm"] <= 7 * job["lifts_saved"]


@pytest.mark.parametrize("name", ["7k_lines", "voronoi"])
@pytest.mark.parametrize("out", ["a.hpgl", "a.gcode"])
def test_retracing_saves_time_on_real_drawings(name, out):
    result = run("plotctl", "convert", sample(f"svg/{name}.svg"), out, "--retrace=10", "--json")
    assert json.loads(result.stdout)["seconds_saved"] > 10


def test_random_seams_do_not_line_up_and_are_the_same_each_time(folder):
    squares = [
        [(50 - r, 50 - r), (50 + r, 50 - r), (50 + r, 50 + r), (50 - r, 50 + r), (50 - r, 50 - r)]
        for r in range(2, 48)
    ]

    def alignment(*flags):
        convert(folder, squares, *flags)
        starts = [complex(*stroke[0]) - (50 + 50j) for stroke in svg_strokes("out.svg")]
        return abs(sum(start / abs(start) for start in starts)) / len(starts)

    assert alignment("--optimize") > 0.9 and alignment("--seams", "random") < 0.3
    result = svg_strokes("out.svg")
    assert all(stroke[0] == stroke[-1] for stroke in result)
    assert max(farthest(squares, result), farthest(result, squares)) < 0.001
    assert math.isclose(length(result), length(squares), abs_tol=0.01)
    alignment("--seams", "random")
    assert svg_strokes("out.svg") == result


def test_a_machine_draws_the_retraced_comb_without_a_lift(plotter):
    p = plotter("ebb")
    report = p.plot(comb(10, 2), "retrace=3")
    p.check(comb(10, 2))
    assert len(p.track()) == 1 and report["lifts_saved"] == "10"


def test_a_cutter_takes_no_shortcuts_and_says_so(folder):
    (folder / "in.plot").write_text("open page=100x100\n" + script_of(comb(10, 2)))
    words = ["in.plot", "out.hpgl", "--set=blade-offset=0.25", "--retrace", "3", "--json"]
    job = json.loads(run("plotctl", "convert", *words).stdout)
    assert job["strokes"] == 11 and "would spoil a cut" in "".join(job["warnings"])


@pytest.mark.parametrize(
    "options, cause",
    [("optimize=off bridge=1", "which optimises"), ("retrace=1 sort=off", "needs that step")],
)
def test_options_that_contradict_each_other_are_refused(daemon, options, cause):
    assert cause in daemon.talk(f"open svg {options}\n")[0]
