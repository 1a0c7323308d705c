"""Reading DXF, judged by ezdxf."""

import math
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf import disassemble, path as paths
from ezdxf.enums import TextEntityAlignment as Align
from ezdxf.math import ConstructionArc, Vec2
from ezdxf.render import hatching

from artwork import square
from dxf_files import assert_same, drawing, drawn, line, read
from harness import run
from readback import length


def by_ezdxf(entities):
    strokes = []
    for entity in disassemble.recursive_decompose(entities):
        is_spline = entity.dxftype() == "SPLINE"
        curve = entity.construction_tool() if is_spline else paths.make_path(entity, segments=16)
        strokes.append([(point.x, point.y) for point in curve.flattening(0.002)])
    return strokes


MIRRORED = {"extrusion": (0, 0, -1)}
BULGES = [(90, 90, 1), (140, 90, -0.4), (140, 150, 2)]
WAVE = [(100, 100), (130, 160), (170, 90), (220, 150), (240, 100)]


def nested_blocks(space):
    inner, outer = (space.doc.blocks.new(name, base_point=(3, 4)) for name in "ab")
    inner.add_arc((5, 5), 9, 10, 200)
    inner.add_line((0, 0), (9, 3))
    outer.add_blockref("a", (20, 0), {"xscale": -1, "rotation": 20})
    insert = space.add_blockref("b", (300, 300), {"xscale": 2, "yscale": 2, "rotation": 30})
    insert.grid(size=(2, 3), spacing=(50, 70))


SHAPES = {
    "arc": lambda s: s.add_arc((-90, 90), 50, 300, 80, dxfattribs=MIRRORED),
    "tilted": lambda s: s.add_circle((-300, -300, 400), 40, {"extrusion": (1, 0.2, 1)}),
    "bulges": lambda s: s.add_lwpolyline(BULGES, "xyb", close=True),
    "polyline": lambda s: s.add_polyline2d(BULGES, "xyb", dxfattribs=MIRRORED),
    "in space": lambda s: s.add_polyline3d([(1, 2, 3), (40, 5, 60), (7, 80, 9)], close=True),
    "ellipse": lambda s: s.add_ellipse((200, 200), (60, 30), 0.4, 5, 2, MIRRORED),
    "spline": lambda s: s.add_open_spline(WAVE),
    "rational": lambda s: s.add_rational_spline(WAVE, [1, 5, 0.3, 2, 1]),
    "fit points": lambda s: s.add_spline(WAVE),
    "tangents": lambda s: s.add_spline(WAVE, 3, {"start_tangent": (0, 1), "end_tangent": (1, 0)}),
    "blocks": nested_blocks,
}


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("shape", SHAPES)
def test_entities_agree_with_ezdxf(shape, form):
    if shape == "fit points" and ezdxf.version >= (1,):
        pytest.skip("from 1.0 on, ezdxf guesses a spline's free ends in another way")
    document, space = drawing()
    SHAPES[shape](space)
    ours, report = read(document, fmt=form)
    theirs = by_ezdxf(space)
    low, high = np.concatenate(theirs).min(axis=0), np.concatenate(theirs).max(axis=0)
    is_beside_the_page = min(high) < 0  # it then lies at the top left
    shift = (low[0], high[1] - 1000) if is_beside_the_page else np.minimum(low, 0)
    assert_same(ours, [np.array(stroke) - shift for stroke in theirs])
    assert report["warnings"] == []


@pytest.mark.parametrize("count", [12, 13])
def test_a_closed_spline_through_points_of_a_circle_is_that_circle(count):
    document, space = drawing()
    points = [Vec2(100, 100) + Vec2.from_deg_angle(30 * i, 50) for i in range(count)]
    space.add_spline(points).closed = True
    ours, _ = read(document)
    assert_same(ours, by_ezdxf([space.add_circle((100, 100), 50)]))


def test_a_decimal_comma_is_read_as_a_point():
    assert drawn(line("1,5", "2", "3,125e1", "4.25")) == [[(1.5, 2), (31.25, 4.25)]]


def test_what_holds_nothing_to_draw_gets_a_warning():
    document, space = drawing()
    document.add_xref_def("other.dwg", "other")
    space.add_blockref("other", (5, 5))
    space.add_lwpolyline([(3, 3), (3, 3)])
    space.add_line((0, 0), (9, 9))
    warnings = " ".join(read(document)[1]["warnings"])
    assert "references to other files" in warnings and "without a length" in warnings


