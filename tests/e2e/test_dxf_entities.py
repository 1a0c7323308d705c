"""The kinds of DXF entity that are more than a curve."""

import math
import shlex
import struct

import pytest
from ezdxf.math import Vec2
from ezdxf.render import forms, mleader

from dxf_files import (
    assert_same,
    bounds,
    box,
    convert,
    corners,
    drawing,
    drawn,
    line,
    near,
    read,
    write,
)
from readback import length

MM = "9 $INSUNITS 70 4 "


def mtext(text, more="", **sections):
    return drawn(f"0 MTEXT 10 100 20 100 40 6 1 '{text}' {more}", **sections)


def test_an_embedded_object_does_not_turn_a_text():
    embedded = "101 'Embedded Object' 70 1 10 1 20 0 11 100 21 100 40 80 71 2 72 1 44 80 46 0"
    assert mtext("TITLE", "41 80 71 1 " + embedded) == mtext("TITLE")
    assert bounds(mtext("TITLE"))[1::2] == near((94, 100))


def test_a_text_wraps_at_its_width_and_flows_into_columns():
    assert mtext("HH HH HH", "41 20") == mtext(r"HH\PHH\PHH")
    columns = "101 'Embedded Object' 41 17 71 1 72 2 44 20 45 5"
    last = mtext("HH HH HH", columns)[-6:]
    assert_same(last, [[(x + 25, y) for x, y in stroke] for stroke in mtext("HH")])
    assert_same(mtext(r"HH\NHH", columns)[-6:], last)


def test_a_line_that_a_narrower_font_would_fit_in_is_squeezed():
    assert bounds(mtext("HH HH", "41 24"))[1:] == near((94, 123.1, 100), 0.1)


@pytest.mark.parametrize(
    "text, ink, top_and_bottom",
    [
        (r"{\H2x;I}\PI", 18, (78, 100)),
        (r"\H3;I", 3, (97, 100)),
        (r"\LI\lI", 12 + 6 * 8 / 21, (92.8, 100)),
        (r"{\H0.5x;\SI/I;}", 6 + 3 * 8 / 21, (96.4, 103.6)),
        ("I^JI", 12, (84, 100)),
    ],
)
def test_codes_in_a_text_change_its_letters(text, ink, top_and_bottom):
    strokes = mtext(text)
    assert (length(strokes), bounds(strokes)[1::2]) == (near(ink), near(top_and_bottom))


def test_a_paragraph_has_its_own_alignment_and_colour():
    assert bounds(mtext(r"\pxqc;I", "41 50"))[0] == near(125)
    mtext(r"I{\C1;I}{\c255;I\C5;I}")
    pens = [(pen["colour"], pen["drawn_mm"]) for pen in convert()[1]["pens"]]
    assert pens == [("#000000", 6), ("#ff0000", 12), ("#0000ff", 6)]


def test_the_background_of_a_text_hides_what_is_beneath():
    strokes = drawn(line(0, 97, 200, 97) + "0 MTEXT 10 100 20 100 40 6 1 I 90 3 45 1.5")
    assert length(strokes) == near(200 - (6 * 8 / 21 + 6) + 6)


def test_text_in_an_outline_font_is_narrower():
    def width(font):
        return bounds(mtext("H" * 9, tables=f"0 STYLE 2 Standard 3 {font}"))[2] - 100

    assert width("arial.ttf") == near(0.85 * width("txt"))


def test_signs_may_be_written_in_several_ways():
    assert mtext("⌀∅%%c 1：2（ｚ） %%176 \\U+00B1") == mtext("ØØØ 1:2(z) ° ±")


def test_an_attribute_may_have_several_lines():
    embedded = r"101 'Embedded Object' 10 100 20 100 40 6 1 'H\PH'"
    insert = f"0 INSERT 2 b 66 1 0 ATTRIB 10 9 40 1 1 H {embedded} 0 SEQEND"
    assert drawn(insert, blocks="0 BLOCK 2 b 0 ENDBLK") == mtext(r"H\PH")


