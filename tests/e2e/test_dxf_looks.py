"""How DXF entities look: line types, widths, colours, layers, patterns, and what hides what."""

import json
import math
from pathlib import Path

import pytest

from dxf_files import (
    assert_same,
    bounds,
    box,
    convert,
    corners,
    drawing,
    drawn,
    hatch,
    line,
    near,
    read,
    refusal,
    solid,
    write,
)
from harness import run
from readback import length

DASHED = "0 LTYPE 2 DASHED 73 2 40 10 49 6 49 -4 "
MM = "9 $INSUNITS 70 4 "


def spans(strokes):
    return [x for stroke in sorted(sorted(stroke) for stroke in strokes) for x, _ in stroke]


def pens(*options):
    return [(pen["label"], pen["colour"], pen["drawn_mm"]) for pen in convert(*options)[1]["pens"]]


def test_a_dashed_line_is_its_dashes():
    strokes = drawn(line(0, 0, 96, 0, "6 DASHED") + line(0, 9, 96, 9), tables=DASHED)
    assert (len(strokes), length(strokes)) == (11, near(156))


def test_the_ends_of_a_dashed_line_share_what_the_pattern_leaves_over():
    strokes = drawn(line(0, 5, 24, 5, "6 DASHED"), tables=DASHED)
    assert spans(strokes) == near([0, 5, 9, 15, 19, 24])


def test_a_line_shorter_than_its_pattern_is_whole():
    assert spans(drawn(line(0, 5, 9, 5, "6 DASHED"), tables=DASHED)) == [0, 9]


def test_a_dashed_circle_has_whole_patterns():
    strokes = drawn("0 CIRCLE 6 DASHED 10 50 20 50 40 20", tables=DASHED)
    assert length(strokes) == near(0.6 * 40 * math.pi, 0.05)


def test_a_dash_of_no_length_is_a_dot():
    strokes = drawn(line(0, 5, 10, 5, "6 DOT"), tables="0 LTYPE 2 DOT 49 0 49 -5")
    assert spans(strokes) == [0, 0, 5, 5, 10, 10]


@pytest.mark.parametrize(
    "entities, header",
    [
        (line(0, 5, 40, 5, "6 dashed 48 2"), MM),
        (line(0, 5, 40, 5, "6 DASHED"), MM + "9 $LTSCALE 40 2"),
        (line(0, 5, 40, 5, "8 hidden 48 4"), MM + "9 $LTSCALE 40 0.5"),
        (line(0, 1, 4, 1, "6 DASHED 48 0.2"), "9 $INSUNITS 70 5"),
        ("0 INSERT 2 byblock 6 DASHED 41 4 42 4", MM),
        ("0 INSERT 2 bylayer 8 hidden 41 4 42 4", MM),
    ],
)
def test_a_line_type_comes_from_entity_layer_or_block_at_its_scale(entities, header):
    blocks = "".join(
        f"0 BLOCK 2 {name} {line(0, 1, 10, 1, f'6 {name} 48 2')} 0 ENDBLK "
        for name in ("byblock", "bylayer")
    )
    tables = DASHED + "0 LAYER 2 hidden 6 DASHED"
    strokes = drawn(entities, header=header, tables=tables, blocks=blocks)
    assert spans(strokes) == near([0, 6, 14, 26, 34, 40])


@pytest.mark.parametrize("flags, ink", [(0, 40), (128, 24)])
def test_a_polyline_is_dashed_by_segments_unless_it_says_otherwise(flags, ink):
    points = corners((x, 5) for x in range(0, 41, 8))
    assert length(drawn(f"0 LWPOLYLINE 6 DASHED 70 {flags} {points}", tables=DASHED)) == near(ink)


