"""Reading HP-GL and G-code, and listening as a plotter."""

import gzip
import json
import math
import os
import re
import socket
import subprocess
from pathlib import Path

import numpy as np
import pytest
from beams import distances
from harness import BIN, PATIENCE, run, sample, script_of
from readback import hpgl_strokes, length, svg_strokes

HP2XX_FILES = Path("/usr/share/doc/hp2xx/hp-tests")


def read(name, content, *options, status=0):
    """The strokes in millimetres from the machine's origin, y up; or else the error."""
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode("latin-1"))
    result = run("plotctl", "convert", name, "out.svg", "--page=2000x2000", *options, status=status)
    if status:
        return result.stderr
    return [[(x, round(2000 - y, 3)) for x, y in stroke] for stroke in svg_strokes("out.svg")]


def spread(strokes, count=1500):
    """Points at even distances along the strokes, from the corner of their bounds."""
    corner = np.concatenate(strokes).min(axis=0)
    strokes = [np.array(stroke) - corner for stroke in strokes]
    starts, ends = (
        np.concatenate([s[part] for s in strokes]) for part in (slice(-1), slice(1, None))
    )
    lengths = np.linalg.norm(ends - starts, axis=1)
    places = (np.arange(count) + 0.5) * lengths.sum() / count
    which = np.searchsorted(lengths.cumsum(), places)
    shares = (lengths.cumsum()[which] - places) / lengths[which]
    return strokes, ends[which] + shares[:, None] * (starts - ends)[which]


def assert_same_ink(ours, theirs, tolerance=0.3):
    (ours, our_points), (theirs, their_points) = spread(ours), spread(theirs)
    assert (distances(our_points, theirs) < tolerance).mean() > 0.99
    assert (distances(their_points, ours) < tolerance).mean() > 0.99


def assert_agrees_with_hp2xx(content):
    """Label shapes, dashes and pen widths are each program's own, as are the default P1, P2."""
    content = re.sub(rb"LB[^\x03]*\x03|(LT|PW|SM)[^A-Z]*", b"", content)
    content = re.sub(rb"^|IN;?", rb"\g<0>IP603,521,10603,7721;", content)
    ours = read("a.hpgl", content, "--fill=outline")
    assert_same_ink(ours, hpgl_strokes("a.hpgl", unit=0.025, flips=False))


@pytest.mark.parametrize(
    "name",
    "286x192.5_lh.hpg 286x192.5_lq.hpg 286x192.5_qh.hpg 286x192.5_qh2.hpg 286x192.5_qq.hpg acad.hp "
    "arcs.hp at.hpg bz.hp charsize.hp ci.hp colors.hp ew.hpg inter.hp iw.hp la.hp lo.hp lt.hp "
    "miter.hp mycolors.hp pw.hpg thick.hp ul.hp win_1.hp".split(),
)
def test_hp2xx_reads_its_own_files_as_we_do(name):
    found = list(HP2XX_FILES.glob(name + "*"))
    if not found:
        pytest.skip("hp2xx is installed without its documentation")
    content = found[0].read_bytes()
    assert_agrees_with_hp2xx(gzip.decompress(content) if found[0].suffix == ".gz" else content)


def test_an_instruments_screen_agrees_with_hp2xx():
    assert_agrees_with_hp2xx(sample("hpgl/hp8595e-analyser.hpgl").read_bytes())


