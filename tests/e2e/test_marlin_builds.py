"""Builds of Marlin that differ from the usual one."""

import pytest

from plotters import inked, meanders

DRAWING = meanders(1, rows=2, segments=120, step=(0.5, 2))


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


def test_an_unhomed_z_is_named(plotter):
    p = plotter("marlin", must_home=True)
    assert "Home Z First" in p.await_state(p.send(DRAWING), "held")["reason"]


@pytest.mark.parametrize("options, most_twice", [("", 66), ("&planner=32", 34)])
def test_a_resume_skips_nothing_of_a_large_planner(plotter, options, most_twice):
    p = plotter("marlin", "&pen=servo" + options, pen="servo", planner_depth=32)
    job = p.send_until(inked(100), DRAWING)
    p.station.reset()
    p.station.start_clock()
    p.await_state(job, "held")
    p.resume(job)
    p.await_state(job, "done")
    assert p.check(DRAWING) <= most_twice
