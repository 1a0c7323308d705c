"""Reading PDF and PostScript, and knowing a file by its content."""

import math
import struct
from pathlib import Path

import pytest
from PIL import Image

from harness import run
from pdf_files import convert, ink_box, page_of, refusal
from readback import svg_strokes

INCH = "72 72 moveto 144 72 lineto stroke "
EPS = f"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 288 144\n{INCH}"


def pdf(program, name="a.pdf"):
    run("gs", "-q", "-sDEVICE=pdfwrite", "-o", name, "-", input=program)
    return name


def test_an_eps_file_lies_on_its_bounding_box():
    Path("a.eps").write_text(EPS)
    assert convert("a.eps")["page"] == "101.6x50.8"
    assert svg_strokes("out.svg") == [[(25.4, 25.4), (50.8, 25.4)]]


def test_postscript_gets_paper_as_large_as_its_bounding_box():
    Path("a.ps").write_text(f"%!PS\n%%BoundingBox: 0 0 1190 842\n900 0 translate {INCH} showpage")
    assert convert("a.ps")["drawn_mm"] == 25.4


@pytest.mark.parametrize(
    "header, trailer",
    [
        ("%%BoundingBox: -11 20 290 166\n%%HiResBoundingBox: -10.25 20.125 289.3 165.7\n", ""),
        (
            "%%BoundingBox: (atend)\n%%HiResBoundingBox: (atend)\n",
            "%%BoundingBox: -11 20 290 166\n%%HiResBoundingBox: -10.25 20.125 289.3 165.7\n",
        ),
    ],
)
@pytest.mark.parametrize("end", ["", "showpage"])
def test_an_eps_file_lies_on_its_exact_bounding_box(header, trailer, end):
    frame = "-10.25 20.125 299.55 145.575 rectstroke"
    Path("a.eps").write_text(
        f"%!PS-Adobe-3.0 EPSF-3.0\n{header}%%EndComments\n{frame} {end}\n%%Trailer\n{trailer}"
    )
    size = [299.55 * 25.4 / 72, 145.575 * 25.4 / 72]
    report = convert("a.eps")
    assert page_of(report) == pytest.approx(size, abs=0.005)
    assert ink_box() == pytest.approx([0, 0, *size], abs=0.005)
    assert report["drawn_mm"] == pytest.approx(2 * sum(size), abs=0.02)
    assert report["warnings"] == []


def test_the_pages_of_an_eps_file_stay_apart():
    Path("a.eps").write_text(f"{EPS} showpage 0 9 translate {INCH} {INCH} showpage")
    assert convert("a.eps")["strokes"] == 1 and convert("a.eps", "--sheet=2")["strokes"] == 2


def test_postscript_that_names_no_paper_gets_a4():
    Path("a.ps").write_text(f"%!PS\n{INCH} showpage")
    assert convert("a.ps")["page"] == "210x297"


def test_an_eps_file_is_found_behind_its_preview():
    preview = b"II*\0 no picture"
    places = struct.pack("<6IH", 30 + len(preview), len(EPS), 0, 0, 30, len(preview), 0xFFFF)
    Path("a.eps").write_bytes(b"\xc5\xd0\xd3\xc6" + places + preview + EPS.encode())
    assert (convert("a.eps")["page"], ink_box()) == ("101.6x50.8", [25.4, 25.4, 50.8, 25.4])


def old_illustrator(artwork, prolog="Adobe_IllustratorA_AI3 /initialize get exec"):
    Path("a.ai").write_text(
        "%!PS-Adobe-3.0\n%%BoundingBox: -72 -72 72 72\n"
        "%%DocumentNeededResources: procset Adobe_IllustratorA_AI3 1.0 0\n%%EndComments\n"
        f"{prolog}\n%%EndSetup\n{artwork}\n%%PageTrailer\n%%Trailer\n"
    )
    return "a.ai"


def test_an_old_illustrator_file_with_its_procedures_lies_on_its_bounding_box():
    prolog = "/m {moveto} def /L {lineto} def /S {stroke} def"
    assert convert(old_illustrator("-72 0 m 0 -72 L S", prolog))["page"] == "50.8x50.8"
    assert svg_strokes("out.svg") == [[(0, 25.4), (25.4, 50.8)]]


def test_an_old_illustrator_file_without_its_procedures_has_paths_colours_and_layers():
    layer = "%AI5_BeginLayer\n{} 1 1 1 0 0 -1 0 0 0 Lb\n({}) Ln\n{}\nLB\n"
    name = old_illustrator(
        layer.format(1, "Cut", "0 A 1 0 0 XA 0 i 1 J 0.5 w []0 d 0 0 m 72 0 L 72 72 L 0 72 l s")
        + layer.format(1, "Score", "1 1 0 0 (Blue) 0 X -72 0 m -72 72 L S 0 0 m 9 9 L (N) *")
        + layer.format(0, "Notes", "0 G -72 0 m 0 0 L S")
    )
    pens = convert(name)["pens"]
    assert [(pen["label"], pen["drawn_mm"]) for pen in pens] == [("Cut", 101.6), ("Score", 25.4)]
    assert pens[0]["colour"] == "#ff0000"


