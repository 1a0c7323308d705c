"""What the back ends write, as other programs read it."""

import json
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest

from harness import fields, run, sample, script_of
from readback import INKSCAPE, SVG, gcode_strokes, hpgl_strokes, length, svg_strokes

LETTER_F = [[(20, 80), (20, 20), (60, 20)], [(20, 45), (45, 45)]]


@pytest.mark.parametrize(
    "name, crop, metres",
    [
        ("multi_skull", None, 167.226),
        ("multi_skull", "105,74.25,210,148.5", 48.893),
        ("7k_lines", None, 364.646),
        ("7k_lines", "25,25,50,50", 164.603),
        ("300_beziers", None, 33.23),
        ("two_layers_a4", None, 49.81),
        ("voronoi", None, 12.22),
    ],
)
def test_real_artwork_keeps_its_length_in_every_format(daemon, name, crop, metres):
    result = daemon.ctl(
        "plot",
        sample(f"svg/{name}.svg"),
        "-d",
        "svg,hpgl,gcode",
        "--wait",
        "--json",
        *(["--crop", crop] if crop else []),
    )
    job = json.loads(result.stdout)
    svg, hpgl, gcode = job["files"]
    lengths = [
        job["drawn_mm"],
        length(svg_strokes(svg)),
        length(hpgl_strokes(hpgl)),
        length(gcode_strokes(gcode)),
    ]
    assert lengths == pytest.approx([metres * 1000] * 4, rel=0.003)


def test_no_format_mirrors_a_figure(daemon):
    reply = daemon.talk("open svg,hpgl,gcode page=120x100\n" + script_of(LETTER_F))[-1]
    svg, hpgl, gcode = fields(reply)["files"]
    assert svg_strokes(svg) == hpgl_strokes(hpgl, 100) == gcode_strokes(gcode, 100) == LETTER_F


@pytest.mark.parametrize("model", ["hp7475a", "hp7550a", "hp7440a", "dxy", "cutter"])
@pytest.mark.parametrize("page", ["a4", "a4-landscape"])
def test_every_model_turns_a_page_without_mirroring_or_scaling_it(start, model, page):
    daemon = start("--device", f"p=hpgl:out?model={model}&paper=a4")
    file = fields(daemon.talk(f"open p page={page}\n" + script_of(LETTER_F))[-1])["file"]
    strokes = hpgl_strokes(file, unit=0.02488 if model == "hp7475a" else 0.025)
    foot, corner, tip = (complex(*point) for point in strokes[0])
    assert corner - foot == pytest.approx(-60 if page == "a4" else -60j, abs=0.03)
    assert (tip - corner) / (corner - foot) == pytest.approx(40j / 60, abs=0.001)


def test_a_dot_reaches_every_format(daemon):
    svg, hpgl, gcode = fields(
        daemon.talk("open svg,hpgl,gcode page=9x9\nmove 2 3\ndraw 2 3\n")[-1]
    )["files"]
    assert svg_strokes(svg) == [[(2, 3), (2, 3)]]
    assert hpgl_strokes(hpgl, 9)[0][0] == pytest.approx((2, 3), abs=0.001)  # hp2xx gives it a size
    assert gcode_strokes(gcode, 9) == [[(2, 3)]]


def test_what_a_device_cannot_reach_is_cut_and_reported(start):
    daemon = start("--device", "hp=hpgl:out?model=hp7475a&paper=a4")
    reply = daemon.talk("open hp,svg page=a4-landscape\npen 7\nmove 0 100\ndraw 50 100\n")[-1]
    assert (fields(reply)["drawn_mm"], fields(reply)["cut_mm"]) == ("50", "10")
    assert "hp: 10.0 mm of 1 segment" in reply and "pen 7 is drawn with pen 1" in reply
    assert length(hpgl_strokes(fields(reply)["files"][0], unit=0.02488)) == pytest.approx(
        40, abs=0.03
    )


def test_a_recording_has_true_size_layers_and_harmless_text(daemon):
    name = '</title><script>alert("&")</script>'
    reply = daemon.talk(
        f"open svg page=4x2in name={json.dumps(name)}\npen 1 label={json.dumps(name)}\n"
        "move 1 1\ndraw 2 2\npen 4 #00ff00 1.5\ndraw 3 3\npen 1\ndraw 4 4\n"
    )[-1]
    file = fields(reply)["file"]
    run("xmllint", "--noout", file)
    root = ElementTree.parse(file).getroot()
    assert root.find(SVG + "title").text == name
    assert [(g.get(INKSCAPE + "label"), g.get("stroke"), len(g)) for g in root.iter(SVG + "g")] == [
        (name, "#000000", 2),
        ("4", "#00ff00", 1),
    ]
    png = subprocess.run(
        ["rsvg-convert", "-d", "100", "-p", "100", file], capture_output=True
    ).stdout
    assert (int.from_bytes(png[16:20], "big"), int.from_bytes(png[20:24], "big")) == (400, 200)


def test_a_very_long_stroke_can_still_be_read(daemon):
    reply = daemon.talk("move 1 1\n" + "draw 111.111 222.222\ndraw 111.112 222.223\n" * 400000)[-1]
    run("xmllint", "--noout", fields(reply)["file"])
    assert sum(len(stroke) - 1 for stroke in svg_strokes(fields(reply)["file"])) == 800000
