"""Builds of Marlin that differ from the usual one."""

import pytest

from emulators import Klipper, PrusaMk3s
from plotters import KINDS, inked, meanders

DRAWING = meanders(1, rows=2, segments=120, step=(0.5, 2))
LINE = [[(20, 190), (270, 190)]]


@pytest.fixture
def printer(plotter, monkeypatch):
    def make(machine, options="", **build):
        monkeypatch.setitem(KINDS, "printer", KINDS["marlin"]._replace(machine=machine))
        return plotter("printer", "&model=printer" + options, **build)

    return make


def test_klipper_is_refused_before_it_loses_its_homing(printer):
    p = printer(Klipper)
    assert "runs Klipper" in p.await_state(p.send(LINE), "held")["reason"]
    assert (p.look("releases"), p.look("odometer")) == (0, 0)


@pytest.mark.parametrize("restarts", [False, True])
def test_a_prusa_draws_at_the_height_at_which_its_pen_was_fitted(printer, restarts):
    p = printer(PrusaMk3s)
    p.ctl("home")
    if restarts:
        p.restart()
    job = p.send_until(inked(30), DRAWING)
    assert p.look("tip")[2] == pytest.approx(0, abs=0.01)
    p.station.start_clock()
    assert "warning" not in p.await_state(job, "done")
    p.check(DRAWING)


def test_a_prusa_is_not_sent_below_its_lowest_z(printer):
    p = printer(PrusaMk3s, "&down=-0.2")
    assert "cannot go below Z0" in p.await_state(p.send(LINE), "held")["reason"]
    assert p.look("odometer") == 0


def test_a_move_that_a_prusa_cuts_short_holds_the_job(printer):
    p = printer(PrusaMk3s)
    job = p.send([[(20, 190), (270, 190), (20, 180)]])
    assert "soft limits" in p.await_state(job, "held")["reason"]


def test_a_command_that_a_prusa_does_not_know_holds_the_job(printer):
    p = printer(PrusaMk3s, "&pen=servo&up=90&down=30", pen="servo")
    assert "Unknown M code" in p.await_state(p.send(LINE), "held")["reason"]
    assert p.look("odometer") == 0


def test_a_move_dropped_for_want_of_homing_holds_the_job(plotter):
    p = plotter("marlin", "&pen=servo", pen="servo", must_home=True)
    job = p.send(DRAWING)
    reason = p.await_state(job, "held")["reason"]
    assert "Home XY First" in reason and "plotctl home" in reason
    assert p.look("ink_mm") == 0
    p.ctl("home")
    p.ctl("resume", job)
    p.await_state(job, "done")
    p.check(DRAWING)


def test_z_is_homed_only_on_request(plotter):
    p = plotter("marlin", must_home=True)
    reason = p.await_state(p.send(DRAWING), "held")["reason"]
    assert "Home Z First" in reason and "home-z=on" in reason
    p.restart(uri=p.uri + "&home-z=on")
    p.ctl("home")
    p.ctl("resume", 1, "--wait")
    p.check(DRAWING + [[(0, 200)]])  # the pen touches the paper as Z finds its switch


@pytest.mark.parametrize(
    "options, tells_size, most_twice", [("", False, 66), ("&planner=32", False, 34), ("", True, 34)]
)
def test_a_resume_skips_nothing_of_a_large_planner(plotter, options, tells_size, most_twice):
    machine = {"pen": "servo", "planner_depth": 32, "advanced_ok": tells_size}
    p = plotter("marlin", "&pen=servo" + options, **machine)
    job = p.send_until(inked(100), DRAWING)
    p.reset_and_finish(job)
    assert p.check(DRAWING) <= most_twice


def test_the_motors_stay_on_through_a_long_pause(plotter):
    p = plotter("marlin")
    job = p.send_until(inked(30), DRAWING)
    p.interrupt(p.ctl, "pause", job)
    p.station.run_for(600)
    assert p.look("releases") == 0


def test_the_estimate_allows_for_a_slow_z(plotter):
    p = plotter("marlin", top_speeds=(300, 300, 5), acceleration=100)
    report = p.plot([[(20 + x, 190), (20 + x, 185)] for x in range(10)])
    assert float(report["estimate_s"]) == pytest.approx(p.look("plot_seconds"), rel=0.05)


def test_moves_that_were_accepted_but_not_made_hold_the_job(plotter):
    p = plotter("marlin")
    p.machine.drops_moves = True
    assert "instead of X270 Y10 Z5" in p.await_state(p.send(LINE), "held")["reason"]


@pytest.mark.parametrize("is_homed", [True, False])
def test_a_move_that_a_soft_limit_cuts_short_holds_the_job(plotter, is_homed):
    p = plotter("marlin", soft_limits=(200, 200))
    there_and_back = [[(20, 190), (270, 190), (20, 180)]]
    if is_homed:
        p.ctl("home")
        assert "X0 to 200" in p.await_state(p.send(there_and_back), "held")["reason"]
        assert p.look("ink_mm") == pytest.approx(180, abs=0.1)
    else:
        p.plot(there_and_back)
        p.check(there_and_back)


def test_soft_limits_do_not_cut_a_plot_after_the_carriage_was_pushed(plotter):
    p = plotter("marlin")
    p.ctl("home")
    p.ctl("jog", 200, -50)
    with p.station.lock:
        p.machine.put_at_origin()
    p.ctl("home", "--corner")
    p.plot(LINE)
    p.check(LINE)


@pytest.mark.parametrize(
    "line, state, field",
    [
        ("echo:TMC overtemp", "done", "warning"),
        ("echo:endstops hit: X:0", "held", "reason"),
        ("!! Move out of range", "held", "reason"),
    ],
)
def test_what_marlin_says_unasked_is_shown(plotter, line, state, field):
    p = plotter("marlin")
    job = p.send_until(inked(10), LINE)
    with p.station.lock:
        p.machine.remark(" T:25.00 /0.00 @:0\nwait\n" + line)
    p.station.start_clock()
    said = p.await_state(job, state)[field]
    assert line in said and "T:25" not in said


def test_a_silent_marlin_is_met_with_its_usual_baud_rates(plotter):
    p = plotter("marlin")
    p.station.go_silent()
    assert "baud=250000" in p.await_state(p.send(LINE), "held")["reason"]


def test_homing_is_refused_once_after_a_restart_has_lost_the_pens_height(plotter):
    p = plotter("marlin")
    job = p.send_until(inked(30), DRAWING)
    p.interrupt(p.ctl, "pause", job)
    p.station.reset()
    p.station.settle()
    assert "Z0" in p.daemon.talk(f"resume {job}\n")[0]
    assert "does not find the pen's height" in p.daemon.talk("home p\n")[0]
    p.ctl("home", "p")


@pytest.mark.parametrize("kind", ["marlin", "grbl"])
def test_a_lifted_pen_is_remembered_after_the_position_was_found_again(plotter, kind):
    p = plotter(kind)
    p.ctl("jog", 10, -10)
    p.ctl("motors", "off")
    with p.station.lock:
        p.machine.put_at_origin()
    p.ctl("home", "--here")
    p.station.reset()
    p.station.settle()
    assert "pen lifted" in p.await_state(p.send(LINE), "held")["reason"]
