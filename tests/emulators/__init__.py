"""Strict pen plotter emulators, written from the devices' documented behaviour.

They share nothing with plotd's drivers, so a mistake in a driver is not mirrored here. A machine
has no I/O and runs in emulated time; a Station puts one behind a pseudo-terminal or a TCP port.
A SimulatedStation runs one in lock-step with a simulated daemon instead.
"""

from .ebb import Ebb
from .grbl import Grbl
from .hpgl import Hpgl
from .ideal import ideal_seconds
from .idraw import Idraw
from .machine import Machine
from .marlin import Marlin
from .printers import Klipper, PrusaMk3s
from .simulated_station import SimulatedStation
from .station import Station

__all__ = [
    "Ebb",
    "Grbl",
    "Hpgl",
    "Idraw",
    "Klipper",
    "Machine",
    "Marlin",
    "PrusaMk3s",
    "SimulatedStation",
    "Station",
    "ideal_seconds",
]
