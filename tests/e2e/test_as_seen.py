"""With no option, a file and a Python Drawing give the lines that a viewer shows."""

import json
import random

import pytest
from shapely.geometry import LineString, MultiLineString, Polygon, box
from shapely.ops import unary_union

from artwork import layer, path, square, svg_file
from harness import run
from python_package import ink, ink_by_colour, plotd, programs_on_path  # noqa: F401
from readback import length

BLACK, RED, BLUE, WHITE = "#000000", "#ff0000", "#0000ff", "#ffffff"


def rect(x, y, width, height, fill, stroke="none", more=""):
    return (
        f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}" '
        f'stroke="{stroke}" {more}/>'
    )


def convert(body, *options):
    file = svg_file(body, (100, 100))
    return json.loads(run("plotctl", "convert", file, "out.svg", "--json", *options).stdout)


def mm_by_colour(body, *options):
    convert(body, *options)
    return {pen: round(length(lines), 2) for pen, lines in ink_by_colour("out.svg").items()}


DARK = rect(10, 10, 60, 40, "black")
LINE = path([(0, 25), (100, 25)], "blue")
CLIP = f'<clipPath id="c">{rect(0, 0, 30, 100, "black")}</clipPath>'
FADE = (
    '<linearGradient id="g"><stop stop-color="black"/>'
    '<stop offset="1" stop-color="{}" stop-opacity="{}"/></linearGradient>'
)
CARDS = rect(10, 10, 40, 40, "white", "black") + rect(30, 30, 40, 40, "white", "black")

SEEN = {
    "white on dark": (DARK + rect(20, 20, 20, 10, "white"), {BLACK: 260}),
    "nearly white": (DARK + rect(20, 20, 20, 10, "#fefefe"), {BLACK: 260}),
    "a bite out of the edge": (DARK + rect(60, 20, 20, 10, "white"), {BLACK: 220}),
    "white beside dark": (DARK + rect(70, 20, 20, 10, "white"), {BLACK: 200}),
    "white twice": (DARK + 2 * rect(20, 20, 20, 10, "white"), {BLACK: 260}),
    "white on white on dark": (
        DARK + rect(20, 20, 20, 10, "white") + rect(22, 22, 5, 5, "white"),
        {BLACK: 260},
    ),
    "dark on white on dark": (
        DARK + rect(20, 20, 20, 10, "white") + rect(22, 22, 5, 5, "black"),
        {BLACK: 280},
    ),
    "white across two colours": (
        rect(10, 10, 20, 20, "red") + rect(30, 10, 20, 20, "blue") + rect(25, 15, 15, 10, "white"),
        {RED: 90, BLUE: 100},
    ),
    "clipped white": (
        CLIP + DARK + rect(20, 20, 20, 10, "white", more='clip-path="url(#c)"'),
        {BLACK: 240},
    ),
    "translucent white": (DARK + rect(20, 20, 20, 10, "white", more='opacity=".5"'), {BLACK: 260}),
    "white on a white gloss on dark": (
        DARK + rect(10, 10, 60, 25, "white", more='opacity=".3"') + rect(20, 30, 20, 10, "white"),
        {BLACK: 300},
    ),
    "a white gradient on dark": (
        FADE.replace("black", "white").format("#fdfdfd", 1)
        + DARK
        + rect(20, 20, 20, 10, "url(#g)"),
        {BLACK: 260},
    ),
    "white with a stroke": (DARK + rect(20, 20, 20, 10, "white", "red"), {BLACK: 200, RED: 60}),
    "the colour of tinted paper": (
        rect(0, 0, 100, 100, "#fed") + DARK + rect(20, 20, 20, 10, "#fed"),
        {BLACK: 260},
    ),
    "a white stroke on dark": (DARK + path([(20, 20), (50, 20)], "white"), {BLACK: 230}),
    "a white border": (rect(10, 10, 20, 20, "red", "white"), {RED: 80}),
    "a white stroke on nothing": (path([(20, 20), (50, 20)], "white"), {WHITE: 30}),
    "a white frame on white paper": (
        rect(0, 0, 100, 100, "white") + DARK + rect(5, 5, 90, 90, "none", "white"),
        {BLACK: 200},
    ),
    "a white line across dark on white paper": (
        rect(0, 0, 100, 100, "white") + DARK + path([(5, 20), (75, 20)], "white"),
        {BLACK: 270},
    ),
    "a blank label": (LINE + rect(10, 10, 60, 40, "white", "white"), {BLUE: 40}),
    "a white icon": (
        rect(10, 10, 20, 10, "white") + path([(5, 50), (75, 50)], "white"),
        {WHITE: 130},
    ),
    "only white on white paper": (
        rect(0, 0, 100, 100, "white") + path([(5, 20), (75, 20)], "white"),
        {WHITE: 70},
    ),
    "a stray line that a filled shape's stroke is too fine to show": (
        '<path d="M10 10h60v40H10zM0 80h90" fill="red" stroke="red" stroke-width=".0004"/>',
        {RED: 200},
    ),
    "hairlines that mark cuts": (
        '<path d="M10 10h60v40H10zM0 80h90" fill="red" stroke="blue" stroke-width=".0004"/>'
        '<path d="M0 90h90" fill="black" stroke="black" stroke-width=".0004"/>',
        {BLUE: 290, BLACK: 90},
    ),
    "stroked cards": (CARDS, {BLACK: 280}),
    "a line beneath a fill": (LINE + DARK, {BLUE: 40, BLACK: 200}),
    "a line along a later fill's edge": (
        path([(10, 10.01), (70, 10.01)], "blue") + DARK,
        {BLUE: 60, BLACK: 200},
    ),
    "a line on a fill": (DARK + LINE, {BLUE: 100, BLACK: 200}),
    "beneath a translucent fill": (
        LINE + rect(10, 10, 60, 40, "black", more='fill-opacity=".5"'),
        {BLUE: 100, BLACK: 200},
    ),
    "within a translucent group": (f'<g opacity=".5">{LINE}{DARK}</g>', {BLUE: 40, BLACK: 200}),
    "beneath a translucent group": (f'{LINE}<g opacity=".5">{DARK}</g>', {BLUE: 100, BLACK: 200}),
    "one translucent group on another": (
        f'<g opacity=".5">{LINE}</g><g opacity=".5">{DARK}</g>',
        {BLUE: 100, BLACK: 200},
    ),
    "black on faded black": (
        f'<g opacity=".5">{DARK}</g>' + rect(20, 20, 20, 10, "black"),
        {BLACK: 260},
    ),
    "beneath a fill that multiplies": (
        LINE + rect(10, 10, 60, 40, "red", more='style="mix-blend-mode:multiply"'),
        {BLUE: 100, RED: 200},
    ),
    "beneath a gradient that fades out": (
        FADE.format("black", 0) + LINE + rect(10, 10, 60, 40, "url(#g)"),
        {BLUE: 100, BLACK: 200},
    ),
    "a gradient on its first colour": (
        FADE.format("red", 1) + DARK + rect(20, 20, 20, 10, "url(#g)"),
        {BLACK: 260},
    ),
    "beneath a copy": (
        f'<defs><path id="p" d="M10 10h60v40H10z"/></defs>{LINE}'
        '<use href="#p" fill="white" stroke="none"/>',
        {BLUE: 40},
    ),
    "beneath a fill from a style sheet": (
        f'<style>.a{{fill:white;stroke:none}}</style>{LINE}<path class="a" d="M10 10h60v40H10z"/>',
        {BLUE: 40},
    ),
    "two fills of one colour": (DARK + rect(60, 20, 20, 10, "black"), {BLACK: 220}),
    "triangles of one colour": (
        '<g fill="red" stroke="none"><path d="M10 10H50V20z"/><path d="M10 10V20H50z"/></g>',
        {RED: 100},
    ),
    "a fill on its own copy": (rect(10, 10, 60, 40, "red") + DARK, {BLACK: 200}),
}