@pytest.mark.parametrize(
    "content, expected",
    [
        ("in;sp1;papu40,40pd80,40 80+80;;", [[(1, 1), (2, 1), (2, 2)]]),
        ("PU40,40;PR;PD40,0,0,40,7;PU;PD;PU;", [[(1, 1), (2, 1), (2, 2)], [(2, 2), (2, 2)]]),
        ("IP0,0,400,800;SC0,1,0,1;PU.5,.5;IP400,0;PD1,1;", [[(5, 10), (20, 20)]]),
        ("IP0,0,400,800;SC0,1,0,1,1;PU0,0;PD1,1;", [[(0, 5), (10, 15)]]),
        ("IW40,0,80,80;PU0,40;PD400,40;IW;PD400,80;", [[(1, 1), (2, 1)], [(10, 1), (10, 2)]]),
        ("RO90;PU0,0;PD40,80;", [[(276, 0), (274, 1)]]),
        ("PU80,40;PD;AA40,40,90,90;", [[(2, 1), (1, 2)]]),
        ("PU40,40;ER40,40;", [[(1, 1), (2, 1), (2, 2), (1, 2), (1, 1)]]),
        ("LT2,4,1;PD120,0,120,120;", [[(0, 0), (2, 0)], [(3, 1), (3, 3)]]),
        ("PU0,0;PM0;PD40,0,0,40;PM2;EP;", [[(0, 0), (1, 0), (0, 1), (0, 0)]]),
        ("PE<=\xbf\xbfyG\xc4\xbf;", [[(0, 0), (263.125, 0)]]),
        ("PE7<=__>aOa_;", [[(0, 0), (0.5, 0)]]),
        (
            "\x1b%-12345X@PJL JOB\n\x1bE\x1b&l1O\x1b%0BPD4\x1b.I81;;17:0,0;\x1b%0APD9,9\x1bE",
            [[(0, 0), (1, 0)]],
        ),
        ('CO "PD9,9";DT#,1;SI1,1;LB   #PD600,0;', [[(45, 0), (15, 0)]]),
        ("PD40,0;PG;PD80,80;", [[(0, 0), (1, 0)]]),
    ],
    ids=range(15),
)
def test_hpgl(content, expected):
    assert read("a.plt", content) == expected


def test_a_label_fills_its_cells_in_its_direction():
    points = np.concatenate(read("a.hpgl", "PU4000,400;SI1,2;DI0,1;LBHH\r\nH\x03"))
    assert points.min(axis=0).tolist() == [80, 10] and points.max(axis=0).tolist() == [140, 35]


@pytest.mark.parametrize(
    "content, expected",
    [
        ("G0 X1 Y1\nG1 X2\nY2 ; up\n", [[(1, 1), (2, 1), (2, 2)]]),
        ("%\nN1 g20 g91(inches)\nN2g0x1\nN3 G01 Y1*55\n%", [[(25.4, 0), (25.4, 25.4)]]),
        ("G0 Z5\nG1 X1 Y1\nZ-1\nX2\nZ5\nX3\nZ0\nZ5\n", [[(1, 1), (2, 1)], [(3, 1), (3, 1)]]),
        ("M5\nG1 X1\nM3 S900\nG1 X2\nS0 X3\nS5 X4\nM5\n", [[(1, 0), (2, 0)], [(3, 0), (4, 0)]]),
        ("G0 X5\nG92 X0\nG1 X1\nM2\nG1 X9\n", [[(5, 0), (6, 0)]]),
    ],
)
def test_gcode(content, expected):
    assert read("a.gcode", content) == expected


@pytest.mark.parametrize(
    "arc, turns, top",
    [
        ("G2 X30 Y30 I10 J0", 0.25, 30),
        ("G2 X30 Y30 R10", 0.25, 30),
        ("G2 X30 Y30 R-10", 0.75, 40),
        ("G3 I10", 1, 30),
    ],
)
def test_gcode_arcs(arc, turns, top):
    (stroke,) = read("a.nc", f"G0 X20 Y20\n{arc}\n")
    assert length([stroke]) == pytest.approx(20 * math.pi * turns, rel=0.002)
    assert max(y for _, y in stroke) == pytest.approx(top, abs=0.02)


@pytest.mark.parametrize(
    "name, content, cause",
    [
        ("a.hpgl", "IN;\nPD100,2", "a.hpgl:2: it ends inside PD"),
        ("a.hpgl", "IN;LBhello", "ends inside LB, which has no terminator (at byte 3)"),
        ("a.hpgl", "PM0;PD1,1;", "inside a polygon"),
        ("a.hpgl", "PD1,1;P", "instruction's name"),
        ("a.gcode", "G0 X1\r\nG1 X2 Y", "a.gcode:2: 'Y' has no number"),
        ("a.gcode", "G1 X1,5\n", "no word of G-code"),
        ("a.gcode", "G2 X9 R1\n", "radius"),
    ],
)
def test_a_broken_file_is_an_error_with_its_place(name, content, cause):
    assert cause in read(name, content, status=1)
    assert not Path("out.svg").exists()


