"""Solid fills as jobs: from each client, with the device's pen, and through a fault."""

import json
import math
import re
import signal
from pathlib import Path

import pytest

import huge_work
from artwork import svg_file
from harness import fields, run
from plotters import check_same_ink, inked
from python_package import plotd, programs_on_path  # noqa: F401
from readback import length, svg_strokes
from swept_ink import plotted, read_plot, swept_area

pytestmark = pytest.mark.filterwarnings("ignore::plotd.PlotdWarning")

PAGE = (40, 30)
DISC = '<circle cx="20" cy="15" r="6" fill="black" stroke="none"/>'
BAR = '<path d="M4 26H34" stroke-width="2"/>'
AREA = 36 * math.pi + 60


def job_of(daemon, *arguments):
    return json.loads(daemon.ctl(*arguments, "--json").stdout)


def test_a_program_fills_solid_and_gives_its_strokes_a_width(daemon):
    script = (
        "open plot page=40x30 fill=solid\nfill begin\ncircle 20 15 6\nfill end\n"
        "scale 2\nappearance width=1 cap=butt\nmove 2 13\ndraw 17 13\nend\n"
    )
    (file,) = fields(daemon.talk(script)[-1])["files"]
    assert swept_area(read_plot(file)).area == pytest.approx(AREA, rel=0.003)


@pytest.mark.parametrize(
    "words, cause",
    [
        ("width=0", "width is above 0"),
        ("opacity=2", "from 0 to 1"),
        ("gradient=1:#000,0:#fff", "rising offsets"),
        ("gradient=0:#000 placement=1,2", "6 numbers"),
    ],
)
def test_a_bad_appearance_is_refused(daemon, words, cause):
    assert cause in daemon.talk(f"open plot fill=solid\nappearance {words}\nend\n")[1]


def test_python_draws_the_same_from_a_file_and_from_calls():
    file = svg_file(DISC + BAR, PAGE)
    wanted = plotted(file, "--fill=spiral")
    plotd.Drawing.from_file(file, fill="spiral").save("read.plot")
    plotd.Drawing.from_file(file).save("saved.plot", fill="spiral")
    assert read_plot("read.plot") == read_plot("saved.plot") == wanted
    added = plotd.Drawing(PAGE)
    added.add_file(file, fill="spiral")
    added.save("added.plot")
    made = plotd.Drawing(PAGE, fill="spiral")
    with made.fill():
        made.circle(20, 15, 6)
    made.appearance(width=2, cap="butt")
    made.polyline([(4, 26), (34, 26)])
    made.save("made.plot")
    for name in ("added.plot", "made.plot"):
        assert swept_area(read_plot(name)).area == pytest.approx(AREA, rel=0.003)


def test_a_recorder_paints_solid_fills_unless_it_is_to_hatch():
    file = svg_file(DISC + BAR, PAGE)
    run("plotctl", "convert", file, "painted.svg", "--fill=solid")
    assert Path("painted.svg").read_text().count('<path fill="#000000"') == 2
    run("plotctl", "convert", file, "inked.svg", "--fill=solid", "--set=hatch=on")
    assert length(svg_strokes("inked.svg")) > AREA / 0.3


def test_the_pens_width_is_the_jobs_or_else_the_devices_and_a_reprint_takes_the_new_one(start):
    daemon = start("--device", "p=gcode:out?pen-width=0.6")
    file = svg_file(DISC + BAR, PAGE)
    jobs = [job_of(daemon, "plot", file, "-d", "p", "--fill=solid")]
    jobs.append(job_of(daemon, "plot", file, "-d", "p", "--fill=solid", "--pen-width=0.2"))
    daemon.ctl("set", "p", "pen-width=1:0.4")
    jobs += [job_of(daemon, "reprint", number) for number in (1, 2)]
    for job, width in zip(jobs, (0.6, 0.2, 0.4, 0.2)):
        assert job["pens"][0]["width"] == width
        assert job["drawn_mm"] == pytest.approx(AREA / (0.9 * width), rel=0.15)


def test_the_report_says_what_solid_would_take(start):
    daemon = start("--device", "axi=ebb:absent?model=v3")
    text = '<text y="70" font-size="24" font-weight="bold" fill="black" stroke="none">Plot</text>'
    file = svg_file(f'<g transform="scale(1.5)">{DISC * 9}{BAR}</g>{text}')
    outlined = daemon.ctl("plot", file, "-d", "axi", "--dry-run")
    said = re.search(r"solid .* ([\d.]+) m of ink, in (\d+) min", outlined.stderr)
    metres, minutes = said.groups()
    solid = job_of(daemon, "plot", file, "-d", "axi", "--dry-run", "--fill=solid")
    assert float(metres) == pytest.approx(solid["drawn_mm"] / 1000, rel=0.2)
    assert abs(int(minutes) - solid["estimate_s"] / 60) < 1 and solid["solid"] == ""
    lines = svg_file('<path d="M4 26H34" stroke-width=".4"/>')
    assert job_of(daemon, "plot", lines, "-d", "axi", "--dry-run")["solid"] == ""


def test_an_optimised_solid_plot_resumes_whatever_the_pens_width_is_then(plotter):
    p = plotter("grbl", "&pen-width=0.8")
    script = "fill begin\ncircle 20 15 6\ncircle 22 15 2\nfill end\n"
    script += "fill begin\ncircle 40 15 5\nfill end\n"
    options = "fill=solid optimize=on"
    job = p.send_until(inked(120), script, options)
    Path("a.plot").write_text(f"open page=300x200 {options}\n{script}")
    twin = "-d", "p,svg", "--pen-width=0.8", "--hold"
    (recording,) = job_of(p.daemon, "plot", "a.plot", *twin)["files"]
    wanted = svg_strokes(recording)
    p.restart(signal.SIGKILL, uri=p.uri.replace("0.8", "0.2"))
    p.await_state(job, "held")
    p.resume(job)
    p.await_state(job, "done")
    check_same_ink(p.track(), wanted)
    assert p.look("ink_mm") < length(wanted) + 60 and p.look("violations") == []


@pytest.mark.parametrize(
    "body",
    [
        huge_work.star(3001),
        huge_work.pyramid(huge_work.DISC, 5),
        f"<g fill-opacity='.1'>{huge_work.stacked_circles(400)[1].split('>', 1)[1][:-6]}</g>",
        "<rect width='200' height='190' x='1'/>",
    ],
    ids=["star", "copies", "translucent pile", "finest pen"],
)
def test_filling_draws_on_the_jobs_budget(body):
    name, content = huge_work.svg(body)
    Path(name).write_text(content)
    options = "--fill=spiral", "--pen-width=0.001", "--work=50000000"
    assert "the limit work" in run("plotctl", "convert", name, "a.hpgl", *options, status=1).stderr
