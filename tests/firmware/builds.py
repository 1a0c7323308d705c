"""The firmware binaries, and the small machine that an owner has built around each."""

import os
import unittest
from pathlib import Path
from typing import NamedTuple

STEPS_PER_MM = 80
TRAVEL = {"x": 24, "y": 16, "z": 8}
PULL_OFF = 1  # how far homing backs away from a switch
PAPER_DEPTH = 3  # a Z pen touches the paper this far below its upper switch


class Build(NamedTuple):
    name: str
    options: str
    # True if the firmware counts its travel from where homing ends, and not from the switch.
    counts_from_pull_off: bool = False
    has_servo: bool = False
    board: str = "uno"

    def length(self, axis):
        """From one switch to the other."""
        return TRAVEL[axis] + (PULL_OFF if self.counts_from_pull_off else 0)

    def binary(self):
        folder = os.environ.get("PLOTD_FIRMWARE")
        if not folder or not (path := Path(folder, f"{self.name}.hex")).exists():
            raise unittest.SkipTest(f"PLOTD_FIRMWARE does not hold {self.name}.hex")
        return path


STOCK = Build("grbl-1.1h", "pen=z&up=-2&down=-3")
FORCED_ORIGIN = Build("grbl-1.1h-forced-origin", "pen=z&up=-1&down=-2", counts_from_pull_off=True)
ROBOTTINI = Build("grbl-servo-robottini", "pen=servo", has_servo=True)
CPREZZI = Build(
    "grbl-servo-cprezzi", "model=grbl-servo-cprezzi", counts_from_pull_off=True, has_servo=True
)

# The machine is quick, as each of its seconds is costly to simulate.
GRBL_SETTINGS = {
    22: 1,  # homing is on
    23: 3,  # towards the bottom left
    24: 300,  # its slow and fast speeds
    25: 1500,
    26: 10,  # the milliseconds for which a switch may bounce
    27: PULL_OFF,
    **{100 + index: STEPS_PER_MM for index in range(3)},
    **{110 + index: 3000 for index in range(3)},  # top speeds
    **{120 + index: 1000 for index in range(3)},  # accelerations
    **{130 + index: travel for index, travel in enumerate(TRAVEL.values())},
}
