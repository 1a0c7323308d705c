"""Each protocol, through the real daemon, on a strict emulator."""

import re

import pytest

from harness import ROOT, run, sample
from plotters import KINDS, meanders
from readback import length, svg_strokes


@pytest.mark.parametrize("kind", KINDS)
def test_a_drawing_comes_out_as_it_was_recorded(plotter, kind):
    p = plotter(kind)
    house = (ROOT / "clients/examples/house.plot").read_text().replace("pen 2", "pen 1")
    job = p.ctl(
        "plot",
        "-",
        "-d",
        "p,svg",
        "--page",
        p.kind.page,
        "--crop",
        "15,15,100,100",
        "--set=ask-pen=off",
        "--wait",
        input=house,
    )
    assert job["state"] == "done" and p.look("is_still") and not p.look("pen_is_down")
    assert p.unattended_seconds() == 0
    assert p.check(svg_strokes(job["files"][0])) == 0
    assert p.look("position") == pytest.approx((0, 0), abs=0.02)


@pytest.mark.parametrize("kind", KINDS)
def test_real_artwork_matches(plotter, kind):
    p = plotter(kind)
    job = p.ctl(
        "plot",
        sample("svg/voronoi.svg"),
        "-d",
        "p,svg",
        "--page",
        p.kind.page,
        "--crop",
        "100,100,80,60",
        "--margin",
        "60",
        "--wait",
    )
    recorded = svg_strokes(job["files"][0])
    p.check(recorded)
    assert length(p.track()) == pytest.approx(length(recorded), rel=0.003)


@pytest.mark.parametrize(
    "kind, options, machine",
    [
        ("grbl", "&pen=servo", {"pen": "servo"}),
        ("grbl", "&firmware=fluidnc", {"flavour": "fluidnc"}),
        ("grbl", "&firmware=grblhal", {"flavour": "grblhal"}),
        ("grbl", "&boot-wait=2", {"station": {"reboot_on_open": True}}),
        ("grbl", "", {"settings": {10: 2, 13: 1}}),
        ("marlin", "&pen=servo", {"pen": "servo", "advanced_ok": True}),
        ("marlin", "&baud=250000&boot-wait=0.2", {"station": {"reboot_on_open": True}}),
        ("hpgl", "&flow=xonxoff", {}),
        ("hpgl", "&flow=hardware", {}),
        ("ebb", "&speed=200&travel-speed=200&up=80", {"version": "3.0.2"}),
    ],
)
def test_each_variant_draws_the_same(plotter, kind, options, machine):
    p = plotter(kind, options, **machine)
    drawing = meanders(1, rows=2)
    p.plot(drawing)
    assert p.unattended_seconds() == 0 and p.check(drawing) == 0


def test_a_plotter_whose_replies_are_ignored_draws_the_same(plotter):
    p = plotter("hpgl", "&replies=off")
    drawing = meanders(1, rows=2)
    assert "estimates" in p.plot(drawing)["warning"]
    assert p.unattended_seconds() < 0.5  # the end is an estimate too
    assert p.check(drawing) == 0


@pytest.mark.parametrize("flow", ["poll", "xonxoff", "hardware"])
def test_a_7440a_is_identified_and_its_60_bytes_never_overflow(plotter, flow):
    p = plotter("hpgl", uri="hpgl:{}?flow=" + flow, model="7440A")
    p.kind = p.kind._replace(to_page=lambda x, y: (x + 15, 200 - y))
    drawing = meanders(2, rows=2)
    p.plot(drawing)
    assert p.check(drawing) == 0


def test_the_plotters_own_limits_decide_what_is_cut(plotter):
    p = plotter("hpgl", uri="hpgl:{}?baud=9600", model="7550A", paper="a4")
    report = p.plot([[(250, 100), (297, 100)]])
    assert float(report["cut_mm"]) == pytest.approx(297 - 12 - 10870 / 40)
    assert p.look("violations") == [] and p.look("pages_fed") == 1


def test_the_wrong_model_is_refused(plotter):
    p = plotter("hpgl", model="7550A")
    assert "this is a HP 7550A" in p.await_state(p.send(meanders(1)), "held")["reason"]


