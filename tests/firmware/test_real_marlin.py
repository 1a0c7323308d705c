"""What only Marlin has: a planner of unknown size, motors that time out, and a slow Z."""

import signal

import pytest

from builds import MUST_HOME, PLANNER_32, STOCK_MARLIN
from scenes import DRAWING, on_builds, stop_along_the_zigzag


@on_builds(PLANNER_32, MUST_HOME)
def test_moves_that_a_restart_takes_from_the_planner_are_drawn_on_resuming(homed_plotter, build):
    p = homed_plotter(build)
    job = stop_along_the_zigzag(p)
    p.daemon.stop(signal.SIGKILL)
    p.runner.restart()
    p.daemon.start()
    p.resume_after_restart(job)
    p.check_finished(job, DRAWING)


@on_builds(STOCK_MARLIN, MUST_HOME)
def test_homing_does_not_drag_a_lowered_pen(homed_plotter, build):
    p = homed_plotter(build)
    p.ask("jog 6 -6 p")
    p.ask("pendown p")
    p.home()
    dot = [[(6, 6), (6, 6)]]
    assert p.missing_ink(dot) == [] and p.stray_ink(dot) == []


def test_a_long_pause_does_not_release_the_motors(homed_plotter):
    # Marlin's own time-out is 120 s, which would take minutes to simulate.
    p = homed_plotter(STOCK_MARLIN, typed=["M84 S2"], restarts_when_opened=False)
    homed_at = p.carriage.stepped_at
    job = stop_along_the_zigzag(p)
    p.pause(job)
    p.runner.run_until(lambda: p.runner.seconds > p.carriage.stepped_at + 3)
    assert p.carriage.released_at < homed_at


def test_the_estimate_allows_for_a_slow_z(homed_plotter):
    p = homed_plotter(STOCK_MARLIN)
    dashes = [[(x, y), (x + 2, y)] for y in (3, 6, 9) for x in (2, 6, 10, 14)]
    homed_at = p.carriage.stepped_at
    job = p.send(dashes)
    p.runner.run_until(lambda: p.carriage.stepped_at > homed_at)
    began_at = p.carriage.stepped_at
    report = p.check_finished(job, dashes)
    assert float(report["estimate_s"]) == pytest.approx(p.carriage.stepped_at - began_at, rel=0.05)