@pytest.mark.parametrize("pattern", ["ANSI31", "ANSI33", "BRICK"])
def test_a_hatch_is_the_lines_of_its_pattern(pattern):
    document, space = drawing()
    hatch = space.add_hatch()
    hatch.set_pattern_fill(pattern, scale=2, angle=17)
    hatch.paths.add_polyline_path([(100, 100), (190, 100, 0.3), (190, 170), (100, 170)])
    hole = hatch.paths.add_edge_path()
    hole.add_line((120, 130), (160, 130))
    hole.add_arc((140, 130), 20, 180, 360, ccw=False)
    # Its paths only come near arcs, which shows where a line grazes one.
    bulge = ConstructionArc.from_2p_angle((190, 100), (190, 170), math.degrees(4 * math.atan(0.3)))
    rings = [
        [Vec2(100, 100), *bulge.flattening(0.0001), Vec2(100, 170)],
        list(ConstructionArc((140, 130), 20, 180, 360).flattening(0.0001)),
    ]
    theirs = [
        [(a.x, a.y), (b.x, b.y)]
        for family in hatching.pattern_baselines(hatch)
        for line in hatching.hatch_polygons(family, rings)
        for a, b in family.pattern_renderer(line.distance).render(line.start, line.end)
    ]
    assert_same(read(document)[0], theirs)


def test_rings_that_are_stored_as_one_loop_are_not_linked():
    document, space = drawing()
    loop = space.add_hatch().paths.add_edge_path()
    for ring in square(10, 10, 5), square(30, 30, 5):
        for ends in zip(ring, ring[1:]):
            loop.add_line(*ends)
    assert length(read(document)[0]) == 40


def test_layers_are_pens_and_loose_lines_are_joined():
    document, space = drawing()
    document.units = 1
    document.layers.add("cut", color=1)
    document.layers.add("notes").off()
    for a, b in [((1, 1), (2, 1)), ((1, 2), (2, 2)), ((2, 2), (2, 1)), ((1, 1), (1, 2))]:
        space.add_line(a, b, {"layer": "cut"})
    space.add_circle((5, 5), 1)
    space.add_circle((9, 9), 1, {"layer": "notes"})
    strokes, report = read(document)
    pens = [(pen["label"], pen["colour"]) for pen in report["pens"]]
    assert pens == [("cut", "#ff0000"), ("0", "#000000")]
    assert len(strokes) == 2 and length(strokes) == pytest.approx(25.4 * (4 + 2 * math.pi), 0.001)
    assert "layers that are off" in report["warnings"][0]
    assert read(document, "--layer=CUT")[0] == strokes[:1]


def test_text_has_its_height_its_alignment_and_its_code_page():
    def lettering(version, text, encoding="cp1252"):
        document, space = drawing(version)
        document.encoding = encoding
        space.add_text(text, height=10).set_placement((100, 100), align=Align.TOP_RIGHT)
        return read(document, fmt="bin" if version == "R12" else "asc")[0]

    points = np.concatenate(lettering("R2010", "HH"))
    assert points.min(axis=0)[1] == 90 and points.max(axis=0) == pytest.approx((98.1, 100), abs=0.1)
    assert lettering("R12", "Ł%%d", "cp1250") == lettering("R2010", "Ł°")
    assert lettering("R2000", "Ł") == lettering("R2010", "Ł ")


def test_paragraphs_and_dimensions_are_drawn():
    document, space = drawing()
    space.add_mtext(r"{\C1;H}\PH", {"insert": (100, 100), "char_height": 6})
    strokes = read(document)[0]
    assert len(strokes) == 6 and np.concatenate(strokes).min(axis=0)[1] == pytest.approx(84)
    space.add_linear_dim((200, 220), (200, 200), (260, 200)).render()
    assert length(read(document)[0]) > length(strokes) + 60 + 2 * 19


@pytest.mark.parametrize(
    "tags, cause",
    [
        ("0 LINE 10 1", "a.dxf:8: the file is cut short"),
        ("0 LINE 10 wide 0 ENDSEC", "a.dxf:6: group 10 needs a number"),
        ("0 SPLINE 71 3 10 1 20 1 0 ENDSEC", "do not fit together"),
        ("0 INSERT 2 a 0 ENDSEC 0 BLOCK 2 a 0 INSERT 2 a 0 ENDBLK", "nesting limit of 64"),
        ("0 INSERT 2 a 70 30000 71 30000 44 1 45 1 0 ENDSEC 0 BLOCK 2 a", "limit work"),
    ],
)
def test_a_broken_file_is_an_error_with_its_place(tags, cause):
    Path("a.dxf").write_text("\n".join(f"0 SECTION 2 ENTITIES {tags}".split()))
    assert cause in run("plotctl", "convert", "a.dxf", "out.svg", status=1).stderr
