"""--optimize: the same ink with less travel."""

import json
import math
import random

import numpy as np
import pytest
from beams import distances
from harness import run, sample, script_of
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
