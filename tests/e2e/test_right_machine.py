"""Twins are told apart, and no plot goes on on another machine."""

import contextlib
import signal

import pytest

from harness import fields
from plotters import inked, meanders
from twins import answer, outcome, remedies, twins

FIRST, SECOND = meanders(1, rows=2), meanders(2, rows=2)
LINE = [[(100, 100), (120, 100)]]
NAMED = [
    ("ebb", {"name": "EAST"}, {"name": "WEST"}),
    ("ebb", {"name": "EAST", "version": "3.0.3"}, {"version": "3.0.3"}),
    ("grbl", {"name": "EAST"}, {"name": "WEST"}),
    ("grbl", {"name": "EAST", "flavour": "grbl0.9"}, {"name": "WEST", "flavour": "grbl0.9"}),
    ("marlin", {"uuid": "3a0f-01"}, {"uuid": "3a0f-02"}),
]


@pytest.fixture
def pair(folder, start):
    with contextlib.ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(twins(folder, start, *arguments))


def unplug_in_mid_plot(p, drawing):
    job = p.send_until(inked(30), drawing)
    p.station.unplug()
    p.station.start_clock()
    p.await_state(job, "held")
    p.station.settle()
    return job


def exchange_in_mid_plot(a, b):
    jobs = unplug_in_mid_plot(a, FIRST), unplug_in_mid_plot(b, SECOND)
    a.station.exchange_ports(b.station)
    return jobs


def finish(p, job, drawing, remedy=None):
    report = answer(p.daemon, job, remedy)
    if report["wants"] == "position":
        with p.station.lock:
            p.machine.put_at_origin()
        report = answer(p.daemon, job, "corner")
    assert report["state"] == "done", report["reason"]
    p.check(drawing)


@pytest.mark.parametrize("kind, first, second", NAMED)
def test_twins_that_exchange_ports_do_not_finish_each_others_plots(pair, kind, first, second):
    a, b = pair(kind, first, second)
    jobs = exchange_in_mid_plot(a, b)
    travelled = a.look("odometer"), b.look("odometer")
    for job, other in zip(jobs, "ba"):
        for _ in range(2):
            report = answer(a.daemon, job)
            assert (report["state"], report["wants"]) == ("held", "machine")
        assert remedies(report) == ["resume", "replaced", "cancel"]
        assert f"the device {other}" in report["reason"] or "has no name" in report["reason"]
    assert "no remedy" in a.daemon.talk(f"resume {jobs[0]} remedy=same\n")[0]
    assert "wrong machine" in a.daemon.ctl("machine", "same", "a", status=1).stderr
    assert (a.look("odometer"), b.look("odometer")) == travelled
    a.station.exchange_ports(b.station)
    finish(a, jobs[0], FIRST)
    finish(b, jobs[1], SECOND)


def test_twins_can_exchange_their_ports_in_mid_plot_for_good(pair):
    a, b = pair(*NAMED[0])
    jobs = exchange_in_mid_plot(a, b)
    a.daemon.ctl("set", "a", f"port={a.station.path}")
    a.daemon.ctl("set", "b", f"port={b.station.path}")
    finish(a, jobs[0], FIRST)
    a.restart()
    finish(b, jobs[1], SECOND)


@pytest.mark.parametrize("kind", ["ebb", "grbl", "marlin", "hpgl"])
def test_twins_that_cannot_be_told_apart_are_asked_about_once(pair, kind):
    a, b = pair(kind)
    jobs = exchange_in_mid_plot(a, b)
    travelled = b.look("odometer")
    report = answer(a.daemon, jobs[0])
    assert report["wants"] == "machine" and "the device b" in report["reason"]
    assert "same" in remedies(report) and b.look("odometer") == travelled
    a.station.exchange_ports(b.station)
    finish(a, jobs[0], FIRST, "same" if kind == "ebb" else None)
    finish(b, jobs[1], SECOND)


def test_twins_with_the_same_name_are_asked_about(pair):
    a, b = pair("grbl", {"name": "PLOTTER"}, {"name": "PLOTTER"})
    for device in "ab":
        a.daemon.ctl("pen", "up", device)
    job, _ = exchange_in_mid_plot(a, b)
    assert "same" in remedies(answer(a.daemon, job))


def test_a_new_device_is_asked_about_when_it_finds_another_ones_machine(pair):
    a, b = pair(*NAMED[0])
    a.daemon.ctl("pen", "up", "a")
    a.station.exchange_ports(b.station)
    assert "the device a" in outcome(a.daemon, b.send(LINE))["reason"]
    assert a.look("odometer") == 0


def test_a_first_job_does_not_go_unasked_onto_a_twins_half_drawn_sheet(pair):
    a, b = pair("ebb")
    unplug_in_mid_plot(a, FIRST)
    a.station.exchange_ports(b.station)
    a.restart()
    assert outcome(a.daemon, b.send(LINE))["wants"] == "machine"


def test_settings_tell_twins_apart(pair):
    a, b = pair("grbl", {}, {"settings": {130: 310.0}})
    jobs = exchange_in_mid_plot(a, b)
    assert "the settings of the device b" in answer(a.daemon, jobs[0])["reason"]
    a.station.exchange_ports(b.station)
    finish(a, jobs[0], FIRST)


def test_nothing_is_asked_while_the_twin_stays_plugged_in(pair):
    a, b = pair("ebb")
    job = unplug_in_mid_plot(a, FIRST)
    a.station.plug_in()
    finish(a, job, FIRST)


