"""A file that would lose ink in its reader stops a plotter before the pen moves."""

import json
from pathlib import Path

import pytest
from harness import run

SVG = "<svg width='50mm' height='50mm'><line x1='9' y1='9' x2='99' y2='9' stroke='red'/>{}</svg>"
EPS = (
    "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 99 99\n9 9 moveto 90 9 lineto stroke {} showpage\n"
)
PICTURE = "20 20 translate 10 10 scale 2 1 8 [2 0 0 1 0 0] {<2080>} image"
DXF = "0\nSECTION\n2\nENTITIES\n0\nLINE\n11\n30\n21\n9\n{}0\nENDSEC\n0\nEOF\n"
OBJ = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n{}\n"

# Each is a file, a part that is lost with its sentence, and a part that gets only a warning.
FILES = {
    "svg": (SVG, "<image href='a.png'/>", "a.svg:1: images are left out", "<script/>"),
    "eps": (EPS, PICTURE, "a.eps: page 1: a picture of ", "20 20 9 9 rectfill"),
    "pdf": (EPS, PICTURE, "a.pdf: page 1: a picture of ", "showpage " + PICTURE),
    "dxf": (DXF, "0\nIMAGE\n", "a.dxf:12: IMAGE entities are left out", "0\nINSERT\n"),
    "hpgl": ("IN;SP1;PD900,900;PU;{}", "UC99,4,4;", "a.hpgl:1: characters that UC", "ZZ;"),
    "gcode": ("G0 X1 Y1\nG1 X30 Y9\n{}", "G1 X2", "a.gcode:3: the last move has no", "G29\n"),
    "obj": (OBJ, "curv 0 1 1 2", "a.obj:5: 'curv' lines are left out", "vp 0.5"),
}


def write(kind, part):
    content = FILES[kind][0].format(part)
    if kind == "pdf":
        program = content.split("\n", 2)[2]
        run("gs", "-q", "-sDEVICE=pdfwrite", "-g990x990", "-o", "a.pdf", "-", input=program)
    else:
        Path(f"a.{kind}").write_text(content)
    return f"a.{kind}"


def check_stopped(p, report, sentence):
    assert (report["state"], report["wants"]) == ("held", "incomplete")
    assert sentence in report["reason"] and p.track() == []


@pytest.mark.parametrize("kind", FILES)
def test_ink_that_a_reader_leaves_out_stops_the_plotter(plotter, kind):
    _, lost, sentence, _ = FILES[kind]
    p = plotter("grbl")
    check_stopped(p, p.ctl("plot", write(kind, lost), "-d", "p", status=1), sentence)


def test_letters_that_the_font_lacks_stop_the_plotter(plotter):
    p = plotter("grbl")
    check_stopped(p, p.ctl("text", "Ж", "-d", "p", status=1), "without a glyph")


@pytest.mark.parametrize("kind", FILES)
def test_a_mere_warning_does_not_stop_the_plotter(plotter, kind):
    p = plotter("grbl")
    report = p.ctl("plot", write(kind, FILES[kind][3]), "-d", "p")
    assert any(warning.startswith(f"a.{kind}") for warning in report["warnings"])
    p.await_state(report["job"], "done")
    assert p.track() != []


def test_a_file_of_which_all_is_lost_is_an_error_and_info_says_why():
    Path("a.dxf").write_text("0\nSECTION\n2\nENTITIES\n0\nIMAGE\n0\nENDSEC\n0\nEOF\n")
    said = run("plotctl", "convert", "a.dxf", "a.svg", status=1).stderr
    assert "nothing to draw" in said and "IMAGE entities" in said and not Path("a.svg").exists()
    report = json.loads(run("plotctl", "info", "a.dxf", "--json").stdout)
    assert report["strokes"] == 0 and "IMAGE entities" in report["warnings"][0]