def test_an_attributes_definition_outside_a_block_shows_its_tag():
    assert drawn("0 ATTDEF 10 9 20 9 40 5 1 value 2 TAG") == drawn("0 TEXT 10 9 20 9 40 5 1 TAG")


def test_a_spline_without_a_degree_takes_it_from_its_knots():
    points = corners([(0, 0), (0, 20), (40, 20), (40, 0)])
    assert bounds(drawn(f"0 SPLINE {'40 0 ' * 4} {'40 1 ' * 4} {points}")) == near((0, 0, 40, 15))
    assert bounds(drawn(f"0 SPLINE {points}")) == near((0, 0, 40, 15))


def test_a_helix_is_its_spline():
    document, space = drawing()
    space.add_helix(radius=20, pitch=5, turns=2).translate(50, 50, 0)
    assert length(read(document)[0]) == near(2 * 40 * math.pi, 0.3)


def test_a_leader_has_its_arrow():
    leader = f"0 LEADER 3 Standard {corners([(10, 10), (40, 10), (50, 20)])}"
    tables = "0 DIMSTYLE 2 Standard 40 2 41 3"
    strokes = drawn(leader, "--set=occlude=off", tables=tables)
    assert_same(strokes, [[(10, 10), (40, 10), (50, 20)], [(10, 10), (16, 9), (16, 11), (10, 10)]])
    assert len(drawn(leader + " 71 0", tables=tables)) == 1


def test_an_arrow_may_be_a_block_that_the_entity_chooses():
    own = "1001 ACAD 1000 DSTYLE 1002 { 1070 41 1040 4 1070 341 1005 B1 1002 }"
    strokes = drawn(
        f"0 LEADER {corners([(10, 10), (40, 10)])} {own}",
        tables="0 BLOCK_RECORD 5 B1 2 bar",
        blocks=f"0 BLOCK 2 bar {line(0, -1, 0, 1)} 0 ENDBLK",
    )
    assert_same(strokes, [[(10, 10), (40, 10)], [(10, 6), (10, 14)]])


def test_a_multileader_has_its_line_its_arrow_and_its_text():
    document, space = drawing()
    builder = space.add_multileader_mtext("Standard")
    builder.set_content("HOLE")
    builder.add_leader_line(mleader.ConnectionSide.left, [Vec2(10, 10)])
    builder.build(Vec2(50, 40))
    strokes, report = read(document, "--set=occlude=off")
    words = drawn("0 MTEXT 10 50 20 40 40 4 1 HOLE")
    lines = [stroke for stroke in strokes if stroke not in words]
    assert len(lines) == len(strokes) - len(words) == 3
    assert [(10, 10), (40, 38)] in lines and [(40, 38), (48, 38)] in lines
    assert not any("left out" in warning for warning in report["warnings"])


def test_a_multileader_may_end_in_a_block_with_attributes():
    document, space = drawing()
    block = document.blocks.new("tag")
    block.add_lwpolyline(box(0, 0, 10, 10), close=True)
    block.add_attdef("N", (3, 2), height=5)
    builder = space.add_multileader_block("Standard")
    builder.set_content("tag")
    builder.set_attribute("N", "I")
    builder.build(Vec2(50, 40))
    assert length(read(document)[0]) == near(45)


def test_a_tolerance_is_a_row_of_boxes_with_its_symbols():
    frame = r"0 TOLERANCE 10 10 20 20 1 '{\Fgdt;u}%%v%%vI%%v'"
    strokes = drawn(frame, header=MM + "9 $DIMTXT 40 5")
    width = 7 + 5 + 5 * 8 / 21 + 5
    assert bounds(strokes) == near((10, 15, 10 + width, 25))
    assert length(strokes) == near(2 * width + 3 * 10 + 5 + 5)


def figure(text, x, y, degrees=0):
    return drawn(f"0 MTEXT 10 {x} 20 {y} 40 2.5 71 5 50 {degrees} 1 {shlex.quote(text)}")


