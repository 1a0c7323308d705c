"""A pen covers the share of the paper that gives the tone which a viewer shows."""

import random
from pathlib import Path

import numpy as np
import pytest
from shapely.geometry import LineString

from artwork import layer, svg_file
from swept_ink import LUMINANCE, cover_of, light_of, path_data, plotted, rendered, swept_area

MOST_ERROR = 0.02
PIXELS = 20  # a millimetre
GREYS = [f"#{17 * i:02x}{17 * i:02x}{17 * i:02x}" for i in range(16)]


def patch(x, y, fill, more="", side=20):
    look = f'fill="{fill}" stroke="none" {more}'
    return f'<rect x="{x}" y="{y}" width="{side}" height="{side}" {look}/>'


def part(picture, left, top, width=20, height=20):
    return picture[top * PIXELS : (top + height) * PIXELS, left * PIXELS : (left + width) * PIXELS]


def aim_of(file, page, pen=0.0, paper=1.0):
    """From rsvg-convert's light, for a pen and a paper of these luminances."""
    return (light_of(rendered(file, page, PIXELS)) @ LUMINANCE - paper) / (pen - paper)


def errors(file, places, *options, **aim):
    plot = plotted(file, *options)
    difference = cover_of(plot, PIXELS) - aim_of(file, plot.page, **aim)
    return np.array([part(difference, *place).mean() for place in places])


