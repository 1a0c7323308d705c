"""A DXF file as a whole: its unit, sections, blocks, layouts and viewports, and its limits."""

import json
import math
from pathlib import Path

import pytest

from dxf_files import (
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
    write,
)
from harness import run
from readback import length, svg_strokes


def as_it_is(*options):
    return json.loads(run("plotctl", "convert", "a.dxf", "out.svg", "--json", *options).stdout)


@pytest.mark.parametrize(
    "unit, size, mm",
    [(1, 2, 50.8), (2, 1, 304.8), (6, 0.5, 500), (14, 3, 300), (17, 1e-10, 100), (21, 3, 914.402)],
)
def test_a_file_is_read_in_its_unit(unit, size, mm):
    assert length(drawn(line(0, 0, size, 0), header=f"9 $INSUNITS 70 {unit}")) == near(mm, 0.001)


def test_a_file_without_a_unit_is_in_millimetres_and_says_how_large_that_is():
    write(line(0, 0, 30, 40), header="9 $MEASUREMENT 70 0")
    strokes, report = convert()
    assert length(strokes) == 50
    assert "30 × 40 mm" in report["warnings"][0] and "--scale 25.4" in report["warnings"][0]


def test_every_section_of_entities_is_drawn():
    ring = f"0 LWPOLYLINE 70 1 {corners(box(0, 10, 40, 30))}"
    assert length(drawn(line(0, 0, 40, 0) + "0 ENDSEC 0 SECTION 2 ENTITIES " + ring)) == 160


def clip(points, matrix="1 0 0 0 0 1 0 0 0 0 1 0", is_on=1):
    numbers = " ".join(f"40 {n}" for n in f"{matrix} 1 0 0 0 0 1 0 0 0 0 1 0".split())
    return (
        "0 DICTIONARY 5 D1 3 ACAD_FILTER 360 D2 0 DICTIONARY 5 D2 3 SPATIAL 360 D3 "
        f"0 SPATIAL_FILTER 5 D3 {corners(points)} 71 {is_on} {numbers}"
    )


RAILS = f"0 BLOCK 2 rails {line(0, 0, 100, 0)} {line(0, 10, 100, 10)} 0 ENDBLK"


@pytest.mark.parametrize(
    "place, objects, ink, area",
    [
        ("", clip([(20, -5), (50, 15)]), 60, (20, 0, 50, 10)),
        ("", clip([(20, -5), (50, 15)], is_on=0), 200, (0, 0, 100, 10)),
        ("", clip([(0, -10), (60, -10), (30, 20)]), 60, (10, 0, 50, 10)),
        ("10 50 41 2 50 90", clip([(20, -5), (50, 15)]), 120, (40, 40, 50, 100)),
        ("10 7", clip([(27, -5), (57, 5)], "1 0 0 -7 0 1 0 0 0 0 1 0"), 30, (27, 0, 57, 0)),
    ],
)
def test_a_clipped_block_shows_only_what_is_inside(place, objects, ink, area):
    strokes = drawn(f"0 INSERT 360 D1 2 rails {place}", blocks=RAILS, objects=objects)
    assert (length(strokes), bounds(strokes)) == (near(ink), near(area))


def test_blanks_at_the_ends_of_lines_do_not_undo_a_clip():
    write("0 INSERT 360 D1 2 rails", blocks=RAILS, objects=clip([(20, -5), (50, 15)]))
    Path("a.dxf").write_text(Path("a.dxf").read_text().replace("\n", "  \n"))
    assert length(convert()[0]) == near(60)


def test_what_is_clipped_away_does_not_count_for_the_page():
    write("0 INSERT 360 D1 2 rails", blocks=RAILS, objects=clip([(20, -5), (50, 15)]))
    assert [float(side) for side in as_it_is()["page"].split("x")] == near([30, 10])


