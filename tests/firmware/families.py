"""The small machine around a firmware, and what all builds of that firmware have in common."""

from typing import NamedTuple

TRAVEL = {"x": 24, "y": 16, "z": 8}
START = {"x": 5, "y": 4}  # where the carriage stands when the machine is switched on
STEPS_PER_MM = 80
PULL_OFF = 1  # how far Grbl's homing backs away from a switch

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


class Family(NamedTuple):
    board: str
    steps_per_mm: dict
    settings: dict  # those that an owner stores in the EEPROM
    greeting: bytes  # the end of what it says when it starts
    boot_wait: int
    corner: float  # how far from the X and Y switches homing ends
    # True if plotd can tell that the board has not restarted, and then trusts its position.
    is_trusted: bool


GRBL = Family(
    board="uno",
    steps_per_mm=dict.fromkeys(TRAVEL, STEPS_PER_MM),
    settings=GRBL_SETTINGS,
    greeting=b"for help]\n",
    boot_wait=60,  # the greeting ends the wait
    corner=PULL_OFF,
    is_trusted=True,
)
MARLIN = Family(
    board="ramps",
    steps_per_mm={"x": 80, "y": 80, "z": 400},
    settings={},  # its default configuration does not use the EEPROM
    greeting=b"D114.00\n",  # it lists its settings, and the hot end's come last
    boot_wait=2,
    corner=0,
    is_trusted=False,
)
