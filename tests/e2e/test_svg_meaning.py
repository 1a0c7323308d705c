"""SVG files as their makers meant them: backgrounds, patterns, masks, pages and lettering."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from artwork import path, square, svg_file
from harness import run
from readback import svg_strokes


def convert(body, *options):
    """The report, with the bounds of the ink. `body` may be a whole document."""
    name = svg_file(body, (100, 100))
    if body.startswith(("<svg", "<!")):
        Path(name).write_text(body)
    report = json.loads(run("plotctl", "convert", name, "out.svg", "--json", *options).stdout)
    points = np.concatenate(svg_strokes("out.svg") or [[(0, 0)]])
    return report | {"box": [*points.min(axis=0), *points.max(axis=0)]}


def near(value):
    return pytest.approx(value, abs=0.15)


BACKING = '<rect width="100" height="100" fill="{}" stroke="none"/>'
DISC = '<circle cx="{0}" cy="50" r="20" fill="{1}" stroke="none"/><circle cx="{0}" cy="50" r="20"/>'


@pytest.mark.parametrize("paper", ["white", "#fed"])
@pytest.mark.parametrize(
    "options, mm", [("", 251.3), ("--occlude", 209.4), ("--occlude --fill none", 209.4)]
)
def test_the_papers_colour_is_no_ink_but_hides(paper, options, mm):
    body = BACKING.format(paper) + DISC.format(40, paper) + DISC.format(60, "white")
    report = convert(body, *options.split())
    assert (report["drawn_mm"], len(report["pens"])) == (near(mm), 1)


def test_backgrounds_have_no_border_and_do_not_count_for_the_fit():
    body = BACKING.format("#f5f5f5") + BACKING.format("white") + path(square(5, 5, 10))
    body += '<circle cx="80" cy="80" r="9" fill="white" stroke="none"/>'
    assert convert(body, "--fit", "--occlude")["drawn_mm"] == near(400)


def test_white_is_ink_on_black_paper():
    dots = "".join(f'<circle cx="50" cy="50" r="9" fill="{c}" stroke="none"/>' for c in ["#fff", "#000"])
    report = convert(BACKING.format("black") + dots + path([(1, 1), (9, 1)], "white"))
    assert [pen["colour"] for pen in report["pens"]] == ["#ffffff"]
    assert report["drawn_mm"] == near(18 * math.pi + 8)


@pytest.mark.parametrize("option, mm", [("--centre", 400), ("--margin=20", 680)])
def test_a_background_is_drawn_if_the_file_has_nothing_else(option, mm):
    assert convert(BACKING.format("black"), "--page=a4", option)["drawn_mm"] == near(mm)