def test_each_block_of_an_array_has_the_attributes():
    blocks = f"0 BLOCK 2 b {line(0, 0, 10, 0)} 0 ATTDEF 2 N 40 5 1 I 0 ENDBLK"
    array = "0 INSERT 2 b 66 1 10 9 50 90 70 3 44 20 0 ATTRIB 10 2 20 2 40 5 1 I 0 SEQEND"
    strokes = drawn(array, blocks=blocks)
    assert length(strokes) == near(45)
    assert sorted(bounds([stroke])[1] for stroke in strokes) == near([0, 2, 20, 22, 40, 42])


def test_a_file_with_only_a_layout_draws_that():
    assert length(drawn(f"0 LWPOLYLINE 67 1 70 1 {corners(box(20, 20, 100, 60))}")) == 240


def plan(**view):
    """A cross about 500,500, and a layout that shows its middle at 1:10 on A4."""
    document, space = drawing()
    document.layers.add("frames").dxf.plot = 0
    document.layers.add("walls")
    space.add_line((0, 500), (1000, 500))
    space.add_line((500, 0), (500, 1000), {"layer": "walls"})
    layout = document.layout("Layout1")
    layout.page_setup((297, 210), (0, 0, 0, 0))
    viewport = layout.add_viewport((100, 80), (60, 40), (500, 500), 400)
    viewport.update_dxf_attribs({"layer": "frames", **view})
    return document, layout, viewport


def sheet(document, number=2):
    """On the layout's own paper, y up."""
    document.saveas("a.dxf")
    report = as_it_is(f"--sheet={number}")
    assert report["page"] == "297x210"
    return [[(x, 210 - y) for x, y in stroke] for stroke in svg_strokes("out.svg")]


def test_the_model_is_the_first_sheet_and_layouts_follow_in_the_order_of_their_tabs():
    document, layout, _ = plan()
    layout.dxf.taborder = 9
    other = document.layouts.new("Detail")
    other.page_setup((297, 210), (0, 0, 0, 0))
    other.add_line((10, 10), (17, 10))
    document.layouts.new("Empty")
    strokes, report = read(document)
    assert length(strokes) == 2000 and "sheet 1 of 3" in " ".join(report["warnings"])
    assert [length(sheet(document, number)) for number in (2, 3)] == near([7, 100])
    assert "only 3 sheets" in refusal("--sheet=4")


def test_a_viewport_shows_the_model_at_its_scale_within_its_frame():
    assert bounds(sheet(plan()[0])) == near((70, 60, 130, 100))
    assert length(sheet(plan(layer="0")[0])) == near(100 + 200)


def test_a_viewport_may_be_twisted():
    document, _, viewport = plan(view_twist_angle=90, view_target_point=(500, 500, 0))
    viewport.dxf.view_center_point = (0, 100)
    viewport.frozen_layers = ["walls"]
    document.modelspace().add_line((600, 500), (600, 600))
    assert sorted(bounds([s]) for s in sheet(document)) == [(90, 80, 100, 80), (100, 60, 100, 100)]


def test_a_viewport_may_look_from_the_front():
    document, _, viewport = plan(view_direction_vector=(0, -1, 0))
    viewport.dxf.view_center_point = (500, 0)
    document.modelspace().add_line((600, 0, 0), (600, 0, 100))
    assert bounds(sheet(document)) == near((70, 80, 130, 90))


def test_a_viewport_may_have_the_shape_of_another_entity():
    document, layout, viewport = plan(flags=0x10000)
    viewport.dxf.clipping_boundary_handle = layout.add_circle((100, 80), 15).dxf.handle
    assert length(sheet(document)) == near(60 + 30 * math.pi, 0.2)


@pytest.mark.parametrize("view", [{"status": 0}, {"flags": 0x20000}])
def test_a_viewport_that_is_off_shows_only_its_frame(view):
    assert length(sheet(plan(layer="0", **view)[0])) == near(200)


def test_a_perspective_is_a_loss():
    plan(flags=1)[0].saveas("a.dxf")
    assert "viewports with a perspective are left out" in refusal("--sheet=2")


