"""A PDF's page and ink are exact to 0.01 mm."""

import zlib

import pytest

from pdf_files import MM, PT, convert, form, ink_box, page_of, refusal, stream, write_pdf
from readback import svg_strokes


def exactly(value):
    return pytest.approx(value, abs=0.01)


def box(*millimetres):
    return "[" + " ".join(str(side * PT) for side in millimetres) + "]"


@pytest.mark.parametrize("width, height", [(210, 297), (20.3, 10.1), (1189, 841), (5000, 30)])
def test_a_page_is_neither_shrunk_nor_rounded(width, height):
    frame = f"{MM} 1 1 {width - 2} {height - 2} re S"
    report = convert(write_pdf(frame, f"/MediaBox{box(0, 0, width, height)}"))
    assert page_of(report) == [width, height]
    assert ink_box() == exactly([1, 1, width - 1, height - 1])


@pytest.mark.parametrize("clip", ["", "0 0 70.7 35.3 re W n"])
def test_a_frame_on_the_edge_of_the_page_is_whole(clip):
    name = write_pdf(f"{MM} {clip} 0 0 70.7 35.3 re S", f"/MediaBox{box(0, 0, 70.7, 35.3)}")
    assert convert(name)["drawn_mm"] == exactly(212)


@pytest.mark.parametrize("unit", [1, 0.5, 10, 250])
@pytest.mark.parametrize(
    "rotation, size, line",
    [
        (0, [80, 50], [10, 45, 40, 45]),
        (90, [50, 80], [5, 10, 5, 40]),
        (180, [80, 50], [40, 5, 70, 5]),
        (-90, [50, 80], [45, 40, 45, 70]),
    ],
)
def test_the_crop_box_is_the_page_in_any_unit_and_rotation(unit, rotation, size, line):
    media = box(*(side / unit for side in (-50, -50, 200, 200)))
    crop = box(*(side / unit for side in (100, 40, 20, -10)))
    name = write_pdf(
        f"{PT / unit} 0 0 {PT / unit} 0 0 cm 30 -5 m 60 -5 l S 150 150 9 9 re S",
        f"/MediaBox{media}/CropBox{crop}/Rotate {rotation}/UserUnit {unit}",
    )
    assert page_of(convert(name)) == exactly(size)
    assert ink_box() == exactly(line)


def test_a_pattern_is_scaled_by_the_user_unit_too():
    tile = stream(
        "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 18 18]/XStep 18/YStep 18/Resources<<>>",
        "0 9 m 18 9 l S",
    )
    page = "/MediaBox[0 0 72 72]/UserUnit 2"
    convert(write_pdf("/Pattern cs /P scn 0 0 36 36 re f", page, "/Pattern<</P 5 0 R>>", [tile]))
    assert ink_box() == exactly([0, 31.75, 25.4, 44.45])


def test_a_stroke_far_from_its_origin_is_not_moved():
    scale, east = 0.1234564, 5_000_000
    line = f"{scale} 0 0 {scale} {72 - east * scale} 72 cm {east} 0 m {east + 1000} 0 l S"
    convert(write_pdf(line))
    assert ink_box() == exactly([25.4, 74.6, 25.4 + 1000 * scale / PT, 74.6])


def test_a_line_that_goes_on_for_kilometres_keeps_its_course():
    convert(write_pdf(f"{MM} -1000000000 -1000000000 2000000000 2000000000 re W n "
                      "50 50 m 4000050 2000050 l S"))
    assert ink_box() == exactly([50, 25, 100, 50])


@pytest.mark.parametrize("turn", ["1 0 0 1", "0.7071068 0.7071068 -0.7071068 0.7071068"])
def test_a_hairline_is_drawn_however_it_is_turned(turn):
    name = write_pdf(f"{MM} {turn} 50 0 cm 0 w 10 10 m 40 10 l S")
    assert convert(name)["drawn_mm"] == exactly(30)


def test_a_fill_of_no_height_is_a_line_in_its_colour():
    report = convert(write_pdf(f"{MM} 1 0 0 rg 10 20 50 0 re f"))
    assert svg_strokes("out.svg") == [[exactly((10, 80)), exactly((60, 80))]]
    assert report["pens"][0]["colour"] == "#ff0000"


def test_a_page_beyond_the_limit_is_refused_in_words_for_a_pdf():
    message = refusal(write_pdf("", "/MediaBox[0 0 14400 14400]/UserUnit 1000"))
    assert "page size limit" in message and "svg" not in message


def test_forms_that_call_each_other_without_end_pass_the_budget():
    forms = [
        form("/F Do " * 100, f"/Resources<</XObject<</F {number + 1} 0 R>>>>")
        for number in range(5, 10)
    ]
    name = write_pdf(
        "/F Do", resources="/XObject<</F 5 0 R>>", objects=[*forms, form("0 0 m 9 9 l S")]
    )
    assert "passes the limit work = 1000000" in refusal(name, "--work=1000000")


def test_content_that_unpacks_without_end_passes_the_budget():
    packed = zlib.compress(zlib.compress(b" " * 5_000_000)).decode("latin-1")
    bomb = form(packed, "/Filter[/FlateDecode/FlateDecode]")
    name = write_pdf("/F Do", resources="/XObject<</F 5 0 R>>", objects=[bomb])
    assert "passes the limit work" in refusal(name, "--work=1000000")
