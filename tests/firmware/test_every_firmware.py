"""plotd against each firmware's own code, judged by the pulses on the chip's pins."""

import signal

import pytest

from builds import GRBL_BUILDS, MARLIN_BUILDS
from paper import TOLERANCE
from scenes import DRAWING, on_builds, stop_along_the_zigzag

on_every_build = on_builds(*GRBL_BUILDS, *MARLIN_BUILDS)


@on_every_build
def test_it_homes_and_plots(homed_plotter, build):
    p = homed_plotter(build)
    corner = pytest.approx([build.family.corner] * 2, abs=TOLERANCE)
    assert [p.carriage.position[axis] for axis in "xy"] == corner
    p.check_finished(p.send(DRAWING), DRAWING)
    assert [p.carriage.position[axis] for axis in "xy"] == corner


@on_every_build
def test_a_pause_lifts_the_pen_and_loses_nothing(homed_plotter, build):
    p = homed_plotter(build)
    job = stop_along_the_zigzag(p)
    p.pause(job)
    p.settle()
    assert not p.carriage.is_pen_down and p.missing_ink(DRAWING)
    p.ask(f"resume {job}")
    p.check_finished(job, DRAWING)


@on_every_build
@pytest.mark.parametrize("restarts", [True, False], ids=["board restarts", "board runs on"])
def test_a_plot_resumes_after_the_daemon_is_killed(homed_plotter, build, restarts):
    p = homed_plotter(build, restarts_when_opened=restarts)
    job = stop_along_the_zigzag(p)
    p.daemon.stop(signal.SIGKILL)
    p.settle()
    assert p.missing_ink(DRAWING)
    p.daemon.start()
    assert p.ask(f"show {job}")["state"] == "held"
    if restarts:
        p.resume_after_restart(job)
    elif build.family.is_trusted:
        assert p.ask(f"resume {job}")["position_lost"] == "false"
    else:
        assert p.ask(f"resume {job}")["position_lost"] == "true"
        p.ask(f"resume {job} confirm=yes")
    p.check_finished(job, DRAWING)