@pytest.mark.parametrize("on_paper, dashes", [(1, 7), (0, 61)])
def test_dashes_in_a_viewport_have_the_papers_scale_or_the_models(on_paper, dashes):
    document, _, viewport = plan()
    viewport.frozen_layers = ["walls"]
    document.header["$PSLTSCALE"] = on_paper
    document.linetypes.add("HALF", [10, 5, -5])
    document.modelspace()[0].dxf.linetype = "HALF"
    assert len(sheet(document)) == dashes


def test_a_layout_is_in_the_unit_of_its_paper():
    document, layout, _ = plan()
    document.units = 6
    assert length(sheet(document)) == near(100)
    layout.page_setup((11, 8.5), (0, 0, 0, 0), units="inch")
    layout.add_line((1, 1), (3, 1))
    document.saveas("a.dxf")
    assert as_it_is("--sheet=2")["drawn_mm"] == near(50.8)


def test_a_layouts_origin_is_at_its_margins():
    document, layout, _ = plan()
    layout.dxf.left_margin, layout.dxf.bottom_margin, layout.dxf.limmax = 13, 5, (12, 9)
    assert bounds(sheet(document)) == near((83, 65, 143, 105))


def test_what_lies_beside_a_layouts_paper_is_not_cut_off():
    document, layout, _ = plan()
    layout.add_line((290, 10), (340, 10))
    document.saveas("a.dxf")
    assert as_it_is("--sheet=2")["drawn_mm"] == near(150)


def test_a_viewport_of_release_12_has_its_view_in_extended_data():
    view = "1070 16 1010 0 1020 0 1030 0 1010 0 1020 0 1030 1 1040 0 1040 400 1040 500 1040 500"
    viewport = (
        "0 VIEWPORT 67 1 10 100 20 80 40 60 41 40 68 2 69 2 "
        f"1001 ACAD 1000 MVIEW 1002 {{ {view} 1002 {{ 1003 walls 1002 }} 1002 }}"
    )
    model = line(0, 500, 1000, 500) + line(500, 0, 500, 1000, "8 walls")
    assert length(drawn(model + viewport, "--sheet=2")) == near(200 + 60)


def doubling(levels):
    blocks = (f"0 BLOCK 2 b{n} {f'0 INSERT 2 b{n + 1} ' * 2} 0 ENDBLK" for n in range(levels))
    return " ".join(blocks) + f" 0 BLOCK 2 b{levels} 0 ENDBLK"


ARRAY = "0 INSERT 2 b 70 1000 71 1000 44 1 45 1"
VIEWPORT = "0 VIEWPORT 67 1 40 900 41 900 45 900 69 2 "


@pytest.mark.parametrize(
    "entities, sections",
    [
        (ARRAY, {"blocks": "0 BLOCK 2 b 0 CIRCLE 40 20000 0 ENDBLK"}),
        (ARRAY.replace("1000", "30000"), {"blocks": "0 BLOCK 2 b 0 ENDBLK"}),
        (ARRAY + " 0 ATTRIB 1 letters", {}),
        ("0 INSERT 2 b0", {"blocks": doubling(40)}),
        (hatch("ANSI31", box(0, 0, 900, 900), more="41 1e-6"), {}),
        (hatch("P", box(0, 0, 9, 9), more="53 0 46 1 49 1e-9 49 -1e-9"), {}),
        (line(0, 0, 900, 0, "6 TINY"), {"tables": "0 LTYPE 2 TINY 49 1e-7 49 -1e-7"}),
        (ARRAY.replace("1000", "40") + " " + VIEWPORT * 50, {"blocks": "0 BLOCK 2 b 0 POINT"}),
    ],
    ids="circles empty attributes nested hatch hatch-dashes dashes viewports".split(),
)
def test_a_small_file_that_asks_for_huge_work_is_refused(entities, sections):
    write(entities, **sections)
    sheets = 2 if "VIEWPORT" in entities else 1
    assert "limit work = 5000000" in refusal("--work=5000000", f"--sheet={sheets}")
    assert not Path("out.svg").exists()