@pytest.mark.parametrize("name", SEEN)
def test_the_pen_draws_what_a_viewer_shows(name):
    body, expected = SEEN[name]
    assert mm_by_colour(body) == expected


def test_occlude_off_draws_every_shape_whole():
    off = ["--set", "occlude=off"]
    assert mm_by_colour(CARDS, *off) == {BLACK: 320}
    assert mm_by_colour(DARK + rect(20, 20, 20, 10, "white"), *off) == {BLACK: 200}
    assert mm_by_colour(DARK + rect(60, 20, 20, 10, "black"), *off) == {BLACK: 260}


def test_plots_of_single_pens_add_up_to_the_whole():
    body = SEEN["white across two colours"][0]
    assert mm_by_colour(body, "--pen", "1") == {RED: 90}
    assert mm_by_colour(body, "--pen", "2") == {BLUE: 100}


def test_a_hole_in_hatching_is_bare_and_has_an_edge():
    convert(DARK + rect(20, 20, 20, 10, "white"), "--fill", "hatch")
    lines = MultiLineString(ink_by_colour("out.svg")[BLACK])
    hole = box(20, 20, 40, 30)
    assert lines.distance(hole) == pytest.approx(0.15, abs=0.005), "half the pen"
    assert lines.buffer(0.16).contains(hole.boundary)


@pytest.mark.parametrize(
    "body, occludes",
    [
        (LINE + path(square(5, 5, 9)), False),
        (rect(0, 0, 100, 100, "white") + LINE, False),
        ('<path id="p" d="M0 0h9v9"/><use href="#p" x="9"/><text y="50">Hi</text>', False),
        (LINE + '<path fill="black" d="M0 0 9.5 9m1-1h5"/>', False),
        (LINE + '<polyline fill="black" points="1,1 5,5"/>', False),
        (2 * '<path fill="black" d="M0 0 9 9"/>' + '<path fill="black" d="M0 0h9v9"/>', True),
        (LINE + '<path fill="black" d="M0 0 .5.5.9 0"/>', True),
        (LINE + DARK, True),
    ],
)
def test_only_a_file_with_a_fill_over_something_is_gathered(body, occludes):
    run("plotctl", "encode", svg_file(body, (100, 100)), "requests", "--device-page", "a4")
    with open("requests", "rb") as requests:
        assert (b"occlude" in requests.read()) == occludes


