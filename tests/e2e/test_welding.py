"""A cutter cuts round what is seen of each colour."""

import json
import math
from pathlib import Path

import pytest
from shapely.geometry import LineString, MultiLineString, Point, box
from shapely.ops import unary_union

from artwork import layer, svg_file
from harness import run
from readback import hpgl_strokes, length, svg_strokes
from swept_ink import rendered, traced

PAGE = (60, 40)
DISCS = "".join(f'<circle cx="{x}" cy="14" r="10" fill="black" stroke="none"/>' for x in (16, 28))
HOLE = '<circle cx="14" cy="14" r="4" fill="white" stroke="none"/>'
BAR = '<path d="M42 6L54 22" stroke-width="3"/>'
WORD = (
    '<text x="5" y="36" font-size="10" font-family="DejaVu Sans" font-weight="bold" '
    'letter-spacing="-1.2" fill="black" stroke="none">WAVE</text>'
)
BOTH_DISCS = unary_union([Point(x, 14).buffer(10, 256) for x in (16, 28)])


@pytest.fixture
def cut(start):
    """Gives a job's report, and the path of the blade's tip on the page."""
    daemon = start("--device", "knife=hpgl:out?model=cutter&blade-offset=0&overcut=0")

    def send(body, *options):
        file = body if Path(body[:99]).exists() else svg_file(body, PAGE)
        job = json.loads(daemon.ctl("plot", file, "-d", "knife,svg", "--json", *options).stdout)
        (recording,) = [name for name in job["files"] if name.endswith(".svg")]
        return job, svg_strokes(recording)

    return send


def stray(strokes, area):
    """The furthest that the cut is from the area's outline, or the outline from the cut."""
    return MultiLineString(strokes).hausdorff_distance(area.boundary)


def test_shapes_are_welded_holes_cut_and_wide_strokes_outlined(cut):
    job, strokes = cut(DISCS + HOLE + BAR)
    bar = LineString([(42, 6), (54, 22)]).buffer(1.5, cap_style=2)
    wanted = BOTH_DISCS.difference(Point(14, 14).buffer(4, 256)).union(bar)
    assert len(strokes) == 3 and all(stroke[0] == stroke[-1] for stroke in strokes)
    assert stray(strokes, wanted) < 0.005 and job["warnings"] == [] and job["solid"] == ""
    # As the machine gets it, in its steps of 0.025 mm.
    steps = hpgl_strokes(next(name for name in job["files"] if name.endswith(".hpgl")))
    top = min(y for stroke in steps for _, y in stroke) - 4
    assert stray([[(x, y - top) for x, y in stroke] for stroke in steps], wanted) < 0.02


def test_text_is_cut_round_its_own_letters(cut):
    _, strokes = cut(WORD)
    wanted = traced(1 - rendered("art.svg", PAGE, 60)[..., 0], PAGE)
    assert len(strokes) == 4 and length(strokes) == pytest.approx(wanted.length, rel=0.01)
    # Tracing blunts the corners of the picture.
    assert MultiLineString(strokes).buffer(0.02).contains(wanted.boundary)


def test_letters_that_only_the_documents_font_has_stop_a_pen_and_not_a_cutter(start):
    daemon = start("--device", "knife=hpgl:absent/port?model=cutter", "--device", "p=gcode:out")
    file = svg_file(WORD.replace("WAVE", "Ольга"), PAGE)
    said = {
        name: json.loads(daemon.ctl("plot", file, "-d", name, "--dry-run", "--json").stdout)
        for name in ("knife", "p")
    }
    assert "glyph" in str(said["p"]["warnings"]) and "glyph" not in str(said["knife"]["warnings"])


@pytest.mark.parametrize(
    "width, scale, cuts",
    [(0.01, 1, 20), (1, 1, 20), (0.3, 8, 160), (0.5, 4, 164), (0.3, 11, 446.6)],
)
def test_a_hairline_stays_a_cut(cut, width, scale, cuts):
    _, strokes = cut(f'<path d="M2 2h20" stroke-width="{width}"/>', f"--scale={scale}")
    assert length(strokes) == pytest.approx(cuts, abs=0.01)


@pytest.mark.parametrize("fill, stroke", [("white", "red"), ("blue", "red"), ("blue", "blue")])
def test_a_shape_with_a_hairline_is_cut_once(cut, fill, stroke):
    look = f'fill="{fill}" stroke="{stroke}" stroke-width=".1"'
    job, strokes = cut(f'<rect x="5" y="5" width="20" height="10" {look}/>')
    assert length(strokes) == pytest.approx(60, abs=0.01) and len(job["pens"]) == 1


def test_a_border_in_the_shapes_own_colour_is_welded_with_it(cut):
    _, strokes = cut(DISCS.replace('stroke="none"', 'stroke-width=".1"'))
    assert stray(strokes, BOTH_DISCS) < 0.005


def square(x, fill, more=""):
    stroke = "" if "stroke" in more else 'stroke="none"'
    return f'<rect x="{x}" y="5" width="20" height="20" fill="{fill}" {stroke} {more}/>'


def line(colour, width):
    return f'<path d="M2 15H28" stroke="{colour}" stroke-width="{width}"/>'


BORDER = 'stroke="black" stroke-width=".26"'
FADE = '<linearGradient id="g"><stop stop-color="white"/><stop offset="1" stop-opacity="0"/>'