def test_an_old_illustrator_file_is_not_cut_to_a_bounding_box_that_is_too_small():
    assert convert(old_illustrator("0 0 m 144 0 L S"))["drawn_mm"] == 50.8


def test_an_old_illustrator_file_has_compound_paths_and_masks():
    square = "{0} {0} m {1} {0} L {1} {1} L {0} {1} L {0} {0} L f\n"
    ring = "0 g 1 XR *u\n" + square.format(-36, 36) + square.format(-18, 18) + "*U"
    assert convert(old_illustrator(ring))["drawn_mm"] == pytest.approx(152.4, abs=0.01)
    masked = "q 0 0 m 72 0 L 72 72 L 0 72 L h W n -500 36 m 500 36 L S Q"
    assert convert(old_illustrator(masked))["page"] == "50.8x50.8"
    assert svg_strokes("out.svg") == [[(25.4, 12.7), (50.8, 12.7)]]


@pytest.mark.parametrize("alignment", [0, 1, 2])
def test_an_old_illustrator_file_has_text_that_starts_is_centred_or_ends_at_its_point(alignment):
    setting = f"1 0 0 1 0 0 0 Tp TP 0 Tr /_Helvetica 18 Tf {alignment} Ta"
    convert(old_illustrator(f"0 To {setting} (HHH) Tx 1 0 Tk TO"))
    left, top, right, bottom = ink_box()
    assert left + (right - left) * alignment / 2 == pytest.approx(25.4, abs=0.8)
    assert [top, bottom] == pytest.approx([20.8, 25.4], abs=0.2) and right - left > 10


def test_what_cannot_be_read_in_an_old_illustrator_file_refuses_it():
    assert "it has a picture" in refusal(old_illustrator("0 0 m 9 9 L S () 1 XG"))


def test_pages_are_chosen_and_blacks_share_a_pen():
    name = pdf(f"{INCH} showpage {INCH} 0 0 0 1 setcmykcolor 0 9 translate {INCH} showpage", "a.ai")
    assert "first of its 2 pages" in convert(name)["warnings"][0]
    report = convert(name, "--sheet=2")
    assert report["drawn_mm"] == pytest.approx(50.8, abs=0.01)
    assert (len(report["pens"]), report["warnings"]) == (1, [])
    assert "a.ai: it has 2 pages, so there is no page 3" in refusal(name, "--sheet=3")


def test_a_scan_a_broken_file_and_a_missing_program_are_named():
    Image.linear_gradient("L").save("scan.pdf")
    assert "is a scan" in refusal("scan.pdf")
    Path("cut.pdf").write_bytes(Path(pdf(INCH + "showpage")).read_bytes()[:300])
    assert "cut.pdf: it is damaged" in refusal("cut.pdf")
    Path("bad.eps").write_text(EPS + "nonsense")
    assert "undefined in nonsense" in refusal("bad.eps")
    assert "Install the package poppler-utils" in refusal("a.pdf", env={"PATH": "/nowhere"})


def test_a_picture_beside_nothing_but_curves_is_no_scan():
    picture = "gsave 10 10 scale 2 1 8 [2 0 0 1 0 0] {<0080>} image grestore"
    report = convert(pdf(f"{picture} 300 300 72 0 360 arc stroke showpage"))
    assert report["drawn_mm"] == pytest.approx(2 * math.pi * 25.4, abs=0.2)


def test_postscript_cannot_read_the_users_files():
    Path("secret").write_text("text")
    Path("a.ps").write_text(f"%!PS\n({Path('secret').resolve()}) (r) file {INCH} showpage")
    assert "invalidfileaccess" in refusal("a.ps")


@pytest.mark.parametrize(
    "name, content",
    [
        ("a.tap", "G0 X0 Y0\nG1 X25.4 Y0\n"),
        ("a.gco", "# made by a script\nO1000\nG20\nG1 X1\n"),
        ("a.prn", "\x1b.(;IN;SP1;PU0,0;PD1016,0;"),
        ("a.txt", "VS10;PU0,0;PD1016,0;"),
        ("a.txt", EPS),
        ("a.txt", "  0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n0\n11\n25.4\n0\nENDSEC\n"),
        ("a.txt", "open page=a4\nmove 0 9\ndraw 25.4 9\n"),
        ("a.xml", "<svg width='96' height='9'><path d='M0 5H96' stroke='red'/></svg>"),
    ],
)
def test_a_file_with_an_unknown_ending_is_known_by_its_content(name, content):
    Path(name).write_text(content)
    assert convert(name)["drawn_mm"] == 25.4


def test_prose_is_no_drawing():
    Path("a.txt").write_text("In 2020, pages were\nspread over the desk.\n")
    assert "of no known format" in refusal("a.txt")