def test_a_line_type_has_its_letters_and_its_standard_shapes():
    tables = (
        "0 STYLE 5 A1 3 ltypeshp.shx 0 STYLE 5 A2 3 other.shx "
        "0 LTYPE 2 LETTER 49 6 49 -2 74 2 46 4 45 -2 9 I 49 -2 "
        "0 LTYPE 2 TRACKS 49 5 74 4 75 130 340 A1 46 3 49 5 "
        "0 LTYPE 2 OTHER 49 5 74 4 75 130 340 A2 46 3 49 5 "
    )
    lettered = drawn(line(0, 10, 30, 10, "6 LETTER"), tables=tables)
    assert (length(lettered), bounds(lettered)) == (near(18 + 3 * 4), near((0, 8, 30, 12)))
    assert length(drawn(line(0, 10, 30, 10, "6 TRACKS"), tables=tables)) == near(30 + 3 * 6)
    write(line(0, 10, 30, 10, "6 OTHER"), tables=tables)
    assert "shapes from a font file" in convert()[1]["warnings"][0]


def test_a_wide_polyline_is_a_band_with_mitred_corners():
    bent = f"0 LWPOLYLINE 43 4 {corners([(10, 10), (40, 10), (40, 30)])}"
    outline = [(10, 8), (42, 8), (42, 30), (38, 30), (38, 12), (10, 12), (10, 8)]
    assert_same(drawn(bent), [outline])
    assert length(drawn(bent, "--fill=none")) == near(50)


def test_a_polyline_no_wider_than_a_pen_is_a_line():
    assert length(drawn(f"0 LWPOLYLINE 43 0.7 70 1 {corners(box(10, 10, 30, 20))}")) == near(60)


def test_a_tapered_segment_is_an_arrow():
    arrow = "0 POLYLINE 0 VERTEX 10 0 20 9 0 VERTEX 10 20 20 9 40 6 41 0 0 VERTEX 10 24 20 9"
    assert length(drawn(arrow)) == near(20 + 6 + 5 + 5)


def test_a_doughnut_is_two_circles():
    ring = "0 LWPOLYLINE 70 1 43 4 10 10 20 20 42 1 10 30 20 20 42 1"
    assert length(drawn(ring)) == near(2 * math.pi * (12 + 8), 0.1)


def test_a_small_dot_has_its_whole_size():
    dot = "0 LWPOLYLINE 70 1 43 0.5 10 10 20 20 42 1 10 10.5 20 20 42 1"
    assert bounds(drawn(dot)) == near((9.75, 19.5, 10.75, 20.5))


def test_a_wide_dashed_polyline_is_a_row_of_bands():
    wide = f"0 LWPOLYLINE 6 DASHED 43 2 {corners([(10, 10), (30, 10)])}"
    assert length(drawn(wide, tables=DASHED)) == near(2 * 12 + 3 * 4)


def test_a_fill_at_the_edge_of_the_drawing_keeps_its_outline():
    write(line(5, 5, 6, 5) + solid(0, 0, 20, 10))
    report = json.loads(run("plotctl", "convert", "a.dxf", "a.svg", "--json").stdout)
    assert report["drawn_mm"] == near(60)


def test_colours_on_one_layer_are_pens():
    write(f"0 LWPOLYLINE 62 1 70 1 {corners(box(0, 0, 60, 30))}" + line(10, 15, 50, 15, "62 5"))
    assert pens() == [("#ff0000", "#ff0000", 180), ("#0000ff", "#0000ff", 40)]


def test_layers_of_one_colour_each_are_pens_unless_colours_are_asked_for():
    write(line(0, 0, 10, 0, "8 a 62 1") + line(0, 5, 20, 5, "8 b 62 1"))
    assert pens() == [("a", "#ff0000", 10), ("b", "#ff0000", 20)]
    assert pens("--by-colour") == [("#ff0000", "#ff0000", 30)]


def test_a_layer_can_be_chosen_although_colours_are_the_pens():
    write(line(0, 0, 10, 0, "8 a 62 1") + line(0, 2, 5, 2, "8 a") + line(0, 5, 20, 5, "8 b 62 1"))
    assert pens("--layer=b") == [("#ff0000", "#ff0000", 20)]


@pytest.mark.parametrize(
    "own, colour",
    [
        ("62 30", "#ff7f00"),
        ("62 151", "#7fbfff"),
        ("62 253", "#adadad"),
        ("62 7", "#000000"),
        ("62 255", "#000000"),
        ("62 1 420 1193046", "#123456"),
        ("62 0", "#0000ff"),
        ("62 256", "#00ff00"),
        ("", "#00ff00"),
    ],
)
def test_a_colour_is_the_entitys_the_blocks_or_the_layers(own, colour):
    blocks = f"0 BLOCK 2 b {line(0, 0, 9, 0, own)} 0 ENDBLK"
    write("0 INSERT 2 b 8 green 62 5", tables="0 LAYER 2 green 62 3", blocks=blocks)
    assert pens() == [("green", colour, 9)]


