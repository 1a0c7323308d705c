"""A PDF is drawn as a viewer shows it: its layers, transparency, images and annotations."""

import io
import json
import os
from pathlib import Path

import pytest
from PIL import Image

from harness import run
from pdf_files import MM, PAGE, PT, convert, form, ink_box, refusal, stream, write_pdf

LINE = "0 50 m 100 50 l S "
SQUARE = "40 40 20 20 re f "
PICTURE = "BI/W 2/H 1/BPC 8/CS/G/F/AHx ID 00 80> EI "


def drawn(name, *options):
    return pytest.approx(convert(name, *options)["drawn_mm"], abs=0.02)


def pens(name, *options):
    return [(pen["label"], round(pen["drawn_mm"])) for pen in convert(name, *options)["pens"]]


def losses(name, *options):
    return [text for text in convert(name, *options)["warnings"] if " is left out" in text]


def layered(content, names=("Cut", "Score"), hidden="", forms=()):
    """The layers are /A and /B, or the objects 5 and 6. The first form is /F."""
    return write_pdf(
        MM + content,
        resources="/Properties<</A 5 0 R/B 6 0 R>>/XObject<</F 7 0 R>>",
        objects=[*(f"<</Type/OCG/Name({name})>>" for name in names), *forms],
        catalog=f"/OCProperties<</OCGs[5 0 R 6 0 R]/D<</OFF[{hidden}]>>>>",
    )


def in_layer(name, content):
    return f"/OC /{name} BDC {content} EMC "


def line(length):
    return f"0 {length} m {length} {length} l S "


TWO_LAYERS = in_layer("A", line(10)) + in_layer("B", line(20)) + in_layer("A", line(30))


def test_each_layer_is_a_pen_however_often_the_page_returns_to_it():
    assert pens(layered(TWO_LAYERS)) == [("Cut", 40), ("Score", 20)]
    assert pens("a.pdf", "--by-colour") == [("#000000", 60)]


def test_layers_are_listed_and_chosen():
    report = json.loads(run("plotctl", "info", layered(TWO_LAYERS), "--json").stdout)
    assert [layer["name"] for layer in report["layers"]] == ["Cut", "Score"]
    assert drawn("a.pdf", "--layer=score") == 20 and drawn("a.pdf", "--layer=1") == 40
    assert "a.pdf: page 1: it has no layer 'Fold'" in refusal("a.pdf", "--layer=Fold")


def test_a_page_without_layers_has_none():
    name = write_pdf(f"{MM} q 0 0 50 99 re W n {LINE} Q q 0 0 99 40 re W n 9 0 m 9 99 l S Q")
    assert json.loads(run("plotctl", "info", name, "--json").stdout)["layers"] == []
    assert "page 1 has no layers" in refusal(name, "--layer=1")


def test_a_hidden_layer_is_drawn_only_if_it_is_named():
    assert pens(layered(TWO_LAYERS + line(5), hidden="6 0 R")) == [("Cut", 40), ("#000000", 5)]
    assert drawn("a.pdf", "--layer=Score") == 20


def test_a_layers_name_is_plain_text():
    names = ["% <a> & \\042b\\042", "\xfe\xff\x00\xc4"]
    assert pens(layered(TWO_LAYERS, names)) == [('% <a> & "b"', 40), ("Ä", 20)]


def test_a_layer_holds_after_a_clip_that_hid_everything():
    content = "q 200 200 1 1 re W n /OC /B BDC 0 0 m 9 9 l S Q " + line(20) + "EMC"
    assert pens(layered(in_layer("A", line(10)) + content)) == [("Cut", 10), ("Score", 20)]


def test_a_form_can_be_in_a_layer_or_have_layers():
    forms = [form(line(10) + in_layer("B", line(20)), "/OC 5 0 R/Group<</S/Transparency/I true>>")]
    name = layered("/F Do " + line(30), forms=forms)
    assert [drawn(name, f"--layer={layer}") for layer in ("Cut", "Score")] == [30, 20]


def test_a_fill_hides_what_was_painted_before_it_in_any_layer():
    content = in_layer("A", LINE) + in_layer("B", SQUARE) + in_layer("A", "50 0 m 50 100 l S")
    assert pens(layered(content)) == [("Cut", 180), ("Score", 80)]


def test_white_shapes_on_a_dark_fill_have_edges_in_its_pen():
    name = write_pdf(f"{MM} 10 10 80 20 re f 1 g 20 15 10 10 re 60 15 10 10 re f")
    assert pens(name) == [("#000000", 280)]


def test_a_white_line_asks_for_no_pen_on_bare_paper_and_shows_on_a_fill():
    name = write_pdf(f"{MM} 1 G 1 g 5 5 90 90 re B 0 g {SQUARE} 45 50 m 55 50 l S")
    assert pens(name) == [("#000000", 90)]


