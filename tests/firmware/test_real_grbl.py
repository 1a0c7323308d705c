"""plotd against Grbl's own code, judged by the pulses on the chip's pins."""

import signal

import pytest

from builds import CPREZZI, FORCED_ORIGIN, PULL_OFF, ROBOTTINI, STOCK, TRAVEL
from paper import TOLERANCE

# The zigzag has more segments than Grbl's planner and its serial buffer hold together.
ZIGZAG = [(2 + index / 4, 2 + index % 2 / 2) for index in range(65)]
DOT = [(18, 5), (18, 5)]
TRIANGLE = [(16, 7), (12, 10), (11, 7), (16, 7)]
DRAWING = [ZIGZAG, DOT, TRIANGLE]


def on_builds(*builds):
    return pytest.mark.parametrize("build", builds, ids=lambda build: build.name)


on_every_build = on_builds(STOCK, FORCED_ORIGIN, ROBOTTINI, CPREZZI)


@pytest.fixture
def homed_plotter(plotter):
    def make(*arguments, **options):
        p = plotter(*arguments, **options)
        p.home()
        p.fit_pen()
        return p

    return make


def stop_half_way_along_the_zigzag(p):
    job = p.send(DRAWING)
    p.runner.run_until(lambda: p.carriage.is_pen_down and p.carriage.position["x"] > 11)
    return job


@on_every_build
def test_it_homes_and_plots(homed_plotter, build):
    p = homed_plotter(build)
    corner = pytest.approx([PULL_OFF, PULL_OFF], abs=TOLERANCE)
    assert [p.carriage.position[axis] for axis in "xy"] == corner
    p.check_finished(p.send(DRAWING), DRAWING)
    assert [p.carriage.position[axis] for axis in "xy"] == corner


@on_every_build
def test_a_pause_lifts_the_pen_and_loses_nothing(homed_plotter, build):
    p = homed_plotter(build)
    job = stop_half_way_along_the_zigzag(p)
    assert p.ask(f"pause {job}")["state"] == "paused"
    p.settle()
    assert not p.carriage.is_pen_down and p.missing_ink(DRAWING)
    p.ask(f"resume {job}")
    p.check_finished(job, DRAWING)


@on_every_build
@pytest.mark.parametrize("restarts", [True, False], ids=["board restarts", "board runs on"])
def test_a_plot_resumes_after_the_daemon_is_killed(homed_plotter, build, restarts):
    p = homed_plotter(build, restarts_when_opened=restarts)
    job = stop_half_way_along_the_zigzag(p)
    p.daemon.stop(signal.SIGKILL)
    p.settle()
    assert p.missing_ink(DRAWING)
    p.daemon.start()
    assert p.ask(f"show {job}")["state"] == "held"
    assert p.ask(f"resume {job}")["position_lost"] == ("true" if restarts else "false")
    if restarts:
        p.home()
        p.ask(f"resume {job}")
    p.check_finished(job, DRAWING)


@on_every_build
@pytest.mark.parametrize("corner", [3, 0], ids=["homes bottom left", "homes top right"])
def test_a_drawing_larger_than_the_bed_fills_it_and_passes_no_switch(homed_plotter, build, corner):
    p = homed_plotter(build, {23: corner})
    job = p.send([[(0, 35), (60, 35)], [(5, 40), (5, 0)]], page=(60, 40))
    report = p.await_end(job)
    p.check_switches()
    assert report["state"] == "done", report.get("reason")
    for axis, places in zip("xy", zip(*p.carriage.ink or [(0, 0)])):
        assert max(places) - min(places) >= TRAVEL[axis] - 2 * PULL_OFF - TOLERANCE


@on_builds(ROBOTTINI, CPREZZI)
def test_the_servo_turns_far_enough_to_lift_a_pen(plotter, build):
    plotter(build, {22: 0}).fit_pen()
