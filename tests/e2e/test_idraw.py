"""An iDraw: its sprung pen lift, its homing and its axes."""

import signal

import pytest

from emulators import Idraw
from plotters import KINDS, Kind, inked, meanders

DRAWING = meanders(1, rows=2)
IDRAW = Kind(Idraw, "gcode:{}?boot-wait=0&model=idraw", "210x297", lambda x, y: (x, 297 - y))
EITHER_HOLD = pytest.mark.parametrize("options", ["", "&hold-motors=on", "&up=1"])


@pytest.fixture
def idraw(plotter, monkeypatch):
    monkeypatch.setitem(KINDS, "idraw", IDRAW)

    def homed(*arguments, **machine):
        p = plotter("idraw", *arguments, **machine)
        p.ctl("home")
        return p

    return homed


def test_an_idraw_is_not_driven_upside_down(plotter, monkeypatch):
    monkeypatch.setitem(KINDS, "idraw", IDRAW)
    p = plotter("idraw", uri="gcode:{}?boot-wait=0")
    assert "model=idraw" in p.await_state(p.send(DRAWING), "held")["reason"]
    assert p.look("odometer") == 0


@pytest.mark.parametrize("homing_directions", [0, 1, 3])
def test_an_a4_model_reaches_all_of_an_a4_sheet(idraw, homing_directions):
    p = idraw(settings={23: homing_directions})
    frame = [[(0, 0), (210, 0), (210, 297), (0, 297), (0, 100)]]
    assert "warning" not in p.plot(frame)
    assert p.check(frame) == 0 and p.look("position") == (0, 297)


@EITHER_HOLD
@pytest.mark.parametrize("drawing", [DRAWING, [[(10, 10), (200, 280)]]], ids=["short", "long"])
def test_a_pause_drains_and_lifts_without_a_reset(idraw, options, drawing):
    p = idraw(options)
    job = p.send_until(inked(30), drawing)
    resets, before = p.look("received").count(b"\x18"), p.look("ink_mm")
    assert p.interrupt(p.ctl, "pause", job)["state"] == "paused"
    assert not p.look("pen_is_down") and p.look("ink_mm") - before < 60
    p.station.run_for(5)
    p.station.start_clock()
    p.ctl("resume", job, "--wait")
    p.check(drawing)
    assert p.look("received").count(b"\x18") == resets


@EITHER_HOLD
def test_a_plot_goes_on_after_a_crash_has_left_the_pen_to_its_spring(idraw, options):
    p = idraw(options)
    job = p.send_until(inked(30), DRAWING)
    p.restart(signal.SIGKILL)
    p.ctl("resume", job, "--wait")
    p.check(DRAWING)
    assert set(p.look("stored")) <= {"$1=255"}


@pytest.mark.parametrize("options, stays", [("", False), ("&hold-motors=on", True)])
def test_a_pen_that_was_lowered_by_hand_is_not_driven_into_its_stop(idraw, options, stays):
    p = idraw(options)
    p.ctl("pen", "down")
    p.station.run_for(2)
    assert p.look("pen_is_down") == stays
    p.station.start_clock()
    p.plot(DRAWING)
    p.check(DRAWING + [[(0, 0)]])


def test_a_live_client_that_hesitates_in_mid_stroke_loses_no_ink(idraw):
    p = idraw(speed=1)
    with p.daemon.connect() as client:
        client.ask("open p page=210x297")
        client.send("move 10 10\ndraw 30 10\n")
        p.station.wait_until(lambda machine: machine.ink_mm > 19.9 and not machine.pen_is_down)
        assert "state=done" in client.ask("draw 30 40\nend wait")
    p.check([[(10, 10), (30, 10), (30, 40)]])


def test_a_feed_hold_in_mid_stroke_does_not_leave_the_pen_drawing_in_the_air(idraw):
    p = idraw()
    job = p.send_until(inked(30), DRAWING)
    with p.station.lock:
        p.machine.send(b"!")
    p.station.run_for(2)
    with p.station.lock:
        p.machine.send(b"~")
    p.station.start_clock()
    assert "spring" in p.await_state(job, "held")["reason"]
    p.ctl("resume", job, "--wait")
    p.check(DRAWING)


def test_a_computer_that_stalls_does_not_leave_the_pen_drawing_in_the_air(idraw):
    p = idraw(speed=1)
    line = [[(10, 10), (200, 10)]]
    job = p.send(line)
    p.station.wait_until(inked(5))
    p.daemon.process.send_signal(signal.SIGSTOP)
    try:
        p.station.wait_until(lambda machine: not machine.pen_is_down)
    finally:
        p.daemon.process.send_signal(signal.SIGCONT)
    assert "spring" in p.await_state(job, "held")["reason"]
    p.ctl("set", "hold-motors=on")
    p.ctl("resume", job, "--wait")
    p.check(line)


def test_after_a_power_cut_it_is_homed_and_its_pen_is_left_alone(idraw):
    p = idraw()
    job = p.send_until(inked(30), DRAWING)
    p.station.reset()
    p.station.start_clock()
    p.await_state(job, "held")
    refusal = p.daemon.talk(f"resume {job}\n")[0]
    assert "plotctl home" in refusal and "Z0" not in refusal
    p.ctl("home")
    p.ctl("resume", job, "--wait")
    p.check(DRAWING)
