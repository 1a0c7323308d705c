"""`reprint` with new options gives what `plot` of the file gives with them."""

import json
import os
import random
import urllib.parse
from pathlib import Path

import pytest

from artwork import path, svg_file
from console_page import Console, Page
from harness import run, script_of
from layouts import SKETCH_FORMATS, frame, sketch_file
from python_package import plotd
from readback import length, svg_strokes

FORMATS = ["svg", "pdf", "plot", "obj", *SKETCH_FORMATS]
SEEDS = range(int(os.environ.get("PLOTD_LAYOUTS", 2)))
BESIDE_THE_PAGE = path(frame(10, 10, 80, 60)) + path([(120, 20), (160, 20)])
CORNERS = "".join(f"v {x} {y} {z}\n" for x in (0, 3) for y in (0, 1) for z in (0, 2))
FACES = ["1 2 4 3", "5 7 8 6", "1 5 6 2", "3 4 8 7", "1 3 7 5", "2 6 8 4"]


def report_of(daemon, *arguments):
    return json.loads(daemon.ctl(*arguments, "--json").stdout)


@pytest.mark.parametrize(
    "options, mm",
    [("--page a4-landscape", 280), ("--scale 2", 560), ("--rotate 90", 280), ("--landscape", 280)],
)
def test_a_reprint_takes_all_that_is_on_the_files_page_and_nothing_beside_it(daemon, options, mm):
    daemon.ctl("plot", svg_file(BESIDE_THE_PAGE), "-d", "svg")
    assert report_of(daemon, "reprint", 1, *options.split())["drawn_mm"] == mm
    exported = daemon.ctl("export", 1, "out.svg", "--json", *options.split())
    assert json.loads(exported.stdout)["drawn_mm"] == mm


def test_python_reprints_and_plots_a_file_as_plotctl_does(daemon, user):
    drawing = plotd.Drawing.from_file(svg_file(BESIDE_THE_PAGE))
    first = drawing.plot("svg", scale="2:1")
    with plotd.connect() as client:
        second = client.reprint(first.job, scale=3, rotate=90)
    assert [(job.page, round(job.drawn_mm, 6)) for job in (first, second)] == [
        ("200x160", 560),
        ("240x300", 840),
    ]


@pytest.mark.parametrize("first, second, mm", [("on", "off", 200), ("off", "on", 260)])
def test_a_reprint_can_turn_hiding_on_or_off(daemon, first, second, mm):
    dark = '<path d="M10 10H60V60H10Z" fill="black" stroke="none"/>'
    file = svg_file(dark + '<path d="M20 20H35V35H20Z" fill="white" stroke="none"/>')
    daemon.ctl("plot", file, "-d", "svg", f"--set=occlude={first}")
    again = report_of(daemon, "reprint", 1, f"--set=occlude={second}")
    anew = report_of(daemon, "plot", file, "-d", "svg", f"--set=occlude={second}")
    assert (again["drawn_mm"], again["warnings"]) == (mm, anew["warnings"])


def test_an_earlier_option_gives_way_to_a_new_one_that_contradicts_it(daemon):
    daemon.ctl("plot", svg_file(BESIDE_THE_PAGE), "-d", "svg", "--page=160x120", "--fit")
    assert report_of(daemon, "reprint", 1, "--scale=1:2")["drawn_mm"] == 140
    assert report_of(daemon, "reprint", 2, "--fit")["drawn_mm"] == 560
    assert "contradicts" in daemon.talk("reprint 1 fit=on scale=2\n")[0]


def test_a_file_without_a_page_takes_that_of_the_device_that_reprints_it(start):
    daemon = start("--device", "tall=gcode:out?size=90x120")
    Path("a.plot").write_text("move 1 1\ndraw 50 1\n")
    daemon.ctl("plot", "a.plot", "-d", "svg")
    assert report_of(daemon, "reprint", 1, "-d", "tall")["page"] == "90x120"
    exported = daemon.ctl("export", 2, "out.svg", "--json")
    assert json.loads(exported.stdout)["page"] == "90x120"


@pytest.mark.parametrize("flag", ["--fill=hatch", "--dpi=72", "--layer=1", "--sheet=2", "--ortho"])
def test_an_option_for_reading_a_file_is_refused(daemon, flag):
    daemon.ctl("plot", svg_file(BESIDE_THE_PAGE), "-d", "svg")
    assert "Plot the file again" in daemon.ctl("reprint", 1, flag, status=2).stderr
    assert "Plot the file again" in daemon.talk("reprint 1 fill=hatch\n")[0]


def test_the_console_reprints_with_a_page_that_follows_a_new_scale(daemon, folder):
    with Page(daemon) as page:
        page.open_file(svg_file(BESIDE_THE_PAGE))
        page.press("Plot")
        page.await_state("done")
        page.press("Reprint")
        page.await_state("preview")
        page.choose(scale="2:1")
        assert "560 mm" in page.text("#facts") and page.value("width") == "200"
        page.choose(scale="", page="a3")
        assert "280 mm" in page.text("#facts")