# The picture, and how much is cut for each colour of vinyl.
CUTS = {
    "a border of another colour": (square(5, "red", BORDER) + square(20, "red"), {"#ff0000": 110}),
    "a dashed border": (square(5, "red", f'{BORDER} stroke-dasharray="3 2"'), {"#ff0000": 80}),
    "a line along the edge": (square(5, "black") + square(5, "none", BORDER), {"#000000": 80}),
    "a line beneath the edge": (square(5, "none", BORDER) + square(5, "black"), {"#000000": 80}),
    "a line that cannot be seen": (square(5, "black") + line("black", 0.5), {"#000000": 86}),
    "a mark for a cut": (square(5, "black") + line("black", 0.025), {"#000000": 106}),
    "a line that can be seen": (
        square(5, "red") + line("black", 0.5),
        {"#ff0000": 80, "#000000": 26},
    ),
    "a white border between two": (
        square(5, "black") + square(15, "black", 'stroke="white" stroke-width=".9"'),
        {"#000000": 120},
    ),
    "two layers": (
        layer("a", square(5, "black")) + layer("b", square(15, "black")),
        {"#000000": 100},
    ),
    "two blacks": (square(5, "black") + square(15, "#231f20"), {"#000000": 100}),
    "two colours of one pen": (
        layer("1", square(5, "black") + square(15, "red")),
        {"#000000": 120},
    ),
    "a crack": (square(5, "black") + square(25.03, "black"), {"#000000": 120}),
    "a sliver": ('<path d="M5 5h30v.02H5z" fill="black" stroke="none"/>', {"#000000": 30}),
    "a translucent hole": (
        square(5, "black") + HOLE.replace("fill=", 'opacity=".8" fill='),
        {"#000000": 80 + 8 * math.pi},
    ),
    "a faint panel": (square(5, "black", 'opacity=".03"') + square(15, "black"), {"#000000": 80}),
    "a gloss": (
        f'{FADE}</linearGradient>{square(5, "black")}{square(5, "url(#g)")}',
        {"#000000": 80},
    ),
    "a stroke wider than its circle": (
        '<circle cx="20" cy="20" r="2" stroke-width="6"/>',
        {"#000000": 10 * math.pi},
    ),
    "a dark background": (
        f'<rect width="60" height="40" fill="red" stroke="none"/>{HOLE}',
        {"#ff0000": 200 + 8 * math.pi},
    ),
}


@pytest.mark.parametrize("name", CUTS)
def test_what_is_seen_is_cut_once(cut, name):
    body, wanted = CUTS[name]
    job, _ = cut(body)
    found = {pen["colour"]: pen["drawn_mm"] for pen in job["pens"]}
    assert found == pytest.approx(wanted, abs=0.3)


def test_an_hpgl_fill_and_its_edge_are_one_cut(cut):
    Path("a.hpgl").write_text("IN;SP1;PU200,200;RA1800,1800;EA1800,1800;")
    assert length(cut("a.hpgl")[1]) == pytest.approx(160, abs=0.01)


@pytest.mark.parametrize("shape, cuts", [("", 88), ("LA1,2;", 96), ("LA1,4;", 80 + 4 * math.pi)])
def test_a_wide_hpgl_line_has_its_ends_and_room_on_its_page(cut, shape, cuts):
    Path("a.hpgl").write_text(f"IN;SP1;PW4;{shape}PU400,400;PD2000,400;PU;")
    assert length(cut("a.hpgl")[1]) == pytest.approx(cuts, abs=0.02)


def test_single_stroke_letters_get_a_width_that_can_be_peeled(cut):
    Path("a.plot").write_text("open page=60x40\ntext 10 30 O size=20\nmove 40 5\ndraw 50 5\n")
    inner, outer, slit = cut("a.plot")[1]
    assert LineString(inner).distance(LineString(outer)) == pytest.approx(3, abs=0.02)
    assert slit == [(40, 5), (50, 5)]


def test_a_blade_does_not_fill_unless_welding_is_off(cut):
    job, strokes = cut(DISCS, "--fill=solid")
    assert stray(strokes, BOTH_DISCS) < 0.005 and "weld=off" in str(job["warnings"])
    assert cut(DISCS, "--fill=solid", "--set=weld=off")[0]["drawn_mm"] > 1500


def test_each_colour_gets_its_own_closed_outline(cut):
    body = DISCS + '<rect x="30" y="10" width="20" height="8" fill="red" stroke="none"/>'
    red = box(30, 10, 50, 18)
    assert stray(cut(body, "--pen=1")[1], BOTH_DISCS.difference(red)) < 0.005
    assert stray(cut(body, "--pen=2")[1], red) < 0.005
    assert stray(cut(body, "--max-pens=1")[1], BOTH_DISCS.union(red)) < 0.005


def test_tiles_that_nearly_meet_get_no_cut_between_them(cut):
    tile = '<rect x="{}" y="5" width="10" height="10" fill="black" stroke="none"/>'
    _, strokes = cut("".join(tile.format(5 + 10.002 * i) for i in range(4)))
    assert len(strokes) == 1 and length(strokes) == pytest.approx(100, abs=0.03)


@pytest.mark.parametrize("option", ["--fill=outline", "--set=weld=off", "--stroke=centre"])
def test_a_wide_stroke_can_be_cut_along_its_centre(cut, option):
    assert length(cut(BAR, option)[1]) == pytest.approx(20)


def test_a_programs_fills_are_welded_too(cut):
    discs = "".join(f"fill begin\ncircle {x} 14 10\nfill end\n" for x in (16, 28))
    Path("a.plot").write_text("open page=60x40\n" + discs)
    assert stray(cut("a.plot")[1], BOTH_DISCS) < 0.005


def test_a_hole_is_cut_before_the_shape_round_it():
    run("plotctl", "convert", svg_file(DISCS + HOLE, PAGE), "a.hpgl", "--set=model=cutter")
    in_hole = [math.dist(cut[0], (14, -26)) < 4.1 for cut in hpgl_strokes("a.hpgl")]
    assert in_hole == sorted(in_hole, reverse=True) and in_hole[0] and not in_hole[-1]