LAYERS = "0 LAYER 2 unplotted 290 0 0 LAYER 2 off 62 -1 0 LAYER 2 frozen 70 1"


@pytest.mark.parametrize("layer", ["unplotted", "Defpoints"])
def test_a_layer_that_is_not_for_plotting_is_drawn_if_nothing_else_is_there(layer):
    part = f"0 LWPOLYLINE 8 {layer} 70 1 {corners(box(0, 0, 70, 30))}"
    assert length(drawn(part + line(0, 5, 9, 5, "8 off"), tables=LAYERS)) == 200
    assert length(drawn(part + line(0, 5, 9, 5), tables=LAYERS)) == 9


@pytest.mark.parametrize("layer", ["unplotted", "off", "frozen"])
def test_a_layer_that_is_named_is_always_drawn(layer):
    entities = line(0, 0, 30, 0, f"8 {layer}") + line(0, 5, 9, 5)
    assert length(drawn(entities, f"--layer={layer}", tables=LAYERS)) == 30


def test_a_file_whose_layers_are_all_off_is_refused_with_the_reason():
    write(line(0, 0, 30, 0, "8 off"), tables=LAYERS)
    assert "nothing to draw" in refusal() and "layers that are off" in refusal()
    assert "no other layer draws either" in refusal("--layer=other")


@pytest.mark.parametrize("layer, ink", [("off", 29), ("frozen", 9)])
def test_only_a_frozen_layer_hides_the_whole_of_a_block(layer, ink):
    blocks = f"0 BLOCK 2 b {line(0, 0, 10, 0)} {line(0, 2, 20, 2, '8 other')} 0 ENDBLK"
    entities = f"0 INSERT 2 b 8 {layer}" + line(0, 5, 9, 5)
    assert length(drawn(entities, tables=LAYERS, blocks=blocks)) == ink


def test_a_named_pattern_has_its_lines():
    strokes = drawn(hatch("ANSI31", box(0, 0, 40, 40), more="75 0 76 1 52 0 41 1"))
    assert length(strokes) == near(40 * 40 / 3.175, 2)
    offsets = sorted((y - x) / math.sqrt(2) for (x, y), _ in strokes)
    assert [b - a for a, b in zip(offsets, offsets[1:])] == near([3.175] * (len(strokes) - 1))


@pytest.mark.parametrize(
    "name",
    "ANSI32 ANSI33 ANSI34 ANSI35 ANSI36 ANSI37 ANSI38 LINE NET NET3 GRATE PLAST PLASTI BRASS TRANS "
    "INSUL CLAY DASH MUDST SQUARE CROSS HONEY HEX STARS TRIANG BRICK EARTH".split(),
)
def test_a_named_pattern_is_what_ezdxf_spells_out(name):
    document, space = drawing()
    area = space.add_hatch()
    area.set_pattern_fill(name, scale=1.5, angle=17)
    area.paths.add_polyline_path(box(3, 2, 41, 37))
    spelt_out = read(document)[0]
    assert_same(drawn(hatch(name, box(3, 2, 41, 37), more="76 1 52 17 41 1.5")), spelt_out)


def test_a_pattern_in_an_imperial_file_is_in_inches_whatever_the_unit():
    strokes = drawn(hatch("LINE", box(0, 0.01, 5, 1.01)), header=MM + "9 $MEASUREMENT 70 0")
    assert length(strokes) == near(8 * 5)


def test_a_users_pattern_is_lines_at_its_spacing():
    assert length(drawn(hatch("_USER", box(1, 1, 21, 21), more="76 0 41 5 77 1"))) == near(160)


@pytest.mark.parametrize("style, ink", [(0, 120 + 80 + 40), (1, 120 + 80), (2, 120)])
def test_a_hatch_may_ignore_its_islands(style, ink):
    rings = box(0, 0, 30, 30), box(5, 5, 25, 25), box(10, 10, 20, 20)
    assert length(drawn(hatch("SOLID", *rings, more=f"75 {style}"))) == near(ink)