def test_a_cutter_is_only_written_to(plotter):
    p = plotter("hpgl", uri="hpgl:{}?model=cutter&paper=a4", answers=False, model="7550A")
    p.kind = p.kind._replace(to_page=lambda x, y: (x, 210 - y))
    drawing = meanders(3, rows=1, segments=10)
    assert "estimates" in p.plot(drawing)["warning"]
    p.station.settle()
    assert p.check(drawing) == 0
    assert not re.search(rb"\x1b|O[A-Z]", p.look("received"))


def test_grbls_bed_comes_from_its_settings(plotter):
    p = plotter("grbl", settings={130: 120, 131: 80})
    job = p.ctl("plot", "-", "-d", "p", "--wait", input="move 100 10\ndraw 150 10\n")
    assert (job["drawn_mm"], p.look("violations")) == (20, [])
    assert p.ctl("devices")["devices"][-1]["page"] == "120x80"


def test_a_grbl_with_switches_waits_to_be_homed(plotter):
    p = plotter("grbl", settings={20: 1, 22: 1})
    drawing = meanders(4, rows=1)
    job = p.send(drawing)
    assert "plotctl home p" in p.await_state(job, "held")["reason"]
    assert p.look("odometer") == 0
    p.ctl("home")
    p.ctl("resume", job, "--wait")
    assert p.check(drawing) == 0


@pytest.mark.parametrize("switches", [0, 3])
@pytest.mark.parametrize("origin", ["bottom-left", "top-right", "centre"])
def test_a_homed_grbl_keeps_clear_of_its_switches(plotter, origin, switches):
    p = plotter("grbl", options=f"&origin={origin}", settings={20: 1, 22: 1, 23: switches})
    p.ctl("home")
    p.kind = p.kind._replace(page="299x199")
    p.plot([[(0, 0), (299, 199)]])
    edge = 1 if switches else 0
    assert p.check([[(edge, 1 - edge), (299 + edge, 200 - edge)]]) == 0


def test_a_lowered_pen_is_lifted_before_homing_and_at_shutdown(plotter):
    p = plotter("grbl", options="&pen=servo", pen="servo", settings={22: 1})
    p.ctl("home")
    p.plot([[(20, 20), (30, 20)]])
    for lift in (lambda: p.ctl("home"), p.daemon.stop):
        p.ctl("pen", "down")
        lift()
        assert not p.look("pen_is_down") and length(p.track()) == pytest.approx(10, abs=0.1)


def test_a_plotter_that_names_its_model_takes_the_given_paper(plotter):
    p = plotter("hpgl", uri="hpgl:{}?paper=a3")
    job = p.ctl("plot", "-", "-d", "p", "--wait", input="move 300 100\ndraw 390 100\n")
    assert (job["page"], job["cut_mm"], p.look("violations")) == ("420x297", 0, [])


def test_a_given_size_bounds_what_the_plotter_could_reach(plotter):
    p = plotter("hpgl", uri="hpgl:{}?size=100x100")
    p.plot([[(50, 50), (250, 50)]])
    assert length(p.track()) == pytest.approx(50, abs=0.1)


def test_a_users_profile_serves_a_plotter_that_names_its_model(plotter, folder):
    profile = (ROOT / "drivers/hpgl/profiles/hp7475a.toml").read_text()
    (folder / ".config/plotd/profiles").mkdir(parents=True)
    (folder / ".config/plotd/profiles/mine.toml").write_text(
        profile.replace("pens = 6", "pens = 2")
    )
    p = plotter("hpgl", uri="hpgl:{}")
    (pause,) = p.see_through(p.send("pen 5\nmove 20 20\ndraw 30 20\n"))
    assert "in stall 1" in pause["reason"]
    assert b"SP5" not in p.look("received") and length(p.track()) > 9


def test_a_fitted_job_without_its_end_has_counts_once_it_is_resumed(plotter):
    p = plotter("grbl")
    p.daemon.talk("open p page=50x20 fit=on\nmove 1 1\ndraw 2 1\n")
    job = p.ctl("resume", 1, "--wait")
    assert (job["state"], job["drawn_mm"], job["reason"]) == ("done", 50, "")


def test_marlin_sends_a_garbled_line_again(plotter):
    p = plotter("marlin")
    p.station.when(lambda machine: machine.odometer > 200, p.station.corrupt_next_line)
    drawing = meanders(5, rows=2)
    p.plot(drawing)
    assert (p.check(drawing), p.look("resends")) == (0, 1)


def test_scanning_needs_no_daemon():
    assert run("plotctl", "devices", "--scan", "--json").stdout.startswith('{"devices":[')