def random_file(ending, chance):
    """Gives the file's name, and flags for reading it."""

    def stroke(x, y, side):
        return [(x + chance.randrange(side), y + chance.randrange(side)) for _ in range(5)]

    if ending in SKETCH_FORMATS:
        x, y = chance.choice([(10, 20), (-40, 5), (3000, -2000)])
        return sketch_file(ending, [frame(x, y), stroke(x, y, 90), stroke(x, y, 90)]), []
    if ending == "obj":
        Path("box.obj").write_text(CORNERS + "".join(f"f {face}\n" for face in FACES))
        return "box.obj", chance.choice([[], ["--ortho"], ["--ortho", "--fov=40"]])
    if ending == "plot":
        Path("a.plot").write_text("open page=100x80\n" + script_of([stroke(0, 0, 80)] * 2))
        return "a.plot", []
    shapes = BESIDE_THE_PAGE + path(stroke(-20, -20, 140), "red")
    for colour in ("blue", "white", "green"):
        x, y = chance.uniform(0, 100), chance.uniform(0, 80)
        shapes += f'<circle cx="{x}" cy="{y}" r="25" fill="{colour}" stroke="none"/>'
    if ending == "pdf":
        run("rsvg-convert", "-f", "pdf", "-o", "art.pdf", svg_file(shapes))
        return "art.pdf", []
    return svg_file(shapes), []


def random_options(chance):
    choices = {
        "page": ["a4", "a6-landscape", "60x40", "250x180"],
        "landscape": ["on", "off"],
        "rotate": ["0", "90", "180", "-30"],
        "mirror": ["on", "off"],
        "margin": ["0", "5"],
        "crop": ["5,5,60,40"],
        "occlude": ["on", "off"],
        "keep-origin": ["on", "off"],
    }
    options = {key: chance.choice(each) for key, each in choices.items() if chance.random() < 0.35}
    sizes = [{"fit": "on"}, {"fit": "off"}, {"scale": chance.choice(["1:2", "1", "1.5", "3:1"])}]
    return options | chance.choice([{}, {"centre": "on"}, sizes[2], *sizes])


def changed(first, second):
    """The options of a first plot that is to equal the reprint."""
    dropped = {"scale"} if second.get("fit") == "on" else set()
    if "scale" in second and first.get("fit") == "on":
        dropped.add("fit")
    return {key: first[key] for key in first.keys() - dropped} | second


def flags(options):
    return [f"--set={key}={value}" for key, value in options.items()]


def outcome(daemon, *arguments):
    """What was drawn and lost, or else why nothing was."""
    result = daemon.ctl(*arguments, "--json", status=None)
    if result.returncode != 0:
        return {"refusal": result.stderr.splitlines()[-1].rpartition("failed: ")[2]}
    report = json.loads(result.stdout)
    facts = {key: report[key] for key in ("page", "drawn_mm", "off_page_mm")}
    return facts | {"strokes": svg_strokes(report["files"][0])}


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_reprint_equals_a_plot_under_any_layout(daemon, ending, seed):
    chance = random.Random(f"{ending} {seed}")
    file, reading = random_file(ending, chance)
    console = Console(daemon)
    for _ in range(3):
        first, second = random_options(chance), random_options(chance)
        plot = ["plot", file, "-d", "svg", *reading]
        if "refusal" in outcome(daemon, *plot, *flags(first)):
            continue
        job = report_of(daemon, "jobs")["jobs"][-1]["job"]
        wanted = outcome(daemon, *plot, *flags(changed(first, second)))
        again = outcome(daemon, "reprint", job, *flags(second))
        assert ("refusal" in again) == ("refusal" in wanted), (first, second, again)
        if "refusal" in wanted:
            continue
        assert again == wanted, (first, second)

        draft = console.json("POST", f"drafts?job={job}")
        shown = dict(option.split("=", 1) for option in draft["options"])
        query = urllib.parse.urlencode(changed(shown, second) | {"device": "svg"})
        plotted = console.json("POST", f"drafts/{draft['draft']}/plot?{query}")
        assert svg_strokes(plotted["files"][0]) == wanted["strokes"], (first, second)


@pytest.mark.parametrize("ending", sorted(set(FORMATS) - {"obj"}))
@pytest.mark.parametrize("seed", SEEDS)
def test_the_ink_that_is_drawn_and_the_ink_that_is_lost_add_up(plotter, ending, seed):
    chance = random.Random(f"{ending} {seed}")
    file, _ = random_file(ending, chance)
    p = plotter("grbl", "&size=2000x2000")
    for _ in range(4):
        options = random_options(chance)
        for key in ("fit", "margin", "crop"):
            options.pop(key, None)
        exact = {"tolerance": "0.001"}
        # What a fill spares along its outline is measured on the page, so the whole is scaled too.
        alike = {key: options[key] for key in {"occlude", "scale"} & set(options)}
        whole = outcome(p.daemon, "plot", file, "-d", "svg", *flags(alike | exact))
        assert whole["off_page_mm"] == 0
        scale = {"1:2": 0.5, "1.5": 1.5, "3:1": 3}.get(alike.pop("scale", None), 1)
        unscaled = outcome(p.daemon, "plot", file, "-d", "svg", *flags(alike | exact))

        job = p.ctl("plot", file, "-d", "p", "--dry-run", *flags(options | exact))
        on_page = outcome(p.daemon, "plot", file, "-d", "svg", *flags(options | exact))
        drawn = length(on_page.get("strokes", []))
        assert job["drawn_mm"] == pytest.approx(drawn, abs=0.1), options
        accounted = drawn + job["off_page_mm"]
        assert accounted == pytest.approx(length(whole["strokes"]), abs=0.1), options
        assert accounted == pytest.approx(scale * length(unscaled["strokes"]), abs=0.5), options
        assert job["cut_mm"] >= job["off_page_mm"]