def dimension(kind, points, more="", **sections):
    groups = " ".join(f"{code} {x} {code + 10} {y}" for code, (x, y) in points.items())
    name = "DIMENSION" if kind < 8 or kind & 64 else "ARC_DIMENSION"
    sections.setdefault("header", MM + "9 $DIMASZ 40 0")
    return drawn(f"0 {name} 70 {kind} {groups} {more}", **sections)


ACROSS = {10: (70, 25), 11: (40, 27), 13: (10, 10), 14: (70, 10)}


def test_a_dimension_without_a_picture_has_its_lines_its_arrows_and_its_figure():
    lines = [[(10, 25), (70, 25)], [(10, 10.625), (10, 26.25)], [(70, 10.625), (70, 26.25)]]
    assert_same(dimension(0, ACROSS), lines + figure("60", 40, 27))
    strokes = dimension(0, ACROSS, header=MM)
    assert bounds(strokes) == near((10, 10.625, 70, 28.25))
    assert any(math.dist(point, (12.5, 25 + 2.5 / 6)) < 0.01 for s in strokes for point in s)


CORNER = {13: (110, 100), 14: (100, 110), 15: (100, 100)}
TWO_LINES = {13: (100, 100), 14: (110, 100), 15: (100, 100), 10: (100, 110)}
ON_ARC = (100 + 15 * math.sqrt(2), 100 + 15 * math.sqrt(2))
QUARTER = 15 * math.pi + 2 * (20 + 0.625)


@pytest.mark.parametrize(
    "kind, points, more, text, degrees, lines",
    [
        (0, {10: (90, 50), 13: (60, 10), 14: (70, 50)}, "50 90", "40", 90, 40 + 50 + 1.25),
        (1, {10: (32, 56), 13: (10, 10), 14: (40, 50)}, "", "50", 53.13, 50 + 20 + 1.25),
        (5, {10: ON_ARC, **CORNER}, "", "90°", -45, QUARTER),
        (8, {10: ON_ARC, **CORNER}, "", "15.71", -45, QUARTER),
        (2, {16: ON_ARC, **TWO_LINES}, "", "90°", -45, QUARTER),
        (3, {10: (180, 100), 15: (220, 100)}, "", "Ø40", 0, 40),
        (4, {10: (180, 100), 15: (220, 100)}, "", "R40", 0, 40),
        (6 + 64, {10: (10, 10), 13: (35, 20), 14: (35, 50)}, "", "25", 90, 30 - 0.625),
        (6, {10: (10, 10), 13: (35, 20), 14: (65, 20)}, "", "10", 0, 30 - 0.625),
    ],
)
def test_each_kind_of_dimension_measures_what_it_should(kind, points, more, text, degrees, lines):
    letters = figure(text, 200, 200, degrees)
    strokes = dimension(kind, {**points, 11: (200, 200)}, more)
    assert_same(strokes[-len(letters) :], letters)
    assert length(strokes[: -len(letters)]) == near(lines, 0.05)


@pytest.mark.parametrize(
    "variables, own, text",
    [
        ("9 $DIMLFAC 40 0.125 9 $DIMDSEP 70 44", "", "7,5"),
        ("9 $DIMZIN 70 0 9 $DIMPOST 1 mm", "", "60.00mm"),
        ("9 $DIMLUNIT 70 4 9 $DIMLFAC 40 1.025", "", "5'-1 1/2\""),
        ("9 $DIMTOL 70 1 9 $DIMTP 40 0.1 9 $DIMTM 40 0.1", "", "60±0.1"),
        ("", "1 '2 x <>'", "2 x 60"),
    ],
)
def test_a_dimensions_figure_follows_its_style(variables, own, text):
    letters = figure(text, 40, 27)
    strokes = dimension(0, ACROSS, own, header=MM + "9 $DIMASZ 40 0 " + variables)
    assert_same(strokes[3:], letters)


def test_a_blank_suppresses_a_dimensions_figure():
    assert len(dimension(0, ACROSS, "1 ' '")) == 3