@pytest.mark.parametrize("seed", range(12))
def test_random_stacks_agree_with_shapely(seed):
    """On a grid, so that shapes share edges and corners."""
    chance = random.Random(seed)
    body, areas = "", {colour: Polygon() for colour in (RED, BLUE, WHITE)}
    for _ in range(14):
        corners = [(chance.randrange(10, 91, 10), chance.randrange(10, 91, 10)) for _ in range(3)]
        shape = Polygon(corners)
        shape = box(*shape.bounds) if chance.random() < 0.5 else shape
        if shape.area == 0:
            continue
        colour = chance.choice(list(areas))
        points = " ".join(f"{x},{y}" for x, y in shape.exterior.coords)
        body += f'<polygon points="{points}" fill="{colour}" stroke="none"/>'
        areas = {each: area.difference(shape) for each, area in areas.items()}
        areas[colour] = areas[colour].union(shape)
    convert(body)
    drawn = {pen: MultiLineString(lines) for pen, lines in ink_by_colour("out.svg").items()}
    edges = {c: areas[c].buffer(1e-6, join_style=2).boundary for c in (RED, BLUE) if areas[c].area}
    for pen, lines in drawn.items():
        assert lines.difference(edges[pen].buffer(0.05)).length < 0.01
        assert lines.length < edges[pen].length + 0.5
    all_ink = unary_union(list(drawn.values())).buffer(0.05)
    assert unary_union(list(edges.values())).difference(all_ink).length < 0.01


def pens_of(body, *options):
    return [(pen["number"], pen["colour"]) for pen in convert(body, *options)["pens"]]


MIXED = path(square(10, 10, 30), "red") + LINE


def test_colours_are_pens_where_a_layer_has_several():
    assert mm_by_colour(layer("Layer 1", MIXED)) == {RED: 120, BLUE: 100}
    assert pens_of(layer("Back", MIXED) + layer("Front", MIXED)) == [(1, RED), (2, BLUE)]


def test_layers_of_one_colour_each_are_pens():
    assert pens_of(layer("Fine", LINE) + layer("Broad", LINE)) == [(1, BLUE), (2, BLUE)]


def test_a_numbered_layer_keeps_its_pen_whatever_its_colours():
    assert pens_of(layer("3 sepia", MIXED)) == [(3, RED)]
    assert pens_of(layer("Sketch", MIXED) + layer("1", MIXED)) == [(2, RED), (3, BLUE), (1, RED)]


def covered_line(fill=None, **options):
    drawing = plotd.Drawing(page=(100, 100), **options)
    drawing.polyline([(0, 25), (100, 25)])
    with drawing.fill(**{"colour": "white", **(fill or {})}):
        drawing.rect(10, 10, 60, 40)
    return drawing


@pytest.mark.filterwarnings("ignore:.*too pale to hatch")
@pytest.mark.parametrize(
    "drawing, mm",
    [
        (covered_line, 40),
        (lambda: covered_line(occlude=False), 100),
        (lambda: covered_line({"see_through": True}), 100),
    ],
)
def test_a_fill_in_a_python_drawing_hides(drawing, mm):
    assert drawing().save("out.plot").drawn_mm == pytest.approx(mm)


def test_white_gives_an_edge_in_a_python_drawing():
    drawing = plotd.Drawing(page=(100, 100))
    with drawing.fill(hatch=True, spacing=3):
        drawing.rect(10, 10, 60, 40)
    with drawing.fill(colour="white", hatch=True):
        drawing.rect(20, 20, 20, 10)
    lines = MultiLineString(ink(drawing))
    assert not lines.intersects(box(20.01, 20.01, 39.99, 29.99))
    assert lines.buffer(0.01).contains(LineString(box(20, 20, 40, 30).exterior.coords))


def test_a_file_is_seen_the_same_through_python():
    file = svg_file(SEEN["white on dark"][0], (100, 100))
    added = plotd.Drawing(page=(100, 100))
    with pytest.warns(plotd.PlotdWarning, match="outlines"):
        added.add_file(file)
        drawings = [added, plotd.Drawing.from_file(file)]
    assert [length(ink(drawing)) for drawing in drawings] == pytest.approx([260, 260])


def test_a_raster_paints_the_same_with_and_without_occlusion():
    body = '<path d="M0 11H99" stroke-width="6"/>' + rect(10, 10, 60, 40, "red") + LINE
    pictures = []
    for occlude in ("on", "off"):
        run("plotctl", "convert", svg_file(body), "out.png", "--set", f"occlude={occlude}")
        with open("out.png", "rb") as picture:
            pictures.append(picture.read())
    assert pictures[0] == pictures[1]
