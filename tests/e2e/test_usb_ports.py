"""Machines on USB are found again when the kernel numbers their ports anew. In real time."""

import contextlib
import os

import pytest

from emulators import Ebb, Grbl, Station
from harness import fields, script_of
from plotters import check_same_ink, inked, meanders
from twins import UsbBus, answer, outcome

DRAWING = meanders(1, rows=2)
EBB, CH340 = "04d8:fd92", "1a86:7523"


class Desk:
    def __init__(self, bus, daemon, stack):
        self.bus, self.daemon, self._stack = bus, daemon, stack

    def plug(self, machine, name, *usb):
        station = self._stack.enter_context(Station(machine, self.bus.node(name), speed=20))
        self.bus.announce(name, *usb)
        return station

    def unplug(self, station):
        station.unplug()
        self.bus.withdraw(station.path.name)

    def replug(self, station, name, *usb):
        station.move_to(self.bus.node(name))
        self.bus.announce(name, *usb)

    def add(self, device, driver, name, options=""):
        """Gives the port that is stored."""
        uri = f"{driver}:{self.bus.node(name)}?timeout=3600{options}"
        self.daemon.ctl("add", device, uri)
        stored = self.daemon.devices()[device]["uri"].partition(":")[2].partition("?")[0]
        return os.path.relpath(stored, self.bus.root)

    def send(self, device):
        script = f"open {device} page=200x100\n{script_of(DRAWING)}end\n"
        return int(fields(self.daemon.talk(script)[-1])["job"])

    def unplug_in_mid_plot(self, device, station):
        station.when(inked(20), station.unplug)
        job = self.send(device)
        assert outcome(self.daemon, job)["state"] == "held"
        self.unplug(station)
        station.wait_until(lambda machine: machine.is_still)
        return job


@pytest.fixture
def usb(folder, start, monkeypatch):
    bus = UsbBus(folder / "root")
    monkeypatch.setenv("PLOTD_SIMULATED_ROOT", str(bus.root))
    with contextlib.ExitStack() as stack:
        desk = Desk(bus, start(program="plotd-simulated"), stack)
        yield desk
        desk.daemon.stop()


def test_a_typed_port_is_stored_under_a_lasting_name(usb):
    usb.plug(Ebb(), "ttyACM0", 1, EBB, "EAST")
    assert usb.add("a", "ebb", "ttyACM0") == "dev/serial/by-id/usb-04d8_fd92EAST"


def test_twins_without_serial_numbers_are_stored_by_their_sockets(usb):
    for number in (0, 1):
        usb.plug(Grbl(), f"ttyUSB{number}", number + 1, CH340)
    assert usb.add("a", "gcode", "ttyUSB0") == "dev/serial/by-path/usb-1"
    assert usb.add("b", "gcode", "ttyUSB1") == "dev/serial/by-path/usb-2"


def test_a_twin_that_takes_the_link_by_id_does_not_get_the_job(usb):
    own = usb.plug(Ebb(), "ttyACM0", 1, EBB)
    assert "by-id" in usb.add("a", "ebb", "ttyACM0")
    twin = usb.plug(Ebb(), "ttyACM1", 2, EBB)
    assert outcome(usb.daemon, usb.send("a"))["state"] == "done"
    assert twin.machine.received == b"" and own.machine.ink_mm > 0


def test_a_machine_is_found_by_its_serial_number_in_mid_plot(usb):
    """Its link by id is a new one too, as an EBB shows its name only after a restart."""
    station = usb.plug(Ebb(), "ttyACM0", 1, EBB)
    usb.add("a", "ebb", "ttyACM0")
    usb.daemon.ctl("machine", "name", "--as", "EAST")
    job = usb.unplug_in_mid_plot("a", station)
    stranger = usb.plug(Ebb(), "ttyACM0", 1, EBB)
    usb.replug(station, "ttyACM1", 2, EBB, "EAST")
    assert answer(usb.daemon, job)["state"] == "done"
    assert stranger.machine.received == b""
    check_same_ink(station.machine.track, DRAWING)


def test_a_cutter_is_found_on_another_printer_port(usb):
    for name in ("lp0", "lp1"):
        usb.bus.node(name).touch()
    usb.bus.announce("lp0", 1, "0483:5750")
    usb.add("c", "hpgl", "lp0", "&model=cutter&size=200x100&baud=9600")
    usb.bus.withdraw("lp0")
    usb.bus.announce("lp0", 2, "03f0:0517", "A LASER PRINTER")
    job = usb.send("c")
    assert outcome(usb.daemon, job)["wants"] == "machine"
    usb.bus.node("lp1").unlink()
    os.mkfifo(usb.bus.node("lp1"))
    with open(usb.bus.node("lp1"), "r+b", buffering=0) as cutter:
        usb.bus.announce("lp1", 1, "0483:5750")
        usb.daemon.talk(f"resume {job}\n")
        assert b"IN;" in cutter.read(4096)
        usb.daemon.stop()
    assert usb.bus.node("lp0").read_bytes() == b""
