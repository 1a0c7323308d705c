"""What may be confirmed after a machine has lost its count, and what a crash leaves behind."""

import signal

import pytest

from harness import PATIENCE
from plotters import inked

LINE = [[(140, 150), (240, 150)]]


def remedies(report):
    return [remedy["name"] for remedy in report["stops"][0]["remedies"]]


def try_resume(p, job, flags=""):
    p.daemon.talk(f"resume {job} {flags}\n")
    p.await_stop(job)
    return p.ctl("show", job)


def check_confirm_is_refused(p, job):
    p.station.settle()
    odometer = p.look("odometer")
    report = try_resume(p, job, "confirm=yes")
    assert (report["state"], p.look("odometer")) == ("held", odometer)
    assert report["stops"][0]["kind"] == "position" and "confirm" not in remedies(report)
    assert "--confirm" not in report["reason"]


def lose_supply(p, job):
    p.machine.set_supply(0)
    p.station.start_clock()
    p.await_state(job, "held")
    with p.station.lock:
        p.machine.set_supply(300)


def switch_motors_off(p, job):
    p.interrupt(p.ctl, "pause", job)
    p.ctl("motors", "off")


@pytest.mark.parametrize("is_restarted", [False, True])
@pytest.mark.parametrize("mishap", [lose_supply, switch_motors_off])
def test_a_count_that_was_zeroed_in_mid_bed_cannot_be_confirmed(plotter, mishap, is_restarted):
    p = plotter("ebb")
    job = p.send_until(inked(50), LINE)
    mishap(p, job)
    if is_restarted:
        p.restart(signal.SIGKILL)
    check_confirm_is_refused(p, job)
    p.resume(job)
    p.await_state(job, "done")
    p.check(LINE)


@pytest.mark.parametrize(
    "settings, orders", [({}, ["jog 20 -10", "home --here"]), ({22: 1}, ["home"])]
)
def test_a_restarted_grbl_whose_zero_is_not_the_origin_cannot_be_confirmed(
    plotter, settings, orders
):
    p = plotter("grbl", settings=settings)
    for order in orders:
        p.ctl(*order.split())
    job = p.send_until(inked(50), LINE)
    p.station.reset()
    p.station.start_clock()
    p.await_state(job, "held")
    check_confirm_is_refused(p, job)
    p.restart()
    check_confirm_is_refused(p, job)


@pytest.mark.parametrize("kind", ["ebb", "grbl", "marlin"])
def test_after_a_restart_the_stop_says_that_confirming_needs_the_carriage_at_the_origin(
    plotter, kind
):
    p = plotter(kind)
    job = p.send_until(inked(50), LINE)
    p.station.reset()
    p.station.start_clock()
    p.await_state(job, "held")
    report = try_resume(p, job)
    assert "confirm" in remedies(report) and "at the origin now" in report["reason"]
    with p.station.lock:
        p.machine.put_at_origin()
    assert try_resume(p, job, "confirm=yes")["state"] == "done"
    p.check(LINE)


def test_a_count_in_mid_bed_is_named_before_it_is_confirmed(plotter):
    p = plotter("grbl")
    job = p.send_until(inked(50), LINE)
    p.interrupt(p.ctl, "pause", job)
    p.ctl("home", "--here")
    p.ctl("jog", "10", "-5")
    assert "at X10.0 Y5.0" in try_resume(p, job)["reason"]


def crash(p):
    """Gives where the machine has come to rest without a daemon."""
    p.daemon.stop(signal.SIGKILL)
    p.station.run_for(10)
    assert p.look("pen_is_down")
    return p.look("position")


@pytest.mark.parametrize("kind, options", [("ebb", ""), ("hpgl", "&speed=20")])
def test_the_next_daemon_lifts_the_pen_that_a_crash_left_down(plotter, kind, options):
    drawing = [[(20 + i, 50 + i % 2) for i in range(250)]]
    p = plotter(kind, options)
    job = p.send_until(inked(20), drawing)
    place = crash(p)
    p.restart()
    p.station.wait_until(lambda machine: not machine.pen_is_down and machine.now < 40, PATIENCE)
    p.station.settle()
    assert p.look("position") == place and p.ctl("show", job)["state"] == "held"
    assert try_resume(p, job)["state"] == "done"
    p.check(drawing)


def test_the_next_daemon_lifts_the_pen_of_a_grbl_on_the_network(plotter, monkeypatch):
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=/dev/null")
    p = plotter("grbl", speed=20, station={"tcp": True})
    p.send([[(20 + i % 250, 50 + i % 2) for i in range(20000)]])
    p.station.wait_until(inked(20), PATIENCE)
    p.daemon.stop(signal.SIGKILL)
    p.station.wait_until(lambda machine: machine.is_still, PATIENCE)
    place = p.look("position")
    assert p.look("pen_is_down")
    p.restart()
    p.station.wait_until(lambda machine: not machine.pen_is_down, PATIENCE)
    assert p.look("position") == place


def test_the_next_daemon_lifts_a_pen_that_was_lowered_by_hand(plotter):
    p = plotter("ebb")
    p.ctl("pen", "down")
    crash(p)
    p.restart()
    p.station.wait_until(lambda machine: not machine.pen_is_down, PATIENCE)


@pytest.mark.parametrize("kind, is_paused", [("ebb", True), ("grbl", False)])
def test_the_next_daemon_leaves_a_lifted_pen_and_a_board_that_may_restart_alone(
    plotter, kind, is_paused
):
    p = plotter(kind)
    job = p.send_until(inked(20), LINE)
    if is_paused:
        p.interrupt(p.ctl, "pause", job)
    p.daemon.stop(signal.SIGKILL)
    p.station.run_for(10)
    heard = p.look("received")
    p.restart()
    p.daemon.await_sleep()
    p.station.settle()
    assert p.look("received") == heard
