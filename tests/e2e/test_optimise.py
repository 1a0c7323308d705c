"""--optimize, text, and drawings that do not fit."""

import json
import math
import random

import numpy as np
import pytest
from beams import distances
from harness import fields, run, sample, script_of
from readback import length, svg_strokes


def optimise(folder, strokes, *options):
    (folder / "in.plot").write_text("open page=100x100\n" + script_of(strokes))
    arguments = ["in.plot", "out.svg", "--optimize", "--json", *(f"--set={o}" for o in options)]
    return json.loads(run("plotctl", "convert", *arguments).stdout)


@pytest.mark.parametrize("name, vpype", [("7k_lines", 4060), ("multi_skull", 8180)])
def test_travel_is_below_that_of_two_opt_in_vpype(name, vpype):
    result = run("plotctl", "convert", sample(f"svg/{name}.svg"), "a.hpgl", "--optimize", "--json")
    assert json.loads(result.stdout)["travel_mm"] < vpype


def test_one_stroke_in_ten_thousand_pieces_has_no_travel(folder):
    curve = [(50 + 45 * math.sin(i / 150), 50 + 45 * math.sin(i / 211)) for i in range(10001)]
    job = optimise(folder, list(zip(curve, curve[1:])))
    assert job["travel_mm"] == 0 and job["strokes"] == 1


def test_each_step_does_its_part_and_can_be_turned_off(folder):
    strokes = [
        [(10, 10), (20, 10), (30, 10)],
        [(80, 80), (90, 90)],
        [(40, 10), (25, 10)],
        [(40, 10), (40, 20)],
    ]
    job = optimise(folder, strokes)
    assert sorted(map(sorted, svg_strokes("out.svg"))) == [
        [(10, 10), (40, 10), (40, 20)],
        [(80, 80), (90, 90)],
    ]
    assert (
        job["travel_mm"] < job["travel_mm_before"] and job["estimate_s"] < job["estimate_s_before"]
    )
    assert optimise(folder, strokes, "dedupe=off")["drawn_mm"] == pytest.approx(job["drawn_mm"] + 5)
    assert optimise(folder, strokes, "join=off")["strokes"] == 4
    optimise(folder, strokes, "dedupe=off", "join=off", "simplify=off", "sort=off")
    assert svg_strokes("out.svg") == strokes
    assert "before" in run("plotctl", "convert", "in.plot", "a.hpgl", "--optimize").stdout


@pytest.mark.parametrize("seed", range(6))
def test_it_keeps_the_ink_never_adds_time_and_is_deterministic(folder, seed):
    chance = random.Random(seed)

    def coordinate():
        return 10 * chance.randrange(10) + chance.choice([0, 0, 0.01, 0.02, 0.04])

    strokes = [
        [(coordinate(), coordinate()) for _ in range(chance.randint(2, 4))]
        for _ in range(3**seed)
    ]
    job = optimise(folder, strokes)
    result = svg_strokes("out.svg")
    assert job["estimate_s"] <= job["estimate_s_before"] + 1e-3
    assert length(result) <= length(strokes) + 0.1 * len(strokes)
    for one, other in [(strokes, result), (result, strokes)]:
        ends = np.array([pair for stroke in one for pair in zip(stroke, stroke[1:])])
        points = np.concatenate(
            [ends[:, 0] + share * (ends[:, 1] - ends[:, 0]) for share in (0, 0.3, 0.7, 1)]
        )
        assert distances(points, map(np.array, other)).max() < 0.051
    optimise(folder, strokes)
    assert svg_strokes("out.svg") == result


def lissajous(steps):
    times = (0.005 * i for i in range(steps + 1))
    return [(50 + 45 * math.sin(3 * t), 50 + 45 * math.cos(2 * t)) for t in times]


def ring(count, radius=45, centre=50):
    angles = (2 * math.pi * i / count for i in range(count))
    return [(centre + radius * math.cos(a), centre + radius * math.sin(a)) for a in angles]


def chords(points):
    return [[a, b] for i, a in enumerate(points) for b in points[:i]]


FRAME = [[(1, 1), (99, 1), (99, 99), (1, 99), (1, 1)]]
SPECK = [[(50 + i % 60 / 10, 50 + i // 60 / 10), (50.07 + i % 60 / 10, 50 + i // 60 / 10)]
         for i in range(0, 3600, 2)]


@pytest.mark.parametrize(
    "once, often",
    [
        ([[(x, y) for x, y in lissajous(943)[314:]]], lambda once: [lissajous(40_000)]),
        ([ring(60) + ring(60)[:1]], lambda once: once * 700),
        (chords(ring(71)), lambda once: once + [chord[::-1] for chord in once] + once),
        ([[(50, 50), point] for point in ring(1000)], lambda once: once * 2),
        (FRAME + SPECK, lambda once: once * 3),
    ],
    ids=["lissajous", "circles", "chords", "spokes", "speck"],
)
def test_what_is_drawn_over_and_over_is_left_once(folder, once, often):
    job, single = optimise(folder, often(once)), optimise(folder, once)
    assert job["drawn_mm"] == pytest.approx(single["drawn_mm"], rel=0.002)
    assert job["strokes"] <= single["strokes"] + 1


def test_an_overlap_stays_only_if_removing_it_would_cost_time(folder):
    def there_and_back(spur):
        return [[(10, 50), (50, 50), (50, 50 - spur), (50, 50), (90, 50)]]

    assert optimise(folder, there_and_back(2))["drawn_mm"] == 84
    assert optimise(folder, there_and_back(45))["drawn_mm"] == 125


def test_text_is_upright_aligned_and_reports_missing_glyphs(daemon):
    def bounds(script):
        job = fields(daemon.talk(f"open svg page=100x100\n{script}\nend\n")[-1])
        points = np.concatenate(svg_strokes(job["file"]))
        return [*points.min(axis=0), *points.max(axis=0)], job.get("warning")

    assert bounds('text 50 50 "H" size=21 align=centre') == ([43, 29, 57, 50], None)
    assert bounds('projection ortho 0 100 0 100 -1 1\ntext 50 50 "H" size=21') == (
        [54, 29, 68, 50],
        None,
    )
    assert bounds('text 9 50 "é"') == bounds('text 9 50 "e\u0301"') != bounds('text 9 50 "e"')
    assert bounds('text 0 50 "Žluťoučký ßøłñ ẫ µΩ°" size=3 font=serif')[1] is None
    assert "2 characters without a glyph came out as a box: U+4E2D" in bounds('text 9 9 "中中"')[1]
    assert "the fonts are sans" in daemon.talk('text 1 1 "a" font=x\n')[0]


def test_what_does_not_fit_is_reported_before_the_pen_moves(plotter, folder):
    p = plotter("grbl")
    script = "open p page=900x100 overflow=hold\nmove 10 10\ndraw 890 10\nend\n"
    job = fields(p.daemon.talk(script)[-1])
    assert job["state"] == "held" and "beyond the machine's reach" in job["reason"]
    assert p.track() == []
    p.ctl("cancel", 1)
    (folder / "a.plot").write_text(script.replace(" overflow=hold", ""))
    assert p.daemon.ctl("plot", "a.plot", "-d", "p", "--wait").stderr.count("beyond its reach") == 1
    assert length(p.track()) > 100
