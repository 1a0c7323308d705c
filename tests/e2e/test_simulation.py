"""The simulated clock, on which the other machine tests rely."""

import signal
import time

import pytest

from emulators.simulated_station import LONGEST_STANDSTILL
from plotters import KINDS, Plotter, inked, meanders

LINE = [[(20, 100), (120, 100)]]


@pytest.mark.parametrize("kind", KINDS)
def test_the_same_actions_give_the_same_bytes_at_the_same_times(folder, kind):
    def history(name, delay):
        (folder / name).mkdir()
        with Plotter(folder / name, None, kind) as p:
            job = p.send_until(inked(30), meanders(1, rows=2))
            time.sleep(delay)
            p.interrupt(p.ctl, "pause", job)
            p.station.settle()
            time.sleep(delay)
            p.ctl("resume", job, "--wait")
            p.station.settle()
            return p.look("received"), p.look("now"), p.track()

    assert history("hasty", 0) == history("slow", 0.1)


def test_a_stopped_clock_stands_and_runs_as_far_as_it_is_told(plotter):
    p = plotter("grbl")
    p.send_until(inked(50), LINE, "speed=10")
    stopped_at = p.look("now")
    p.ctl("status")
    p.station.settle()
    assert p.look("now") == stopped_at and p.look("ink_mm") == pytest.approx(50, abs=0.03)
    p.station.run_for(2)
    assert p.look("now") == stopped_at + 2 and p.look("ink_mm") == pytest.approx(70, abs=0.03)
    assert not p.station.run_until(inked(101))
    assert p.ctl("show", 1)["state"] == "done"


def test_the_machine_runs_on_without_a_daemon(plotter):
    p = plotter("grbl")
    p.send_until(inked(10), LINE)
    p.daemon.stop(signal.SIGKILL)
    assert p.look("is_moving")
    p.station.start_clock()
    p.station.settle()
    assert p.look("is_still") and p.look("ink_mm") == pytest.approx(100, abs=0.03)


def test_time_ends_while_the_daemon_polls_a_standing_machine(plotter):
    p = plotter("grbl", "&timeout=3600")
    p.send_until(inked(10), LINE)
    p.station.go_silent()
    assert not p.station.run_until(lambda machine: machine.now > 2 * LONGEST_STANDSTILL)
    assert p.ctl("show", 1)["state"] == "plotting"
    p.station.run_for(3600)
    assert p.ctl("show", 1)["state"] == "held"