def test_a_white_jpeg_is_no_loss():
    jpeg = io.BytesIO()
    Image.new("RGB", (16, 16), "white").save(jpeg, "JPEG")
    keys = "/Subtype/Image/Width 16/Height 16/BitsPerComponent 8/ColorSpace/DeviceRGB"
    name = write_pdf(
        f"{MM} {LINE} 9 0 0 9 0 0 cm /I Do",
        resources="/XObject<</I 5 0 R>>",
        objects=[stream(keys + "/Filter/DCTDecode", jpeg.getvalue().decode("latin-1"))],
    )
    assert drawn(name) == 100 and losses(name) == []


@pytest.mark.parametrize(
    "state, paint",
    [
        ("/ca 0.5", SQUARE),
        ("/BM/Multiply", SQUARE),
        ("/BM/Darken", "/F Do"),
        ("/ca 0.5", "/F Do"),
        ("/SMask<</S/Alpha/G 6 0 R>>", "/F Do"),
    ],
)
def test_what_is_translucent_is_drawn_and_hides_nothing(state, paint):
    group = "/Group<</S/Transparency/I true/K true>>"
    name = write_pdf(
        f"{MM} {LINE} /T gs {paint}",
        resources=f"/ExtGState<</T<<{state}>>/O<</ca 1/BM/Normal>>/H<</ca 0.5>>>>"
        "/XObject<</F 5 0 R>>",
        objects=[form("/O gs " + SQUARE, group), form("/H gs 0 0 100 100 re f", group)],
    )
    assert drawn(name) == 180 and losses(name) == []


def masked(kind, mask):
    return write_pdf(
        f"{MM} q /M gs {LINE} Q {line(5)}",
        resources=f"/ExtGState<</M<</SMask<<{kind}/G 5 0 R>>>>>>",
        objects=[form(mask, "/Group<</S/Transparency/CS/DeviceGray>>")],
    )


@pytest.mark.parametrize(
    "kind, mask, shown",
    [
        ("/S/Luminosity", "1 g " + SQUARE, 20),
        ("/S/Luminosity", "1 g 0 0 100 100 re f 0 g " + SQUARE, 80),
        ("/S/Luminosity/BC[1]", "0 g " + SQUARE, 80),
        ("/S/Alpha", "0 g " + SQUARE, 20),
        ("/S/Luminosity", "0.3 g " + SQUARE, 20),
    ],
)
def test_a_soft_mask_of_fills_clips(kind, mask, shown):
    assert drawn(masked(kind, mask)) == shown + 5


def test_a_soft_mask_of_pixels_is_a_loss():
    assert losses(masked("/S/Luminosity", "30 0 0 20 10 40 cm " + PICTURE)) == [
        "a.pdf: page 1: a shadow or other soft shape of 30.0x20.0 mm at 10,40 is left out "
        "(1 in all)"
    ]


def test_a_picture_is_named_with_its_place_only_if_it_shows():
    placed = "q 30 0 0 20 {} 70 cm " + PICTURE + "Q "
    name = layered(in_layer("A", LINE) + in_layer("B", placed.format(200) + placed.format(15)))
    assert losses(name) == [
        "a.pdf: page 1: a picture of 30.0x20.0 mm at 15,10 is left out (1 in all)"
    ]
    assert losses(name, "--layer=Cut") == []
    assert losses(layered(LINE + in_layer("B", placed.format(15)), hidden="6 0 R")) == []


@pytest.mark.parametrize(
    "paint, what",
    [
        ("40 40 20 20 re W n /S sh", "a mesh gradient"),
        ("/Pattern cs /M scn " + SQUARE, "a mesh gradient"),
        ("/Pattern cs /P scn " + SQUARE, "a pattern of pixels"),
    ],
)
def test_a_paint_that_is_made_of_pixels_is_a_loss(paint, what):
    mesh = stream(
        "/ShadingType 4/ColorSpace/DeviceGray/BitsPerCoordinate 8/BitsPerComponent 8"
        "/BitsPerFlag 8/Decode[0 255 0 255 0 1]/Filter/ASCIIHexDecode",
        "00000000 00ff0080 0000ffff>",
    )
    tile = stream("/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 1 1]/XStep 1/YStep 1", PICTURE)
    name = write_pdf(
        MM + LINE + paint,
        resources="/Shading<</S 5 0 R>>/Pattern<</M<</PatternType 2/Shading 5 0 R>>/P 6 0 R>>",
        objects=[mesh, tile],
    )
    place = "of 20.0x20.0 mm at 40,40"
    assert losses(name) == [f"a.pdf: page 1: {what} {place} is left out (1 in all)"]


def test_a_halftone_is_a_flat_fill_in_its_colour():
    keys = "/PatternType 1/PaintType 2/TilingType 1/BBox[0 0 1 1]/XStep 1/YStep 1"
    name = write_pdf(
        f"{MM} {LINE} /C cs 1 0 0 /P scn {SQUARE}",
        resources="/Pattern<</P 5 0 R>>/ColorSpace<</C[/Pattern/DeviceRGB]>>",
        objects=[stream(keys, RING)],
    )
    assert pens(name) == [("#000000", 100), ("#ff0000", 80)] and losses(name) == []


