"""The Debian package under a booted systemd. `./dev service` makes the system, and runs this."""

import contextlib
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

sys.path[:0] = [str(Path(__file__).resolve().parents[1] / name) for name in ("", "e2e")]

from guides import Reader  # noqa: E402
from harness import PATIENCE, ROOT, poll_until, run  # noqa: E402
from plotters import check_same_ink  # noqa: E402
from readback import SVG, length, pairs, svg_strokes  # noqa: E402

SYSTEM = ROOT / "build-service" / "root"
FLOWER = ROOT / "docs" / "examples" / "flower.svg"
PORT = "/dev/ttyACM0"


def package_in(build):
    cache = (build / "CMakeCache.txt").read_text()
    version = re.search(r"CMAKE_PROJECT_VERSION:STATIC=(.*)", cache)
    (package,) = build.glob(f"plotd_{version[1]}_*.deb")
    return package


class Visitor(Reader):
    """Logs in to the booted system as `artist` anew for each command."""

    def __init__(self, leader, folder):
        super().__init__("docs/guides/pi.md", folder)
        self.leader = leader

    def shell(self, command, **streams):
        enter = ["nsenter", "--all", "--target", self.leader, "runuser", "--login", "artist"]
        return subprocess.Popen([*enter, "--command", command], **streams)

    def plug_in(self, kind, speed):
        """An emulated machine, whose port belongs to `dialout` as a real one does."""
        emulator = f"python3 -B -m emulators {kind} {PORT} --speed {speed} --svg /srv/paper.svg"
        self.type(f"sudo systemd-run --unit=emulator --setenv=PYTHONPATH=/srv/tests {emulator}")
        poll_until(lambda: self.type(f"test ! -e {PORT} || echo there"))
        self.type(f"sudo chgrp dialout {PORT} && sudo chmod 660 {PORT}")

    def configure_device(self, name, uri):
        self.type(rf"""sudo sed -i '/^\[devices\]/a {name} = "{uri}"' /etc/plotd/plotd.toml""")

    def check_flower(self, top=0):
        """`top` is where the page begins on the bed. Gives the length of the ink."""
        self.type("sudo systemctl stop emulator")
        paper = ElementTree.fromstring(self.type("cat /srv/paper.svg"))
        drawn = [pairs(line.get("points")) for line in paper.iter(SVG + "polyline")]
        drawn = [[(x, y - top) for x, y in stroke] for stroke in drawn]
        run("plotctl", "convert", FLOWER, self.folder / "wanted.svg")
        check_same_ink(drawn, svg_strokes(self.folder / "wanted.svg"))
        return length(drawn)


@pytest.fixture
def boot(tmp_path):
    """Boots a copy of the system, with a package in the home folder and a network of its own."""
    with contextlib.ExitStack() as stack:

        def start(package):
            run("cp", "-a", SYSTEM, tmp_path / "root")
            stack.callback(run, "rm", "-rf", "--one-file-system", tmp_path / "root")
            run("cp", package, tmp_path / "root" / "home" / "artist")
            options = "--quiet --register=no --keep-unit --private-network --console=passive"
            system = subprocess.Popen(
                ["systemd-nspawn", *options.split(), "--boot"]
                + [f"--directory={tmp_path}/root", f"--bind-ro={ROOT}:/mnt"]
                + [f"--bind-ro={ROOT}/tests:/srv/tests"],
                env=dict(os.environ, SYSTEMD_NSPAWN_UNIFIED_HIERARCHY="1"),
            )
            stack.callback(system.wait, PATIENCE)
            stack.callback(system.send_signal, signal.SIGTERM)  # which shuts it down in order
            visitor = Visitor(first_process(system), tmp_path)
            poll_until(lambda: "running" in visitor.type("systemctl is-system-running || true"))
            return visitor

        yield start


def first_process(system):
    def children():
        assert system.poll() is None, "it did not boot"
        with contextlib.suppress(OSError):
            found = Path(f"/proc/{system.pid}/task/{system.pid}/children").read_text().split()
            return [pid for pid in found if Path(f"/proc/{pid}/comm").read_text() == "systemd\n"]

    poll_until(children)
    return children()[0]


def test_the_guide_for_a_plot_server(boot):
    with boot(package_in(ROOT / "build")) as pi:
        pi.follow("Install it")
        pi.plug_in("ebb", speed=10)
        pi.follow("Add the plotter")
        pi.follow("Plot from your phone")
        pi.follow("If it does not answer")
        link = pi.type("plotctl console").strip().replace("localhost", "127.0.0.2")
        assert '"plotter"' in pi.type(f"curl -sf '{link.replace('/?', '/api/devices?')}'")

        pi.configure_device("hp", "hpgl:/var/lib/plotd/hp")
        pi.type("sudo systemctl reload plotd")
        poll_until(lambda: "\nhp " in pi.type("plotctl devices"))
        pi.type(f"plotctl plot /mnt/{FLOWER.relative_to(ROOT)} -d hp --wait")
        assert "PD" in pi.type("sudo cat /var/lib/plotd/hp/job-000002.hpgl")
        assert pi.check_flower() == pytest.approx(1221, abs=2)


def test_an_upgrade_from_0_1_0_keeps_a_held_job(boot):
    pi = boot(package_in(ROOT / "build-service" / "0.1.0" / "build"))
    pi.follow("Install it")
    pi.plug_in("grbl", speed=2)
    pi.configure_device("plotter", f"gcode:{PORT}?size=300x200")
    pi.type("sudo systemctl restart plotd")
    pi.type(f"plotctl plot /mnt/{FLOWER.relative_to(ROOT)} -d plotter")
    poll_until(lambda: re.search(r"drawn +[1-9]\d", pi.type("plotctl show 1")))
    pi.type("sudo systemctl restart plotd")
    assert re.search("state +held", pi.type("plotctl show 1"))

    package = package_in(ROOT / "build")
    pi.type(f"rm -f plotd_*.deb && cp /mnt/{package.relative_to(ROOT)} .")
    pi.unread = Reader("docs/installing.md", pi.folder).unread
    pi.follow("Upgrading")
    assert package.name.split("_")[1] in pi.type("plotctl status")
    assert re.search("state +held", pi.type("plotctl show 1"))
    pi.type("plotctl resume 1 --wait", ["job 1 done: …"])
    assert pi.check_flower(top=200 - 105) == pytest.approx(1221, abs=10)
