"""The real pen's width: a plotter's setting, and the sheet from which its owner reads it."""

import signal
from pathlib import Path

import numpy as np
import pytest

from console_page import Console, Page
from harness import script_of
from plotters import inked, meanders
from readback import gcode_strokes

SPACINGS = [0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.2, 1.5, 2]
SHEET_MM = 1500


def width_of(daemon, device):
    report = Console(daemon).json("POST", f"devices/{device}/settings")
    (setting,) = [each for each in report["settings"] if each["key"] == "pen-width"]
    return setting["value"], setting["source"]


def box_of(strokes):
    points = np.concatenate(strokes)
    return points.min(axis=0), points.max(axis=0)


def gap_between(a, b):
    (a_least, a_most), (b_least, b_most) = box_of(a), box_of(b)
    return max(*(a_least - b_most), *(b_least - a_most))


def test_the_width_comes_from_a_uri_the_configuration_or_set_and_is_remembered(start, folder):
    Path("plotd.toml").write_text('[devices.c]\nuri = "hpgl:out"\npen-width = 0.7\n')
    devices = ["--device", "u=gcode:out?pen-width=2:0.8,0.05cm", "--device", "plain=gcode:out"]
    daemon = start("--config", "plotd.toml", *devices)
    assert width_of(daemon, "c") == ("0.7", "configuration")
    assert width_of(daemon, "u") == ("2:0.8,0.05cm", "configuration")
    assert width_of(daemon, "plain") == ("0.3", "default")
    daemon.ctl("set", "plain", "pen-width=0.5")
    daemon.stop()
    daemon.start()
    assert width_of(daemon, "plain") == ("0.5", "set")


@pytest.mark.parametrize("bad", ["0", "wide", "0:0.5", "2:", "0.5,"])
def test_a_bad_width_is_refused_by_name(daemon, bad):
    assert "pen-width" in daemon.ctl("set", "hpgl", f"pen-width={bad}", status=1).stderr
    assert width_of(daemon, "hpgl") == ("0.3", "default")


@pytest.mark.parametrize("kind", ["ebb", "grbl", "hpgl"])
def test_a_new_width_leaves_a_running_plot_as_it_is(plotter, kind):
    p = plotter(kind)
    job = p.send_until(inked(100), drawing := meanders(1))
    with p.station.waking_daemon():
        p.ctl("set", "p", "pen-width=0.8")
    p.station.start_clock()
    p.await_state(job, "done")
    assert p.check(drawing) == 0 and width_of(p.daemon, "p") == ("0.8", "set")


def test_a_held_plot_goes_on_after_a_new_width(plotter):
    p = plotter("grbl")
    job = p.send_until(inked(100), drawing := meanders(1))
    p.restart(signal.SIGKILL)
    p.await_state(job, "held")
    p.ctl("set", "p", "pen-width=0.8")
    p.resume(job)
    p.await_state(job, "done")
    p.check(drawing)


def test_each_patch_is_one_stroke_with_its_own_spacing_and_a_label(daemon, folder):
    said = daemon.ctl("test-figure", "gcode", "--pen-width", "--wait").stdout
    assert "no paper between" in said and "plotctl set gcode pen-width=" in said
    strokes = [np.array(stroke) for stroke in gcode_strokes(next(folder.glob("out/*")))]
    is_patch = [np.ptp(stroke[:, 1]) > 5.9 for stroke in strokes]
    starts = np.flatnonzero(is_patch)
    assert len(starts) == len(SPACINGS)
    for spacing, first, end in zip(SPACINGS, starts, [*starts[1:], None]):
        patch, *label = strokes[first:end]
        assert np.diff(np.unique(patch[:, 0])) == pytest.approx(spacing, abs=0.002)
        assert np.mean(box_of(label), axis=0)[0] == pytest.approx(patch[:, 0].mean(), abs=0.5)
        assert 2 < gap_between([patch], label) < 3


def test_a_device_without_a_pen_gets_no_sheet(daemon):
    assert "no pen plotter" in daemon.ctl("test-figure", "svg", "--pen-width", status=1).stderr
    console = Console(daemon)
    refusal = console.json("POST", "devices/svg/test-figure?pen-width=true", status=409)
    assert "no pen plotter" in refusal["message"] and console.json("GET", "jobs")["jobs"] == []


@pytest.mark.parametrize(
    "uri",
    [
        "ebb:{}?model=minikit",
        "gcode:{}?firmware=grbl&boot-wait=0&size=160x100",
        "gcode:{}?firmware=grbl&boot-wait=0&size=100x160",
        "hpgl:{}?model=hp7475a&paper=a4",
        "hpgl:{}?model=hp7475a&paper=letter",
    ],
)
def test_the_sheet_fits_a_small_bed_beside_the_other_figures(plotter, uri):
    p = plotter(uri.split(":")[0].replace("gcode", "grbl"), "&ask-paper=off", uri=uri)
    others = [""] if uri.startswith("hpgl") else ["", "contact=0", "contact=1", "contact=2"]
    for query in [*others, "pen-width=true"]:
        before = len(p.track())
        job = Console(p.daemon).json("POST", f"devices/p/test-figure?{query}")["job"]
        assert float(p.await_state(job, "done")["cut_mm"]) == 0
    track = p.track()
    assert gap_between(track[:before], track[before:]) > 3 and p.look("violations") == []


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_the_console_draws_the_sheet_and_keeps_the_widths_of_single_pens(plotter, screen):
    p = plotter("ebb", "&pen-width=2:0.8")
    p.plot(script_of([[(5, 5), (9, 5)]]))
    with Page(p.daemon, screen) as page:
        page.pick("p")
        page.press("The pen’s width")
        assert page.value("real-pen-width") == "0.3"
        page.look("pen-width")
        page.press("Draw the sheet")
        page.await_text("#recovery", "fresh paper")
        page.start()
        page.await_state("done")
        assert p.look("ink_mm") == pytest.approx(SHEET_MM, rel=0.03)
        page.fill("real-pen-width", 0.5)
        page.await_text("#pen-width summary", "0.5 mm")
        page.look("pen-width-drawn")
    assert width_of(p.daemon, "p") == ("2:0.8,0.5", "set")


def test_the_console_offers_a_blade_no_sheet(plotter):
    with Page(plotter("grbl", "&blade-offset=0.25").daemon) as page:
        page.pick("p")
        page.press("All settings")
        assert "The pen’s width" not in page.text("#side")
