"""Two emulated machines of a kind on one daemon, and a USB bus for real ports."""

import contextlib
import itertools
import json
import shutil

from harness import fields, script_of
from plotters import Plotter


class Twin(Plotter):
    """A Plotter whose device is not `p`, and whose daemon is started by others."""

    def __init__(self, folder, device, kind, options="", **machine):
        (folder / device).mkdir()
        super().__init__(folder / device, None, kind, options, **machine)
        self.device = device
        self.argument = f"{device}={self.uri.format(self.port)}"

    def send(self, drawing, options=""):
        with self.daemon.connect() as client:
            fields(client.ask(f"open {self.device} page={self.kind.page} {options}"))
            with self.station.clock_stopped():
                client.send(f"{script_of(drawing)}end\n")
                return int(fields(client.finish()[-1])["job"])


@contextlib.contextmanager
def twins(folder, start, kind, first=None, second=None):
    """Gives the devices `a` and `b`. `first` and `second` are their emulators' arguments."""
    pair = [Twin(folder, "a", kind, **(first or {})), Twin(folder, "b", kind, **(second or {}))]
    with contextlib.ExitStack() as stack:
        for twin in pair:
            stack.enter_context(twin.station)
        devices = [word for twin in pair for word in ("--device", twin.argument)]
        daemon = start(*devices, program="plotd-simulated")
        stack.callback(daemon.stop)
        for twin in pair:
            twin.daemon = daemon
            stack.callback(twin.station.start_clock)
        yield pair


def answer(daemon, job, remedy=None):
    """Gives the job's report once it stands again or is over."""
    fields(daemon.talk(f"resume {job} remedy={remedy}\n" if remedy else f"resume {job}\n")[0])
    return outcome(daemon, job)


def outcome(daemon, job):
    with daemon.connect() as client:
        client.send(f"watch {job}\n")
        while fields(client.line())["state"] in ("open", "queued", "plotting"):
            pass
    return json.loads(daemon.ctl("show", job, "--json").stdout)


def remedies(report):
    return [remedy["name"] for remedy in report["stops"][0]["remedies"]]


class UsbBus:
    """What the kernel and udev show of USB ports, under the root $PLOTD_SIMULATED_ROOT."""

    def __init__(self, root):
        self.root = root
        self._addresses = itertools.count(2)
        self._made = {}
        for folder in ("dev/usb", "dev/serial/by-id", "dev/serial/by-path"):
            (root / folder).mkdir(parents=True)

    def node(self, name):
        return self.root / ("dev/usb" if name.startswith("lp") else "dev") / name

    def announce(self, name, socket, model, serial=""):
        """As with udev, the link by id goes to whichever twin came last."""
        self.withdraw(name)
        device = self.root / f"sys/usb/1-{socket}"
        (interface := device / f"1-{socket}:1.0").mkdir(parents=True)
        facts = dict(zip(("idVendor", "idProduct"), model.split(":")), busnum=1, serial=serial)
        for key, value in dict(facts, devnum=next(self._addresses)).items():
            (device / key).write_text(f"{value}\n")
        entry = self.root / "sys/class" / ("usbmisc" if name.startswith("lp") else "tty") / name
        entry.mkdir(parents=True)
        (entry / "device").symlink_to(interface)
        self._made[name] = (device, entry)
        if not name.startswith("lp"):
            for link in (f"by-id/usb-{model.replace(':', '_')}{serial}", f"by-path/usb-{socket}"):
                (self.root / "dev/serial" / link).unlink(missing_ok=True)
                (self.root / "dev/serial" / link).symlink_to(f"../../{name}")

    def withdraw(self, name):
        for folder in self._made.pop(name, ()):
            shutil.rmtree(folder)
        for link in (self.root / "dev/serial").glob("*/*"):
            if link.readlink().name == name:
                link.unlink()