@pytest.mark.parametrize("alphas, count", [("10 18 10", 0), ("00 80 00", 1)])
def test_a_blurred_shadow_is_no_loss_but_a_shape_of_pixels_is(alphas, count):
    keys = "/Subtype/Image/Width 3/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray/Filter/AHx"
    name = write_pdf(
        f"{MM} {LINE} 9 0 0 9 0 0 cm /I Do",
        resources="/XObject<</I 5 0 R>>",
        objects=[stream(keys + "/SMask 6 0 R", "000000>"), stream(keys, alphas + ">")],
    )
    assert len(losses(name)) == count


def test_text_that_no_font_can_show_is_a_loss():
    part = (
        "<</Type/Font/Subtype/CIDFontType2/BaseFont/SimSun/FontDescriptor<</Flags 4>>"
        "/CIDSystemInfo<</Registry(Adobe)/Ordering(GB1)/Supplement 2>>>>"
    )
    font = f"<</Type/Font/Subtype/Type0/Encoding/Identity-H/DescendantFonts[{part}]>>"
    name = write_pdf(f"{LINE} BT /F 9 Tf 9 9 Td <1000> Tj ET", resources=f"/Font<</F {font}>>")
    Path("fonts.conf").write_text("<fontconfig/>")
    options = {"env": {**os.environ, "FONTCONFIG_FILE": str(Path("fonts.conf").resolve())}}
    assert "some text is left out" in run("plotctl", "convert", name, "a.svg", **options).stderr


# A ring of 3 x 3 pixels.
RING = "BI/W 3/H 3/IM true/D[1 0] ID \xe0\xa0\xe0\nEI "


@pytest.mark.parametrize(
    "image, length", [(RING, 160), ("BI/W 2/H 1/BPC 8/CS/RGB ID \x80EI\x80EI\nEI ", 120)]
)
def test_a_small_stencil_and_an_image_of_one_colour_are_fills(image, length):
    name = write_pdf(f"{MM} 30 0 0 30 10 10 cm {image}")
    assert drawn(name) == length and losses(name) == []
    assert ink_box() == pytest.approx([10, 60, 40, 90], abs=0.01)


def in_bitmap_font(glyph):
    font = (
        "<</Type/Font/Subtype/Type3/FontBBox[0 0 1 1]/FontMatrix[1 0 0 1 0 0]/FirstChar 97"
        "/LastChar 97/Widths[1]/CharProcs<</a 5 0 R>>/Encoding<</Differences[97/a]>>>>"
    )
    return write_pdf(
        f"{MM} {line(5)} BT /T 30 Tf 10 10 Td (a) Tj ET",
        resources=f"/Font<</T {font}>>",
        objects=[stream("", "1 0 0 0 1 1 d1 " + glyph)],
    )


def test_the_letters_of_a_bitmap_font_are_outlined():
    assert drawn(in_bitmap_font(RING)) == 165


def test_letters_that_cannot_be_traced_are_a_loss():
    assert losses(in_bitmap_font(PICTURE)) == [
        "a.pdf: page 1: text in a bitmap font at 10,90 is left out (1 in all)"
    ]


def annotated(keys):
    place = f"/Rect[{40 * PT} {40 * PT} {60 * PT} {60 * PT}]"
    page = f"{PAGE}/Annots[<</Type/Annot{place}{keys}>>]"
    return write_pdf(MM + LINE, page, objects=[form("0 0 m 0 100 l S")])


@pytest.mark.parametrize("flags, length", [(0, 120), (4, 120), (2, 100), (32 + 4, 100)])
@pytest.mark.parametrize(
    "kind",
    ["/Subtype/Stamp/AP<</N 5 0 R>>", f"/Subtype/Line/C[1 0 0]/L[140 {40 * PT} 140 {60 * PT}]"],
)
def test_annotations_are_drawn_as_on_the_screen_and_not_as_in_print(kind, flags, length):
    assert drawn(annotated(f"{kind}/F {flags}")) == length


def test_a_highlight_hides_nothing():
    low, high = 40 * PT, 60 * PT
    corners = f"{low} {high} {high} {high} {low} {low} {high} {low}"
    assert drawn(annotated(f"/Subtype/Highlight/C[1 1 0]/QuadPoints[{corners}]")) == 180


def test_an_illustrator_file_without_pdf_content_is_refused():
    name = write_pdf(
        "BT /F 9 Tf 9 9 Td [(An Illustr) 5 (ator file without PDF content)] TJ ET",
        PAGE + "/PieceInfo<</Illustrator<</Private<<>>>>>>",
        "/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>",
        name="a.ai",
    )
    assert "Create PDF Compatible File" in refusal(name)


def test_a_file_that_needs_a_password_says_so_and_one_that_only_forbids_changes_is_read():
    def lock(*passwords):
        options = ["-q", "-sDEVICE=pdfwrite", "-dEncryptionR=3", "-dKeyLength=128", *passwords]
        run("gs", *options, "-o", "locked.pdf", layered(TWO_LAYERS + PICTURE))
        return "locked.pdf"

    assert drawn(lock("-sOwnerPassword=a")) == 60
    assert "it needs a password" in refusal(lock("-sOwnerPassword=a", "-sUserPassword=b"))