def test_nothing_is_asked_after_a_restart_on_untouched_ports(pair):
    a, b = pair("ebb")
    b.plot(LINE)
    job = a.send_until(inked(30), FIRST)
    a.restart(signal.SIGKILL)
    finish(a, job, FIRST)


def test_a_new_job_and_an_order_are_refused_on_the_wrong_machine(pair):
    a, b = pair("grbl", {"name": "EAST"}, {"name": "WEST", "settings": {130: 400.0}})
    for device in "ab":
        a.daemon.ctl("pen", "up", device)
    a.station.exchange_ports(b.station)
    a.restart()
    travelled = b.look("odometer")
    assert "the device b" in a.daemon.ctl("jog", "5", "-5", "a", status=1).stderr
    job = a.send(LINE)
    assert outcome(a.daemon, job)["wants"] == "machine" and b.look("odometer") == travelled
    assert a.daemon.devices()["a"]["page"] == "300x200", "the other's bed is not stored"
    a.station.exchange_ports(b.station)
    finish(a, job, LINE)


def test_an_order_can_go_ahead_once_the_twin_is_vouched_for(pair):
    a, b = pair("ebb")
    a.daemon.ctl("pen", "up", "a")
    for _ in range(2):
        a.station.exchange_ports(b.station)
    assert "machine same a" in a.daemon.ctl("jog", "5", "5", "a", status=1).stderr
    a.daemon.ctl("machine", "same", "a")
    a.daemon.ctl("jog", "5", "5", "a")


def test_a_single_machine_is_not_asked_about_after_its_settings_are_edited(plotter):
    p = plotter("grbl")
    p.plot(LINE)
    p.station.unplug()
    p.machine.settings[130] = 310.0
    p.station.plug_in()
    p.plot(FIRST, "ask-paper=off")


def test_a_plot_stops_when_a_machine_with_other_settings_comes_back(plotter):
    p = plotter("grbl")
    job = unplug_in_mid_plot(p, FIRST)
    p.machine.settings[130] = 310.0
    p.station.plug_in()
    assert answer(p.daemon, job)["wants"] == "machine"
    finish(p, job, FIRST, "same")


def test_after_a_replacement_the_position_the_sheet_and_the_pen_are_asked_for(plotter):
    p = plotter("ebb", name="OLD")
    job = unplug_in_mid_plot(p, FIRST)
    p.machine.name = "NEW"
    p.station.plug_in()
    assert "'NEW'" in answer(p.daemon, job)["reason"]
    assert remedies(answer(p.daemon, job, "replaced")) == ["corner", "cancel"]
    with p.station.lock:
        p.machine.put_at_origin()
    assert remedies(answer(p.daemon, job, "corner")) == ["resume", "from-start", "cancel"]
    assert answer(p.daemon, job)["wants"] == "pen"
    finish(p, job, FIRST)
    assert p.daemon.devices()["p"]["machine_name"] == "NEW"


def test_a_new_job_asks_for_paper_on_a_machine_that_has_replaced_another(plotter):
    p = plotter("grbl", name="OLD")
    p.ctl("pen", "up")
    p.machine.name = "NEW"
    p.restart()
    job = p.send(LINE)
    assert outcome(p.daemon, job)["wants"] == "machine"
    assert answer(p.daemon, job, "replaced")["wants"] == "position"
    stop = answer(p.daemon, job, "corner")["stops"][0]
    assert stop["paper"] and len(stop["pens"]) == 1
    finish(p, job, LINE)


@pytest.mark.parametrize(
    "kind, machine",
    [("ebb", {}), *(("grbl", {"flavour": each}) for each in ("grbl", "grblhal", "fluidnc"))],
)
def test_a_machine_can_be_named(plotter, kind, machine):
    p = plotter(kind, **machine)
    assert p.ctl("machine", "name", "--as", "East1")["machine_name"] == p.machine.name == "EAST1"
    p.restart()
    p.plot(LINE)
    p.check(LINE)


@pytest.mark.parametrize(
    "kind, machine, name, fault",
    [
        ("ebb", {"version": "2.4.4"}, "EAST", "cannot be given a name"),
        ("grbl", {"takes_name": False}, "EAST", "cannot be given a name"),
        ("marlin", {}, "EAST", "cannot be given a name"),
        ("ebb", {}, "A,B\rSP,0", "letters and digits"),
    ],
)
def test_a_name_that_cannot_be_stored_is_refused(plotter, kind, machine, name, fault):
    p = plotter(kind, **machine)
    assert fault in p.daemon.ctl("machine", "name", "--as", name, status=1).stderr
    assert p.daemon.devices()["p"]["machine_name"] == ""


def test_twins_cannot_be_given_the_same_name(pair):
    a, b = pair("ebb")
    fields(a.daemon.talk("name a as=EAST\n")[0])
    assert "already" in a.daemon.talk("name b as=east\n")[0] and b.machine.name == ""


@pytest.mark.parametrize("kind", ["ebb", "grbl", "hpgl"])
def test_a_configured_machine_can_be_pointed_at_its_new_port_in_mid_plot(plotter, folder, kind):
    p = plotter(kind)
    job = unplug_in_mid_plot(p, FIRST)
    p.station.move_to(folder / "other")
    assert answer(p.daemon, job)["state"] == "held"
    assert "port=" in p.daemon.ctl("set", "p", f"port={folder}/other").stdout
    finish(p, job, FIRST)


def test_a_moving_machine_keeps_its_port(plotter, folder):
    p = plotter("ebb")
    p.send_until(inked(30), FIRST)
    assert "Pause that first" in p.daemon.ctl("set", "p", f"port={folder}/x", status=1).stderr
