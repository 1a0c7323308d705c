"""What only Grbl has: a range that depends on its settings, and forks that drive a servo."""

import pytest

from builds import CPREZZI, GRBL_BUILDS, ROBOTTINI
from families import PULL_OFF, TRAVEL
from paper import TOLERANCE
from scenes import on_builds


@on_builds(*GRBL_BUILDS)
@pytest.mark.parametrize("corner", [3, 0], ids=["homes bottom left", "homes top right"])
def test_a_drawing_larger_than_the_bed_fills_it_and_passes_no_switch(homed_plotter, build, corner):
    p = homed_plotter(build, {23: corner})
    job = p.send([[(0, 35), (60, 35)], [(5, 40), (5, 0)]], (60, 40), "overflow=cut")
    report = p.await_end(job)
    p.check_switches()
    assert report["state"] == "done", report.get("reason")
    for axis, places in zip("xy", zip(*p.carriage.ink or [(0, 0)])):
        assert max(places) - min(places) >= TRAVEL[axis] - 2 * PULL_OFF - TOLERANCE


@on_builds(ROBOTTINI, CPREZZI)
def test_the_servo_turns_far_enough_to_lift_a_pen(plotter, build):
    plotter(build, {22: 0}).fit_pen()