def polyface(*faces):
    points = "".join(f"0 VERTEX 70 192 10 {x} 20 {y} " for x, y in box(0, 0, 40, 30))
    groups = (" ".join(f"{71 + i} {n}" for i, n in enumerate(face)) for face in faces)
    return f"0 POLYLINE 70 64 {points}" + "".join(f"0 VERTEX 70 128 {each} " for each in groups)


def test_a_polyface_has_each_visible_edge_once():
    assert length(drawn(polyface((1, 2, 3, 4)))) == 140
    assert length(drawn(polyface((1, 2, 3), (1, 3, 4)))) == 190
    assert length(drawn(polyface((1, 2, -3), (-1, 3, 4)))) == 140


def test_a_face_leaves_out_its_invisible_edges():
    assert length(drawn("0 3DFACE 11 40 12 40 22 30 13 0 23 30 70 5")) == 60


def test_a_polygon_mesh_is_its_grid():
    points = "".join(f"0 VERTEX 70 64 10 {x} 20 {y} " for x in (0, 10, 30) for y in (0, 20))
    assert length(drawn(f"0 POLYLINE 70 16 71 3 72 2 {points} 0 SEQEND")) == 2 * 30 + 3 * 20


def test_edges_of_a_mesh_that_fall_on_each_other_are_drawn_once():
    document, space = drawing()
    forms.cube().scale_uniform(20).translate(30, 30, 0).render_mesh(space)
    assert length(read(document)[0]) == 80


def test_a_multiline_has_its_lines_and_its_caps():
    document, space = drawing()
    style = document.mline_styles.new("wall")
    style.elements.append(1)
    style.elements.append(-1)
    style.dxf.flags = style.START_SQUARE | style.END_ROUND
    wall = {"style_name": "wall", "scale_factor": 2, "justification": 1}
    space.add_mline([(10, 10), (50, 10), (50, 40)], dxfattribs=wall)
    strokes = read(document)[0]
    assert length(strokes) == near(140 + 4 + 2 * math.pi)
    assert bounds(strokes) == near((10, 8, 52, 42))


def test_a_polygon_has_its_loops_and_its_pattern():
    loop = f"91 1 92 2 73 0 72 0 93 4 {corners(box(1, 1, 21, 21))}"
    polygon = f"0 MPOLYGON 70 1 2 P 71 0 {loop} 76 1 78 1 53 0 46 5 11 0 21 0"
    assert length(drawn(polygon)) == near(80 + 4 * 20)


def test_a_table_is_its_picture():
    blocks = f"0 BLOCK 2 *T1 {line(0, 0, 30, 0)} 0 ENDBLK"
    table = "0 ACAD_TABLE 2 *T1 10 10 20 20 100 AcDbTable 11 0 21 1 62 1"
    assert drawn(table, blocks=blocks) == [[(10, 20), (10, 50)]]


def test_lines_without_an_end_reach_as_far_as_the_drawing():
    frame = f"0 LWPOLYLINE 70 1 {corners(box(0, 0, 40, 30))} "
    assert length(drawn(frame + "0 XLINE 10 90 20 10 11 1 0 RAY 10 5 20 10 21 1")) == near(200)


@pytest.mark.parametrize(
    "mode, size, ink", [(2, 4, 16), (34, 0, 0), (32, 4, 4 * math.pi), (65, 4, 16)]
)
def test_a_point_has_its_figure_if_that_has_a_size(mode, size, ink):
    header = f"{MM} 9 $PDMODE 70 {mode} 9 $PDSIZE 40 {size}"
    assert length(drawn("0 POINT 10 20 20 20", header=header)) == near(ink)


def test_a_standard_shape_is_drawn():
    assert bounds(drawn("0 SHAPE 2 BOX 10 10 20 20 40 5")) == near((10, 15, 20, 25))


def proxy(*commands):
    data = b"".join(struct.pack("<2i", 8 + len(body), kind) + body for kind, body in commands)
    data = struct.pack("<2i", 8 + len(data), len(commands)) + data
    return f"0 ACAD_PROXY_ENTITY 92 {len(data)} 310 {data[:30].hex()} 310 {data[30:].hex()}"