@pytest.mark.parametrize(
    "name, content", [("a.hpgl", "IN;\nPU40,40;\nPD80,40;\n"), ("a.gcode", "G0 X1 Y1\nG1 X2\n")]
)
def test_encoding_line_ends_and_case_make_no_difference(name, content):
    for variant in (content.lower().replace("\n", "\r"), content.replace("\n", "\r\n")):
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be"):
            assert read(name, variant.encode(encoding)) == [[(1, 1), (2, 1)]]


@pytest.mark.parametrize(
    "out",
    [
        "b.svg",
        "b.plot",
        "b.hpgl",
        "b.gcode",
        "b.gcode --set pen=servo",
        "b.gcode --set pen=servo --set firmware=marlin",
    ],
)
def test_our_own_formats_read_back(folder, out):
    strokes = [[(10, 10), (10, 70), (40, 70.5)], [(50, 5), (50, 5)], [(60, 20), (90, 30)]]
    (folder / "a.plot").write_text(
        f"open page=100x80\n{script_of(strokes[:2])}pen 3\n{script_of(strokes[2:])}"
    )
    run("plotctl", "convert", "a.plot", *out.split())
    run("plotctl", "convert", out.split()[0], "c.svg", "--page=100x80")
    assert svg_strokes("c.svg") == strokes
    assert 'id="layer3"' in (folder / "c.svg").read_text()


def test_the_page_fits_the_drawing(folder):
    run("plotctl", "convert", "-", "c.svg", input="IN;PU-400,400;PD400,800,400,400;")
    assert svg_strokes("c.svg") == [[(0, 10), (20, 0), (20, 10)]]
    assert 'width="20mm" height="10mm"' in (folder / "c.svg").read_text()


def test_gnuplot_and_plotutils_and_pstoedit_are_read_as_they_meant(folder):
    script = "set key off; set tics format ''; set samples 50; plot sin(x)"
    assert_agrees_with_hp2xx(run("gnuplot", "-e", f"set term hpgl; {script}", text=False).stdout)

    def graph(kind, **environment):
        command = ["graph", "-T", kind, "-g", "1", "-N", "x", "-N", "y"]
        return run(*command, input=b"0 0 1 3 2 1 3 2", env={**os.environ, **environment}).stdout

    (folder / "g.ps").write_bytes(graph("ps"))
    run("pstoedit", "-q", "-f", "hpgl", "g.ps", "g.hpgl")
    expected = read("a.hpgl", graph("hpgl", HPGL_VERSION="1"))
    assert np.ptp(np.concatenate(expected), axis=0) == pytest.approx([121.92, 121.92], abs=0.1)
    for content in (graph("hpgl"), graph("pcl"), (folder / "g.hpgl").read_bytes()):
        assert_same_ink(read("a.hpgl", content), expected)


