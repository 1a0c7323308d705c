"""Runs an emulated plotter on a pseudo-terminal, so that plotd can be tried without hardware."""

import argparse
import contextlib
import os
import signal
import sys
import time
from pathlib import Path

from . import Ebb, Grbl, Hpgl, Marlin, Station
from .svg import track_as_svg

KINDS = {
    "grbl": (Grbl, "gcode:{}?firmware=grbl&size=300x200&baud=115200"),
    "marlin": (Marlin, "gcode:{}?firmware=marlin&size=300x200&baud=115200"),
    "hpgl": (Hpgl, "hpgl:{}?model=hp7475a&paper=a4&baud=9600"),
    "ebb": (Ebb, "ebb:{}?model=v3"),
}
REST_SECONDS = 0.2


def parse_arguments():
    parser = argparse.ArgumentParser(prog="python3 -m emulators", description=__doc__)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("path", help="where to put the link to the pseudo-terminal")
    parser.add_argument("--speed", type=float, default=1.0, help="multiple of real time")
    parser.add_argument("--svg", type=Path, metavar="FILE", help="where to draw the pen's track")
    arguments = parser.parse_args()
    if not arguments.speed > 0:
        parser.error("--speed must be above 0")
    return arguments


def report(station, svg):
    """Prints violations, and saves the track at each rest, until interrupted."""
    machine = station.machine
    printed, saved = 0, None

    def has_news(machine):
        is_unsaved = svg and machine.is_still and machine.plot_seconds != saved
        return is_unsaved or len(machine.violations) > printed

    while True:
        station.wait_until(has_news, timeout=None)
        with station.lock:
            violations = machine.violations[printed:]
            printed += len(violations)
            if svg and machine.is_still:
                svg.write_text(track_as_svg(machine))
                saved = machine.plot_seconds
        for violation in violations:
            print("violation", violation, flush=True)
        time.sleep(REST_SECONDS)  # a starved machine rests after every move


def main():
    arguments = parse_arguments()
    make, uri = KINDS[arguments.kind]
    machine = make()
    path = os.path.abspath(arguments.path)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with contextlib.suppress(KeyboardInterrupt):
            with Station(machine, path, arguments.speed) as station:
                print(uri.format(path), flush=True)
                report(station, arguments.svg)
        if arguments.svg:
            arguments.svg.write_text(track_as_svg(machine))
    except OSError as error:
        sys.exit(f"emulators: {error}")
    return 1 if machine.violations else 0


if __name__ == "__main__":
    sys.exit(main())