def reals(*numbers):
    return struct.pack(f"<{len(numbers)}d", *numbers)


def test_an_entity_of_another_program_is_its_saved_picture():
    shift = 29, reals(1, 0, 0, 30, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1)
    circle = 2, reals(0, 20, 0, 10, 0, 0, 1)
    path = 6, struct.pack("<i", 2) + reals(0, 0, 0, 3, 4, 0)
    letter = 10, reals(5, 5, 0, 0, 0, 1, 1, 0, 0, 7, 1, 0) + b"I\0\0\0"
    write(proxy(shift, circle, (31, b""), path, letter))
    strokes, report = convert()
    assert (length(strokes), bounds(strokes)) == (near(20 * math.pi + 12), near((0, 0, 40, 30)))
    assert report["warnings"] == []
    for broken in (99, b""), (6, struct.pack("<i", 9)):
        write(proxy(path, broken))
        assert "ACAD_PROXY_ENTITY entities are left out" in convert()[1]["warnings"][0]


def test_an_underlay_is_a_loss_although_its_frame_was_saved():
    frame = proxy((6, struct.pack("<i", 2) + reals(0, 0, 0, 3, 4, 0)))
    write(line(0, 0, 9, 9) + frame.replace("ACAD_PROXY_ENTITY", "PDFUNDERLAY"))
    assert "PDFUNDERLAY entities are left out" in convert()[1]["warnings"][0]


# Half a disc of radius 10, moved to 50,40.
HALF_DISC = """transform $-1 1 0 0 0 1 0 0 0 1 50 40 0 1
point $-1 10 0 0
point $-1 -10 0 0
vertex $-1 $1
vertex $-1 $2
straight-curve $-1 0 0 0 1 0 0
ellipse-curve $-1 0 0 0 0 0 1 10 0 0 1
edge $-1 $3 $4 $-1 $5 forward
edge $-1 $4 $3 $-1 $6 reversed"""


def as_text(records, kind="REGION"):
    lines = ["400 0 1 0", "header", "1 0 0"] + [record + " #" for record in records.split("\n")]
    ciphered = ("".join(c if c == " " else chr(159 - ord(c)) for c in each) for each in lines)
    return f"0 {kind} " + " ".join(f"1 {shlex.quote(each)}" for each in ciphered)


def as_binary(records):
    data = b"ACIS BinaryFile" + bytes(16)
    for name, *fields in map(str.split, records.split("\n")):
        data += bytes([13, len(name)]) + name.encode()
        for field in fields:
            if field[0] == "$":
                data += b"\x0c" + struct.pack("<i", int(field[1:]))
            else:
                sense = {"reversed": b"\x0a", "forward": b"\x0b"}
                data += sense.get(field) or b"\x06" + reals(float(field))
        data += b"\x11"
    return f"0 ACDSRECORD 320 A1 310 {data.hex()}"


def test_a_region_is_its_edges():
    strokes = drawn(as_text(HALF_DISC))
    assert (length(strokes), bounds(strokes)) == (near(20 + 10 * math.pi), near((40, 40, 60, 50)))
    assert drawn("0 REGION 5 A1", acdsdata=as_binary(HALF_DISC)) == strokes


def test_a_solids_edge_may_be_a_spline():
    arch = "intcurve-curve $-1 forward { exactcur nubs 2 open 2 0 2 1 2 10 0 0 0 8 0 -10 0 0 }"
    records = HALF_DISC.replace("ellipse-curve $-1 0 0 0 0 0 1 10 0 0 1", arch)
    assert bounds(drawn(as_text(records))) == near((40, 40, 60, 44))


def test_a_curved_face_whose_outline_is_not_known_is_a_loss():
    def warnings(axis):
        face = f"\nface $-1 $10\ncone-surface $-1 0 0 0 {axis} 10 0 0 1"
        write(as_text(HALF_DISC + face, "3DSOLID"))
        return convert()[1]["warnings"]

    assert warnings("0 0 1") == []
    assert "outlines of curved faces of 3DSOLID" in warnings("0 1 0")[0]