@pytest.mark.parametrize("kind", ["pty", "port"])
def test_the_listener_answers_queries_and_plots_to_any_device(daemon, kind):
    where = ["--pty", "plotter"] if kind == "pty" else ["--port", "0"]
    command = [
        BIN / "plotctl",
        "--socket",
        daemon.socket,
        "listen",
        "--once",
        "--idle",
        "0.3",
        *where,
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as listener:
        place = listener.stdout.readline().split()[-1]
        if kind == "pty":
            number = os.open(place, os.O_RDWR | os.O_NOCTTY)
        else:
            number = socket.create_connection(("127.0.0.1", int(place.split(":")[1]))).detach()
        with open(number, "r+b", buffering=0) as line:
            for query, answer in [
                (b"IN;OI;", b"7475A\r"),
                (b"OP", b"603,521,10603,7721\r"),
                (b"\x1b.B", b"1024\r"),
            ]:
                line.write(query)
                assert line.read(99) == answer
            line.write(b"SP1;PU0,0;PD400,800;PU;")
            file = listener.communicate(timeout=PATIENCE)[0].split()[-1]
    assert svg_strokes(file) == [[(0, 20), (10, 0)]]


@pytest.mark.parametrize("start", [";IN;SP1;PU0,0;", "PA0,0;", "SC;"])
def test_hpgl_on_standard_input_is_known_by_its_start(start):
    run("plotctl", "convert", "-", "out.svg", input=start + "PD400,0;PU;")
    assert length(svg_strokes("out.svg")) == pytest.approx(10)


@pytest.mark.parametrize(
    "trick",
    [
        "PM0;" + "CI9,0;" * 1000 + "PM2;",
        "PM0;" + "CI9;" * 100 + "PM2;" + "EP;" * 500,
        "PM0;" + "CI9;" * 100 + "PM2;" + "FP;" * 500,
        "PM0;" + "CI9;" * 100 + "PM2;SP0;" + "EP;" * 500,
        "BL" + " " * 1000 + "\x03" + "PB;" * 500,
        "LT2,0.00006,1;PD11000,0;",
    ],
    ids=["the buffer", "EP", "FP", "EP with no pen", "PB", "dashes"],
)
def test_what_a_few_bytes_of_hpgl_repeat_draws_on_the_budget(trick):
    assert "passes the limit work" in read("a.hpgl", "IN;SP1;" + trick, "--work=1000000", status=1)


def pens_of(name, content, *options):
    Path(name).write_text(content)
    report = json.loads(run("plotctl", "convert", name, "a.svg", "--json", *options).stdout)
    assert report["warnings"] == []
    return [(pen["number"], pen["colour"], pen["drawn_mm"]) for pen in report["pens"]]


def test_an_hpgl_pen_that_changes_its_colour_becomes_two():
    content = "IN;PC1,255,0,0;PC2,255,0,0;SP1;PR;PD400,0;SP2;PD800,0;SP1;PC1,0,0,255;PD40,0;"
    red, blue = "#ff0000", "#0000ff"
    assert pens_of("a.hpgl", content) == [(1, red, 10), (2, red, 20), (3, blue, 1)]
    assert pens_of("a.hpgl", content, "--by-colour") == [(1, red, 30), (2, blue, 1)]


def test_by_colour_gives_each_colour_of_a_plot_file_one_pen():
    pens = ["1 #ff0000", "2 #ff0000", "1 #0000ff", "2"]
    content = "".join(f"pen {pen}\nmove 0 {y}\ndraw 10 {y}\n" for y, pen in enumerate(pens))
    assert pens_of("a.plot", content, "--by-colour") == [(1, "#ff0000", 30), (2, "#0000ff", 10)]


def test_by_colour_leaves_pens_that_have_no_colour_apart():
    content = "T1\nG0 X0 Y0\nG1 X9\nT2\nG1 Y9\n"
    assert pens_of("a.nc", content, "--by-colour") == pens_of("a.nc", content)


def test_pcls_hatch_patterns_are_drawn_as_lines():
    strokes = read("a.hpgl", "IN;SP1;FT21,2;RA400,400;")
    assert len(strokes) in (7, 8) and all(len({x for x, _ in stroke}) == 1 for stroke in strokes)


def test_sheets_that_are_not_wanted_are_not_dashed():
    sheets = "IN;SP1;PD40,0;PU;PG;LT2,0.00006,1;" + "PU0,0;PD11000,0;PG;" * 2000
    assert read("a.hpgl", sheets) == [[(0, 0), (1, 0)]]


def test_a_last_sheet_that_is_left_out_whole_gets_its_warning():
    Path("a.hpgl").write_text("IN;SP1;PD100,100;PU;PG;SP0;PD900,900;")
    assert "SP0" in run("plotctl", "convert", "a.hpgl", "a.svg").stderr


def test_gcode_that_may_be_cut_short_gets_a_warning():
    Path("a.nc").write_text("G0 X1 Y1\nG1 X150 Y1")
    assert "a.nc:2: the last move has no" in run("plotctl", "convert", "a.nc", "a.svg").stderr


def test_another_character_set_gets_a_warning():
    Path("a.hpgl").write_text("IN;SP1;PU0,0;CS7;LB!\x03")
    assert "another character set" in run("plotctl", "convert", "a.hpgl", "a.svg").stderr