@pytest.mark.parametrize("pitch", [22, 20], ids=["apart", "touching"])
@pytest.mark.parametrize(
    "options",
    [["--fill=solid"], ["--fill=solid", "--set=hatch-cross=on"], ["--fill=concentric"]],
    ids=["lines", "crossed", "rings"],
)
def test_sixteen_greys(options, pitch):
    places = [(2 + pitch * (i % 4), 2 + pitch * (i // 4)) for i in range(16)]
    file = svg_file("".join(patch(*place, grey) for place, grey in zip(places, GREYS)), (92, 92))
    assert abs(errors(file, places, *options, "--max-pens=1")).max() < MOST_ERROR


def test_a_numbered_layer_takes_its_darkest_colour_for_its_pen():
    file = svg_file(layer("1", patch(2, 2, "#bbb") + patch(24, 2, "#000")), (46, 24))
    assert abs(errors(file, [(2, 2), (24, 2)], "--fill=solid")).max() < MOST_ERROR


GRADIENTS = {
    "across": '<linearGradient id="g">{}</linearGradient>',
    "slanting": '<linearGradient id="g" x2=".7" y2=".3" spreadMethod="reflect">{}</linearGradient>',
    "radial": '<radialGradient id="g" fx=".35" r=".6">{}</radialGradient>',
}


@pytest.mark.parametrize("name", GRADIENTS)
@pytest.mark.parametrize("first", ['stop-color="#fff"', 'stop-opacity="0"'])
def test_along_a_gradient(name, first):
    stops = f'<stop {first}/><stop offset="1" stop-color="#000"/>'
    file = svg_file(GRADIENTS[name].format(stops) + patch(2, 2, "url(#g)", side=60), (64, 64))
    bands = [(x, 2, 5, 60) for x in range(2, 62, 5)]
    assert abs(errors(file, bands, "--fill=solid")).max() < MOST_ERROR


def test_a_gradient_that_was_saved_as_narrow_bands():
    bands = "".join(
        f'<rect x="{2 + i / 5}" y="2" width=".2" height="60" stroke="none" '
        f'fill="rgb({i},{i},{i})"/>'
        for i in range(250)
    )
    places = [(x, 2, 5, 60) for x in range(2, 52, 5)]
    options = "--fill=solid", "--max-pens=1"
    assert abs(errors(svg_file(bands, (54, 64)), places, *options)).max() < MOST_ERROR


def test_translucent_shapes_mix_with_what_is_beneath():
    body = patch(2, 2, "black", 'opacity=".3"', 40) + patch(22, 22, "black", 'opacity=".4"', 40)
    body += patch(42, 2, "black") + patch(42, 2, "white", 'opacity=".7"')
    places = [(2, 2), (22, 22), (42, 42), (42, 2)]
    assert abs(errors(svg_file(body, (64, 64)), places, "--fill=solid")).max() < MOST_ERROR


@pytest.mark.parametrize("style", ["solid", "hatch"])
def test_a_pen_of_the_shapes_own_colour_fills_it(style):
    colours = ["#ffff00", "#00ffff", "#ff0000", "#cccccc"]
    file = svg_file("".join(patch(2 + 22 * i, 2, each) for i, each in enumerate(colours)), (90, 24))
    plot = plotted(file, f"--fill={style}")
    assert [colour for colour, _, _ in plot.pens] == colours
    assert min(part(cover_of(plot), 2 + 22 * i, 2).mean() for i in range(4)) > 1 - MOST_ERROR


def test_a_tint_of_a_coloured_pen():
    file = svg_file(patch(2, 2, "#8080ff") + patch(24, 2, "blue", 'opacity=".2"'), (46, 24))
    options = "--fill=solid", "--max-pens=1", "--pen-colour=0000ff"
    assert abs(errors(file, [(2, 2), (24, 2)], *options, pen=LUMINANCE[2])).max() < MOST_ERROR


def test_white_ink_on_black_paper():
    shapes = patch(2, 2, "white") + patch(24, 2, "#aaa") + patch(46, 2, "black")
    places = [(2, 2), (24, 2), (46, 2)]
    backed = svg_file(patch(0, 0, "black", side=68) + shapes, (68, 24))
    options = "--fill=solid", "--max-pens=1", "--paper-colour=black"
    assert abs(errors(backed, places, *options, pen=1, paper=0)).max() < 0.02
    wanted = plotted(backed, *options)
    assert [colour for colour, _, _ in wanted.pens] == ["#ffffff"]
    bare = svg_file(shapes, (68, 24))
    assert plotted(bare, *options) == wanted


def test_a_dark_background_is_ink_unless_the_paper_is_dark():
    file = svg_file(patch(0, 0, "black", side=24) + patch(2, 2, "white"), (24, 24))
    assert abs(errors(file, [(0, 0, 24, 24)], "--fill=solid")) < 0.005


def test_a_pen_of_another_hue_shows_how_dark_a_shape_is():
    plot = plotted(svg_file(patch(2, 2, "blue"), (24, 24)), "--fill=solid", "--pen-colour=ffff00")
    assert part(cover_of(plot), 3, 3, 18, 18).mean() > 0.99


def test_a_blended_white_erases_nothing():
    body = patch(2, 2, "black") + patch(2, 2, "white", more='style="mix-blend-mode:multiply"')
    plot = plotted(svg_file(body, (24, 24)), "--fill=solid")
    assert part(cover_of(plot), 3, 3, 18, 18).min() > 0.9


@pytest.mark.parametrize("end", ["35 38", "35 8", "35 36", "5 38"])
def test_a_pale_narrow_stroke_is_one_whole_line_whatever_its_direction(end):
    body = f'<path d="M5 8L{end}" stroke-opacity=".2" stroke-width=".5"/>'
    (stroke,) = plotted(svg_file(body, (40, 40)), "--fill=solid").strokes
    wanted = LineString([(5, 8), tuple(map(float, end.split()))])
    assert LineString(stroke).hausdorff_distance(wanted) < 0.4


def test_pale_narrow_strokes_that_cross_are_whole_too():
    lines = [[(5, 8), (35, 36)], [(35, 8), (5, 36)]]
    look = 'stroke-opacity=".2" stroke-width=".5"'
    body = "".join(f'<path d="{path_data([line])}" {look}/>' for line in lines)
    ink = swept_area(plotted(svg_file(body, (40, 40)), "--fill=solid"))
    assert all(LineString(line).difference(ink).length < 1 for line in lines)


def test_a_crowd_of_translucent_dots_is_drawn_and_is_black_in_its_middle():
    chance = random.Random(1)
    body = "".join(
        f'<circle cx="{chance.gauss(30, 6)}" cy="{chance.gauss(30, 6)}" r="1.2" fill="black" '
        'stroke="none" opacity=".4"/>'
        for _ in range(1000)
    )
    plot = plotted(svg_file(body, (60, 60)), "--fill=solid")
    assert part(cover_of(plot), 27, 27, 6, 6).mean() > 0.98


@pytest.mark.parametrize("cross", ["off", "on"])
def test_hatching_goes_by_the_stored_grey(cross):
    Path("a.plot").write_text(
        f"open page=44x44\nfill begin colour=#808080 cross={cross}\n"
        "move 2 2\ndraw 42 2\ndraw 42 42\ndraw 2 42\nfill end\n"
    )
    assert part(cover_of(plotted("a.plot")), 4, 4, 36, 36).mean() == pytest.approx(0.5, abs=0.01)


def test_a_programs_vertex_colours_are_tones():
    Path("a.plot").write_text(
        "open page=64x64 fill=solid\nfill begin\nvertex #000000\nmove 2 2\ndraw 2 62\n"
        "vertex #ffffff\ndraw 62 62\ndraw 62 2\nfill end\n"
    )
    cover = cover_of(plotted("a.plot"))
    for x in range(2, 62, 10):
        aim = 1 - light_of((np.arange(x, x + 10, 0.1) - 1.95) / 60).mean()
        assert part(cover, x, 2, 10, 60).mean() == pytest.approx(aim, abs=MOST_ERROR)
