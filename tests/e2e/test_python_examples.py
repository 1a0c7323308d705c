"""The Python examples and the manual's code, run as they are written, with their ink checked."""

import math
import re
import sys
from pathlib import Path

import numpy as np
import pytest

from harness import ROOT, run
from plotters import check_same_ink
from python_package import PACKAGE, bounds, ink_by_colour
from python_package import programs_on_path  # noqa: F401
from readback import gcode_strokes, hpgl_strokes, length, svg_strokes

STRICT = [sys.executable, "-B", "-W", "error::UserWarning"]


@pytest.fixture
def example(daemon, monkeypatch):
    """Runs one, and gives the file that it drew."""
    monkeypatch.setenv("PLOTD_SOCKET", str(daemon.socket))

    def run_example(name, *arguments):
        file = run(*STRICT, PACKAGE / "examples" / name, *arguments).stdout.strip()
        run("xmllint", "--noout", file)
        return file

    return run_example


def test_the_sunflower_has_its_seeds_on_a_spiral(example):
    colours = ink_by_colour(example("sunflower.py"))
    assert bounds(colours["#000000"]) == (8, 8, 140, 202) and len(colours["#000000"]) > 10
    assert (len(colours["#8b4513"]), len(colours["#e69600"])) == (250, 350)
    for count, seed in enumerate(colours["#8b4513"] + colours["#e69600"], 1):
        distance = math.dist(np.mean(seed[:4], axis=0), (74, 90))
        assert seed[4] == seed[0] and distance == pytest.approx(2.4 * count**0.5, abs=0.01)


def test_the_chart_shows_the_pendulums_swing(example):
    colours = ink_by_colour(example("chart.py"))
    assert set(colours) == {"#000000", "#000080", "#dc143c", "#cccccc"}
    left, _, right, _ = bounds(colours["#000000"])
    assert (left, right) == pytest.approx((15, 282), abs=0.01)
    swing = [stroke for stroke in colours["#000080"] if len(stroke) > 3]  # not the legend's
    x, y = np.concatenate(swing).T
    first = x[0] - 1.6  # the middle of the marker that hides the start
    fits = []
    for start in np.linspace(first - 2, first + 2, 81):
        time = 10 * (x - start) / (x[-1] - start)
        fits.append(np.corrcoef(-y, np.exp(-time / 4) * np.cos(4 * time))[0, 1])
    assert max(fits) > 0.9999 and len(colours["#dc143c"]) > 40


def test_the_snowflake_is_one_closed_stroke_of_kochs_length(example):
    (flake,) = svg_strokes(example("snowflake.py"))
    assert len(flake) == 3 * 4**4 + 1 and flake[0] == flake[-1]
    assert length([flake]) == pytest.approx(3 * 135 * (4 / 3) ** 4, rel=1e-4)
    tip = 135 / 3**0.5
    assert bounds([flake]) == pytest.approx((22.5, 90 - tip, 157.5, 90 + tip), abs=0.01)


def test_the_flow_field_fills_its_disc(example):
    colours = ink_by_colour(example("flow_field.py"))
    lines = colours["#1c2f5e"] + colours["#c8401e"]
    distances = np.hypot(*(np.concatenate(lines) - (105, 145)).T)
    assert distances.max() == pytest.approx(85, abs=0.1) and length(lines) > 15_000
    assert bounds(colours["#000000"])[1] > 240


def test_the_surface_fills_its_margins_and_hides_its_far_side(example):
    strokes = svg_strokes(example("surface.py"))
    left, top, right, bottom = bounds(strokes)
    assert (left + right, top + bottom) == pytest.approx((297, 210), abs=0.5)
    assert min(left, top) == pytest.approx(15, abs=0.5)
    source = (PACKAGE / "examples" / "surface.py").read_text()
    seen_through = run(*STRICT, "-c", source.replace("hidden_lines=True", "hidden_lines=False"))
    assert 0.5 < length(strokes) / length(svg_strokes(seen_through.stdout.strip())) < 0.9


def test_the_lissajous_figure_turns(example):
    frames = svg_strokes(example("lissajous.py", "svg", 0.2))
    angles = np.linspace(0, 2 * np.pi, 400)
    assert len(frames) == 12
    for number, frame in enumerate(frames):
        wanted = np.column_stack([np.sin(3 * angles + number / 40), np.sin(4 * angles)])
        assert np.allclose(frame, 100 + 85 * wanted, atol=0.001)


def test_every_example_has_a_test():
    for script in (PACKAGE / "examples").glob("*.py"):
        assert f'example("{script.name}"' in Path(__file__).read_text()


def test_the_manuals_code_runs_from_top_to_bottom(start, folder, monkeypatch):
    daemon = start("--device", f"axidraw=svg:{folder / 'plotted'}")
    monkeypatch.setenv("PLOTD_SOCKET", str(daemon.socket))
    monkeypatch.setenv("MPLBACKEND", "agg")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
    result = run(*STRICT, "-c", "\n".join(blocks))

    spiral, chart = sorted((folder / "plotted").glob("*.svg"))
    assert svg_strokes(spiral) == svg_strokes("spiral.svg") and "100%" in result.stderr
    assert length(ink_by_colour(spiral)["#ff0000"]) == pytest.approx(2570, abs=2)
    for copy in hpgl_strokes("spiral.hpgl"), gcode_strokes("spiral.gcode"):
        assert length(copy) == pytest.approx(length(svg_strokes(spiral)), rel=0.01)
    washer = svg_strokes("washer.svg")
    assert bounds(washer) == (10, 10, 90, 90) and length(washer) > 1200 * math.pi / 2
    moved = [[(x + left, y + 20) for x, y in stroke] for left in (5, 105) for stroke in washer]
    check_same_ink(svg_strokes("washers.svg"), moved)
    assert set(ink_by_colour(chart)) == set(ink_by_colour("ringing.svg")) == {"#000000", "#000080"}
    assert length(ink_by_colour("star.svg")["#800080"]) == pytest.approx(300, abs=0.01)
    assert length(svg_strokes(result.stdout.strip())) == pytest.approx(720 * math.pi, rel=1e-3)
