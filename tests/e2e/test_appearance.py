"""One drawing serves pens and rasters: a pen outlines what a raster paints."""

import json
from pathlib import Path

import pytest
from PIL import Image

from artwork import svg_file
from harness import run
from readback import length, svg_strokes

RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)

# A red square with a wide blue stroke, on green paper.
ART = (
    '<rect width="100" height="100" fill="#0f0" stroke="none"/>'
    '<rect x="20" y="20" width="40" height="40" fill="#f00" stroke="#00f" stroke-width="10"/>'
)
SOLID = (
    "0 SECTION 2 ENTITIES 0 SOLID 62 1 10 0 20 0 11 40 21 0 12 0 22 40 13 40 23 40 0 ENDSEC 0 EOF"
)
SCRIPT = """open page=100x100
appearance colour=#ff0000
fill begin edges=all
move 20 20
draw 60 20
draw 60 60
draw 20 60
fill end
appearance colour=#0000ff width=10 for=looks
move 0 80
draw 100 80
appearance width=10 for=lines
move 0 5
draw 50 5
"""


def colours_at(png, *places):
    """The places are in per cent of the picture."""
    image = Image.open(png).convert("RGB")
    return [image.getpixel((x * image.width // 100, y * image.height // 100)) for x, y in places]


def job_of(daemon, *arguments):
    return json.loads(daemon.ctl(*arguments, "--json").stdout)


def test_each_kind_of_job_draws_its_own_part_of_a_script():
    Path("a.plot").write_text(SCRIPT)
    run("plotctl", "convert", "a.plot", "a.png")
    assert colours_at("a.png", (40, 40), (50, 83), (25, 5)) == [RED, BLUE, WHITE]
    run("plotctl", "convert", "a.plot", "a.svg")
    assert length(svg_strokes("a.svg")) == pytest.approx(160 + 50)


@pytest.mark.parametrize("first, second", [("svg", "png"), ("png", "svg")])
def test_a_job_can_be_reprinted_on_the_other_kind_of_device(daemon, first, second):
    jobs = {first: job_of(daemon, "plot", svg_file(ART, (100, 100)), "-d", first)}
    jobs[second] = job_of(daemon, "reprint", 1, "-d", second)
    assert colours_at(jobs["png"]["files"][0], (40, 40), (23, 40), (90, 90)) == [RED, BLUE, GREEN]
    assert length(svg_strokes(jobs["svg"]["files"][0])) == pytest.approx(160)


def test_a_raster_beside_another_device_shows_what_the_pen_draws(daemon):
    job = job_of(daemon, "plot", svg_file(ART, (100, 100)), "-d", "png,svg")
    (png,) = [file for file in job["files"] if file.endswith(".png")]
    assert colours_at(png, (40, 40), (90, 90)) == [WHITE, WHITE]


def test_only_a_pen_is_said_to_outline_a_fill():
    Path("a.dxf").write_text(SOLID.replace(" ", "\n"))
    for file in (svg_file(ART, (100, 100)), "a.dxf"):
        assert "outlines" in run("plotctl", "convert", file, "a.hpgl").stderr
        assert "outlines" not in run("plotctl", "convert", file, "a.png").stderr
        assert colours_at("a.png", (45, 45)) == [RED]
        assert "outlines" in run("plotctl", "convert", file, "a.png", "--fill=outline").stderr
        assert colours_at("a.png", (45, 45)) == [WHITE]
