"""The firmware binaries, and how an owner has set up a pen and a device for each."""

import os
import unittest
from pathlib import Path
from typing import NamedTuple

from families import GRBL, MARLIN, PULL_OFF, START, TRAVEL, Family


class Build(NamedTuple):
    name: str
    options: str
    family: Family = GRBL
    # True if the firmware counts its travel from where homing ends, and not from the switch.
    counts_from_pull_off: bool = False
    has_servo: bool = False
    # How far below Z's upper switch a Z pen touches the paper, and how far below it starts.
    paper_depth: float = 3
    start_depth: float = 2
    # False if Z counts from wherever it was when the board started.
    homes_z: bool = True
    # The places on the bed where the pen has to touch the paper for its height to be set.
    touches: tuple = ()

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
GRBL_BUILDS = STOCK, FORCED_ORIGIN, ROBOTTINI, CPREZZI

PRINTER = "firmware=marlin&size={x}x{y}&pen=z".format(**TRAVEL)
# The owner switches it on with the pen resting on the paper, which makes that height Z0.
STOCK_MARLIN = Build(
    "marlin-2.1",
    f"{PRINTER}&up=1&down=0",
    MARLIN,
    paper_depth=7,
    start_depth=7,
    homes_z=False,
    touches=((START["x"], START["y"]),),
)
PLANNER_32 = STOCK_MARLIN._replace(name="marlin-2.1-planner-32")
# Z homes on its lower switch, 1 mm below the paper. So the pen touches down in the corner.
MUST_HOME = Build(
    "marlin-2.1-must-home",
    f"{PRINTER}&up=2&down=1&home-z=on&planner=16",
    MARLIN,
    paper_depth=7,
    start_depth=6,
    touches=((0, 0),),
)
MARLIN_BUILDS = STOCK_MARLIN, PLANNER_32, MUST_HOME
