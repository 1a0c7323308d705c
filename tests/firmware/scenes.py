"""The drawing and the steps that tests of different firmwares share."""

import pytest

from families import MARLIN

# The zigzag has more segments than Grbl's planner and its serial buffer hold together.
ZIGZAG = [(2 + index / 4, 2 + index % 2 / 2) for index in range(65)]
DOT = [(18, 5), (18, 5)]
TRIANGLE = [(16, 7), (12, 10), (11, 7), (16, 7)]
DRAWING = [ZIGZAG, DOT, TRIANGLE]


def on_builds(*builds):
    return pytest.mark.parametrize("build", builds, ids=lambda build: build.name)


def stop_along_the_zigzag(p):
    """Half way, or sooner on Marlin, so that even a planner of 32 runs out with the pen down."""
    x = 8 if p.build.family is MARLIN else 11
    job = p.send(DRAWING)
    p.runner.run_until(lambda: p.carriage.is_pen_down and p.carriage.position["x"] > x)
    return job
