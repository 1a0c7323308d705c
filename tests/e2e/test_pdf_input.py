"""Reading PDF and PostScript, and knowing a file by its content."""

import json
import math
from pathlib import Path

import pytest
from PIL import Image

from harness import run
from readback import svg_strokes

INCH = "72 72 moveto 144 72 lineto stroke "
EPS = f"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 288 144\n{INCH}"


def convert(name, *options):
    return json.loads(run("plotctl", "convert", name, "out.svg", "--json", *options).stdout)


def refusal(name, *options, **how):
    return run("plotctl", "convert", name, "out.svg", *options, status=1, **how).stderr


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


def test_pages_are_chosen_and_blacks_share_a_pen():
    name = pdf(f"{INCH} showpage {INCH} 0 0 0 1 setcmykcolor 0 9 translate {INCH} showpage", "a.ai")
    assert "first of its 2 pages" in convert(name)["warnings"][0]
    report = convert(name, "--sheet=2")
    assert (report["drawn_mm"], len(report["pens"]), report["warnings"]) == (50.8, 1, [])
    assert "a.ai: it has 2 pages, so there is no page 3" in refusal(name, "--sheet=3")


def test_a_scan_a_broken_file_and_a_missing_program_are_named():
    Image.linear_gradient("L").save("scan.pdf")
    assert "is a scan" in refusal("scan.pdf")
    Path("cut.pdf").write_bytes(Path(pdf(INCH + "showpage")).read_bytes()[:300])
    assert "cut.pdf: pdfinfo cannot read it" in refusal("cut.pdf")
    Path("bad.eps").write_text(EPS + "nonsense")
    assert "undefined in nonsense" in refusal("bad.eps")
    assert "Install the package poppler-utils" in refusal("a.pdf", env={"PATH": "/nowhere"})


def test_a_picture_beside_nothing_but_curves_is_no_scan():
    picture = "gsave 10 10 scale 1 1 8 [1 0 0 1 0 0] {<80>} image grestore"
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