ACROSS = line(0, 20, 50, 20, "5 A0 62 1")
WIPEOUT = "0 WIPEOUT 10 10 20 10 11 20 21 0 12 0 22 20 13 1 23 1 14 -.5 24 -.5 14 .5 24 .5"


@pytest.mark.parametrize(
    "cover, outline",
    [
        (solid(10, 10, 30, 30), 80),
        (solid(10, 10, 30, 30).replace("SOLID", "TRACE"), 80),
        (hatch("SOLID", box(10, 10, 30, 30)), 80),
        (f"0 LWPOLYLINE 43 20 {corners([(10, 20), (30, 20)])}", 80),
        (solid(10, 10, 30, 30, "420 16777215"), 0),
        (WIPEOUT, 0),
    ],
)
def test_an_area_hides_what_came_before_it(cover, outline):
    assert length(drawn(ACROSS + cover)) == near(30 + outline)
    assert length(drawn(cover + ACROSS)) == near(50 + outline)
    assert length(drawn(ACROSS + cover, "--set=occlude=off")) == near(50 + outline)


def test_a_wipeout_has_a_frame_if_the_file_says_so():
    assert length(drawn(ACROSS + WIPEOUT, objects="0 WIPEOUTVARIABLES 70 1")) == near(30 + 80)


def test_a_translucent_fill_or_one_on_a_layer_that_is_not_chosen_hides_nothing():
    assert length(drawn(ACROSS + solid(10, 10, 30, 30, "440 33554559"))) == near(130)
    pale = "0 LAYER 2 fills 1001 AcCmTransparency 1071 33554559"
    assert length(drawn(ACROSS + solid(10, 10, 30, 30, "8 fills"), tables=pale)) == near(130)
    assert length(drawn(ACROSS + solid(10, 10, 30, 30, "8 fills"), "--layer=0")) == near(50)


def test_a_white_fill_is_drawn_if_nothing_else_is_there():
    assert length(drawn(solid(10, 10, 30, 30, "62 255"))) == near(80)


def test_the_draw_order_decides_what_is_hidden():
    objects = "0 SORTENTSTABLE 331 A0 5 A1 331 A1 5 A0"
    assert length(drawn(ACROSS + solid(10, 10, 30, 30, "5 A1"), objects=objects)) == near(130)


@pytest.mark.parametrize("tolerance", [0.005, 0.02, 0.05])
def test_a_line_along_the_edge_of_a_later_fill_stays_whole(tolerance):
    circle = "0 CIRCLE 62 1 10 50 20 50 40 20"
    disc = " 0 HATCH 2 SOLID 70 1 91 1 92 1 93 1 72 2 10 50 20 50 40 20 50 10 51 370 73 1 "
    slope = line(0, 0, 30, 10, "62 1") + hatch("SOLID", [(10, 3.333333), (20, 6.666666), (10, 9)])
    write(circle + disc + slope)
    red = convert(f"--set=tolerance={tolerance}")[1]["pens"][0]
    assert (red["strokes"], red["drawn_mm"]) == (2, near(40 * math.pi + math.hypot(30, 10), 0.2))


def test_loose_lines_are_joined_whatever_fills_come_between_them():
    fills = line(60, 5, 90, 5) + solid(70, 0, 80, 10)
    strokes = drawn(line(0, 0, 20, 0, "8 cut") + fills + line(20, 0, 20, 20, "8 cut"))
    assert [(0, 0), (20, 0), (20, 20)] in strokes


@pytest.mark.parametrize(
    "entities, occludes",
    [
        (ACROSS, False),
        (solid(10, 10, 30, 30) + ACROSS, False),
        (ACROSS + solid(10, 30, 30, 40), False),
        (ACROSS + solid(10, 10, 30, 30), True),
    ],
)
def test_only_a_file_in_which_a_fill_lies_on_something_is_occluded(entities, occludes):
    write(entities)
    run("plotctl", "encode", "a.dxf", "a.plot", "--device-page=a4")
    assert (b"occlude" in Path("a.plot").read_bytes()) == occludes
